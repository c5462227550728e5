import csv

import numpy as np
import pytest

from tests.support import case_path, run, run_json, words

EVENTS = case_path("helsinki-turku-events")


def test_delay_picks_a_departure_by_line_station_and_direction():
    flags = ("--train", "ic", "--at", "Salo", "--towards", "HKI", "--also", "IC/HKI/dep/out=90s")
    delays = run_json("delay", case_path("helsinki-turku"), *flags)["delays"]
    given = {late["event"]: late["delay"] for late in delays if late["cause"] is None}
    assert given == {"IC/SLO/dep/back": 5, "IC/HKI/dep/out": 1.5}


def test_delay_lists_missed_connections():
    flags = (case_path("intercity"), "--train", 10, "--minutes", 12, "--max-wait", 3)
    assert "Leiden Line 10 to Vlissingen Line 11 to Utrecht" in words(run("delay", *flags).stdout)
    assert run_json("delay", *flags)["missed_connections"][0]["to"] == "11/LEDN/dep/out"


def test_delay_says_when_it_never_settles():
    result = run("delay", case_path("shuttle"), "--period", 50, "--train", "S")
    assert "NEVER SETTLES. A delay of 5 min stays for ever" in words(result.stdout)


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ([], "Say what is late"),
        (["--train", "X"], "Unknown line"),
        (["--train", "S", "--run", 2], "no run 2"),
    ],
)
def test_delay_needs_a_train_that_exists(flags, complaint):
    result = run("delay", case_path("shuttle"), *flags)
    assert (result.exit_code, complaint in result.stderr) == (2, True)


def test_sensitivity_puts_the_tightest_first():
    first = run_json("sensitivity", EVENTS, "--kind", "run")["processes"][0]
    assert first == {
        "name": "d4",
        "from": "ST",
        "to": "AT",
        "kind": "run",
        "scheduled": 30,
        "min": 27,
        "slack": 3,
        "limit": 3,
        "line_limit": None,
        "limit_percent": 10,
    }


@pytest.mark.parametrize("command", ["sensitivity", "recovery"])
def test_an_unstable_timetable_shows_by_how_much_instead(command):
    assert "is 12.4 min too long" in words(run(command, EVENTS, "--period", 50).stdout)
    assert run_json(command, EVENTS, "--period", 50)["excess"] == 12.4


def test_recovery_gives_the_matrix_or_one_event():
    assert run_json("recovery", EVENTS)["matrix"][0] == [17.6, 11.5, 8.8, 11.8, 11.8, 8.8, 6, 0]
    assert run_json("recovery", EVENTS, "--impact", "DH")["recovery"]["KS"] == 6.1
    assert run_json("recovery", EVENTS, "--exposure", "DH")["recovery"]["KS"] == 11.5
    assert "DH 17.6 11.5 8.8 11.8 11.8 8.8 6 0" in words(run("recovery", EVENTS).stdout)


def test_recovery_writes_files_with_no_formulas(folder):
    text = "period: 60\nevents: {=1+1: {time: 0}, b: {time: 5}}\n"
    text += "processes: [{from: =1+1, to: b, min: 3}]"
    for name in ("r.csv", "r.npy"):
        assert run("recovery", "-", "-o", name, stdin=text).exit_code == 0
    assert list(csv.reader((folder / "r.csv").read_text().splitlines())) == [
        ["affected", "'=1+1", "b"],
        ["'=1+1", "inf", "inf"],
        ["b", "2", "inf"],
    ]
    assert np.load("r.npy").tolist() == [[np.inf, np.inf], [2, np.inf]]


def test_simulate_does_not_depend_on_jobs():
    flags = (
        "simulate",
        case_path("shuttle"),
        "--runs",
        3000,
        "--periods",
        5,
        "--disturb",
        "turn=exp:1",
    )
    assert run_json(*flags, "--jobs", 2) == run_json(*flags)


def test_simulate_warns_of_overload():
    result = run("simulate", case_path("shuttle"), "--runs", 5, "--disturb", "run=exp:50%")
    assert "Delays grow without bound" in words(result.stdout)


@pytest.mark.parametrize(
    "command",
    [
        ["sensitivity"],
        ["recovery"],
        ["simulate", "--runs", 20],
        ["delay", "--event", 1, "--max-wait", 2],
    ],
    ids=lambda command: command[0],
)
def test_the_swiss_timetable_fits_two_screens(real_data, command):
    result = run(*command, real_data / "lintim/swiss-long-distance", "--hold", 3)
    assert result.exit_code == 0
    assert 5 < len(result.stdout.splitlines()) <= 50
