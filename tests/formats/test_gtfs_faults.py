"""Small feeds that were once misread. Each right value is worked out by hand."""

import shutil
from fractions import Fraction

import pytest

import maxrail
from maxrail.graph.workings import fleet_size
from tests.support import ROOT, processes_of, run, run_json, words

FEEDS = ROOT / "tests" / "faults" / "gtfs"


def imported(name, **options):
    return maxrail.build_graph(maxrail.import_timetable(FEEDS / name, **options))


def codes(graph):
    return [finding.code for finding in maxrail.check(graph, strict=True).findings]


def waits(graph):
    return sorted(p["min"] + p["slack"] for p in processes_of(graph, "transfer"))


@pytest.mark.parametrize(
    ("name", "options", "period", "trains", "cycle_time"),
    [
        ("rare-line-multiplied", {}, 60, 5, 52),
        ("two-timings", {}, 60, 2, 53),
        ("odd-headway", {}, 7, 6, Fraction(40, 6)),
        ("late-start", {}, 20, 1, 16),
        ("night", {"start": "1:00"}, 60, 1, 50),
        ("night", {"start": "25:00"}, 60, 1, 50),
        ("past-midnight", {"date": "2024-05-11", "start": "01:00"}, 60, 2, 50),
        ("past-midnight", {"date": "2024-05-10", "start": "25:00"}, 60, 2, 50),
        ("past-midnight", {"date": "2024-05-10", "start": "01:00"}, 60, 1, 50),
        ("overlap-day", {}, 60, 1, 50),
        ("service-twice-in-calendar", {"date": "2030-01-08"}, 60, 1, 50),
        ("service-twice-in-calendar", {"date": "2030-01-22"}, 60, 1, 50),
        ("platforms-no-parent", {}, 60, 1, 50),
        ("default-turn-critical", {}, 60, 1, 58),
        ("ring-block", {}, 60, 1, 57),
        ("one-empty-run", {}, 50, 1, 48),
        ("in-seat", {}, 60, 1, 51),
        ("in-seat", {"turn": 6}, 60, 1, 53),
        ("portions", {"headway": 3}, 60, 2, 50),
        ("inexact", {"headway": 2}, 10, 8, Fraction(15, 2)),
        ("flex", {}, 60, 2, 54),
        ("bad-stop-on-bus", {}, 60, 1, 50),
    ],
)
def test_a_feed_passes_with_its_period_fleet_and_cycle_time(
    name, options, period, trains, cycle_time
):
    graph = imported(name, **options)
    assert (graph.period, fleet_size(graph), codes(graph)) == (period, trains, [])
    assert maxrail.cycle_time(graph).value == cycle_time


def test_a_seven_minute_service_has_a_margin_of_one():
    assert maxrail.analyze(imported("odd-headway")).margin == 1


def test_platforms_of_one_name_are_one_station():
    assert [s.label for s in imported("platforms-no-parent").stations] == ["Ash", "Birch"]


def test_one_trip_too_many_leaves_the_rest_of_a_whole_day_its_circuit():
    graph = imported("one-empty-run", period=1440)
    assert (len(processes_of(graph, "turn")), codes(graph)) == (32, [])


def test_portions_are_coupled_both_ways():
    couplings = imported("portions").network.couplings
    assert sorted(c.between for c in couplings) == [("Ash", "Birch"), ("Birch", "Ash")]


def test_an_express_keeps_the_headway_where_it_leaves_and_arrives_with_the_local():
    graph = imported("express-escapes-headway", headway=3)
    short = [({p["from"], p["to"]}, p["slack"]) for p in processes_of(graph) if p["slack"] < 0]
    assert short == [
        ({"L/Ash/dep/out", "X/Ash/dep/out"}, -2),
        ({"L/Cedar/arr/out", "X/Cedar/arr/out"}, -3),
    ]
    assert set(codes(graph)) == {"headway-conflict"}
    assert "X/Birch/pass/out" not in graph.event_ids


@pytest.mark.parametrize("start", [None, "9:00", "9:45", "10:03", "10:30", "12:50", "13:30"])
def test_a_transfer_between_two_trips_is_held_wherever_the_window_starts(start):
    graph = imported("trip-transfer-over-edge", start=start, period=60)
    assert [(p["min"], p["slack"]) for p in processes_of(graph, "transfer")] == [(2, 1)]


@pytest.mark.parametrize("name", ["rule-shadow", "ranking", "duplicate", "case-ids"])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_timed_transfer_that_is_too_short_is_found(folder, name, reverse):
    shutil.copytree(FEEDS / name, "feed")
    for table in (folder / "feed").iterdir() if reverse else ():
        header, *rows = table.read_text().splitlines()
        table.write_text("\n".join([header, *reversed(rows)]))
    findings = maxrail.check(maxrail.import_timetable("feed")).findings
    assert [(found.code, found.shortfall) for found in findings] == [("tight-connection", 1)]


@pytest.mark.parametrize(("name", "held"), [("no-pickup", [2]), ("operational-stop", [])])
def test_nobody_changes_without_drop_off_and_pickup(name, held):
    assert waits(imported(name, hold=3)) == held


@pytest.mark.parametrize("period", [None, 1440])
def test_the_same_routes_next_train_is_no_change(period):
    assert waits(imported("many-changes", hold=5, period=period)) == []


@pytest.mark.parametrize(
    ("name", "note"),
    [("inexact", "only intervals for P and Q"), ("flex", "(it runs on demand, in line")],
)
def test_what_cannot_be_modelled_is_named(name, note):
    assert note in " ".join(imported(name).assumptions)


def test_a_routes_name_covers_all_of_its_lines(folder):
    run("import", FEEDS / "line-line")
    delay = run_json("delay", "--train", 1, "--at", "Birch", "--minutes", 2)
    assert "1-2/Birch/dep/out" in str(delay)
    shown = words(run("analyze").stdout)
    assert ("(line 1)" in shown, "line line" in shown, "lines line" in shown) == (
        True,
        False,
        False,
    )
