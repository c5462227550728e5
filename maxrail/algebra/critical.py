"""The critical graph: the arcs on circuits that attain the largest ratio."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.howard import token_shifts
from maxrail.algebra.integers import Indices, Integers
from maxrail.algebra.paths import least_costs


@dataclass(frozen=True, eq=False)
class CriticalGraph:
    """The arcs of the critical circuits, with those of circuits that have no token kept apart."""

    arcs: Indices
    """The arcs of every part (strong component) that has a circuit with tokens."""
    leading_arcs: Indices
    """Those arcs that lie only on circuits with tokens."""
    roots: Indices
    """The lowest node of each such part."""
    cyclicities: Integers
    """The gcd of the tokens of each such part's circuits."""
    empty_arcs: Indices
    """The arcs on circuits with no tokens and no weight."""


def critical_graph(graph: Digraph, tokens: Integers, tight: Indices) -> CriticalGraph:
    """The critical graph among `tight`, the arcs that meet the potentials exactly."""
    arcs = tight[graph.with_arcs(tight).on_circuit]
    closed, nodes = graph.spanned_by(arcs)
    shift = token_shifts(closed, tokens[arcs])
    held = tokens[arcs] + shift[closed.target] - shift[closed.source]

    empty = held == 0
    empty[empty] = closed.with_arcs(empty).on_circuit

    # Against the fewest tokens from a root, what each arc adds has the same gcd as the circuits.
    roots = np.unique(closed.components, return_index=True)[1]
    fewest, _ = least_costs(closed, held, roots, np.zeros(len(roots), dtype=np.int64))
    part = closed.components[closed.source]
    cyclicity = np.zeros(len(roots), dtype=fewest.dtype)
    np.gcd.at(cyclicity, part, held + fewest[closed.source] - fewest[closed.target])
    holding = cyclicity > 0
    return CriticalGraph(
        arcs=arcs[holding[part]],
        leading_arcs=arcs[~empty],
        roots=nodes[roots[holding]],
        cyclicities=cyclicity[holding],
        empty_arcs=arcs[empty],
    )


def circuit_through(graph: Digraph, arcs: Indices, first: int) -> Indices:
    """The circuit of fewest `arcs` that includes arc `first`, starting from its lowest node."""
    allowed = graph.with_arcs(arcs)
    offsets = allowed.outgoing.offsets.tolist()
    numbers = arcs[allowed.outgoing.arcs].tolist()
    heads = allowed.target[allowed.outgoing.arcs].tolist()
    start, goal = int(graph.target[first]), int(graph.source[first])
    came_by = {start: (first, goal)}
    queue = deque([start])
    while goal not in came_by:
        node = queue.popleft()
        for position in range(offsets[node], offsets[node + 1]):
            if heads[position] not in came_by:
                came_by[heads[position]] = (numbers[position], node)
                queue.append(heads[position])
    backwards: list[int] = []
    node = goal
    while not backwards or node != goal:
        arc, node = came_by[node]
        backwards.append(arc)
    return from_lowest_node(graph, np.array(backwards[::-1], dtype=np.intp))


def from_lowest_node(graph: Digraph, circuit: Indices) -> Indices:
    """The same circuit, rotated to start at its lowest node."""
    return np.roll(circuit, -int(np.argmin(graph.source[circuit])))
