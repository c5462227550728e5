"""Reading tables that have stations down and trains across. Turned, a sheet may be one too."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from maxrail.formats.sheets.cells import Notation
from maxrail.formats.sheets.distances import distance_unit, read_km
from maxrail.formats.sheets.files.packed import NO_VALUE
from maxrail.formats.sheets.matrix.grid import UNREADABLE, Grid
from maxrail.formats.sheets.matrix.headers import Header, TrainColumns
from maxrail.formats.sheets.matrix.labels import split_labels
from maxrail.formats.sheets.matrix.tables import Table
from maxrail.formats.sheets.words import (
    Heading,
    call_heading,
    heading_of,
    is_mark,
    says_repeat,
)
from maxrail.formats.sheets.written import Entry, Reading, WrittenTrain
from maxrail.network.names import quoted

_NOT_STATIONS = (Heading.PLATFORM, Heading.DURATION, Heading.DISTANCE, Heading.CONNECTION)


@dataclass
class StationRow:
    """A row of a table. `station` is empty if nothing says where its times are."""

    row: int
    station: str
    heading: Heading | None


def read_table(grid: Grid, table: Table, reading: Reading) -> None:
    """Add a table's trains to `reading`."""
    sheet, header = grid.sheet, Header(grid, table)
    rows = station_rows(grid, table)
    departing = {row.station for row in rows if row.heading is Heading.DEPARTURE}
    km = _kilometres(grid, table, rows, reading)
    trains = []
    for columns in header.trains:
        train = _train(grid, table, rows, columns, departing)
        if columns.cancelled:
            name = quoted(columns.name) if columns.name else "the train"
            where = sheet.where(*train.first_cell)
            reading.assumed.append(f"Left out {name} at {where}, which is marked as cancelled.")
            reading.used.update(entry.cell for entry in train.entries)
            continue
        _add_platforms(grid, rows, columns, train)
        for call in train.written:
            call.km = km.get(call.entries[0].cell[0])
        trains.append(train)
    trains += _unread_columns(grid, table, rows, header, reading)
    if not trains or not rows or table.names is None:
        return
    reading.tables.append(trains)
    width = slice(table.before.start, table.after.stop)
    gaps = [r for r in range(rows[0].row, rows[-1].row) if not any(sheet.rows[r][width])]
    if gaps and not sheet.transposed:
        reading.assumed.append(
            f"The trains run on across the empty row at {sheet.where(gaps[0], table.names)}. "
            "If another table starts there, give it a title."
        )
    reading.used |= header.used
    reading.used.update(
        (row.row, c) for row in rows for c in table.before if _is_label(grid, row, c)
    )
    reading.used.update((row.row, table.names) for row in rows)
    (top, bottom), (left, right) = (
        (rows[0].row, rows[-1].row),
        (table.columns[0], table.columns[-1]),
    )
    parts = [f"stations in {sheet.area((top, table.names), (bottom, table.names))}"]
    if header.name_row is not None:
        parts.append(f"trains in {sheet.area((header.name_row, left), (header.name_row, right))}")
    reading.found.append(
        ", ".join([*parts, f"times in {sheet.area((top, left), (bottom, right))}"])
    )


def _kilometres(
    grid: Grid, table: Table, rows: list[StationRow], reading: Reading
) -> dict[int, Fraction]:
    """By row, from the labelled column that is nearest to the stations."""
    texts, names = grid.sheet.rows, table.names or 0
    side = table.before if names in table.before else table.after
    for column in sorted(side, key=lambda c: abs(c - names))[:4]:
        for head in table.above[-6:]:
            if unit := distance_unit(texts[head][column]):
                found: dict[int, Fraction] = {}
                for _, group in groupby(rows, lambda row: row.station):
                    own = [row.row for row in group]
                    for r in own:
                        if (km := read_km(texts[r][column], unit)) is not None:
                            found |= dict.fromkeys(own, km)
                            reading.used.update([(head, column), (r, column)])
                return found
    return {}


def _is_label(grid: Grid, row: StationRow, column: int) -> bool:
    return call_heading(grid.sheet.rows[row.row][column]) is not None


def station_rows(grid: Grid, table: Table) -> list[StationRow]:
    """The rows of a table, each with its station."""
    texts, names = grid.sheet.rows, table.names or 0
    side = table.before if names in table.before else table.after
    if table.verbatim:
        return [
            StationRow(r, texts[r][0], next(filter(None, map(call_heading, texts[r][1:3]))))
            for r in range(table.above.stop, table.below.stop)
        ]
    timed = set(table.rows)
    numbers = [
        r
        for r in range(table.rows[0], table.rows[-1] + 1)
        if not _is_connection(texts[r][names])
        and (r in timed or _may_have_slips(texts[r], side, table))
    ]
    nearest_first = side[::-1] if names in table.before else side
    rows = []
    for r, (name, heading) in zip(
        numbers, split_labels([texts[r][names] for r in numbers]), strict=True
    ):
        beside = (call_heading(texts[r][c]) for c in nearest_first if c != names)
        rows.append(StationRow(r, name, heading or next(filter(None, beside), None)))
    labels_read_up = bool(rows and rows[0].station) and rows[0].heading is Heading.ARRIVAL
    for place, row in enumerate(rows):
        above = rows[place - 1] if place else None
        below = rows[place + 1] if place + 1 < len(rows) else None
        if row.station:
            continue
        # The name may stand by the departure, with the arrival in the row above it.
        is_arrival = row.heading is Heading.ARRIVAL and not labels_read_up
        if is_arrival and below and below.heading is Heading.DEPARTURE:
            row.station = below.station
        if not row.station and above and not _has_other_name(grid, table, above.row, row.row):
            row.station = above.station
    return rows


def _is_connection(text: str) -> bool:
    return heading_of(text.partition(" ")[0]) is Heading.CONNECTION


def _is_aside(text: str) -> bool:
    return heading_of(text) in _NOT_STATIONS or _is_connection(text)


def _may_have_slips(row: list[str], side: range, table: Table) -> bool:
    """Whether a row with no time may be a station's, and not one of platforms, say."""
    return any(len(row[c]) > 3 for c in table.columns) and not any(_is_aside(row[c]) for c in side)


def _has_other_name(grid: Grid, table: Table, first: int, last: int) -> bool:
    between = (grid.sheet.rows[r][table.names or 0] for r in range(first + 1, last))
    return any(text and not _is_aside(text) for text in between)


def _train(
    grid: Grid, table: Table, rows: list[StationRow], columns: TrainColumns, departing: set[str]
) -> WrittenTrain:
    sheet, own_labels = grid.sheet, any(columns.headings.values())
    train = WrittenTrain(
        sheet,
        (table.rows[0], min(columns.headings)),
        name=columns.name,
        line=columns.line,
        weekdays=columns.weekdays,
        half_day=columns.half_day,
        own_labels=own_labels,
    )
    for row in rows:
        for column, heading in columns.headings.items():
            cell, text = (row.row, column), sheet.rows[row.row][column]
            time = grid.times[row.row][column]
            if time is UNREADABLE or (time is None and _has_digits(grid, cell)):
                train.refuse(cell, not_a_time(text))
            elif time and not row.station:
                train.refuse(cell, f"No station is named for {quoted(text)}.")
            elif time:
                can_depart = (
                    Heading.DEPARTURE in columns.headings.values()
                    if own_labels
                    else row.station in departing
                )
                entry = Entry(cell, time, heading or row.heading)
                train.add(row.station, entry, can_depart=can_depart)
    return train


def not_a_time(text: str) -> str:
    """Why a cell cannot be read, and what to do."""
    if text == NO_VALUE:
        return "Its formula has no value. Open the file in a spreadsheet program, and save it."
    if text.startswith("#"):
        return "It holds an error, where a time should be."
    return f"{quoted(text)} is not a time. Write it as 8:02 or 08:02:30."


def _has_digits(grid: Grid, cell: tuple[int, int]) -> bool:
    text = grid.sheet.rows[cell[0]][cell[1]]
    is_remark = len(re.findall(r"[^\W\d_]", text)) > 6 and not re.search(r"\d[:.]\d\d", text)
    return bool(re.search(r"\d", text)) and not is_remark and cell not in grid.labelled


def _add_platforms(
    grid: Grid, rows: list[StationRow], columns: TrainColumns, train: WrittenTrain
) -> None:
    """From a labelled column after the train's own, or a labelled row under a station's."""
    timed = {row.row for row in rows}
    for call in train.written:
        row, column = call.entries[-1].cell
        near = [(row, max(columns.headings) + 1), (row, min(columns.headings) + 1)]
        near += [(entry.cell[0] + 1, column) for entry in call.entries]
        for r, c in near:
            if grid.labelled.get((r, c)) is Heading.PLATFORM and (r == row or r not in timed):
                call.platform = grid.sheet.rows[r][c]


def _unread_columns(
    grid: Grid, table: Table, rows: list[StationRow], header: Header, reading: Reading
) -> list[WrittenTrain]:
    """Columns among the trains that have no time, but may stand for trains."""
    sheet, broken = grid.sheet, []
    taken = {column for train in header.trains for column in train.headings}
    starts = [min(train.headings) for train in header.trains]
    span = range(table.rows[0], table.rows[-1] + 1)
    first = table.columns[0] - (grid.notation is Notation.COMPACT and bool(table.before))
    for column in range(first, min(table.columns[-1] + 2, table.after.stop)):
        cells = [(r, column) for r in span if not is_mark(sheet.rows[r][column])]
        if column in taken or not cells or column == table.names:
            continue
        text = " ".join(sheet.rows[r][c] for r, c in cells)
        heads = [(r, column) for r in header.rows if says_repeat(sheet.rows[r][column])]
        if says_repeat(text):
            before = sum(start < column for start in starts)
            reading.repeats.append((cells[0], text, len(reading.tables), before))
            reading.used.update(cells, heads)
            continue
        like_times = [
            (r, c)
            for r, c in cells
            if re.fullmatch(r"\d{3,4}|\d\d?[,;]\d\d", sheet.rows[r][c])
            and (r, c) not in grid.labelled
        ]
        is_inside = column < table.columns[-1] or header.name_row is not None
        named = header.name_row is None or re.search(r"\d", sheet.rows[header.name_row][column])
        if len(like_times) > 1 and is_inside and named and header.label_row is None:
            train = WrittenTrain(sheet, like_times[0])
            train.refuse(like_times[0], not_a_time(sheet.rows[like_times[0][0]][column]))
            broken.append(train)
    return broken
