"""`repair`, on cases worked by hand."""

from dataclasses import replace
from fractions import Fraction

import pytest

import maxrail
from tests.support import case_path, network_from, run, run_json, words

NUDGE, SWAP, NO_ROOM = (case_path(f"search/{name}") for name in ("nudge", "swap", "no-room"))


def repaired(text, **options):
    result = maxrail.repair(network_from(text), **options)
    assert (result.repaired, result.optimal) == (True, True)
    thresholds = {k: v for k, v in options.items() if k.startswith(("min_", "max_u", "strict"))}
    assert maxrail.check(result.network, **thresholds)
    return result


def edited(result):
    return {edit.path[1:]: edit.new for edit in result.edits}


def test_a_train_three_minutes_too_soon_costs_six():
    result = run_json("repair", NUDGE)
    assert [result[key] for key in ("repaired", "moved", "optimal", "bound")] == [True, 6, True, 6]


def test_with_one_line_kept_only_the_others_row_changes(folder):
    path, text = folder / "net.yaml", NUDGE.read_text().replace("\n", "\r\n")
    path.write_bytes(text.encode("utf-16"))
    path.chmod(0o640)
    changes = run_json("repair", "--keep", "X")["changes"]
    assert changes[0] == {"event": "Y/B/dep/out", "from": 8 * 60 + 8, "to": 8 * 60 + 11}
    assert path.read_bytes() == text.encode("utf-16")
    diff = run("repair", "--keep", "X", "--diff").stdout.splitlines()
    assert [row[:5] for row in diff[3:] if row[0] in "+-"] == ["-  Y:", "+  Y:"]
    assert run("repair", "--keep", "X", "--write").exit_code == 0
    mended = text.replace("8:08", "8:11").replace("8:18", "8:21")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (mended.encode("utf-16"), 0o640)
    assert "passes as it is" in run("repair", "--write").stdout


def test_standard_input_keeps_its_comments():
    result = run("repair", "-", "--keep", "X", "-o", "-", stdin=NUDGE.read_text())
    assert result.stdout == NUDGE.read_text().replace("8:08", "8:11").replace("8:18", "8:21")


def test_the_order_changes_where_that_is_nearer():
    assert run_json("repair", SWAP)["moved"] == 16
    assert "Fast to A now goes before line Slow" in words(run("repair", SWAP).stdout)


def test_with_no_room_it_names_the_section_and_a_remedy():
    result = run_json("repair", NO_ROOM, exit_code=1)
    assert (result["repaired"], result["none_exists"]) == (False, True)
    assert [(found["line"], found["message"]) for found in result["clash"]] == [
        (7, "there is one track between A and B, and its trains need 64 min of every 60 min")
    ]
    assert [found["message"] for found in result["remedies"]] == ["A second track between A and B."]


def test_with_no_time_to_search_it_does_not_say_that_none_exists():
    result = run("repair", NO_ROOM, "--time-limit", 0)
    assert (result.exit_code, "has not shown that none exists" in words(result.stdout)) == (1, True)


def test_a_failed_check_suggests_it():
    assert "'maxrail repair" in run("check", NUDGE).stdout
    assert (
        "repair" not in run("check", case_path("search/draft-unstable"), "--min-margin", 9).stdout
    )


@pytest.mark.parametrize(
    ("options", "remedies"),
    [
        ({"keep": ["X", "Y"]}, ["section", "keep", "keep"]),
        ({"max_shift": 1}, ["section", "max-shift"]),
    ],
)
def test_a_limit_that_is_in_the_way_is_a_remedy(options, remedies):
    result = maxrail.repair(maxrail.load(NUDGE), **options)
    assert [found.kind for found in result.clash] == [found.kind for found in result.remedies]
    assert ([found.kind for found in result.remedies], result.clash_is_minimal) == (remedies, True)


CONNECTION = """
    period: 60
    lines:
      X: {return: none, stops: [{at: A, dep: 0}, {at: B, arr: 10}]}
      Y: {return: none, every: 10, stops: [{at: B, dep: %d}, {at: C, run: 5}]}
    connections: [{at: B, from: X, to: Y, time: 9%s}]
"""


def test_a_tight_connection_is_not_mended_by_missing_it():
    # Leaving a minute earlier, at 9, would hand the passengers to the train of 19.
    assert edited(repaired(CONNECTION % (10, ""), keep="X")) == {("Y", "stops", 0, "dep"): "19"}


def test_a_lost_connection_may_take_another_train():
    text = (CONNECTION % (9, ", max: 4")).replace("every: 10, ", "").replace("time: 9", "time: 2")
    assert edited(repaired(text, keep="X")) == {("Y", "stops", 0, "dep"): "12"}


def test_a_minimum_that_followed_from_a_moved_time_is_written_down():
    result = repaired(
        """
        period: 60
        defaults: {supplement: 25%, headway: 3}
        lines:
          X: {return: none, stops: [{at: A, dep: 0}, {at: B, arr: 15}]}
          Y: {return: none, stops: [{at: A, dep: 5}, {at: B, arr: 15}]}
        """,
        keep="X",
    )
    assert edited(result) == {("Y", "stops", 1, "arr"): "18", ("Y", "stops", 1, "run"): "8"}


MISSED_TURN = """
    period: 60
    lines:
      L: {turn: 5, %s stops: [{at: A, dep: 0}, {at: B, arr: 20}], return: {dep: 24}}
"""


@pytest.mark.parametrize(("trains", "options"), [("trains: 1,", {}), ("", {"strict": True})])
def test_a_minute_back_that_just_misses_its_turn_moves_by_one(trains, options):
    result = repaired(MISSED_TURN % trains, **options)
    assert (result.moved, maxrail.build_graph(result.network).lines[0].trains) == (2, 1)


def test_a_line_needs_no_more_trains_unless_it_may():
    network = network_from(MISSED_TURN.replace("24", "30") % "")
    refused = maxrail.repair(network, min_buffer=6)
    assert [found.kind for found in refused.clash] == ["trains", "min-buffer"]
    assert "`more_trains=True`" in refused.remedies[0].text
    allowed = maxrail.repair(network, min_buffer=6, more_trains=True)
    assert maxrail.build_graph(allowed.network).lines[0].trains > 1


def test_a_timetable_with_no_slack_on_a_circuit_is_not_offered():
    # Any order fills the track for 60 minutes, so each timetable that fits is critical.
    result = maxrail.repair(network_from(NUDGE.read_text().replace("8:18", "8:56")))
    assert {found.kind for found in result.clash} == {"section", "stability"}


def test_a_margin_is_reached_by_another_order():
    # Eastbound trains that follow one another share the track; alternating, they cannot.
    text = """
        period: 60
        defaults: {headway: 2}
        lines:
          E1: {return: none, stops: [{at: A, dep: 0}, {at: B, arr: 12}]}
          W1: {return: none, stops: [{at: B, dep: 15}, {at: A, arr: 27}]}
          E2: {return: none, stops: [{at: A, dep: 30}, {at: B, arr: 42}]}
          W2: {return: none, stops: [{at: B, dep: 45}, {at: A, arr: 57}]}
        sections: [{between: [A, B], tracks: 1}]
    """
    # E2 must end by 15 and W1 start after it, or the like: 27 minutes between two trains.
    assert repaired(text, min_margin=4).moved == 2 * 27
    assert repaired(text, max_utilization=0.7).moved == 2 * 27


def test_what_it_cannot_steer_by_is_checked_afterwards():
    result = run("repair", NUDGE, "--max-settling", "30=1")
    assert (result.exit_code, "cannot steer by 'max-settling'" in result.stderr) == (1, True)
    assert "[slow-settling]" in result.stdout


def test_symmetry_stays():
    result = repaired("""
        period: 60
        lines: {L: {stops: [{at: A, dep: 5}, {at: B, arr: 29}], turn: 4, trains: 1,
                    return: symmetric}}
    """)
    assert (result.moved, result.network.lines[0].symmetric) == (4, True)
    assert edited(result) == {("L", "stops", 0, "dep"): "4", ("L", "stops", 1, "arr"): "28"}


def test_portions_move_together():
    result = repaired("""
        period: 60
        lines:
          N: {return: none, stops: [{at: A, dep: 5}, {at: F, arr: 20, dep: 25}, {at: N, arr: 40}]}
          S: {return: none, stops: [{at: A, dep: 6}, {at: F, arr: 21, dep: 21}, {at: S, arr: 40}]}
        couplings: [{lines: [N, S], between: [A, F], split: 2}]
    """)
    # S is a minute early to F, and then one late on from there.
    assert result.moved == 4


def test_a_third_train_waits_for_one_of_two_platforms():
    result = repaired(
        """
        period: 60
        stations: {A: , B: , C: , D: , Hub: {platforms: 2, clear: 1}}
        lines:
          X: {return: none, stops: [{at: A, dep: 0}, {at: Hub, arr: 10, dep: 20}, {at: D, arr: 30}]}
          Y: {return: none, stops: [{at: B, dep: 0}, {at: Hub, arr: 11, dep: 25}, {at: D, arr: 35}]}
          Z: {return: none, stops: [{at: C, dep: 0}, {at: Hub, arr: 18, dep: 28}, {at: D, arr: 38}]}
        """,
        keep=["X", "Y"],
    )
    assert [(change.event, change.new) for change in result.changes] == [("Z/Hub/arr/out", 21)]


def test_listed_events_keep_their_written_order():
    result = repaired("""
        period: 60
        events: {a: {time: 0}, b: {time: 1}, c: {time: 2}, d: {time: 12}}
        processes:
          - {from: a, to: b, min: 3, kind: headway}
          - {from: b, to: c, min: 1}
          - {from: c, to: d, min: 10}
          - {from: d, to: a, min: 5, tokens: 1}
    """)
    assert edited(result) == {("a", "time"): "58", (3, "tokens"): "0"}


def test_a_time_before_midnight_changes_no_other():
    result = repaired(NUDGE.read_text().replace("8:", "0:"), keep="Y")
    assert edited(result) == {("X", "stops", 0, "dep"): "23:57", ("X", "stops", 1, "arr"): "0:07"}


def test_times_that_are_written_are_whole_minutes_where_the_files_are():
    result = maxrail.repair(maxrail.load(case_path("search/branch-freight")))
    times = [Fraction(edit.new) for edit in result.edits if edit.path[-1] in ("arr", "dep")]
    assert (result.repaired, {time.denominator for time in times}) == (True, {1})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([case_path("search/draft-unstable")], "'maxrail timetable --search' finds some"),
        ([NUDGE, "--keep", "Z"], "--keep: Unknown line 'Z'"),
        ([NUDGE, "--step", 0], "--step must be above 0"),
        ([NUDGE, "--period", 30], "keeps the period"),
        ([NUDGE, "--turn", 3, "--diff"], "Use -o"),
    ],
)
def test_a_bad_request_says_what_to_do(arguments, message):
    result = run("repair", *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_many_trains_on_an_overfull_track_need_no_search():
    line = "L%d: {return: none, stops: [{at: A, dep: %d}, {at: B, run: 4}]}"
    lines = ", ".join(line % (n, n) for n in range(16))
    text = f"{{period: 60, lines: {{{lines}}}, sections: [{{between: [A, B], block: true}}]}}"
    (clash,) = maxrail.repair(network_from(text)).clash
    assert clash.text.endswith("need 64 min of every 60 min")


def test_a_proven_answer_is_the_same_on_every_run_and_its_figure_in_any_order():
    network = maxrail.load(SWAP)
    first, again = maxrail.repair(network), maxrail.repair(network)
    backwards = maxrail.repair(replace(network, lines=network.lines[::-1]))
    assert (first.edits, first.moved) == (again.edits, backwards.moved)


def test_headways_that_fit_only_between_whole_minutes_ask_for_a_finer_step():
    # Sixteen trains 3.5 minutes apart take 56 minutes, and 4 minutes apart 64.
    line = "L%d: {return: none, stops: [{at: A, dep: %d}, {at: B, run: 4}]}"
    lines = ", ".join(line % (n, 3 * n) for n in range(16))
    network = network_from(f"{{period: 60, defaults: {{headway: 3}}, lines: {{{lines}}}}}")
    result = maxrail.repair(network, min_buffer=0.5)
    assert {found.kind for found in result.clash} == {"section", "min-buffer"}
    assert "Finer times: `step='30s'`." in [remedy.text for remedy in result.remedies]
