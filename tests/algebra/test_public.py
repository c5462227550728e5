"""The laws of the semirings, and the published powers."""

from fractions import Fraction
from functools import partial, reduce

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from maxrail import algebra
from tests.oracles import Drawn

MATRICES = arrays(
    np.float64, (4, 4), elements=st.sampled_from((-np.inf, -np.inf, -7, -2, -1, 0, 2.5, 3))
)
SEMIRINGS = st.sampled_from((("max-plus", 1), ("min-plus", -1)))


def test_the_published_powers():
    assert algebra.power([[2, 5], [3, 3]], 2).tolist() == [[8, 8], [6, 8]]
    assert algebra.power([[2, 5], [3, 3]], 4).tolist() == [[16, 16], [14, 16]]


@given(MATRICES, MATRICES, MATRICES, SEMIRINGS)
def test_the_semiring_laws(a, b, c, choice):
    semiring, sign = choice
    a, b, c = sign * a, sign * b, sign * c
    add, times = (
        partial(algebra.add, semiring=semiring),
        partial(algebra.multiply, semiring=semiring),
    )
    one, zero = algebra.identity(4, semiring=semiring), np.full((4, 4), -sign * np.inf)
    for left, right in (
        (add(add(a, b), c), add(a, add(b, c))),
        (add(a, b), add(b, a)),
        (add(a, a), a),
        (add(a, zero), a),
        (times(times(a, b), c), times(a, times(b, c))),
        (times(a, add(b, c)), add(times(a, b), times(a, c))),
        (times(add(a, b), c), add(times(a, c), times(b, c))),
        (times(a, one), times(one, a)),
        (times(a, one), a),
        (times(a, zero), zero),
        (algebra.power(a, 5, semiring=semiring), reduce(times, [a] * 5)),
        (times(a[0], b), times(a, b)[0]),
        (times(2, a), a + 2),
    ):
        assert np.array_equal(left, right)


@given(MATRICES, SEMIRINGS)
def test_the_eigen_equation(a, choice):
    semiring, sign = choice
    arcs = tuple((j, i, Fraction(a[i, j]), 1) for i, j in np.argwhere(np.isfinite(a)).tolist())
    expected = Drawn(4, arcs).cycle_time()
    value = algebra.eigenvalue(sign * a, semiring=semiring)
    vectors = algebra.eigenvectors(sign * a, semiring=semiring)
    assert value == (expected and sign * expected)
    assert (vectors.shape[1] == 0) == (value is None)
    product = algebra.multiply(sign * a, vectors, semiring=semiring)
    np.testing.assert_allclose(product, vectors + float(value or 0), atol=1e-9)


@given(MATRICES)
def test_the_stars_are_sums_of_powers_and_dual_to_each_other(a):
    a = a - 3
    star = algebra.star(a)
    assert np.array_equal(star, reduce(algebra.add, [algebra.power(a, k) for k in range(4)]))
    assert np.array_equal(algebra.star(-a.T, semiring="min-plus"), -star.T)


@given(MATRICES, arrays(np.float64, 4, elements=st.integers(-9, 9)))
def test_a_change_of_coordinates_keeps_the_dynamics(a, offsets):
    assume(algebra.eigenvalue(a) is not None)
    changed = algebra.change_coordinates(a, offsets)
    assert np.array_equal(
        algebra.multiply(changed, -offsets), algebra.multiply(a, [0] * 4) - offsets
    )
    assert (algebra.eigenvalue(changed), algebra.cyclicity(changed)) == (
        algebra.eigenvalue(a),
        algebra.cyclicity(a),
    )


def test_decimals_count_as_written():
    none = -np.inf
    assert algebra.eigenvalue([[none, 0.1], [0.2, none]]) == Fraction(3, 20)
    assert algebra.star([[none, none, -0.3], [0.1, none, none], [none, 0.2, none]])[0, 0] == 0
    assert algebra.eigenvalue([[1 / 3, 1e-9], [2**0.5, 1e5]]) == 100_000


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: algebra.star([[1]]), "positive weight"),
        (lambda: algebra.add([np.inf], [0]), "finite or -inf"),
        (lambda: algebra.power([[1, 2]], 2), "square"),
        (lambda: algebra.multiply([[1, 2]], [[1, 2]]), "cannot be multiplied"),
        (lambda: algebra.identity(2, semiring="max"), "semiring"),
    ],
)
def test_bad_input_is_refused(call, complaint):
    with pytest.raises(ValueError, match=complaint):
        call()
