"""Directed multigraphs as arrays of arcs: adjacency, strong components and levels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maxrail.algebra.integers import Indices, Mask

# Below this much work, counted in arcs, plain Python finishes before SciPy would be imported.
_WORK_WORTH_IMPORTING_SCIPY = 150_000
_WORK_OF_A_NODE = 10


def worth_scipy(graph: "Digraph", searches: int = 1) -> bool:
    """Whether SciPy's sparse routines would repay their import, for this many searches."""
    work = len(graph.source) + _WORK_OF_A_NODE * graph.size
    return searches * work > _WORK_WORTH_IMPORTING_SCIPY


@dataclass(frozen=True, eq=False)
class Adjacency:
    """Arcs grouped by one end: node v has `arcs[offsets[v]:offsets[v + 1]]`."""

    offsets: Indices
    arcs: Indices

    @classmethod
    def group(cls, ends: Indices, size: int) -> "Adjacency":
        """Group the arcs by `ends`, keeping their order within each node."""
        if len(ends) > _WORK_WORTH_IMPORTING_SCIPY:
            return cls._by_counting(ends, size)
        offsets = np.zeros(size + 1, dtype=np.intp)
        np.cumsum(np.bincount(ends, minlength=size), out=offsets[1:])
        # One plain sort of packed keys is several times faster than a stable argsort.
        bits = len(ends).bit_length()
        keys = (ends.astype(np.int64) << bits) | np.arange(len(ends))
        keys.sort()
        return cls(offsets, (keys & ((1 << bits) - 1)).astype(np.intp, copy=False))

    @classmethod
    def _by_counting(cls, ends: Indices, size: int) -> "Adjacency":
        """Transposing a matrix that has a row for each arc is a counting sort."""
        from scipy.sparse import csr_array

        count = len(ends)
        rows = np.ones(count, np.bool_), ends.astype(np.int32), np.arange(count + 1, dtype=np.int32)
        columns = csr_array(rows, shape=(count, size)).tocsc()
        return cls(columns.indptr.astype(np.intp), columns.indices.astype(np.intp))

    def at(self, node: int) -> Indices:
        """The arcs of one node."""
        return self.arcs[self.offsets[node] : self.offsets[node + 1]]

    def at_all(self, nodes: Indices) -> Indices:
        """The arcs of several nodes, node after node."""
        starts = self.offsets[nodes]
        counts = self.offsets[nodes + 1] - starts
        shifts = np.repeat(starts - (np.cumsum(counts) - counts), counts)
        return np.asarray(self.arcs[shifts + np.arange(len(shifts))])


@dataclass(frozen=True, eq=False)
class Digraph:
    """Nodes 0 to `size` - 1, with arc k from `source[k]` to `target[k]`."""

    size: int
    source: Indices
    target: Indices

    @cached_property
    def outgoing(self) -> Adjacency:
        """The arcs that leave each node."""
        return Adjacency.group(self.source, self.size)

    @cached_property
    def incoming(self) -> Adjacency:
        """The arcs that enter each node."""
        return Adjacency.group(self.target, self.size)

    @cached_property
    def components(self) -> Indices:
        """Each node's strong component, numbered from 0."""
        if not worth_scipy(self):
            return _tarjan(self)
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        present = np.ones(len(self.source), dtype=np.bool_)
        matrix = csr_array((present, (self.source, self.target)), shape=(self.size, self.size))
        return np.asarray(connected_components(matrix, connection="strong")[1], dtype=np.intp)

    @cached_property
    def on_circuit(self) -> Mask:
        """Whether each arc lies on some circuit."""
        return np.asarray(self.components[self.source] == self.components[self.target])

    @property
    def circuits(self) -> "Digraph":
        """The same nodes with only the arcs that lie on circuits."""
        return self._circuits_if_fewer or self

    @cached_property
    def _circuits_if_fewer(self) -> "Digraph | None":
        # None spares a graph from referring to itself, which would delay freeing it.
        return None if self.on_circuit.all() else self.with_arcs(self.on_circuit)

    def with_arcs(self, arcs: Indices | Mask) -> "Digraph":
        """The same nodes with only these arcs."""
        return Digraph(self.size, self.source[arcs], self.target[arcs])

    def spanned_by(self, arcs: Indices) -> tuple["Digraph", Indices]:
        """Only these arcs and their ends, numbered afresh, and each new node's old number."""
        ends = np.concatenate([self.source[arcs], self.target[arcs]])
        nodes, renumbered = np.unique(ends, return_inverse=True)
        return Digraph(len(nodes), renumbered[: len(arcs)], renumbered[len(arcs) :]), nodes

    def reversed(self) -> "Digraph":
        """Every arc turned round."""
        return Digraph(self.size, self.target, self.source)

    def levels(self, deepest: int | None = None) -> Indices:
        """Each node's depth: the most arcs on a path into it.

        Circuits are entered at any node that a path reaches, so their order is only a guess.
        Nodes that no path reaches, or deeper than `deepest`, share one last level.
        """
        waiting = np.bincount(self.target, minlength=self.size)
        level = np.full(self.size, -1, dtype=np.intp)
        ready = np.flatnonzero(waiting == 0)
        touched = np.zeros(self.size, dtype=np.bool_)
        depth = 0
        while len(ready) and depth != deepest:
            level[ready] = depth
            waiting[ready] = -1
            reached = self.target[self.outgoing.at_all(ready)]
            touched[reached] = True
            np.subtract.at(waiting, reached, 1)
            ready = _distinct(reached[waiting[reached] == 0])
            if not len(ready):
                ready = np.flatnonzero(touched & (waiting > 0))
            depth += 1
        level[level < 0] = depth
        return level

    def forward_ranks(self) -> Indices:
        """Each node's place in a topological order of the strong components."""
        component = _tarjan(self)
        return np.asarray(component.max(initial=0) - component)


def _distinct(nodes: Indices) -> Indices:
    """As `np.unique`, which hashes and is several times slower here."""
    nodes = np.sort(nodes)
    return np.asarray(nodes[np.diff(nodes, prepend=-1) > 0])


def _tarjan(graph: Digraph) -> Indices:
    """Tarjan's strong components (1972) without recursion. Arcs lead to lower numbers."""
    offsets = graph.outgoing.offsets.tolist()
    heads = graph.target[graph.outgoing.arcs].tolist()
    cursor = offsets[:-1]
    found_at = [0] * graph.size
    lowest = [0] * graph.size
    component = [-1] * graph.size
    unassigned: list[int] = []
    clock = count = 0
    for start in range(graph.size):
        path = [] if found_at[start] else [start]
        while path:
            node = path[-1]
            if not found_at[node]:
                clock += 1
                found_at[node] = lowest[node] = clock
                unassigned.append(node)
            for position in range(cursor[node], offsets[node + 1]):
                head = heads[position]
                if not found_at[head]:
                    cursor[node] = position
                    path.append(head)
                    break
                if component[head] < 0 and lowest[head] < lowest[node]:
                    lowest[node] = lowest[head]
            else:
                path.pop()
                if lowest[node] == found_at[node]:
                    while component[node] < 0:
                        component[unassigned.pop()] = count
                    count += 1
    return np.array(component, dtype=np.intp)
