"""A line with known laws is played train by train, with none of the code under test."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest

import maxrail
from maxrail.planning.calibration.turns import observed_turns
from tests.support import graph_from, network_from, run, run_json, words

STATIONS = "ABCDE"
RUN, SCHEDULED, HEADWAY = 5, 6, 4
# The mean extra minutes of each leg. Delay arises from B to C.
EXTRA = (0.2, 2.4, 0.2, 0.2)


def line(every, minimum=f"run: {RUN}, "):
    stops = "".join(
        f", {{at: {at}, {minimum}arr: {n * SCHEDULED}}}" for n, at in enumerate(STATIONS) if n
    )
    return f"""
        period: {every}
        defaults: {{headway: {HEADWAY}}}  # as signalled
        lines:
          S: {{stops: [{{at: A, dep: 0}}{stops}], return: none}}
    """


def played(every, days, seed):
    """Planned and actual minutes by day, train and station."""
    random = np.random.default_rng(seed)
    starts = np.arange(6 * 60, 16 * 60, every)
    planned = starts[:, None] + SCHEDULED * np.arange(len(STATIONS))
    actual = np.tile(planned, (days, 1, 1)).astype(float)
    for train in range(len(starts)):
        for leg, mean in enumerate(EXTRA):
            arrives = actual[:, train, leg] + RUN + random.exponential(mean, days)
            behind = actual[:, train - 1, leg + 1] + HEADWAY if train else 0
            actual[:, train, leg + 1] = np.maximum(
                np.maximum(arrives, behind), planned[train, leg + 1]
            )
    return planned, actual.round()


def write_table(path, every, days=28, seed=0):
    def clock(minute):
        return f"{int(minute) // 60:02}:{int(minute) % 60:02}"

    planned, actual = played(every, days, seed)
    with Path(path).open("w", newline="") as file:
        table = csv.writer(file)
        times = [f"{a}_{b}" for a in ("planned", "actual") for b in ("arrival", "departure")]
        table.writerow(["date", "train", "line", "station", *times])
        for day, train, call in np.ndindex(actual.shape):
            sides = (call > 0, call < len(STATIONS) - 1)
            minutes = planned[train, call], actual[day, train, call]
            cells = [clock(minute) * there for minute in minutes for there in sides]
            table.writerow([f"2025-02-{day + 1:02}", train, "S", STATIONS[call], *cells])
    return path


@cache
def punctuality(every):
    planned, actual = played(every, 200, seed=1)
    return (actual - planned <= 3)[:, -30:].mean(axis=(0, 1))


def forecast(network):
    result = maxrail.simulate(network, runs=200, periods=30, warmup=40, reorder=True)
    return np.array([result.stations[at].punctuality for at in STATIONS])


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write_table(tmp_path_factory.mktemp("observed") / "observed.csv", every=15)


@pytest.fixture(scope="module")
def observed(table):
    return maxrail.load_observations(table, hours="8-16")


@pytest.fixture(scope="module")
def fitted(observed):
    return maxrail.calibrate(network_from(line(15)), observed)


def test_the_fit_finds_where_delay_arises(fitted):
    first, second, *_ = fitted.places
    assert (first.kind, first.at, first.to) == ("run", "B", "C")
    assert first.extra == pytest.approx(EXTRA[1], abs=0.6)
    assert second.extra < 0.6
    assert fitted.same_timetable and fitted.fit.error < 0.02
    assert np.abs(forecast(fitted.network) - punctuality(15)).mean() < 0.025


def test_a_punctual_railway_keeps_its_few_late_trains(folder, monkeypatch):
    monkeypatch.setitem(globals(), "EXTRA", (1.4, 1.2, 1.2, 1.2))
    observed = maxrail.load_observations(write_table("seen.csv", every=30))
    fit = maxrail.calibrate(network_from(line(30)), observed, reorder=False).fit
    assert 0.85 < fit.punctuality < 0.97 and fit.error < 0.015


def test_it_forecasts_a_denser_timetable_better_than_the_old_punctuality_does(fitted):
    denser = replace(network_from(line(5)), disturbances=fitted.network.disturbances)
    reused = np.abs(punctuality(15) - punctuality(5)).mean()
    assert reused > 0.1
    assert np.abs(forecast(denser) - punctuality(5)).mean() < reused / 2


def test_the_denser_timetable_can_be_calibrated_from_the_old_observations(observed):
    result = maxrail.calibrate(network_from(line(5)), observed)
    assert not result.same_timetable
    reused = np.abs(punctuality(15) - punctuality(5)).mean()
    assert np.abs(forecast(result.network) - punctuality(5)).mean() < reused / 2


def test_the_command_keeps_the_file_and_gives_slack_where_no_minimum_is_stated(table, folder):
    text = dedent(line(15, minimum="")).replace("arr: 24}", "arr: 24}, {at: F, arr: 30}")
    (folder / "net.yaml").write_text(text + "disturbances:\n  - {kind: run, law: 'exp:9'}\n# end\n")
    shown = run("calibrate", "--observed", table, "--keep-order", "-o", "fitted.yaml")
    assert "Where delay arises Place Extra Slack Observed" in words(shown.stdout)
    assert "take the typical law: Stop at E, for F; E to F" in words(shown.stdout)
    written = (folder / "fitted.yaml").read_text()
    assert written.startswith(text) and written.endswith("# end\n") and "exp:9" not in written
    slack = {
        (d.at, d.to): d.slack for d in maxrail.load("fitted.yaml").disturbances if d.kind == "run"
    }
    assert slack["C", "D"] / 60_000 == pytest.approx(SCHEDULED - RUN, abs=0.4)

    result = run_json(
        "simulate", "fitted.yaml", "--observed", table, "--runs", 100, "--plot", "p.png"
    )
    fact = result["observed"]["stations"]
    errors = [abs(result["stations"][at]["punctuality"] - fact[at]["punctuality"]) for at in fact]
    assert result["observed"]["error"] == pytest.approx(np.mean(errors)) and max(errors) < 0.05
    planned, actual = played(15, 28, 0)
    assert fact["E"]["punctuality"] == pytest.approx((actual - planned <= 3)[..., -1].mean())
    assert result["observed"]["lines"]["S"]["forecast"] == pytest.approx(result["punctuality"])
    assert "Nothing was observed at 1 station: F." in result["assumptions"]
    assert (folder / "p.png").stat().st_size > 10_000


def test_it_reports_the_turn_that_late_trains_take(folder):
    # A train that is due at :20 leaves again at :58 and not at :28, and needs 6 minutes.
    rows = ["date,train,station,planned_arrival,planned_departure,arrival_delay,departure_delay"]
    for day, hour, half in np.ndindex(4, 10, 2):
        late = (0, 1, 37, 0, 40)[(day + 2 * hour + half) % 5]
        held, start = max(late + 6 - 38, 0), 60 * (hour + 6) + 30 * half
        calls = [("A", 0, 0, 0), ("B", 20, 0, late), ("B", 58, 1, held), ("A", 78, 1, held)]
        for number, (at, after, back, delay) in enumerate(calls):
            time = f"{(start + after) // 60}:{(start + after) % 60:02}"
            cells = f"{time},,{delay}," if number % 2 else f",{time},,{delay}"
            rows.append(f"2025-02-0{day + 1},{start + back},{at},{cells}")
    (folder / "seen.csv").write_text("\n".join(rows))
    graph = graph_from("""
        period: 30
        lines:
          Out: {stops: [{at: A, dep: 0}, {at: B, arr: 20}], return: none}
          Back: {stops: [{at: B, dep: 28}, {at: A, arr: 18, run: 20}], return: none}
    """)
    turns = {t.station: t for t in observed_turns(graph, maxrail.load_observations("seen.csv"))}
    assert (turns["B"].layover, turns["B"].minimum, turns["B"].stated) == (38, 6, None)
    assert "A" not in turns


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("calibrate",), "--observed FILE"),
        (("simulate", "--hours", "8-9"), "Add --observed"),
        (("calibrate", "--observed", "TABLE", "--hours", "1-2"), "No train was observed"),
        (("calibrate", "--observed", "TABLE", "--hours", "noon"), "not a part of the day"),
        (("simulate", "other.yaml", "--observed", "TABLE"), "No observed station is in"),
        (("calibrate", "--observed", "TABLE", "--hours", "8-9"), "has 20 observations"),
    ],
)
def test_what_cannot_be_compared_is_refused(arguments, complaint, folder):
    (folder / "net.yaml").write_text(dedent(line(15)))
    (folder / "other.yaml").write_text("lines: {L: {stops: [X, Y], run: [5]}}")
    write_table("TABLE", 15, days=1)
    result = run(*arguments)
    assert result.exit_code == 2 and complaint in result.stderr


def test_stuttgart_in_april(real_data):
    april = real_data / "observed" / "stuttgart-2025-april.csv.gz"
    network = maxrail.import_timetable(april, date="2025-04-29", headway=2)
    assert maxrail.check(network)
    assert (
        maxrail.calibrate(network, maxrail.load_observations(april, hours="10-14")).fit.error < 0.07
    )
