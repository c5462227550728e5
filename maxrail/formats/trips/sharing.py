"""Trains that run at the same times: portions of one train, or parallel trains."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from typing import NamedTuple

from maxrail.formats.trips.model import DatedTimetable, TransferSide
from maxrail.formats.trips.model_trains import ModelTrains
from maxrail.formats.trips.shadows import Shadow, find_shadows
from maxrail.formats.trips.trains import Timing, Train
from maxrail.network.names import counted, list_text
from maxrail.network.units import Millis

_Leg = tuple[Train, int]
"""A train, and the call at which the leg begins."""


class Stretch(NamedTuple):
    """Consecutive legs that two trains run at the same times, from a call of each."""

    first: Train
    first_call: int
    second: Train
    second_call: int
    legs: int

    @property
    def stations(self) -> tuple[str, ...]:
        """From one end to the other."""
        return self.first.timing.stations[self.first_call :][: self.legs + 1]


@dataclass
class Sharing:
    """The stretches on which trains are coupled, and the tracks that keep the others apart."""

    coupled: list[Stretch] = field(default_factory=list)
    tracks: dict[Train, dict[int, str]] = field(default_factory=dict)
    """By the call at which the leg ends."""
    assumed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def find_sharing(model: ModelTrains, timetable: DatedTimetable) -> Sharing:
    """In a draft, only the portions that it states."""
    sharing, names = Sharing(), {station.id: station.label for station in timetable.stations}
    exact = [train for train in model.trains if train.trip.exact]
    groups = _simultaneous_legs(exact, model.period)
    # Portions may start hours apart, so the model's need not be those of one train of the day.
    stated = {
        frozenset(map(model.slot, pair))
        for trips in timetable.portions
        for pair in combinations([train for trip in trips for train in model.named(trip)], 2)
    }
    changes = defaultdict(list)
    for rule in timetable.transfers:
        if rule.possible and (rule.feeder.trip or rule.feeder.route or rule.waits):
            changes[rule.feeder.station].append((rule.feeder, rule.receiver))
    stretches, inferred = list(_stretches(groups)), []
    for stretch in stretches:
        if not _can_couple(stretch):
            continue
        if frozenset(map(model.slot, (stretch.first, stretch.second))) in stated:
            sharing.coupled.append(stretch)
        elif (
            not timetable.draft
            and _really_meet(stretch, model)
            and _looks_coupled(stretch, changes)
        ):
            inferred.append(stretch)
    if sharing.coupled:
        sharing.notes.append(f"The source couples {_pairs(sharing.coupled, names)}.")
    if inferred:
        sharing.coupled += inferred
        sharing.assumed.append(
            "Trips at the same times from one origin or to one terminus are portions of one train: "
            f"{_pairs(inferred, names)}."
        )
    if not timetable.draft:
        _keep_parallel_apart(sharing, groups, names)
        _keep_shadows_apart(sharing, stretches, find_shadows(exact, model.period))
    if len(exact) < len(model.trains):
        _keep_inexact_apart(sharing, model.trains)
    return sharing


def _simultaneous_legs(trains: list[Train], period: Millis) -> list[list[_Leg]]:
    """The sets of two or more trains that leave and reach the ends of a leg together."""
    numbers: dict[object, int] = {}
    legs: dict[Timing, list[tuple[int, Millis]]] = {}
    first: dict[int, _Leg] = {}
    groups: dict[int, list[_Leg]] = {}
    for train in trains:
        if (timing := train.timing) not in legs:
            runs = zip(
                pairwise(timing.stations), timing.departures, timing.arrivals[1:], strict=False
            )
            legs[timing] = [
                (numbers.setdefault((ends, arrives - leaves), len(numbers)) * period, leaves)
                for ends, leaves, arrives in runs
            ]
        for call, (run, leaves) in enumerate(legs[timing]):
            key, leg = run + (train.start + leaves) % period, (train, call)
            if (earlier := first.setdefault(key, leg))[0] is not train:
                groups.setdefault(key, [earlier]).append(leg)
    return list(groups.values())


def _stretches(groups: list[list[_Leg]]) -> Iterator[Stretch]:
    pairs = dict.fromkeys(
        (*one, *other) for group in groups for one, other in combinations(group, 2)
    )
    for first, ours, second, theirs in pairs:
        if (first, ours - 1, second, theirs - 1) not in pairs and first is not second:
            legs = 1
            while (first, ours + legs, second, theirs + legs) in pairs:
                legs += 1
            yield Stretch(first, ours, second, theirs, legs)


def _can_couple(stretch: Stretch) -> bool:
    """A coupling names its stretch by the two ends, and its trains must stop together."""
    first, ours, second, theirs, legs = stretch
    ends = stretch.stations[0], stretch.stations[-1]
    once = all(train.timing.stations.count(end) == 1 for train in (first, second) for end in ends)
    steps = range(legs + 1)
    return once and all(_passes(first, ours + n) == _passes(second, theirs + n) for n in steps)


def _passes(train: Train, call: int) -> bool:
    at_once = train.arrives(call) == train.leaves(call)
    return train.calls[call].passes and at_once and 0 < call < len(train.calls) - 1


def _really_meet(stretch: Stretch, model: ModelTrains) -> bool:
    apart = stretch.first.leaves(stretch.first_call) - stretch.second.leaves(stretch.second_call)
    return model.really_runs(stretch.second, apart) or model.really_runs(stretch.first, -apart)


def _looks_coupled(
    stretch: Stretch, changes: dict[str, list[tuple[TransferSide, TransferSide]]]
) -> bool:
    first, ours, second, theirs, legs = stretch
    to_terminus = ours + legs + 1 == len(first.calls) and theirs + legs + 1 == len(second.calls)
    if not (ours == theirs == 0 or to_terminus):
        return False
    for step in range(legs + 1):
        one, other = first.calls[ours + step], second.calls[theirs + step]
        if one.is_apart_from(other):
            return False
        for feeder, receiver in changes.get(one.station, ()):
            for arriving, leaving in ((first, second), (second, first)):
                if _names(feeder, arriving) and _names(receiver, leaving):
                    return False
    return True


def _names(side: TransferSide, train: Train) -> bool:
    return side.trip == train.trip.id if side.trip else side.route in (None, train.route.id)


def _keep_parallel_apart(sharing: Sharing, groups: list[list[_Leg]], names: dict[str, str]) -> None:
    coupled = {
        ((s.first, s.first_call + n), (s.second, s.second_call + n))
        for s in sharing.coupled
        for n in range(s.legs)
    }
    places: dict[str, None] = {}
    for group in groups:
        track: dict[_Leg, int] = {}
        for leg in sorted(group, key=lambda leg: leg[0].route.id):
            partners = (track[o] for o in track if (o, leg) in coupled or (leg, o) in coupled)
            track[leg] = next(partners, max(track.values(), default=0) + 1)
        for (train, call), number in track.items():
            if number > 1 and train.calls[call + 1].track is None:
                start, end = train.timing.stations[call : call + 2]
                sharing.tracks.setdefault(train, {})[call + 1] = f"{number} to {end}"
                places[f"{names.get(start, start)} to {names.get(end, end)}"] = None
    if places:
        sharing.assumed.append(
            "Other trips at the same times are parallel trains, on separate tracks: "
            f"{list_text(list(places), most=4)}."
        )


def _keep_shadows_apart(
    sharing: Sharing, stretches: list[Stretch], shadows: Iterator[Shadow]
) -> None:
    """A coupling needs equal times, so one of the two gets a track of its own instead."""
    exactly: dict[tuple[Train, Train], set[int]] = defaultdict(set)
    for first, ours, second, theirs, legs in stretches:
        exactly[first, second].update(range(ours, ours + legs))
        exactly[second, first].update(range(theirs, theirs + legs))
    moved: dict[tuple[Train, Train], None] = {}
    for train, other, first_call, last_call in shadows:
        legs_apart = set(range(first_call, last_call)) - exactly.get((train, other), set())
        if legs_apart and (other, train) not in moved:
            moved[train, other] = None
            tracks = sharing.tracks.setdefault(train, {})
            for call in (leg + 1 for leg in legs_apart if train.calls[leg + 1].track is None):
                tracks[call] = (
                    f"{train.trip.number or train.trip.id} to {train.calls[call].station}"
                )
    if moved:
        pairs = [f"{train.label} with {other.label}" for train, other in moved]
        sharing.assumed.append(
            "Trips that keep level with another, but for a stop or a minute or two, are one train "
            f"or parallel trains. They have a track of their own: {list_text(pairs, most=3)}."
        )


def _keep_inexact_apart(sharing: Sharing, trains: list[Train]) -> None:
    """Nothing says how far such trains are from those of other trips, so no headway can hold."""
    users: dict[tuple[str, str], set[str]] = defaultdict(set)
    for trip, timing in {(train.trip.id, train.timing) for train in trains}:
        for leg in pairwise(timing.stations):
            users[leg].add(trip)
    inexact = [train for train in trains if not train.trip.exact]
    for train in inexact:
        for call, leg in enumerate(pairwise(train.timing.stations), start=1):
            if len(users[leg]) > 1:
                sharing.tracks.setdefault(train, {})[call] = f"{train.trip.id} to {leg[1]}"
    routes = list_text(sorted({train.route.name for train in inexact}))
    apart = any(train in sharing.tracks for train in inexact)
    sharing.assumed.append(
        f"The source gives only intervals for {routes}, so their times are examples."
        + " They keep no headway to other services, as if on tracks of their own." * apart
    )


def _pairs(stretches: list[Stretch], names: dict[str, str]) -> str:
    def pair(stretch: Stretch) -> str:
        start, end = (names.get(s, s) for s in (stretch.stations[0], stretch.stations[-1]))
        return f"{stretch.first.label} with {stretch.second.label} from {start} to {end}"

    if len(stretches) > 2:
        return f"{counted(len(stretches), 'pair')}, such as {pair(stretches[0])}"
    return ", and ".join(map(pair, stretches))
