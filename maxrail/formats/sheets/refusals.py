"""When a sheet cannot be read, the cell and the cause."""

from collections.abc import Sequence
from pathlib import Path

from maxrail.formats.sheets.matrix.columns import not_a_time
from maxrail.formats.sheets.matrix.grid import UNREADABLE, grid_of
from maxrail.formats.sheets.sheet import Sheet
from maxrail.formats.sheets.stop_rows import STOP_ROWS
from maxrail.formats.sheets.written import Reading
from maxrail.network.findings import InputError, Position
from maxrail.network.names import counted, quoted

_TRAINS_FOR_A_FAULT = 10
"""With more faults than one in this many trains, the layout may have been misunderstood."""
_MOST_NAMED = 10


def require_few_faults(readings: Sequence[Reading]) -> list[str]:
    """Sentences on the trains that cannot be read. Raises `InputError` unless they are few."""
    for reading in readings:
        faults = [train.fault for train in reading.trains if train.fault]
        if _TRAINS_FOR_A_FAULT * len(faults) > len(reading.trains):
            raise InputError(faults[: 2 * _MOST_NAMED])
    broken = [train for reading in readings for train in reading.trains if train.fault]
    notes = [
        f"Left out {f'train {quoted(train.name)}' if train.name else 'a train'} of "
        f"{Path(train.sheet.file).name}. {train.fault.message}"
        for train in broken[:_MOST_NAMED]
        if train.fault
    ]
    if len(broken) > _MOST_NAMED:
        notes.append(f"Left out {counted(len(broken) - _MOST_NAMED, 'more train')} with a fault.")
    return notes


def no_timetable(sheets: Sequence[Sheet], layout: str | None, file: str = "") -> InputError:
    """The error for sheets on which no table was found."""
    for sheet in sheets:
        if layout == STOP_ROWS and sheet.rows:
            cause = "Head the columns train, station, arrival and departure."
            return InputError([sheet.fault((0, 0), cause)])
        times = grid_of(sheet).times
        cells = [(r, c) for r, row in enumerate(times) for c, time in enumerate(row) if time]
        if not cells:
            continue
        row, column = cells[0]
        text = sheet.rows[row][column]
        if times[row][column] is UNREADABLE:
            return InputError([sheet.fault(cells[0], not_a_time(text))])
        cause = (
            f"No station is named for {quoted(text)}. A timetable has the names of two stations "
            "or more, beside its times or above them."
        )
        return InputError([sheet.fault(cells[0], cause)])
    message = "No cell has a time, such as 8:02, 8.02 or 0802."
    if sheets and sheets[0].name and not file:
        message = f"No cell of sheet {quoted(sheets[0].name)} has a time, such as 8:02 or 0802."
    return InputError(message, Position(file or sheets[0].file))
