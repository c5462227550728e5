"""The largest cycle mean by Karp's theorem (1978)."""

from fractions import Fraction

import numpy as np

from maxrail.algebra.integers import largest_size, widened
from maxrail.algebra.iteration import IrreducibleBlock, Matrix, irreducible_blocks


def karp_eigenvalue(matrix: Matrix) -> Fraction | None:
    """The largest eigenvalue of a matrix of whole numbers, or None if it has no circuit."""
    return max(map(_block_eigenvalue, irreducible_blocks(matrix)), default=None)


def _block_eigenvalue(block: IrreducibleBlock) -> Fraction:
    """The largest over i of the least over k of (x_i(n) - x_i(k)) / (n - k), from x(0) = 0."""
    size = block.size
    start = widened(np.zeros(size, dtype=np.int64), 2 * size * size * largest_size(block.entries))
    last = start
    for _ in range(size):
        last = block.times(last)

    # Running the recursion again saves keeping all n vectors.
    rise, steps = last, np.full(size, size)
    state = start
    for remaining in range(size - 1, 0, -1):
        state = block.times(state)
        lower = (last - state) * steps < rise * remaining
        rise, steps = np.where(lower, last - state, rise), np.where(lower, remaining, steps)
    return max(map(Fraction, rise.tolist(), steps.tolist()))
