import random
from fractions import Fraction

import pytest

import maxrail
from maxrail.formats.yaml.writer import network_text
from tests.planning.test_fleet import KINDS
from tests.support import PERIODIC_CASES, case_path, graph_from, network_from, run, run_json, words


def plan(name, **options):
    return maxrail.plan_timetable(maxrail.load(case_path(name)), **options)


def test_two_stations_run_on_their_eigenvector():
    result = plan("two-stations-matrix")
    assert (result.period, result.times) == (4, {"S1": 1, "S2": 0})


def test_the_margin_goes_before_each_departure():
    assert list(plan("shuttle").times.values()) == [0, 20, 30, 50]
    assert list(plan("shuttle", period=70).times.values()) == [0, 20, 35, 55]
    assert list(plan("shuttle", fastest=True).times.values()) == [0, 20, 25, 45]


def test_a_period_under_the_cycle_time_is_refused():
    result = run("timetable", case_path("shuttle"), "--period", 49)
    assert (result.exit_code, "needs 50 min" in result.stderr) == (1, True)


def test_times_are_whole_seconds_unless_the_margin_is_under_one():
    assert {time * 60 % 1 for time in plan("intercity").times.values()} == {0}
    tight = plan("shuttle", period="50m1s")
    assert tight.times["S/B/dep/back"] == 25 + Fraction(1, 120)


def assert_reads_back(network, **options):
    result = maxrail.plan_timetable(network, **options)
    graph = graph_from(network_text(result.network))
    assert (graph.period, maxrail.cycle_time(graph).value) == (result.period, result.cycle_time)
    if result.period > result.cycle_time:
        assert maxrail.check(graph, strict=True).findings == ()
        assert maxrail.analyze(graph).margin == result.margin
    return result


@pytest.mark.parametrize("name", PERIODIC_CASES)
def test_a_written_timetable_keeps_its_lines_and_passes_the_check(name):
    network = maxrail.load(case_path(name))
    for options in ({}, {"fastest": True}, {"period": 131}):
        written = assert_reads_back(network, **options).network
        assert [line.id for line in written.lines] == [line.id for line in network.lines]
        assert (written.name, bool(written.connections)) == (
            network.name,
            bool(network.connections),
        )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", KINDS)
def test_any_small_network_reads_back(kind, seed):
    text, now, _ = KINDS[kind](random.Random(seed))
    network = network_from(text.format(*(count + 3 for count in now)))
    fastest = assert_reads_back(network, fastest=True)
    if kind != "counts":
        assert_reads_back(network, period=int(fastest.period) + 7)


def test_a_frequent_line_stays_evenly_spaced_where_the_margin_allows():
    network = network_from("{period: 60, lines: {L: {every: 15, turn: 5, stops: [A, B], run: 30}}}")
    result = assert_reads_back(network)
    assert [result.times[f"L/A/dep/out{copy}"] for copy in ("", "/2", "/3", "/4")] == [
        0,
        15,
        30,
        45,
    ]
    assert result.network.lines[0].every == 15 * 60_000


def test_copies_that_cannot_be_evenly_spaced_become_events():
    network = network_from("""
        period: 60
        lines:
          L: {every: 30, trains: 2, stops: [{at: A, dep: 0}, B], run: 10}
        processes: [{from: L/A/dep/out, to: L/A/dep/out/2, min: 40, tokens: 0, kind: headway}]
    """)
    assert assert_reads_back(network).network.lines == ()


def test_the_command_shows_a_departure_board_and_writes_the_file(folder):
    output = words(run("timetable", case_path("shuttle"), "-o", "new.yaml").stdout)
    assert "every departure has 5 min to spare" in output
    assert "A :00 Line S B B :30 Line S A" in output
    assert run("check", "new.yaml").exit_code == 0
    assert run_json("timetable", "new.yaml")["times"]["S/B/dep/back"] == 30
