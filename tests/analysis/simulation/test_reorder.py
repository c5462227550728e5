from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from math import exp, nan

import numpy as np
import pytest

import maxrail
from maxrail.graph.resources import ALONE
from tests.analysis.simulation.railways import TOLERANCE, simulated_times, workable_railways
from tests.railways.drawing import as_data, as_text, draw_railway
from tests.support import PERIODIC_CASES, case, graph_from, run, run_json, words

SEEDS = 30
HEAVY = {"run": "lognormal:1.5:1.5", "dwell": "exp:30s", "start": "lognormal:5:1.2"}
# X and Y leave A five minutes apart on one track with a headway.
FOLLOWING = """
    period: 60
    defaults: {headway: 3}
    lines:
      X: {stops: [{at: P, dep: 0}, {at: A, arr: 10, dep: 10}, {at: B, arr: 20}], return: none}
      Y: {stops: [{at: Q, dep: 5}, {at: A, arr: 15, dep: 15}, {at: B, arr: 25}], return: none}
    disturbances: [{kind: start, at: P, law: "exp:5"}]
"""
# Down and Up are to cross at Far. Near is a loop too.
CROSSING = """
    period: 180
    stations: {West: , Near: {platforms: PLATFORMS}, Far: {platforms: 2}, East: }
    sections: [{between: [West, Near, Far, East], tracks: 1}]
    lines:
      Down:
        stops: [{at: West, dep: 0}, {at: Near, arr: 10, dep: 10}, {at: Far, arr: 20, dep: 22},
                {at: East, arr: 32}]
        return: none
      Up:
        stops: [{at: East, dep: 11}, {at: Far, arr: 21, dep: 22}, {at: Near, arr: 32, dep: 32},
                {at: West, arr: 42}]
        return: none
    disturbances: [{kind: start, at: West, law: "lognormal:18:0"}]
"""


def last_times(graph, *events, **options):
    times = simulated_times(graph, None, periods=1, runs=1, **options)[0, 0]
    return [times[graph.find_event(event)] for event in events]


@pytest.mark.parametrize("single_track", [False, True])
def test_no_two_trains_share_a_resource_and_none_deadlocks(single_track):
    gains = 0
    for railway, graph in workable_railways(20, single_track=single_track):
        times = simulated_times(graph, HEAVY, periods=6, runs=12)
        assert not np.isinf(times).any()
        assert np.nanmin(times - np.arange(6)[:, None] * 60 - graph.time_ms / 60_000) > -TOLERANCE
        for outcome in times:
            assert list(railway.breaches(graph, outcome)) == [], railway.text()
        # In the planned order, every process of the graph would hold.
        later = times[:, 2:4][..., graph.target]
        earlier = times[:, np.arange(2, 4)[:, None] - graph.tokens, graph.source]
        gains += bool((later < earlier).any())
    assert gains >= 10


def test_the_check_finds_trains_that_ignore_one_another():
    caught = 0
    for railway, graph in workable_railways(6, single_track=True):
        alone = graph.with_processes(graph.by_rule(lambda rule: rule.resource is None, True))
        times = simulated_times(alone, HEAVY, periods=6, runs=30, reorder=False)
        caught += any(list(railway.breaches(graph, outcome)) for outcome in times)
    assert caught >= 3


def test_with_no_disturbance_it_changes_nothing():
    graphs = [graph for _, graph in workable_railways(25)] + [*map(case, PERIODIC_CASES)]
    for graph in graphs:
        options = {"runs": 1, "periods": 2, "warmup": 4, "late": 0}
        try:
            kept = maxrail.simulate(graph, {}, **options)
        except maxrail.DeadlockError:
            continue
        if not kept.overloaded:
            changed = maxrail.simulate(graph, {}, **options, reorder=True)
            assert changed.mean_delay == pytest.approx(kept.mean_delay), graph.network.name
            assert changed.punctuality == kept.punctuality
            assert changed.connections == kept.connections


def test_the_train_that_is_ready_first_goes_first():
    # X is d late, with a mean of 5. In order, Y loses d - 2. First come, it does so only if d < 5.
    graph = graph_from(FOLLOWING)
    options = {"runs": 2000, "periods": 20, "warmup": 0}
    kept, changed = (maxrail.simulate(graph, **options, reorder=r) for r in (False, True))
    assert 2 * kept.lines["Y"].mean_delay == pytest.approx(5 * exp(-2 / 5), rel=0.03)
    assert 2 * changed.lines["Y"].mean_delay == pytest.approx(
        5 * exp(-2 / 5) - 8 / exp(1), rel=0.03
    )
    # X then waits until 8 late if d is from 5 to 8.
    waits = 5 * exp(-8 / 5) - 2 * exp(-1)
    assert changed.lines["X"].mean_delay == pytest.approx(5 + waits / 2, rel=0.02)


def test_a_crossing_moves_to_the_next_loop():
    # Down is at Near at 28. Up has left Far at 22, and lets it go at 32.
    graph = graph_from(CROSSING.replace("PLATFORMS", "2"))
    ends = "Down/East/arr/out", "Up/West/arr/out"
    assert last_times(graph, *ends) == [52, 42]
    assert last_times(graph, *ends, reorder=False) == [48, 58]


def test_a_crossing_stays_where_moving_it_would_deadlock():
    graph = graph_from(CROSSING.replace("PLATFORMS", "1"))
    assert last_times(graph, "Down/East/arr/out", "Up/West/arr/out") == [48, 58]


def test_a_train_runs_through_a_halt_if_the_whole_way_is_clear():
    graph = graph_from(CROSSING.replace("PLATFORMS", "1").replace(":18:", ":25:"))
    assert last_times(graph, "Down/East/arr/out", "Up/West/arr/out") == [72, 42]


@pytest.mark.parametrize(
    ("reading", "policy", "held", "missed"),
    [
        ({}, {}, exp(-1), 0),
        ({}, {"max_wait": 4}, exp(-1) - exp(-3), exp(-3)),
        ({"no_wait": True}, {}, 0, exp(-1)),
    ],
)
def test_connections_hold_and_are_missed_as_in_the_planned_order(reading, policy, held, missed):
    text = """
        period: 60
        defaults: {headway: 2}
        lines:
          F: {stops: [{at: A, dep: 48}, {at: X, arr: 58}], return: none}
          R: {stops: [{at: X, dep: 3}, {at: B, arr: 13}], return: none}
        connections: [{at: X, from: F, to: R, time: 3}]
    """
    graph = graph_from(text, **reading)
    [rates] = maxrail.simulate(graph, {"run": "exp:2"}, reorder=True, **policy).connections
    assert (rates.held, rates.missed) == pytest.approx((held, missed), abs=0.007)


def test_a_disturbed_headway_holds_up_whichever_train_follows():
    graph, disturb = graph_from(FOLLOWING), {"headway": "lognormal:3:0"}
    changed = maxrail.simulate(graph, disturb, runs=1, periods=1, reorder=True)
    assert changed.lines["Y"].mean_delay == pytest.approx(2 / 4)


def test_the_result_does_not_depend_on_the_executor():
    options = {"runs": 1100, "periods": 2, "warmup": 0, "reorder": True}
    graph = graph_from(FOLLOWING)
    with ProcessPoolExecutor(2) as executor:
        assert maxrail.simulate(graph, **options, executor=executor) == maxrail.simulate(
            graph, **options
        )


def test_the_command_says_which_order_holds(folder):
    (folder / "net.yaml").write_text(FOLLOWING)
    assert "Trains keep their planned order. With --reorder" in words(
        run("simulate", "--runs", 2).stdout
    )
    result = run_json("simulate", "--runs", 2, "--reorder")
    assert result["reorder"]
    assert not any("keep their planned order" in note for note in result["assumptions"])


def test_listed_processes_keep_their_order():
    graph = graph_from("""
        period: 60
        events: {a: {time: 0}, b: {time: 5}}
        processes: [{from: a, to: b, min: 3, kind: headway}]
    """)
    kept, changed = (
        maxrail.simulate(graph, {"all": "exp:3"}, runs=5, reorder=r) for r in (False, True)
    )
    assert changed.mean_delay == kept.mean_delay > 0
    assert "1 process that the file lists" in changed.notes[0]


def stays_of(graph, times, resource):
    """The way, start and end of each train on a resource, as far as they were simulated."""
    held, parts = graph.occupations, defaultdict(list)
    for row, period in product(held.rows(resource), range(len(times))):
        first, last = period + held.entry_period[row], period + held.exit_period[row]
        inside = min(first, last) >= 0 and max(first, last) < len(times)
        span = (
            (times[first, held.entry[row]], times[last, held.exit[row]]) if inside else (nan, nan)
        )
        span = span[0] - held.lead[row] / 60_000, span[1] + held.lag[row] / 60_000
        parts[held.train[row], period].append((held.way[row], *span))
    whole = (own[0] for own in parts.values() if len(own) == 1 and np.isfinite(own).all())
    return sorted(whole, key=lambda stay: stay[1:])


def overfull(resource, stays):
    clear = resource.clear / 60_000 - TOLERANCE
    for number, (way, start, end) in enumerate(stays):
        ahead = [(w == way != ALONE, a, b) for w, a, b in stays[:number]]
        there = sum(start < b + clear for same, _, b in ahead if not (same and resource.shared))
        gaps = [min(start - a, end - b) for same, a, b in ahead if same and resource.headway]
        if there >= resource.capacity or any(
            g < resource.headway / 60_000 - TOLERANCE for g in gaps
        ):
            return True
    return False


def test_railways_with_portions_named_tracks_and_faults_neither_deadlock_nor_overfill():
    judged = 0
    for seed in range(SEEDS):
        try:
            graph = graph_from(as_text(as_data(draw_railway(seed, stations=True))))
            times = simulated_times(graph, HEAVY, periods=6, runs=4, max_wait=seed % 2 or None)
        except (maxrail.InputError, maxrail.DeadlockError):
            continue
        assert not np.isinf(times).any()
        for number, resource in enumerate(graph.occupations.resources):
            # A timetable that overfills a resource has no order in which its trains would fit.
            planned = graph.time_ms / 60_000 + float(graph.period) * np.arange(6)[:, None]
            if resource.capacity and not overfull(resource, stays_of(graph, planned, number)):
                judged += 1
                assert not any(overfull(resource, stays_of(graph, t, number)) for t in times), seed
    assert judged > SEEDS
