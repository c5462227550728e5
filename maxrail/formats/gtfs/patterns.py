"""Trips as lines. Evenly spaced trips of one pattern become one line."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from maxrail.formats.gtfs.journeys import Journey
from maxrail.formats.naming import UniqueIds
from maxrail.network.schema import Line, Stop
from maxrail.network.units import Millis, Time


@dataclass(frozen=True)
class Pattern:
    """A line, and the trip behind each of its trains in the period."""

    line: Line
    journeys: list[Journey]


def find_patterns(journeys: Sequence[Journey], period: Millis, turn: Millis) -> list[Pattern]:
    """One-way lines, by route and then by time. One that ends where it began turns there."""
    alike = defaultdict(list)
    for journey in journeys:
        alike[journey.route.id, journey.halts].append(journey)
    groups = [group for trips in alike.values() for group in _evenly_spaced(trips, period)]
    groups.sort(key=lambda group: (group[0].route.label, group[0].start))
    sharing = Counter(group[0].route.label for group in groups)
    ids, patterns = UniqueIds(), []
    for group in groups:
        first, every = group[0], period // len(group)
        name = first.route.label
        if first.number and len(group) == 1 and sharing[name] > 1:
            name = f"{name} {first.number}"
        is_ring = first.halts[0].station == first.halts[-1].station
        line = Line(
            ids.claim("-".join(name.split())),
            _stops(first),
            one_way=True,
            trains=max(1, -(-(first.halts[-1].arrival + turn) // every)) if is_ring else None,
            every=every if len(group) > 1 else None,
            name=None if name.isdecimal() and sharing[name] == 1 else _spoken(name),
            turn=turn if is_ring else None,
        )
        patterns.append(Pattern(line, group))
    return patterns


def _spoken(name: str) -> str:
    return f"line {name}" if name.isdecimal() else name


def _evenly_spaced(journeys: list[Journey], period: Millis) -> Iterator[list[Journey]]:
    """The trips in as few evenly spaced groups as taking the most frequent first gives."""
    left = {journey.start: journey for journey in journeys}
    for count in range(len(journeys), 0, -1):
        for start in list(left) if period % count == 0 else ():
            starts = range(start, start + period, period // count)
            if all(later in left for later in starts):
                yield [left.pop(later) for later in starts]


def _stops(journey: Journey) -> tuple[Stop, ...]:
    last = len(journey.halts) - 1
    return tuple(
        Stop(
            halt.station,
            arr=Time(journey.start + halt.arrival, True)
            if place == last or (place and halt.arrival != halt.departure)
            else None,
            dep=None if place == last else Time(journey.start + halt.departure, True),
            passes=halt.passes,
        )
        for place, halt in enumerate(journey.halts)
    )
