"""A printed timetable as .xlsx or .csv, which `import` reads back."""

import csv
import datetime
import io
import os
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from rich.cells import cell_len

from maxrail.analysis.schedule.printed import PrintedTimetable
from maxrail.analysis.schedule.printed_tables import PrintedTable
from maxrail.formats.naming import UniqueIds
from maxrail.formats.sheets.repeats import period_text
from maxrail.formats.sheets.titles import UNTITLED
from maxrail.formats.text import whole_file
from maxrail.network.findings import InputError, Position
from maxrail.network.units import DAY, MINUTE, SECOND, decimal_text
from maxrail.views.results.printed import TimeCell, table_rows, table_title
from maxrail.views.terminal import visible

SUFFIXES = (".xlsx", ".csv")
_MOST_COLUMNS = 16_384
_A4 = 9


class _Page(NamedTuple):
    """What fits on a sheet of paper."""

    trains: int
    rows: int


_LANDSCAPE, _PORTRAIT = _Page(16, 32), _Page(10, 50)


def save_timetable(
    timetable: PrintedTimetable, path: str | os.PathLike[str], *, force: bool = False
) -> None:
    """Write what `show_timetable` gave as .xlsx, with a sheet for each line, or as .csv.

    Raises `InputError` if the file exists, unless `force` is true.
    """
    path = Path(path)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("Name a file that ends in .xlsx or .csv.", Position(str(path)))
    if any(len(table.trains) + 3 > _MOST_COLUMNS for table in timetable.tables):
        raise InputError("A sheet has no room for so many trains. Show fewer periods.")
    data = _csv(timetable) if path.suffix.lower() == ".csv" else _workbook(timetable)
    with whole_file(path, force=force) as scratch:
        scratch.write_bytes(data)


def _titles(timetable: PrintedTimetable) -> list[str]:
    return [timetable.name or UNTITLED, period_text(int(timetable.period * MINUTE))]


def _header(table: PrintedTable, km: Mapping[str, Fraction]) -> list[str]:
    return ["Line", *["km"] * bool(km), "", *(train.line for train in table.trains)]


def _csv(timetable: PrintedTimetable) -> bytes:
    rows = [[_guarded(title)] for title in _titles(timetable)]
    km = timetable.km
    for table in timetable.tables:
        rows += [], [_guarded(table_title(table))], list(map(_guarded, _header(table, km)))
        rows += (
            [
                _guarded(station),
                *[decimal_text(km[station], 3) if station in km else ""] * bool(km),
                label,
                *(c if isinstance(c, str) else c.text for c in cells),
            ]
            for station, label, cells in table_rows(table)
        )
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    # Without the mark, Excel takes the file to be in the local code page.
    return text.getvalue().encode("utf-8-sig")


def _guarded(text: str) -> str:
    """A spreadsheet program would run a cell that starts as a formula does."""
    text = visible(text).strip()
    return f"'{text}" if text.startswith(tuple("=+-@'")) else text


def _workbook(timetable: PrintedTimetable) -> bytes:
    import xlsxwriter

    data, names = io.BytesIO(), UniqueIds()
    book = xlsxwriter.Workbook(data, {"in_memory": True})
    # A fixed date, so that the same timetable gives the same file.
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})
    styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(**properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in styles:
            styles[key] = book.add_format(properties)
        return styles[key]

    for line, group in groupby(timetable.tables, lambda table: table.line):
        name = re.sub(r"[\[\]:*?/\\']", " ", visible(line or ""))[:24].strip() or "Timetable"
        sheet = book.add_worksheet(names.claim(name))
        tables = list(group)
        title, period = _titles(timetable)
        sheet.write_string(0, 0, visible(title), style(bold=True, font_size=14))
        sheet.write_string(1, 0, period, style(font_color="#555555"))
        tallest = max(len(list(table_rows(table))) for table in tables)
        page = _PORTRAIT if tallest + 5 > _LANDSCAPE.rows else _LANDSCAPE
        row, page_top, breaks = 3, 0, []
        for table in tables:
            end = _write_table(sheet, row, table, timetable.km, style)
            if end - page_top > page.rows and row > 3:
                breaks.append(page_top := row)
            row = end + 1
        _set_up_page(sheet, tables, page, has_km=bool(timetable.km))
        sheet.set_h_pagebreaks(breaks)
    book.close()
    return data.getvalue()


def _write_table(
    sheet: Any, top: int, table: PrintedTable, km: Mapping[str, Fraction], style: Any
) -> int:
    """Gives the row after its last. Text is always written as text, and never as a formula."""
    sheet.write_string(top, 0, visible(table_title(table)), style(bold=True))
    for column, text in enumerate(_header(table, km)):
        align = "right" if column else "left"
        look = style(bold=True, bottom=1, bg_color="#e4e7ec", align=align, text_wrap=True)
        sheet.write_string(top + 1, column, visible(text), look)
    rows = list(table_rows(table))
    for row, (station, label, cells) in enumerate(rows, top + 2):
        is_last_of_station = label == "dep" or row == top + 1 + len(rows)
        edge = {"bottom": 7} if is_last_of_station else {}
        sheet.write_string(row, 0, visible(station), style(**edge))
        if km:
            look = style(font_color="#555555", num_format="0.0##", **edge)
            sheet.write(row, 1, float(km[station]) if station in km else None, look)
        labels = 1 + bool(km)
        sheet.write_string(row, labels, label, style(font_color="#555555", align="right", **edge))
        for column, cell in enumerate(cells, labels + 1):
            _write_cell(sheet, (row, column), cell, lambda **more: style(**edge, **more))  # noqa: B023
    return top + 2 + len(rows)


def _write_cell(sheet: Any, place: tuple[int, int], cell: TimeCell | str, style: Any) -> None:
    if isinstance(cell, str):
        write = sheet.write_string if cell else sheet.write_blank
        write(*place, cell, style(align="right"))
        return
    millis = int(cell.time * MINUTE)
    if cell.passes or millis % SECOND:
        sheet.write_string(*place, cell.text, style(align="right", italic=cell.passes))
    else:
        shown = "[h]:mm:ss" if millis % MINUTE else "[h]:mm"
        sheet.write_number(*place, millis / DAY, style(num_format=shown))


def _set_up_page(sheet: Any, tables: Sequence[PrintedTable], page: _Page, *, has_km: bool) -> None:
    labels = 1 + has_km
    trains = max(len(table.trains) for table in tables)
    widest = max(cell_len(station) for table in tables for station in table.stations)
    sheet.set_column(0, 0, min(max(widest + 2, 12), 60))
    sheet.set_column(1, labels, 8 if has_km else 4)
    sheet.set_column(labels + 1, labels + trains, 11)
    sheet.freeze_panes(0, labels + 1)
    sheet.hide_gridlines(2)
    sheet.set_paper(_A4)
    if page is _LANDSCAPE:
        sheet.set_landscape()
    sheet.repeat_columns(0, labels)
    sheet.fit_to_pages(-(-trains // page.trains), 0)
    calls = (call for table in tables for train in table.trains for call in train.calls if call)
    key = "&CA time in brackets is a pass." * any(call.passes for call in calls)
    sheet.set_footer(f"&L&A{key}&RPage &P of &N")
