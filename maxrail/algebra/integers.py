"""Integer arrays that never overflow: int64 while that is safe, Python integers beyond."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[Any]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Half of int64's range, since the bounds compared with it are estimated in floats.
_SAFE_INT64 = 2.0**62


def total_size(values: Integers) -> float:
    """The sum of the absolute values, which bounds every partial sum."""
    return float(np.abs(values).sum(dtype=np.float64))


def largest_size(values: Integers) -> float:
    """The largest absolute value, or 0 for an empty array."""
    return float(np.abs(values).max(initial=0))


def widened(values: Integers, bound: float) -> Integers:
    """The same values, in a type that is exact for results up to `bound` in size."""
    if bound < _SAFE_INT64 and values.dtype != object:
        return values.astype(np.int64, copy=False)
    return values.astype(object, copy=False)


def exact_sum(values: Integers) -> int:
    """The sum, however large."""
    return int(widened(values, total_size(values)).sum())
