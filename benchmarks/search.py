"""Repairing and finding timetables, each against the seconds that it is allowed."""

import os
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import maxrail
from benchmarks.measure import Row

INTERCITY = Path(__file__).parent.parent / "networks/intercity.yaml"


def _swiss(scratch: Path) -> maxrail.Network | None:
    path = Path(os.environ.get("MAXRAIL_DATA", scratch), "networks/swiss-conflicts.yaml")
    return maxrail.load(path) if path.is_file() else None


def _repair(work: str, network: maxrail.Network, limit: int, **options: int) -> Row:
    start = perf_counter()
    result = maxrail.repair(network, time_limit=limit, **options)
    seconds = perf_counter() - start
    proof = "proven" if result.optimal else f"bound {result.bound}"
    remark = f"{result.moved} min moved, {proof}" if result.repaired else "none found"
    return Row(work, f"{limit} s", 1, seconds / limit, seconds, remark)


def repair(scratch: Path) -> Iterator[Row]:
    """A search that is not proven takes its whole limit, so there the remark is the result."""
    yield _repair("`repair --min-buffer 2`, intercity", maxrail.load(INTERCITY), 5, min_buffer=2)
    if network := _swiss(scratch):
        yield _repair("`repair`, Swiss with conflicts, for any that passes", network, 10)
        yield _repair("`repair`, Swiss with conflicts, for 440 min or less", network, 60)


def search(scratch: Path) -> Iterator[Row]:
    """Every line planned afresh."""
    if network := _swiss(scratch):
        start = perf_counter()
        result = maxrail.search_timetable(network, move="all", time_limit=30)
        seconds = perf_counter() - start
        remark = f"buffer {result.buffer} min, {'proven' if result.optimal else 'not proven'}"
        yield Row(
            "`timetable --search --move all`, Swiss", "30 s", 1, seconds / 30, seconds, remark
        )
