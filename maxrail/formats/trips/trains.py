"""Trips made ready to compare: every call timed, and times counted from the first departure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from maxrail.formats.trips.model import DatedTrip, TripCall, TripRoute
from maxrail.network.findings import NOWHERE, InputError, Position
from maxrail.network.schema import Station
from maxrail.network.tables import ProcessKind
from maxrail.network.units import DAY, Millis, clock_text


@dataclass(frozen=True, eq=False)
class Timing:
    """Stations, and the times at them after the first departure. Equal ones are one object."""

    stations: tuple[str, ...]
    arrivals: tuple[Millis, ...]
    departures: tuple[Millis, ...]

    @cached_property
    def duration(self) -> Millis:
        """From the origin to the terminus."""
        return self.arrivals[-1]


@dataclass(eq=False, slots=True)
class Train:
    """A trip on the chosen day."""

    trip: DatedTrip
    route: TripRoute
    start: Millis
    timing: Timing
    calls: tuple[TripCall, ...]
    """One for each station of `timing`, which has their times."""
    day: int = 0
    """The day whose service it belongs to, counted from the chosen one."""

    def arrives(self, call: int) -> Millis:
        """When it reaches one of its calls."""
        return self.start + self.timing.arrivals[call]

    def leaves(self, call: int) -> Millis:
        """When it leaves one of its calls."""
        return self.start + self.timing.departures[call]

    @property
    def label(self) -> str:
        """How a note names it."""
        return f"{self.route.name} {self.trip.number or 'at ' + clock_text(self.start)}"

    @property
    def end(self) -> Millis:
        """When it reaches its terminus."""
        return self.start + self.timing.duration


class Link(NamedTuple):
    """A departure that waits for an arrival, `lasts` after it. Calls are counted from 0."""

    feeder: Train
    arrival: int
    receiver: Train
    departure: int
    lasts: Millis
    minimum: Millis
    kind: ProcessKind
    position: Position = NOWHERE


def prepare_trains(
    trips: Iterable[DatedTrip], stations: Mapping[str, Station]
) -> tuple[list[Train], list[tuple[str, str]]]:
    """The trains, earliest first, and the trips that are broken, each with the reason."""
    timings: dict[object, Timing] = {}
    prepared: dict[tuple[TripCall, ...], tuple[Millis, Timing, tuple[TripCall, ...]]] = {}
    trains, broken = [], []
    for trip in trips:
        found = prepared.get(trip.calls)
        if found is None:
            try:
                calls = _timed_calls(trip.calls)
                first, arrivals, departures = _times(calls)
            except InputError as error:
                broken.append((trip.number or trip.id, str(error)))
                continue
            key = tuple(call.station for call in calls), arrivals, departures
            found = prepared[trip.calls] = first, timings.setdefault(key, Timing(*key)), calls
        first, timing, calls = found
        route = trip.route or _route_between(timing, stations)
        trains.append(Train(trip, route, trip.start + first, timing, calls))
    return sorted(trains, key=lambda train: (train.start, train.route.id, train.trip.id)), broken


def _timed_calls(calls: tuple[TripCall, ...]) -> tuple[TripCall, ...]:
    """Those with a time. The minima across the others add up, if all of them are stated."""
    kept: list[TripCall] = []
    skipped: list[Millis | None] = []
    for call in calls:
        if call.arrival is None and call.departure is None:
            skipped += call.min_run, call.min_dwell or 0
        elif skipped:
            parts = [part for part in (*skipped, call.min_run) if part is not None]
            kept.append(call._replace(min_run=sum(parts) if len(parts) > len(skipped) else None))
            skipped = []
        else:
            kept.append(call)
    if len(kept) < 2:
        raise InputError("it has under two stops" + " with a time" * (len(calls) > 1))
    return tuple(kept)


def _times(calls: tuple[TripCall, ...]) -> tuple[Millis, tuple[Millis, ...], tuple[Millis, ...]]:
    """The first departure, and the arrivals and departures counted from it."""
    times: list[Millis] = []
    for call in calls:
        known = [time for time in (call.arrival, call.departure) if time is not None]
        times += known[0], known[-1]
    times[0], times[-1] = times[1], times[-2]
    if times != sorted(times):
        for place in range(1, len(times)):
            # Some sources start again from 0:00 at midnight.
            times[place] += DAY * max(0, (times[place - 1] - times[place] + DAY // 2) // DAY)
            if times[place] < times[place - 1]:
                raise InputError("its times run backwards")
    after = [time - times[0] for time in times]
    return times[0], tuple(after[::2]), tuple(after[1::2])


def _route_between(timing: Timing, stations: Mapping[str, Station]) -> TripRoute:
    ends = sorted({timing.stations[0], timing.stations[-1]})
    name = " - ".join(stations[end].label if end in stations else end for end in ends)
    return TripRoute("\n".join(ends), name)
