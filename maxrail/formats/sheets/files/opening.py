"""Opening workbooks and CSV files as sheets of text."""

import csv
import datetime
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from maxrail.formats.sheets.files.packed import inspect_workbook
from maxrail.formats.sheets.sheet import Cell, Sheet
from maxrail.formats.source import Source, is_workbook
from maxrail.formats.text import read_text
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_CELLS
from maxrail.network.names import IdIndex
from maxrail.network.units import DAY, SECOND, clock_text

_DELIMITERS = "\t;,|"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_EXCEL_EPOCH = datetime.datetime(1899, 12, 31)
_ISO_DURATION = re.compile(r"PT(\d+)H(\d\d)M(\d\d(?:\.\d+)?)S")
_LARGEST_MERGE = 2_000


def open_sheets(path: Path, wanted: Sequence[str] = ()) -> tuple[list[Sheet], list[str]]:
    """A file's sheets, and the names of those that it hides. With `wanted`, only those."""
    if not is_workbook(Source(path)):
        return [_csv_sheet(path)], []
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    file = str(path)
    data, valueless = inspect_workbook(path)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        hidden = [s.name for s in listed if s.visible != SheetVisibleEnum.Visible and not wanted]
        index = IdIndex("sheet", [s.name for s in listed])
        numbers = {index.find(name) for name in wanted}
        sheets, cells = [], 0
        for number, name in enumerate(index.ids):
            if name in hidden or (wanted and number not in numbers):
                continue
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            _require_size(cells, file)
            rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            for (row, column), text in valueless.get(name, {}).items():
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = text
            rows = _rectangle(rows, file)
            sheets.append(Sheet(file, name, rows, _merged(sheet.merged_cell_ranges or (), rows)))
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the library is no Exception.
        advice = "It may be damaged, or have a password. Save it again as .xlsx."
        raise InputError(f"Cannot open the workbook ({error}). {advice}", Position(file)) from None
    return sheets, hidden


def sheet_names(path: Path) -> list[str]:
    """The names of a workbook's sheets."""
    sheets, hidden = open_sheets(path)
    return [*(sheet.name for sheet in sheets if sheet.name), *hidden]


def _text(value: object) -> str:
    if isinstance(value, str):
        # This is how a time past 24 hours comes from .ods.
        iso = _ISO_DURATION.fullmatch(value)
        return ":".join(iso.groups()) if iso else _tidy(value)
    if isinstance(value, float):
        # Ten digits hide the noise of a formula, and keep a fraction of a day to the second.
        return f"{value:.0f}" if value.is_integer() else f"{value:.10g}"
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_EXCEL_EPOCH, value)
    elif isinstance(value, datetime.date) and not isinstance(value, datetime.datetime):
        if value.year > 1904:
            return value.isoformat()
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime):
        midnight = value.replace(hour=0, minute=0, second=0, microsecond=0)
        if value.year > 1904:
            return f"{value.date()} {_text(value - midnight)}"
        value = value - midnight
    if isinstance(value, datetime.timedelta):
        millis = round(value.total_seconds() * SECOND)
        # Times that were added up in floating point are a hair off.
        whole = round(millis, -3)
        millis = whole if abs(millis - whole) <= 1 else millis
        return clock_text(millis % DAY if millis >= 30 * DAY else millis)
    return str(value)


def _tidy(text: str) -> str:
    return " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())


def _merged(ranges: Iterable[tuple[Cell, Cell]], rows: list[list[str]]) -> dict[Cell, Cell]:
    covered: dict[Cell, Cell] = {}
    budget = MAX_CELLS
    for (top, left), (bottom, right) in ranges:
        down = range(top, min(bottom + 1, len(rows)))
        across = range(left, min(right + 1, len(rows[0]) if rows else 0))
        if (size := len(down) * len(across)) <= min(_LARGEST_MERGE, budget):
            budget -= size
            covered.update({(row, column): (top, left) for row in down for column in across})
    return covered


def _csv_sheet(path: Path) -> Sheet:
    file, text = str(path), read_text(path)
    stated = re.match(r'"?sep=(.)"?\n', text)
    delimiter = stated[1] if stated else _delimiter(text)
    _require_size(text.count(delimiter) + text.count("\n"), file)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    rows: list[list[str]] = []
    try:
        for row in reader:
            if any(cell.count("\n") > 1 and cell.count(delimiter) > 3 for cell in row):
                raise csv.Error("a quotation mark is never closed")
            rows.append([_unguarded(_tidy(cell)) for cell in row])
    except csv.Error as error:
        position = Position(file, len(rows) + 1, 1)
        raise InputError(f"This row is not valid CSV: {error}.", position) from None
    if stated:
        rows[0] = []
    return Sheet(file, None, _rectangle(rows, file))


def _unguarded(text: str) -> str:
    """Without the apostrophe, or the `="..."`, that makes a spreadsheet take a cell as text."""
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text[:1] == "'" and text[1:2] in tuple("=+-@'0123456789") else text


def _delimiter(text: str) -> str:
    """The character that splits most rows. Decimal commas and bars may be as common, so it is
    the first in order of preference that splits nearly as many."""
    lines = re.sub(r'"[^"]*"', "", text[:200_000]).splitlines()
    split = Counter(mark for line in lines for mark in _DELIMITERS if mark in line.rstrip())
    most = max(split.values(), default=0)
    return next((mark for mark in _DELIMITERS if split[mark] >= 0.7 * most > 0), ",")


def _rectangle(rows: list[list[str]], file: str) -> list[list[str]]:
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    _require_size(width * len(rows), file)
    return [row + [""] * (width - len(row)) for row in rows]


def _require_size(cells: int, file: str) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"It is past the limit of {MAX_CELLS:,} cells, counting empty ones.", Position(file)
        )
