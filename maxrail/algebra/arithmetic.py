"""Sums, products and powers. Min-plus is max-plus with every sign changed."""

from operator import index
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from maxrail.algebra.iteration import Matrix

Semiring = Literal["max-plus", "min-plus"]


def as_max_plus(values: ArrayLike, semiring: Semiring, *, square: bool = False) -> Matrix:
    """A checked copy in floats, negated if it is min-plus."""
    if semiring not in ("max-plus", "min-plus"):
        raise ValueError(f"semiring is 'max-plus' or 'min-plus', not {semiring!r}")
    array = from_max_plus(np.asarray(values, dtype=np.float64), semiring)
    if not (array < np.inf).all():
        zero = "-inf" if semiring == "max-plus" else "inf"
        raise ValueError(f"entries in {semiring} algebra are finite or {zero}")
    if square and (array.ndim != 2 or array.shape[0] != array.shape[1]):
        raise ValueError(f"a square matrix is needed, not one of shape {array.shape}")
    return array


def from_max_plus(values: Matrix, semiring: Semiring) -> Matrix:
    """A max-plus array in the caller's semiring: negated again if that is min-plus."""
    return np.asarray(0.0 + values if semiring == "max-plus" else 0.0 - values)


def identity(size: int, *, semiring: Semiring = "max-plus") -> Matrix:
    """The identity matrix: 0 on the diagonal, and the semiring's zero elsewhere.

    >>> identity(2).tolist()
    [[0.0, -inf], [-inf, 0.0]]
    """
    as_max_plus(0, semiring)
    return from_max_plus(np.where(np.eye(size), 0, -np.inf), semiring)


def add(a: ArrayLike, b: ArrayLike, *, semiring: Semiring = "max-plus") -> Matrix:
    """The larger of each pair of entries, or in min-plus the smaller.

    >>> add([1, 5], [3, 2]).tolist(), add([1, 5], [3, 2], semiring="min-plus").tolist()
    ([3.0, 5.0], [1.0, 2.0])
    """
    return from_max_plus(np.maximum(as_max_plus(a, semiring), as_max_plus(b, semiring)), semiring)


def multiply(a: ArrayLike, b: ArrayLike, *, semiring: Semiring = "max-plus") -> Matrix:
    """The matrix product, with vectors taken as `@` takes them. A scalar adds to every entry.

    >>> multiply([[2, 5], [3, 3]], [0, 0]).tolist()
    [5.0, 3.0]
    """
    left, right = as_max_plus(a, semiring), as_max_plus(b, semiring)
    if not (left.ndim and right.ndim):
        return from_max_plus(left + right, semiring)
    if max(left.ndim, right.ndim) > 2 or left.shape[-1] != right.shape[0]:
        raise ValueError(f"shapes {left.shape} and {right.shape} cannot be multiplied")
    product = np.full(left.shape[:-1] + right.shape[1:], -np.inf)
    for column, row in zip(left.T, right, strict=True):
        np.maximum(product, np.add.outer(column, row), out=product)
    return from_max_plus(product, semiring)


def power(a: ArrayLike, exponent: int, *, semiring: Semiring = "max-plus") -> Matrix:
    """The product of `exponent` copies: the best weight of a path of just that many arcs.

    >>> power([[2, 5], [3, 3]], 4).tolist()
    [[16.0, 16.0], [14.0, 16.0]]
    """
    matrix = as_max_plus(a, semiring, square=True)
    if index(exponent) < 0:
        raise ValueError("the exponent must be 0 or more")
    result = identity(len(matrix))
    for digit in f"{exponent:b}":
        result = multiply(result, result)
        if digit == "1":
            result = multiply(result, matrix)
    return from_max_plus(result, semiring)


def change_coordinates(
    a: ArrayLike, offsets: ArrayLike, *, semiring: Semiring = "max-plus"
) -> Matrix:
    """The matrix that acts on `x - offsets` as `a` acts on x: D⁻¹ A D, for D = diag(offsets).

    It has the same eigenvalue. With an eigenvector as offsets, that is each row's best entry.

    >>> change_coordinates([[2, 5], [3, 3]], [1, 0]).tolist()
    [[2.0, 4.0], [4.0, 3.0]]
    """
    matrix, shift = as_max_plus(a, semiring, square=True), as_max_plus(offsets, semiring)
    if shift.shape != (len(matrix),) or not np.isfinite(shift).all():
        raise ValueError(f"offsets must be {len(matrix)} finite numbers")
    return from_max_plus(matrix + shift - shift[:, None], semiring)
