from math import exp

import pytest

import maxrail
from maxrail.formats.yaml.writer import network_text
from tests.support import faults_in, network_from

LINE = """
period: 60
lines:
  L: {stops: [{at: A, dep: 0}, {at: B, arr: 10, dep: 12}, {at: C, arr: 22, run: 9}], return: none}
disturbances:
"""
PORTIONS = """
period: 60
defaults: {headway: 2}
lines:
  N: {stops: [{at: A, dep: 0}, PASS {at: B, arr: 10}], return: none}
  S: {stops: [{at: A, dep: 0}, {at: B, arr: 10}], return: none}
couplings: [{lines: [N, S], between: [A, B]}]
"""


def network(*entries):
    return network_from(LINE + "".join(f"  - {{{entry}}}\n" for entry in entries))


def delays(*entries, **options):
    """Of the departure from A, the mean of both events at B, and the arrival at C."""
    result = maxrail.simulate(network(*entries), runs=1, periods=1, **options)
    return [round(result.stations[at].mean_delay, 3) for at in "ABC"]


def fixed(minutes):
    return f"law: 'lognormal:{minutes}:0'"


def test_each_place_takes_the_entry_that_names_it_most_exactly():
    general = f"kind: run, {fixed(3)}"
    assert delays(general) == [0, 2, 3]
    assert delays(general, f"kind: run, from: B, to: C, {fixed(1)}") == [0, 2, 1]
    assert delays(f"kind: all, {fixed(3)}", f"kind: dwell, at: B, {fixed(2)}") == [0, 3, 5]
    assert delays(f"kind: start, at: A, to: B, {fixed(5)}") == [5, 4, 2]
    assert delays(general, disturb={"start": "lognormal:5:0"}) == [5, 4, 2]


def test_slack_sets_only_a_minimum_that_the_file_leaves_out():
    late = f"kind: start, {fixed(5)}"
    assert delays(late, f"kind: run, {fixed(0)}, slack: 3") == [5, 1, 0]
    assert delays(late, f"kind: run, from: B, to: C, {fixed(0)}, slack: 3") == [5, 4, 2]
    assert delays(late, f"kind: dwell, {fixed(0)}, slack: 0") == [5, 5, 4]


def test_a_place_with_no_train_is_named():
    notes = maxrail.simulate(network(f"kind: run, from: C, to: B, {fixed(1)}"), runs=1).notes
    assert "for places with no train: run C to B." in notes[-1]


def test_they_survive_saving():
    before = network(
        "kind: run, from: A, to: B, law: 'weibull:5%:2', slack: 20s", "kind: start, law: exp:1"
    )
    assert network_from(network_text(before)).disturbances == before.disturbances


@pytest.mark.parametrize("reorder", [False, True])
@pytest.mark.parametrize("passing", ["", "{at: X, pass: 5},"])
def test_portions_share_one_disturbance(reorder, passing):
    portions = network_from(PORTIONS.replace("PASS", passing))
    result = maxrail.simulate(portions, {"run": "exp:20%"}, runs=400, reorder=reorder)
    assert result.stations["B"].mean_delay == pytest.approx(2, abs=0.06)
    result = maxrail.simulate(portions, {"start": "exp:2"}, runs=400, reorder=reorder)
    assert result.stations["A"].punctuality == pytest.approx(1 - exp(-1.5), abs=0.01)


@pytest.mark.parametrize("reorder", [False, True])
def test_a_late_train_keeps_another_outside_a_full_station(reorder):
    text = """
        period: 60
        stations: {P: , Q: , X: {platforms: 1, clear: 1}, Y: }
        lines:
          One: {stops: [{at: P, dep: 0}, {at: X, arr: 10, dep: 12}, {at: Y, arr: 20}], return: none}
          Second: {stops: [{at: Q, dep: 5}, {at: X, arr: 15}], return: none}
    """
    result = maxrail.simulate(
        network_from(text), {"dwell": "lognormal:9:0"}, runs=1, reorder=reorder
    )
    assert 2 * result.lines["Second"].mean_delay == pytest.approx(10 + 9 + 1 - 15)


@pytest.mark.parametrize(
    ("entry", "complaint"),
    [
        ("kind: walk, law: exp:1", "Unknown kind"),
        ("kind: run, law: gauss:1", "Unknown law"),
        ("kind: run", "needs 'law'"),
        ("kind: run, at: A, law: exp:1", "has no 'at'"),
        ("kind: run, to: B, law: exp:1", "needs 'from'"),
        ("kind: dwell, at: Z, law: exp:1", "Unknown station"),
        ("kind: start, law: exp:5%", "no minimum to take a share of"),
        ("kind: dwell, law: exp:2", "Line 5 has a law for this too"),
    ],
)
def test_a_bad_entry_is_refused_at_its_line(entry, complaint):
    [(line, _, message)] = faults_in(f"{LINE}  - {{kind: dwell, law: exp:1}}\n  - {{{entry}}}\n")
    assert line == 6 and complaint in message
