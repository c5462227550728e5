"""Trips among lines that keep their times, with headways, platforms and junctions."""

import json
import random
from functools import cache
from itertools import pairwise, product

import pytest
import yaml

import maxrail
from tests.planning.dispatch.referee import Run, Stand, clashes, line_movements, trip_movements
from tests.support import ROOT, network_from, run, run_json, words

FREIGHT = ROOT / "tests" / "faults" / "plans" / "branch-one-off-freight.yaml"
SHUTTLE = """
period: 60
defaults: {clear: 1}
lines:
  S: {stops: [{at: A, dep: 0}, {at: B, arr: 10}], return: {dep: 20}}
sections: [{between: [A, B], tracks: 1}]
trips:
  F: {start: "8:05", stops: [B, A], run: [%d], name: Freight}
"""


def test_a_one_off_freight_keeps_out_of_the_way_of_the_lines():
    network = maxrail.load(FREIGHT)
    result = maxrail.plan_dispatch(network)
    movements = line_movements(maxrail.build_graph(network), range(-2, 6)), trip_movements(result)
    runs, stands = (lines + trips for lines, trips in zip(*movements, strict=True))
    spec = yaml.safe_load(FREIGHT.read_text("utf-8")) | {"stations": {}}
    assert not [
        fault for fault in clashes(spec, runs, stands) if "FR" in (fault[1][0], fault[2][0])
    ]
    # The first gap of ten minutes from Moor Jn to Alder opens when the :52 has passed.
    assert (result.trips["FR"][1].earliest, result.optimal) == (53, True)


@pytest.mark.parametrize(("lasts", "leaves"), [(8, "8:11"), (9, "8:31")])
def test_a_start_on_the_clock_gives_answers_on_the_clock(lasts, leaves):
    text = words(run("dispatch", "-", stdin=SHUTTLE % lasts).stdout)
    assert f"arrives at 8:{int(leaves[2:]) + lasts}. No plan is better" in text
    assert f"Freight B {leaves} {leaves} {leaves} Line S to" in text


def test_a_saved_start_stays_on_the_clock(tmp_path):
    maxrail.save(network_from(SHUTTLE % 8), tmp_path / "copy.yaml")
    assert "arrives at 8:19" in run("dispatch", tmp_path / "copy.yaml").stdout


def test_speeds_are_shown_only_with_lengths():
    assert "km/h" not in run("dispatch", "-", stdin=SHUTTLE % 8).stdout
    measured = f"{SHUTTLE % 8}stations: {{A: {{km: 2}}, B: {{km: 14}}}}"
    assert "8:11 90 Line S" in words(run("dispatch", "-", stdin=measured).stdout)


def test_a_trip_that_fits_in_no_gap_has_no_plan_but_passes_check():
    result = run("dispatch", "-", stdin=SHUTTLE % 29)
    assert (
        result.exit_code,
        "no path. Their trains are in its way at A - B" in words(result.stderr),
    ) == (1, True)
    assert run_json("check", "-", stdin=SHUTTLE % 29)["passed"]


def test_a_trip_that_is_blocked_before_it_starts_takes_the_next_gap():
    result = run_json("dispatch", "-", "--block", "F:8:05-8:15", stdin=SHUTTLE % 8)
    assert result["last_arrival"] == 8 * 60 + 39


def test_a_trip_that_is_blocked_in_the_way_of_a_line_is_not_run_through_it():
    result = run("dispatch", "-", "--block", "F:8:12-8:25", stdin=SHUTTLE % 8)
    assert result.exit_code == 1
    assert "Freight is still at A - B, which line S to A needs at 8:20" in words(result.stderr)


def test_lines_with_no_times_are_left_out_with_a_note():
    text = (
        "lines: {S: {stops: [A, B], run: [10], trains: 1}}\ntrips: {F: {stops: [A, B], run: [7]}}"
    )
    result = run_json("dispatch", "-", stdin=text)
    assert result["last_arrival"] == 7 and "no timetable" in result["assumptions"][0]


@pytest.mark.parametrize(
    ("rules", "arrivals"),
    [
        ("sections: [{between: [A, B], tracks: 1, headway: 3}]", [21, 24]),
        ("sections: [{between: [A, B], tracks: 1, clear: 2}]", [21, 33]),
        ("stations: {A: , B: {platforms: 1, clear: 4}, C: }", [21, 26]),
    ],
)
def test_headways_and_platforms_hold_between_trips(rules, arrivals):
    trip = "{stops: [A, B, C], run: [10, 10], dwell: 1}"
    result = maxrail.plan_dispatch(network_from(f"{rules}\ntrips: {{1: {trip}, 2: {trip}}}"))
    assert sorted(result.arrivals.values()) == arrivals


def test_trips_keep_apart_at_a_junction():
    network = network_from("""
        junctions: [{at: J, moves: [{from: W, to: E}, {from: N, to: W}], clear: 3}]
        trips:
          1: {stops: [W, {at: J, pass: true}, E], run: [5, 5]}
          2: {stops: [N, {at: J, pass: true}, W], run: [6, 5]}
    """)
    assert maxrail.plan_dispatch(network).arrivals == {"1": 10, "2": 13}


def test_two_trips_that_pass_a_station_cannot_change_places_there():
    network = network_from("""
        sections: [{between: [A, B, C], tracks: 1}]
        trips:
          1: {stops: [A, {at: B, pass: true}, C], run: [5, 5]}
          2: {stops: [C, {at: B, pass: true}, A], run: [5, 5]}
    """)
    result = maxrail.plan_dispatch(network)
    assert (result.last_arrival, result.optimal) == (20, True)


def line_and_trips(draw, count, clear=1):
    """A shuttle on A - B - C - D, whose middle stations have one or two platforms."""
    stops, time = [{"at": "A", "dep": 0}], 0
    for at in "BCD":
        time += draw.randint(3, 6)
        stops.append({"at": at, "arr": time} | ({"dep": time + 1} if at != "D" else {}))
        time += 1
    spec = {
        "period": 60,
        "defaults": {"clear": clear} | draw.choice(({}, {"headway": 3})),
        "stations": {"A": None, "D": None}
        | {at: {"platforms": draw.choice((1, 2, 2))} for at in "BC"},
        "sections": [{"between": [*e], "tracks": draw.choice((1, 1, 2))} for e in pairwise("ABCD")],
        "lines": {"S": {"stops": stops, "return": {"dep": time + draw.randint(1, 8)}}},
    }
    graph = maxrail.build_graph(network_from(json.dumps(spec)))
    spec["trips"] = {
        str(number): {
            "start": draw.randint(0, 40),
            "stops": [*draw.choice(("ABCD", "DCBA"))],
            "run": [draw.randint(3, 9) for _ in range(3)],
        }
        for number in range(count)
    }
    return spec, line_movements(graph, range(-1, 9))


def earliest_arrival(spec, runs, stands):
    """Of the one trip, by trying every minute for each departure and arrival."""
    trip = spec["trips"]["0"]

    @cache
    def is_free(run=None, stand=None):
        near = [r for r in runs if run and {r.start, r.end} == {run.start, run.end}]
        there = [s for s in stands if stand and s.at == stand.at]
        return not any(clashes(spec, near + [run] * bool(run), there + [stand] * bool(stand)))

    def following(times, least, fits):
        for time in times:
            later = time + least
            while later < trip["start"] + 130 and (fits(time, later) or later < time + least + 12):
                yield from [later] * fits(time, later)
                later += 1

    leaves = range(trip["start"], trip["start"] + 61)
    for (a, b), least in zip(pairwise(trip["stops"]), trip["run"], strict=True):
        arrives = set(
            following(leaves, least, lambda s, e, a=a, b=b: is_free(run=Run(0, a, b, s, e)))
        )
        if b == trip["stops"][-1]:
            return min(arrives, default=None)
        leaves = set(following(arrives, 0, lambda s, e, b=b: is_free(stand=Stand(0, b, s, e))))


@pytest.mark.parametrize("seed", range(6))
def test_one_trip_arrives_as_early_as_trying_every_minute(seed):
    spec, (runs, stands) = line_and_trips(random.Random(seed), 1)
    runs = [Run(*r[:3], int(r.leaves), int(r.arrives)) for r in runs if r.leaves < 190]
    stands = [Stand(*s[:2], int(s.arrives), int(s.leaves)) for s in stands if s.arrives < 190]
    network, best = network_from(json.dumps(spec)), earliest_arrival(spec, runs, stands)
    if best is None:
        with pytest.raises(maxrail.InfeasibleError):
            maxrail.plan_dispatch(network)
    else:
        assert maxrail.plan_dispatch(network).last_arrival == best


@pytest.mark.parametrize("seed", range(15))
def test_with_no_time_to_clear_trips_still_do_not_pass_through_a_train(seed):
    spec, (runs, stands) = line_and_trips(random.Random(seed), 3, clear=0)
    result = maxrail.plan_dispatch(network_from(json.dumps(spec)))
    own_runs, own_stands = trip_movements(result)
    assert not list(clashes(spec, runs + own_runs, stands + own_stands))
    for a, b in product(own_runs, runs + own_runs):
        here = spec["stations"][a.end] or {}
        single = {"between": sorted((a.start, a.end)), "tracks": 1} in spec["sections"]
        if single and here.get("platforms") == 1 and (b.start, b.end) == (a.end, a.start):
            assert a.arrives != b.leaves


@pytest.mark.parametrize("seed", range(25))
def test_several_trips_meet_neither_the_line_nor_one_another(seed):
    draw = random.Random(seed)
    spec, (runs, stands) = line_and_trips(draw, 3)
    start = spec["trips"]["0"]["start"]
    blocks = [("0", start, start + draw.randint(1, 20))] * (seed % 2)
    try:
        result = maxrail.plan_dispatch(network_from(json.dumps(spec)), blocks=blocks, step=4)
    except maxrail.InfeasibleError as error:
        trip = str(error).split("'")[1]
        assert earliest_arrival(spec | {"trips": {"0": spec["trips"][trip]}}, runs, stands) is None
        return
    assert result.optimal and result.last_arrival < 480
    for outcome in filter(None, (result, result.kept_plan)):
        own_runs, own_stands = trip_movements(outcome)
        assert not list(clashes(spec, runs + own_runs, stands + own_stands))


def test_the_plot_has_the_lines_and_kilometres_only_with_lengths(tmp_path):
    for name, stations in (("bare", ""), ("measured", "stations: {A: {km: 2}, B: {km: 14}}")):
        run("dispatch", "-", "--plot", tmp_path / f"{name}.svg", stdin=SHUTTLE % 8 + stations)
        text = (tmp_path / f"{name}.svg").read_text("utf-8")
        assert "Lines" in text and "Trips" in text and "8:10" in text
        assert ("(km)" in text) == bool(stations)


def test_one_trip_has_no_table_of_who_goes_first():
    result = run("dispatch", "-", stdin=SHUTTLE % 8)
    assert result.exit_code == 0 and "Who goes first" not in result.stdout


def test_a_trip_follows_a_line_through_a_section_with_a_halt_inside():
    text = """
        period: 60
        lines:
          S: {return: none, stops: [{at: A, dep: 0}, {at: H, arr: 5, dep: 6}, {at: B, arr: 11}]}
        sections: [{between: [A, B], tracks: 2, headway: 3}]
        trips: {F: {start: 1, stops: [A, H, B], run: [4, 4], dwell: 0}}
    """
    assert run_json("dispatch", "-", stdin=text)["arrivals"] == {"F": 11 + 3}
    assert run_json("check", "-", stdin=text)["passed"]
