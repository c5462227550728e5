"""Fleets on lines that share trains, platforms and track. The figures are worked out by hand."""

from fractions import Fraction

import pytest

import maxrail
from maxrail.graph.workings import fleet_size, vehicle_pools
from tests.support import ROOT, graph_from, network_from, run, run_json, words

INTERWORKING = ROOT / "tests/faults/lines/interworking.yaml"
SHUTTLE = """
    period: 60
    stations: {{A: {{platforms: {}}}, B: {{platforms: {}}}}}
    defaults: {{clear: 2}}
    lines:
      S: {{turn: 5, stops: [{{at: A, dep: 0}}, {{at: B, arr: 20}}], return: {{dep: 30}}}}
"""


def sizes(result):
    return [(step.trains, step.cycle_time) for step in result.steps]


def test_lines_that_turn_into_one_another_have_one_fleet():
    # A round of both lines is 2 x (22 + 12) + 4 x 5 = 88 min, and two start in each period.
    result = run_json("fleet", INTERWORKING)
    assert result["trains"] == 4
    assert [(s["trains"], s["cycle_time"]) for s in result["steps"]] == [(4, 44), (5, 35.2)]
    text = words(run("fleet", INTERWORKING).stdout)
    assert "As it is, the network has 4 trains, and a cycle time of 44 min." in text
    assert "Lines S1 and S2, at Aston +1" in text and "leaves out" not in text


@pytest.mark.parametrize(("s1", "s2"), [("", ""), ("", "trains: 4,"), ("trains: 1,", "trains: 3,")])
@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("trains", [1, 3, 6])
def test_a_shared_fleet_is_stated_as_the_sum_of_its_lines(s1, s2, timed, trains):
    first = "{{at: {}, dep: 0}}".format if timed else str
    network = network_from(f"""
        period: 60
        defaults: {{turn: 5}}
        lines:
          S1: {{{s1} every: 30, stops: [{first("Aston")}, Hub], run: 22}}
          S2: {{{s2} every: 30, stops: [{first("Hub")}, Bray], run: 12}}
        connections:
          - {{at: Hub, from: S1, to: S2, kind: turn, max: 90}}
          - {{at: Hub, from: S2, to: S1, kind: turn, max: 90}}
    """)
    result = maxrail.plan_fleet(network, trains=trains, retime=False)
    assert sizes(result)[-1] == (trains, Fraction(176, trains))
    graph = maxrail.build_graph(result.network)
    assert (fleet_size(graph), maxrail.cycle_time(graph).value) == sizes(result)[-1]


def test_pools_add_up_to_the_fleet():
    graph = graph_from("""
        period: 60
        lines:
          F: {every: 30, trains: 2, turn: 5, stops: [{at: A, dep: 0}, B], run: 20}
          G: {trains: 3, stops: [{at: A, dep: 5}, C], run: 70}
          never: {return: none, stops: [{at: A, dep: 50}, C], run: 70}
    """)
    pools = [(pool.trains, pool.work_ms // 60_000) for pool in vehicle_pools(graph)]
    assert (pools, fleet_size(graph)) == ([(2, 100), (3, 140)], 5)


def test_each_portion_is_a_train_and_needs_its_own_spare():
    network = network_from("""
        period: 60
        defaults: {turn: 5}
        lines:
          N: {stops: [{at: City, dep: 0}, Fork, North], run: [10, 12]}
          S: {stops: [{at: City, dep: 0}, Fork, South], run: [10, 12]}
        couplings: [{lines: [N, S], between: [City, Fork]}]
    """)
    assert sizes(maxrail.plan_fleet(network, add=2)) == [(2, 54), (3, 54), (4, 27)]


def test_trains_that_share_a_platform_wait_for_it():
    # Each stay takes 5 + 2 min of the one platform, which is no limit on 50 / 2.
    result = maxrail.plan_fleet(network_from(SHUTTLE.format(1, 1)), add=1)
    assert sizes(result) == [(1, 50), (2, 25)]


def test_a_spare_train_stands_at_the_end_that_has_a_platform_for_it():
    for platforms, end in (((2, 1), "A"), ((1, 2), "B")):
        result = maxrail.plan_fleet(network_from(SHUTTLE.format(*platforms)), add=1)
        assert result.steps[-1].places == {f"line S, at {end}": 1}
        assert not result.retimed and maxrail.check(result.network)


def test_more_trains_than_the_termini_can_hold_are_refused():
    with pytest.raises(
        maxrail.InfeasibleError, match="no room for more trains to stand at A and B"
    ):
        maxrail.plan_fleet(network_from(SHUTTLE.format(1, 1)), add=6)


def test_a_line_track_used_both_ways_is_a_floor():
    network = network_from("""
        period: 60
        lines:
          S: {turn: 5, stops: [{at: A, dep: 0}, {at: B, arr: 20, track: east}], return: {dep: 30}}
    """)
    result = maxrail.plan_fleet(network, add=3)
    assert sizes(result) == [(1, 50), (2, 45), (3, 40), (4, 40)]
    assert (result.floor, result.floor_any_order) == (40, True)


@pytest.mark.parametrize(
    "line",
    [
        "stops: [{at: A, dep: 0}, {at: B, arr: 20, turn: 15}], return: {dep: 36}",
        "stops: [{at: A, dep: 0}, {at: B, arr: 20, dep: 36, turn: 15}]",
        "stops: [{at: A, dep: 0}, {at: B, dep: 35, turn: 15}]",
        "stops: [{at: A, dep: 0}, {at: B, run: 20, turn: 15}]",
        "stops: [{at: A, dep: 23:20}, {at: B, arr: 23:40, turn: 15}], return: {dep: 23:56}",
        "stops: [{at: A, dep: 0}, {at: B, arr: 20, turn: 15}],"
        " return: [{at: B, dep: 36}, {at: A, arr: 56}]",
    ],
)
def test_a_train_can_stand_at_the_far_end_however_the_line_is_written(line):
    network = network_from(
        f"period: 60\nlines: {{S: {{turn: 2, {line}}}}}\nsections: [{{between: [A, B], tracks: 1}}]"
    )
    result = maxrail.plan_fleet(network, add=1)
    assert sizes(result) == [(1, 57), (2, 42)]
    assert maxrail.check(result.network).stability.cycle_time == 42


def test_an_end_that_the_file_cannot_name_is_said_to_be_untried():
    network = network_from("""
        period: 60
        lines:
          S: {turn: 2, stops: [{at: A, dep: 2}, {at: B, arr: 22, turn: 15}], return: symmetric}
        sections: [{between: [A, B], tracks: 1}]
    """)
    result = maxrail.plan_fleet(network, add=1)
    assert (sizes(result), result.floor) == ([(1, 57), (2, 55)], 40)
    assert not result.steps[-1].any_order
    assert any("No spare train was tried at some turns at B" in s for s in result.assumptions)


def test_a_portion_that_leaves_a_section_early_adds_nothing_to_its_load():
    # The train holds the track for X's 1 + 3 minutes, and 1 to clear. V's run to P is outside.
    network = network_from("""
        period: 60
        lines:
          X: {return: none, stops: [{at: A, dep: 0}, C, D], run: [1, 3]}
          V: {return: none, stops: [{at: A, dep: 0}, C, P], run: [1, 40]}
          Y: {stops: [{at: E, dep: 0}, F], run: 5}
        sections: [{between: [A, D], via: [C], tracks: 1, clear: 1}]
        couplings: [{lines: [V, X], between: [A, C]}]
    """)
    result = maxrail.plan_fleet(network, add=2)
    assert (result.floor, result.floor_any_order, result.steps[-1].cycle_time) == (5, True, 5)


def test_no_claim_covers_an_end_that_was_not_tried():
    # With a train standing at each end, the track alone decides: 2 * (20 + 1) minutes.
    text = """
        period: 60
        defaults: {clear: 1, turn: 5}
        lines: {S: {stops: [{at: A, dep: 5}, {at: B, arr: 25}], return: %s}}
        sections: [{between: [A, B], tracks: 1}]
    """
    assert sizes(maxrail.plan_fleet(network_from(text % "{dep: 35}"), target=42))[-1] == (3, 42)
    said = words(run("fleet", "-", "--add", 2, stdin=text % "symmetric").stdout)
    assert "46 min: the best in this order of trains, with no more trains standing at B." in said
    assert run_json("fleet", "-", stdin=text % "symmetric")["untried"] == ["B"]
    with pytest.raises(maxrail.InfeasibleError, match=r"was found.*tried at some turns at B"):
        maxrail.plan_fleet(network_from(text % "symmetric"), target=42)


def test_a_time_that_moves_to_the_next_train_of_its_line_has_not_moved_an_interval():
    network = network_from("""
        period: 60
        defaults: {dwell: 1, turn: 5, headway: 3, clear: 1}
        stations: {C: {platforms: 1}, F: {platforms: 1}, No: {}, So: {}}
        lines:
          N:
            every: 30
            stops: [{at: C, dep: 5}, {at: F, arr: 20, dep: 25}, {at: No, arr: 40}]
            return: symmetric
          S:
            stops: [{at: C, dep: 5}, {at: F, arr: 20, dep: 27}, {at: So, arr: 42}]
            return: symmetric
        couplings: [{lines: [N, S], between: [C, F], join: 4, split: 2}]
    """)
    result = maxrail.plan_fleet(network, add=1)
    # N reaches No 3 minutes later, and so leaves it 3 minutes earlier.
    assert [e.new for e in result.edits if e.path[-1] in ("arr", "dep")] == ["43"]
    assert not result.findings and "by up to 3 min" in result.retimed[0]
