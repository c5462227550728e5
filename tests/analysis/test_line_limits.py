"""Limits when all trains of a line are slowed, and what `sensitivity` shows first."""

import re
from fractions import Fraction

import networkx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import maxrail
from maxrail.analysis.robustness import line_limits
from tests.support import case, graph_from, run, run_json, words

# One train takes 12 minutes for a round that it must make every 15.
EVERY_QUARTER_HOUR = """
period: 60
lines:
  S:
    every: 15
    trains: 1
    turn: 1
    stops: [{at: A, dep: 8:00}, {at: B, run: 5, arr: 8:05}]
    return: [{at: B, dep: 8:07}, {at: A, run: 5, arr: 8:12}]
"""
BRANCH = """
name: Seaton branch 2027
period: 60
defaults: {dwell: 30s, turn: 5, transfer: 3, headway: 3, clear: 1, supplement: 7%}
stations:
  WES: Westhaven
  HUB: {name: Hubley}
  JCT: {name: Moor Jn, junction: true}
  EAS: Eastwick
  ALD: {name: Alder}
  BIR: {name: Birch}
  CED: {name: Cedar}
  SEA: {name: Seaton}
lines:
  IC:
    every: 30
    stops:
      - {at: WES, dep: 08}
      - {at: HUB, arr: 28, dep: 32}
      - {at: JCT, pass: true, dep: 35}
      - {at: EAS, arr: 55}
    return: {dep: 05}
  RB:
    every: 30
    trains: 3
    stops:
      - {at: HUB, dep: 05}
      - {at: JCT, pass: true, dep: 08}
      - {at: ALD, arr: 14, dep: 16}
      - {at: BIR, arr: 22, dep: 23}
      - {at: CED, arr: 29, dep: 31}
      - {at: SEA, arr: 38}
    return: {dep: 22}
  RE:
    every: 60
    stops:
      - {at: HUB, dep: 21}
      - {at: JCT, pass: true, dep: 24}
      - {at: ALD, arr: 29, dep: 31}
      - {at: BIR, arr: 36, dep: 38}
      - {at: CED, pass: true, dep: 43}
      - {at: SEA, arr: 49}
    return: {dep: 11}
sections:
  - {between: [WES, HUB], tracks: 2}
  - {between: [HUB, JCT], tracks: 2}
  - {between: [JCT, EAS], tracks: 2}
  - {between: [JCT, ALD], tracks: 1}
  - {between: [ALD, BIR], tracks: 1}
  - {between: [BIR, CED], tracks: 1}
  - {between: [CED, SEA], tracks: 1}
connections:
  - {at: HUB, from: IC, to: RB}
  - {at: HUB, from: RB, to: IC}
"""


def test_a_run_may_take_3_longer_for_every_train_or_12_for_one():
    rows = run_json("sensitivity", "-", "--kind", "run", stdin=EVERY_QUARTER_HOUR)["processes"]
    assert [(row["limit"], row["line_limit"]) for row in rows] == [(12, 3)] * 8
    text = words(run("sensitivity", "-", "--kind", "run", stdin=EVERY_QUARTER_HOUR).stdout)
    assert "up to 3 min longer than scheduled, on every train of its line" in text
    assert text.count("Line S runs from A to B (8:00) 5 0 3 60 12") == 1
    edited = graph_from(EVERY_QUARTER_HOUR.replace("B, run: 5", "B, run: 8"))
    assert maxrail.cycle_time(edited).value == 60


def test_a_line_with_one_train_in_the_period_has_its_own_limits():
    for row in maxrail.sensitivity(case("helsinki-turku")).processes:
        assert row.line_limit == (None if row.kind == "meet" else row.limit)


def test_a_long_layover_is_not_the_tightest_and_headways_with_no_slack_are_shown():
    rows = maxrail.sensitivity(graph_from(BRANCH)).processes
    ranks = [(row.slack + row.limit, row.slack) for row in rows]
    assert ranks == sorted(ranks)
    assert (rows[0].kind, rows[0].slack) == ("meet", 0)
    limits, buffers = words(run("sensitivity", "-", stdin=BRANCH).stdout).split("thinnest buffers")
    assert "Line RE turns" not in limits
    # RB leaves Hubley at :35, the headway of 3 minutes after IC.
    assert "Line RB follows line IC out of Hubley 3 3 0" in buffers


def assert_line_limits_are_just_what_can_be_lost(graph):
    """Against Bellman and Ford's search for a circuit of negative slack."""
    rows = maxrail.sensitivity(graph).processes

    def step(row):
        return row.kind, *(re.sub(r"/\d+$", "", end) for end in (row.source, row.target))

    def overloads(slowed, extra):
        peer = networkx.MultiDiGraph()
        for row in rows:
            slack = row.slack - extra * (step(row) == slowed)
            peer.add_edge(row.source, row.target, weight=int(slack * scale))
        return networkx.negative_edge_cycle(peer)

    scale = 60_000 * 840
    of_lines = [row for row in rows if row.kind in ("run", "dwell", "turn")]
    for slowed, growth in {
        (step(row), None if row.line_limit is None else row.slack + row.line_limit)
        for row in of_lines
    }:
        if growth is None:
            assert not overloads(slowed, 10**6)
        else:
            assert not overloads(slowed, growth)
            assert overloads(slowed, growth + Fraction(1, 60_000))


@pytest.mark.parametrize("pairs_at_once", [10, 10**6])
def test_the_line_limits_of_a_branch(monkeypatch, pairs_at_once):
    monkeypatch.setattr(line_limits, "_PAIRS_AT_ONCE", pairs_at_once)
    assert_line_limits_are_just_what_can_be_lost(graph_from(BRANCH))


LINES = st.tuples(
    st.sampled_from([15, 20, 30, 60]),
    st.integers(0, 14),
    st.integers(2, 9),
    st.sampled_from(["", "return: none,"]),
)


@settings(max_examples=30)
@given(st.lists(LINES, min_size=1, max_size=2), st.booleans())
def test_the_line_limits_of_any_two_lines(lines, connected):
    text = "period: 60\ndefaults: {turn: 2, transfer: 1}\nlines:\n"
    for number, (every, start, minutes, way_back) in enumerate(lines):
        stops = f"[{{at: A{number}, dep: {start}}}, {{at: X, run: {minutes}}}, {{at: B, run: 4}}]"
        text += f"  L{number}: {{every: {every}, {way_back} stops: {stops}}}\n"
    graph = graph_from(text + "connections: [{at: X}]" * (connected and len(lines) > 1))
    assume(maxrail.analyze(graph).verdict != "unstable")
    assert_line_limits_are_just_what_can_be_lost(graph)
