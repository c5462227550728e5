"""Choosing the order of trains, against the time that each search is allowed."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import TypeVar

import maxrail
from benchmarks.corridor import corridor
from benchmarks.measure import Row
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import EventKind

_Result = TypeVar("_Result")
_BRANCH = Path(__file__).parent.parent / "networks/branch.yaml"
_SWISS_DEMO = "netzgrafik/netzgrafik_demo_standalone_github.json"


def _run(work: Callable[[], _Result]) -> tuple[float, _Result]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def dispatch(scratch: Path) -> Iterator[Row]:
    """A corridor of 10 passing loops, against its time limit of 10 seconds."""
    traffic = {
        "every 30 min": (30, False, (8, 12, 16, 20, 24)),
        "all ready at once": (0, False, (8, 12, 16, 20)),
        "every 30 min, two speeds": (30, True, (8, 12, 16, 20)),
        "all ready at once, two speeds": (0, True, (8, 12)),
    }
    for name, (every, mixed, fleets) in traffic.items():
        for trains in fleets:
            network = corridor(trains, every=every, mixed=mixed)
            seconds, result = _run(partial(maxrail.plan_dispatch, network, time_limit=10))
            gap = f"within {result.gap} min" if result.gap else "proven, sum not"
            remark = "proven" if result.optimal else f"last arrival {gap}"
            work, aim = f"Dispatch, {trains} trains, {name}", 1 if trains == 12 else None
            yield Row(work, "10 s", aim, seconds / 10, seconds, remark)


def delay_dispatch(scratch: Path) -> Iterator[Row]:
    """The slowest of several departures, each 15 minutes late on its own."""
    yield _slowest("the branch example", maxrail.build_graph(maxrail.load(_BRANCH)), 1, 5)
    swiss = Path(os.environ.get("MAXRAIL_DATA", scratch), _SWISS_DEMO)
    if swiss.exists():
        graph = maxrail.build_graph(maxrail.load(swiss, headway=2))
        yield _slowest("the Swiss demo with `--headway 2`", graph, 10, 30)


def _slowest(name: str, graph: EventGraph, every: int, limit: int) -> Row:
    kinds = zip(graph.event_ids, graph.event_kind, strict=True)
    late = [event for event, kind in kinds if kind == EventKind.DEPARTURE][::every]
    runs = [_run(partial(maxrail.dispatch_delay, graph, {e: 15}, time_limit=limit)) for e in late]
    seconds, proven = max(seconds for seconds, _ in runs), sum(r.optimal for _, r in runs)
    work = f"`delay --dispatch`, 15 min on {name}"
    remark = f"the slowest of {len(late)} departures; {proven} proven"
    return Row(work, f"{limit} s", 1, seconds / limit, seconds, remark)
