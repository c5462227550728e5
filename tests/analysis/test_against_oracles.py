"""The solvers against listing every circuit, and delays against the plain recursion."""

from dataclasses import replace
from fractions import Fraction
from math import gcd, lcm

import networkx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import maxrail
from maxrail.analysis.schedule.regular import regular_times
from tests.oracles import any_graphs, timetabled_graphs

WILD = any_graphs(minima=(-7, -2, 0, 0, 2, 3, 7), tokens=(-1, 0, 0, 1, 1, 1, 2, 3))
GRAPHS = any_graphs() | any_graphs(tokens=(1, 1, 2, 3)) | WILD


@settings(max_examples=400)
@given(GRAPHS)
def test_every_method_gives_the_best_listed_circuit(drawn):
    graph = drawn.graph()
    for method in ("howard", "karp", "power"):
        if drawn.deadlocked():
            with pytest.raises(maxrail.DeadlockError):
                maxrail.cycle_time(graph, method=method)
        else:
            assert maxrail.cycle_time(graph, method=method).value == drawn.cycle_time()


@settings(max_examples=400)
@given(GRAPHS)
def test_the_reported_circuit_is_critical_or_the_deadlock(drawn):
    result = maxrail.analyze(drawn.graph())
    assert (result.verdict == "deadlock") == drawn.deadlocked()
    circuit = result.deadlock or result.critical_circuit
    assert (circuit is None) == (not drawn.deadlocked() and drawn.cycle_time() is None)
    if circuit is None:
        return
    assert set(circuit.processes) in [set(listed) for listed in drawn.circuits()]
    assert circuit.duration == drawn.duration(circuit.processes)
    assert circuit.tokens == drawn.tokens(circuit.processes)
    if result.deadlock:
        assert circuit.tokens < 0 or (circuit.tokens == 0 and circuit.duration > 0)
    else:
        assert circuit.duration / circuit.tokens == result.cycle_time == drawn.cycle_time()


@settings(max_examples=400)
@given(GRAPHS, st.data())
def test_margin_is_the_least_over_listed_circuits(drawn, data):
    assume(not drawn.deadlocked())
    kinds = st.lists(st.sampled_from((0, 0, 1, 2)), min_size=drawn.size, max_size=drawn.size)
    graph = replace(drawn.graph(), event_kind=np.array(data.draw(kinds)))
    simultaneous = drawn.simultaneous()
    for margin_on in ("departures", "all"):
        counted = {
            number
            for number, (_, target, *_) in enumerate(drawn.processes)
            if number not in simultaneous and (margin_on == "all" or graph.event_kind[target] == 0)
        }
        rows = [
            (
                drawn.period * drawn.tokens(c) - drawn.duration(c),
                len(counted & set(c)),
                drawn.tokens(c),
            )
            for c in drawn.circuits()
        ]
        expected = min((Fraction(spare, count) for spare, count, _ in rows if count), default=None)
        if drawn.cycle_time() is None or any(t and not n and s <= 0 for s, n, t in rows):
            expected = None

        result = maxrail.analyze(graph, margin_on=margin_on)
        assert result.margin == expected
        if expected is not None:
            circuit = result.margin_circuit
            spare = drawn.period * circuit.tokens - circuit.duration
            assert spare == expected * len(counted & set(circuit.processes))
            lower, upper = result.margin_bounds
            assert (lower is None or lower <= expected) and (upper is None or expected <= upper)


@settings(max_examples=400)
@given(GRAPHS)
def test_eigenvector_solves_the_eigen_equation(drawn):
    assume(not drawn.deadlocked())
    arcs = networkx.DiGraph([process[:2] for process in drawn.processes])
    pace = {}
    for circuit in drawn.circuits():
        if drawn.tokens(circuit):
            ratio = Fraction(drawn.duration(circuit), drawn.tokens(circuit))
            start = drawn.processes[circuit[0]][0]
            for event in networkx.descendants(arcs, start) | {start}:
                pace[event] = max(pace.get(event, ratio), ratio)

    vector = maxrail.analyze(drawn.graph()).eigenvector
    assert list(vector) == [f"e{event}" for event in sorted(pace)]
    assert list(vector.values())[:1] in ([], [0])
    for event, ratio in pace.items():
        offers = [
            vector[f"e{source}"] + minimum - tokens * ratio
            for source, target, minimum, tokens in drawn.processes
            if target == event and source in pace
        ]
        assert vector[f"e{event}"] == max(offers)


@settings(max_examples=300)
@given(GRAPHS)
def test_cyclicity_and_ties_follow_from_the_listed_circuits(drawn):
    assume(not drawn.deadlocked() and drawn.cycle_time() is not None)
    best = drawn.cycle_time()
    tight = [c for c in drawn.circuits() if drawn.duration(c) == best * drawn.tokens(c)]
    critical = networkx.DiGraph([drawn.processes[p][:2] for c in tight for p in c])
    divisors = [
        gcd(*(drawn.tokens(c) for c in tight if drawn.processes[c[0]][0] in part))
        for part in networkx.strongly_connected_components(critical)
    ]
    result = maxrail.analyze(drawn.graph())
    assert result.cyclicity == lcm(*filter(None, divisors))
    simultaneous = drawn.simultaneous()
    different = {frozenset(c) - simultaneous for c in tight if drawn.tokens(c)}
    assert result.tied == (len(different) > 1)


def late_events(result):
    return {(int(late.event[1:]), late.period): late.delay for late in result.delays}


@settings(max_examples=300)
@given(timetabled_graphs() | timetabled_graphs(slacks=(-2, -1, 0, 1, 3, 7, 9)), st.data())
def test_delays_are_those_of_the_plain_recursion(drawn, data):
    assume(not drawn.deadlocked() and (drawn.cycle_time() or 0) <= drawn.period)
    given_delays = data.draw(
        st.dictionaries(st.integers(0, drawn.size - 1), st.integers(1, 8), min_size=1, max_size=2)
    )
    # The long run-up lets a timetable that is not realizable reach its steady state.
    periods = range(-30, 100)
    usual = drawn.recursion(periods)
    lateness = {e: usual[e, 0] - drawn.times[e] + delay for e, delay in given_delays.items()}
    actual = drawn.recursion(periods, lateness)
    expected = {key: actual[key] - usual[key] for key in actual if actual[key] > usual[key]}

    result = maxrail.propagate(
        drawn.graph(), {f"e{e}": d for e, d in given_delays.items()}, periods=6
    )
    at_the_end = [delay for (_, period), delay in expected.items() if 80 < period < 95]
    assert result.settles == (not at_the_end)
    if result.settles:
        assert late_events(result) == expected
        first, last = min(usual[key] for key in expected), max(actual[key] for key in expected)
        assert result.settling_time == last - first
        assert result.total_delay == sum(expected.values())
    else:
        until = max(usual[event, 0] for event in given_delays) + 6 * drawn.period
        assert late_events(result) == {k: d for k, d in expected.items() if usual[k] <= until}
        assert result.lasting_delay == max(at_the_end)


@settings(max_examples=200)
@given(any_graphs(tokens=(0, 1, 1, 2, 3)))
def test_the_regular_timetable_is_the_earliest_that_keeps_the_margin(drawn):
    assume(not drawn.deadlocked() and (drawn.cycle_time() or 0) <= drawn.period)
    graph = drawn.graph()
    margin = int((maxrail.analyze(graph).margin or 0) * 60) * 1000
    simultaneous = drawn.simultaneous()
    expected = [0] * drawn.size
    for _ in range(drawn.size):
        for number, (source, target, minimum, tokens) in enumerate(drawn.processes):
            needed = (minimum - tokens * drawn.period) * 60_000 + margin * (
                number not in simultaneous
            )
            expected[target] = max(expected[target], expected[source] + needed)
    assert regular_times(graph, graph.period_ms).tolist() == expected
