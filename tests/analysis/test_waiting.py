"""Waiting policies, by hand and against the plain recursion."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import maxrail
from maxrail.network.tables import ProcessKind
from tests.oracles import timetabled_graphs
from tests.support import case, graph_from, shorthand

# The feeder arrives at 10 and the connection, with 2 to spare, leaves at 15.
CONNECTION = """
    period: 60
    events: {feeder: {time: 10, kind: arrival}, leaves: {time: 15}, later: {time: 30}}
    processes:
      - {from: feeder, to: leaves, min: 3, kind: transfer}
      - {from: leaves, to: later, min: 14}
"""


def with_transfers(graph, processes):
    kind = graph.kind.copy()
    kind[processes] = ProcessKind.TRANSFER
    return replace(graph, kind=kind)


def outcome(result):
    delays = {late.event: late.delay for late in result.delays}
    return delays, [(missed.period, missed.missed_by) for missed in result.missed_connections]


@pytest.mark.parametrize(
    ("delays", "max_wait", "expected", "missed"),
    [
        ({"feeder": 6}, None, {"feeder": 6, "leaves": 4, "later": 3}, []),
        ({"feeder": 6}, 4, {"feeder": 6, "leaves": 4, "later": 3}, []),
        ({"feeder": 6}, 3, {"feeder": 6}, [(0, 4)]),
        ({"feeder": 6, "leaves": 1}, 3, {"feeder": 6, "leaves": 1}, [(0, 3)]),
        ({"feeder": 6, "leaves": 5}, 3, {"feeder": 6, "leaves": 5, "later": 4}, []),
    ],
)
def test_a_departure_waits_unless_that_makes_it_too_late(delays, max_wait, expected, missed):
    result = maxrail.propagate(graph_from(CONNECTION), delays, max_wait=max_wait)
    assert outcome(result) == (expected, missed)


def test_no_wait_lists_the_connections_that_it_breaks():
    graph = graph_from(CONNECTION, no_wait=True)
    assert outcome(maxrail.propagate(graph, {"feeder": 6})) == ({"feeder": 6}, [(0, 4)])
    assert outcome(maxrail.propagate(graph, {"feeder": 2})) == ({"feeder": 2}, [])


def test_a_connection_that_is_always_missed_is_told_apart():
    graph = graph_from(CONNECTION.replace("min: 3", "min: 10"))
    waiting = maxrail.propagate(graph, {"feeder": 1})
    assert [(late.delay, late.usual_delay) for late in waiting.delays] == [(1, 0), (1, 5), (1, 4)]
    limited = maxrail.propagate(graph, {"feeder": 1}, max_wait=2)
    assert (outcome(limited), limited.usual_delay) == (({"feeder": 1}, [(None, 5)]), 0)


def test_in_a_critical_timetable_a_delay_lasts_unless_a_connection_gives_way():
    graph = shorthand("a>b 20/0, b>a 40/1", period=60, times=[0, 20])
    graph = with_transfers(graph, [1])
    assert maxrail.propagate(graph, {"a": 5}).lasting_delay == 5
    assert maxrail.propagate(graph, {"a": 5}, max_wait=5).lasting_delay == 5
    assert maxrail.propagate(graph, {"a": 5}, max_wait=4).settling_time == 25


def test_at_a_cycle_time_of_no_whole_milliseconds_a_delay_still_never_settles():
    result = maxrail.propagate(shorthand("a>a 10/7"), {"a": 5}, max_wait=2)
    assert (result.settles, round(result.lasting_delay, 1)) == (False, 5)


def test_in_an_unstable_timetable_the_delay_is_told_from_the_growth():
    graph = shorthand("a>a 62/1", period=60, times=[0])
    result = maxrail.propagate(graph, {"a": 5}, periods=2)
    assert (result.settles, result.growth, result.settling_time) == (False, 2, None)
    assert [(late.delay, late.usual_delay) for late in result.delays] == [(5, 2), (5, 4), (5, 6)]
    assert maxrail.propagate(graph, {"a": 5}, max_wait=1).growth == 2


def test_a_limit_on_waiting_bounds_a_timetable_that_its_connections_make_unstable():
    graph = shorthand("a>a 62/1", period=60, times=[0])
    graph = with_transfers(graph, [0])
    result = maxrail.propagate(graph, {"a": 5}, max_wait=1, periods=2)
    assert (result.settles, result.growth, result.settling_time) == (True, None, 5)
    assert (1, 7) in outcome(result)[1]


def test_several_delays_meet_as_the_largest():
    result = maxrail.propagate(case("shuttle"), {"S/A/dep/out": 6, "S/B/dep/back": 4})
    assert [late.delay for late in result.delays] == [6, 4, 4, 2]


@settings(max_examples=200)
@given(timetabled_graphs(slacks=(0, 0, 1, 2, 3)), st.integers(0, 5), st.data())
def test_max_wait_is_the_plain_recursion_with_the_rule(drawn, max_wait, data):
    assume(not drawn.deadlocked() and not drawn.simultaneous())
    graph = drawn.graph()
    transfers = data.draw(st.sets(st.integers(0, 10)))
    graph = with_transfers(graph, [p for p in transfers if p < graph.process_count])
    slack = [drawn.times[i] - drawn.times[j] + 10 * m - a for j, i, a, m in drawn.processes]
    occurrences = sorted(
        product(range(drawn.size), range(-5, 70)), key=lambda o: drawn.times[o[0]] + 10 * o[1]
    )
    late = {}
    for _ in range(drawn.size):
        for event, k in occurrences:
            offers = [
                offer
                for p, (source, target, _, tokens) in enumerate(drawn.processes)
                if target == event
                for offer in [late.get((source, k - tokens), 0) - slack[p]]
                if p not in transfers or offer <= max_wait
            ]
            late[event, k] = max([7 if (event, k) == (0, 0) else 0, *offers])

    result = maxrail.propagate(graph, {"e0": 7}, max_wait=max_wait, periods=5)
    assert result.settles == (not any(delay for (_, k), delay in late.items() if k > 55))
    end = drawn.times[0] + (700 if result.settles else 50)
    assert {(int(entry.event[1:]), entry.period): entry.delay for entry in result.delays} == {
        (e, k): delay for (e, k), delay in late.items() if delay and drawn.times[e] + 10 * k <= end
    }
