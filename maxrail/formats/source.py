"""A file, a folder or standard input, and the marks by which its format is told."""

import os
import re
import sys
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from maxrail.formats.text import read_stream, read_text
from maxrail.network.findings import Position

STANDARD_INPUT = "-"
FEED_TABLES = ("stop_times.txt", "trips.txt", "routes.txt", "stops.txt")
GZIP_MARK = b"\x1f\x8b"
_HEAD_BYTES = 8_192
_XML_START = re.compile(r"\s*<[?!A-Za-z]")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_WORKBOOK_PARTS = frozenset({"xl/workbook.xml", "xl/workbook.bin", "content.xml"})
_NETWORK_KEY = re.compile(
    r"^ *(?:lines|events|processes|trips|matrices): *(?:$|[#\[{])|\A\s*\{", re.MULTILINE
)
_OBSERVED_HEADER = re.compile(
    r"""[,;\t|] *"?(?:actual[ _.-]?(?:arr|dep)|(?:arrival|departure)[ _.-]?delay|a[nb]_prognose"""
    r"""|planned_(?:arrival|departure))""",
    re.IGNORECASE,
)
_DATE_HEADER = re.compile("date|betriebstag", re.IGNORECASE)
_NETZGRAFIK_KEY = re.compile(
    r'"(?:trainrunSections|trainruns|betriebspunktName)\s*"\s*:', re.IGNORECASE
)


class Source:
    """What a user named. Its text is read once at most, so a pipe will do."""

    def __init__(self, name: str | os.PathLike[str]) -> None:
        self.is_standard_input = os.fspath(name) == STANDARD_INPUT
        self.path = Path(name)
        self.file = "<stdin>" if self.is_standard_input else os.fspath(name)
        self.position = Position(self.file)

    @cached_property
    def is_folder(self) -> bool:
        """Whether it is a folder."""
        return not self.is_standard_input and os.path.isdir(self.path)  # noqa: PTH112, never raises

    @cached_property
    def head(self) -> bytes:
        """The first bytes of an ordinary file. Anything else has none."""
        with suppress(OSError, ValueError):
            if not self.is_standard_input and self.path.is_file():
                with self.path.open("rb") as stream:
                    return stream.read(_HEAD_BYTES)
        return b""

    @cached_property
    def text(self) -> str:
        """All of its text."""
        if self.is_standard_input:
            return read_stream(sys.stdin.buffer, self.file)
        return read_text(self.path)


def is_netzgrafik(source: Source) -> bool:
    """Whether it is JSON with a key that only Netzgrafik-Editor uses."""
    return source.text.lstrip().startswith("{") and bool(_NETZGRAFIK_KEY.search(source.text))


def is_xml(source: Source) -> bool:
    """Whether it begins with a tag, or is a zip of one XML document."""
    if source.is_folder:
        return False
    if source.head:
        # Whatever the encoding, the marks of XML are ASCII.
        start = source.head.decode("ascii", errors="ignore").replace("\0", "")
        return bool(_XML_START.match(start) or zipped_xml(source))
    return bool(_XML_START.match(source.text))


def zipped_xml(source: Source) -> str | None:
    """The name of the XML document in a zip that holds nothing else, as a .railmlx does."""
    if not source.head.startswith(b"PK\3\4"):
        return None
    import zipfile

    with suppress(OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        with zipfile.ZipFile(source.path) as archive:
            files = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if len(files) == 1 and files[0].lower().endswith((".xml", ".railml")):
            return files[0]
    return None


def is_observed(source: Source) -> bool:
    """Whether it is gzipped, or has a header with a date and with planned or actual times."""
    start = source.head.decode("ascii", errors="ignore").replace("\0", "").splitlines()[:20]
    rows = (row for row in start if ":" not in row and not row.startswith("#"))
    has_header = any(_OBSERVED_HEADER.search(row) and _DATE_HEADER.search(row) for row in rows)
    return has_header or source.head.startswith(GZIP_MARK)


def is_feed(source: Source) -> bool:
    """Whether it is a zip, or a folder with a table of GTFS."""
    if source.is_folder:
        with suppress(OSError):
            return any(entry.name.lower() in FEED_TABLES for entry in source.path.iterdir())
    return source.head.startswith((b"PK\3\4", b"PK\5\6"))


def is_workbook(source: Source) -> bool:
    """Whether it is .xlsx, .xls or .ods inside, whatever its name."""
    if not source.head.startswith(b"PK\3\4"):
        return source.head.startswith(_OLD_EXCEL)
    import zipfile

    try:
        with zipfile.ZipFile(source.path) as archive:
            return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return source.path.suffix.lower() in _WORKBOOK_SUFFIXES


def is_sheet(source: Source) -> bool:
    """Whether it is a workbook, or text that is named as a table and is no network file."""
    if is_workbook(source):
        return True
    suffix = source.path.suffix.lower()
    is_named = suffix in (".csv", ".tsv", ".tab", *_WORKBOOK_SUFFIXES)
    if source.is_folder or not (is_named or (suffix == ".txt" and source.head.count(b"\t") > 3)):
        return False
    return not source.head.startswith(b"PK\3\4") and not _NETWORK_KEY.search(source.text)
