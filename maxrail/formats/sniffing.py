"""Telling a source's format from its content, without loading any reader."""

import re
from pathlib import Path

FEED_TABLES = ("stop_times.txt", "trips.txt", "routes.txt", "stops.txt")
_NETZGRAFIK_KEY = re.compile(
    r'"(?:trainrunSections|trainruns|betriebspunktName)\s*"\s*:', re.IGNORECASE
)


def is_netzgrafik(text: str) -> bool:
    """Whether text is JSON with a key that only Netzgrafik-Editor uses."""
    return text.lstrip().startswith("{") and bool(_NETZGRAFIK_KEY.search(text))


def is_feed(path: Path) -> bool:
    """Whether a path is a zip, or a folder with a table of GTFS."""
    try:
        if path.is_dir():
            return any(entry.name.lower() in FEED_TABLES for entry in path.iterdir())
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(4) in (b"PK\3\4", b"PK\5\6")
    except (OSError, ValueError):
        pass
    return False
