"""The semicolon tables of LinTim and TimPassLib, read by position."""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Indices
from maxrail.formats.text import read_text
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.limits import MAX_TABLE_BYTES, MEGABYTE
from maxrail.network.names import counted, quoted
from maxrail.network.units import parse_number

_ROWS_AT_A_TIME = 50_000
_MOST_FAULTS_A_COLUMN = 10
_SAMPLE_LENGTH = 100_000
_QUOTED_OR_COMMENT = re.compile(r'"[^"\n]*"|#.*')
_BEFORE_COMMENT = re.compile(r'(?:[^"#]|"[^"]*")*')


def rows_of(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds something, with its line number. Cells keep their outer spaces."""
    text = read_text(path, MAX_TABLE_BYTES)
    separator = _separator(text)
    for number, line in enumerate(_lines(text), start=1):
        if "#" in line and (match := _BEFORE_COMMENT.match(line)):
            line = match[0] if line[match.end() : match.end() + 1] == "#" else line
        if line.strip(';, \t\xa0"'):
            cells = line.split(separator)
            # Only a separator inside quotes needs the slower, careful split.
            if '"' in line and any(separator in part for part in line.split('"')[1::2]):
                cells = _split_quoted(line, separator, Position(str(path), number, 1))
            yield number, cells


def _separator(text: str) -> str:
    """A semicolon, unless a spreadsheet has saved the table with tabs or commas."""
    sample = _QUOTED_OR_COMMENT.sub("", text[:_SAMPLE_LENGTH])
    return next((separator for separator in ";\t," if separator in sample), ";")


def _lines(text: str) -> Iterator[str]:
    """Split a part at a time, since all lines at once would take many times the text's memory."""
    start = 0
    while (end := text.find("\n", start + MEGABYTE)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def _split_quoted(line: str, separator: str, position: Position) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"This row cannot be read: {error}.", position) from None


def cell_text(cell: str) -> str:
    """A cell without its outer spaces and quotes."""
    text = cell.strip()
    return text[1:-1].replace('""', '"').strip() if text[:1] == text[-1:] == '"' else text


@dataclass(frozen=True, eq=False)
class Rows:
    """Some rows of a table. A cell that cannot be converted becomes a fault."""

    file: str
    lines: list[int]
    cells: list[list[str]]
    faults: Faults

    def texts(self, column: int) -> list[str]:
        """A column as text."""
        return [cell_text(row[column]) for row in self.cells]

    def numbers(self, column: int, what: str) -> NDArray[np.float64]:
        """A column of finite numbers."""
        try:
            numbers = np.array([float(row[column]) for row in self.cells])
        except ValueError:
            parsed = (parse_number(text) for text in self.texts(column))
            numbers = np.array([np.nan if value is None else float(value) for value in parsed])
        self.refuse(~np.isfinite(numbers), column, f"is not a number. Give the {what}.")
        return numbers

    def lookups(self, column: int, numbers: Mapping[str, int], problem: str) -> Indices:
        """A column of ids, as their `numbers`."""
        found = np.array([numbers.get(text, -1) for text in self.texts(column)], dtype=np.intp)
        self.refuse(found < 0, column, problem)
        return found

    def refuse(self, bad: NDArray[np.bool_], column: int, problem: str) -> None:
        """Record a fault for the first few bad cells of a column."""
        for row in np.flatnonzero(bad)[:_MOST_FAULTS_A_COLUMN]:
            cells = self.cells[row]
            indent = len(cells[column]) - len(cells[column].lstrip())
            start = sum(len(cell) + 1 for cell in cells[:column]) + indent + 1
            self.faults.add(
                Position(self.file, self.lines[row], start),
                f"{quoted(cell_text(cells[column]))} {problem}",
            )


def table_rows(path: Path, layout: str, faults: Faults) -> Iterator[Rows]:
    """A table a part at a time, without its header. `layout` names the columns it must have."""
    width = layout.count(";") + 1
    rows = rows_of(path)
    at_top = True
    while part := list(islice(rows, _ROWS_AT_A_TIME)):
        # Every real row has a number somewhere, and no header or title does.
        while (
            at_top and part and not any(parse_number(cell_text(c)) is not None for c in part[0][1])
        ):
            del part[0]
        at_top = False
        for number, cells in part:
            if len(cells) < width:
                raise InputError(
                    f"This row has {counted(len(cells), 'value')}. It needs {width}, with "
                    f"semicolons between them: {layout}.",
                    Position(str(path), number, 1),
                )
        yield Rows(str(path), [number for number, _ in part], [cells for _, cells in part], faults)
