"""Telling a sheet's layout. Times rise both along a train and from one train to the next, so
which is which must be told from other signs."""

import re
from itertools import pairwise

from maxrail.formats.sheets.matrix.columns import read_table, station_rows
from maxrail.formats.sheets.matrix.grid import Grid, grid_of
from maxrail.formats.sheets.matrix.tables import Table, find_tables, there_and_back
from maxrail.formats.sheets.matrix.trimming import trimmed
from maxrail.formats.sheets.repeats import stated_period
from maxrail.formats.sheets.sheet import Cell, Sheet
from maxrail.formats.sheets.stop_rows import STOP_ROWS, read_stop_rows, stop_columns
from maxrail.formats.sheets.timing import settle_times
from maxrail.formats.sheets.weekdays import weekdays_of
from maxrail.formats.sheets.words import Heading, half_day_of, heading_of, sounds_like_train
from maxrail.formats.sheets.written import Reading
from maxrail.network.findings import InputError
from maxrail.network.names import list_text, quoted
from maxrail.network.option_names import option
from maxrail.network.units import MINUTE, Millis

STATIONS_DOWN, TRAINS_DOWN = "stations-down", "trains-down"
LAYOUTS = (STATIONS_DOWN, TRAINS_DOWN, STOP_ROWS)


def read_sheet(sheet: Sheet, layout: str | None, period: Millis | None) -> Reading | None:
    """The trains on a sheet, or None if it has no table of them."""
    if layout is not None and layout not in LAYOUTS:
        known = list_text(LAYOUTS, last="or")
        raise InputError(f"{option('layout')}: {quoted(layout)} is no layout. Use {known}.")
    if layout is None and stated_period(sheet):
        layout = STATIONS_DOWN
    if layout in (None, STOP_ROWS):
        if columns := stop_columns(sheet):
            reading = read_stop_rows(sheet, columns)
            settle_times(reading, period)
            return reading if reading.trains else None
        if layout:
            return None
    grid = grid_of(sheet)
    grids = {STATIONS_DOWN: grid, TRAINS_DOWN: grid.transpose()}
    tried = (_Attempt(name, grids[name], period) for name in ([layout] if layout else grids))
    attempts = [attempt for attempt in tried if attempt.reading.trains]
    if not attempts:
        return None
    return attempts[0].reading if layout else _likelier(attempts)


class _Attempt:
    """A sheet read one way round, and the signs that this is right."""

    def __init__(self, layout: str, grid: Grid, period: Millis | None) -> None:
        self.grid = grid
        self.reading = Reading(layout, grid.sheet, grid.notation, labelled=grid.labelled)
        tables = find_tables(grid)
        if not stated_period(grid.sheet):
            tables = [trimmed(grid, part) for own in tables for part in there_and_back(grid, own)]
        self.tables = [table for table in tables if table.columns]
        for table in self.tables:
            read_table(grid, table, self.reading)
        settle_times(self.reading, period)

    @property
    def largest(self) -> Table:
        return max(self.tables, key=lambda table: len(table.rows) * len(table.columns))

    @property
    def names(self) -> int:
        """From 1, if its stations' names are plain words, to -2 if they are surely not places."""
        names = [row.station for row in station_rows(self.grid, self.largest) if row.station]
        different = set(names)
        if not names or len(different) < 0.4 * len(names):
            return -2
        if 2 * sum(bool(weekdays_of(n) or half_day_of(n)) for n in different) > len(different):
            return -2
        like_trains = [name for name in different if sounds_like_train(name)]
        if 2 * len(like_trains) < len(different):
            return 1
        # S1 and P2 may be stations in an example.
        return -1 if all(re.fullmatch(r"[A-Za-z]{1,4}\W?\d\d?", n) for n in like_trains) else -2

    @property
    def head(self) -> tuple[Cell, int] | None:
        """The label over the stations, with 1 if it says so and -1 if it says trains."""
        table, sheet = self.largest, self.grid.sheet
        for row in table.above[::-1][:4]:
            heading = heading_of(sheet.rows[row][table.names or 0])
            heads_its_row = (row, table.columns[0]) in self.grid.labelled
            if heading in (Heading.STATION, Heading.TRAIN, Heading.LINE) and not heads_its_row:
                cell = sheet.in_file(row, table.names or 0)
                return cell, 1 if heading is Heading.STATION else -1
        return None

    @property
    def is_headed(self) -> bool:
        """Whether the word "station" stands over its stations, in the file as well."""
        head = self.head
        return head is not None and head[1] > 0 and not self.grid.sheet.transposed

    @property
    def is_labelled(self) -> bool:
        """Whether train numbers stand over its trains, or kilometres or a lone `dep` beside its
        stations. A train's own labels would come in pairs."""
        table, labelled = self.largest, self.grid.labelled
        rows = station_rows(self.grid, table)
        lone = len(rows) > 2 and rows[0].heading and rows[0].station != rows[1].station
        side = {labelled.get((table.rows[1 % len(table.rows)], c)) for c in table.before}
        top = {labelled.get((r, table.columns[0])) for r in table.above[-6:]}
        return bool(lone) or Heading.DISTANCE in side or Heading.TRAIN in top

    @property
    def is_sound(self) -> bool:
        return self.reading.share_broken <= 0.2

    @property
    def is_regular(self) -> bool:
        """Whether its trains follow each other at even or round intervals."""
        starts = [train.start for train in self.reading.tables[0] if train.calls]
        steps = [b - a for a, b in pairwise(starts)]
        is_even = len(steps) > 1 and len(set(steps)) == 1
        return bool(steps) and (is_even or all(step % (10 * MINUTE) == 0 for step in steps))


def _likelier(attempts: list[_Attempt]) -> Reading:
    first, head = attempts[0], attempts[0].head
    if len(attempts) == 1:
        is_borne_out = first.names == -1 and (first.is_regular or first.is_labelled)
        if first.names > 0 or first.is_headed or is_borne_out:
            return first.reading
    else:
        second, other_head = attempts[1], attempts[1].head
        if head and other_head and head[0] == other_head[0]:
            # In the corner, "Train" heads a row as often as a column. "Station" seldom does.
            heads = max(head[1], 0)
        else:
            heads = 2 * ((head[1] if head else 0) - (other_head[1] if other_head else 0))
        signs = [
            first.names - second.names,
            heads,
            2 * (first.is_labelled - second.is_labelled),
            2 * (first.is_sound - second.is_sound),
            first.is_regular - second.is_regular,
        ]
        is_disputed = min(signs) < 0 < max(signs)
        if abs(signs[0]) == 3:
            return (first if signs[0] > 0 else second).reading
        ahead = first if sum(signs) > 0 else second
        is_clear = abs(sum(signs)) >= (2 if is_disputed or not any(signs[:-1]) else 1)
        if is_clear and (ahead.names > -2 or ahead.is_headed):
            return ahead.reading
    table, sheet = first.largest, first.grid.sheet
    row = station_rows(first.grid, table)[0]
    other = TRAINS_DOWN if first.reading.layout == STATIONS_DOWN else STATIONS_DOWN
    cause = (
        f"Is {quoted(row.station)} a station or a train? For a station, add "
        f"{option('layout', first.reading.layout)}, and for a train, {option('layout', other)}."
    )
    first.reading.doubt = sheet.fault((row.row, table.names or 0), cause)
    return first.reading
