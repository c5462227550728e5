"""One small railway, written as planners in many places would write it."""

import pytest

from maxrail.network.findings import InputError
from maxrail.network.units import HOUR
from tests.formats.sheets.support import journeys, read

OUT = ["Aston 8:02, Bray 8:10-8:12, Carlow 8:25", "Aston 8:32, Bray 8:40-8:42, Carlow 8:55"]
BACK = ["Carlow 9:05, Bray 9:18-9:20, Aston 9:28"]
PLAIN = ["Aston 8:02, Bray 8:10, Carlow 8:25", "Aston 8:32, Bray 8:40, Carlow 8:55"]
PLAIN_BACK = ["Carlow 9:05, Bray 9:20, Aston 9:28", "Carlow 9:35, Bray 9:50, Aston 9:58"]

SHEETS = {
    "labels in a column": (
        "Train,,R 1,R 3 / Aston,dep,8:02,8:32 / Bray,arr,8:10,8:40 / ,dep,8:12,8:42"
        " / Carlow,arr,8:25,8:55",
        OUT,
    ),
    "the name by the departure": (
        "Aston,ab,8.02,8.32 / ,an,8.10,8.40 / Bray,ab,8.12,8.42 / Carlow,an,8.25,8.55",
        OUT,
    ),
    "labels after the names": (
        ",1,3 / Aston v,8:02,8:32 / Bray a,8:10,8:40 / Bray v,8:12,8:42 / Carlow a,8:25,8:55",
        OUT,
    ),
    "capital labels after the names": (
        "Aston D,8:02,8:32 / Bray A,8:10,8:40 / Bray D,8:12,8:42 / Carlow A,8:25,8:55",
        OUT,
    ),
    "labels before the names": (
        "dep Aston,8:02,8:32 / arr Bray,8:10,8:40 / dep Bray,8:12,8:42 / arr Carlow,8:25,8:55",
        OUT,
    ),
    "labels in an unknown language": (
        "Gorsaf,,T1,T3 / Aston,gad,8:02,8:32 / Bray,cyrr,8:10,8:40 / Bray,gad,8:12,8:42"
        " / Carlow,cyrr,8:25,8:55",
        OUT,
    ),
    "Japanese": (
        "列車番号,,101M,103M / Aston,発,802,832 / Bray,着,810,840"
        " / 〃,発,812,842 / Carlow,着,825,855",
        OUT,
    ),
    "two times in a cell": ("Aston,8:02,8:32 / Bray,8:10/8:12,8:40 - 8:42 / Carlow,8:25,8:55", OUT),
    "a platform row between arrival and departure": (
        "Zug,,4711,4713 / Aston,ab,0802,0832 / Bray,an,0810,0840 / Gleis,,2,12 / ,ab,0812,0842"
        " / Carlow,an,0825,0855",
        OUT,
    ),
    "kilometres and a title": (
        "Winter 2026 / valid from 14.12.2025 /  / km;Gare;TER 801;TER 803 / 0,0;Aston;8h02;8h32"
        " / 12,40;Bray;8h10;8h40 / 23,15;Carlow;8h25;8h55 /  / Source: draft 3",
        PLAIN,
    ),
    "unlabelled kilometres among dotted times": (
        ",,101,103 / Aston,0.00,8.02,8.32 / Bray,12.40,8.10,8.40 / Carlow,23.15,8.25,8.55",
        PLAIN,
    ),
    "dotted times that lost their zeros": (
        "Aston,8.02,8.32 / Bray,8.1,8.4 / Carlow,8.25,8.55",
        PLAIN,
    ),
    "train numbers like times, under an unknown word": (
        "Rhif,101,103 / Aston,802,832 / Bray,810,840 / Carlow,825,855",
        PLAIN,
    ),
    "train numbers like times, under nothing": (
        ",801,803 / Aston,802,832 / Bray,810,840 / Carlow,825,855",
        PLAIN,
    ),
    "a column of running times": (
        "Station,Run time,R1,R3 / Aston,,8:02,8:32 / Bray,0:08,8:10,8:40 / Carlow,0:15,8:25,8:55",
        PLAIN,
    ),
    "unlabelled minutes from the start": (
        "Stesen,Masa,R1,R3 / Aston,0:00,8:02,8:32 / Bray,0:08,8:10,8:40 / Carlow,0:23,8:25,8:55",
        PLAIN,
    ),
    "a row of journey times": (
        "Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:55 / Jumlah,0:23,0:23",
        PLAIN,
    ),
    "codes beside the names": (
        "AST,Aston,8:02,8:32 / BRY,Bray,8:10,8:40 / CRL,Carlow,8:25,8:55",
        PLAIN,
    ),
    "numbered stations": (
        "No,Stop,1,2 / 1,Aston,8:02,8:32 / 2,Bray,8:10,8:40 / 3,Carlow,8:25,8:55",
        PLAIN,
    ),
    "names at the right": ("8:02,8:32,Aston / 8:10,8:40,Bray / 8:25,8:55,Carlow", PLAIN),
    "names at both sides": (
        "Aston,8:02,8:32,Aston / Bray,8:10,8:40,Bray / Carlow,8:25,8:55,Carlow",
        PLAIN,
    ),
    "an empty row and column": ("Aston,8:02,,8:32 / Bray,8:10,,8:40 /  / Carlow,8:25,,8:55", PLAIN),
    "a heading among the stations": (
        "Aston,8:02,8:32 / Zone two / Bray,8:10,8:40 / Carlow,8:25,8:55",
        PLAIN,
    ),
    "a platform column for each train": (
        ",R1,,R3, / Aston,8:02,1,8:32,2 / Bray,8:10,2,8:40,2 / Carlow,8:25,1a,8:55,3",
        PLAIN,
    ),
    "footnotes": ("Aston,8:02,8:32* / Bray,x8:10,8:40 b / Carlow,8:25,8:55", PLAIN),
    "the hour only at first": ("Aston,8:02,8:32 / Bray,10,40 / Carlow,25,55", PLAIN),
    "fractions of a day": (
        "Aston,0.3347222222,0.3555555556 / Bray,0.3402777778,0.3611111111"
        " / Carlow,0.3506944444,0.3715277778",
        PLAIN,
    ),
    "a connection under the table": (
        "Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:55 / Connection to Derry,8:30,9:00",
        PLAIN,
    ),
    "both ways, one under the other": (
        "Down / ,1,3 / Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:55 /  / Up / ,2,4"
        " / Carlow,9:05,9:35 / Bray,9:20,9:50 / Aston,9:28,9:58",
        PLAIN + PLAIN_BACK,
    ),
    "both ways, with only an empty row between": (
        "Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:55 / "
        " / Carlow,9:05,9:35 / Bray,9:20,9:50 / Aston,9:28,9:58",
        PLAIN + PLAIN_BACK,
    ),
    "both ways, with only numbers between": (
        "Train,1001,1003 / Aston,0802,0832 / Bray,0810,0840 / Carlow,0825,0855 / Train,1002,1004"
        " / Carlow,0905,0935 / Bray,0920,0950 / Aston,0928,0958",
        PLAIN + PLAIN_BACK,
    ),
    "both ways, side by side": (
        "Aston,8:02,8:32,,Carlow,9:05,9:35 / Bray,8:10,8:40,,Bray,9:20,9:50"
        " / Carlow,8:25,8:55,,Aston,9:28,9:58",
        PLAIN + PLAIN_BACK,
    ),
    "stations in the middle": (
        "1,3,km,,,,2 / 8:02,8:32,0,ab,Aston,an,9:28 / 8:10,8:40,12,an,Bray,ab,9:20"
        " / 8:12,8:42,,ab,,an,9:18 / 8:25,8:55,23,an,Carlow,ab,9:05",
        OUT + BACK,
    ),
    "a train that reads up, by the labels": (
        ",,1,3,2 / Aston,dep,8:02,8:32,9:28 / Bray,arr,8:10,8:40,9:18 / ,dep,8:12,8:42,9:20"
        " / Carlow,arr,8:25,8:55,9:05",
        OUT + BACK,
    ),
    "two columns for each train": (
        ",R 1,,R 3,,R 2, / ,Arr,Dep,Arr,Dep,Arr,Dep / Aston,,8:02,,8:32,9:28,"
        " / Bray,8:10,8:12,8:40,8:42,9:18,9:20 / Carlow,8:25,,8:55,,,9:05",
        OUT + BACK,
    ),
    "two columns, named and labelled at once": (
        "Station,R1 arr,R1 dep,R3 arr,R3 dep / Aston,,8:02,,8:32 / Bray,8:10,8:12,8:40,8:42"
        " / Carlow,8:25,,8:55,",
        OUT,
    ),
    "two columns, in an unknown language": (
        ",KA 1,,KA 3, / ,Tiba,Berangkat,Tiba,Berangkat / Aston,8:02,8:02,8:32,8:32"
        " / Bray,8:10,8:12,8:40,8:42 / Carlow,8:25,8:25,8:55,8:55",
        OUT,
    ),
    "two columns with no label": (
        "Aston,,8:02,,8:32 / Bray,8:10,8:12,8:40,8:42 / Carlow,8:25,,8:55,",
        OUT,
    ),
    "two columns and a platform": (
        ",IC 1,,,IC 3,, / ,an,ab,Gl.,an,ab,Gl."
        " / Aston,,8.02,1,,8.32,1 / Bray,8.10,8.12,2,8.40,8.42,2"
        " / Carlow,8.25,,3,8.55,,3",
        OUT,
    ),
    "a block for each train": (
        "Train 1 / Station,Arrival,Departure / Aston,,8:02 / Bray,8:10,8:12 / Carlow,8:25, /  "
        " / Train 3 / Station,Arrival,Departure / Aston,,8:32 / Bray,8:40,8:42 / Carlow,8:55,",
        OUT,
    ),
    "trains down": ("Train,Aston,Bray,Carlow / 101,8:02,8:10,8:25 / 103,8:32,8:40,8:55", PLAIN),
    "trains down, with no names": ("Aston,Bray,Carlow / 8:02,8:10,8:25 / 8:32,8:40,8:55", PLAIN),
    "trains down, named in words": (
        "Service,Aston,Bray,Carlow / Express,8:02,8:10,8:25 / Local,8:32,8:40,8:55",
        PLAIN,
    ),
    "trains down, under the word station": (
        "Station,Aston,Bray,Carlow / T1,8:02,8:10,8:25 / T3,8:32,8:40,8:55",
        PLAIN,
    ),
    "trains down, with numbers like times": (
        "Zug,Aston,Bray,Carlow / 701,802,810,825 / 703,832,840,855",
        PLAIN,
    ),
    "trains down, with arrivals": (
        "Train,Aston dep,Bray arr,Bray dep,Carlow arr,Notes / R1,8:02,8:10,8:12,8:25,"
        " / R3,8:32,8:40,8:42,8:55,bikes",
        OUT,
    ),
    "trains down, with merged names": (
        ",Aston,Bray,,Carlow / ,D,A,D,A / 1,8:02,8:10,8:12,8:25 / 3,8:32,8:40,8:42,8:55",
        OUT,
    ),
    "trains down, with two rows each": (
        "车次,,Aston,Bray,Carlow / G1,到,,8:10,8:25 / ,发,8:02,8:12,"
        " / G3,到,,8:40,8:55 / ,发,8:32,8:42,",
        OUT,
    ),
    "trains down, both ways": (
        "Aston,Bray,Carlow / 8:02,8:10,8:25 / 8:32,8:40,8:55 /  / Carlow,Bray,Aston"
        " / 9:05,9:20,9:28 / 9:35,9:50,9:58",
        PLAIN + PLAIN_BACK,
    ),
    "trains down, with where they go and how long they take": (
        "Trip,To,Aston,Bray,Carlow,Duration / 1,Carlow,8:02,8:10,8:25,0:23"
        " / 3,Carlow,8:32,8:40,8:55,0:23",
        PLAIN,
    ),
    "a row for each stop": (
        "train,station,arrival,departure / 1,Aston,,8:02 / 1,Bray,8:10,8:12 / 1,Carlow,8:25,"
        " / 3,Aston,,8:32 / 3,Bray,8:40,8:42 / 3,Carlow,8:55,",
        OUT,
    ),
    "rows with the train named once": (
        "Plan /  / Zugnummer;Bahnhof;Ankunft;Abfahrt"
        " / 1;Aston;;8.02 / ;Bray;8.10;8.12 / ;Carlow;8.25;"
        " /  / 3;Aston;;8.32 / ;Bray;8.40;8.42 / ;Carlow;8.55;",
        OUT,
    ),
    "rows sorted by station": (
        "Gare,Train,Heure d'arrivée,Heure de départ / Bray,1,8:10,8:12 / Bray,3,8:40,8:42"
        " / Carlow,1,8:25, / Carlow,3,8:55, / Aston,1,,8:02 / Aston,3,,8:32",
        OUT,
    ),
    "rows in a stated sequence": (
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence / 1,8:25,8:25,Carlow,30"
        " / 1,8:02,8:02,Aston,4 / 1,8:10,8:12,Bray,10",
        OUT[:1],
    ),
    "rows named only by their line": (
        "Line,Stop,Arr,Dep / S1,Aston,,8:02 / S1,Bray,8:10,8:12 / S1,Carlow,8:25,"
        " / S1,Aston,,8:32 / S1,Bray,8:40,8:42 / S1,Carlow,8:55,",
        OUT,
    ),
    "rows of a line that turns": (
        "Line,Stop,Arr,Dep / S1,Aston,,8:32 / S1,Bray,8:40,8:42 / S1,Carlow,8:55,"
        " / S1,Carlow,,9:05 / S1,Bray,9:18,9:20 / S1,Aston,9:28,",
        OUT[1:] + BACK,
    ),
    "rows in an unknown language": (
        "Rhif,Gorsaf,Cyrraedd,Gadael / 1,Aston,,8:02 / 1,Bray,8:10,8:12 / 1,Carlow,8:25,"
        " / 3,Aston,,8:32 / 3,Bray,8:40,8:42 / 3,Carlow,8:55,",
        OUT,
    ),
    "a row for each event": (
        "Train,Station,Event,Time / 1,Aston,dep,8:02 / 1,Bray,arr,8:10 / 1,Bray,dep,8:12"
        " / 1,Carlow,arr,8:25",
        OUT[:1],
    ),
    "rows with dates in their times": (
        "Train No.,Station Name,Arrival,Departure / 1,Aston,,2026-03-02 08:02:00"
        " / 1,Bray,2026-03-02T08:10:00+01:00,02.03.2026 08:12 / 1,Carlow,2026-03-02 08:25,",
        OUT[:1],
    ),
    "midnight": (
        "Aston,23:50,24:20 / Bray,0:00,24:30 / Carlow,0:13,24:43",
        ["Aston 23:50, Bray 24:00, Carlow 24:13", "Aston 24:20, Bray 24:30, Carlow 24:43"],
    ),
    "zero for no stop": (
        "No,Aston,Bray,Carlow / 101,8:02,0:00,8:25 / 103,0:00,8:40,8:55",
        ["Aston 8:02, Carlow 8:25", "Bray 8:40, Carlow 8:55"],
    ),
    "signs for no stop": (
        "Aston,8:02,8:32,.. / Bray,|,-,8:50 / Carlow,8:25½,08:55:15,9:00",
        ["Aston 8:02, Carlow 8:25:30", "Aston 8:32, Carlow 8:55:15", "Bray 8:50, Carlow 9:00"],
    ),
    "passes": (
        ",R1,,R3, / ,a,d,a,d / Aston,,8:02,,8:32 / Bray,8:10,,,(8:40) / Carlow,8:25,,8:55,",
        ["Aston 8:02, Bray (8:10), Carlow 8:25", "Aston 8:32, Bray (8:40), Carlow 8:55"],
    ),
    "am and pm in the cells": (
        "Aston,11:50 AM,12:50p.m. / Bray,12:05 PM,1:05 / Carlow,12:20 PM,1:20",
        ["Aston 11:50, Bray 12:05, Carlow 12:20", "Aston 12:50, Bray 13:05, Carlow 13:20"],
    ),
    "a and p in the cells": (
        "Aston,11:50a,11:50p / Bray,12:05p,12:05a",
        ["Aston 11:50, Bray 12:05", "Aston 23:50, Bray 24:05"],
    ),
    "am and pm over the trains": (
        ",am,pm, / Aston,1150,1255,255 / Bray,1205,110,310",
        ["Aston 11:50, Bray 12:05", "Aston 12:55, Bray 13:10", "Aston 14:55, Bray 15:10"],
    ),
    "then every so often": (
        "Aston,8:02,then every,9:32 / Bray,8:10,30 minutes,9:40 / Carlow,8:25,until,9:55",
        [*PLAIN, "Aston 9:02, Bray 9:10, Carlow 9:25", "Aston 9:32, Bray 9:40, Carlow 9:55"],
    ),
    "two lines, one under the other": (
        "Line 1 / Aston,8:02 / Bray,8:10 / Line 2 / Derry,8:15 / Ennis,8:25 /  / Branch"
        " / Foyle,8:30 / Gort,8:35",
        ["Aston 8:02, Bray 8:10", "Derry 8:15, Ennis 8:25", "Foyle 8:30, Gort 8:35"],
    ),
    "there and back in one row": (
        "Aston,Bray,Carlow,Carlow,Bray,Aston / 8:02,8:10,8:25,9:05,9:20,9:28"
        " / 8:32,8:40,8:55,9:35,9:50,9:58",
        PLAIN + PLAIN_BACK,
    ),
    "where trains come from": (
        "Zug,1,3 / von,Xburg,Ystad / Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:55",
        PLAIN,
    ),
    "a working timetable": (
        ",,1A01,1A03 / Aston,dep,0802½,0832 / Bray,,08/10,08/40 / Carlow,arr,0825,0855",
        ["Aston 8:02:30, Bray (8:10), Carlow 8:25", "Aston 8:32, Bray (8:40), Carlow 8:55"],
    ),
    "hyphens": ("Станция,6001,6003 / Aston,8-02,8-32 / Bray,8-10,8-40 / Carlow,8-25,8-55", PLAIN),
    "actual times beside the planned": (
        ",R1,,R3, / ,plan,actual,plan,actual / Aston,8:02,8:03,8:32,8:33"
        " / Bray,8:10,8:12,8:40,8:41 / Carlow,8:25,8:27,8:55,8:56",
        PLAIN,
    ),
    "empty columns of arrivals": (
        ",1,,3, / ,Arr,Dep,Arr,Dep / Aston,,8:02,,8:32 / Bray,,8:10,8:40,8:42 / Carlow,,8:25,8:55,",
        [PLAIN[0], OUT[1]],
    ),
    "departures with no hour": (
        "站名,G1,G3 / Aston,8:02,8:32 / Bray,8:10,8:40 / ,12,42 / Carlow,8:25,8:55",
        OUT,
    ),
    "unlabelled running times and intervals": (
        ",R1,Δ,R3,+ / Aston,8:02,,8:32,0:30 / Bray,8:10,0:08,8:40,0:30"
        " / Carlow,8:25,0:15,8:55,0:30",
        PLAIN,
    ),
    "rows with no heading": (
        "1,Aston,,8:02 / 1,Bray,8:10, / 3,Derry,,8:32 / 3,Ennis,8:40,",
        ["Aston 8:02, Bray 8:10", "Derry 8:32, Ennis 8:40"],
    ),
    "a station called Zug": (
        "Luzern,0802,0832 / Zug,0820,0850 / Thalwil,0835,0905",
        ["Luzern 8:02, Zug 8:20, Thalwil 8:35", "Luzern 8:32, Zug 8:50, Thalwil 9:05"],
    ),
    "a ring": (
        "Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:55 / Aston,8:31,9:01",
        [f"{PLAIN[0]}, Aston 8:31", f"{PLAIN[1]}, Aston 9:01"],
    ),
    "letters for stations": (
        ",1,2 / A,8:02,8:32 / B,8:10,8:40 / C,8:25,8:55 / D,8:30,9:00",
        ["A 8:02, B 8:10, C 8:25, D 8:30", "A 8:32, B 8:40, C 8:55, D 9:00"],
    ),
    "letters for stations, across": (
        ",A,B,C,D / 1,8:02,8:10,8:25,8:30 / 2,8:32,8:40,8:55,9:00",
        ["A 8:02, B 8:10, C 8:25, D 8:30", "A 8:32, B 8:40, C 8:55, D 9:00"],
    ),
    "stations with a letter or a number": (
        ",IC 1,IC 2 / Terminal A,8:02,8:32 / Terminal D,8:10,8:40 / 14 St,8:25,8:55",
        [
            "Terminal A 8:02, Terminal D 8:10, 14 St 8:25",
            "Terminal A 8:32, Terminal D 8:40, 14 St 8:55",
        ],
    ),
}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("style", SHEETS)
def test_a_sheet_reads_with_no_option(style, suffix, tmp_path):
    text, expected = SHEETS[style]
    assert journeys(read(tmp_path, text, suffix)) == sorted(expected)


MINUTES = {
    "past the hour": (
        "Linie,,S1,S1 / Aston,ab,02,32 / Bray,ab,20,50 / Carlow,an,35,05",
        ["Aston 0:02, Bray 0:20, Carlow 0:35", "Aston 0:32, Bray 0:50, Carlow 1:05"],
    ),
    "under train numbers": (
        "Rhif,1,2,3 / Aston,:02,:22,:42 / Bray,:10,:30,:50",
        ["Aston 0:02, Bray 0:10", "Aston 0:22, Bray 0:30", "Aston 0:42, Bray 0:50"],
    ),
    "both ways": (
        "02,Aston,58 / 10,Bray,50 / 25,Carlow,35",
        ["Aston 0:02, Bray 0:10, Carlow 0:25", "Carlow 0:35, Bray 0:50, Aston 0:58"],
    ),
    "long legs": (
        "Aston,xx:02 / Bray,xx:40 / Carlow,xx:15.5",
        ["Aston 0:02, Bray 0:40, Carlow 1:15:30"],
    ),
}


@pytest.mark.parametrize("style", MINUTES)
def test_minutes_alone_read_with_a_period(style, tmp_path):
    text, expected = MINUTES[style]
    assert journeys(read(tmp_path, text, period=HOUR)) == sorted(expected)
    with pytest.raises(InputError, match=r"minute with no hour.*`period=60`"):
        read(tmp_path, text)


REFUSED = {
    "Aston,8:02,8:32 / Bray,8:1O,8:40 / Carlow,8:25,8:55": "B2: '8:1O' is not a time",
    "Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,8:75": "C3: '8:75' is not a time",
    "Aston,8:02 / Bray,8:10 / Carlow,8;25": "B3: '8;25' is not a time",
    "Aston,8:02,8:32 / Bray,810,8:40 / Carlow,8:25,8:55": "B2: '810' is not a time",
    "Aston,8:02,0832,9:02 / Bray,8:10,0840,9:10": "C1: '0832' is not a time",
    "Aston,8:02,8:32 / Bray,#REF!,8:40 / Carlow,8:25,8:55": "B2: It holds an error",
    "Aston,8:02,8:32 / Bray,8:10,8:30 / Carlow,8:25,8:55": "C2: '8:30' cannot follow '8:32' in C1",
    "Aston,8:02,8:32 / Bray,8:10,8:40 / Carlow,8:25,18:55": "C3: The run to 'Carlow' takes 615",
    "Aston,11:55,12:55 / Bray,12:10,1:10 / Carlow,12:20,1:20": "C2: .* write am and pm",
    "Aston,11:05,12:05,1:05 / Bray,11:15,12:15,1:15": "D1: The clock seems to have 12 hours",
    "Aston,8:02,8:32 / Bray,8:10, / Carlow,8:25,": "C1: This train has a time at one station",
    "Aston,8:02 / Bray,8:10 / ,8:12 / ,8:25": "B4: This is a third time",
    ",Swift,Heron / Aston,8:02,8:19 / Bray,8:10,8:27": "A2: Is 'Aston' a station or a train",
    "IC 501,8:02,8:10 / IC 503,8:32,8:40": "A1: Is 'IC 501' a station or a train",
    "8:02,8:32 / 8:10,8:40": "A1: No station is named",
    "Aston,8:02,every,9:40 / Bray,8:10,30 min,9:48": "C1: 'every 30 min' stands for trains",
    "Train,From,To,Dep,Arr / 1,Aston,Bray,8:02,8:10 / 1,Bray,Carlow,8:12,8:25"
    " / 3,Aston,Bray,8:32,8:40 / 3,Bray,Carlow,8:42,8:55": "Give a row to each stop",
    "Train,Station,Arr,Arr / 1,Aston,8:02,8:03 / 1,Bray,8:10,8:11": "D1: It and C1 both head",
    "Train,Station,Time / 1,Aston,8:02 / 1,Bray,8:10 / 1,Aston,8:32 / 1,Bray,8:40": "C5: .*twice",
    "Aston,482,512 / Bray,490,520": "B1: '482' is not a time",
    "Train,Origin,Dep,Destination,Arr / 1,Aston,8:02,Carlow,8:25 / 3,Aston,8:32,Carlow,8:55"
    " / 2,Carlow,9:05,Aston,9:28": "Give a row to each stop",
    "Name,Fare / Aston,cheap": "No cell has a time",
}


@pytest.mark.parametrize("text", REFUSED, ids=REFUSED.values())
def test_a_sheet_that_cannot_be_read_gets_the_cell_and_the_cause(text, tmp_path):
    with pytest.raises(InputError, match=REFUSED[text]):
        read(tmp_path, text)


def test_a_layout_settles_a_doubt(tmp_path):
    text = ",Swift,Heron / Aston,8:02,8:19 / Bray,8:10,8:27"
    assert journeys(read(tmp_path, text, layout="stations-down"))[0] == "Aston 8:02, Bray 8:10"
    assert journeys(read(tmp_path, text, layout="trains-down"))[0] == "Swift 8:02, Heron 8:19"
