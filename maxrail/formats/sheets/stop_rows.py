"""Reading a table that has one row for each stop of each train."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise

from maxrail.formats.sheets.cells import Notation, notation_of, read_date
from maxrail.formats.sheets.distances import distance_unit, read_km
from maxrail.formats.sheets.matrix.columns import not_a_time
from maxrail.formats.sheets.matrix.grid import UNREADABLE, time_in, usual_notation
from maxrail.formats.sheets.sheet import Sheet, column_letters
from maxrail.formats.sheets.weekdays import weekdays_of
from maxrail.formats.sheets.words import (
    CALL_HEADINGS,
    Heading,
    call_heading,
    has_letters,
    heading_of,
    is_mark,
    says_cancelled,
)
from maxrail.formats.sheets.written import Entry, Reading, WrittenTrain
from maxrail.network.findings import InputError
from maxrail.network.names import list_text, quoted
from maxrail.network.units import DAY, parse_number

STOP_ROWS = "stop-rows"
_TIMES = (*CALL_HEADINGS, Heading.TIME)
_TITLE_ROWS = 30
_SAMPLE = 2_000


@dataclass(frozen=True)
class StopColumns:
    """Which column holds what."""

    first_row: int
    column: dict[Heading, int]


def stop_columns(sheet: Sheet) -> StopColumns | None:
    """The columns of such a table, by their headings or else by what they hold."""
    _refuse_list_of_trips(sheet)
    return _by_headings(sheet) or _by_content(sheet)


def _refuse_list_of_trips(sheet: Sheet) -> None:
    """Two columns of places, each with one of times, have each train's two ends in a row."""
    for number, row in enumerate(sheet.rows[:_TITLE_ROWS]):
        calls = [heading for heading in map(call_heading, row) if heading]
        ends = [c for c, text in enumerate(row) if heading_of(text) is Heading.TRIP_END]
        if len(ends) == 2 and calls == [Heading.DEPARTURE, Heading.ARRIVAL]:
            cause = "Each row seems to run from one station to another. Give a row to each stop."
            raise InputError([sheet.fault((number, ends[0]), cause)])


def _sample(sheet: Sheet, first_row: int, column: int) -> list[str]:
    return [row[column] for row in sheet.rows[first_row : first_row + _SAMPLE]]


def _holds_times(texts: list[str], *, numbers: bool) -> bool:
    found = [notation_of(text) for text in texts if not is_mark(text)]
    return 2 * sum(bool(n) if numbers else n is Notation.CLOCK for n in found) > len(found)


def _by_headings(sheet: Sheet) -> StopColumns | None:
    for number, row in enumerate(sheet.rows[:_TITLE_ROWS]):
        columns: defaultdict[Heading, list[int]] = defaultdict(list)
        for column, heading in enumerate(map(heading_of, row)):
            if heading is None:
                continue
            texts = _sample(sheet, number + 1, column)
            if heading in _TIMES:
                if _holds_times(texts, numbers=True):
                    columns[heading].append(column)
            elif any(texts) and not _holds_times(texts, numbers=False):
                columns[heading].append(column)
        if Heading.STATION not in columns or not any(heading in columns for heading in _TIMES):
            continue
        if not {Heading.TRAIN, Heading.LINE} & columns.keys():
            continue
        for heading in _TIMES:
            if len(columns.get(heading, ())) > 1:
                first, second = columns[heading][:2]
                cause = f"It and {sheet.address(number, first)} both head {heading.value}s."
                raise InputError([sheet.fault((number, second), f"{cause} Rename one.")])

        def fitness(column: int, first_row: int = number + 1) -> tuple[int, int]:
            texts = set(_sample(sheet, first_row, column))
            return len(texts), sum(letter.isalpha() for text in texts for letter in text)

        chosen = {heading: max(own, key=fitness) for heading, own in columns.items()}
        if Heading.TRAIN in columns:
            chosen[Heading.TRAIN] = max(columns[Heading.TRAIN], key=lambda c: fitness(c)[0])
        for unused in (Heading.ACTUAL, Heading.TRIP_END):
            chosen.pop(unused, None)
        return StopColumns(number + 1, chosen)
    return None


def _by_content(sheet: Sheet) -> StopColumns | None:
    """One or two columns of times, one that stays the same for some rows at a time, and one of
    names."""
    like_times = (Notation.CLOCK, Notation.DOTTED)
    rows = [
        (number, row)
        for number, row in enumerate(sheet.rows[:_SAMPLE] if sheet.width <= 30 else ())
        if any(notation_of(text) in like_times for text in row)
    ]
    if len(rows) < 4:
        return None
    columns = [[row[column] for _, row in rows] for column in range(sheet.width)]
    counts = [Counter(map(notation_of, texts)) for texts in columns]
    times = [c for c, count in enumerate(counts) if 3 * count[Notation.CLOCK] > len(rows)] or [
        c for c, count in enumerate(counts) if 3 * count[Notation.DOTTED] > len(rows)
    ]
    stations, trains = [], []
    for column, texts in enumerate(columns):
        runs = [text for text, _ in groupby(filter(None, texts))]
        if column in times or all(map(call_heading, set(runs))) or len(runs) < 2:
            continue
        if len(runs) >= 0.9 * len(rows) and all(map(has_letters, runs)):
            stations.append(column)
        elif 2 * len(runs) <= len(rows) and texts[0] and not read_date(texts[0]):
            trains.append((len(set(runs)), -column))
    if not (stations and trains and 1 <= len(times) <= 2):
        return None
    names, ids = columns[stations[0]], columns[-max(trains)[1]]
    recur = 4 * len(set(names)) <= 3 * len(names)
    if not recur and not (len(times) == 2 and _interleave(ids, *(columns[c] for c in times))):
        return None
    headings = (Heading.ARRIVAL, Heading.DEPARTURE) if len(times) == 2 else (Heading.TIME,)
    if rows[0][0] and len(times) == 2:
        written = [call_heading(sheet.rows[rows[0][0] - 1][column]) for column in times]
        headings = headings[::-1] if written[0] is Heading.DEPARTURE else headings
    found = {Heading.TRAIN: -max(trains)[1], Heading.STATION: stations[0]}
    return StopColumns(rows[0][0], found | dict(zip(headings, times, strict=True)))


def _interleave(ids: list[str], firsts: list[str], seconds: list[str]) -> bool:
    """Whether two columns rise as one along each train, as arrivals and departures do."""
    previous, train = 0, ""
    for own, *texts in zip(ids, firsts, seconds, strict=True):
        if own and own != train:
            previous, train = 0, own
        for time in filter(None, (time_in(text, Notation.CLOCK) for text in texts)):
            if time.millis < previous:
                return False
            previous = time.millis
    return True


def read_stop_rows(sheet: Sheet, columns: StopColumns) -> Reading:
    """The trains of such a table."""
    column, body = columns.column, sheet.rows[columns.first_row :]
    time_columns = {heading: column[heading] for heading in _TIMES if heading in column}
    _refuse_legs(sheet, columns)
    notation = usual_notation(Counter(row[c] for row in body for c in time_columns.values()))
    reading = Reading(STOP_ROWS, sheet, notation)
    known = {row[c] for row in body for c in time_columns.values()}
    times = {text: time_in(text, notation) for text in known}
    header = sheet.rows[columns.first_row - 1] if columns.first_row else None

    def text(row: int, heading: Heading) -> str:
        return sheet.rows[row][column[heading]] if heading in column else ""

    unit = distance_unit(text(columns.first_row - 1, Heading.DISTANCE))
    grouped: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
    key: tuple[str, ...] = ("",) * 4
    for r, row in enumerate(body, columns.first_row):
        if row == header or not any(
            any(map(str.isdigit, row[c])) or times[row[c]] for c in time_columns.values()
        ):
            continue
        own = tuple(text(r, h) for h in (Heading.TRAIN, Heading.LINE, Heading.DATE, Heading.DAYS))
        # What is written once, on a train's first row, holds for the rows under it.
        if (own[0] or own[1]) and own[0] != key[0]:
            key = own
        else:
            key = tuple(new or old for new, old in zip(own, key, strict=True))
        grouped[key].append(r)

    words = {text for row in body for text in row if text[:1].isalpha()}
    cancelling = set(filter(says_cancelled, words))
    trains = []
    for (name, line, date, days), rows in grouped.items():
        for part in _journeys(sheet, columns, rows):
            cell = part[0], column[Heading.STATION]
            if marked := [r for r in part if not cancelling.isdisjoint(sheet.rows[r])]:
                which = f"{quoted(name or line)} at {sheet.where(marked[0], cell[1])}"
                if marked == part:
                    reading.assumed.append(f"Left out {which}, which is marked as cancelled.")
                    reading.used.update((r, c) for r in part for c in column.values())
                    continue
                reading.assumed.append(f"{which} runs as written, though a row says cancelled.")
            train = WrittenTrain(sheet, cell, name=name, line=line, own_labels=True, in_order=True)
            train.weekdays, train.date = weekdays_of(days), read_date(date)
            if date and not train.date:
                cause = f"{quoted(date)} is not a date. Write it as 2025-04-29."
                train.refuse((part[0], column[Heading.DATE]), cause)
            for r in part:
                station = text(r, Heading.STATION)
                for heading, c in time_columns.items():
                    time, written = times[sheet.rows[r][c]], sheet.rows[r][c]
                    if time is UNREADABLE or (not time and any(map(str.isdigit, written))):
                        train.refuse((r, c), not_a_time(written))
                    elif time and not station:
                        train.refuse((r, c), f"No station is named for {quoted(written)}.")
                    elif time:
                        entry = Entry((r, c), time, heading if heading in CALL_HEADINGS else None)
                        train.add(station, entry, can_depart=Heading.DEPARTURE in column)
                        train.written[-1].platform = text(r, Heading.PLATFORM) or None
                        train.written[-1].km = read_km(text(r, Heading.DISTANCE), unit)
                reading.used.update((r, c) for c in column.values())
            if Heading.SEQUENCE not in column and _is_scattered(sheet, part):
                _sort_by_time(train)
            trains.append(train)
    reading.tables.append(trains)
    others = set(range(sheet.width)) - set(column.values())
    reading.labelled = {(r, c) for rows in grouped.values() for r in rows for c in others}
    reading.used.update((columns.first_row - 1, c) for c in column.values())
    roles = [f"{heading.value} in {column_letters(c)}" for heading, c in column.items()]
    reading.found.append(f"{list_text(roles, most=12)}, from row {columns.first_row + 1}")
    return reading


def _refuse_legs(sheet: Sheet, columns: StopColumns) -> None:
    """A row with a start and an end is a leg, and its two times are at different stations."""
    station = columns.column[Heading.STATION]
    rows = sheet.rows[columns.first_row : columns.first_row + _SAMPLE]
    for other in range(sheet.width):
        linked = sum(
            (bool(a[other]) and a[other] == b[station] != a[station])
            or (bool(a[station]) and a[station] == b[other] != a[other])
            for a, b in pairwise(rows)
        )
        ends_first = columns.column.get(Heading.DEPARTURE, sheet.width) < columns.column.get(
            Heading.ARRIVAL, 0
        )
        varies = len({row[other] for row in rows}) > 1
        if 5 * linked >= 2 * len(rows) and varies and (ends_first or other == station + 2):
            cause = "Each row seems to be a leg between two stations. Give a row to each stop."
            raise InputError([sheet.fault((columns.first_row, other), cause)])


def _journeys(sheet: Sheet, columns: StopColumns, rows: list[int]) -> list[list[int]]:
    """The rows of one train's name, in order, cut wherever the name is used again."""
    column, texts = columns.column, sheet.rows
    if Heading.SEQUENCE in column:
        order = [parse_number(texts[r][column[Heading.SEQUENCE]]) or 0 for r in rows]
        if len(set(order)) == len(order):
            return [[row for _, row in sorted(zip(order, rows, strict=True))]]
        cuts = [b < a for a, b in pairwise(order)]
    elif {Heading.ARRIVAL, Heading.DEPARTURE} <= column.keys() and not _is_scattered(sheet, rows):
        arrival, departure = column[Heading.ARRIVAL], column[Heading.DEPARTURE]
        station = column[Heading.STATION]
        cuts = [
            is_mark(texts[a][departure])
            and is_mark(texts[b][arrival])
            and any(texts[r][station] == texts[b][station] for r in rows[: place + 1])
            for place, (a, b) in enumerate(pairwise(rows))
        ]
    else:
        return [rows]
    parts = [rows[:1]]
    for row, is_cut in zip(rows[1:], cuts, strict=True):
        if is_cut:
            parts.append([])
        parts[-1].append(row)
    return parts


def _is_scattered(sheet: Sheet, rows: list[int]) -> bool:
    """Whether other trains' rows come between most of these, as in a list sorted by station."""
    gaps = sum(any(map(any, sheet.rows[a + 1 : min(b, a + 4)])) for a, b in pairwise(rows))
    return 2 * gaps >= len(rows)


def _sort_by_time(train: WrittenTrain) -> None:
    """A train starts after the longest wait of the day, so midnight may lie inside it."""
    calls = sorted(train.written, key=lambda call: call.entries[0].time.millis % DAY)
    times = [call.entries[0].time.millis for call in calls]
    first = max(range(len(calls)), key=lambda n: (times[n] - times[n - 1]) % DAY, default=0)
    train.written = calls[first:] + calls[:first]
