import json

import pytest

import maxrail
from tests.support import faults_in, graph_from, network_from


def test_ids_are_text_exactly_as_typed():
    network = network_from("""
        stations: {NO: Norway, OFF: Offenburg, null: Nowhere}
        lines:
          1.1: {stops: [NO, OFF], run: [5]}
          1.10: {stops: [NO, null], run: [5]}
          010: {stops: [OFF, {at: null}], run: [5]}
    """)
    assert [station.id for station in network.stations] == ["NO", "OFF", "null"]
    assert [line.id for line in network.lines] == ["1.1", "1.10", "010"]


def test_keys_and_references_ignore_case_spaces_and_normal_form():
    network = network_from("""
        Stations: {Zürich: Zürich HB, Bern: Bern}
        LINES:
          a: {Stops: ["ZU\u0308RICH", " bern "], Run: [56], Return: NONE}
    """)
    assert [stop.at for stop in network.lines[0].stops] == ["Zürich", "Bern"]
    assert network.lines[0].one_way


def test_anchors_and_merges_work():
    network = network_from("""
        lines:
          a: &usual {trains: 2, stops: [A, B], run: [5]}
          b: {<<: *usual, trains: 3}
    """)
    assert [(line.trains, line.stops[1].run) for line in network.lines] == [
        (2, 300_000),
        (3, 300_000),
    ]


def test_json_is_the_same_structure():
    document = {"lines": {"🚆": {"trains": 1, "stops": ["A", "B"], "run": [2.5], "name": None}}}
    for text in (json.dumps(document), json.dumps(document, indent="\t", ensure_ascii=False)):
        graph = graph_from(text)
        assert (graph.lines[0].id, maxrail.cycle_time(graph).value) == ("🚆", 5)


@pytest.mark.parametrize("stop", ["{at: B, run: 2,5}", "{run: 2,5, at: B}", '{at: B, run: "2,5"}'])
def test_a_decimal_comma_inside_braces_is_one_number(stop):
    assert network_from(f"lines: {{L: {{stops: [A, {stop}]}}}}").lines[0].stops[1].run == 150_000


def test_a_decimal_comma_inside_brackets_is_named_as_the_cause():
    [(*_, message)] = faults_in("lines: {L: {stops: [A, B], run: [2,5]}}")
    assert "write 2.5, not 2,5" in message


def test_a_minute_with_a_colon_works_inside_braces():
    network = network_from("lines: {L: {stops: [{at: A, dep: :08}, B], run: [5]}}")
    assert network.lines[0].stops[0].dep.millis == 8 * 60_000


def test_one_run_reports_every_fault_with_the_nearest_word():
    assert faults_in("""
        perod: 60
        stations: {AMS: Amsterdam, UT: Utrecht}
        lines:
          10: {stops: [AMS, UTT], run: [2:30]}
        connections:
          - {at: UT, from: 100}
    """) == [
        (1, 1, "Unknown key in a network: 'perod'. Did you mean 'period'?"),
        (4, 21, "Unknown station 'UTT'. Did you mean 'UT'?"),
        (
            4,
            33,
            "'2:30' is ambiguous as a duration. Write 2m30s for minutes and seconds, or 2h30 for "
            "hours and minutes.",
        ),
        (6, 20, "Unknown line '100'. Did you mean '10'?"),
    ]


def test_two_lines_with_one_id_give_both_line_numbers():
    assert faults_in("""
        lines:
          A: {stops: [X, Y], run: [5]}
          A: {stops: [X, Z], run: [5]}
    """) == [(3, 3, "The line 'A' is given twice, on lines 2 and 3. Rename or remove one.")]


def test_a_tab_for_indentation_has_its_position():
    assert faults_in("lines:\n\tA: {}") == [(2, 1, "A tab is used for indentation. Use spaces.")]


def test_a_newer_format_is_refused_by_name():
    [(*_, message)] = faults_in("{maxrail: 2, novelty: 1}")
    assert "format 2" in message


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "empty"),
        ("[1, 2]", "Expected a network"),
        ("lines: {L: {stops: [A, B}}", "Check that each [ and { is closed"),
        ("a: 1\n---\nb: 2", "one network"),
        ("name: !!python/name:os.name x", "tags are not used"),
        ("{period: 0, matrices: {1: [[1]]}}", "above 0"),
        ("processes: [{from: a, to: b, min: -1}]", "negative"),
        ("processes: [{from: a, to: b, min: 1, kind: walk}]", "Unknown kind 'walk'"),
        ("matrices: {1: [[1, 2], [3]]}", "list of 2 entries"),
        ("lines: {L: {stops: [A], run: []}}", "at least two stops"),
        ("lines: {L: {stops: [A, B, C], run: [1]}}", "1 time for 2 legs"),
        ("lines: {L: {stops: [A, B], run: [1], trains: 0}}", "whole number from 1"),
        ("lines: {L: {stops: [A, B], run: [1], supplement: 7}}", "per cent sign"),
    ],
)
def test_bad_input_says_what_to_change(text, complaint):
    [(line, column, message)] = faults_in(text)
    assert line > 0 and column > 0
    assert complaint in message
