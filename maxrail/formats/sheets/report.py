"""What a sheet was taken for, what was left out of it, and what looks like a slip."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import combinations, pairwise
from pathlib import Path

from maxrail.formats.sheets.cells import Notation, notation_of, read_time
from maxrail.formats.sheets.repeats import stated_period
from maxrail.formats.sheets.sheet import Sheet
from maxrail.formats.sheets.words import has_letters, heading_of, is_mark, says_repeat, tokens
from maxrail.formats.sheets.written import Reading, WrittenTrain
from maxrail.network.names import counted, list_text, quoted
from maxrail.network.units import HOUR, MINUTE, Millis, minutes, minutes_text

_MOST_COMPARED = 300


def title_of(sheet: Sheet) -> str:
    """What to call a sheet in a note."""
    return Path(sheet.file).name if sheet.name is None else f"Sheet {quoted(sheet.name)}"


def describe(reading: Reading) -> tuple[list[str], list[str]]:
    """Notes on a sheet, and what in it bears on a verdict."""
    sheet, trains = reading.sheet, [train for train in reading.trains if train.calls]
    stations = {call.station for train in trains for call in train.calls}
    found = reading.found[:6] + [f"and {len(reading.found) - 6} more"] * (len(reading.found) > 6)
    notation = (
        "" if reading.notation is Notation.CLOCK else f" Numbers are {reading.notation.value}."
    )
    note = (
        f"{title_of(sheet)} has {counted(len(trains), 'train')} at "
        f"{counted(len(stations), 'station')}, read as {reading.layout}: {'; '.join(found)}."
        f"{notation}"
    )
    entries = [entry for train in reading.trains for entry in train.entries]
    timed = {entry.cell: entry.time.millis for entry in entries}
    used = reading.used | timed.keys()
    left = [
        (r, c)
        for r, row in enumerate(sheet.rows)
        for c, text in enumerate(row)
        if text and (r, c) not in used and not is_mark(text)
    ]
    assumed = list(reading.assumed)
    if left:
        note += f" Left out {counted(len(left), 'other cell')}."
    times = [
        sheet.address(r, c)
        for r, c in left
        if (r, c) not in reading.labelled
        and (
            notation_of(sheet.rows[r][c]) in (Notation.CLOCK, reading.notation)
            or ({(r - 1, c), (r + 1, c)} & timed.keys() and _may_be_a_slip(sheet, r, c))
            or any(_is_near(sheet.rows[r][c], timed.get((r, c + n))) for n in (-1, 1))
        )
    ]
    if times:
        assumed.append(
            f"{title_of(sheet)} has {counted(len(times), 'cell')} that may be times, and that no "
            f"train has: {list_text(times, most=5)}."
        )
    if marked := [entry.cell for entry in entries if entry.time.footnote]:
        where = sheet.address(*marked[0])
        note += f" Ignored the footnotes of {counted(len(marked), 'time')}, as in {where}."
    if repeats := [(r, c) for r, c in left if _is_about_repeats(sheet.rows[r][c])]:
        r, c = repeats[0]
        assumed.append(
            f"Only the trains that are written out run, though {sheet.where(r, c)} says "
            f"{quoted(sheet.rows[r][c])}."
        )
    return [note], assumed


def _may_be_a_slip(sheet: Sheet, row: int, column: int) -> bool:
    """Whether a cell just past a train's end may be a mistyped time at one more station."""
    text, before = sheet.rows[row][column], sheet.rows[row][:column]
    is_named = any(has_letters(name) and not heading_of(name) for name in before[:4])
    return is_named and len(text) <= 8 and text[0].isdigit() and len(text) > 1


def _is_near(text: str, neighbour: Millis | None) -> bool:
    """Whether a number such as 845 may be a time with no colon, by the train next to it."""
    time = read_time(text, Notation.COMPACT) if len(text) > 2 and neighbour is not None else None
    return time is not None and abs(time.millis - (neighbour or 0)) <= 3 * HOUR


def _is_about_repeats(text: str) -> bool:
    return not text.startswith("Repeats every") and says_repeat(text)


def slow_legs(trains: Sequence[WrittenTrain]) -> Iterator[str]:
    """Runs that take far longer than others between the same stations, as after a slip in the
    hour. A train that is hours out is refused."""
    runs: defaultdict[frozenset[str], list[tuple[Millis, WrittenTrain, str]]] = defaultdict(list)
    for train in trains:
        for before, call in pairwise(train.calls):
            length = (call.arrival or 0) - (before.departure or 0)
            runs[frozenset((before.station, call.station))].append((length, train, call.station))
    for own in runs.values():
        usual = sorted(length for length, _, _ in own)[(len(own) - 1) // 2]
        for length, train, station in own:
            if length < max(3 * usual, usual + 40 * MINUTE):
                continue
            cell = next(c for c in train.written if c.station == station).entries[0].cell
            took, others = (minutes_text(minutes(time)) for time in (length, usual))
            cause = f"The run to {quoted(station)} takes {took} min, where others take {others}."
            if length > max(10 * usual, 2 * HOUR) and not stated_period(train.sheet):
                train.refuse(cell, cause)
            else:
                yield f"Look at {train.sheet.where(*cell)}. {cause}"


def near_twins(trains: Sequence[WrittenTrain]) -> Iterator[str]:
    """Names that may be one station: they are nearly the same, next to the same station, and no
    train has both."""
    neighbours: defaultdict[str, set[str]] = defaultdict(set)
    served: defaultdict[str, set[int]] = defaultdict(set)
    for number, train in enumerate(trains):
        for before, call in pairwise(train.calls):
            neighbours[before.station].add(call.station)
            neighbours[call.station].add(before.station)
        for call in train.calls:
            served[call.station].add(number)
    pairs = {
        pair
        for beside in neighbours.values()
        for pair in combinations(sorted(beside)[:_MOST_COMPARED], 2)
        if served[pair[0]].isdisjoint(served[pair[1]])
    }
    for first, second in sorted(pairs)[: 100 * _MOST_COMPARED]:
        a, b = sorted((" ".join(tokens(first)), " ".join(tokens(second))), key=len)
        is_numbered = a[-1:].isdigit() and b[-1:].isdigit()
        alike = b.startswith(f"{a} ") or SequenceMatcher(None, a, b).ratio() >= 0.85
        if len(a) > 3 and alike and not is_numbered:
            yield f"{quoted(first)} and {quoted(second)}"
