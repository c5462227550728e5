"""The semicolon tables of LinTim and TimPassLib, read by position."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Indices
from maxrail.formats.text import read_text
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.limits import MAX_TABLE_BYTES, MEGABYTE
from maxrail.network.names import counted, quoted
from maxrail.network.units import parse_number

_Value = TypeVar("_Value")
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
    lines: Sequence[int]
    columns: Sequence[Sequence[str]]
    faults: Faults

    def converted(self, column: int, convert: Callable[[str], _Value]) -> list[_Value]:
        """A column's texts through `convert`, which sees each distinct one once."""
        cells = self.columns[column]
        values = {cell: convert(cell_text(cell)) for cell in dict.fromkeys(cells)}
        return list(map(values.__getitem__, cells))

    def texts(self, column: int) -> list[str]:
        """A column as text."""
        if '"' in "".join(self.columns[column]):
            return self.converted(column, str)
        return list(map(str.strip, self.columns[column]))

    def numbers(self, column: int, what: str) -> NDArray[np.float64]:
        """A column of finite numbers."""
        numbers = np.array(self.converted(column, _number))
        self.refuse(~np.isfinite(numbers), column, f"is not a number. Give the {what}.")
        return numbers

    def lookups(self, column: int, numbers: "Numbering", problem: str) -> Indices:
        """A column of ids, as their `numbers`."""
        found = numbers.find(self.texts(column))
        self.refuse(found < 0, column, problem)
        return found

    def refuse(self, bad: NDArray[np.bool_], column: int, problem: str) -> None:
        """Record a fault for the first few bad cells of a column."""
        for row in np.flatnonzero(bad)[:_MOST_FAULTS_A_COLUMN]:
            cell = self.columns[column][row]
            before = sum(len(cells[row]) + 1 for cells in self.columns[:column])
            position = Position(
                self.file, self.lines[row], before + len(cell) - len(cell.lstrip()) + 1
            )
            self.faults.add(position, f"{quoted(cell_text(cell))} {problem}")


class Numbering:
    """Finds ids by their place in a list."""

    def __init__(self, ids: Sequence[str]) -> None:
        self.count = len(ids)
        self._numbers = {name: number for number, name in enumerate(ids)}
        self._counts_from_1 = all(name == str(n) for n, name in enumerate(ids, start=1))

    def find(self, texts: Sequence[str]) -> Indices:
        """Each one's place, or -1. Ids are nearly always 1, 2, 3, ..., which needs no search."""
        if self._counts_from_1 and "".join(texts).isdecimal():
            with suppress(ValueError, OverflowError):
                found = np.fromiter(map(int, texts), np.intp, len(texts))
                return np.where(found <= self.count, found - 1, -1)
        return np.array([self._numbers.get(text, -1) for text in texts], dtype=np.intp)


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
        if not at_top and len(columns := _plain_columns(part, separator)) >= width:
            yield Rows(file, range(first, first + len(columns[0])), columns, faults)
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
            yield Rows(file, lines, list(zip(*rows, strict=False)), faults)


def _parts(text: str) -> Iterator[tuple[int, str]]:
    """Whole lines with the number of the first: a few that hold the header, then many at a time."""
    start, first, length = 0, 1, _HEAD_LENGTH
    while start < len(text):
        end = text.find("\n", start + length) + 1 or len(text)
        yield first, text[start:end].rstrip("\n")
        start, first, length = end, first + text.count("\n", start, end), MEGABYTE


def _plain_columns(part: str, separator: str) -> list[list[str]]:
    """The columns by one split, which is several times faster; none unless all rows are alike."""
    cells = f"{part}\n".replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
    stride, count = cells.index("\n") + 1, part.count("\n") + 1
    if (
        "#" in part
        or len(cells) != stride * count
        or cells[stride - 1 :: stride].count("\n") != count
    ):
        return []
    columns = [cells[place::stride] for place in range(stride - 1)]
    quoted_cells = (set(column) for column in columns if '"' in "".join(column))
    if any(cell.count('"') % 2 for distinct in quoted_cells for cell in distinct):
        return []
    return columns if all(map(str.strip, columns[0])) else []
