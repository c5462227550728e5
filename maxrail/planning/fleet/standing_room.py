"""What a spare train holds while it stands, and whether there is room for it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.analysis.schedule.regular import earliest_times
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile.order.in_graph import find_conflicts
from maxrail.compile.order.processes import INSTANT
from maxrail.graph.event_graph import EventGraph, Rule
from maxrail.graph.resources import Resource, ResourceKind
from maxrail.network.findings import DeadlockError
from maxrail.network.schema import Coupling
from maxrail.network.tables import ProcessKind


def moves_in_sections(
    graph: EventGraph, *, only_certain: bool = False
) -> Iterator[tuple[Indices, Indices]]:
    """Occupations of sections with their first run or dwell, then with their second, and so on
    up to a turn. Of coupled portions, it follows one that stays until the occupation ends. If none
    does before it turns, it follows the first, unless `only_certain`."""
    occupations = graph.occupations
    rows = np.flatnonzero(occupations.by_row(lambda r: r.kind is ResourceKind.SECTION))
    event, leaves = occupations.entry[rows], occupations.exit[rows]
    same = np.arange(graph.event_count)
    if graph.portion_of is not None:
        same, event = graph.portion_of, event.copy()
        coupled = np.flatnonzero(np.bincount(same)[same[event]] > 1)
        for at in coupled.tolist():
            portions = np.flatnonzero(same == same[event[at]]).tolist()
            staying = (start for start in portions if _reaches(graph, same, start, leaves[at]))
            event[at] = next(staying, leaves[at] if only_certain else event[at])
    while (going := (same[event] != same[leaves]) & (graph.next_process[event] >= 0)).any():
        rows, event, leaves = rows[going], event[going], leaves[going]
        yield rows, graph.next_process[event]
        event = graph.next_event[event]


def _reaches(graph: EventGraph, same: Indices, event: int, end: int) -> bool:
    while same[event] != same[end] and graph.next_process[event] >= 0:
        event = graph.next_event[event]
    return bool(same[event] == same[end])


def runs_on_shared_track(graph: EventGraph) -> Mask:
    """The runs during which a train, or the one that it is coupled to, holds a section."""
    same = np.arange(graph.event_count) if graph.portion_of is None else graph.portion_of
    inside = np.zeros(graph.event_count, dtype=np.bool_)
    for _, processes in moves_in_sections(graph):
        inside[same[graph.source[processes]]] = True
    return np.asarray(inside[same[graph.source]] & (graph.kind == ProcessKind.RUN))


class StandingRoom:
    """The waits of a graph that change with the number of trains that stand at `stations`.

    Those are the waits for a platform, for a junction or section that a train holds while it
    turns, and for portions that join or split.
    """

    def __init__(self, graph: EventGraph, stations: set[str]) -> None:
        self._graph, self._stations = graph, stations
        occupations = graph.occupations
        self._inside: dict[tuple[str, ...], set[str]] = defaultdict(set)
        every_row = np.arange(len(occupations))
        visits = [(every_row, occupations.entry), (every_row, occupations.exit)]
        visits += [(rows, graph.target[moves]) for rows, moves in moves_in_sections(graph)]
        for rows, events in visits:
            seen = occupations.resource[rows] * len(graph.stations) + graph.event_station[events]
            for pair in np.unique(seen).tolist():
                resource, station = divmod(pair, len(graph.stations))
                ends, at = occupations.resources[resource].stations, graph.stations[station].id
                if at in stations and at not in ends:
                    self._inside[ends].add(at)
        self.limited = set().union(*map(self._deciding, graph.rules))
        """The stations at which a spare train changes some wait."""
        self._crowded_already: set[str] | None = None

    def _held_at(self, resource: Resource) -> set[str]:
        if resource.kind is ResourceKind.SECTION:
            return self._inside.get(resource.stations, set())
        return set() if resource.capacity is None else self._stations & set(resource.stations)

    def _deciding(self, rule: Rule) -> set[str]:
        if isinstance(rule.owner, Coupling):
            return self._stations & set(rule.owner.between)
        return set() if rule.resource is None else self._held_at(rule.resource)

    def changing(self, graph: EventGraph) -> Mask:
        """Those waits, in the graph of any placement."""
        changing = graph.by_rule(lambda rule: bool(self._deciding(rule)), False)
        if graph.portion_of is not None:
            together = graph.portion_of[graph.source] == graph.portion_of[graph.target]
            changing &= ~(together & (graph.kind == ProcessKind.COUPLING))
        return changing

    def deciding(self, graph: EventGraph, waits: Indices) -> set[str]:
        """The stations whose standing trains decide some of those waits."""
        rules = (graph.rules[origin] for origin in graph.origin[waits].tolist())
        return set().union(*map(self._deciding, rules))

    def entering_in_order(self) -> Mask:
        """The events at which trains enter a track behind all earlier ones, in any placement."""
        graph, occupations = self._graph, self._graph.occupations

        def keeps_order(track: Resource) -> bool:
            ordered = track.headway is not None or not track.shared
            return track.kind is ResourceKind.SECTION and ordered and not self._held_at(track)

        entering = np.zeros(graph.event_count, dtype=np.bool_)
        entering[occupations.entry[occupations.by_row(keeps_order) == 1]] = True
        return entering if graph.portion_of is None else entering[graph.portion_of]

    def far_too_full(self, graph: EventGraph) -> set[str]:
        """The stations of a resource that its timetable overfills by more than a whole train."""
        period, resources = graph.period_ms or 0, self._graph.occupations.resources
        if not len(resources) or len(resources) != len(graph.occupations.resources):
            return set()
        times = zip(resources, _time_held(self._graph), _time_held(graph), strict=True)
        for resource, before, now in times:
            room = max(before, (resource.capacity or 0) * period)
            if now > room + period and (stations := self._held_at(resource)):
                return stations
        return set()

    def without_room(self, graph: EventGraph) -> set[str]:
        """The stations that a placement overfills, though trains wait for platforms as its graph
        says. Its cycle time could not be run. One that was overfull before does not count."""
        if self._crowded_already is None:
            self._crowded_already = _crowded_stations(self._graph)
        return _crowded_stations(graph) - self._crowded_already


def _time_held(graph: EventGraph) -> Integers:
    assert graph.time_ms is not None and graph.period_ms is not None
    begins, ends = graph.occupations.held(graph.time_ms, graph.period_ms)
    return np.add.reduceat(ends - begins, graph.occupations.first_rows[:-1])


def _crowded_stations(graph: EventGraph) -> set[str]:
    """Where trains find no platform when all run as early as they can, at the cycle time."""
    if graph.unmet is not None:
        return {graph.stations[at].id for at in graph.event_station[graph.unmet.target].tolist()}
    platforms = (graph.kind == ProcessKind.PLATFORM) & ~graph.is_listed
    if not platforms.any() or (graph.slack_ms is not None and graph.slack_ms[platforms].min() >= 0):
        return set()
    try:
        period = ceil(spectrum_of(graph).value or graph.period_ms or 1)
    except DeadlockError:
        return set()
    start = np.zeros(graph.event_count, dtype=np.int64)
    times = earliest_times(graph.arcs, graph.minimum_ms, graph.tokens, period, start)
    conflicts = find_conflicts(replace(graph, time_ms=times.astype(np.int64), period_ms=period))
    assert conflicts is not None
    broken = conflicts.waits.resource[conflicts.waits.slack < -INSTANT]
    resources = (graph.occupations.resources[number] for number in broken.tolist())
    return {r.stations[0] for r in resources if r.kind is ResourceKind.STATION}
