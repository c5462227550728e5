"""Following each vehicle through a section, from where it enters to where it leaves."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from maxrail.compile.resources.section_legs import SectionLegs
from maxrail.compile.workings.table import Workings
from maxrail.graph.route import Call, Occurrence, TrainAt


@dataclass(eq=False)
class Passage:
    """A train's run in one direction on one track of a section, with its times at each station."""

    way: int
    track: str | None
    legs: list[TrainAt]
    departures: dict[str, Occurrence] = field(default_factory=dict)
    arrivals: dict[str, Occurrence] = field(default_factory=dict)

    @property
    def first(self) -> TrainAt:
        """The train at the call where it begins."""
        return self.legs[0]

    @property
    def origin(self) -> str:
        """Where it begins."""
        return self.first.call.stop.at

    @property
    def destination(self) -> str:
        """Where it ends."""
        return next(reversed(self.arrivals))

    @property
    def stations(self) -> tuple[str, ...]:
        """All at which it has a time."""
        return self.origin, *self.arrivals


@dataclass(frozen=True, eq=False)
class Reversal:
    """A vehicle that stands inside a section while it turns, on the track of `passage`."""

    station: str
    arrival: Occurrence
    departure: Occurrence
    passage: Passage
    endless: bool = False
    """Whether its vehicle never leaves the section, and starts over after this."""


SectionVisit = list[Passage | Reversal]


def visits_to(entry: SectionLegs, workings: Workings, *, named_tracks: bool) -> list[SectionVisit]:
    """What each vehicle of a period does between entering the section and leaving it."""
    inside = set(entry.legs)

    def continues(train: TrainAt) -> bool:
        before = entry.is_inside(train.call.stop.at) and workings.arrival_of(train)
        return bool(before and before.call.previous in inside and _same_place(before, train))

    trains = [train for leg in entry.legs for train in leg.trains()]
    followed: set[TrainAt] = set()
    visits = []
    for train in sorted(trains, key=continues):
        if train not in followed:
            visits.append([*_follow(entry, inside, workings, train, followed, named_tracks)])
    return visits


def _same_place(arrival: TrainAt, departure: TrainAt) -> bool:
    return arrival.call.stop.at == departure.call.stop.at


def _turns_on_the_line(arrival: TrainAt, departure: TrainAt) -> bool:
    in_siding = arrival.call.stop.no_platform or departure.call.stop.no_platform
    return _same_place(arrival, departure) and not in_siding


def _follow(
    entry: SectionLegs,
    inside: set[Call],
    workings: Workings,
    train: TrainAt,
    followed: set[TrainAt],
    named_tracks: bool,
) -> Iterator[Passage | Reversal]:
    def begin(train: TrainAt) -> Passage:
        track = train.call.next.stop.track if named_tracks else None
        return Passage(entry.way(train.call), track, [train])

    passage = begin(train)
    inbound = workings.arrival_of(train) if entry.is_inside(passage.origin) else None
    from_outside = inbound and inbound != train and inbound.call.previous not in inside
    if inbound and from_outside and _turns_on_the_line(inbound, train):
        yield Reversal(passage.origin, inbound.arrival, train.departure, passage)
    while True:
        followed.add(train.in_first_period())
        arrival = train.at_next_call()
        station = arrival.call.stop.at
        passage.departures[train.call.stop.at] = train.departure
        passage.arrivals[station] = arrival.arrival
        onward = workings.departure_of(arrival) if entry.is_inside(station) else None
        if onward is None or not _same_place(arrival, onward):
            yield passage
            return
        stays, endless = onward.call in inside, onward.in_first_period() in followed
        following = begin(onward) if stays else passage
        if (
            stays
            and not endless
            and (following.way, following.track) == (passage.way, passage.track)
        ):
            train = onward
            passage.legs.append(train)
            continue
        yield passage
        turns = onward != arrival or following.way != passage.way
        if turns and _turns_on_the_line(arrival, onward):
            yield Reversal(station, arrival.arrival, onward.departure, passage, endless)
        if endless or not stays:
            return
        train, passage = onward, following
