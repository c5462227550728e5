"""Least-cost paths over arcs of non-negative whole cost (Dijkstra, 1959)."""

from collections.abc import Iterator, Mapping
from heapq import heapify, heappop, heappush

import numpy as np

from maxrail.algebra.digraph import Digraph, worth_scipy
from maxrail.algebra.integers import Indices, Integers, Mask, largest_size, total_size, widened

EXACT_IN_FLOATS = 2.0**52


class CostSearch:
    """Repeated searches of one graph. Each costs only as much as the part that it explores."""

    def __init__(self, graph: Digraph, cost: Integers) -> None:
        self._graph = graph
        self._cost = cost
        self._steps: dict[int, list[tuple[int, int]]] = {}

    def nearest_first(self, starts: Mapping[int, int]) -> Iterator[tuple[int, int]]:
        """Each node that can be reached and its least cost, cheapest first.

        `starts` gives the cost of beginning at each starting node.
        """
        best = dict(starts)
        queue = [(cost, node) for node, cost in best.items()]
        heapify(queue)
        while queue:
            cost, node = heappop(queue)
            if cost > best[node]:
                continue
            yield node, cost
            for head, step in self._steps_from(node):
                further = cost + step
                if head not in best or further < best[head]:
                    best[head] = further
                    heappush(queue, (further, head))

    def between(self, start: int, end: int) -> int | None:
        """The least cost from `start` to `end`: 0 if they are one node, None with no path."""
        return next((cost for node, cost in self.nearest_first({start: 0}) if node == end), None)

    def _steps_from(self, node: int) -> list[tuple[int, int]]:
        steps = self._steps.get(node)
        if steps is None:
            arcs = self._graph.outgoing.at(node)
            heads, costs = self._graph.target[arcs].tolist(), self._cost[arcs].tolist()
            steps = self._steps[node] = list(zip(heads, costs, strict=True))
        return steps


def least_costs(
    graph: Digraph, cost: Integers, starts: Indices, start_cost: Integers, *, searches: int = 1
) -> tuple[Integers, Mask]:
    """The least cost of reaching every node from any of `starts`, and which nodes are reached.

    `searches` is how many such calls the caller makes, which together may repay importing SciPy.
    """
    bound = total_size(cost) + 2 * largest_size(start_cost)
    least = widened(np.zeros(graph.size, dtype=np.int64), bound)
    if len(starts) and bound < EXACT_IN_FLOATS and worth_scipy(graph, searches):
        floor = int(start_cost.min())
        search_all = FloatSearch(graph, cost, (starts, start_cost - floor))
        distance = search_all.from_any(np.array([graph.size]))[:-1]
        reached = np.isfinite(distance)
        least[reached] = distance[reached].astype(np.int64) + floor
        return least, reached
    search = CostSearch(graph, cost)
    found = dict(search.nearest_first(dict(zip(starts.tolist(), start_cost.tolist(), strict=True))))
    reached = np.zeros(graph.size, dtype=np.bool_)
    least[list(found)] = list(found.values())
    reached[list(found)] = True
    return least, reached


class FloatSearch:
    """Searches in SciPy, which are exact while the costs add up to under `EXACT_IN_FLOATS`."""

    def __init__(
        self, graph: Digraph, cost: Integers, entries: tuple[Indices, Integers] | None = None
    ) -> None:
        """With `entries`, one extra last node leads to those nodes at those costs."""
        from scipy.sparse import csr_array

        arcs, offsets, size = graph.outgoing.arcs, graph.outgoing.offsets, graph.size
        costs, heads = cost[arcs].astype(np.float64), graph.target[arcs].astype(np.int32)
        if entries is not None:
            heads = np.concatenate([heads, entries[0].astype(np.int32)])
            costs = np.concatenate([costs, entries[1].astype(np.float64)])
            offsets, size = np.append(offsets, len(heads)), size + 1
        # Built from raw rows, since other constructors add up parallel arcs.
        self._matrix = csr_array((costs, heads, offsets.astype(np.int32)), shape=(size, size))

    def from_any(self, starts: Indices, limit: float = np.inf) -> Integers:
        """The least cost from any of `starts` to each node; infinity past `limit`."""
        from scipy.sparse.csgraph import dijkstra

        return np.asarray(dijkstra(self._matrix, indices=starts, min_only=True, limit=limit))


def least_solution(
    graph: Digraph, potential: Integers, gap: Integers, starts: Indices, floor: Integers
) -> tuple[Integers, Mask]:
    """The least x with `x[target] >= x[source] + weight` on each arc and `x[starts] >= floor`.

    The weights come as a known solution, `potential`, and each arc's `gap` under it. The mask
    says which nodes any start reaches; the others have no least value.
    """
    bound = largest_size(potential) + largest_size(floor)
    potential = widened(potential, 2 * bound + total_size(gap))
    lowering, reached = least_costs(graph, gap, starts, potential[starts] - floor)
    return potential - lowering, reached
