"""Spreadsheets as dated trips."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from maxrail.formats.naming import UniqueIds
from maxrail.formats.options import ReadingOptions
from maxrail.formats.sheets.cells import Notation, read_time
from maxrail.formats.sheets.distances import station_km
from maxrail.formats.sheets.files.opening import open_sheets, sheet_names
from maxrail.formats.sheets.layouts import read_sheet
from maxrail.formats.sheets.refusals import no_timetable, require_few_faults
from maxrail.formats.sheets.repeats import one_period, stated_period, write_out_repeats
from maxrail.formats.sheets.report import describe, near_twins, slow_legs, title_of
from maxrail.formats.sheets.sheet import Sheet
from maxrail.formats.sheets.titles import common_title
from maxrail.formats.sheets.weekdays import EVERY_DAY, weekdays_in_title
from maxrail.formats.sheets.words import Heading, heading_of
from maxrail.formats.sheets.written import Reading, WrittenTrain
from maxrail.formats.trips.calendar import Days, Weeks
from maxrail.formats.trips.model import DatedTimetable, DatedTrip, TripRoute
from maxrail.network.findings import InputError, Position
from maxrail.network.names import IdIndex, counted, folded, list_text, quoted
from maxrail.network.option_names import option
from maxrail.network.schema import Station
from maxrail.network.units import Millis


def read_sheets(paths: Sequence[Path], options: ReadingOptions) -> DatedTimetable:
    """The trains on all the sheets of these files, or on those that `options` names."""
    sheets, notes = _open(paths, options.sheets)
    stated = {period for sheet in sheets if (period := stated_period(sheet))}
    period = options.period or (min(stated) if len(stated) == 1 else None)
    found = {sheet: read_sheet(sheet, options.layout, period) for sheet in sheets}
    readings, without = [], []
    for sheet, reading in found.items():
        if reading and (options.sheets or not _is_other_figures(reading, found.values())):
            _complete(reading)
            readings.append(reading)
        elif sheet.name is None or options.sheets:
            raise no_timetable([sheet], options.layout)
        elif sheet.rows:
            without.append(sheet)
    for file in map(str, paths):
        if not options.sheets and all(reading.sheet.file != file for reading in readings):
            raise no_timetable([s for s in sheets if s.file == file], options.layout, file)
    if without:
        names = list_text([quoted(sheet.name or "") for sheet in without])
        notes.append(f"Left out {counted(len(without), 'sheet')} with no timetable: {names}.")
    if not options.sheets and not stated:
        readings = _without_versions(readings, notes)
    trains = [train for reading in readings for train in reading.trains]
    stations = _name_stations(trains)
    slow = list(slow_legs(trains))
    assumed = require_few_faults(readings)
    for train in trains:
        train.calls = () if train.fault else train.calls
    described = [describe(reading) for reading in readings]
    trains = _without_copies([train for train in trains if train.calls], notes)
    if twins := list(near_twins(trains)):
        assumed.append(f"These are taken for different stations: {'; '.join(twins[:8])}.")
    is_pattern = _is_one_period(trains, readings, period)
    if period and stated == {period} and options.start is None:
        is_pattern, (trains, differing) = True, one_period(trains, period)
        if differing:
            later = counted(differing, "later train")
            assumed.append(f"The first period repeats. Left out {later} that it does not have.")
    km, unmeasured = station_km(trains)
    notes += unmeasured
    return DatedTimetable(
        name=common_title(readings) or paths[0].stem,
        position=Position(str(paths[0])),
        stations=tuple(Station(name, km=km.get(name)) for name in stations),
        trips=tuple(_trips(trains)),
        draft=True,
        period=period if is_pattern else None,
        assumed=(*assumed, *(text for _, own in described for text in own)),
        notes=(*(text for own, _ in described for text in own), *notes, *slow[:5]),
    )


def _open(paths: Sequence[Path], wanted: Sequence[str]) -> tuple[list[Sheet], list[str]]:
    sheets, notes = [], []
    for path in paths:
        own, hidden = open_sheets(path, wanted)
        sheets += own
        if hidden:
            names = list_text(list(map(quoted, hidden)))
            notes.append(f"Left out {counted(len(hidden), 'hidden sheet')}: {names}.")
    found = IdIndex("sheet", dict.fromkeys(sheet.name for sheet in sheets if sheet.name))
    for name in wanted:
        if found.find(name) is None:
            known = IdIndex("sheet", [own for path in paths for own in sheet_names(path)])
            message = f"{option('sheets', flag='--sheet')}: {known.complaint(name)}"
            raise InputError(message, Position(str(paths[0])))
    return sheets, notes


def _is_other_figures(reading: Reading, readings: Iterable[Reading | None]) -> bool:
    """Whether a sheet has numbers that are not times, and the timetable is on another."""
    others = [
        other.notation
        for other in readings
        if other and other.sheet.file == reading.sheet.file and other is not reading
        if other.share_broken < 0.5 and not other.doubt
    ]
    if reading.notation is Notation.CLOCK or not others:
        return False
    if reading.notation is Notation.MINUTES and Notation.CLOCK in others:
        return True
    return reading.notation not in others and (reading.share_broken >= 0.5 or bool(reading.doubt))


def _complete(reading: Reading) -> None:
    """Give its trains what the sheet says once for all of them."""
    if reading.doubt:
        raise InputError([reading.doubt])
    write_out_repeats(reading)
    sheet = reading.sheet.transpose() if reading.sheet.transposed else reading.sheet
    titled = ([text for text in row if text] for row in sheet.rows[:4])
    lines = [row[1] for row in titled if len(row) == 2 and heading_of(row[0]) is Heading.LINE]
    is_for_all = len(lines) == 1 and len(reading.tables) == 1
    weekdays = weekdays_in_title(sheet.name) if sheet.name else None
    is_periodic = stated_period(sheet) is not None
    for train in reading.trains:
        train.weekdays = None if is_periodic else train.weekdays or weekdays
        train.line = train.line or (lines[0] if is_for_all else "")
        if train.calls and train.date is None:
            train.date = min((e.time.date for e in train.entries if e.time.date), default=None)
    # One date on every time is only the day on which they were typed.
    dates = sorted({train.date for train in reading.trains if train.date})
    if dates and (dates[-1] - dates[0]).days <= 1:
        counts = Counter(train.date for train in reading.trains)
        if 4 * counts[dates[-1]] < counts[dates[0]] or len(dates) == 1:
            for train in reading.trains:
                train.date = None


def _journey(train: WrittenTrain) -> tuple[object, ...]:
    return tuple((folded(call.station), call.departure) for call in train.calls)


def _share_a_day(first: WrittenTrain, second: WrittenTrain) -> bool:
    days = (first.weekdays or EVERY_DAY) & (second.weekdays or EVERY_DAY)
    return bool(days) and first.date == second.date


def _without_versions(readings: list[Reading], notes: list[str]) -> list[Reading]:
    """A sheet that has many of the trains of earlier ones is a copy, a summary or a variant."""
    kept, versions = [], []
    known: dict[object, list[WrittenTrain]] = {}
    for reading in readings:
        trains = [train for train in reading.trains if train.calls]
        names = Counter(train.name for train in trains)
        keys = [
            [(train.sheet.file, _journey(train))]
            + [(train.sheet.file, train.name, train.calls[0].station, train.calls[-1].station)]
            * (names[train.name] == 1 and bool(re.search(r"\d\d\d", train.name)))
            for train in trains
        ]
        again = sum(
            any(_share_a_day(train, other) for key in own for other in known.get(key, ()))
            for train, own in zip(trains, keys, strict=True)
        )
        if again and 5 * again >= len(trains):
            versions.append(f"{quoted(reading.sheet.name or '')} ({again} of {len(trains)})")
            continue
        kept.append(reading)
        for train, own in zip(trains, keys, strict=True):
            for key in own:
                known.setdefault(key, []).append(train)
    if versions:
        notes.append(
            f"Left out {counted(len(versions), 'sheet')} with trains that earlier sheets have "
            f"too: {list_text(versions, most=12)}. --sheet chooses."
        )
    return kept


def _without_copies(trains: list[WrittenTrain], notes: list[str]) -> list[WrittenTrain]:
    """A train that two sheets have counts once. Two on one sheet may be a clash, and both stay."""
    seen: dict[object, WrittenTrain] = {}
    kept, copies = [], Counter[str]()
    for train in trains:
        first = seen.setdefault((_journey(train), train.name, train.weekdays, train.date), train)
        if first.sheet is train.sheet:
            kept.append(train)
        else:
            copies[title_of(train.sheet)] += 1
    notes += [
        f"{title} repeats {counted(count, 'train')} read before, counted once."
        for title, count in copies.items()
    ]
    return kept


def _name_stations(trains: list[WrittenTrain]) -> list[str]:
    """Spell each station one way, whatever its capitals."""
    names: dict[str, str] = {}
    for train in trains:
        for call in train.written:
            call.station = names.setdefault(folded(call.station), call.station)
        train.calls = tuple(c._replace(station=names[folded(c.station)]) for c in train.calls)
    return list(names.values())


def _is_one_period(
    trains: list[WrittenTrain], readings: list[Reading], period: Millis | None
) -> bool:
    """Whether the trains have minutes and no hours. They then need a period."""
    in_minutes = {r.sheet for r in readings if r.notation is Notation.MINUTES}
    hourless = [
        train
        for train in trains
        if train.sheet in in_minutes
        and not any(read_time(train.sheet.rows[r][c]) for (r, c), _, _ in train.entries)
    ]
    if not hourless:
        return False
    sheet, cell = hourless[0].sheet, hourless[0].entries[0].cell
    if len(hourless) < len(trains):
        raise InputError([sheet.fault(cell, "This train has no hour, as others do. Give it one.")])
    if period is None:
        cause = (
            f"{quoted(sheet.rows[cell[0]][cell[1]])} seems to be a minute with no hour. Say how "
            f"often the timetable repeats, as with {option('period', 60)}."
        )
        raise InputError([sheet.fault(cell, cause)])
    return True


def _trips(trains: list[WrittenTrain]) -> list[DatedTrip]:
    ids, calendars = UniqueIds(), dict[object, Days | None]()
    names = Counter(train.name for train in trains)
    trips = []
    for train in trains:
        days = calendars.setdefault((train.weekdays, train.date), _days(train))
        line = train.line or _line_in(train.name, is_shared=names[train.name] > 1)
        cell = train.entries[0].cell
        trips.append(
            DatedTrip(
                ids.claim(train.name or train.sheet.where(*cell)),
                train.calls,
                TripRoute(line, line) if line else None,
                number=train.name,
                days=days,
                position=train.sheet.position(*cell),
            )
        )
    return trips


def _line_in(name: str, *, is_shared: bool) -> str:
    """The line that a train's name has: `Express` in `Express 3`, or a name that trains share."""
    if is_shared and not name.isdigit():
        return name
    match = re.fullmatch(r"(.*[^\W\d_].*?)[ /#-]+\d+", name)
    return match[1] if match and heading_of(match[1]) is None else ""


def _days(train: WrittenTrain) -> Days | None:
    if train.date is not None:
        return Days(added=frozenset({train.date}))
    if train.weekdays in (None, EVERY_DAY):
        return None
    return Days((Weeks(tuple(day in (train.weekdays or ()) for day in range(7))),))
