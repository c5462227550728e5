from concurrent.futures import ThreadPoolExecutor
from math import exp

import numpy as np
import pytest
from hypothesis import assume, given, settings
from scipy import stats
from scipy.optimize import brentq

import maxrail
from tests.oracles import timetabled_graphs
from tests.support import case, graph_from, shorthand

QUEUE = shorthand("a>a 56/1", period=60, times=[0])
FEEDER = """
    period: 60
    events:
      start: {time: 0, line: F, station: A}
      arrives: {time: 10, kind: arrival, line: F, station: X}
      leaves: {time: 15, line: R, station: X}
    processes:
      - {from: start, to: arrives, min: 10}
      - {from: arrives, to: leaves, min: 3, kind: transfer}
"""


def test_a_self_loop_is_a_queue_with_regular_arrivals():
    # Service has a mean of 2 and arrivals are 4 apart, so the root solves s = exp(-2 (1 - s)).
    root = brentq(lambda s: s - exp(-2 * (1 - s)), 0, 0.9)
    mean, punctual = 2 * root / (1 - root), 1 - root * exp(-3 * (1 - root) / 2)
    assert (round(mean, 3), round(punctual, 4)) == (0.510, 0.9385)
    result = maxrail.simulate(QUEUE, {"run": "exp:2"}, periods=400)
    assert result.mean_delay == pytest.approx(mean, abs=0.015)
    assert result.punctuality == pytest.approx(punctual, abs=0.002)
    assert result.stochastic_cycle_time == pytest.approx(58, abs=0.02)
    assert not result.overloaded


def test_the_interval_covers_the_truth_about_19_times_in_20():
    graph = shorthand("a>b 10/0", period=60, times=[0, 10])
    intervals = [
        maxrail.simulate(
            graph, {"run": "exp:2"}, runs=30, periods=20, warmup=0, seed=seed
        ).mean_delay_interval
        for seed in range(100)
    ]
    assert 88 <= sum(low <= 1 <= high for low, high in intervals) <= 99


def test_disturbances_may_overload_a_stable_timetable():
    result = maxrail.simulate(QUEUE, {"run": "exp:10%"}, runs=10)
    assert result.stochastic_cycle_time == pytest.approx(61.6, abs=0.1)
    assert result.overloaded


@pytest.mark.parametrize(
    ("law", "distribution"),
    [
        ("exp:20%", stats.expon(scale=2)),
        ("lognormal:2:0.5", stats.lognorm(0.5, scale=2 * exp(-0.125))),
        ("weibull:120s,2", stats.weibull_min(2, scale=4 / np.pi**0.5)),
    ],
)
def test_each_law_has_its_mean_and_its_tail(law, distribution):
    station = maxrail.simulate(graph_from(FEEDER, no_wait=True), {"run": law}).lines["F"]
    assert 2 * station.mean_delay == pytest.approx(2, abs=0.03)
    assert 2 * station.punctuality - 1 == pytest.approx(distribution.cdf(3), abs=0.007)


@pytest.mark.parametrize(
    ("reading", "policy", "held", "missed"),
    [
        ({}, {}, exp(-1), 0),
        ({}, {"max_wait": 4}, exp(-1) - exp(-3), exp(-3)),
        ({"no_wait": True}, {}, 0, exp(-1)),
    ],
)
def test_how_often_a_connection_holds_or_is_missed(reading, policy, held, missed):
    result = maxrail.simulate(graph_from(FEEDER, **reading), {"run": "exp:2"}, **policy)
    [rates] = result.connections
    assert (rates.held, rates.missed) == pytest.approx((held, missed), abs=0.007)
    assert (list(result.lines), list(result.stations)) == (["F", "R"], ["A", "X"])


def test_the_result_depends_on_the_seed_and_not_on_the_executor():
    options = {"runs": 2500, "periods": 3, "warmup": 1}
    graph, done = case("helsinki-turku"), []
    alone = maxrail.simulate(graph, **options, progress=done.append)
    with ThreadPoolExecutor(3) as executor:
        assert maxrail.simulate(graph, **options, executor=executor) == alone
    assert maxrail.simulate(graph, **options, seed=1).mean_delay != alone.mean_delay
    assert done == sorted(done) and done[-1] == 1


@settings(max_examples=60)
@given(timetabled_graphs() | timetabled_graphs(slacks=(-2, -1, 0, 1, 3, 7, 9)))
def test_with_no_disturbance_the_trains_keep_the_timetable_or_its_steady_state(drawn):
    assume(not drawn.deadlocked() and (drawn.cycle_time() or 0) <= drawn.period)
    steady = drawn.recursion(range(-30, 30))
    usual = [steady[event, 0] - time for event, time in enumerate(drawn.times)]
    result = maxrail.simulate(drawn.graph(), {}, runs=2, periods=2, warmup=40, late=0)
    assert result.mean_delay == pytest.approx(np.mean(usual))
    assert result.punctuality == pytest.approx(np.mean(np.equal(usual, 0)))
    expected = drawn.cycle_time()
    assert result.stochastic_cycle_time == (expected and pytest.approx(float(expected), abs=1e-6))


def test_meeting_trains_leave_together_however_they_are_disturbed():
    graph = shorthand("a>b 10/0, b>c 0/0, c>b 0/0", period=60, times=[0, 10, 10])
    assert maxrail.simulate(graph, {"all": "exp:3"}).mean_delay == pytest.approx(2, abs=0.04)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"disturb": {"run": "gauss:1"}}, "Unknown law"),
        ({"disturb": {"walk": "exp:1"}}, "Unknown kind"),
        ({"disturb": {"run": "exp"}}, "needs a mean"),
        ({"disturb": {"run": "weibull:2,5"}}, "ambiguous"),
        ({"disturb": {"run": "weibull:2:0"}}, "shape"),
        ({"periods": 10**6}, "limit of 100,000"),
        ({"runs": 0}, "from 1"),
    ],
)
def test_bad_options_are_refused(options, complaint):
    with pytest.raises(maxrail.InputError, match=complaint):
        maxrail.simulate(QUEUE, **options)
