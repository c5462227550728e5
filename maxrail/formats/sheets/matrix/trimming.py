"""Taking out of a table the rows and columns that only look like times, under no known label."""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from maxrail.formats.sheets.cells import Notation, read_time, time_apart
from maxrail.formats.sheets.matrix.grid import UNREADABLE, Grid
from maxrail.formats.sheets.matrix.tables import Table
from maxrail.formats.sheets.words import call_heading
from maxrail.network.units import DAY, HOUR, MINUTE, Millis


def trimmed(grid: Grid, table: Table) -> Table:
    """Without train numbers, journey times, distances and durations."""
    if len(table.rows) > 2 and _is_numbering(grid, table):
        rows = table.rows[1:]
        table = replace(table, rows=rows, above=range(table.above.start, rows[0]))
    if len(table.rows) > 2 and _is_total(grid, table):
        rows = table.rows[:-1]
        table = replace(table, rows=rows, below=range(rows[-1] + 1, table.below.stop))
    columns = [c for c in table.columns if any(grid.times[r][c] for r in table.rows)]
    for edge in (0, 0, -1):
        if columns and _is_distance(grid, table, columns[edge]):
            columns.pop(edge)
    table = replace(table, columns=columns)
    return replace(table, columns=[c for c in columns if not _is_duration(grid, table, c)])


def _pairs(grid: Grid, table: Table, row: int, others: list[int]) -> list[tuple[Millis, Millis]]:
    """For each column, its time in a row, and its first in the other rows."""
    pairs = (
        (grid.times[row][c], next(filter(None, (grid.times[r][c] for r in others)), None))
        for c in table.columns
    )
    return [(own.millis, other.millis) for own, other in pairs if own and other]


def _is_numbering(grid: Grid, table: Table) -> bool:
    """Whether the first row has train numbers, under a label that is not known."""
    top, *rest = table.rows
    texts = [grid.sheet.rows[top][c] for c in table.columns]
    if grid.notation is Notation.CLOCK or any(map(read_time, texts)):
        return False
    pairs = _pairs(grid, table, top, rest)
    steps = {int(b) - int(a) for a, b in pairwise(texts) if a.isdecimal() and b.isdecimal()}
    if len(texts) > 2 and steps in ({1}, {2}) and len({b - a for a, b in pairs}) > 1:
        return True
    if grid.notation is Notation.MINUTES:
        later = (time for r in rest for c in table.columns if (time := grid.times[r][c]))
        return all(a >= HOUR for a, _ in pairs) and all(time.millis < HOUR for time in later)
    second_step = _usual_step(_pairs(grid, table, rest[0], rest[1:]))
    return not pairs or _usual_step(pairs) > max(90 * MINUTE, 5 * second_step)


def _usual_step(pairs: list[tuple[Millis, Millis]]) -> float:
    return median(time_apart(a, b, DAY // 2) for a, b in pairs) if pairs else 0


def _is_total(grid: Grid, table: Table) -> bool:
    """Whether the last row has the length of each journey."""
    *rest, last = table.rows
    totals = []
    for c in table.columns:
        times = [time.millis for r in rest if (time := grid.times[r][c])]
        if (total := grid.times[last][c]) and times:
            totals.append(time_apart(times[0], times[-1], DAY) == total.millis != times[-1])
    return grid.notation is not Notation.MINUTES and 2 * sum(totals) > len(totals)


def _is_distance(grid: Grid, table: Table, column: int) -> bool:
    """Whether a column has kilometres or minutes from the start, under no known label."""
    texts = [text for r in table.rows if (text := grid.sheet.rows[r][column])]
    times = [grid.times[r][column] for r in table.rows if grid.sheet.rows[r][column]]
    heads = [grid.sheet.rows[r][column] for r in table.above[-3:]]
    if any(re.search(r"\d", head) for head in heads) or any(map(call_heading, heads)):
        return False
    from_zero = any(re.fullmatch(r"0+(?:[.,:]0+)*", text) for text in (texts[0], texts[-1]))
    if all(re.fullmatch(r"\d+(?:[.,]\d+)?", text) for text in texts):
        if grid.notation is Notation.MINUTES:
            return from_zero and any(re.search(r"[.,]\d*[1-46-9]", text) for text in texts)
        if grid.notation is Notation.COMPACT and all(re.fullmatch(r"\d{3,4}", t) for t in texts):
            return False
        return from_zero or grid.notation is Notation.CLOCK or 2 * times.count(None) >= len(times)
    others = (grid.times[r][c] for r in table.rows for c in table.columns if c != column)
    earliest = min((time.millis for time in others if time and time is not UNREADABLE), default=0)
    numbered = any(
        re.search(r"\d", grid.sheet.rows[r][c]) for r in table.above[-3:] for c in table.columns
    )
    return from_zero and numbered and earliest > 3 * HOUR


def _is_duration(grid: Grid, table: Table, column: int) -> bool:
    """Whether a column has one short time all the way down, or the running times of a neighbour."""
    own = {r: time.millis for r in table.rows if (time := grid.times[r][column])}
    if grid.notation is Notation.MINUTES or len(own) < 2 or max(own.values()) >= 3 * HOUR:
        return False
    place = table.columns.index(column)
    for other in (*table.columns[max(place - 1, 0) : place], *table.columns[place + 1 : place + 2]):
        times = [(r, time.millis) for r in table.rows if (time := grid.times[r][other])]
        if min(time for _, time in times) < 3 * HOUR:
            continue
        steps = [(r, s, abs(b - a)) for (r, a), (s, b) in pairwise(times)]
        written = {r: time for r, time in own.items() if time}.items()
        runs = ({r: step for r, _, step in steps}, {s: step for _, s, step in steps})
        if len(set(own.values())) == 1 or any(written <= run.items() for run in runs):
            return True
    return False
