"""What variants of a network have in common: the stops that count, and the stretches between."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.analysis.simulation.noise import Doubles
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import EventKind, ProcessKind

_Point = tuple[str | None, str]
"""A line and a station. An event with no station is a point of its own."""


@dataclass(frozen=True, eq=False)
class _Way:
    """For each event, the last shared point that its train has left, if there is one."""

    left: list[int | None]
    """The event with which it left."""
    lag: list[int]
    """How many periods earlier that was."""


class SharedPlaces:
    """Lines are matched by id. If no line is in every variant, stations alone are matched."""

    def __init__(self, graphs: Sequence[EventGraph]) -> None:
        for self._by_line in (True, False):
            self._shared = reduce(and_, (set(self._points(graph)) for graph in graphs))
            stops = [Counter(self._stops(graph).values()) for graph in graphs]
            common = reduce(and_, map(set, stops))
            if common:
                break
        self._weight = {stop: stops[0][stop] for stop in common}

    @property
    def arrivals(self) -> int:
        """How many arrivals of a period count, in the first variant."""
        return sum(self._weight.values())

    def weights(self, graph: EventGraph) -> Doubles:
        """Each event's share of a mean. A stop weighs the same in every variant, however many
        trains call there."""
        stops = self._stops(graph)
        trains, weights = Counter(stops.values()), np.zeros(graph.event_count)
        for event, stop in stops.items():
            weights[event] = self._weight.get(stop, 0) / trains[stop]
        return weights / max(self.arrivals, 1)

    def process_keys(self, graph: EventGraph, tokens: Integers) -> list[tuple[Hashable, int]]:
        """For each process, a name that is the same in every variant, and a lag in periods.

        All runs from one shared point to the next have one name and so one random number, so that
        a further timing point changes nothing. The lag leads back to where the first one begins.
        """
        points, way, ids = self._points(graph), self._way(graph, tokens), graph.event_ids
        ahead: dict[int, _Point] = {}
        for event, left in enumerate(way.left):
            if left is not None and points[event] in self._shared:
                ahead.setdefault(left, points[event])
        stretches: dict[int, Hashable] = {}
        trains: Counter[Hashable] = Counter()
        for left in sorted(ahead):
            stretch = points[left], ahead[left]
            trains[stretch] += 1
            stretches[left] = stretch, trains[stretch]

        keys: list[tuple[Hashable, int]] = []
        parallel: Counter[Hashable] = Counter()
        columns = (graph.source.tolist(), graph.target.tolist(), graph.kind.tolist())
        for process, (source, target, kind) in enumerate(zip(*columns, strict=True)):
            on_its_way = kind == ProcessKind.RUN and graph.next_process[source] == process
            if on_its_way and (left := way.left[target]) in stretches and left is not None:
                keys.append((stretches[left], way.lag[target]))
            else:
                name = kind, ids[source], ids[target]
                parallel[name] += 1
                keys.append(((name, parallel[name]), 0))
        return keys

    def _points(self, graph: EventGraph) -> list[_Point]:
        lines = [*(line.id if self._by_line else None for line in graph.lines), None]
        return [
            (lines[line], graph.stations[station].id if station >= 0 else graph.event_ids[event])
            for event, (line, station) in enumerate(
                zip(graph.event_line.tolist(), graph.event_station.tolist(), strict=True)
            )
        ]

    def _way(self, graph: EventGraph, tokens: Integers) -> _Way:
        points, way = self._points(graph), _Way([None] * graph.event_count, [0] * graph.event_count)
        onward, target, later = graph.next_process.tolist(), graph.target.tolist(), tokens.tolist()
        runs = (graph.kind == ProcessKind.RUN).tolist()
        for start, process in enumerate(onward):
            if process < 0 or not runs[process] or points[start] not in self._shared:
                continue
            lag = 0
            while process >= 0 and way.left[event := target[process]] is None:
                lag += later[process]
                way.left[event], way.lag[event] = start, lag
                process = -1 if points[event] in self._shared else onward[event]
        return way

    def _stops(self, graph: EventGraph) -> dict[int, Hashable]:
        """Each arrival by its line and station, and the shared point that it comes from."""
        points, way = self._points(graph), self._way(graph, graph.tokens)
        arrivals = np.flatnonzero(graph.event_kind == EventKind.ARRIVAL).tolist()
        if not arrivals:
            return dict(enumerate(points))
        return {
            event: (points[event], None if (left := way.left[event]) is None else points[left])
            for event in arrivals
        }
