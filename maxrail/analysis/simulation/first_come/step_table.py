"""A few rows of numbers for each step, laid out to be read for many steps at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.digraph import Adjacency
from maxrail.algebra.integers import Indices, Integers


class StepTable:
    """Made from rows whose first number is their step. `columns` has the others."""

    def __init__(self, rows: Sequence[Sequence[int]], width: int, step_count: int) -> None:
        table = np.array(rows, dtype=np.int64).reshape(-1, width + 1)
        by_step = Adjacency.group(table[:, 0], step_count)
        self.columns: list[Integers] = list(table[by_step.arcs, 1:].T.copy())
        self.count: Indices = np.diff(by_step.offsets)
        self._first = by_step.offsets

    def padded(self, *fillers: float) -> list[NDArray[Any]]:
        """Each column with a row for every step's first entry, one for its second, and so on."""
        step = np.repeat(np.arange(len(self.count)), self.count)
        shape = int(self.count.max(initial=0)), len(self.count)
        tables = [np.full(shape, filler) for filler in fillers]
        for table, values in zip(tables, self.columns, strict=True):
            table[np.arange(len(step)) - self._first[step], step] = values
        return tables

    def rows(self, steps: Indices) -> tuple[Indices, Indices]:
        """All rows of these steps: for each, its step's place in `steps`, and its number."""
        count = self.count.take(steps)
        owner = np.arange(len(steps)).repeat(count)
        offset = self._first.take(steps) - count.cumsum() + count
        return owner, offset.take(owner) + np.arange(len(owner))
