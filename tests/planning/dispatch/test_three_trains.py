import sys

import pytest

from tests.support import case_path, run, run_json, words

THREE = case_path("three-trains")
OPPOSING = """
stations: {A: , B: {junction: true}, C: {junction: true}, D: }
sections: [{between: [A, B], tracks: 1}, {between: [C, D], tracks: 1}]
trips:
  1: {stops: [A, B, C, D], run: [5, 4, 5]}
  2: {stops: [D, C, B, A], run: [5, 4, 5]}
"""


def shared_orders(plan):
    return [track["order"] for track in plan if track["between"] in (["M1", "O"], ["M2", "O"])]


def test_three_plans_of_four_are_feasible():
    result = run_json("dispatch", THREE, "--plans")
    assert [plan["last_arrival"] for plan in result["plans"]] == [43, 47, 48]
    assert (result["last_arrival"], result["optimal"], len(result["blocked_plans"])) == (
        43,
        True,
        1,
    )
    assert shared_orders(result["plan"]) == [["2", "1"], ["3", "1"]]


def test_train_1_has_its_corridor_and_saves_energy():
    result = run_json("dispatch", THREE)
    stops = result["trips"]["1"]
    assert [stop["earliest"] for stop in stops] == [0, 12, 20, 27, 31, 35, 43]
    assert [stop["latest"] for stop in stops] == [4, 16, 20, 27, 31, 35, 43]
    assert (stops[1]["time"], stops[0]["speed"]) == (15, 0.8)
    assert (result["energy"], result["energy_at_top_speed"]) == (98.8, 102)


def test_an_announced_blockage_lets_train_1_go_first():
    result = run_json("dispatch", THREE, "--block", "2:0-20", "--announced")
    assert shared_orders(result["plan"]) == [["1", "2"], ["1", "3"]]
    assert (result["last_arrival"], result["kept_plan"]["last_arrival"]) == (55, 63)


@pytest.mark.parametrize("flags", [[], ["--announced"]])
def test_keeping_the_plan_costs_8_minutes(flags):
    result = run_json("dispatch", THREE, "--block", "2:0:00-0:20", "--keep-plan", *flags)
    assert (result["last_arrival"], result["switches"]) == (63, [])


def test_an_unannounced_blockage_makes_the_controller_switch():
    result = run_json("dispatch", THREE, "--block", "2:0-20")
    assert result["switches"] and 55 <= result["last_arrival"] < 63
    assert "keeping the first, it would be 63" in words(
        run("dispatch", THREE, "--block", "2:0-20").stdout
    )


def test_two_opposing_trains_have_three_feasible_plans_of_four():
    output = words(run("dispatch", "-", "--plans", stdin=OPPOSING).stdout)
    assert "3 feasible plans of 4" in output
    assert "A - B: 2, 1; C - D: 1, 2. The circuit is train" in output


def test_trains_nose_to_nose_have_no_feasible_plan():
    text = """
stations: {A: {junction: true}, B: {junction: true}, C: {junction: true}}
sections: [{between: [A, B], tracks: 1}, {between: [B, C], tracks: 1}]
trips: {1: {stops: [A, B, C], run: [5, 5]}, 2: {stops: [C, B, A], run: [5, 5]}}
"""
    result = run("dispatch", "-", stdin=text)
    assert (result.exit_code, "no feasible plan" in result.stderr) == (1, True)
    assert run_json("check", "-", stdin=text, exit_code=1)["findings"][0]["code"] == "deadlock"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([THREE, "--block", "7:0-20"], "Unknown trip '7'"),
        ([THREE, "--block", "2:20-5"], "ends at 5, before it starts at 20"),
        ([THREE, "--block", "2"], "as in 2:0-20"),
        ([THREE, "--step", "0"], "above 0"),
        ([case_path("shuttle")], "no one-off trips"),
    ],
)
def test_bad_input_is_refused(arguments, complaint):
    result = run("dispatch", *arguments)
    assert (result.exit_code, complaint in result.stderr) == (2, True)


def test_a_search_cut_short_is_never_called_optimal():
    result = run_json("dispatch", THREE, "--time-limit", 0)
    assert not result["optimal"]
    assert result["last_arrival"] - result["gap"] <= 43 <= result["last_arrival"]


def test_a_few_trips_are_proven_without_the_solver(monkeypatch):
    monkeypatch.setitem(sys.modules, "maxrail.planning.dispatch.search.model", None)
    result = run_json("dispatch", THREE)
    assert (result["last_arrival"], result["optimal"]) == (43, True)
