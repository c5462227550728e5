"""What `fleet` says and writes for inputs that it once got wrong, and for random railways."""

import re

import pytest

import maxrail
from maxrail.formats.yaml.writer import network_text
from maxrail.graph.workings import fleet_size
from tests.railways.drawing import as_data, as_text, draw_railway
from tests.support import ROOT, case_path, network_from, run, run_json, words

PLANS = ROOT / "tests/faults/plans"


def written(folder, source, *flags):
    result = run("fleet", source, *flags, "-o", "out.yaml")
    assert result.exit_code == 0, result.stderr
    return (folder / "out.yaml").read_text("utf-8"), words(result.stderr)


def test_a_train_may_stand_at_either_end(folder):
    # With a spare at B, a train is back at A after 20 + 20 and turns in 2. The track needs 40.
    result = run_json("fleet", PLANS / "fleet-floor.yaml")
    assert [(s["trains"], s["cycle_time"]) for s in result["steps"]] == [(1, 57), (2, 42)]
    assert (result["floor"], result["floor_any_order"]) == (40, True)
    assert result["edits"] == [
        {"path": ["lines", "S", "trains"], "from": "1", "to": "2"},
        {"path": ["lines", "S", "return", "dep"], "from": "8:36", "to": "9:36"},
    ]
    text, _ = written(folder, PLANS / "fleet-floor.yaml")
    assert text == (PLANS / "fleet-floor-proof.yaml").read_text("utf-8")
    assert "No further train" not in run("fleet", PLANS / "fleet-floor.yaml").stdout


def test_a_smaller_fleet_is_retimed_to_pass(folder):
    text, notes = written(folder, PLANS / "fleet-target-breaks.yaml", "--target", 60)
    result = run_json("check", "out.yaml")
    assert result["passed"] and "trains: 1," in text
    assert run_json("analyze", "out.yaml")["cycle_time"] == 50
    # The train is back at 9:05 and must be ready at 9:00, so one direction moves by 10 minutes.
    assert "moved by up to 10 min" in notes


def test_a_turn_keeps_its_maximum(folder):
    text, notes = written(folder, PLANS / "fleet-lost.yaml")
    assert text.count("time: 5, max: 50}") == 2
    graph = maxrail.build_graph(maxrail.load("out.yaml"))
    assert maxrail.check(graph) and fleet_size(graph) == 4
    # 4 x 60 min, less 2 turns of 50, less 80 of running.
    assert sum(map(int, re.findall(r"to \w by (\d+) min", notes))) == 60


def test_a_train_that_gains_nothing_is_the_first_thing_said():
    lines = run("fleet", ROOT / "tests/faults/lines/branch.yaml").stdout.splitlines()
    assert lines[1] == "1 more train gains nothing in this order of trains."
    assert "Changes to the fleet" not in lines


def test_a_fleet_that_is_too_small_to_pass_is_written_with_the_reason(folder):
    (folder / "net.yaml").write_text(
        "period: 60\nlines:\n"
        "  S: {trains: 2, turn: 5, stops: [{at: A, dep: 0}, B], run: 40}  # long"
    )
    text, notes = written(folder, "net.yaml", "--trains", 1)
    assert text.endswith("{trains: 1, turn: 5, stops: [{at: A, dep: 0}, B], run: 40}  # long")
    assert "does not pass 'maxrail check'" in notes and "Delays grow by 30 min" in notes


def test_a_target_that_another_order_may_reach_is_not_called_impossible():
    with pytest.raises(maxrail.InfeasibleError, match=r"in this order of trains\..*Another order"):
        maxrail.plan_fleet(maxrail.load(ROOT / "tests/faults/lines/branch.yaml"), target=50)
    with pytest.raises(maxrail.InfeasibleError, match=r"gives a cycle time of 50 min\. Track"):
        maxrail.plan_fleet(maxrail.load(case_path("helsinki-turku")), target=50)


def test_counts_alone_are_not_judged_by_an_unlucky_draft():
    result = maxrail.plan_fleet(maxrail.load(PLANS / "draft-unstable.yaml"), target=59)
    assert result.steps[-1].trains == 2
    assert maxrail.check(result.network)


def limits(network):
    graph = maxrail.build_graph(network)
    return (
        [(c.at, c.time, c.maximum, c.within) for c in network.connections],
        [[step.minimum for step in route.steps] for route in graph.routes],
        [(line.every, line.symmetric) for line in network.lines],
        (network.period, network.sections, network.stations, network.checks),
    )


def passing_railways():
    for seed in range(10_000):
        network = network_from(as_text(as_data(draw_railway(seed, stations=True))))
        if maxrail.check(network) and fleet_size(maxrail.build_graph(network)):
            yield network


@pytest.mark.parametrize("options", [{"add": 1}, {"target": 59}])
def test_written_files_pass_and_keep_every_limit(options):
    passed = 0
    for network, _ in zip(passing_railways(), range(10), strict=False):
        try:
            result = maxrail.plan_fleet(network, **options)
        except maxrail.InfeasibleError as error:
            assert "room" in str(error) or "in this order" in str(error)
            continue
        again = network_from(network_text(result.network))
        verdict, last = maxrail.check(again), result.steps[-1]
        assert limits(again) == limits(network)
        assert fleet_size(maxrail.build_graph(again)) == last.trains
        assert verdict.passed == (not result.findings)
        assert result.retimed or verdict.stability.cycle_time == last.cycle_time
        if result.floor_any_order and verdict.passed:
            assert result.floor <= verdict.stability.cycle_time
        passed += verdict.passed
    assert passed >= 8
