"""Trains as one-way lines. Evenly spaced trains that are alike become one line."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from maxrail.formats.naming import UniqueIds
from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.sharing import Sharing
from maxrail.formats.trips.trains import Train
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
    ids, lines = UniqueIds(), []
    for group in groups:
        first, name = group[0], group[0].route.name
        if first.trip.number and len(group) == 1 and first.trip.route is None:
            name = first.trip.number
        elif first.trip.number not in ("", name) and len(group) == 1 and lines_of_route[name] > 1:
            name = f"{name} {first.trip.number.removeprefix(f'{name} ')}"
        line = Line(
            ids.claim("-".join(name.replace(" - ", " ").split()) or "line"),
            _stops(first, sharing.tracks.get(first, {}), options),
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


@lru_cache(maxsize=200_000)
def _clock(millis: Millis) -> Time:
    return Time(millis, clock=True)


def _stops(train: Train, tracks: dict[int, str], options: ReadingOptions) -> tuple[Stop, ...]:
    start, last = train.start, len(train.calls) - 1
    stops, left = [], 0
    times = zip(train.calls, train.timing.arrivals, train.timing.departures, strict=True)
    for place, (call, arrival, departure) in enumerate(times):
        run, on_the_way = call.min_run if place else None, 0 < place < last
        if run is not None and run <= arrival - left:
            run = min(run, int((arrival - left) / (1 + options.supplement)))
        passes = call.passes and on_the_way and arrival == departure
        dwell = call.min_dwell if on_the_way and not passes else None
        arrives = passes or place == last or arrival != departure or dwell
        stops.append(
            Stop(
                call.station,
                run,
                dwell,
                arr=_clock(start + arrival) if arrives else None,
                dep=None if passes or place == last else _clock(start + departure),
                passes=passes,
                platform=call.platform if options.platforms else None,
                track=tracks.get(place, call.track) if place else None,
            )
        )
        left = departure
    return tuple(stops)
