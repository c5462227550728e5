"""`maxrail show`: tables, files that read back, and the diagram."""

import csv
import json
import random
import zipfile
from fractions import Fraction

import pytest

import maxrail
from maxrail.analysis.schedule.printed import drawing_of
from maxrail.network.units import MINUTE, clock_text
from maxrail.views.scenes.diagram import diagram_scene, usual_window
from tests.support import PERIODIC_CASES, case, network_from, run, run_json, words

# The way back enters B - C at 8:20, and the way out leaves it at 8:25.
SINGLE_TRACK = """
period: 60
stations: {A: Aston, B: Bray on the Water and its Very Long Name, C: Carlow}
lines:
  out:
    stops: [{at: A, dep: "8:02"}, {at: B, arr: "8:10", dep: "8:12"}, {at: C, arr: "8:25"}]
    return: none
  back:
    stops: [{at: C, dep: "8:20"}, {at: B, pass: "8:33"}, {at: A, arr: "8:40"}]
    return: none
sections: [{between: [B, C], tracks: 1}]
"""


def journeys(printed):
    """Each train as its stations and times, with its start moved into the first period."""
    found = []
    for table in printed.tables:
        for train in table.trains:
            calls = [(s, c) for s, c in zip(table.stations, train.calls, strict=True) if c]
            shift = calls[0][1].departure // printed.period * printed.period
            found.append(
                [
                    (s, c.passes, *(t - shift for t in (c.arrival, c.departure) if t is not None))
                    for s, c in calls
                ]
            )
    return sorted(found)


def test_the_table_has_the_files_own_clock_times():
    text = words(run("show", "-", stdin=SINGLE_TRACK).stdout)
    assert "from 8:00 to 9:00" in text
    assert "Aston dep 8:02 Bray on the Water and its Very Long Name arr 8:10 dep 8:12" in text
    assert "dep (8:33) Aston arr 8:40" in text


def test_from_and_periods_choose_the_trains():
    shown = run_json("show", "-", "--from", "23:10", "--periods", 2, stdin=SINGLE_TRACK)
    starts = [[train["calls"][0]["departure"] for train in t["trains"]] for t in shown["tables"]]
    assert starts == [[24 * 60 + 2, 25 * 60 + 2], [23 * 60 + 20, 24 * 60 + 20]]


def test_a_corridor_has_each_direction_and_only_its_stations():
    shown = maxrail.show_timetable(network_from(SINGLE_TRACK), via=["C", "B"])
    assert [(t.stations[0][:4], t.trains[0].line) for t in shown.tables] == [
        ("Carl", "back"),
        ("Bray", "out"),
    ]
    assert {len(table.stations) for table in shown.tables} == {2}


def test_one_line_can_be_chosen():
    assert [
        t["line"] for t in run_json("show", "-", "--line", "BACK", stdin=SINGLE_TRACK)["tables"]
    ] == ["back"]
    assert "Did you mean 'back'" in run("show", "-", "--line", "bakc", stdin=SINGLE_TRACK).stderr


def test_a_conflict_lasts_while_both_trains_hold_the_track():
    (conflict,) = maxrail.show_timetable(network_from(SINGLE_TRACK)).conflicts
    assert (conflict.kind, conflict.start, conflict.end) == ("meet", 8 * 60 + 20, 8 * 60 + 25)


def test_the_diagram_boxes_it_in_each_period_and_cuts_no_name():
    drawing = drawing_of(maxrail.show_timetable(network_from(SINGLE_TRACK)))
    parts = drawing.graph, drawing.geography, drawing.corridor
    scene = diagram_scene(*parts, usual_window(*parts), conflicts=drawing.conflicts)
    x = {text: across for across, text in scene.ticks}
    _, bray, carlow = scene.rows
    assert bray.name == "Bray on the Water and its Very Long Name"
    assert [mark.box for mark in scene.conflicts] == [
        pytest.approx((x[a], bray.y, (x[a] + x[b]) / 2, carlow.y), abs=0.2)
        for a, b in (("8:20", "8:30"), ("9:20", "9:30"))
    ]


def test_the_plot_is_written_with_its_conflicts(folder):
    assert run("show", "-", "--plot", "a.svg", stdin=SINGLE_TRACK).exit_code == 0
    assert "1 conflict here in each period" in (folder / "a.svg").read_text("utf-8")


@pytest.mark.parametrize("name", PERIODIC_CASES)
def test_every_example_shows_each_of_its_runs(name):
    graph = case(name)
    moves = (graph.kind == 0) & (
        (graph.event_station[graph.source] != graph.event_station[graph.target])
        | ((graph.event_station[graph.source] < 0) & (graph.source != graph.target))
    )
    assert sum(len(calls) - 1 for calls in journeys(maxrail.show_timetable(graph))) == moves.sum()


def test_a_wide_table_is_continued_and_loses_no_train():
    text = run("show", "-", "--periods", 24, "--from", "0:00", stdin=SINGLE_TRACK).stdout
    assert "continued" in text and max(map(len, text.splitlines())) <= 80
    assert all(f" {hour}:02" in text for hour in range(24))


FORMULAS = SINGLE_TRACK.replace("Aston", '"=1+1"').replace("Carlow", '"@SUM(A1)"')


def test_no_name_becomes_a_formula(folder):
    for name in ("a.csv", "a.xlsx"):
        assert run("show", "-", "-o", name, stdin=FORMULAS).exit_code == 0
        stations = {station.id for station in maxrail.import_timetable(name).stations}
        assert {"=1+1", "@SUM(A1)"} < stations
    cells = [
        c for row in csv.reader((folder / "a.csv").read_text("utf-8").splitlines()) for c in row
    ]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
    with zipfile.ZipFile("a.xlsx") as book:
        assert not [part for part in book.namelist() if b"<f>" in book.read(part)]


NAMES = [
    *("Aston", "A", "D", "S1", "Terminal A", "Platform", "Min", "Part Dieu", "Zürich HB", "서울"),
    *(
        "Mile 2",
        "14 St",
        "-x",
        "'s-Hertogenbosch",
        'The "Arms", east; west',
        "Sunday",
        "Via",
        "IC 5",
    ),
]
LINES = ["IC 1", "S2", "7", "A", "D", "Sa", "Express", "=x", "Line", "pm", "Aston", "1205"]


def random_network(rng):
    """A network, and its journeys as `journeys` gives them."""
    period = rng.choice([7.5, 20, 30, 60, 120, 1440])
    grain = rng.choice([60_000, 60_000, 30_000, 1_000, 1])
    stations, lines, expected = rng.sample(NAMES, rng.randint(2, 7)), {}, []
    hour = rng.choice([0, 0, 8, 12, 23]) * 60 * MINUTE

    def some(most):
        return rng.randint(0, int(most * MINUTE) // grain) * grain

    for name in rng.sample(LINES, rng.randint(1, 4)):
        way = rng.sample(stations, rng.randint(2, len(stations)))
        time, stops, calls = hour + some(period - 1) * rng.randint(0, 1), [], []
        shift = time // int(period * MINUTE) * int(period * MINUTE)
        for place, station in enumerate(way):
            is_inner = 0 < place < len(way) - 1
            passes = is_inner and rng.random() < 0.2
            times = [time, time + some(3) * rng.randint(0, 1) * (is_inner and not passes)]
            keys = ["pass"] if passes else ["arr"] * (place > 0) + ["dep"] * (station != way[-1])
            stops.append({"at": station, **dict(zip(keys, map(clock_text, times), strict=False))})
            calls.append(
                (station, passes, *(Fraction(t - shift, MINUTE) for t in times[: 1 + is_inner]))
            )
            time = times[1] + MINUTE + some(rng.choice([5, 40, 200]))
        lines[name] = {"stops": stops, "return": "none"}
        expected.append(calls)
    return network_from(json.dumps({"period": period, "lines": lines}, ensure_ascii=False)), sorted(
        expected
    )


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_what_is_written_reads_back_to_the_same_times(suffix, tmp_path):
    for seed in range(60):
        rng = random.Random(seed)
        network, expected = random_network(rng)
        shown = maxrail.show_timetable(network, periods=rng.choice([1, 1, 3]))
        maxrail.save_timetable(shown, tmp_path / f"a{suffix}", force=True)
        again = maxrail.show_timetable(maxrail.import_timetable(tmp_path / f"a{suffix}"))
        assert (again.period, journeys(again)) == (shown.period, expected), seed
