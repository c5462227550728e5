"""Sheets written on one line, with ` / ` between their rows."""

import re

import xlsxwriter

from maxrail.formats.options import ReadingOptions
from maxrail.formats.sheets.reader import read_sheets
from maxrail.network.units import clock_text


def write_workbook(path, sheets, hidden=()):
    """Times and numbers are stored as Excel stores them when they are typed."""
    with xlsxwriter.Workbook(path) as book:
        clock = book.add_format({"num_format": "h:mm"})
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for r, row in enumerate(text.split(" / ")):
                for c, cell in enumerate(row.split(";" if text.count(";") > 3 else ",")):
                    if time := re.fullmatch(r"(1?\d|2[0-3]):([0-5]\d)", cell):
                        sheet.write_number(r, c, int(time[1]) / 24 + int(time[2]) / 1440, clock)
                    elif re.fullmatch(r"\d+(\.\d+)?", cell):
                        sheet.write_number(r, c, float(cell))
                    elif cell.strip():
                        sheet.write_string(r, c, cell)
    return path


def read(folder, text, suffix=".csv", **options):
    path = folder / f"sheet{suffix}"
    if suffix == ".xlsx":
        write_workbook(path, text if isinstance(text, dict) else {"Plan": text})
    else:
        path.write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return read_sheets([path], ReadingOptions(**options))


def journeys(timetable):
    """Each trip as `Aston 8:02, Bray 8:10-8:12, Carlow (8:20), Derry 8:25`."""

    def call_text(call):
        times = "-".join(map(clock_text, dict.fromkeys((call.arrival, call.departure))))
        return f"{call.station} ({times})" if call.passes else f"{call.station} {times}"

    return sorted(", ".join(map(call_text, trip.calls)) for trip in timetable.trips)
