"""Which cells of a sheet are times, and in what notation."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from statistics import median

from maxrail.formats.sheets.cells import CellTime, Notation, notation_of, read_time, time_apart
from maxrail.formats.sheets.sheet import Cell, Sheet
from maxrail.formats.sheets.words import Heading, heading_of
from maxrail.network.units import DAY, HOUR, MINUTE

Times = list[list[CellTime | None]]

UNREADABLE = CellTime(0, footnote="unreadable")
"""For a cell that was meant as a time, such as `8:O2`. Test for it with `is`."""

_SLIP = re.compile(
    r"(?=.*\d)[\dOoIl]{0,3}[.,]?[:;][:;.,]?[\dOoIl?]{1,3}(?::\d+)?|#(?!\d)[A-Z/0]{3,}[!?]?|#{3,}"
)
_DOTTED = re.compile(r"\d\d?\.\d\d")
_TRAIN_CODE = re.compile(r"\d\d?[A-Z]\d\d")
_WHOLE_HOUR = re.compile(r"\d\d? ?(h|uhr|[ap]\.?m\.?|時|时|시)", re.IGNORECASE)
_HOUR_LABELS = ("hour", "hours", "heure", "heures", "stunde", "ora", "hora", "uur")
_NOT_TIMES = (
    Heading.TRAIN,
    Heading.LINE,
    Heading.PLATFORM,
    Heading.DISTANCE,
    Heading.DURATION,
    Heading.SEQUENCE,
    Heading.DAYS,
    Heading.ACTUAL,
)


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet, with the time in each cell that has one."""

    sheet: Sheet
    notation: Notation
    times: Times
    labelled: dict[Cell, Heading]
    """Cells that a label says are something else, such as kilometres."""

    def transpose(self) -> "Grid":
        """With rows for columns."""
        return Grid(
            self.sheet.transpose(),
            self.notation,
            [list(column) for column in zip(*self.times, strict=True)],
            {(column, row): heading for (row, column), heading in self.labelled.items()},
        )


def grid_of(sheet: Sheet) -> Grid:
    """Find the times."""
    runs = list(_labelled_runs(sheet))
    labelled = {cell: heading for cells, heading in runs for cell in cells}
    texts = Counter(text for row in sheet.rows for text in row)
    texts.subtract(sheet.rows[row][column] for row, column in labelled)
    notation = usual_notation(+texts)
    known = {text: time_in(text, notation) for text in texts}
    known |= dict.fromkeys(_only_like_times(texts))
    times = [[known[text] for text in row] for row in sheet.rows]
    for row, written in enumerate(sheet.rows):
        if any(text.casefold() in _HOUR_LABELS for text in written[:3]):
            times[row] = [None if _WHOLE_HOUR.fullmatch(t) else known[t] for t in written]
    for cells, heading in runs:
        if heading is not Heading.ACTUAL and _are_times_after_all(times, cells, notation):
            for cell in cells:
                labelled.pop(cell, None)
    for row, column in labelled:
        times[row][column] = None
    if notation is Notation.CLOCK:
        _read_bare_departures(sheet, times)
    return Grid(sheet, notation, times, labelled)


def _only_like_times(texts: Counter[str]) -> list[str]:
    """`1H02` is a train's code, and `1h` a duration, unless the sheet writes its times so."""
    clocks = [text for text in texts if notation_of(text) is Notation.CLOCK]
    hours = [text for text in clocks if _WHOLE_HOUR.fullmatch(text)]
    codes = [text for text in clocks if _TRAIN_CODE.fullmatch(text)]
    lettered = [text for text in clocks if any(map(str.isalpha, text))]

    def are_most(some: list[str]) -> bool:
        return 2 * sum(texts[text] for text in some) > sum(texts[text] for text in clocks)

    return codes * (not are_most(codes)) + hours * (not are_most(lettered))


def _are_times_after_all(times: Times, cells: list[Cell], notation: Notation) -> bool:
    """Whether numbers keep step with the times next to them, as at a station called Zug."""
    if notation is Notation.CLOCK or len(cells) < 2:
        return False
    wrap = HOUR if notation is Notation.MINUTES else DAY
    down, across = (1, 0) if cells[0][0] == cells[1][0] else (0, 1)
    for way in (-1, 1):
        steps = []
        for row, column in cells:
            r, c = row + way * down, column + way * across
            inside = 0 <= r < len(times) and 0 <= c < len(times[0])
            if inside and (own := times[row][column]) and (other := times[r][c]):
                steps.append(time_apart(own.millis, other.millis, wrap))
        differ = len({times[r][c] for r, c in cells}) > 1
        if differ and len(steps) > 1 and max(steps) < HOUR:
            usual = median(steps)
            if sum(abs(step - usual) <= MINUTE for step in steps) > max(1, len(steps) * 0.6):
                return True
    return False


def _read_bare_departures(sheet: Sheet, times: Times) -> None:
    """A row with no name may have just the minutes of the departures, under the arrivals."""
    for r, row in enumerate(sheet.rows[1:], 1):
        filled = [c for c, text in enumerate(row) if text]
        if not all(re.fullmatch(r"[0-5]\d", row[c]) for c in filled):
            continue
        above = {c: time.millis for c in filled if (time := times[r - 1][c])}
        dwells = {c: (int(row[c]) * MINUTE - time) % HOUR for c, time in above.items()}
        if len(above) == len(filled) > 1 and max(dwells.values()) <= 15 * MINUTE:
            for c in filled:
                times[r][c] = CellTime(above[c] + dwells[c])


def usual_notation(texts: Counter[str]) -> Notation:
    """The notation of most cells. Numbers must be well ahead of clock times, since a sheet has
    other numbers too."""
    votes: Counter[Notation | None] = Counter()
    for text, count in texts.items():
        votes[notation_of(text)] += count
    clock = votes.pop(Notation.CLOCK, 0)
    votes.pop(None, 0)
    best, count = next(iter(votes.most_common(1)), (None, 0))
    return best if best and count > 1.5 * clock else Notation.CLOCK


def time_in(text: str, notation: Notation) -> CellTime | None:
    """A cell's time, `UNREADABLE` if it was meant as one, or else None."""
    if notation is Notation.CLOCK and _DOTTED.fullmatch(text):
        notation = Notation.DOTTED
    return read_time(text, notation) or (UNREADABLE if _SLIP.fullmatch(text) else None)


def _labelled_runs(sheet: Sheet) -> Iterator[tuple[list[Cell], Heading]]:
    rows = sheet.rows
    if not rows:
        return
    heading = cache(heading_of)
    empty_rows = {number for number, row in enumerate(rows) if not any(row)}
    empty_columns = {c for c in range(sheet.width) if not any(row[c] for row in rows)}
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            if text and not text[0].isdigit() and (kind := heading(text)) in _NOT_TIMES:
                across = (((r, n), n in empty_columns) for n in range(c + 1, sheet.width))
                down = (((n, c), n in empty_rows) for n in range(r + 1, len(rows)))
                # A word with times beside it heads those, and not the names that follow it.
                crossing = ([below[c] for below in rows[r + 1 : r + 4]], row[c + 1 : c + 4])
                for cells, others in zip((across, down), crossing, strict=True):
                    if not any(map(read_time, others)):
                        yield list(_values(sheet, cells, kind)), kind


def _values(sheet: Sheet, cells: Iterable[tuple[Cell, bool]], kind: Heading) -> Iterator[Cell]:
    """The numbers that follow a label, up to the next word or the end of the table."""
    begun, gap = False, 0
    for (row, column), is_empty_line in cells:
        text = sheet.rows[row][column]
        gap = gap + 1 if is_empty_line else 0
        if gap > (1 if begun else 3):
            return
        if not any(map(str.isalnum, text)):
            continue
        if kind is Heading.DURATION:
            time = read_time(text)
            fits = time.millis <= 5 * HOUR if time else text[0].isdigit() or text[0] in "#-"
        elif kind is Heading.ACTUAL:
            fits = text[0].isdigit()
        elif kind is Heading.PLATFORM:
            fits = len(text) <= 3 and ":" not in text and (len(text) == 1 or text[0].isdigit())
        else:
            fits = bool(re.fullmatch(r"[-+\d.,½¼¾]+|\d+[A-Za-z]|#.*", text))
        if not fits:
            return
        begun = True
        yield row, column
