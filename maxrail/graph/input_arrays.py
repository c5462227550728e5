"""Checked columns from the arrays that a program hands in."""

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_MINUTES
from maxrail.network.units import MINUTE, to_millis


def whole_column(values: object, name: str, limit: int) -> Integers:
    """Whole numbers no larger in size than `limit`."""
    numbers = _numbers(_flat(values, name), name, limit)
    whole = numbers.astype(np.int64)
    if (whole != numbers).any():
        raise InputError(f"{name} must hold whole numbers.")
    return whole


def millis_column(values: object, name: str) -> Integers:
    """Minutes, each to the nearest millisecond."""
    array = _flat(values, name)
    if array.dtype.kind in "OU":
        return np.array([to_millis(value, signed=True) for value in array], dtype=np.int64)
    return np.asarray(np.rint(_numbers(array, name, MAX_MINUTES) * MINUTE).astype(np.int64))


def _flat(values: object, name: str) -> Integers:
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat list or array.")
    return array


def _numbers(array: Integers, name: str, limit: int) -> Integers:
    try:
        numbers = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers no larger than {limit:,}.") from None
    if not (np.abs(numbers) <= limit).all():
        raise InputError(f"{name} must hold finite numbers no larger than {limit:,}.")
    return numbers
