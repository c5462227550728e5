import random
from fractions import Fraction

import pytest

import maxrail
from maxrail.formats.yaml.writer import network_text
from tests.planning.fleet.test_placements import KINDS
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
    stated = [(c.at, c.time, c.maximum) for c in network.connections if c.maximum is not None]
    assert set(stated) <= {(c.at, c.time, c.maximum) for c in graph.network.connections}
    assert {found.code for found in maxrail.check(graph).failures} <= {"critical"}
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


def test_trains_that_cannot_be_evenly_spaced_are_refused():
    network = network_from("""
        period: 60
        lines:
          L: {every: 30, trains: 2, stops: [{at: A, dep: 0}, B], run: 10}
        processes: [{from: L/A/dep/out, to: L/A/dep/out/2, min: 40, tokens: 0, kind: headway}]
    """)
    with pytest.raises(maxrail.InfeasibleError, match="line L cannot all be evenly spaced in 60"):
        maxrail.plan_timetable(network)
    # Half the period must be 40 minutes.
    assert maxrail.plan_timetable(network, fastest=True).period == 80


def test_a_stated_max_stays_and_holds(folder):
    source = case_path("search/timetable-raises-max")
    output = words(run("timetable", source, "-o", "new.yaml").stdout)
    assert "every departure has 2 min to spare" in output
    assert "time: 3, max: 5}" in (folder / "new.yaml").read_text()
    assert run("check", "new.yaml").exit_code == 0


def test_a_max_that_this_order_cannot_keep_is_named():
    network = network_from("""
        period: 60
        lines:
          X: {return: none, stops: [{at: A, dep: 0}, {at: B, arr: 10}]}
          Y: {return: none, stops: [{at: B, dep: 14}, {at: C, arr: 20}]}
        connections: [{at: B, from: X, to: Y, max: 5}]
        processes: [{from: X/B/arr/out, to: Y/B/dep/out, min: 8, kind: headway}]
    """)
    with pytest.raises(maxrail.InfeasibleError, match=r"yaml:5:.* within 5 min: line X connects"):
        maxrail.plan_timetable(network)


def test_frequent_lines_stay_lines_and_evenly_spaced():
    result = assert_reads_back(maxrail.load(case_path("search/branch-freight")))
    assert result.times["IC/WES/dep/out/2"] - result.times["IC/WES/dep/out"] == 30
    assert len(result.network.lines) == 4


def test_runs_that_change_are_shown():
    output = words(run("timetable", case_path("search/branch-extra-stop")).stdout)
    assert "Line IC runs from Westhaven to Hubley 18.69 20 18.7" in output
    assert "use 'maxrail repair'" in output


def test_a_refusal_says_that_it_is_for_one_order():
    result = run("timetable", case_path("search/branch-loop-closed"))
    assert result.exit_code == 1
    assert result.stderr.startswith("In this order of trains, no timetable repeats every 60 min")


def test_the_command_shows_a_departure_board_and_writes_the_file(folder):
    output = words(run("timetable", case_path("shuttle"), "-o", "new.yaml").stdout)
    assert "every departure has 5 min to spare" in output
    assert "A 0:00 Line S B B 0:30 Line S A" in output
    assert run("check", "new.yaml").exit_code == 0
    assert run_json("timetable", "new.yaml")["times"]["S/B/dep/back"] == 30


def test_an_order_that_has_no_room_at_a_station_is_refused():
    network = network_from("""
        period: 60
        defaults: {clear: 1}
        stations: {A: , B: {platforms: 1}, C: }
        lines:
          X: {stops: [{at: A, dep: 0}, {at: B, arr: 10, dep: 13}, {at: C, arr: 23}], return: none}
          Y: {stops: [{at: C, dep: 0}, {at: B, arr: 11, dep: 14}, {at: A, arr: 24}], return: none}
        sections: [{between: [A, B, C], tracks: 1}]
    """)
    with pytest.raises(maxrail.InfeasibleError, match=r"no room for those at B\. `repair` tries"):
        maxrail.plan_timetable(network)
