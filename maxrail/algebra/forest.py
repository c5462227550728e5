"""Graphs in which each node has one parent. Pointer doubling keeps depth from costing time."""

import numpy as np

from maxrail.algebra.integers import Indices, Integers


def circuit_members(parent: Indices) -> tuple[Indices, Indices]:
    """The nodes on circuits, and for each the lowest node of its circuit.

    A node that is its own parent counts as a circuit.
    """
    ancestor = parent.copy()
    members = np.arange(len(parent))
    while True:
        reached = np.zeros(len(parent), dtype=np.bool_)
        reached[ancestor[members]] = True
        survivors = np.flatnonzero(reached)
        if len(survivors) == len(members):
            break
        members = survivors
        ancestor[members] = ancestor[ancestor[members]]

    step = np.searchsorted(members, parent[members])
    lowest = members
    while True:
        lower = np.minimum(lowest, lowest[step])
        if np.array_equal(lower, lowest):
            return members, lowest
        lowest, step = lower, step[step]


def sums_from_roots(parent: Indices, value: Integers) -> Integers:
    """The sum of `value` over each node and its ancestors.

    Roots are their own parents and have the value 0. There must be no other circuit.
    """
    total = value
    while True:
        grandparent = parent[parent]
        if np.array_equal(grandparent, parent):
            return total.copy() if total is value else total
        total = total + total[parent]
        parent = grandparent


def roots_of(parent: Indices) -> Indices:
    """Each node's root. A node on or behind a longer circuit gets a node of that circuit."""
    for _ in range(len(parent).bit_length()):
        grandparent = parent[parent]
        if np.array_equal(grandparent, parent):
            break
        parent = grandparent
    return parent
