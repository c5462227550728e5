"""What a sheet has besides plain times: distances, a title, and marks on trains and times."""

from fractions import Fraction
from pathlib import Path

import pytest

import maxrail
from maxrail.formats.options import ReadingOptions
from maxrail.formats.sheets.reader import read_sheets
from maxrail.network.units import HOUR
from tests.formats.sheets.support import journeys, read
from tests.support import network_from

PLAIN = ["Aston 8:02, Bray 8:10, Carlow 8:25", "Aston 8:32, Bray 8:40, Carlow 8:55"]
TABLE = "Train,1,3 / Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:55"
OUT = "km,Station,1,3 / 0,Aston,8:02,8:32 / 5.3,Bray,8:10,8:40 / 12.45,Carlow,8:25,8:55"
KM = {"Aston": 0, "Bray": Fraction("5.3"), "Carlow": Fraction("12.45")}


def km_of(timetable):
    return {station.id: station.km for station in timetable.stations if station.km is not None}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "text",
    [
        OUT,
        OUT.replace(":", "."),
        "Station;Distance (km);;1;3 / Aston;0;dep;8:02;8:32 / Bray;5,3;arr;8:10;8:40"
        " / ;;dep;8:12;8:42 / Carlow;12+450;arr;8:25;8:55",
        "Train,Aston,Bray,Carlow / km,0,5.3,12.45 / R 1,8:02,8:10,8:25 / R 3,8:32,8:40,8:55",
        f"{OUT} /  / km,Station,2,4 / 0,Carlow,9:02,9:32 / 7.1,Bray,9:17,9:47"
        " / 12.4,Aston,9:25,9:55",
        "Train,Station,km,arr,dep / 1,Aston,0,,8:02 / 1,Bray,5.3,8:10,8:11 / 1,Carlow,12.45,8:25,"
        " / 2,Carlow,0,,8:32 / 2,Aston,12.45,8:55,",
    ],
)
def test_stations_get_their_kilometres(tmp_path, text, suffix):
    assert km_of(read(tmp_path, text, suffix)) == KM


def test_a_branch_counts_on_from_its_junction(tmp_path):
    branch = "km,Station,5,7 / 0,Bray,9:02,9:32 / 2,Derry,9:07,9:37"
    assert km_of(read(tmp_path, f"{OUT} /  / {branch}")) == KM | {"Derry": Fraction("7.3")}


def test_miles_are_converted_and_no_unit_is_guessed(tmp_path):
    assert km_of(read(tmp_path, OUT.replace("km", "Miles")))["Bray"] == Fraction("8.53")
    assert km_of(read(tmp_path, OUT.replace("km", "Distance"))) == {}


@pytest.mark.parametrize(
    "text",
    [
        f"{OUT} / 20,Aston,8:35,9:05",
        OUT.replace("12.45", "3.1"),
        f"{OUT} /  / km,Station,2,4 / 0,Carlow,9:02,9:32 / 30,Aston,9:25,9:55",
    ],
)
def test_distances_that_fit_no_line_are_left_out_and_named(tmp_path, text):
    timetable = read(tmp_path, text)
    assert km_of(timetable) == {}
    assert any(note.startswith("Left out the distances") for note in timetable.notes)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_name_and_the_kilometres_go_out_and_come_back(tmp_path, suffix):
    network = network_from(
        "name: Valley line\nperiod: 60\n"
        "stations: {Aston: {km: -1.5}, Bray: {}, Carlow: {km: 12.45}, Derry: {km: 1005}}\n"
        "lines:\n  R:\n    return: symmetric\n    stops:\n"
        "      - {at: Aston, dep: 2}\n      - {at: Bray, arr: 10, dep: 12}\n"
        "      - {at: Carlow, arr: 20, dep: 21}\n      - {at: Derry, arr: 25}\n"
    )
    maxrail.save_timetable(maxrail.show_timetable(network), tmp_path / f"out{suffix}")
    back = maxrail.import_timetable(tmp_path / f"out{suffix}")
    assert back.name == "Valley line"
    assert km_of(back) == {"Aston": -1.5, "Carlow": Fraction("12.45"), "Derry": 1005}


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"Valley line 2027 / {TABLE}", "Valley line 2027"),
        ("Valley / Train,Aston,Bray / R 1,8:02,8:10 / R 3,8:32,8:40", "Valley"),
        (TABLE, "sheet"),
        (f"Mondays to Fridays / {TABLE}", "sheet"),
        (f"Valid from 13 December / {TABLE}", "sheet"),
        (f"To Carlow / {TABLE} /  / To Aston / Train,2 / Carlow,9:00 / Aston,9:20", "sheet"),
    ],
)
def test_a_title_names_the_network(tmp_path, text, name):
    assert read(tmp_path, text).name == name


def test_an_xls_file_is_read():
    timetable = read_sheets([Path(__file__).with_name("valley.xls")], ReadingOptions())
    assert journeys(timetable) == [
        "Aston 23:50, Bray 24:00-24:02, Çarlow 24:15",
        "Aston 8:02, Bray 8:10-8:12:30, Çarlow 8:25",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Train,1,3 / Aston Lv,8:02,8:32 / Bray,8:10,8:40 / Carlow Ar,8:25,8:55",
        "Train,1,3 / Aston Dp,8:02,8:32 / Bray,8:10,8:40 / Carlow An,8:25,8:55",
        "Train,1,3 / Aston,08 02,08 32 / Bray,08a10,08p40 / Carlow,08 25,08 55",
    ],
)
def test_labels_and_letters_are_no_part_of_names_and_times(tmp_path, text):
    assert journeys(read(tmp_path, text)) == PLAIN


@pytest.mark.parametrize("nine", ["9h", "9 h", "9 Uhr", "9am"])
def test_a_whole_hour_is_a_time(tmp_path, nine):
    text = f"Gare,Train 1 / Aston,8:02 am / Bray,8:30 am / Carlow,{nine}"
    assert journeys(read(tmp_path, text)) == ["Aston 8:02, Bray 8:30, Carlow 9:00"]


def test_a_mistyped_time_at_the_last_station_is_named(tmp_path):
    timetable = read(tmp_path, "Station,Train 1 / Aston,8:02 / Bray,8:30 / Carlow,8_45")
    assert any("may be times" in text and "B4" in text for text in timetable.assumed)


@pytest.mark.parametrize("word", ["cancelled", "fällt aus", "Supprimé"])
def test_a_cancelled_train_is_left_out_and_named(tmp_path, word):
    timetable = read(tmp_path, TABLE.replace("1,3", f"1,3 / ,,{word}", 1))
    assert journeys(timetable) == PLAIN[:1]
    assert any("'3'" in text and "cancelled" in text for text in timetable.assumed)


def test_the_other_half_of_a_table_of_minutes_reads_upwards(tmp_path):
    timetable = read(tmp_path, "S1,,S1 / 02,Aston,58 / 18,Bray,42 / 45,Carlow,15", period=HOUR)
    assert journeys(timetable) == [
        "Aston 0:02, Bray 0:18, Carlow 0:45",
        "Carlow 0:15, Bray 0:42, Aston 0:58",
    ]
    assert any("upwards" in text for text in timetable.assumed)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "names",
    [
        ("A", "D", "V"),
        ("Bern ab", "Thun an", "dep"),
        ("Anschluss Ost", "Every Street", "Connection Road"),
        ("Part Dieu", "Bray", "Hoi An"),
    ],
)
def test_any_name_that_show_wrote_is_a_station(tmp_path, names, suffix):
    a, b, c = names
    network = network_from(
        "period: 60\nlines:\n  cancelled:\n    return: none\n    stops:\n"
        f"      - {{at: '{a}', dep: 2}}\n      - {{at: '{b}', arr: 10, dep: 12}}\n"
        f"      - {{at: '{c}', arr: 25}}\n"
    )
    maxrail.save_timetable(maxrail.show_timetable(network), tmp_path / f"out{suffix}")
    back = read_sheets([tmp_path / f"out{suffix}"], ReadingOptions())
    assert journeys(back) == [f"{a} 0:02, {b} 0:10-0:12, {c} 0:25"]


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace("1,3", "1H02,2U04", 1),
        TABLE.replace("1,3", "1A02,1H04", 1),
        TABLE.replace("1,3", "1,3 / Unit,10A12,10A14", 1),
        TABLE.replace("Train,1,3", "Hour,8am,8am"),
        TABLE.replace("Train,1,3", "Heure,8h,8h").replace(":", "h"),
        TABLE.replace(":", "H"),
        "Train,Aston,Bray,Carlow / 1H02,8:02,8:10,8:25 / 1H04,8:32,8:40,8:55",
    ],
)
def test_codes_and_hours_over_the_trains_are_not_times(tmp_path, text):
    assert journeys(read(tmp_path, text)) == PLAIN


def test_a_train_whose_rows_all_say_cancelled_is_left_out(tmp_path):
    timetable = read(
        tmp_path,
        "Train,Station,arr,dep,Status / 1,Aston,,8:02, / 1,Bray,8:10,,"
        " / 3,Aston,,8:32,cancelled / 3,Bray,8:40,,cancelled",
    )
    assert journeys(timetable) == ["Aston 8:02, Bray 8:10"]
    assert any("'3'" in text and "cancelled" in text for text in timetable.assumed)


def test_a_last_train_whose_times_have_no_colon_is_named(tmp_path):
    timetable = read(tmp_path, "Line,L,L,M / Aston,8:02,8:32,845 / Bray,8:10,8:40,855")
    assert any("may be times" in text and "D2 and D3" in text for text in timetable.assumed)
