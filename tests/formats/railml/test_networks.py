"""From railML to a verdict: invented documents worked out by hand, then real exports."""

from collections import Counter
from fractions import Fraction

import pytest

import maxrail
from maxrail.formats.railml.reader import read_railml
from maxrail.formats.source import Source
from tests.formats.railml.documents import (
    call,
    document,
    hop,
    part,
    point,
    rostering,
    tag,
    train,
    written,
)
from tests.support import processes_of, run_json

HOURS = range(480, 780, 60)


def imported(folder, parts, trains=(), options=None, **details):
    path = written(folder, document(parts, trains, **details))
    return maxrail.build_graph(maxrail.import_timetable(path, **(options or {})))


def errors(graph):
    found = maxrail.check(graph).findings
    return [(f.code, f.shortfall) for f in found if f.severity == "error"]


def both_ways(back_at, out=None, back=None, kind="stop"):
    """Hourly from A at :00 and from B at `back_at`, 20 min each way."""
    return [
        part(
            f"{a}{hour}",
            call(a, dep=hour + at, kind=kind, **(more or {})),
            call(b, hour + at + 20, kind=kind),
        )
        for hour in HOURS
        for a, b, at, more in (("A", "B", 0, out), ("B", "A", back_at, back))
    ]


def test_stated_minima_give_the_cycle_time(folder):
    graph = imported(folder, both_ways(30, {"run": "PT18M"}, {"run": "PT17M30S"}))
    assert (graph.period, maxrail.analyze(graph).cycle_time) == (60, 18 + 5 + 17.5 + 5)
    assert not any("no slack" in text for text in graph.assumptions)


def test_a_stated_minimum_that_is_broken_is_found_in_the_written_file(folder):
    run_json("import", written(folder, document(both_ways(30, {"run": "PT20M2S"}))))
    [found] = run_json("check", "net.yaml", exit_code=1)["findings"]
    assert (found["code"], found["shortfall"]) == ("short-run", pytest.approx(2 / 60))


@pytest.mark.parametrize(
    ("way_back", "expected"), [("1", [("single-track-conflict", 5)]), ("2", [])]
)
def test_a_track_that_both_directions_use_is_single(folder, way_back, expected):
    assert errors(imported(folder, both_ways(15, {"track": "1"}, {"track": way_back}))) == expected


@pytest.mark.parametrize(("can_cross", "passes"), [("true", True), ("false", False)])
def test_trains_cannot_cross_at_a_halt(folder, can_cross, passes):
    parts = [
        part(
            f"{a}{h}",
            call(a, dep=h, track="1"),
            call("B", h + 9, h + 11, track="1"),
            call(c, h + 20),
        )
        for h in HOURS
        for a, c in ("AC", "CA")
    ]
    halt = point("B", tag("propOperational", orderChangeable=can_cross))
    graph = imported(folder, parts, points=[point("A"), halt, point("C")])
    assert maxrail.check(graph).passed == passes


def test_trains_do_not_turn_at_the_edge_of_the_model(folder):
    assert processes_of(imported(folder, both_ways(30, kind="pass")), "turn") == []


@pytest.mark.parametrize(("platforms", "expected"), [(False, []), (True, ["platform-conflict"])])
def test_platforms_are_taken_on_request(folder, platforms, expected):
    parts = [
        part(f"{a}{h}", call(a, dep=h), call("B", h + at, h + at + 4, trackInfo=1), call(c, h + 20))
        for h in HOURS
        for a, c, at in (("A", "C", 8), ("C", "A", 10))
    ]
    graph = imported(folder, parts, options={"platforms": platforms})
    assert [code for code, _ in errors(graph)] == expected


def test_a_roster_says_which_departure_a_train_forms(folder):
    # A train that is back at :50 lets the next departure go, so a circuit takes two hours.
    blocks = [" ".join(f"A{h} B{h}" for h in HOURS[first::2]) for first in (0, 1)]
    graph = imported(folder, both_ways(30), rosterings=[rostering(*blocks)])
    assert sorted(p["min"] + p["slack"] for p in processes_of(graph, "turn")) == [10, 70]


def test_a_portion_that_joins_hours_after_the_start_is_coupled(folder):
    parts, trains = [], []
    for h in HOURS:
        parts += [
            hop(f"long{h}", "A", "B", h, 130),
            *(hop(f"{p}{h}", "B", "C", h + 135) for p in "pq"),
        ]
        parts += [hop(f"on{h}", "C", "D", h + 160)]
        trains.append(train(h, f"long{h}", f"p{h} q{h}", f"on{h}"))
    graph = imported(folder, parts, trains, options={"headway": 3})
    [coupling] = graph.network.couplings
    assert (graph.period, coupling.between, errors(graph)) == (60, ("B", "C"), [])


def test_a_train_waits_for_its_connection(folder):
    def waiting(hour):
        stated = {
            "connOperation": "IsWaitingFor",
            "minConnTime": "PT4M",
            "trainPartRef": f"A{hour}",
        }
        return call("B", None, hour + 23, tag("connections", tag("connection", **stated)))

    branch = [part(f"branch{h}", waiting(h), call("C", h + 40)) for h in HOURS]
    assert errors(imported(folder, both_ways(30) + branch)) == [("tight-connection", 1)]


def test_a_category_chooses_its_routes(folder):
    parts = [
        hop(f"{kind}{h}", "A", end, h, categoryRef=kind)
        for h in HOURS
        for kind, end in ("rB", "gC")
    ]
    kinds = tag("categories", tag("category", id="r", name="RE"), tag("category", id="g", name="G"))
    graph = imported(folder, parts, options={"routes": ["RE"]}, more=kinds)
    assert [line.name for line in graph.lines] == ["RE A-B"]


@pytest.mark.parametrize(
    ("file", "period", "counts"),
    [
        ("fbs-dresden-lab.xml", 120, "108 points, 319 train parts and 280 operational trains (16 "),
        ("fbs-dresden-lab.xml", 120, "4,394 passes at block signals"),
        ("opentrack-zurich.railml", 30, "35 points, 50 train parts and 50 operational trains"),
        ("opentrack-zurich.railml", 30, "389 calls with no time"),
        ("ivu-ice.xml", 60, "132 points, 172 train parts, 40 operational trains"),
        ("ivu-ice.xml", 60, "19 blocks. Left out 60 train parts of no train"),
    ],
)
def test_real_exports(real_data, file, period, counts):
    network = maxrail.import_timetable(real_data / "railml" / file)
    assert (network.period, counts in " ".join(network.notes)) == (period, True)


def test_a_whole_day_in_dresden_breaks_only_eight_dwells(real_data):
    path = real_data / "railml/fbs-dresden-lab.xml"
    graph = maxrail.build_graph(maxrail.import_timetable(path, period=1440, platforms=True))
    assert Counter(errors(graph)) == {("short-dwell", Fraction(48 - 27, 60)): 8}
    runs = processes_of(graph, "run")
    assert round(100 * sum(run["slack"] for run in runs) / sum(run["min"] for run in runs)) == 3


def test_most_stops_in_zurich_are_under_their_minimum(real_data):
    trips = read_railml(Source(real_data / "railml/opentrack-zurich.railml")).trips
    calls = [each for trip in trips for each in trip.calls]
    stops = [c for c in calls if c.arrival and c.departure and (c.pickup or c.drop_off)]
    assert (sum(c.departure - c.arrival < (c.min_dwell or 0) for c in stops), len(stops)) == (
        65,
        104,
    )


def test_a_goods_train_is_not_assumed_to_form_a_passenger_train(folder):
    kinds = tag(
        "categories",
        tag("category", id="g", code="G", trainUsage="goods"),
        tag("category", id="p", code="P", trainUsage="passenger"),
    )

    def turns(way_back):
        parts = [
            part(f"{a}{hour}", call(a, dep=hour + at), call(b, hour + at + 20), categoryRef=kind)
            for hour in HOURS
            for a, b, at, kind in (("A", "B", 0, "g"), ("B", "A", 30, way_back))
        ]
        network = maxrail.import_timetable(written(folder, document(parts, more=kinds)))
        return len(network.connections) + len(network.processes)

    assert (turns("g"), turns("p")) == (2, 0)


@pytest.mark.parametrize(("start", "is_named"), [("B", False), ("C", True)])
def test_a_run_between_parts_that_do_not_meet_is_named(folder, start, is_named):
    parts = [
        part("p", call("A", dep=480), call("B", 500)),
        part("q", call(start, dep=510), call("D", 530)),
    ]
    network = maxrail.import_timetable(written(folder, document(parts, [train("71", "p", "q")])))
    assert any("directly" in text and "'71'" in text for text in network.assumed) == is_named
