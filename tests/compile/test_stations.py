"""Platforms, junctions, portions and line tracks. Figures are by hand."""

from functools import partial

import pytest

import maxrail
from maxrail.graph.labels import process_label
from maxrail.graph.workings import fleet_size
from tests.support import ROOT, edited_case, faults_in, graph_from, run, words

STATIONS = ROOT / "tests" / "cases" / "stations"


text_of = partial(edited_case, STATIONS)


def errors(text, **options):
    findings = maxrail.check(graph_from(text), **options).findings
    return [(f.code, f.shortfall) for f in findings if f.severity == "error"]


def delays(text, given):
    late = maxrail.propagate(graph_from(text), given).delays
    return {entry.event: entry.delay for entry in late if entry.period == 0}


def test_a_late_train_keeps_another_outside_a_full_station():
    text = text_of("one-platform")
    assert (errors(text), maxrail.analyze(graph_from(text)).cycle_time) == ([], 46)
    late = delays(text, {"X/Quay/arr/out": 10})
    assert [late[e] for e in ("X/Quay/dep/back", "Y/Quay/arr/out", "Y/Quay/dep/back")] == [8, 5, 3]


def test_a_platform_conflict_names_the_trains():
    [found] = maxrail.check(graph_from(text_of("one-platform", "8:35", "8:31"))).findings
    assert (found.code, found.shortfall, found.position.line) == ("platform-conflict", 1, 9)
    assert all(word in found.message for word in ("Y", "X", "Quay"))


def test_buffers_cover_platforms_and_junctions():
    assert ("low-buffer", 1) in errors(text_of("one-platform", "turn: 8", "turn: 1"), min_buffer=4)
    later = text_of("flat-junction", "8:01", "8:03", "8:11", "8:13", "8:21", "8:23")
    assert (errors(later), errors(later, min_buffer=1)) == ([], [("low-buffer", 1)])


def test_different_moves_keep_apart():
    assert errors(text_of("flat-junction")) == [("junction-conflict", 2)]


def test_portions_are_one_train_with_a_vehicle_each():
    text = text_of("portions")
    graph = graph_from(text)
    assert (errors(text), maxrail.analyze(graph).cycle_time, fleet_size(graph)) == ([], 49, 4)
    late = delays(text, {"S/Fork/arr/back": 10})
    assert late["N/City/arr/back"] == late["S/City/arr/back"] == 6


def test_portions_hold_one_platform_and_need_time_to_join():
    one_each = (
        "stations: {City: {platforms: 1}, Fork: {platforms: 2}, North: {}, South: {}}\nlines:"
    )
    assert errors(text_of("portions", "\nlines:", f"\n{one_each}")) == []
    too_few = one_each.replace("platforms: 2", "platforms: 1")
    assert errors(text_of("portions", "\nlines:", f"\n{too_few}")) == [("platform-conflict", 4)]
    assert errors(text_of("portions", "join: 4", "join: 6")) == [("short-dwell", 1)]
    assert errors(text_of("portions", "split: 2", "split: 5")) == [("short-dwell", 2)]


def test_portions_with_different_times_are_a_mismatch():
    text = text_of("portions", "arr: 8:25, dep: 8:31", "arr: 8:27, dep: 8:31")
    assert errors(text) == [("coupling-mismatch", 2)]


def test_the_rarer_line_couples_with_the_nearest_train_of_the_other():
    text = text_of("portions", "  N:\n", "  N:\n    every: 30\n")
    late = delays(text, {"S/City/dep/out": 3})
    assert errors(text) == []
    assert (late["N/City/dep/out"], "N/City/dep/out/2" in late) == (3, False)


def test_portions_need_no_timetable():
    graph = graph_from("""
        period: 60
        defaults: {dwell: 1, turn: 6, headway: 3}
        lines:
          N: {stops: [City, Fork, North], run: [20, 20]}
          S: {stops: [City, Fork, South], run: [20, 15]}
        couplings: [{lines: [N, S], between: [City, Fork], join: 4, split: 2}]
    """)
    assert (maxrail.analyze(graph).cycle_time, fleet_size(graph)) == (49, 4)


def test_what_a_planner_types_first_means_what_it_says():
    typed = graph_from(text_of("as-typed"))
    plain = maxrail.build_graph(maxrail.load(ROOT / "tests" / "faults" / "lines" / "branch.yaml"))
    assert (typed.event_ids, typed.time_ms.tolist()) == (plain.event_ids, plain.time_ms.tolist())
    assert maxrail.check(typed, strict=True).passed
    fewer = text_of("as-typed", "platforms: 4", "platforms: 3")
    assert {code for code, _ in errors(fewer)} == {"platform-conflict"}


def test_symmetry_may_be_about_another_minute():
    graph = graph_from("""
        period: 60
        symmetry: 58.5
        lines: {S: {stops: [{at: A, dep: 5}, {at: B, arr: 20}], return: symmetric}}
    """)
    assert [graph.event_facts(event)["time"] for event in range(4)] == [5, 20, 37, 52]


def crossing(station, first="pass: 8:10", second="pass: 8:10"):
    return f"""
        period: 60
        stations: {{A: A, H: {{{station}}}, B: B}}
        lines:
          X: {{return: none, stops: [{{at: A, dep: 8:00}}, {{at: H, {first}}},
              {{at: B, arr: 8:20}}]}}
          Y: {{return: none, stops: [{{at: B, dep: 8:00}}, {{at: H, {second}}},
              {{at: A, arr: 8:20}}]}}
        sections: [{{between: [A, H, B], tracks: 1}}]
    """


@pytest.mark.parametrize("first", ["pass: 8:10", "arr: 8:08, dep: 8:10", "arr: 8:08, dep: 8:12"])
@pytest.mark.parametrize(
    ("station", "codes"),
    [
        ("platforms: 1", {"platform-conflict"}),
        ("junction: true", {"junction-conflict"}),
        ("platforms: 2", set()),
    ],
)
def test_trains_cross_only_where_there_is_a_loop(station, codes, first, folder):
    text = crossing(station, first)
    assert {code for code, _ in errors(text)} == codes
    assert maxrail.analyze(graph_from(text)).verdict == ("unrealizable" if codes else "stable")
    (folder / "net.yaml").write_text(text)
    assert ("UNREALIZABLE" in run("analyze", "net.yaml").stdout) == bool(codes)


def test_a_verdict_says_what_uncounted_platforms_hide(folder):
    third = (
        "  Z: {return: none, stops: [{at: C, dep: 0}, {at: H, dep: 12, dwell: 3}, D], run: [9, 8]}"
    )
    text = crossing("name: Holt", "arr: 8:08, dep: 8:12").replace("B: B}", "B: B, C: C, D: D}")
    (folder / "net.yaml").write_text(text.replace("sections", f"{third}\n        sections"))
    for command in ("analyze", "check"):
        result = run(command, "net.yaml")
        said = words(result.stdout + result.stderr)
        assert "Platforms are not counted" in said
        assert "Holt would need 3 platforms" in said
    assert "Platforms" not in run("analyze", ROOT / "networks" / "branch.yaml").stdout


def test_a_wait_is_worded_in_station_names():
    assert "line Y to Quay waits for a platform at Quay, after line X" in [
        process_label(graph, process)
        for graph in [graph_from(text_of("one-platform"))]
        for process in range(graph.process_count)
    ]


def test_a_train_that_stands_for_over_a_period_needs_two_platforms():
    text = text_of(
        "one-platform",
        "trains: 1, stops: [{at: North",
        "trains: 2, stops: [{at: North",
        "8:30",
        "9:30",
    )
    assert {code for code, _ in errors(text)} == {"platform-conflict"}
    assert errors(text.replace("platforms: 1", "platforms: 2")) == []


TWO_TRAINS = """
    period: 60
    defaults: {headway: 3}
    lines:
      X: {return: none, stops: [{at: A, dep: 8:00}, {at: B, arr: 8:20, track: %s}]}
      Y: {return: none, stops: [{at: %s, dep: 8:01}, {at: %s, arr: 8:11, track: %s}]}
"""


@pytest.mark.parametrize(
    ("keys", "codes"),
    [
        (("slow", "A", "B", "fast"), []),
        (("slow", "A", "B", "slow"), ["headway-conflict"]),
        (("up", "B", "A", "down"), []),
        (("up", "B", "A", "Up"), ["single-track-conflict"]),
        (("up", "B", "A", "up"), ["single-track-conflict"]),
    ],
)
def test_trains_meet_only_on_the_same_named_track(keys, codes):
    assert [code for code, _ in errors(TWO_TRAINS % keys)] == codes


def test_a_block_holds_one_train_whatever_the_default_headway():
    text = (TWO_TRAINS % ("1", "A", "B", "1")).replace("8:01", "8:05").replace("8:11", "8:25")
    assert errors(text) == []
    assert errors(text + "    sections: [{between: [A, B], block: true}]") == [
        ("single-track-conflict", 15)
    ]


@pytest.mark.parametrize(
    ("name", "edit", "line", "advice"),
    [
        (
            "flat-junction",
            ("Hill, dep: 8:01}", "Hill, dep: 8:01}, {at: Low, pass: 8:05}"),
            6,
            "'East', 'Low' or 'West'",
        ),
        ("portions", ("[City, Fork]", "[North, Fork]"), 11, "share no stretch"),
        (
            "portions",
            ("{at: Fork, arr: 8:25, dep: 8:31}", "{at: Fork, pass: 8:25}"),
            11,
            "same stops",
        ),
        ("one-platform", ("arr: 8:20}", "arr: 8:20, platform: 2}"), 8, "Unknown platform"),
    ],
)
def test_bad_input_says_where_and_what_to_change(name, edit, line, advice):
    [(at, _, message)] = faults_in(text_of(name, *edit))
    assert (at, advice in message) == (line, True), message


def test_an_express_that_does_not_list_the_junction_is_pointed_out():
    express = (
        "  Fast: {return: none, stops: [{at: West, dep: 8:30}, {at: East, arr: 8:45}]}\njunctions"
    )
    findings = maxrail.check(graph_from(text_of("flat-junction", "junctions", express))).findings
    assert [f.position.line for f in findings if f.code == "skipped-section"] == [5]


@pytest.mark.parametrize("halt", ["platforms: 1", "junction: true"])
def test_a_draft_does_not_let_trains_cross_where_there_is_no_loop(halt):
    text = f"""
        period: 30
        stations: {{A: A, H: {{{halt}}}, B: B}}
        lines:
          X: {{return: none, stops: [A, H, B], run: [12, 8]}}
          Y: {{return: none, stops: [B, H, A], run: [8, 12]}}
        sections: [{{between: [A, H, B], tracks: 1}}]
    """
    # With a loop each track needs 24 minutes at most. Without one, the whole line needs 40.
    assert maxrail.check(graph_from(text.replace(halt, "platforms: 2"))).passed
    assert not maxrail.check(graph_from(text)).passed


def test_the_listed_model_of_a_timetable_that_cannot_run_fails_too(folder):
    (folder / "net.yaml").write_text(crossing("platforms: 1"))
    assert run("model", "net.yaml", "-o", "listed.yaml").exit_code == 0
    assert run("check", "listed.yaml").exit_code == 1
    assert run("check", "net.yaml", "--period", 120).exit_code == 1


def test_portions_cannot_name_two_platforms():
    stations = "\nstations: {City: {platforms: 2}, Fork: {}, North: {}, South: {}}\nlines:"
    text = text_of("portions", "\nlines:", stations)
    for platform in (1, 2):
        text = text.replace("dep: 8:05}", f"dep: 8:05, platform: {platform}}}", 1)
    assert errors(text) == [("coupling-mismatch", None)]
