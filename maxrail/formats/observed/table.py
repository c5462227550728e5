"""Streaming a table into columns of codes, so that each distinct text is read only once."""

import csv
import gzip
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count, islice
from pathlib import Path
from typing import IO, cast

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.observed.roles import candidates, roles_in
from maxrail.formats.source import GZIP_MARK
from maxrail.formats.text import stream_lines
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_OBSERVED_ROWS
from maxrail.network.names import counted

_SEPARATORS = ",;\t|"
_MOST_TITLE_LINES = 20
_ROWS_A_PART = 20_000


@dataclass(frozen=True, eq=False)
class Column:
    """Row r holds `texts[codes[r]]`."""

    name: str
    texts: list[str]
    codes: Indices


@dataclass(frozen=True, eq=False)
class Table:
    """The columns of one file by role."""

    header: Position
    columns: dict[str, Column]
    lines: Indices

    def position(self, column: Column, code: int) -> Position:
        """The first row in which a column has this text."""
        return Position(self.header.file, int(self.lines[(column.codes == code).argmax()]), 1)


def read_table(
    path: Path, names: Mapping[str, str], progress: Callable[[float], None] | None
) -> Table:
    """A CSV file, gzipped or not. `names` has the user's header for some roles."""
    file = str(path)
    try:
        with path.open("rb") as packed, gc_paused():
            size = max(path.stat().st_size, 1)
            if (mark := packed.peek(4)[:4]) in (b"PK\3\4", b"\xd0\xcf\x11\xe0"):
                raise InputError("This is a workbook or a zip. Save it as CSV.", Position(file))
            stream = gzip.GzipFile(fileobj=packed) if mark.startswith(GZIP_MARK) else packed
            lines = stream_lines(cast("IO[bytes]", stream), file)
            seen = progress if packed.seekable() else None
            return _table(lines, file, names, lambda: seen and seen(packed.tell() / size))
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise InputError("It is damaged or cut short. Fetch it again.", Position(file)) from None
    except OSError as error:
        raise InputError(f"Cannot read it: {error.strerror}.", Position(file)) from None


def _table(
    lines: Iterator[str], file: str, names: Mapping[str, str], on_part: Callable[[], object]
) -> Table:
    head = list(islice(lines, _MOST_TITLE_LINES))
    if not any(map(str.strip, head)):
        raise InputError("The file is empty.", Position(file, 1, 1))
    skipped, separator = max(
        ((number, separator) for number in range(len(head)) for separator in _SEPARATORS),
        key=lambda way: len(candidates(_cells(head[way[0]], way[1]), names)),
    )
    header, at = _cells(head[skipped], separator), Position(file, skipped + 1, 1)
    roles = roles_in(header, names, at)
    reader = csv.reader(
        chain(head[skipped + 1 :], lines), delimiter=separator, skipinitialspace=True
    )

    def rows() -> Iterator[tuple[int, list[str]]]:
        for cells in reader:
            if len(cells) != len(header):
                if any(map(str.strip, cells[len(header) :])):
                    raise csv.Error(
                        f"it has {counted(len(cells), 'cell')}, and the header {len(header)}. Put "
                        "text that holds the separator in quotes"
                    )
                cells = (cells + [""] * len(header))[: len(header)]
            yield at.line + reader.line_num, cells

    books: dict[str, dict[str, int]] = {role: defaultdict(count().__next__) for role in roles}
    codes: dict[str, list[Indices]] = {role: [] for role in roles}
    numbers, numbered = [], rows()
    try:
        while part := list(islice(numbered, _ROWS_A_PART)):
            line_numbers, cells = zip(*part, strict=True)
            numbers.append(np.array(line_numbers))
            columns = list(zip(*cells, strict=True))
            for role, number in roles.items():
                texts = map(books[role].__getitem__, columns[number])
                codes[role].append(np.fromiter(texts, np.int32, len(part)))
            if line_numbers[-1] > MAX_OBSERVED_ROWS:
                raise InputError(f"It is past the limit of {MAX_OBSERVED_ROWS:,} rows.", at)
            on_part()
    except csv.Error as error:
        where = Position(file, at.line + reader.line_num, 1)
        raise InputError(f"This row cannot be read: {error}.", where) from None
    if not numbers:
        raise InputError("There are no rows under the header.", at)
    found = {
        role: Column(header[n], [text.strip() for text in books[role]], np.concatenate(codes[role]))
        for role, n in roles.items()
    }
    return Table(at, found, np.concatenate(numbers))


def _cells(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip().lstrip("\ufeff") for cell in cells]
