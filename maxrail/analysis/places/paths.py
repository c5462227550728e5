"""Each train's way through places and time, in the timetable's own clock times."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.analysis.places.corridor import Corridor
from maxrail.analysis.places.geography import Geography
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Occurrence
from maxrail.network.tables import TRIP_KINDS
from maxrail.network.units import HOUR, MINUTE, Millis


@dataclass(frozen=True, slots=True)
class TrainPath:
    """One train's unbroken way. Each process leads on from an occurrence."""

    occurrences: list[Occurrence]
    times: list[Millis]
    processes: list[int]

    def part(self, first: int, last: int) -> "TrainPath":
        """From one of its occurrences to another."""
        span = slice(first, last + 1)
        return TrainPath(self.occurrences[span], self.times[span], self.processes[first:last])

    def later(self, periods: int, period: Millis) -> "TrainPath":
        """The train that takes its place that many periods on."""
        return TrainPath(
            [(event, k + periods) for event, k in self.occurrences],
            [time + periods * period for time in self.times],
            self.processes,
        )


def planned_clock(graph: EventGraph) -> Integers:
    """The events' times in the timetable, or else in the regular one."""
    return schedule_of(graph).planned if graph.time_ms is None else graph.time_ms


def planned_period(graph: EventGraph) -> Millis:
    """The period of the paths. A timetable has one even if its trains would deadlock."""
    timed = graph.time_ms is not None and graph.period_ms
    return timed or schedule_of(graph).period


def paths_of_a_period(
    graph: EventGraph, geography: Geography, places: Collection[int] | None = None
) -> Iterator[TrainPath]:
    """Each trip once, or with `places`, each part of one that stays among those."""
    period = planned_period(graph)
    planned = planned_clock(graph)
    moving = graph.of_kind(TRIP_KINDS)
    if places is not None:
        inside = np.isin(geography.place_of, list(places))
        moving = moving & inside[graph.source] & inside[graph.target]
    moves = np.flatnonzero(moving)
    source, target, tokens = (
        dict(zip(moves.tolist(), column[moves].tolist(), strict=True))
        for column in (graph.source, graph.target, graph.tokens)
    )
    onward = {event: process for process, event in reversed(source.items())}
    continuing = {onward.get(event) for event in target.values()}
    left = set(source)
    for first in sorted(left, key=lambda process: (process in continuing, process)):
        occurrences, processes = [(source[first], 0)], []
        process: int | None = first
        while process is not None and process in left:
            left.remove(process)
            processes.append(process)
            occurrences.append((target[process], occurrences[-1][1] + tokens[process]))
            process = onward.get(target[process])
        if len({int(geography.place_of[event]) for event, _ in occurrences}) > 1:
            times = [int(planned[event]) + k * period for event, k in occurrences]
            yield TrainPath(occurrences, times, processes)


def train_paths(
    graph: EventGraph, geography: Geography, places: Collection[int], start: Millis, end: Millis
) -> Iterator[TrainPath]:
    """Every train that is among these places between two times, whichever period it set out in."""
    period = planned_period(graph)
    for path in paths_of_a_period(graph, geography, places):
        first, last = -((max(path.times) - start) // period), (end - min(path.times)) // period
        yield from (path.later(periods, period) for periods in range(first, last + 1))


def along_corridor(
    path: TrainPath, geography: Geography, corridor: Corridor
) -> Iterator[tuple[TrainPath, list[float]]]:
    """A path with the distance of each occurrence. On a ring the first place is also the last, so
    a path is cut where it comes round."""
    places = [int(geography.place_of[event]) for event, _ in path.occurrences]
    along = [corridor.distance[place] for place in places]
    if corridor.round_trip is None:
        yield path, along
        return
    closing = {0, max(corridor.distance.values())}
    first, distances = 0, list[float]()
    for leg, ends in enumerate(pairwise(along)):
        start, end = (far or corridor.round_trip if set(ends) == closing else far for far in ends)
        if distances and ends[0] == ends[1]:
            start = end = distances[-1]
        if distances and start != distances[-1]:
            yield path.part(first, leg), distances
            first, distances = leg, []
        distances += [end] if distances else [start, end]
    yield path.part(first, len(along) - 1), distances


def written_start(graph: EventGraph) -> Millis:
    """A round time at which the period that the file gives in clock times begins, or else 0."""
    departures = (line.stops[0].dep for line in graph.network.lines)
    times = [time.millis for time in departures if time is not None and time.clock]
    if not times or graph.time_ms is None or graph.period_ms is None:
        return 0
    starts = [min(times) // step * step for step in (HOUR, 30 * MINUTE, 5 * MINUTE, MINUTE)]
    return next((start for start in starts if max(times) < start + graph.period_ms), starts[0])
