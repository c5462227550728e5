"""The recursion x(k) = A x(k - 1) on the irreducible blocks of a max-plus matrix."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.digraph import Adjacency, Digraph
from maxrail.algebra.integers import Indices, Integers

Matrix = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class IrreducibleBlock:
    """An irreducible matrix as its entries, row after row. No row is empty."""

    columns: Indices
    entries: Integers
    row_starts: Indices

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.row_starts)

    def times(self, vector: Integers) -> Integers:
        """The max-plus product of the matrix and a vector."""
        return np.maximum.reduceat(vector[self.columns] + self.entries, self.row_starts)


def irreducible_blocks(matrix: Matrix) -> Iterator[IrreducibleBlock]:
    """The diagonal blocks that hold a circuit. Entries are whole numbers or minus infinity."""
    rows, columns = np.nonzero(np.isfinite(matrix))
    graph = Digraph(len(matrix), columns, rows)
    inner = np.flatnonzero(graph.on_circuit)
    component = graph.components[rows[inner]]
    by_component = Adjacency.group(component, graph.size)
    for number in np.unique(component):
        arcs = inner[by_component.at(number)]
        block, _ = graph.spanned_by(arcs)
        entries = matrix[rows[arcs], columns[arcs]].astype(np.int64)
        yield IrreducibleBlock(block.source, entries, block.incoming.offsets[:-1])
