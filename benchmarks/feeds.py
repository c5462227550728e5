"""Importing and analysing whole days of GTFS feeds."""

import csv
import io
import os
import zipfile
from collections import deque
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Process, Row, compare, timed

MANY_CHANGES = Path(__file__).parent.parent / "tests/faults/gtfs/many-changes"


def _importing(feed: Path, file: Path, *flags: object) -> Process:
    return Process("-m", "maxrail", "import", feed, "-o", file, "--force", *flags)


def _read_stop_times(feed: Path) -> None:
    with zipfile.ZipFile(feed) as archive, archive.open("stop_times.txt") as table:
        deque(csv.reader(io.TextIOWrapper(table, encoding="utf-8", newline="")), maxlen=0)


def feeds(scratch: Path) -> Iterator[Row]:
    """Whole processes. The real feeds are left out unless MAXRAIL_DATA has them."""
    real, file = Path(os.environ.get("MAXRAIL_DATA", scratch), "gtfs"), scratch / "net.yaml"
    for name, feed in (("a 132 s metro", MANY_CHANGES), ("Cairo", real / "cairo-metro.zip")):
        if feed.exists():
            held, plain = _importing(feed, file, "--hold", 5), _importing(feed, file)
            compare(held, plain, 1)
            yield Row(f"`import --hold 5`, {name}", "no `--hold`", 2, *compare(held, plain, 5))
    if (subway := real / "new-york-subway.zip").exists():
        one_pass = timed(lambda: _read_stop_times(subway))
        for work, aim, ours in (
            ("`import` New York, `--period 1440`", 15, _importing(subway, file, "--period", 1440)),
            ("`analyze` that file", 10, Process("-m", "maxrail", "analyze", file)),
        ):
            yield Row(work, "`csv.reader` on its stop times", aim, *compare(ours, one_pass, 5))
