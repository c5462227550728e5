"""Short least-cost paths at every node of a large graph, found a neighbourhood at a time."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from maxrail.algebra.digraph import Adjacency, Digraph
from maxrail.algebra.distances import BLOCK, Distances, Sweeper
from maxrail.algebra.integers import Indices, Integers, total_size, widened
from maxrail.algebra.paths import EXACT_IN_FLOATS, FloatSearch

# Up to this many nodes, sweeping them all costs less than picking out a neighbourhood.
_SMALL = 5_000


class Neighbourhoods:
    """Each block of nearby nodes is swept over only the part of the graph that can matter."""

    def __init__(self, graph: Digraph, cost: Integers, level: Indices) -> None:
        self._graph, self._cost, self._level = graph, cost, level
        self._local = graph.size > _SMALL and total_size(cost) < EXACT_IN_FLOATS

    def counts_within(self, radius: int) -> Integers:
        """For each node, how many others it reaches at a cost under `radius`."""
        counts = np.zeros(self._graph.size, dtype=np.int64)
        for starts in self._blocks(np.arange(self._graph.size)):
            part = None
            if self._local:
                part = np.flatnonzero(self._forwards.from_any(starts, radius) < radius)
            found, _ = self._distances(starts, part)
            bound = min(-(-radius // found.unit), found.infinity)
            counts[starts] = (found.values < bound).sum(axis=0) - 1
        return counts

    def return_costs(self, arcs: Indices) -> Integers:
        """For arcs on circuits, the least cost from each one's target back to its source."""
        graph = self._graph
        costs = widened(np.zeros(len(arcs), dtype=np.int64), total_size(self._cost))
        by_target = Adjacency.group(graph.target[arcs], graph.size)
        radius = 1 + 4 * int(np.median(self._cost)) if self._local else 0
        for block in self._blocks(np.unique(graph.target[arcs])):
            asked = pending = by_target.at_all(block)
            while len(pending):
                starts, column = np.unique(graph.target[arcs[pending]], return_inverse=True)
                ends = graph.source[arcs[pending]]
                part = self._between(starts, ends, radius) if self._local else None
                found, row = self._distances(starts, part)
                values = found.values[row[ends], column]
                costs[pending] = values.astype(costs.dtype) * found.unit
                if part is None:
                    break
                # A path that costs more may have a better one outside the part.
                reached = values < found.infinity
                pending = pending[~reached | (costs[pending] > radius)]
                radius = int(costs[pending].max(initial=radius)) if reached.all() else 2 * radius
            radius = max(1, int(costs[asked].max()))
        return costs

    def _between(self, starts: Indices, ends: Indices, radius: int) -> Indices:
        """The nodes on any path of at most `radius` from `starts` to `ends`, and those too."""
        detour = self._forwards.from_any(starts, radius) + self._backwards.from_any(ends, radius)
        detour[starts] = detour[ends] = 0
        return np.flatnonzero(detour <= radius)

    def _distances(self, starts: Indices, part: Indices | None) -> tuple[Distances, Indices]:
        """Least costs within `part` or the whole graph, and the row of each node."""
        graph = self._graph
        if part is None or 2 * len(part) > graph.size:
            return self._whole.from_each(starts), np.arange(graph.size)
        row = np.full(graph.size, -1)
        row[part] = np.arange(len(part))
        arcs = graph.outgoing.at_all(part)
        arcs = arcs[row[graph.target[arcs]] >= 0]
        inside = Digraph(len(part), row[graph.source[arcs]], row[graph.target[arcs]])
        return Sweeper(inside, self._cost[arcs], self._level[part]).from_each(row[starts]), row

    def _blocks(self, nodes: Indices) -> Iterator[Indices]:
        """The nodes in blocks, each grown outwards from one that is left."""
        graph = self._graph
        if not self._local:
            yield from (nodes[start : start + BLOCK] for start in range(0, len(nodes), BLOCK))
            return
        left = np.zeros(graph.size, dtype=np.bool_)
        left[nodes] = True
        block: list[int] = []
        for seed in nodes.tolist():
            frontier = np.array([seed])
            while len(frontier := frontier[left[frontier]][: BLOCK - len(block)]):
                left[frontier] = False
                block += frontier.tolist()
                ahead = graph.target[graph.outgoing.at_all(frontier)]
                frontier = np.union1d(ahead, graph.source[graph.incoming.at_all(frontier)])
            if len(block) == BLOCK:
                yield np.array(block)
                block = []
        if block:
            yield np.array(block)

    @cached_property
    def _whole(self) -> Sweeper:
        return Sweeper(self._graph, self._cost, self._level)

    @cached_property
    def _forwards(self) -> FloatSearch:
        return FloatSearch(self._graph, self._cost)

    @cached_property
    def _backwards(self) -> FloatSearch:
        return FloatSearch(self._graph.reversed(), self._cost)
