"""The semicolon tables of LinTim and TimPassLib, read by position."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.formats.lintim.cells import Cells, even_columns
from maxrail.formats.text import read_text
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.limits import MAX_TABLE_BYTES, MEGABYTE
from maxrail.network.names import counted, quoted
from maxrail.network.units import parse_number

_MOST_FAULTS_A_COLUMN = 10
_HEAD_LENGTH, _SAMPLE_LENGTH = 1_000, 100_000
_QUOTED_OR_COMMENT = re.compile(r'"[^"\n]*"|#.*')
_BEFORE_COMMENT = re.compile(r'(?:[^"#]|"[^"]*")*')


def rows_of(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds something, with its line number. Cells keep their outer spaces."""
    text = read_text(path)
    return _rows(text, 1, _separator(text), str(path))


def _rows(text: str, first: int, separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.split("\n"), start=first):
        if "#" in line and (match := _BEFORE_COMMENT.match(line)):
            line = match[0] if line[match.end() : match.end() + 1] == "#" else line
        if line.strip(';, \t\xa0"'):
            cells = line.split(separator)
            # Only a separator inside quotes needs the slower, careful split.
            if '"' in line and any(separator in part for part in line.split('"')[1::2]):
                cells = _split_quoted(line, separator, Position(file, number, 1))
            yield number, cells


def _separator(text: str) -> str:
    """A semicolon, unless a spreadsheet has saved the table with tabs or commas."""
    sample = _QUOTED_OR_COMMENT.sub("", text[:_SAMPLE_LENGTH])
    return next((separator for separator in ";\t," if separator in sample), ";")


def _split_quoted(line: str, separator: str, position: Position) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"This row cannot be read: {error}.", position) from None


def cell_text(cell: str) -> str:
    """A cell without its outer spaces and quotes."""
    text = cell.strip()
    # A spreadsheet quotes again what was quoted after a space.
    for _ in range(2):
        if text[:1] == text[-1:] == '"':
            text = text[1:-1].replace('""', '"').strip()
    return text


@dataclass(frozen=True, eq=False)
class Rows:
    """Some rows of a table, by column. A cell that cannot be converted becomes a fault."""

    file: str
    lines: Integers
    columns: Sequence[Cells]
    faults: Faults

    def only(self, wanted: Mask) -> "Rows":
        """Some of the rows."""
        if wanted.all():
            return self
        columns = [Cells(c.data, c.starts[wanted], c.ends[wanted]) for c in self.columns]
        return Rows(self.file, self.lines[wanted], columns, self.faults)

    def distinct(self, column: int) -> tuple[list[str], Indices]:
        """A column's texts with few repeats, and which of them each row has."""
        cells, codes = self.columns[column].distinct
        return list(map(cell_text, cells)), codes

    def converted(self, column: int, convert: Callable[[str], float]) -> NDArray[Any]:
        """A column's texts through `convert`, which sees each distinct one once."""
        texts, codes = self.distinct(column)
        return np.array(list(map(convert, texts)))[codes]

    def texts(self, column: int) -> list[str]:
        """A column as text."""
        if (whole := self.columns[column].whole_numbers) is not None:
            return list(map(str, whole.tolist()))
        texts, codes = self.distinct(column)
        return list(map(texts.__getitem__, codes.tolist()))

    def numbers(self, column: int, what: str) -> NDArray[np.float64]:
        """A column of finite numbers, with 0 for a cell that is at fault."""
        if (whole := self.columns[column].whole_numbers) is not None:
            return whole.astype(np.float64)
        numbers = self.converted(column, _number)
        self.refuse(~np.isfinite(numbers), column, f"is not a number. Give the {what}.")
        return np.where(np.isfinite(numbers), numbers, 0)

    def lookups(self, column: int, numbers: "Numbering", problem: str) -> Indices:
        """A column of ids, as their `numbers`."""
        whole = self.columns[column].whole_numbers if numbers.counts_from_1 else None
        if whole is None:
            found = self.converted(column, numbers.find)
        else:
            found = np.where(whole <= len(numbers.ids), whole - 1, -1)
        self.refuse(found < 0, column, problem)
        return found

    def refuse(self, bad: Mask, column: int, problem: str) -> None:
        """Record a fault for the first few bad cells of a column."""
        for row in np.flatnonzero(bad)[:_MOST_FAULTS_A_COLUMN].tolist():
            cell = self.columns[column][row]
            before = sum(len(cells[row]) + 1 for cells in self.columns[:column])
            position = Position(
                self.file, int(self.lines[row]), before + len(cell) - len(cell.lstrip()) + 1
            )
            self.faults.add(position, f"{quoted(cell_text(cell))} {problem}")


@dataclass(frozen=True, eq=False)
class Numbering:
    """Finds ids by their place in a list."""

    ids: Sequence[str]
    counts_from_1: bool
    """Whether they are 1, 2, 3 and so on, as nearly always. Then they need no search."""

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.ids)}

    def find(self, text: str) -> int:
        """An id's place, or -1."""
        if self.counts_from_1 and text.isdecimal() and len(text) < 19:
            return int(text) - 1 if int(text) <= len(self.ids) else -1
        return self._numbers.get(text, -1)


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("_", "?"))
    except ValueError:
        return np.nan


def table_rows(path: Path, layout: str, faults: Faults) -> Iterator[Rows]:
    """A table a part at a time, without its header. `layout` names the columns it must have."""
    text, file, width = read_text(path, MAX_TABLE_BYTES), str(path), layout.count(";") + 1
    separator, at_top = _separator(text), True
    for first, part in _parts(text):
        if not at_top and (columns := _plain_columns(part, separator, width)):
            yield Rows(file, first + np.arange(len(columns[0])), columns, faults)
            continue
        lines, rows = [], []
        for number, cells in _rows(part, first, separator, file):
            # Every real row has a number somewhere, and no header or title does.
            if at_top := at_top and all(parse_number(cell_text(cell)) is None for cell in cells):
                continue
            if len(cells) < width:
                raise InputError(
                    f"This row has {counted(len(cells), 'value')}. It needs {width}, with "
                    f"semicolons between them: {layout}.",
                    Position(file, number, 1),
                )
            lines.append(number)
            rows.append(cells)
        if rows:
            columns = [Cells.of([row[place] for row in rows]) for place in range(width)]
            yield Rows(file, np.array(lines), columns, faults)


def _parts(text: str) -> Iterator[tuple[int, str]]:
    """Whole lines with the number of the first: a few that hold the header, then many at a time."""
    start, first, length = 0, 1, _HEAD_LENGTH
    while start < len(text):
        end = text.find("\n", start + length) + 1 or len(text)
        yield first, text[start:end].rstrip("\n")
        start, first, length = end, first + text.count("\n", start, end), MEGABYTE


def _plain_columns(part: str, separator: str, width: int) -> list[Cells] | None:
    """The columns all at once, which is many times faster. None unless all rows are alike."""
    columns = None if "#" in part else even_columns(part, separator, width)
    if columns is None:
        return None
    for place, cells in enumerate(columns):
        if cells.whole_numbers is None:
            texts, _ = cells.distinct
            # An odd quote hides a separator, and a row with no first cell may be an empty one.
            if any(text.count('"') % 2 or not (place or cell_text(text)) for text in texts):
                return None
    return columns
