from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import maxrail
from tests.oracles import any_graphs
from tests.support import case, case_path, run, run_json

MATRIX = case_path("two-stations-matrix")


@pytest.mark.parametrize(
    ("start", "times", "cyclicity"),
    [
        ("0,0", [[0, 0], [5, 3], [8, 8], [13, 11], [16, 16]], 2),
        ("1,0", [[1, 0], [5, 4], [9, 8], [13, 12], [17, 16]], 1),
    ],
)
def test_two_stations_run_as_published(start, times, cyclicity):
    result = run_json("evolve", MATRIX, "--start", start, "--periods", 4)
    assert (result["times"], result["transient"], result["cyclicity"]) == (times, 0, cyclicity)


def test_a_start_far_from_the_eigenvector_has_a_transient():
    # From (0, 9) it runs (14, 12), (17, 17), (22, 20): the pattern begins with period 1.
    result = maxrail.evolve(case("two-stations-matrix"), [0, 9], periods=1)
    assert (result.times[1], result.transient, result.cyclicity) == ((14, 12), 1, 2)


def test_trains_that_all_stand_ready_still_keep_their_headway():
    first = [row[0] for row in maxrail.evolve(case("intercity")).times]
    assert min(np.diff(first)) >= 3


def test_a_start_of_the_wrong_length_is_refused():
    assert "3 times for 2 events" in run("evolve", MATRIX, "--start", "0,0,0").stderr


def test_the_counter_matrix_of_two_stations_has_the_inverse_eigenvalue():
    result = run_json("model", MATRIX, "--counter")
    matrix = np.array([[np.inf if e is None else e for e in row] for row in result["matrix"]])
    assert matrix.shape == (8, 8)
    assert maxrail.algebra.eigenvalue(matrix, semiring="min-plus") == Fraction(1, 4)


def test_counters_need_whole_minutes():
    result = run("model", case_path("helsinki-turku"), "--counter")
    assert (result.exit_code, "This one is 54.9" in result.stderr) == (2, True)


@settings(max_examples=150)
@given(any_graphs(), st.data())
def test_evolve_is_the_plain_recursion(drawn, data):
    assume(not drawn.deadlocked())
    start = data.draw(st.lists(st.integers(0, 9), min_size=drawn.size, max_size=drawn.size))
    # With negative tokens, an event must start as many periods early as the others look ahead.
    early = [0] * drawn.size
    for _, (j, i, _, tokens) in product(range(drawn.size), drawn.processes):
        early[i] = max(early[i], early[j] - tokens)
    x = {(i, k): start[i] if k <= 0 else -np.inf for i in range(drawn.size) for k in range(-12, 70)}
    changed = True
    while changed:
        changed = False
        for k, (j, i, minimum, tokens) in product(range(-2, 66), drawn.processes):
            step, source_step = k + early[i], k - tokens + early[j]
            if (step > 0 or step == source_step == 0) and x[j, k - tokens] + minimum > x[i, k]:
                x[i, k], changed = x[j, k - tokens] + minimum, True
    rows = np.array([[x[i, k] for i in range(drawn.size)] for k in range(50)])

    result = maxrail.evolve(drawn.graph(), start, periods=49)
    assert [[-np.inf if t is None else t for t in row] for row in result.times] == rows.tolist()
    if result.transient + 2 * result.cyclicity < 45:
        known = np.where(np.isfinite(rows), rows, -(10**6) + 0 * np.arange(50)[:, None])
        growth = known[result.cyclicity :] - known[: -result.cyclicity]
        assert (growth[result.transient :] == growth[-1]).all()
        assert result.transient == 0 or (growth[result.transient - 1] != growth[-1]).any()
