from fractions import Fraction

import numpy as np
import pytest

import maxrail
from tests.support import shorthand

METHODS = ("howard", "karp", "power")
TIED = "a>c 10/1, a>e 10/1, b>c 40/1, c>b 60/1, d>e 40/1, e>d 60/1"
TIED_REVERSED = "c>a 10/1, e>a 10/1, c>b 40/1, b>c 60/1, e>d 40/1, d>e 60/1"
REDUCIBLE = "a>a 50/1, a>b 5/0, b>c 30/0, c>b 28/1, c>d 99/0"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("processes", "expected"),
    [
        (TIED, 50),
        (TIED_REVERSED, 50),
        (REDUCIBLE, 58),
        ("a>b 20/0, a>b 75/1, b>a 30/1", Fraction(105, 2)),
        ("a>b 15.3/0, b>c 17.1/0, c>a 27.6/1", 60),
        ("a>b 0/0, b>a 0/0, a>a 40/1", 40),
        ("a>b 20/0", None),
    ],
)
def test_cycle_time(processes, expected, method):
    assert maxrail.cycle_time(shorthand(processes), method=method).value == expected


@pytest.mark.parametrize("processes", [TIED, TIED_REVERSED])
def test_tied_circuits_are_said_to_tie(processes):
    result = maxrail.analyze(shorthand(processes))
    assert result.tied
    assert result.critical_circuit.events in (("b", "c"), ("d", "e"))


def test_the_critical_circuit_leaves_out_what_leads_to_it_and_from_it():
    result = maxrail.analyze(shorthand(REDUCIBLE))
    assert result.critical_circuit.events == ("b", "c")
    assert [(c.cycle_time, c.events) for c in result.components] == [(58, ("b", "c")), (50, ("a",))]


def test_a_sum_that_floats_overshoot_is_critical_and_not_unstable():
    graph = maxrail.EventGraph.from_arrays(
        [0, 1, 2], [1, 2, 0], [15.3, 17.1, 27.6], [0, 0, 1], period=60
    )
    assert maxrail.analyze(graph).verdict == "critical"


@pytest.mark.parametrize("processes", ["a>b 2/0, b>a 3/0", "a>b 0/-2, b>a 0/1"])
def test_a_deadlock_names_its_events(processes):
    result = maxrail.analyze(shorthand(processes))
    assert (result.verdict, result.deadlock.events) == ("deadlock", ("a", "b"))
    with pytest.raises(maxrail.DeadlockError) as caught:
        maxrail.cycle_time(shorthand(processes))
    assert caught.value.events == ("a", "b")


def test_no_circuit_is_a_verdict():
    result = maxrail.analyze(shorthand("a>b 20/0", period=60))
    assert (result.verdict, result.cycle_time, result.margin) == ("no-circuit", None, None)


def test_one_ring_of_100_000_events_lasts_their_sum():
    events = np.arange(100_000)
    minima = 1 + events % 3
    graph = maxrail.EventGraph.from_arrays(events, np.roll(events, -1), minima, events == 0)
    result = maxrail.analyze(graph)
    assert result.cycle_time == sum(minima.tolist())
    assert len(result.critical_circuit.events) == 100_000


def test_products_past_64_bits_stay_exact():
    # Two rings whose ratios differ in the 13th digit. Cross-multiplying them needs 70 bits.
    size, longest, most = 40, 10_000_000, 1_000_000
    events = np.arange(size)
    tokens = np.full(2 * size, most)
    tokens[[0, size]] = most - 1, most - 2
    minima = [Fraction(longest)] * (2 * size)
    minima[size] -= 10 + Fraction(1, 60_000)
    following = np.roll(events, -1)
    graph = maxrail.EventGraph.from_arrays(
        np.r_[events, events + size], np.r_[following, following + size], minima, tokens
    )
    first = Fraction(size * longest, size * most - 1)
    second = sum(minima[size:]) / (size * most - 2)
    assert first != second
    assert maxrail.cycle_time(graph).value == max(first, second)
    assert maxrail.analyze(graph).cycle_time == max(first, second)
