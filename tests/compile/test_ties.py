"""Connections and sections. Every expected figure is worked out by hand from the file."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxrail
from tests.support import faults_in, graph_from, processes_of

COAST_AND_VALLEY = """
    period: 60
    defaults: {dwell: 1, turn: 5, transfer: 2}
    lines:
      10: {trains: 3, stops: [AMS, UT, EHV], run: [26, 48]}
      20: {trains: 1, stops: [UT, AH], run: [22]}
    connections:
      - {at: UT, from: 10, to: 20, time: 3}
    sections:
      - {between: [UT, AH], tracks: 1, clear: 1}
"""


def feeder_and_receiver(arrival, departure, connection="", period=60, every=None):
    frequency = f"every: {every}, " if every else ""
    return graph_from(f"""
        period: {period}
        lines:
          F: {{return: none, stops: [{{at: A, dep: 0}}, {{at: X, arr: {arrival}}}]}}
          R: {{{frequency}return: none, stops: [{{at: X, dep: {departure}}}, B], run: [5]}}
        connections:
          - {{at: X, from: F, to: R, time: 3, {connection}}}
    """)


def test_counts_and_running_times_are_enough():
    result = maxrail.analyze(graph_from(COAST_AND_VALLEY))
    assert (result.cycle_time, result.margin, result.realizable) == (54, 3, None)
    assert "drafted" in result.assumptions[0]


@pytest.mark.parametrize(
    ("arrival", "departure", "options", "lasts"),
    [
        (10, 15, {}, 5),
        (10, 11, {}, 1),
        (10, 10, {}, 0),
        (10, 9, {}, 59),
        (10, 75, {"period": 120}, 65),
        (10, 15, {"connection": "skip: 1"}, 65),
        (40, 0, {"every": 15}, 5),
    ],
)
def test_an_arrival_feeds_the_first_departure_at_or_after_it(arrival, departure, options, lasts):
    [transfer] = processes_of(feeder_and_receiver(arrival, departure, **options), "transfer")
    assert (transfer["min"], transfer["slack"]) == (3, lasts - 3)


def test_no_wait_drops_transfers_but_not_the_same_vehicle_going_on():
    text = COAST_AND_VALLEY.replace("time: 3}", "time: 3}\n      - {at: UT, from: 20, kind: turn}")
    graph = graph_from(text, no_wait=True)
    assert processes_of(graph, "transfer") == []
    assert len(processes_of(graph, "turn")) == 4 + 2


def test_towards_picks_one_direction():
    text = COAST_AND_VALLEY.replace("from: 10", "from: {line: 10, towards: EHV}")
    assert [t["from"] for t in processes_of(graph_from(text), "transfer")] == ["10/UT/arr/out"]


def test_a_connection_at_a_station_that_the_line_does_not_serve_is_an_error():
    [(line, _, message)] = faults_in(COAST_AND_VALLEY.replace("at: UT", "at: AH"))
    assert line == 7
    assert "Line '10' does not arrive at 'AH'" in message


def test_placed_trains_wait_for_the_arrivals_of_the_same_round():
    graph = graph_from("""
        lines:
          inner: {trains: [2, 1], stops: [S1, S2, S1], run: [3, 5]}
          west: {trains: [1], stops: [S1, S1], run: [2]}
          east: {trains: [1], stops: [S2, S2], run: [3]}
        connections: [{at: S1}, {at: S2}]
    """)
    assert {transfer["tokens"] for transfer in processes_of(graph, "transfer")} == {0}
    assert maxrail.cycle_time(graph).value == 3


@given(st.data())
def test_connections_alone_never_deadlock_a_draft(data):
    lines = []
    for number in range(data.draw(st.integers(2, 4))):
        stops = ["X", *data.draw(st.permutations("AY"))][: data.draw(st.integers(2, 3))]
        runs = [data.draw(st.sampled_from((1, 7, 30))) for _ in stops[1:]]
        trains = data.draw(st.integers(1, 3))
        lines.append(f"{number}: {{trains: {trains}, stops: [{', '.join(stops)}], run: {runs}}}")
    period = data.draw(st.sampled_from(("", "period: 30,")))
    wait = data.draw(st.sampled_from((0, 2, 40)))
    text = f"{{{period} lines: {{{', '.join(lines)}}}, connections: [{{at: X, time: {wait}}}]}}"
    assert maxrail.analyze(graph_from(text)).verdict != "deadlock"


def two_trains(first, second, section):
    return graph_from(f"""
        period: 60
        lines:
          1: {{return: none, stops: {first}}}
          2: {{return: none, stops: {second}}}
        sections: [{{between: [A, B], {section}}}]
    """)


def test_headways_hold_on_entry_and_on_exit_around_the_period():
    graph = two_trains(
        "[{at: A, dep: 0}, {at: B, arr: 20}]", "[{at: A, dep: 10}, {at: B, arr: 22}]", "headway: 3"
    )
    assert [h["slack"] for h in processes_of(graph, "headway")] == [7, -1, 47, 55]


def test_overtaking_inside_a_section_is_a_conflict():
    graph = two_trains(
        "[{at: A, dep: 0}, {at: B, arr: 30}]", "[{at: A, dep: 10}, {at: B, arr: 20}]", "headway: 0"
    )
    assert min(h["slack"] for h in processes_of(graph, "headway")) == -10


def test_on_single_track_each_train_waits_for_the_one_before_to_leave():
    graph = two_trains(
        "[{at: A, dep: 0}, {at: H, dep: 9}, {at: B, arr: 20}]",
        "[{at: B, dep: 25}, {at: A, arr: 45}]",
        "tracks: 1, clear: 2",
    )
    meets = [(m["from"], m["to"], m["slack"]) for m in processes_of(graph, "meet")]
    assert meets == [("1/B/arr/out", "2/B/dep/out", 3), ("2/A/arr/out", "1/A/dep/out", 13)]


def test_a_leg_that_jumps_over_a_section_is_warned_of():
    graph = graph_from("""
        lines:
          slow: {stops: [A, B, C, D], run: [5, 5, 5]}
          fast: {stops: [A, D], run: [10]}
        sections: [{between: [B, C], tracks: 1}]
    """)
    [warning] = graph.warnings
    assert (warning.code, warning.position.line) == ("skipped-section", 3)
    assert "pass: true" in warning.message
