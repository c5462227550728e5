"""Who is in a section, who forms what, and what a minute means. Figures are by hand."""

from functools import partial

import pytest

import maxrail
from maxrail.graph.workings import fleet_size
from tests.support import ROOT, edited_case, graph_from, processes_of, run, run_json

LINES = ROOT / "tests" / "faults" / "lines"


text_of = partial(edited_case, LINES)


def found(text, severity="error"):
    findings = maxrail.check(graph_from(text)).findings
    return [(f.code, f.shortfall) for f in findings if f.severity == severity]


def runs(line, period=60):
    graph = graph_from(f"period: {period}\nlines:\n  M: {line}")
    return sorted({row["min"] for row in processes_of(graph, "run")})


def test_a_run_longer_than_the_interval_is_read_as_written():
    result = maxrail.analyze(graph_from(text_of("every-shrinks-run")))
    assert (result.verdict, result.cycle_time) == ("unstable", 120)


@pytest.mark.parametrize(
    ("line", "period", "expected"),
    [
        ("{every: 10, stops: [{at: A, dep: 8}, {at: B, arr: 3}]}", 60, [5]),
        ("{every: 10, stops: [{at: A, dep: 50}, {at: B, arr: 16}]}", 60, [26]),
        ("{every: 30, stops: [{at: A, dep: 50}, {at: B, arr: 25}]}", 120, [35]),
        ("{every: 30, stops: [{at: A, dep: 70}, {at: B, arr: 25}]}", 120, [75]),
        ("{stops: [{at: A, dep: 50}, {at: B, arr: 35}]}", 30, [45]),
        (
            "{every: 10, stops: [{at: A, dep: 0}, {at: B, arr: 26}],"
            " return: [{at: B, dep: 1}, {at: A, arr: 28}]}",
            60,
            [26, 27],
        ),
    ],
)
def test_minutes_count_within_the_hour_unless_all_are_below_the_interval(line, period, expected):
    assert runs(line, period) == expected


def test_a_ring_with_two_ways_between_a_sections_ends_is_asked_which():
    assert found(text_of("section-fast-back"), "warning") == [("ambiguous-section", None)]
    assert run("check", "--strict", LINES / "section-fast-back.yaml").exit_code == 1
    assert found(text_of("section-fast-back", "tracks: 1", "tracks: 1, via: []"), "warning") == []
    both = text_of("section-fast-back", "tracks: 1", "tracks: 1, via: [H]")
    assert found(both) == [("single-track-conflict", 18)]


def test_a_way_that_takes_twice_as_long_is_other_track():
    long_way = ("dep: 8:10", "dep: 8:20", "8:20, dep: 8:30", "8:30, dep: 8:31", "8:45", "8:46")
    assert found(text_of("section-fast-back", *long_way), "warning") == []


def test_a_train_that_uses_part_of_a_section_is_in_it():
    assert found(text_of("section-halt-escapes")) == [("single-track-conflict", 12)]


@pytest.mark.parametrize(
    ("siding", "expected"), [("", [("single-track-conflict", 10)]), (", platform: none", [])]
)
def test_one_that_turns_inside_holds_it_unless_it_is_in_a_siding(siding, expected):
    text = f"""
        period: 60
        lines:
          Short: {{stops: [{{at: A, dep: 0}}, {{at: H, arr: 5{siding}}}], return: {{dep: 25}}}}
          Long: {{return: none, stops: [{{at: A, dep: 20}}, H, B], run: [2, 2]}}
        sections: [{{between: [A, B], tracks: 1}}]
    """
    assert found(text) == expected


def test_every_pair_is_compared():
    assert found(text_of("hidden-conflict")) == [
        ("single-track-conflict", 35),
        ("single-track-conflict", 15),
    ]


def test_a_sections_own_rule_holds_at_its_halts():
    assert found(text_of("headway-none")) == []


def test_a_ring_that_runs_one_way_does_not_turn_unless_it_says_so():
    assert maxrail.analyze(graph_from(text_of("ring-one-way"))).verdict == "no-circuit"
    for stated, cycle_time in (("trains: 2", 30), ("turn: 4", 32)):
        text = text_of("ring-one-way", "return: none", f"return: none\n    {stated}")
        assert maxrail.analyze(graph_from(text)).cycle_time == cycle_time


def test_an_assumed_headway_only_adds_constraints():
    file = LINES / "headway-flag-relaxes.yaml"
    assert run("check", file).exit_code == run("check", file, "--headway", 2).exit_code == 1
    assert "17 min short" in run("check", file, "--headway", 2).stdout


def test_nor_does_it_open_a_named_single_track(folder):
    (folder / "net.yaml").write_text("""
        period: 60
        lines:
          One: {return: none, stops: [{at: A, dep: 8:00}, {at: B, arr: 8:20, track: 1}]}
          Two: {return: none, stops: [{at: A, dep: 8:05}, {at: B, arr: 8:25, track: 1}]}
          Back: {return: none, stops: [{at: B, dep: 8:30}, {at: A, arr: 8:50, track: 1}]}
    """)
    assert "15 min short" in run("check", "net.yaml", "--headway", 2).stdout


def turns(graph):
    return sorted((row["from"], row["to"]) for row in processes_of(graph, "turn"))


def test_each_arrival_forms_one_departure():
    graph = graph_from(text_of("interworking"))
    assert (fleet_size(graph), maxrail.analyze(graph).cycle_time) == (4, 44)
    arrivals, departures = zip(*turns(graph), strict=True)
    assert len(set(arrivals)) == len(set(departures)) == len(arrivals) == 8
    assert run_json("analyze", LINES / "interworking.yaml")["cycle_time"] == 44


def test_those_left_over_pair_up_by_themselves():
    one_way = text_of("interworking", "  - {at: Hub, from: S2, to: S1, kind: turn}\n", "")
    assert turns(graph_from(one_way)) == turns(graph_from(text_of("interworking")))


@pytest.mark.parametrize(
    ("first", "second", "trains", "errors"),
    [
        ("trains: 5", "name: S2", 5, []),
        ("name: S1", "trains: 4", 4, []),
        ("trains: 2", "trains: 2", 4, []),
        ("trains: 3", "name: S2", 3, [("short-turn", 1)]),
    ],
)
def test_stated_trains_are_the_shared_fleet(first, second, trains, errors):
    text = text_of("interworking", "S1:\n", f"S1:\n    {first}\n", "S2:\n", f"S2:\n    {second}\n")
    assert (fleet_size(graph_from(text)), found(text)) == (trains, errors)


def test_a_departure_takes_the_latest_arrival_that_the_turn_allows():
    graph = graph_from("""
        period: 60
        defaults: {turn: 5}
        lines:
          In: {every: 20, return: none, stops: [{at: A, dep: 7:50}, {at: B, arr: 8:00}]}
          Out: {return: none, stops: [{at: B, dep: 8:43}, {at: C, arr: 8:55}]}
        connections: [{at: B, from: In, to: Out, kind: turn}]
    """)
    assert turns(graph) == [("In/B/arr/out/2", "Out/B/dep/out")]


def test_a_turn_that_no_vehicle_is_left_for_is_a_finding():
    assert found("""
        period: 60
        lines:
          In: {return: none, stops: [{at: A, dep: 8:00}, {at: B, arr: 8:10}]}
          One: {return: none, stops: [{at: B, dep: 8:20}, {at: C, arr: 8:30}]}
          Two: {return: none, stops: [{at: B, dep: 8:25}, {at: D, arr: 8:35}]}
        connections:
          - {at: B, from: In, to: One, kind: turn}
          - {at: B, from: In, to: Two, kind: turn}
    """) == [("lost-connection", None)]


@pytest.mark.parametrize(
    ("period", "trains", "expected"),
    [("period: 30", "", (3, 88 / 3)), ("period: 30", "trains: 4,", (4, 22)), ("", "", (4, 22))],
)
def test_lines_with_no_times_share_a_fleet_too(period, trains, expected):
    graph = graph_from(f"""
        {period}
        defaults: {{turn: 5}}
        lines:
          S1: {{{trains} stops: [Aston, Hub], run: [22]}}
          S2: {{stops: [Hub, Bray], run: [12]}}
        connections: [{{at: Hub, from: S1, to: S2, kind: turn}}]
    """)
    assert (fleet_size(graph), float(maxrail.analyze(graph).cycle_time)) == expected


MEETING = """
    period: 60
    lines:
      In: {every: 20, return: none, stops: [{at: A, dep: 7:50}, {at: B, arr: 8:00}]}
      Out: {every: 30, return: none, stops: [{at: B, dep: 8:05}, {at: C, arr: 8:15}]}
    connections: [{at: B, from: In, to: Out, time: 3, %s}]
"""


@pytest.mark.parametrize(
    ("keys", "slacks", "errors"),
    [
        ("within: 10", [2], []),
        ("within: 25", [2, 12, 22], []),
        ("within: 15, max: 10", [2, 12], [("lost-connection", 5)]),
        ("within: 4", [], [("lost-connection", 1)]),
    ],
)
def test_within_holds_only_the_arrivals_that_a_departure_follows_soon(keys, slacks, errors):
    held = processes_of(graph_from(MEETING % keys), "transfer")
    assert (sorted(row["slack"] for row in held), found(MEETING % keys)) == (slacks, errors)


@pytest.mark.parametrize("via", ["", ", via: [H, K]", ", via: [K, H]"])
def test_trains_show_the_order_of_a_sections_halts(via):
    text = f"""
        period: 60
        defaults: {{headway: 2}}
        lines:
          ByK: {{return: none, stops: [{{at: A, dep: 0}}, K, B], run: [6, 3]}}
          ByH: {{return: none, stops: [{{at: A, dep: 20}}, H, B], run: [3, 6]}}
          Short: {{return: none, stops: [{{at: A, dep: 23}}, H, K], run: [3, 3]}}
        sections: [{{between: [A, B], tracks: 1{via}}}]
    """
    assert found(text) == []


def test_a_spare_train_goes_to_the_turn_that_is_too_short():
    text = """
        period: 60
        defaults: {turn: 5}
        lines:
          X: {trains: %d, return: none, stops: [{at: A, dep: 0}, {at: H, arr: 20}]}
          Y: {return: none, stops: [{at: H, dep: 22}, {at: A, arr: 42}]}
        connections: [{at: H, from: X, to: Y, kind: turn}, {at: A, from: Y, to: X, kind: turn}]
    """
    assert (found(text % 1), found(text % 2)) == ([("short-turn", 3)], [])


def test_a_halt_that_via_leaves_out_is_no_way_round_the_section():
    assert found("""
        period: 60
        lines:
          X: {return: none, stops: [{at: A, dep: 0}, H, G, B], run: [5, 5, 5]}
          Y: {return: none, stops: [{at: B, dep: 1}, G, H, A], run: [5, 5, 5]}
        sections: [{between: [A, B], tracks: 1, via: [H]}]
    """) == [("single-track-conflict", 14)]


@pytest.mark.parametrize(("arrives", "warned"), [(7, True), (15, False)])
def test_an_express_that_must_have_run_through_a_local_is_pointed_out(arrives, warned):
    text = f"""
        period: 60
        lines:
          X: {{return: none, stops: [{{at: A, dep: 0}}, {{at: G, arr: 10}}]}}
          E: {{return: none, stops: [{{at: A, dep: 3}}, {{at: B, arr: {arrives}}}]}}
        sections: [{{between: [A, B], via: [G], headway: 3}}]
    """
    assert found(text, "warning") == [("hidden-overtake", None)] * warned
