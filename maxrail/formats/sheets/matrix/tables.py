"""Finding the tables on a sheet, taking stations to run down it and trains across.

A sheet is cut between rows and between columns, in turn, until each part is one table.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import median

from maxrail.formats.sheets.cells import Notation, time_apart
from maxrail.formats.sheets.matrix.grid import Grid
from maxrail.formats.sheets.repeats import stated_period
from maxrail.formats.sheets.words import (
    Heading,
    call_heading,
    has_letters,
    heading_of,
    is_mark,
    says_repeat,
    split_label,
)
from maxrail.network.names import folded
from maxrail.network.units import DAY, HOUR

_MOST_CUTS = 6


@dataclass(frozen=True)
class Table:
    """A part of a sheet with one list of stations."""

    rows: list[int]
    """Those with times."""
    columns: list[int]
    """Those with times."""
    above: range
    """The rows up to the table before."""
    below: range
    before: range
    """The columns between its times and any to their left."""
    after: range
    names: int | None = None
    """The column of stations."""
    verbatim: bool = False
    """Whether that column is known to have only names, whatever they look like."""


def find_tables(grid: Grid) -> list[Table]:
    """Every table with stations, in reading order."""
    if shown := _shown_tables(grid):
        return shown
    whole = _part(grid, range(len(grid.times)), range(grid.sheet.width))
    found = [] if whole is None else _cut(grid, whole, _MOST_CUTS)
    return [table for table in found if table.names is not None]


def _shown_tables(grid: Grid) -> list[Table]:
    """The tables as `show` writes them, or none if the sheet has been given another shape."""
    texts, width = grid.sheet.rows, grid.sheet.width
    if not stated_period(grid.sheet) or width < 3:
        return []
    first = 3 if any(row[:3] == ["Line", "km", ""] for row in texts) else 2
    body = [r for r, row in enumerate(texts) if row[0] and row[first - 1] in ("arr", "dep")]
    runs = _runs(body)
    heads = {run[0] - 1 for run in runs}
    others = set(range(len(texts))).difference(body, heads)
    if any(texts[r][0] != "Line" for r in heads) or any(any(texts[r][1:]) for r in others):
        return []
    tables = []
    for run in runs:
        part = _part(grid, range(run[0] - 1, run[-1] + 1), range(width))
        rows = [r for r in run if any(grid.times[r][first:])]
        columns = [c for c in range(first, width) if any(grid.times[r][c] for r in rows)]
        if part is None or not columns:
            return []
        above, before = range(run[0] - 1, run[0]), range(columns[0])
        tables.append(
            replace(
                part, rows=rows, columns=columns, above=above, before=before, names=0, verbatim=True
            )
        )
    return tables


def there_and_back(grid: Grid, table: Table) -> list[Table]:
    """A table whose stations retrace their way from a terminus that is listed twice, as two."""
    names = [_stations(grid, [row], table.names) for row in table.rows]
    way = [name for name, _ in groupby(filter(None, names))]
    if len(way) < 3 or way != way[::-1]:
        return [table]
    turns = [place for place, name in enumerate(names) if name == way[len(way) // 2]]
    if len(turns) != 2 or turns[1] != turns[0] + 1:
        return [table]
    return [replace(table, rows=rows) for rows in (table.rows[: turns[1]], table.rows[turns[1] :])]


def _part(grid: Grid, rows: range, columns: range) -> Table | None:
    """The times within these rows and columns."""
    timed: list[int] = []
    for r in rows:
        if any(grid.times[r][columns.start : columns.stop]):
            # A row with no word in it is a second time for the station above, if there is one.
            follows = bool(timed) and (
                timed[-1] == r - 1
                or (grid.notation is Notation.CLOCK and _empty(grid, timed[-1] + 1, r, columns))
            )
            if follows or any(_is_word(grid, r, c) for c in columns):
                timed.append(r)
    used = [c for c in columns if any(grid.times[r][c] for r in timed)]
    if not used:
        return None
    return Table(
        timed,
        used,
        range(rows.start, timed[0]),
        range(timed[-1] + 1, rows.stop),
        range(columns.start, used[0]),
        range(used[-1] + 1, columns.stop),
    )


def _empty(grid: Grid, first: int, stop: int, columns: range) -> bool:
    return not any(any(row[columns.start : columns.stop]) for row in grid.sheet.rows[first:stop])


def _is_word(grid: Grid, row: int, column: int) -> bool:
    plain = not grid.times[row][column] and (row, column) not in grid.labelled
    return plain and has_letters(grid.sheet.rows[row][column])


def _cut(grid: Grid, table: Table, cuts_left: int) -> list[Table]:
    height = range(table.above.start, table.below.stop)
    width = range(table.before.start, table.after.stop)
    stacked = list(_stacked(grid, table))
    if len(stacked) > 1:
        areas = [(rows, width) for rows in _widened(stacked, height)]
    else:
        beside = _side_by_side(grid, table)
        if len(beside) == 1 or not cuts_left:
            sides = (table.before, table.after)
            names = (_name_column(grid, table.rows, side) for side in sides)
            return [replace(table, names=next((c for c in names if c is not None), None))]
        areas = [(height, columns) for columns in _widened(beside, width)]
    parts = (_part(grid, rows, columns) for rows, columns in areas)
    return [found for part in parts if part for found in _cut(grid, part, max(cuts_left - 1, 0))]


def _widened(groups: list[list[int]], whole: range) -> list[range]:
    """Each group with the gaps on both sides of it."""
    starts = [whole.start, *(group[-1] + 1 for group in groups[:-1])]
    stops = [*(group[0] for group in groups[1:]), whole.stop]
    return list(map(range, starts, stops))


def _runs(numbers: list[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for number in numbers:
        if not runs or runs[-1][-1] != number - 1:
            runs.append([])
        runs[-1].append(number)
    return runs


def _name_column(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> int | None:
    """Of these columns, the one that most looks like a list of stations."""
    best, chosen = None, None
    for column in columns:
        words = [grid.sheet.rows[r][column] for r in rows if _is_word(grid, r, column)]
        labels = sum(call_heading(word) is not None for word in words)
        different = len({folded(word) for word in words})
        are_labels = labels >= 0.8 * len(words) and (different < len(words) or not _letters(words))
        if different < 2 or 3 * len(words) < len(rows) or are_labels:
            continue
        if says_repeat(" ".join(words[:12])):
            continue
        above = (grid.sheet.rows[r][column] for r in range(max(rows[0] - 4, 0), rows[0]))
        headed = any(heading_of(text) is Heading.STATION for text in above)
        # Of a code and a name, the name.
        score = different, not all(word.isupper() for word in words), headed
        if best is None or score > best:
            best, chosen = score, column
    return chosen


def _letters(words: list[str]) -> bool:
    """Stations may be called A and D."""
    return all(len(word) == 1 and word.isupper() for word in words)


def _side_by_side(grid: Grid, table: Table) -> list[list[int]]:
    """The columns of times, cut wherever a new list of stations stands between them."""
    first = _name_column(grid, table.rows, table.before)
    known = set() if first is None else _stations(grid, table.rows, first)
    groups: list[list[int]] = []
    for run in _runs(table.columns):
        rows = [r for r in table.rows if any(grid.times[r][run[0] : run[-1] + 1])]
        gap = range(groups[-1][-1] + 1, run[0]) if groups else range(0)
        names = _name_column(grid, rows, gap)
        found = set() if names is None else _stations(grid, rows, names)
        # Letters between trains may be footnotes or platforms.
        is_list = found and (first is None or found & known or median(map(len, found)) > 2)
        if groups and not is_list:
            groups[-1] += run
        else:
            groups.append(run)
    return groups


def _stations(grid: Grid, rows: Sequence[int], column: int | None) -> set[str]:
    if column is None:
        return set()
    texts = (grid.sheet.rows[r][column] for r in rows if _is_word(grid, r, column))
    return {
        folded(split_label(text)[0] if len(text.split()[-1]) > 1 else text)
        for text in texts
        if len(text) == 1 or not call_heading(text)
    }


def _stacked(grid: Grid, table: Table) -> Iterator[list[int]]:
    """The rows of times, cut wherever the trains above do not run on below."""
    names = _name_column(grid, table.rows, table.before) if table.before else None
    if names is None:
        width = range(table.before.start, table.after.stop)
        names = max(width, key=lambda column: len(_stations(grid, table.rows, column)))
    current, *others = _runs(table.rows)
    seen = _stations(grid, current, names)
    for run in others:
        new = _stations(grid, run, names)
        # A station may have its arrival above a gap, and its departure below.
        again = (new & seen) - (
            _stations(grid, run[:1], names) & _stations(grid, current[-1:], names)
        )
        is_ring = len(again) == 1 and len(new) < len(seen) - 1
        if (again and not is_ring) or not _runs_on(grid, table, current, run):
            yield current
            current, seen = [], set()
        current += run
        seen |= new
    yield current


def _runs_on(grid: Grid, table: Table, upper: list[int], lower: list[int]) -> bool:
    gap, texts = range(upper[-1] + 1, lower[0]), grid.sheet.rows
    width = range(table.before.start, table.after.stop)
    empty = [r for r in gap if _empty(grid, r, r + 1, width)]
    for r in gap:
        labels = {heading_of(texts[r][c]) for c in table.before}
        if labels & {Heading.PLATFORM, Heading.CONNECTION, Heading.DURATION}:
            continue
        heads = [texts[r][c] for c in table.columns if not is_mark(texts[r][c])]
        named = any(_is_word(grid, r, c) for c in table.before)
        if heads and labels & {Heading.TRAIN, Heading.STATION, Heading.LINE}:
            return False
        long = [text for text in heads if len(text) > 3 or not (named or len(text) < 3)]
        if 2 * len(long) > len(table.columns) and (len(set(long)) > 1 or empty):
            return False
        is_title = named and not any(texts[r][c] for c in table.columns)
        firsts = {heading_of(texts[r][c].partition(" ")[0]) for c in table.before}
        if is_title and ((empty and r > empty[0]) or firsts & {Heading.LINE, Heading.TRAIN}):
            return False
    steps = []
    for c in table.columns:
        last = next(filter(None, (grid.times[r][c] for r in reversed(upper))), None)
        first = next(filter(None, (grid.times[r][c] for r in lower)), None)
        if last and first:
            steps.append(time_apart(last.millis, first.millis, DAY // 2))
    if not steps:
        return not empty
    return median(steps) <= (2 * HOUR if empty else 5 * HOUR)
