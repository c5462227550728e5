"""Simulating with trains that change order, and calibrating on the Stuttgart S-Bahn."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import maxrail
from benchmarks.measure import Process, Row, compare, timed
from maxrail.analysis.simulation.disturbances import chosen_disturbances, disturbed
from maxrail.analysis.simulation.engines import plan_runs
from maxrail.analysis.simulation.tally import Experiment, run_batch
from maxrail.network.observations import ARRIVAL, Observations
from maxrail.network.tables import EventKind

ROOT = Path(__file__).parent.parent
HEAVY = {"run": "exp:5%", "start": "lognormal:1:1"}
RUNS, WARMUP, PERIODS, LATE = 100, 20, 50, 180_000
READ_WITH_PANDAS = "import pandas, sys; pandas.read_csv(sys.argv[1])"


def _data() -> Path | None:
    return Path(folder) if (folder := os.environ.get("MAXRAIL_DATA")) else None


def reorder(scratch: Path) -> Iterator[Row]:
    """With the default runs and periods, under the usual and under heavy disturbances."""
    networks = {"the branch example": maxrail.load(ROOT / "networks/branch.yaml")}
    if data := _data():
        swiss = data / "networks/swiss-conflicts.yaml"
        networks["the Swiss demo with headways"] = maxrail.load(swiss)
    for name, network in networks.items():
        graph = maxrail.build_graph(network)
        for laws, disturb in (("usual", None), ("heavy", HEAVY)):
            plain = partial(maxrail.simulate, graph, disturb)
            plain(runs=1)
            figures = compare(timed(partial(plain, reorder=True)), timed(plain), 1)
            work = f"`simulate --reorder`, {name}, {laws} disturbances"
            yield Row(work, "planned order", 4, *figures, f"{graph.event_count:,} events")


def calibration(scratch: Path) -> Iterator[Row]:
    """The time of the fit. Its remark has the errors by station, in points."""
    if not (data := _data()):
        return
    april, may = (data / f"observed/stuttgart-2025-{month}.csv.gz" for month in ("april", "may"))
    net, fitted = scratch / "net.yaml", scratch / "fitted.yaml"
    maxrail.save(maxrail.import_timetable(april, date="2025-04-29", headway=2), net)
    fit = Process(
        "-m", "maxrail", "calibrate", net, "--observed", april, "--hours", "10-14", "-o", fitted
    )
    figures = compare(fit, Process("-c", READ_WITH_PANDAS, april), 1)
    months = [maxrail.load_observations(table, hours="10-14") for table in (april, may)]
    remarks, usual, calibrated = [], _simulated(net), _simulated(fitted)
    for number, events in enumerate(("arrivals and departures", "arrivals")):
        facts = [_observed(month, only_arrivals=events == "arrivals") for month in months]
        forecasts = {"usual": usual[number], "fitted": calibrated[number], "April's own": facts[0]}
        errors = (
            f"{name} {_error(forecast, facts[0]):.1f} and {_error(forecast, facts[1]):.1f}"
            for name, forecast in forecasts.items()
        )
        remarks.append(f"{events}, against April and May: {', '.join(errors)}")
    yield Row("`calibrate`, 364,000 rows", "`pandas.read_csv`", None, *figures, "; ".join(remarks))


def _simulated(path: Path) -> list[dict[str, float]]:
    """The punctuality of each station: of all its events, and of its arrivals."""
    graph = maxrail.build_graph(maxrail.load(path))
    model = disturbed(graph, chosen_disturbances(graph, None))
    plan, _ = plan_runs(model, WARMUP + PERIODS, reorder=True)
    arrivals = np.where(graph.event_kind == EventKind.ARRIVAL, graph.event_station, -1)
    groupings = (graph.event_station, len(graph.stations)), (arrivals, len(graph.stations))
    experiment = Experiment(plan, WARMUP, PERIODS, LATE, None, groupings)
    shares = run_batch(experiment, RUNS, np.random.SeedSequence(0)).figures[1] / RUNS
    ids = [station.id for station in graph.stations]
    return [dict(zip(ids, part, strict=True)) for part in np.split(shares, 2)]


def _observed(month: Observations, *, only_arrivals: bool) -> dict[str, float]:
    counts = month.counts & ~month.follows
    if only_arrivals:
        counts &= (np.arange(2) == ARRIVAL)[:, None]
    punctual = (month.delay <= LATE) & counts
    hits, totals = (np.bincount(month.station, n.sum(axis=0)) for n in (punctual, counts))
    return {at: hit / n for at, hit, n in zip(month.stations, hits, totals, strict=True) if n}


def _error(forecast: dict[str, float], fact: dict[str, float]) -> float:
    return 100 * float(np.mean([abs(forecast[at] - fact[at]) for at in fact if at in forecast]))
