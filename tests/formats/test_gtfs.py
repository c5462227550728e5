"""Each quirk of real GTFS feeds, in a small one. Figures are worked out by hand."""

import zipfile

import pytest

import maxrail
from maxrail.graph.workings import fleet_size
from tests.formats.test_ordinary_files import ANY_TEXT
from tests.support import faults_in, processes_of, run, write_files

WEEK = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
HOURS = range(8, 15)


def clock(minute):
    return f"{minute // 60}:{minute % 60:02}:00"


def feed(*services, **tables):
    """A service is a route, its starting minutes, and its stops with minutes after the start."""
    trips = ["route_id,service_id,trip_id,block_id"]
    times = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"]
    for number, (route, starts, stops, *block) in enumerate(services):
        for start in starts:
            trip = f"t{number}-{start}"
            trips.append(f"{route},week,{trip},{block[0](start) if block else ''}")
            for place, (stop, after) in enumerate(stops.items()):
                time = "" if after is None else clock(start + after)
                times.append(f"{trip},{time},{time},{stop},{place + 9}")
    files = {
        "stops": "stop_id,stop_name,parent_station\nA,Åby,\nB,Bray,\nB1,Platform,B\nC,Cray\nD,Dray",
        "routes": "route_id,route_short_name,route_type\nr,Red,2\ng,Green,109\nb,Bus,3",
        "calendar": f"service_id,{WEEK},start_date,end_date\nweek,1,1,1,1,1,0,0,20240101,20240131",
        "trips": "\n".join(trips),
        "stop_times": "\n".join(times),
    }
    return {f"{name}.txt": text + "\n" for name, text in (files | tables).items() if text}


def hourly(*minutes):
    return [60 * hour + minute for hour in HOURS for minute in minutes]


OUT = "r", hourly(0, 30), {"A": 0, "B1": 20}
BACK = "r", hourly(27, 57), {"B": 0, "A": 20}
BRANCH = "g", hourly(22), {"B": 0, "C": 10}


@pytest.fixture
def read(folder):
    def read(files, **options):
        return maxrail.build_graph(
            maxrail.import_timetable(write_files(folder / "feed", files), **options)
        )

    return read


def lasting(graph, kind):
    return sorted(p["min"] + p["slack"] for p in processes_of(graph, kind))


def notes(graph):
    return " ".join(graph.assumptions)


def test_the_shortest_period_that_recurs_and_first_in_first_out_turns(read):
    graph = read(feed(OUT, BACK))
    assert (graph.period, lasting(graph, "turn"), fleet_size(graph)) == (30, [7, 13], 2)
    assert maxrail.cycle_time(graph).value == 25
    assert [station.label for station in graph.stations] == ["Åby", "Bray"]
    assert "28 trips on Monday 2024-01-01" in notes(graph)


def test_evenly_spaced_trips_become_one_line(read):
    lines = read(feed(OUT, BACK), period=60).network.lines
    assert [(line.id, line.every) for line in lines] == [("Red", 1_800_000), ("Red-2", 1_800_000)]


def test_a_longer_turn_takes_another_train(read):
    assert lasting(read(feed(OUT, BACK), turn=8), "turn") == [13, 37]


def test_trips_of_other_routes_are_paired_last_and_the_rest_are_counted(read):
    graph = read(feed(OUT, ("g", *BACK[1:]), ("r", hourly(40), {"B": 0, "C": 10})))
    assert lasting(graph, "turn") == [7, 7, 13, 13]
    assert "Left unpaired: 1 trip with no next trip, and 1 with no trip before" in notes(graph)


def test_blocks_that_close_decide_the_turns_and_cap_the_default(read):
    out = "r", hourly(0), {"A": 0, "B": 28}, lambda start: "x"
    back = "r", hourly(30), {"B": 0, "A": 28}, lambda start: "x"
    graph = read(feed(out, back))
    assert (lasting(graph, "turn"), fleet_size(graph)) == ([2, 2], 1)
    assert {p["slack"] for p in processes_of(graph, "turn")} == {1}
    assert {p["slack"] for p in processes_of(read(feed(out, back), turn=3), "turn")} == {-1}


def test_a_day_that_does_not_recur_is_taken_whole_with_its_hours_past_24(read):
    graph = read(feed(("r", [605, 1430], {"A": 0, "B": 20})))
    assert (graph.period, lasting(graph, "run")) == (1440, [20, 20])


def test_blank_times_are_interpolated(read):
    graph = read(feed(("r", hourly(0), {"A": 0, "B": None, "C": None, "D": 9})))
    assert lasting(graph, "run") == [3, 3, 3]


def test_frequencies_stand_for_many_trips(read):
    frequencies = "trip_id,start_time,end_time,headway_secs\nt0-0,8:00:00,14:00:00,1200"
    graph = read(feed(("r", [0], {"A": 0, "B": 5}), frequencies=frequencies), period=60)
    assert [graph.event_facts(event)["time"] for event in (0, 2, 4)] == [600, 620, 640]


def test_calendar_dates_alone_and_a_date_with_no_service(read):
    dates = "service_id,date,exception_type\nweek,20240305,1\nweek,20240309,1"
    files = feed(OUT, calendar="", calendar_dates=dates)
    assert "2024-03-09" in read(files, date="2024-03-09").network.name
    with pytest.raises(maxrail.InputError, match="covers 2024-03-05 to 2024-03-09"):
        read(files, date="20240306")


def test_a_holiday_is_not_the_busiest_day(read):
    dates = "service_id,date,exception_type\nweek,20240101,2"
    assert "Tuesday 2024-01-02" in notes(read(feed(OUT, calendar_dates=dates)))


def test_duplicate_and_broken_trips_are_notes(read):
    graph = read(feed(OUT, OUT, ("g", [600], {"B": 5, "C": 0})), period=30)
    assert len(graph.lines) == 1
    assert "'t2-600' (its times run backwards)" in notes(graph)
    assert "1 duplicate trip: Red at 10:00" in notes(graph)


@pytest.mark.parametrize(
    ("options", "lines"),
    [({}, ["Green", "Red"]), ({"routes": "bus"}, ["Bus"]), ({"route_types": [109]}, ["Green"])],
)
def test_routes_are_chosen_by_type_or_name(read, options, lines):
    graph = read(feed(OUT, BRANCH, ("b", hourly(5), {"C": 0, "D": 9})), **options)
    assert [line.label for line in graph.lines] == lines


def test_a_routes_colour_is_kept_in_the_file(read):
    routes = "route_id,route_type,route_color\nr,2,00A1E0\ng,2,green"
    maxrail.save(read(feed(OUT, BRANCH, routes=routes)).network, "net.yaml")
    assert [line.color for line in maxrail.load("net.yaml").lines] == [None, "#00a1e0"]
    assert "not a colour" in faults_in("lines: {S: {stops: [A, B], run: 5, color: red}}")[0][2]


@pytest.mark.parametrize(("code", "platforms"), [("4a", ("4a",)), ("", None)])
def test_only_a_stop_with_a_code_is_a_platform(read, code, platforms):
    stops = f"stop_id,parent_station,platform_code\nA,,\nB,,\nB1,B,{code}\nB2,B,"
    graph = read(feed(OUT, stops=stops), platforms=True)
    assert graph.station_by_id["B"].platforms == platforms


def with_transfer(row):
    header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,to_route_id"
    return feed(OUT, BACK, BRANCH, transfers=f"{header}\n{row}")


def test_a_timed_transfer_keeps_its_minimum_even_if_the_timetable_breaks_it(read):
    graph = read(with_transfer("B1,B,1,180,g"))
    assert lasting(graph, "transfer") == [2, 32]
    assert [found.code for found in maxrail.check(graph).findings] == ["tight-connection"]


@pytest.mark.parametrize(
    ("row", "hold", "lasts"),
    [
        ("B,B,2,60,", None, []),
        ("B,B,2,60,", 3, [2]),
        ("B,B,2,180,", 3, []),
        ("B,B,3,,", 3, []),
        ("", 3, [2]),
    ],
)
def test_possible_transfers_are_held_on_request(read, row, hold, lasts):
    assert lasting(read(with_transfer(row), hold=hold), "transfer") == lasts


def test_headways_hold_but_where_trains_overtake(read):
    slow, fast = (
        ("r", hourly(0), {"A": 0, "B": 20, "C": 30}),
        ("g", hourly(5), {"A": 0, "B": 10, "C": 20}),
    )
    graph = read(feed(slow, fast), headway=3)
    assert lasting(graph, "headway") == [5, 5, 55, 55]
    assert "overtake: Åby - Bray" in notes(graph)


RESAVED = {name: way for name, way in ANY_TEXT.items() if name != "decomposed accents"} | {
    "a mark before a quoted header": lambda t: ('\ufeff"' + t.replace(",", '",', 1)).encode(),
    "padding": lambda text: text.replace(",", "  ,  ").encode(),
    "upper-case header": lambda t: (t[: t.index("\n")].upper() + t[t.index("\n") :]).encode(),
    "semicolons": lambda text: ("sep=;\n" + text.replace(",", ";")).encode(),
}


@pytest.mark.parametrize("way", RESAVED)
def test_an_ordinary_zip_with_a_subfolder_gives_the_same(read, way):
    with zipfile.ZipFile("feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in feed(OUT, BACK).items():
            archive.writestr(f"__MACOSX/gtfs/{name}", b"\0\5")
            archive.writestr(f"gtfs/{name}", RESAVED[way](text))
    graph, clean = maxrail.build_graph(maxrail.import_timetable("feed.zip")), read(feed(OUT, BACK))
    assert (processes_of(graph), graph.stations) == (processes_of(clean), clean.stations)


@pytest.mark.parametrize(
    ("files", "keep", "complaint"),
    [
        (feed(OUT, trips=""), None, "has no trips.txt"),
        (
            feed(("r", [600], {"A": 0, "X": 5})),
            None,
            "stop 'X' is not in stops.txt, in line 3 of stop_times.txt",
        ),
        (feed(OUT, stops="name\nA"), None, "The header has no stop_id"),
        (
            feed(OUT) | {"calendar.txt": feed()["calendar.txt"].replace(",0,", ",no,")},
            None,
            "not 'no'",
        ),
        (feed(OUT), 400, "damaged or cut short"),
        (feed(OUT) | {"stops.txt": None}, None, "expands to 60 MB"),
    ],
    ids=["missing table", "unknown stop", "missing column", "weekday", "truncated", "expansion"],
)
def test_a_broken_feed_leaves_nothing_behind(folder, files, keep, complaint):
    with zipfile.ZipFile("feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text or "\n" * 60_000_000)
    (folder / "feed.zip").write_bytes((folder / "feed.zip").read_bytes()[:keep])
    result = run("import", "feed.zip")
    assert (result.exit_code, complaint in result.stderr) == (2, True), result.stderr
    assert [path.name for path in folder.iterdir()] == ["feed.zip"]


def test_other_commands_send_a_feed_to_import(folder):
    assert "maxrail import" in run("analyze", write_files(folder, feed(OUT))).stderr
