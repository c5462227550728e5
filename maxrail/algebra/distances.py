"""Least costs from many nodes at once, by min-plus sweeps over a block of columns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.integers import Indices, Integers
from maxrail.algebra.levelled_arcs import Fan, fans_by_level
from maxrail.algebra.paths import least_costs

BLOCK = 256
# A path takes one more sweep for each step back in level. Past this, one search a node is faster.
_MOST_SWEEPS = 64


@dataclass(frozen=True, eq=False)
class Distances:
    """A row for each node and a column for each start, in multiples of `unit`."""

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
    """Sweeps go up through `level`, which only affects speed. Costs are 0 or more."""

    def __init__(self, graph: Digraph, cost: Integers, level: Indices) -> None:
        self._graph, self._cost = graph, cost
        # Timetables are mostly in whole minutes, and narrow integers sweep several times faster.
        self._unit = int(np.gcd.reduce(cost, initial=0)) or 1
        self._longest_step = int(cost.max(initial=0)) // self._unit
        self._types = [
            kind for kind in (np.int16, np.int32, np.int64) if self._longest_step < _half(kind)
        ]
        self._fans = [
            (fan, graph.source[fan.arcs], cost[fan.arcs, None] // self._unit)
            for fan in fans_by_level(graph, np.arange(len(cost)), level).values()
        ]

    def from_each(self, starts: Indices) -> Distances:
        """The least cost from each of `starts` to every node."""
        while self._types:
            values = self._sweep(starts, self._types[0])
            if values is None:
                self._types = []
                break
            infinity = _half(self._types[0])
            if not ((values < infinity) & (values >= infinity - self._longest_step)).any():
                return Distances(values, self._unit, infinity)
            del self._types[0]
        return self._search(starts)

    def _sweep(self, starts: Indices, kind: type) -> Integers | None:
        values: Integers = np.full((self._graph.size, len(starts)), _half(kind), dtype=kind)
        values[starts, np.arange(len(starts))] = 0
        fans: list[tuple[Fan, Indices, Integers]] = [
            (fan, sources, steps.astype(kind)) for fan, sources, steps in self._fans
        ]
        for _ in range(_MOST_SWEEPS):
            before = values.copy()
            for fan, sources, steps in fans:
                offers = values.take(sources, axis=0)
                offers += steps
                best = fan.reduce(np.minimum, offers)
                values[fan.nodes] = np.minimum(best, values.take(fan.nodes, axis=0), out=best)
            if np.array_equal(values, before):
                return values
        return None

    def _search(self, starts: Indices) -> Distances:
        free = np.zeros(1, dtype=np.int64)
        found = [least_costs(self._graph, self._cost, start[None], free) for start in starts]
        values, reached = (np.stack(columns, axis=1) for columns in zip(*found, strict=True))
        infinity = int(values.max()) + 1
        return Distances(np.where(reached, values, infinity), 1, infinity)


def _half(kind: type) -> int:
    return int(np.iinfo(kind).max) // 2
