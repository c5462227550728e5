"""Least costs from many nodes at once, by min-plus sweeps over a block of columns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.integers import Indices, Integers
from maxrail.algebra.levelled_arcs import IncomingArcs, incoming_by_level
from maxrail.algebra.paths import least_costs

STARTS_AT_ONCE = 256
# A path takes one more sweep for each step back in level. Past this, one search a node is faster.
_MOST_SWEEPS = 64


@dataclass(frozen=True, eq=False)
class Distances:
    """Least costs, with a row for each node and a column for each start, in multiples of `unit`."""

    values: Integers
    unit: int
    infinity: int
    """Stands where there is no path."""

    def as_floats(self) -> NDArray[np.float64]:
        """The costs themselves, with true infinity."""
        costs = self.values.astype(np.float64) * self.unit
        costs[self.values == self.infinity] = np.inf
        return costs


class Sweeper:
    """Least costs from many starts at once, by Bellman-Ford sweeps. Costs are 0 or more.

    A sweep relaxes the arcs into each `level` in turn, so the levels affect only its speed.
    """

    def __init__(self, graph: Digraph, cost: Integers, level: Indices) -> None:
        self._graph, self._cost = graph, cost
        # Timetables are mostly in whole minutes, and narrow integers sweep several times faster.
        self._unit = int(np.gcd.reduce(cost, initial=0)) or 1
        self._longest_step = int(cost.max(initial=0)) // self._unit
        self._types = [
            kind
            for kind in (np.int16, np.int32, np.int64)
            if self._longest_step < _infinity_of(kind)
        ]
        self._levels = [
            (incoming, graph.source[incoming.arcs], cost[incoming.arcs, None] // self._unit)
            for incoming in incoming_by_level(graph, np.arange(len(cost)), level).values()
        ]

    def from_each(self, starts: Indices) -> Distances:
        """The least cost from each of `starts` to every node."""
        while self._types:
            values = self._sweep(starts, self._types[0])
            if values is None:
                self._types = []
                break
            infinity = _infinity_of(self._types[0])
            if not ((values < infinity) & (values >= infinity - self._longest_step)).any():
                return Distances(values, self._unit, infinity)
            del self._types[0]
        return self._search(starts)

    def _sweep(self, starts: Indices, kind: type) -> Integers | None:
        values: Integers = np.full((self._graph.size, len(starts)), _infinity_of(kind), dtype=kind)
        values[starts, np.arange(len(starts))] = 0
        levels: list[tuple[IncomingArcs, Indices, Integers]] = [
            (incoming, sources, steps.astype(kind)) for incoming, sources, steps in self._levels
        ]
        for _ in range(_MOST_SWEEPS):
            before = values.copy()
            for incoming, sources, steps in levels:
                offers = values.take(sources, axis=0)
                offers += steps
                best = incoming.reduce(np.minimum, offers)
                values[incoming.nodes] = np.minimum(
                    best, values.take(incoming.nodes, axis=0), out=best
                )
            if np.array_equal(values, before):
                return values
        return None

    def _search(self, starts: Indices) -> Distances:
        free = np.zeros(1, dtype=np.int64)
        found = [
            least_costs(self._graph, self._cost, start[None], free, searches=len(starts))
            for start in starts
        ]
        values, reached = (np.stack(columns, axis=1) for columns in zip(*found, strict=True))
        infinity = int(values.max()) + 1
        return Distances(np.where(reached, values, infinity), 1, infinity)


def _infinity_of(kind: type) -> int:
    return int(np.iinfo(kind).max) // 2
