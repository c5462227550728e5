"""Lines with times. Every expected figure is worked out by hand from the file."""

from fractions import Fraction

import pytest

import maxrail
from tests.support import faults_in, graph_from, processes_of


def times_of(graph):
    return {name: graph.event_facts(event)["time"] for event, name in enumerate(graph.event_ids)}


def one_line(body, period=60):
    return graph_from(f"{{period: {period}, lines: {{L: {{{body}}}}}}}")


def test_a_stop_with_one_time_or_none_takes_the_rest_from_dwell_and_run():
    graph = one_line(
        "dwell: 2, supplement: 10%, return: none, stops: [{at: A, dep: 0}, {at: B, dep: 13}, "
        "{at: C, arr: 24}, {at: D, run: 10}, {at: E, run: 5}]"
    )
    assert list(times_of(graph).values()) == [0, 11, 13, 24, 26, 37, 39, Fraction("44.5")]
    assert [run["min"] for run in processes_of(graph, "run")] == [10, 10, 10, 5]


def test_the_way_back_mirrors_the_way_out_as_soon_as_the_turn_allows():
    graph = one_line(
        "turn: 4, stops: [{at: A, dep: 5}, {at: B, arr: 12, dep: 14}, {at: C, arr: 24}]"
    )
    assert list(times_of(graph).items())[4:] == [
        ("L/C/dep/back", 28),
        ("L/B/arr/back", 38),
        ("L/B/dep/back", 40),
        ("L/A/arr/back", 47),
    ]


def test_a_run_scheduled_too_short_does_not_gain_a_period():
    graph = one_line("return: none, stops: [{at: A, dep: 50}, {at: B, run: 25, arr: 10}]")
    assert [run["slack"] for run in processes_of(graph)] == [-5]


def test_a_minute_means_the_occurrence_nearest_to_the_minimum():
    graph = one_line("return: none, stops: [{at: A, dep: 0}, {at: B, run: 125, arr: 10}]")
    assert times_of(graph)["L/B/arr/out"] == 130


@pytest.mark.parametrize("arrival", ["24:10", "0:10"])
def test_a_trip_over_midnight_lasts_20(arrival):
    graph = one_line(f"return: none, stops: [{{at: A, dep: 23:50}}, {{at: B, arr: {arrival}}}]")
    assert [run["min"] for run in processes_of(graph)] == [20]


def test_a_clock_time_before_the_previous_one_is_an_error():
    [(line, _, message)] = faults_in("""
        period: 60
        lines:
          L:
            stops:
              - {at: A, dep: 8:30}
              - {at: B, arr: 8:10}
    """)
    assert line == 6
    assert "before the train's previous time, 8:30" in message


def test_two_calls_at_one_station_stay_apart():
    graph = one_line("return: none, stops: [{at: A, dep: 0}, B, A, C], run: [5, 6, 7]")
    assert times_of(graph) == {
        "L/A/dep/out": 0,
        "L/B/arr/out": 5,
        "L/B/dep/out": 5,
        "L/A/arr/out": 11,
        "L/A#2/dep/out": 11,
        "L/C/arr/out": 18,
    }


@pytest.mark.parametrize("first", ["A", "{at: A, dep: 0}"])
def test_without_trains_a_line_gets_the_fewest_that_fit(first):
    graph = one_line(f"turn: 10, stops: [{first}, B], run: [155]")
    assert (graph.lines[0].trains, maxrail.cycle_time(graph).value) == (6, 55)
    assert "6 trains on line L" in " ".join(graph.assumptions)


def test_the_way_back_may_take_longer():
    graph = one_line("trains: 1, turn: 5, stops: [A, B], run: [20], return: [B, {at: A, run: 23}]")
    assert maxrail.cycle_time(graph).value == 53


@pytest.mark.parametrize("first", ["A", "{at: A, dep: 0}"])
@pytest.mark.parametrize(("trains", "expected"), [(4, 90), (5, 72), (6, 60)])
def test_a_frequent_line_shares_its_trains_among_its_copies(first, trains, expected):
    graph = one_line(f"trains: {trains}, every: 15, turn: 5, stops: [{first}, B], run: [40]")
    assert (graph.event_count, maxrail.cycle_time(graph).value) == (16, expected)


def test_too_few_trains_make_the_closing_turn_short():
    graph = one_line("trains: 1, turn: 5, stops: [{at: A, dep: 0}, B], run: [30]")
    assert [turn["slack"] for turn in processes_of(graph, "turn")] == [0, -10]


def test_a_ring_has_one_direction_and_a_pass_is_one_event():
    graph = one_line("turn: 3, stops: [{at: A, dep: 0}, {at: B, pass: true}, A], run: [20, 25]")
    assert list(graph.event_ids) == ["L/A/dep/out", "L/B/pass/out", "L/A/arr/out"]
    assert maxrail.cycle_time(graph).value == 48


def test_another_period_keeps_the_tokens_and_drops_the_times():
    text = "{period: 60, lines: {L: {turn: 5, stops: [{at: A, dep: 0}, B], run: [20]}}}"
    graph = graph_from(text, period=45)
    result = maxrail.analyze(graph)
    assert (graph.time_ms, result.cycle_time, result.verdict) == (None, 50, "unstable")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("{lines: {L: {stops: [{at: A, dep: 0}, B], run: [5]}}}", "A timetable needs a period"),
        ("{period: 60, lines: {L: {every: 25, stops: [A, B], run: [5]}}}", "does not divide"),
        ("{period: 60, lines: {L: {stops: [A, B]}}}", "no running time from 'A' to 'B'"),
        ("{lines: {L: {trains: [1], stops: [A, B], run: [5]}}}", "has 2 legs"),
        (
            "{period: 9, lines: {L: {stops: [{at: A, dep: 0}, B], run: 5}, "
            "M: {stops: [A, B], run: 5}}}",
            "Line 'M' has no 'dep' at its first stop",
        ),
        ("{period: 60}", "nothing that repeats"),
    ],
)
def test_lines_that_cannot_be_compiled(text, complaint):
    [(*_, message)] = faults_in(text)
    assert complaint in message
