"""The largest cycle mean by the power algorithm (Braker and Olsder, 1993)."""

from fractions import Fraction

import numpy as np

from maxrail.algebra.integers import Integers, largest_size, widened
from maxrail.algebra.iteration import IrreducibleBlock, Matrix, irreducible_blocks

_FIRST_PATIENCE = 64


def power_eigenvalue(matrix: Matrix) -> Fraction | None:
    """The largest eigenvalue of a matrix of whole numbers, or None if it has no circuit."""
    return max(map(_block_eigenvalue, irreducible_blocks(matrix)), default=None)


def _block_eigenvalue(block: IrreducibleBlock) -> Fraction:
    """Run x(k) = A x(k - 1) until x(p) = x(q) + c. Then the eigenvalue is c / (p - q).

    Near ties make the transient as long as the entries are large, and unrelated circuits make the
    repeat as long as the lcm of their lengths. So a run that does not repeat goes on with a power
    of A, whose eigenvalue is that multiple of A's.
    """
    state = np.zeros(block.size, dtype=np.int64)
    exponent = 1
    patience = _FIRST_PATIENCE + 8 * block.size
    for factor in range(2, 2**31):
        mean, state = _repeat_within(block, state, patience)
        if mean is not None:
            return mean / exponent
        # The exponent runs through the factorials, so every circuit's length comes to divide it.
        block = _matrix_power(block, factor)
        exponent *= factor
    raise AssertionError("every irreducible matrix becomes periodic")


def _repeat_within(
    block: IrreducibleBlock, state: Integers, steps: int
) -> tuple[Fraction | None, Integers]:
    """The growth per step if the state repeats (found as Brent does), and the last state."""
    state = widened(state, 2 * (largest_size(state) + steps * largest_size(block.entries)))
    mark, marked_at = state, 0
    for step in range(1, steps + 1):
        state = block.times(state)
        rise = state - mark
        if (rise == rise[0]).all():
            return Fraction(int(rise[0]), step - marked_at), state
        if step >= 2 * marked_at:
            mark, marked_at = state, step
    return None, state


def _matrix_power(block: IrreducibleBlock, exponent: int) -> IrreducibleBlock:
    """A max-plus power. It may be reducible, but all of its parts share one eigenvalue."""
    reach = exponent * int(np.abs(block.entries).max()) + 1
    absent = -3 * reach
    power = widened(np.zeros((block.size, block.size), dtype=np.int64), 5.0 * reach) + absent
    np.fill_diagonal(power, 0)
    for _ in range(exponent):
        power = np.stack([block.times(column) for column in power.T], axis=1)
    rows, columns = np.nonzero(power > -reach)
    return IrreducibleBlock(
        columns, power[rows, columns], np.searchsorted(rows, np.arange(block.size))
    )
