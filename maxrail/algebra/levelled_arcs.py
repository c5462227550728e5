"""Arcs laid out so that many vectors can pass through a graph at once, a level at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.digraph import Adjacency, Digraph
from maxrail.algebra.integers import Indices


@dataclass(frozen=True, eq=False)
class IncomingArcs:
    """The arcs into some nodes: each node's first arc, then each one's second, and so on.

    Nodes with most arcs come first, so every round covers the start of `nodes`. That makes a
    reduction over all arcs a few operations on whole slices.
    """

    nodes: Indices
    arcs: Indices
    rounds: list[tuple[slice, slice]]
    """For each round, its part of `nodes` and its part of `arcs`."""

    def reduce(self, operation: np.ufunc, offers: NDArray[Any]) -> NDArray[Any]:
        """Combine the rows of each node's arcs into one row. `offers` is overwritten."""
        for nodes, arcs in self.rounds[1:]:
            operation(offers[nodes], offers[arcs], out=offers[nodes])
        return offers[: len(self.nodes)]


def incoming_by_level(graph: Digraph, arcs: Indices, level: Indices) -> dict[int, IncomingArcs]:
    """These arcs, grouped by the level of their target, lowest level first."""
    if not len(arcs):
        return {}
    by_node = Adjacency.group(graph.target[arcs], graph.size)
    arcs = arcs[by_node.arcs]
    node = graph.target[arcs]
    nth = np.arange(len(arcs)) - by_node.offsets[node]
    order = np.lexsort((-np.diff(by_node.offsets)[node], nth, level[node]))
    arcs, node, nth = arcs[order], node[order], nth[order]
    starts = np.flatnonzero(np.diff(level[node], prepend=-1)).tolist()
    levels = {}
    for start, end in zip(starts, [*starts[1:], len(arcs)], strict=True):
        widths = np.bincount(nth[start:end])
        rounds = [
            (slice(width), slice(stop - width, stop))
            for width, stop in zip(widths.tolist(), widths.cumsum().tolist(), strict=True)
        ]
        levels[int(level[node[start]])] = IncomingArcs(
            node[start:][: widths[0]], arcs[start:end], rounds
        )
    return levels
