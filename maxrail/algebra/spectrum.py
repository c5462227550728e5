"""The eigenvalues and eigenvector of a weighted graph with tokens, reducible or not."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

import numpy as np

from maxrail.algebra.critical import CriticalGraph, circuit_through, critical_graph
from maxrail.algebra.digraph import Adjacency, Digraph
from maxrail.algebra.howard import UnboundedCircuitError, largest_ratios
from maxrail.algebra.integers import Indices, Integers, Mask, largest_size, widened
from maxrail.algebra.paths import least_costs, least_solution
from maxrail.algebra.sweep_order import SweepOrder


@dataclass(frozen=True, eq=False)
class Eigenvector:
    """An exact eigenvector. Entry i is `numerator[i] / denominator[i]`, where `defined[i]`."""

    numerator: Integers
    denominator: Integers
    defined: Mask


class Spectrum:
    """The largest cycle ratio of each strong component, and what follows from those.

    Raises `UnboundedCircuitError` for a circuit that no ratio bounds.
    """

    def __init__(self, graph: Digraph, weight: Integers, tokens: Integers) -> None:
        self.graph, self.weight, self.tokens = graph, weight, tokens
        inner = np.flatnonzero(graph.on_circuit)
        held = tokens[inner]
        self.order = SweepOrder(graph.circuits, held <= 0)
        """For any further ratios over `graph.circuits`."""
        try:
            ratios = largest_ratios(
                graph.circuits, weight[inner], held, graph.components, order=self.order
            )
        except UnboundedCircuitError as error:
            raise UnboundedCircuitError(inner[error.arcs]) from None
        self._inner, self._ratios = inner, ratios

        cyclic = np.flatnonzero(ratios.has_circuit)
        pairs = list(
            zip(ratios.numerator[cyclic].tolist(), ratios.denominator[cyclic].tolist(), strict=True)
        )
        self.values = sorted(Fraction(*pair) for pair in set(pairs))
        """The distinct ratios of the components, ascending."""
        ranks = {value.as_integer_ratio(): rank for rank, value in enumerate(self.values)}
        rank = np.full(len(ratios.has_circuit), -1, dtype=np.intp)
        rank[cyclic] = [ranks[pair] for pair in pairs]
        self.rank: Indices = rank[graph.components]
        """For each node, where its component's ratio stands in `values`; -1 with no circuit."""

    @property
    def value(self) -> Fraction | None:
        """The largest ratio of all, or None with no circuit."""
        return self.values[-1] if self.values else None

    @cached_property
    def critical(self) -> CriticalGraph:
        """Each component's own critical graph."""
        return critical_graph(self.graph, self.tokens, self._inner[self._ratios.gap == 0])

    def _at_top(self, nodes: Indices) -> Mask:
        return np.asarray(self.rank[nodes] == len(self.values) - 1)

    @cached_property
    def leading_arcs(self) -> Indices:
        """The arcs that lie on circuits of the largest ratio, and on no empty circuit."""
        arcs = self.critical.leading_arcs
        return arcs[self._at_top(self.graph.source[arcs])]

    @cached_property
    def circuit(self) -> Indices:
        """The arcs of one circuit that attains `value`; none if there is no circuit."""
        if not self.values:
            return np.zeros(0, dtype=np.intp)
        return circuit_through(self.graph, self.critical.arcs, int(self.leading_arcs[0]))

    @property
    def cyclicity(self) -> int | None:
        """The lcm, over the parts of the critical graph, of the gcd of their circuits' tokens."""
        if not self.values:
            return None
        return lcm(*self.critical.cyclicities[self._at_top(self.critical.roots)].tolist())

    @cached_property
    def upstream_rank(self) -> Indices:
        """For each node, the rank of the largest ratio among the components that reach it."""
        starts = np.flatnonzero(self.rank >= 0)
        if len(starts) == self.graph.size and self.graph.on_circuit.all():
            return self.rank
        free = np.zeros(len(self.weight), dtype=np.int64)
        lowest, reached = least_costs(self.graph, free, starts, -self.rank[starts])
        return np.where(reached, -lowest, -1)

    def eigenvector(self, anchor: Integers | None = None) -> Eigenvector:
        """Values v with `v[i] = max(v[j] + weight - tokens * ratio)` over the arcs into i.

        Each node takes the largest ratio upstream of it, and has no value without one. Where
        several critical circuits leave a choice, each starts from `anchor`, or else from 0.
        """
        graph, rank = self.graph, self.upstream_rank
        defined = rank >= 0
        group = rank + 1
        arcs = np.flatnonzero((rank[graph.source] == rank[graph.target]) & defined[graph.source])
        if np.array_equal(arcs, self._inner):
            alike, ratios, group = graph.circuits, self._ratios, graph.components
        else:
            alike = graph.with_arcs(arcs)
            ratios = largest_ratios(alike, self.weight[arcs], self.tokens[arcs], group)
        denominator = ratios.denominator[group]

        roots = self.critical.roots[self.rank[self.critical.roots] == rank[self.critical.roots]]
        start = np.zeros(len(roots), dtype=np.int64) if anchor is None else anchor[roots]
        start = widened(start, largest_size(start) * largest_size(denominator))
        numerator, _ = least_solution(
            alike, ratios.potential, ratios.gap, roots, start * denominator[roots]
        )
        return Eigenvector(self._above_faster_parts(numerator, denominator), denominator, defined)

    def _above_faster_parts(self, numerator: Integers, denominator: Integers) -> Integers:
        """Lift the nodes of each ratio until the arcs from those of a lower one hold too."""
        graph, rank = self.graph, self.upstream_rank
        crossing = np.flatnonzero(
            (rank[graph.source] >= 0) & (rank[graph.source] < rank[graph.target])
        )
        if not len(crossing):
            return numerator
        numerator, denominator = numerator.astype(object), denominator.astype(object)
        lift = np.zeros(len(self.values) + 1, dtype=object)
        by_rank = Adjacency.group(rank[graph.target[crossing]], len(self.values))
        for level, ratio in enumerate(self.values):
            arcs = crossing[by_rank.at(level)]
            source, target = graph.source[arcs], graph.target[arcs]
            needed = lift[rank[source]] - (-numerator[source] // denominator[source])
            reached = numerator[target] + self.tokens[arcs].astype(object) * ratio.numerator
            lift[level] = (needed + self.weight[arcs] - reached // ratio.denominator).max(initial=0)
        return np.asarray(numerator + lift[rank] * denominator)
