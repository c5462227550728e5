"""Each code, with its exact position. Shortfalls are worked out by hand."""

from fractions import Fraction

import pytest

import maxrail
from maxrail.network.checks import SEVERITIES
from tests.support import case, case_path, graph_from

GOOD = """
    period: 60
    stations: {A: Aston, B: Bray, C: Carlow, D: Dover}
    lines:
      1:
        trains: 1
        turn: 5
        stops:
          - {at: A, dep: 0}
          - {at: B, run: 8, arr: 10, dwell: 1, dep: 12}
          - {at: C, run: 8, arr: 22}
        return: {dep: 30}
      2:
        return: none
        stops:
          - {at: B, dep: 16}
          - {at: C, arr: 26}
          - {at: D, arr: 40}
    connections:
      - {at: B, from: {line: 1, towards: C}, to: 2, time: 3}
    sections:
      - {between: [A, B], tracks: 1, clear: 2}
      - {between: [B, C], headway: 3}
"""


def changed(*edits):
    text = GOOD
    for old, new in edits:
        text = text.replace(old, new)
    return text


def with_process(start, minimum, tokens):
    process = f"{{from: 2/{start}/out, to: 2/B/dep/out, min: {minimum}, tokens: {tokens}}}"
    return f"{GOOD}    processes: [{process}]"


def with_junction(moves):
    return f"{GOOD}    junctions: [{{at: B, clear: 7, moves: [{moves}]}}]"


RING = "  3: {stops: [{at: C, dep: 1}, E, B, C], run: [4, 4, 10]}\n    connections:"
OVERTAKING = """
    period: 60
    lines:
      X: {return: none, stops: [{at: A, dep: 0}, {at: H, arr: 5, dep: 10}, {at: B, arr: 15}]}
      Y: {return: none, stops: [{at: A, dep: 3}, {at: H, pass: 8}, {at: B, arr: 18}]}
    sections: [{between: [A, B], headway: 3}]
"""
EXPRESS = "  3: {return: none, stops: [{at: B, dep: 45}, {at: D, arr: 59}]}\n    connections:"
# Each has a file, options, and the line, column and shortfall of its one finding.
BROKEN = {
    "short-run": (changed(("arr: 40", "run: 15, arr: 40")), {}, (17, 9, 1)),
    "short-dwell": (changed(("arr: 26", "arr: 26, dwell: 2, dep: 27")), {}, (16, 9, 1)),
    "short-turn": (changed(("dep: 30", "dep: 34")), {}, (5, 13, 1)),
    "tight-connection": (changed(("time: 3", "time: 7")), {}, (19, 5, 1)),
    "lost-connection": (changed(("dep: 16", "dep: 9"), ("arr: 26", "arr: 19")), {}, (19, 5, 14)),
    "headway-conflict": (changed(("headway: 3", "headway: 6")), {}, (15, 9, 2)),
    "single-track-conflict": (changed(("clear: 2", "clear: 9")), {}, (8, 9, 1)),
    "unstable": (with_process("B/dep", 61, 1), {"ignore": "short-run"}, (23, 13, 1)),
    "critical": (with_process("B/dep", 60, 1), {}, (23, 13, 0)),
    "deadlock": (with_process("D/arr", 0, 0), {"ignore": ["short-run"]}, (23, 13, None)),
    "low-margin": (GOOD, {"min_margin": 5}, (5, 13, 1)),
    "low-buffer": (GOOD, {"min_buffer": 2}, (15, 9, 1)),
    "high-utilization": (GOOD, {"max_utilization": 0.7}, (5, 13, 2)),
    "high-occupation": (GOOD, {"max_occupation": "35%"}, (21, 5, 3)),
    "slow-settling": (GOOD, {"max_settling": (1, 24)}, (15, 9, 1)),
    "regression": (
        changed(("trains: 1", "trains: 2")),
        {"baseline": graph_from(GOOD)},
        (5, 13, None),
    ),
    "missed-turn": (
        changed(("trains: 1", "name: One"), ("arr: 22", "arr: 22, turn: 9")),
        {},
        (11, 13, 1),
    ),
    "skipped-section": (changed(("connections:", EXPRESS)), {}, (18, 47, None)),
    "platform-conflict": (changed(("B: Bray", "B: {platforms: 1, clear: 5}")), {}, (15, 9, 1)),
    "junction-conflict": (with_junction("{from: A}, {to: C}"), {}, (15, 9, 1)),
    "unused-move": (with_junction("{from: A, to: A}, {to: C}"), {}, (23, 39, None)),
    "coupling-mismatch": (
        f"{GOOD}    couplings: [{{lines: [1, 2], between: [B, C]}}]",
        {},
        (15, 9, 4),
    ),
    "ambiguous-section": (
        changed(
            ("connections:", RING), ("headway: 3", "headway: 1"), ("D: Dover", "D: Dover, E: Ely")
        ),
        {},
        (23, 5, None),
    ),
    "hidden-overtake": (OVERTAKING, {"ignore": "no-circuit"}, (4, 29, None)),
    "unused-station": (changed(("D: Dover", "D: Dover, E: Ely")), {}, (2, 52, None)),
}


def found_in(text, **options):
    findings = maxrail.check(graph_from(text), **options).findings
    return [(f.code, f.position.line, f.position.column, f.shortfall) for f in findings]


def test_a_good_timetable_has_no_findings():
    assert found_in(GOOD) == []


@pytest.mark.parametrize("code", BROKEN)
def test_each_code_points_at_the_line_to_edit(code):
    text, options, expected = BROKEN[code]
    assert found_in(text, **options) == [(code, *expected)]


def test_no_circuit_points_at_the_period():
    text = "name: Open\nperiod: 60\nprocesses: [{from: a, to: b, min: 1}]"
    assert found_in(text) == [("no-circuit", 2, 9, None)]


def test_every_code_is_tested():
    assert {*BROKEN, "no-circuit", "invalid-input"} == set(SEVERITIES)


def following(first, second, headway, every=60):
    return f"""
        period: 60
        defaults: {{headway: {headway}}}
        lines:
          X: {{every: {every}, return: none, stops: [{{at: A, dep: {first}}}, B], run: [10]}}
          Y: {{every: {every}, return: none, stops: [{{at: A, dep: {second}}}, B], run: [10]}}
    """


def test_a_headway_kept_to_the_tenth_is_no_conflict():
    assert found_in(following(0.3, 2.3, 2)) == []


@pytest.mark.parametrize("every", [60, 15])
def test_a_conflict_over_the_periods_edge_is_one_finding_that_names_both_trains(every):
    [found] = maxrail.check(graph_from(following(59, 0, 3, every))).findings
    assert (found.code, found.shortfall) == ("headway-conflict", 2)
    times = ("0:00", "0:59") if every == 60 else ("0:15", "0:14")
    assert "Line Y to B ({}) leaves A 1 min after line X to B ({})".format(*times) in found.message


def test_a_short_turn_says_how_many_trains_the_line_needs():
    for name, edit in (
        ("helsinki-turku", ("trains: 5", "trains: 4")),
        ("helsinki-turku-events", ("tokens: 5", "tokens: 4")),
    ):
        graph = graph_from(case_path(name).read_text("utf-8").replace(*edit))
        [found] = maxrail.check(graph, ignore=["unstable"]).findings
        assert (found.code, found.shortfall) == ("short-turn", 60)
        assert found.message.endswith("It needs 5 trains, and has 4.")


def test_a_slower_timetable_is_a_regression_and_a_faster_one_is_not():
    slower = graph_from(case_path("shuttle").read_text().replace("turn: 5", "turn: 6"))
    result = maxrail.check(slower, baseline=case("shuttle"))
    assert [(f.code, f.shortfall) for f in result.findings] == [
        ("regression", 1),
        ("regression", 2),
    ]
    assert {c.figure: (c.before, c.after) for c in result.changes}["cycle time"] == (50, 52)
    assert maxrail.check(case("shuttle"), baseline=slower).passed


def test_thresholds_may_stand_in_the_file_and_a_flag_replaces_them():
    text = GOOD.replace("period: 60", "period: 60\n    checks: {min-margin: 5}")
    assert not maxrail.check(graph_from(text)).passed
    assert maxrail.check(graph_from(text), min_margin=4).passed


def test_a_warning_fails_only_a_strict_check():
    graph = graph_from(BROKEN["unused-station"][0])
    assert maxrail.check(graph).passed
    assert not maxrail.check(graph, strict=True).passed
    assert maxrail.check(graph, strict=True, ignore=["unused-station"]).passed


def test_the_slowest_departure_to_settle_is_the_one_named():
    [found] = maxrail.check(case("helsinki-turku-events"), max_settling=(10, 90)).findings
    assert found.shortfall == Fraction("3.2")
    assert "If ST is 10 min late" in found.message


def test_a_threshold_that_cannot_be_checked_is_said_not_to_be():
    result = maxrail.check(case("two-stations"), min_margin=1, min_buffer=1)
    assert result.passed
    assert [note.split(",")[0] for note in result.notes[:2]] == [
        "With no period",
        "With no timetable",
    ]
