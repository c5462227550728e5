"""A network's own timetable: its rows, on the terminal and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from fractions import Fraction

from rich.cells import cell_len

from maxrail.analysis.schedule.printed import PrintedTimetable
from maxrail.analysis.schedule.printed_tables import PrintedCall, PrintedTable
from maxrail.network.names import counted
from maxrail.network.units import MINUTE, clock_text
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, clock, in_minutes, lines, plain, table

RUNS_THROUGH = "|"
DEFAULT_CONFLICTS = 10
_LONG_NAME = 12
_BRACKET_WIDE = "\u00a0"
"""A space that is not trimmed from the end of a cell."""


@dataclass(frozen=True, slots=True)
class TimeCell:
    """A time in a table, in minutes."""

    time: Fraction
    passes: bool

    @property
    def text(self) -> str:
        """The exact time. A pass is in brackets."""
        text = clock_text(int(self.time * MINUTE))
        return f"({text})" if self.passes else text

    def aligned(self, *, seconds: bool) -> str:
        """To the second, with its digits under those of the others."""
        text = clock(self.time)
        text += ":00" * (seconds and text.count(":") == 1)
        return f"({text})" if self.passes else f"{text}{_BRACKET_WIDE}"


TableRow = tuple[str, str, list[TimeCell | str]]
"""A station, `arr` or `dep`, and a cell for each train."""


def table_title(own: PrintedTable) -> str:
    """Its line, and from where to where."""
    way = f"{own.stations[0]} to {own.stations[-1]}"
    return f"{own.line}: {way}" if own.line else way


def table_rows(own: PrintedTable) -> Iterator[TableRow]:
    """A station has a row of arrivals as well if some train stands there."""
    served = [[n for n, call in enumerate(train.calls) if call] for train in own.trains]
    for number, station in enumerate(own.stations):
        calls = [train.calls[number] for train in own.trains]
        blanks = [RUNS_THROUGH if rows[0] < number < rows[-1] else "" for rows in served]
        made = [call for call in calls if call]
        leaves = any(call.departure is not None for call in made)
        stands = any(call.arrival not in (None, call.departure) for call in made)
        for label in ["arr"] * stands + ["dep"] * (leaves or not stands):
            cells = zip(calls, blanks, strict=True)
            yield station, label, [_cell(call, label, blank, leaves) for call, blank in cells]


def _cell(call: PrintedCall | None, label: str, blank: str, has_departures: bool) -> TimeCell | str:
    if call is None:
        return blank
    time = call.arrival if label == "arr" else call.departure
    if call.passes and label == "arr" and has_departures and call.departure is not None:
        return ""
    return "" if time is None else TimeCell(time, call.passes)


def window_text(result: PrintedTimetable) -> str:
    """Which trains are shown."""
    end = result.start + result.periods * result.period
    return (
        f"Trains that set out from {clock(result.start)} to {clock(end)}. "
        f"The timetable repeats every {in_minutes(result.period)}."
    )


def printed_blocks(result: PrintedTimetable, width: int, conflicts: int | None) -> Blocks:
    """The tables, each in as many parts as the width needs, and then the conflicts."""
    passes = any(call and call.passes for t in result.tables for n in t.trains for call in n.calls)
    key = "A time in brackets is a pass." if passes else None
    yield lines(plain(result.name or "", "bold"), window_text(result), key)
    for own in result.tables:
        yield from _parts(own, width)
    if result.conflicts:
        yield table(
            f"{counted(len(result.conflicts), 'conflict')} in each period",
            (">From", ">Until", "Kind", "Trains"),
            ((clock(c.start), clock(c.end), c.kind, c.text) for c in result.conflicts),
            total=len(result.conflicts),
            top=conflicts,
            note="'maxrail check' says what to change.",
        )


def _parts(own: PrintedTable, width: int) -> Blocks:
    rows, previous = [], None
    written = list(table_rows(own))
    times = [cell for *_, cells in written for cell in cells if isinstance(cell, TimeCell)]
    seconds = any(cell.time.denominator > 1 for cell in times)
    has_passes = any(cell.passes for cell in times)
    for station, label, cells in written:
        texts = [cell if isinstance(cell, str) else cell.aligned(seconds=seconds) for cell in cells]
        texts = texts if has_passes else [text.rstrip() for text in texts]
        rows.append(["" if station == previous else station, label, *texts])
        previous = station
    # The title has a long name already.
    is_needless = cell_len(own.line or "") > _LONG_NAME
    heads = ["" if is_needless and train.line == own.line else train.line for train in own.trains]
    room = width - min(max(map(cell_len, own.stations)), width // 2) - 7
    parts: list[list[int]] = [[]]
    used = 0
    for column, head in enumerate(heads):
        needed = 2 + max(cell_len(head), *(len(row[column + 2]) for row in rows))
        if parts[-1] and used + needed > room:
            parts.append([])
            used = 0
        parts[-1].append(column)
        used += needed
    for number, part in enumerate(parts):
        yield table(
            table_title(own) + (", continued" if number else ""),
            ("Station", "", *(f">{heads[column]}" for column in part)),
            ([*row[:2], *(row[column + 2] for column in part)] for row in rows),
        )


def printed_json(result: PrintedTimetable) -> Json:
    """Every table and conflict."""
    return {
        "name": result.name,
        "period": result.period,
        "start": result.start,
        "periods": result.periods,
        "tables": list(map(asdict, result.tables)),
        "conflicts": list(map(asdict, result.conflicts)),
        "assumptions": result.assumptions,
    }
