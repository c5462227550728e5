"""Trains as one-way lines. Evenly spaced trains that are alike become one line."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap
from typing import NamedTuple

from maxrail.formats.naming import UniqueIds
from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.model import TripCall
from maxrail.formats.trips.sharing import Sharing
from maxrail.formats.trips.trains import Train
from maxrail.network.in_bulk import from_columns
from maxrail.network.schema import Coupling, Line, Stop
from maxrail.network.units import Millis, Time


@dataclass(frozen=True, eq=False)
class TrainLine:
    """A line, and the train behind each of its runs in the period."""

    line: Line
    trains: list[Train]


def group_into_lines(
    trains: Sequence[Train], period: Millis, sharing: Sharing, options: ReadingOptions
) -> list[TrainLine]:
    """The lines, by route and then by time."""
    partners = defaultdict(set)
    for first, ours, second, theirs, legs in sharing.coupled:
        partners[first].add((ours, legs, second.route, second.timing, theirs))
        partners[second].add((theirs, legs, first.route, first.timing, ours))
    alike = defaultdict(list)
    for train in trains:
        tracks = frozenset(sharing.tracks.get(train, {}).items())
        alike[train.route, train.timing, tracks, frozenset(partners.get(train, ()))].append(train)
    groups = [
        group
        for similar in alike.values()
        for same in _by_details(similar, options.platforms)
        for group in _evenly_spaced(same, period, whole=same[0] in partners)
    ]
    groups.sort(key=lambda group: (group[0].route.name, group[0].start))
    lines_of_route = Counter(group[0].route.name for group in groups)
    ids, writer, lines = UniqueIds(), _StopWriter(options), []
    for group in groups:
        first, name = group[0], group[0].route.name
        if first.trip.number and len(group) == 1 and first.trip.route is None:
            name = first.trip.number
        elif first.trip.number not in ("", name) and len(group) == 1 and lines_of_route[name] > 1:
            name = f"{name} {first.trip.number.removeprefix(f'{name} ')}"
        line = Line(
            ids.claim("-".join(name.replace(" - ", " ").split()) or "line"),
            writer.stops(first, sharing.tracks.get(first, {})),
            one_way=True,
            every=period // len(group) if len(group) > 1 else None,
            name=name or None,
            position=first.trip.position,
            color=first.route.color,
        )
        lines.append(TrainLine(line, group))
    return lines


def couplings_of(lines: Sequence[TrainLine], sharing: Sharing) -> tuple[Coupling, ...]:
    """An entry for each pair of lines whose trains are coupled."""
    line_of = {train: line.line.id for line in lines for train in line.trains}
    couplings = (
        Coupling(
            tuple(sorted((line_of[stretch.first], line_of[stretch.second]))),
            (stretch.stations[0], stretch.stations[-1]),
        )
        for stretch in sharing.coupled
    )
    return tuple(dict.fromkeys(couplings))


def _by_details(trains: list[Train], platforms: bool) -> list[list[Train]]:
    """Trains of one timing, split by whatever else a line says of them."""
    if len(trains) == 1:
        return [trains]
    same: dict[object, list[Train]] = defaultdict(list)
    by_calls = defaultdict(list)
    for train in trains:
        by_calls[train.calls].append(train)
    for calls, own in by_calls.items():
        details = (
            (c.passes, c.min_run, c.min_dwell, c.track, platforms and c.platform) for c in calls
        )
        same[tuple(details)] += own
    return [sorted(own, key=lambda train: train.start) for own in same.values()]


def _evenly_spaced(trains: list[Train], period: Millis, *, whole: bool) -> Iterator[list[Train]]:
    """Evenly spaced groups, the most frequent first. With `whole`, all of them or each alone."""
    left: dict[Millis, Train] = {}
    for train in trains:
        if left.setdefault(train.start % period, train) is not train:
            yield [train]
    spread = max(left) - min(left)
    for count in (len(left), 1) if whole else range(len(left), 0, -1):
        every = period // count
        for start in list(left) if period % count == 0 and period - every <= spread else ():
            starts = range(start, start + period, every)
            if all(later % period in left for later in starts):
                yield [left.pop(later % period) for later in starts]


class _Pattern(NamedTuple):
    """What a train's stops say, by column. Times count from its start."""

    runs: tuple[Millis | None, ...]
    dwells: tuple[Millis | None, ...]
    arrivals: tuple[Millis | None, ...]
    departures: tuple[Millis | None, ...]
    passes: tuple[bool, ...]
    platforms: tuple[str | None, ...]
    tracks: tuple[str | None, ...]


class _StopWriter:
    """Trains with the same calls have the same stops but for their times, which are moved."""

    def __init__(self, options: ReadingOptions) -> None:
        self._options = options
        self._patterns: dict[tuple[TripCall, ...], _Pattern] = {}
        self._clock = _Clock()

    def stops(self, train: Train, tracks: dict[int, str]) -> tuple[Stop, ...]:
        if (pattern := self._patterns.get(train.calls)) is None:
            pattern = self._patterns[train.calls] = self._pattern(train)
        clock, start = self._clock, train.start
        return tuple(
            from_columns(
                Stop,
                len(train.calls),
                at=train.timing.stations,
                run=pattern.runs,
                dwell=pattern.dwells,
                arr=[None if time is None else clock[start + time] for time in pattern.arrivals],
                dep=[None if time is None else clock[start + time] for time in pattern.departures],
                passes=pattern.passes,
                platform=pattern.platforms,
                track=starmap(tracks.get, enumerate(pattern.tracks)) if tracks else pattern.tracks,
            )
        )

    def _pattern(self, train: Train) -> _Pattern:
        rows, left, last = [], 0, len(train.calls) - 1
        times = zip(train.calls, train.timing.arrivals, train.timing.departures, strict=True)
        for place, (call, arrival, departure) in enumerate(times):
            run, on_the_way = call.min_run if place else None, 0 < place < last
            if run is not None and run <= arrival - left:
                run = min(run, int((arrival - left) / (1 + self._options.supplement)))
            passes = call.passes and on_the_way and arrival == departure
            dwell = call.min_dwell if on_the_way and not passes else None
            arrives = passes or place == last or arrival != departure or dwell
            leaves = not (passes or place == last)
            platform = call.platform if self._options.platforms else None
            written = arrival if arrives else None, departure if leaves else None
            rows.append((run, dwell, *written, passes, platform, call.track if place else None))
            left = departure
        return _Pattern(*zip(*rows, strict=True))


class _Clock(dict[Millis, Time]):
    """Stops at the same moment share one `Time`."""

    def __missing__(self, millis: Millis) -> Time:
        return self.setdefault(millis, Time(millis, clock=True))
