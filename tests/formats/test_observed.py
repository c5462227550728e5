import gzip

import numpy as np
import pytest

import maxrail
from tests.support import run

HEADER = (
    "date,train,line,station,planned_arrival,planned_departure,actual_arrival,actual_departure,"
    "cancelled\n"
)
TRIP = (
    "2025-04-29,1,S1,Alder,,23:50,,23:51,false\n"
    "2025-04-29,1,S1,Birch,23:57,23:58,23:59,00:01,false\n"
    "2025-04-29,1,S1,Cedar,00:05,,00:09,,false\n"
)
CALLS = [("Alder", None, 1), ("Birch", 2, 3), ("Cedar", 4, None)]


def read(text, **options):
    with open("seen.csv", "wb") as file:  # noqa: PTH123
        file.write(text if isinstance(text, bytes) else text.encode())
    return maxrail.load_observations("seen.csv", **options)


def calls(observed):
    return [
        (observed.stations[at], *(None if np.isnan(delay) else delay / 60_000 for delay in delays))
        for at, delays in zip(observed.station, observed.delay.T, strict=True)
    ]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + TRIP,
        gzip.compress((HEADER + TRIP).encode()),
        HEADER + TRIP.replace(",1,", ",１,", 1).replace(",1,", ",1.0,", 1),
        (HEADER + TRIP).encode("utf-16"),
        "Running in April\n\n" + (HEADER.title() + TRIP).replace(",", ";") + ";;;\n",
        HEADER + "".join(reversed(TRIP.splitlines(True))) + HEADER,
        HEADER + TRIP.replace("00:05", "24:05").replace("2025-04-29", "29/04/2025"),
        "BETRIEBSTAG;FAHRT_BEZEICHNER;LINIEN_ID;LINIEN_TEXT;FAELLT_AUS_TF;HALTESTELLEN_NAME;"
        "ANKUNFTSZEIT;AN_PROGNOSE;AN_PROGNOSE_STATUS;ABFAHRTSZEIT;AB_PROGNOSE\n"
        "29.04.2025;85:11:1;1;S1;false;Alder;;;;29.04.2025 23:50;29.04.2025 23:51:00\n"
        "29.04.2025;85:11:1;1;S1;false;Birch;29.04.2025 23:57;29.04.2025 23:59:00;REAL;"
        "29.04.2025 23:58;30.04.2025 00:01:00\n"
        "29.04.2025;85:11:1;1;S1;false;Cedar;30.04.2025 00:05;30.04.2025 00:09:00;REAL;;\n",
        "service_date,trip_id_performed,stop_id,schedule_arrival_time,schedule_departure_time,"
        "actual_arrival_time,actual_departure_time\n"
        "2025-04-29,1,Alder,,2025-04-29T23:50:00Z,,2025-04-29T23:51:00Z\n"
        "2025-04-29,1,Birch,2025-04-29T23:57:00Z,2025-04-29T23:58:00Z,2025-04-29T23:59:00Z,"
        "2025-04-30T00:01:00Z\n"
        "2025-04-29,1,Cedar,2025-04-30T00:05:00Z,NA,2025-04-30T00:09:00Z,NA\n",
        "date,train,station,arrival,departure,arrival_delay_seconds,Departure delay (min)\n"
        "20250429,1,Alder,,23:50,,+1\n20250429,1,Birch,23:57,23:58,120,3.0\n"
        "20250429,1,Cedar,0:05,,240,\n",
    ],
    ids=[
        "plain",
        "gzip",
        "digits",
        "utf-16",
        "titled",
        "reversed",
        "slashes",
        "swiss",
        "tides",
        "delays",
    ],
)
def test_every_spelling_gives_the_same_trip_over_midnight(text, folder):
    observed = read(text)
    assert calls(observed) == CALLS
    assert observed.planned[0, 2] == (24 * 60 + 5) * 60_000
    assert observed.trip.tolist() == [0, 0, 0] and not observed.left_out


def test_what_is_left_out_is_counted(folder):
    observed = read(
        HEADER
        + TRIP
        + "2025-04-29,1,S1,Birch,23:57,23:58,,,false\n"
        + TRIP.replace(",1,S1", ",2,S2")
        + "2025-04-29,3,S1,Alder,,8:00,,8:00,true\n2025-04-29,3,S1,Birch,8:07,,,,false\n"
        + "2025-04-29,3,S1,Birch,,8:20,,8:29,false\n2025-04-29,3,S1,Alder,8:27,,8:28,,false\n"
        + "2025-04-29,4,S1,Alder,,9:00,,8:00,false\n2025-04-29,4,S1,Birch,,,9:07,,false\n"
        + "2025-04-29,,S1,Alder,,9:00,,9:00,false\n"
    )
    assert observed.left_out == {
        "rows with no date, train or station": 1,
        "rows with no planned time": 1,
        "repeated rows": 1,
        "cancelled calls": 1,
        "missing actual times": 1,
        "times over 15 min early": 1,
        "times that run backwards": 2,
        "second listings of a coupled train": 4,
    }
    assert observed.trip.max() + 1 == 5
    assert (observed.counts & ~observed.follows).sum() == 4


def test_hours_go_by_the_planned_time_and_may_pass_midnight(folder):
    assert read(HEADER + TRIP, hours="23:55-0:05").counts.tolist() == [[False, True, False]] * 2


def test_any_header_can_be_named_and_files_are_joined(folder):
    (folder / "a.csv").write_text(HEADER.replace("station", "where") + TRIP)
    (folder / "b.csv").write_text(
        HEADER.replace("station", "WHERE") + TRIP.replace("-29", "-30").upper()
    )
    observed = maxrail.load_observations(["a.csv", "b.csv"], columns={"station": "where"})
    assert calls(observed) == CALLS * 2 and observed.day_count == 2


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("", 1, "empty"),
        (HEADER, 1, "no rows"),
        (HEADER.replace("train", "x") + TRIP, 1, "No column holds the train"),
        (HEADER.replace("line", "station") + TRIP, 1, "could be 'station' or 'station'"),
        (HEADER + TRIP.replace("23:59", "soon"), 3, "'soon' under 'actual_arrival' is not a time"),
        (HEADER + TRIP.replace("2025-04-29", "04/05/2025"), 2, "day or the month first"),
        (HEADER + TRIP.replace("Cedar", "Cedar, East"), 4, "it has 10 cells"),
        (HEADER + TRIP.replace("false", "maybe"), 2, "not true or false"),
        (HEADER + TRIP.replace("false", "true"), 0, "No train that ran"),
        (gzip.compress((HEADER + TRIP).encode())[:-20], 0, "cut short"),
        (
            "date,train,station,planned_arrival,arrival_delay\n" + "2025-04-29,1,A,8:00,90\n" * 30,
            1,
            "If they are seconds",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_table_in_doubt_is_refused_at_its_line(text, line, complaint, folder):
    with pytest.raises(maxrail.InputError, match=complaint) as caught:
        read(text)
    assert caught.value.findings[0].position.line == line


@pytest.mark.parametrize("flags", [(), ("--column", "train=run")])
def test_import_takes_the_planned_times_of_one_day(flags, folder):
    rows = [
        f"2025-04-{day},{hour},S1,Alder,,{hour}:{day},,{hour}:59,{hour == 10}\n"
        f"2025-04-{day},{hour},S1,Birch,{hour}:40,,,,false\n"
        for day in (28, 29)
        for hour in range(8, 16)
    ]
    header = HEADER.replace("train", "run") if flags else HEADER
    (folder / "seen.csv").write_text(header + "".join(rows))
    assert run("import", "seen.csv", "--date", "2025-04-29", *flags).exit_code == 0
    graph = maxrail.build_graph(maxrail.load("net.yaml"))
    assert graph.period == 60 and (graph.time_ms // 60_000 % 60).tolist() == [29, 40]
