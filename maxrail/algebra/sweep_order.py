"""A graph renumbered so that values can be swept through it a level at a time."""

import numpy as np

from maxrail.algebra.digraph import Adjacency, Digraph
from maxrail.algebra.integers import Mask

# Each level costs a few NumPy calls. Past this depth, evaluating a policy carries values faster.
_DEEPEST_LEVEL = 400


class SweepOrder:
    """Nodes are numbered by level and arcs sorted by target, so that a level is one slice.

    The levels follow the `forward` arcs. One order serves any weights on the same graph.
    """

    def __init__(self, graph: Digraph, forward: Mask) -> None:
        size = graph.size
        level = graph.with_arcs(forward).levels(_DEEPEST_LEVEL)
        has_input = np.bincount(graph.target, minlength=size) > 0
        by_level = Adjacency.group(np.where(has_input, level + 1, 0), level.max(initial=0) + 2)
        self.old_node = by_level.arcs
        self.new_number = np.empty(size, dtype=np.intp)
        self.new_number[self.old_node] = np.arange(size)
        incoming = Adjacency.group(self.new_number[graph.target], size)

        self.old_arc = incoming.arcs
        self.source = self.new_number[graph.source[self.old_arc]]
        self.target = np.repeat(np.arange(size), np.diff(incoming.offsets))
        self.levels = []
        """For each: its nodes, its arcs, their sources, and where each node's arcs start."""
        for first, end in zip(by_level.offsets[1:-1], by_level.offsets[2:], strict=True):
            if end > first:
                arcs = slice(incoming.offsets[first], incoming.offsets[end])
                starts = incoming.offsets[first:end] - arcs.start
                self.levels.append((slice(first, end), arcs, self.source[arcs], starts))
