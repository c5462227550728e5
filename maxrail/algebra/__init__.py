"""Max-plus and min-plus algebra on NumPy arrays.

In max-plus algebra the sum is the maximum and the product is ordinary addition, so minus infinity
plays the part of zero. With `semiring="min-plus"`, the sum is the minimum and infinity is the zero.
Entry (i, j) of a matrix is the weight of the arc from j to i. Bad input raises `ValueError`.
"""

from maxrail.algebra.arithmetic import add, change_coordinates, identity, multiply, power
from maxrail.algebra.eigen import cyclicity, eigenvalue, eigenvectors, star

__all__ = [
    "add",
    "change_coordinates",
    "cyclicity",
    "eigenvalue",
    "eigenvectors",
    "identity",
    "multiply",
    "power",
    "star",
]
