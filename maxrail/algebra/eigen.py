"""Eigenvalue, eigenvectors, cyclicity and Kleene star of a matrix.

Entries count as the decimals that they print as.
"""

from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import ArrayLike

from maxrail.algebra.arithmetic import Semiring, as_max_plus, from_max_plus
from maxrail.algebra.digraph import Digraph
from maxrail.algebra.howard import largest_ratios
from maxrail.algebra.iteration import Matrix
from maxrail.algebra.paths import least_solution
from maxrail.algebra.spectrum import Spectrum

# The solver estimates its bounds in floats, which must not overflow.
_LARGEST_WEIGHT = 10**120


def _scaled_spectrum(matrix: Matrix) -> tuple[Spectrum, int]:
    """The spectrum of the matrix in whole numbers, and by what it was multiplied to get them."""
    target, source = np.nonzero(np.isfinite(matrix))
    distinct, which = np.unique(matrix[target, source], return_inverse=True)
    exact = [Fraction(repr(value)) for value in distinct.tolist()]
    scale = lcm(*(value.denominator for value in exact))
    whole = [int(value * scale) for value in exact]
    largest = max(map(abs, whole), default=0)
    if largest > _LARGEST_WEIGHT:
        raise ValueError("the entries span more than 120 digits")
    weight = np.array(whole, dtype=np.int64 if largest < 2**53 else object)[which]
    tokens = np.ones(len(weight), dtype=np.int64)
    return Spectrum(Digraph(len(matrix), source, target), weight, tokens), scale


def eigenvalue(a: ArrayLike, *, semiring: Semiring = "max-plus") -> Fraction | None:
    """The largest mean weight of a circuit, or in min-plus the least. None with no circuit.

    >>> eigenvalue([[2, 5], [3, 3]]), eigenvalue([[0.1, 0], [0, 3]], semiring="min-plus")
    (Fraction(4, 1), Fraction(0, 1))
    """
    spectrum, scale = _scaled_spectrum(as_max_plus(a, semiring, square=True))
    if spectrum.value is None:
        return None
    return spectrum.value / (scale if semiring == "max-plus" else -scale)


def eigenvectors(a: ArrayLike, *, semiring: Semiring = "max-plus") -> Matrix:
    """Columns that span all v with A v = λ v for that eigenvalue, each with 0 as its first
    finite entry. There is one for each part of the critical graph.

    >>> eigenvectors([[2, 5], [3, 3]]).tolist()
    [[0.0], [-1.0]]
    """
    spectrum, scale = _scaled_spectrum(as_max_plus(a, semiring, square=True))
    graph, roots = spectrum.graph, spectrum.critical.roots
    roots = np.sort(roots[spectrum.rank[roots] == len(spectrum.values) - 1])
    vectors = np.full((graph.size, len(roots)), -np.inf)
    ratios = largest_ratios(graph, spectrum.weight, spectrum.tokens)
    for column, root in enumerate(roots[:, None]):
        values, reached = least_solution(graph, ratios.potential, ratios.gap, root, 0 * root)
        entries, unit = values[reached].tolist(), int(ratios.denominator[0]) * scale
        vectors[reached, column] = [(entry - entries[0]) / unit for entry in entries]
    return from_max_plus(vectors, semiring)


def cyclicity(a: ArrayLike, *, semiring: Semiring = "max-plus") -> int | None:
    """The cyclicity of the critical graph.

    The powers of an irreducible matrix come to repeat at that interval. None with no circuit.

    >>> cyclicity([[2, 5], [3, 3]])
    2
    """
    return _scaled_spectrum(as_max_plus(a, semiring, square=True))[0].cyclicity


def star(a: ArrayLike, *, semiring: Semiring = "max-plus") -> Matrix:
    """The Kleene star, the sum of all powers: the best weight of a path of any length.

    A circuit of positive weight, or in min-plus of negative weight, raises `ValueError`.

    >>> star([[-1, 2], [-3, -np.inf]]).tolist()
    [[0.0, 2.0], [-3.0, 0.0]]
    """
    paths = as_max_plus(a, semiring, square=True)
    if (_scaled_spectrum(paths)[0].value or 0) > 0:
        sign = "positive" if semiring == "max-plus" else "negative"
        raise ValueError(f"there is no star, since a circuit has {sign} weight")
    for via in range(len(paths)):
        np.maximum(paths, np.add.outer(paths[:, via], paths[via]), out=paths)
    np.fill_diagonal(paths, 0)
    return from_max_plus(paths, semiring)
