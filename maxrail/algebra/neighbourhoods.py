"""Short least-cost paths at every node of a large graph, found a neighbourhood at a time."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property
from statistics import median

import numpy as np

from maxrail.algebra.digraph import Adjacency, Digraph
from maxrail.algebra.distances import STARTS_AT_ONCE, Distances, Sweeper
from maxrail.algebra.integers import Indices, Integers, total_size, widened
from maxrail.algebra.paths import EXACT_IN_FLOATS, FloatSearch

# Up to this many nodes, sweeping them all costs less than picking out a neighbourhood.
_MOST_NODES_TO_SWEEP_WHOLE = 5_000
# Searches from both ends must meet, so each covers over half of a path. The further they go, the
# longer they take, and the fewer arcs they leave to sweep.
_SHARE_SEARCHED_FROM_EACH_END = 5 / 8
_BLOCKS_THAT_SET_THE_NEXT_RADIUS = 16


class Neighbourhoods:
    """Sweeps each block of nearby nodes over only the part of the graph that can matter.

    `level` and `cluster` only affect speed. Nodes with the same `cluster`, a number from 0 and
    under the graph's size, are close to one another.
    """

    def __init__(self, graph: Digraph, cost: Integers, level: Indices, cluster: Indices) -> None:
        self._graph, self._cost, self._level, self._cluster = graph, cost, level, cluster
        self._local = graph.size > _MOST_NODES_TO_SWEEP_WHOLE and total_size(cost) < EXACT_IN_FLOATS

    def counts_within(self, radius: int) -> Integers:
        """For each node, how many others it reaches at a cost under `radius`."""
        graph = self._graph
        counts = np.zeros(graph.size, dtype=np.int64)
        for starts in self._blocks(np.arange(graph.size)):
            arcs = None
            if self._local:
                before = self._forwards.from_any(starts, radius)
                arcs = graph.outgoing.at_all(np.flatnonzero(before < radius))
                arcs = arcs[before[graph.source[arcs]] + self._cost[arcs] < radius]
            found, _ = self._distances(starts, starts, arcs)
            bound = min(-(-radius // found.unit), found.infinity)
            counts[starts] = (found.values < bound).sum(axis=0) - 1
        return counts

    def costs_between(self, starts: Indices, ends: Indices) -> Integers:
        """The least cost from each of `starts` to its own of `ends`. Each must have a path."""
        costs = widened(np.zeros(len(starts), dtype=np.int64), total_size(self._cost))
        by_start = Adjacency.group(starts, self._graph.size)
        usual = 4 * int(np.median(self._cost)) if self._local else 0
        longest = deque([usual], maxlen=_BLOCKS_THAT_SET_THE_NEXT_RADIUS)
        for block in self._blocks(np.unique(starts)):
            asked = pending = by_start.at_all(block)
            radius = 1 + int(median(longest))
            while len(pending):
                origins, column = np.unique(starts[pending], return_inverse=True)
                goals = ends[pending]
                arcs = self._arcs_between(origins, goals, radius) if self._local else None
                found, row = self._distances(origins, goals, arcs)
                values = found.values[row[goals], column]
                costs[pending] = values.astype(costs.dtype) * found.unit
                if self._is_most_of_the_graph(arcs):
                    break
                # A path that costs more may have a better one outside the neighbourhood.
                reached = values < found.infinity
                pending = pending[~reached | (costs[pending] > radius)]
                radius = int(costs[pending].max(initial=radius)) if reached.all() else 2 * radius
            longest.append(int(costs[asked].max()))
        return costs

    def _arcs_between(self, starts: Indices, ends: Indices, radius: int) -> Indices:
        """Arcs that include every path from `starts` to `ends` that costs at most `radius`."""
        graph = self._graph
        searched = int(radius * _SHARE_SEARCHED_FROM_EACH_END) + 1
        # Whatever a search did not reach lies at least as far away as it went.
        before = np.minimum(self._forwards.from_any(starts, searched), searched)
        after = np.minimum(self._backwards.from_any(np.unique(ends), searched), searched)
        arcs = graph.outgoing.at_all(np.flatnonzero(before + after <= radius))
        through = before[graph.source[arcs]] + self._cost[arcs] + after[graph.target[arcs]]
        return np.asarray(arcs[through <= radius])

    def _is_most_of_the_graph(self, arcs: Indices | None) -> bool:
        return arcs is None or 2 * len(arcs) > len(self._cost)

    def _distances(
        self, starts: Indices, ends: Indices, arcs: Indices | None
    ) -> tuple[Distances, Indices]:
        """Least costs over `arcs`, or with none the whole graph, and the row of each of `ends`."""
        graph = self._graph
        if self._is_most_of_the_graph(arcs):
            return self._whole.from_each(starts), np.arange(graph.size)
        source, target = graph.source[arcs], graph.target[arcs]
        inside = np.zeros(graph.size, dtype=np.bool_)
        inside[np.concatenate([starts, ends, source, target])] = True
        nodes = np.flatnonzero(inside)
        row = np.zeros(graph.size, dtype=np.intp)
        row[nodes] = np.arange(len(nodes))
        part = Digraph(len(nodes), row[source], row[target])
        return Sweeper(part, self._cost[arcs], self._level[nodes]).from_each(row[starts]), row

    def _blocks(self, nodes: Indices) -> Iterator[Indices]:
        """The nodes in blocks, each grown outwards, a cluster at a time, from one that is left."""
        graph = self._graph
        if not self._local:
            yield from (
                nodes[start : start + STARTS_AT_ONCE]
                for start in range(0, len(nodes), STARTS_AT_ONCE)
            )
            return
        members = Adjacency.group(self._cluster, graph.size)
        left = np.zeros(graph.size, dtype=np.bool_)
        left[nodes] = True
        block: list[int] = []
        for seed in members.arcs[left[members.arcs]].tolist():
            frontier = [seed] if left[seed] else []
            while len(frontier):
                taken = members.at_all(np.unique(self._cluster[frontier]))
                taken = taken[left[taken]][: STARTS_AT_ONCE - len(block)]
                left[taken] = False
                block += taken.tolist()
                ahead = graph.target[graph.outgoing.at_all(taken)]
                frontier = np.union1d(ahead, graph.source[graph.incoming.at_all(taken)]).tolist()
                if len(block) == STARTS_AT_ONCE:
                    yield np.array(block)
                    block, frontier = [], [seed] if left[seed] else []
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
