"""The tables of a feed, streamed from a zip or a folder."""

import csv
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from maxrail.formats.source import FEED_TABLES
from maxrail.formats.text import stream_lines
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_EXPANSION, MAX_FEED_BYTES, MAX_FEED_ROWS, MEGABYTE
from maxrail.network.names import list_text

_ROWS_A_REPORT = 20_000
# Any small table may be as repetitive as it likes.
_SMALL_TABLE = 50 * MEGABYTE
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


class Feed:
    """Names and values lose their outer spaces. A column that is not there reads as blank."""

    def __init__(self, path: Path, archive: zipfile.ZipFile | None) -> None:
        self.path, self._archive = path, archive
        self._line = 0
        if archive is None:
            self._members = {entry.name.lower(): entry.name for entry in path.iterdir()}
            return
        names = {PurePosixPath(name.replace("\\", "/")): name for name in archive.namelist()}
        tables = [n for n in names if n.name.lower() in FEED_TABLES and "__MACOSX" not in n.parts]
        folders = sorted({name.parent for name in tables}, key=lambda folder: len(folder.parts))
        if folders[1:] and len(folders[0].parts) == len(folders[1].parts):
            several = list_text([str(folder) for folder in folders])
            raise InputError(f"It holds several feeds: {several}. Unpack one.", Position(str(path)))
        self._members = {n.name.lower(): raw for n, raw in names.items() if n.parent in folders[:1]}

    def has(self, table: str) -> bool:
        """Whether a table is there."""
        return table in self._members

    def at(self, table: str) -> Position:
        """Where the row that was read last stands."""
        return Position(
            str(self.path / self._members.get(table, table)), self._line, min(self._line, 1)
        )

    @property
    def line(self) -> int:
        """The line of the row that was read last."""
        return self._line

    def rows(
        self,
        table: str,
        required: Sequence[str],
        optional: Sequence[str] = (),
        *,
        only: Collection[str] | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> Iterator[list[str]]:
        """The named columns of each row, or of those whose first named column is in `only`.

        Only `stop_times.txt` may have any number of rows.
        """
        self._line = 0
        if not self.has(table):
            raise InputError(
                f"The feed has no {table}, which GTFS needs.", Position(str(self.path))
            )
        try:
            stream, size = self._open(table)
            with stream:
                lines = stream_lines(stream, self.at(table).file)
                first = next((line for line in lines if self._skips(line)), "")
                separator = max(",;\t", key=first.count)
                reader = csv.reader(
                    chain([first], lines), delimiter=separator, skipinitialspace=True
                )
                skipped = self._line - 1
                header = [name.strip().strip('"').lower() for name in next(reader, [])]
                if not header:
                    return
                pick = self._picker(table, header, required, optional)
                blanks = [""] * (len(header) + 1)
                key = header.index(required[0]) if required else 0
                for count, cells in enumerate(reader, start=1):
                    if only is None or (len(cells) > key and cells[key].strip() in only):
                        self._line = reader.line_num + skipped
                        values = list(map(str.strip, pick(cells + blanks)))
                        if any(values):
                            yield values
                    if not count % _ROWS_A_REPORT:
                        self._line = reader.line_num + skipped
                        self._require_few_rows(table)
                        if progress is not None:
                            progress(stream.tell() / size)
        except csv.Error as error:
            raise InputError(f"This row cannot be read: {error}.", self.at(table)) from None
        except _DAMAGE as error:
            raise InputError(f"Cannot read it: {error}. Fetch it again.", self.at(table)) from None

    def _skips(self, line: str) -> bool:
        """Counts the lines up to the header, which is the first that holds anything."""
        self._line += 1
        return line.strip(",; \t\n").lower() not in ("", "sep=")

    def _require_few_rows(self, table: str) -> None:
        if table != "stop_times.txt" and self._line > MAX_FEED_ROWS:
            raise InputError(f"It is past the limit of {MAX_FEED_ROWS:,} rows.", self.at(table))

    def _picker(
        self, table: str, header: list[str], required: Sequence[str], optional: Sequence[str]
    ) -> Callable[[list[str]], tuple[str, ...]]:
        if missing := [name for name in required if name not in header]:
            raise InputError(f"The header has no {list_text(missing, last='or')}.", self.at(table))
        return itemgetter(*(header.index(n) if n in header else -1 for n in (*required, *optional)))

    def _open(self, table: str) -> tuple[IO[bytes], int]:
        member = self._members[table]
        if self._archive is None:
            size = packed = (self.path / member).stat().st_size
        else:
            size, packed = (info := self._archive.getinfo(member)).file_size, info.compress_size
        if size > min(MAX_FEED_BYTES, max(_SMALL_TABLE, packed * MAX_EXPANSION)):
            raise InputError(
                f"It expands to {size // MEGABYTE:,} MB, past the limit of "
                f"{MAX_FEED_BYTES // MEGABYTE:,} MB or {MAX_EXPANSION} times its packed size.",
                self.at(table),
            )
        stream = self._archive.open(member) if self._archive else (self.path / member).open("rb")
        return stream, max(size, 1)


@contextmanager
def open_feed(path: Path) -> Iterator[Feed]:
    """The feed in a folder or a zip."""
    if path.is_dir():
        yield Feed(path, None)
        return
    try:
        archive = zipfile.ZipFile(path)
    except (*_DAMAGE, ValueError):
        message = "This zip is damaged or cut short. Fetch it again."
        raise InputError(message, Position(str(path))) from None
    with archive:
        yield Feed(path, archive)
