"""A few rows of numbers for each step, laid out to be read for many steps at once."""

from collections.abc import Iterator, Sequence

import numpy as np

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
        self._most = int(self.count.max(initial=0))

    def rounds(self, steps: Indices) -> Iterator[tuple[Indices | slice, Indices]]:
        """Which of `steps` have a first row, with those rows. Then the second rows, and so on."""
        if not self._most:
            return
        count, first = self.count.take(steps), self._first.take(steps)
        for nth in range(self._most):
            having = (count > nth).nonzero()[0]
            if len(having) == len(steps):
                yield slice(None), first + nth if nth else first
            elif len(having):
                yield having, first.take(having) + nth
            else:
                return

    def rows(self, steps: Indices) -> tuple[Indices, Indices]:
        """All rows of these steps: for each, its step's place in `steps`, and its number."""
        count = self.count.take(steps)
        owner = np.repeat(np.arange(len(steps)), count)
        offset = self._first.take(steps) - count.cumsum() + count
        return owner, offset.take(owner) + np.arange(len(owner))
