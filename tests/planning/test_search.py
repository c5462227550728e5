"""`timetable --search`, and verdicts on networks with no times."""

import pytest

import maxrail
from tests.support import case_path, graph_from, network_from, run, run_json, words

DRAFT = case_path("search/draft-unstable")
ONE_MORE = """
period: 60
lines:
  X: {return: none, stops: [{at: A, dep: 8:00}, {at: B, arr: 8:20}]}  # stays
  Y: {return: none, stops: [{at: B, dep: 8:22}, {at: A, arr: 8:42}]}
  Goods: {return: none, stops: [A, B], run: %d}
sections: [{between: [A, B], tracks: 1}]
"""


def test_train_counts_become_a_timetable(folder):
    # Both trains hold the single track for 24 minutes, and have only 6 to spare in all.
    result = run_json("timetable", DRAFT, "--search", "-o", "new.yaml")
    assert (result["buffer"], result["optimal"], result["cycle_time"]) == (0, True, 58)
    assert run("check", "new.yaml").exit_code == 0


def test_the_buffer_is_the_most_that_can_be_had_up_to_what_is_asked():
    # The shuttle has 10 minutes to spare at its two turns.
    shuttle = network_from("{period: 60, lines: {S: {stops: [A, B], run: 20, turn: 5}}}")
    for asked, had in ((3, 3), (9, 5)):
        result = maxrail.search_timetable(shuttle, buffer=asked)
        assert (result.buffer, result.optimal, result.shortest) == (had, True, True)
        times = result.timetable.times
        assert times["S/B/arr/out"] - times["S/A/dep/out"] == 20


def test_one_more_train_gets_a_path_among_those_that_stay(folder):
    (folder / "net.yaml").write_text(ONE_MORE % 14)
    refused = run("analyze")
    assert (refused.exit_code, "Run 'maxrail timetable" in refused.stderr) == (2, True)
    result = run_json("timetable", "-o", "new.yaml")
    assert (result["buffer"], result["optimal"], result["changes"]) == (2, True, [])
    path = "[{at: A, dep: 8:44}, {at: B, arr: 8:58}]"
    assert (folder / "new.yaml").read_text() == (ONE_MORE % 14).replace(
        "[A, B], run", f"{path}, run"
    )


def test_with_no_gap_a_kept_line_is_the_remedy(folder):
    (folder / "net.yaml").write_text(ONE_MORE % 19)
    output = words(run("timetable").stdout)
    assert "No timetable exists" in output
    assert "Let line X move: --move X. - Let line Y move: --move Y." in output
    moved = run_json("timetable", "--move", "Y")["changes"]
    assert {change["event"][0] for change in moved} == {"Y"}


def test_a_finer_step_is_taken_if_whole_minutes_allow_nothing():
    network = network_from("{period: 10, lines: {L: {stops: [A, B], run: 4.2, turn: 0.3}}}")
    assert maxrail.search_timetable(network, step=1).none_exists
    half = maxrail.search_timetable(network)
    assert {time * 2 % 1 for time in half.timetable.times.values()} == {0}


def test_another_period_needs_every_line_to_move():
    network = maxrail.load(case_path("search/nudge"))
    with pytest.raises(maxrail.InputError, match="another period"):
        maxrail.search_timetable(network, period=30)
    # 10 minutes each way and 1 to clear leave 4 each time.
    result = maxrail.search_timetable(network, period=30, move="all", buffer=9)
    assert (result.timetable.period, result.buffer) == (30, 4)


@pytest.mark.parametrize("name", ["helsinki-turku", "helsinki-turku-events", "two-circuits"])
def test_placed_trains_and_listed_events_get_times(name):
    result = maxrail.search_timetable(maxrail.load(case_path(name)), period=120, move="all")
    assert result.passed and maxrail.check(result.network)


def test_lines_that_turn_into_one_another_keep_their_fleet():
    text = """
        period: 30
        defaults: {turn: 4}
        lines:
          Out: {return: none, stops: [A, B], run: 31%s}
          Back: {return: none, stops: [B, A], run: 31}
        connections:
          - {at: B, from: Out, to: Back, kind: turn}
          - {at: A, from: Back, to: Out, kind: turn}
    """
    for stated in ("", ", trains: 3"):
        result = maxrail.search_timetable(network_from(text % stated), buffer=30)
        assert (result.buffer, result.timetable.cycle_time * 3) == (10, 70)
    too_few = maxrail.search_timetable(network_from(text % ", trains: 2"))
    assert "A train more on line Out: 3 trains in all." in [r.text for r in too_few.remedies]


def test_a_verdict_does_not_hang_on_the_order_of_the_file():
    head, x, y, *tail = DRAFT.read_text().rsplit("\n", 5)
    for lines in ((x, y), (y, x)):
        network = network_from("\n".join((head, *lines, *tail)))
        result = maxrail.analyze(network)
        assert (result.verdict, result.cycle_time, result.realizable) == ("stable", 58, None)
        assert "searched for a better one" in result.assumptions[0]
    assert run("check", DRAFT).exit_code == run("timetable", DRAFT).exit_code == 0


def test_an_unstable_draft_says_how_far_that_is_proven():
    crowded = graph_from(DRAFT.read_text().replace("[12, 10]", "[14, 10]"))
    assert "no evenly spaced timetable is stable" in crowded.assumptions[-1]
    too_few_trains = graph_from(DRAFT.read_text().replace("[12, 10]", "[12, 20]"))
    assert not any("search" in note for note in too_few_trains.assumptions)
