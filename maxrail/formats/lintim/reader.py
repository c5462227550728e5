"""Reading a LinTim or TimPassLib folder as events and processes."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.lintim.activities import Activities, as_processes
from maxrail.formats.lintim.folder import find_files
from maxrail.formats.lintim.frequencies import event_frequencies, with_every_train
from maxrail.formats.lintim.settings import Clock, read_clock
from maxrail.formats.lintim.tables import Numbering, Rows, cell_text, rows_of, table_rows
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.limits import MAX_EVENTS, MAX_MINUTES, MAX_PROCESSES, MAX_TOKENS
from maxrail.network.names import counted, list_text, quoted
from maxrail.network.option_names import option
from maxrail.network.schema import Network, Station
from maxrail.network.tables import UNSET, EventKind, Events, Positions, ProcessKind, column
from maxrail.network.units import MINUTE, Millis, length_text

_EVENT_KINDS = {"departure": EventKind.DEPARTURE, "arrival": EventKind.ARRIVAL}
_PROCESS_KINDS = {
    "drive": ProcessKind.RUN,
    "wait": ProcessKind.DWELL,
    "turnaround": ProcessKind.TURN,
    "change": ProcessKind.TRANSFER,
    "headway": ProcessKind.HEADWAY,
}
_ACTIVITY_COLUMNS = "id; type; from; to; lower; upper"
_UNKNOWN_EVENT = "is not in the table of events."


def read_lintim(
    folder: Path,
    *,
    hold: Millis | None = None,
    timetable: Path | None = None,
    unit: Millis | None = None,
) -> Network:
    """The folder's timetable. Trains wait for the transfers scheduled at `hold` or less."""
    files = find_files(folder, timetable)
    clock = read_clock(files.config, unit)
    faults, file = Faults(), str(files.activities)
    with gc_paused():
        events, numbers = _read_events(files.events, faults)
        times = _read_times(files.timetable, numbers, clock, faults)
        activities, left_out = _read_activities(files.activities, numbers, clock, hold, faults)
    faults.raise_if_any()
    _require_all_times(times, events, files.timetable)

    events, notes = replace(events, time=times), list(dict.fromkeys(files.config.notes))
    if (frequency := event_frequencies(files, events)) is not None:
        events, activities = with_every_train(events, activities, frequency, clock.period, file)
        notes.append("Each event is repeated for its line's frequency, evenly over the period.")
    processes = as_processes(activities, events, clock.period, hold, file)
    possible = left_out.pop("change", 0) + int((activities.kind == ProcessKind.TRANSFER).sum())
    held = int((processes.kind == ProcessKind.TRANSFER).sum())
    names = _read_stop_names(files.stops) if files.stops else {}
    return Network(
        name=files.config.text("ptn_name") or folder.resolve().name,
        period_ms=clock.period,
        stations=tuple(Station(stop, names.get(stop) or None) for stop in events.station_ids),
        events=events,
        processes=processes,
        reading_notes=(*_left_out_notes(left_out), *notes),
        position=clock.position,
    ).assuming(*_waiting_assumed(possible, held, hold), *clock.assumed)


def _read_events(path: Path, faults: Faults) -> tuple[Events, Numbering]:
    ids: list[str] = []
    stops: dict[str, int] = {}
    lines: dict[str, int] = {}
    parts, counts_from_1 = [], True
    for rows in table_rows(path, "id; type; stop; line", faults):
        written, whole = rows.texts(0), rows.columns[0].whole_numbers
        expected = len(ids) + 1 + np.arange(len(written))
        if whole is None or (whole != expected).any():
            counts_from_1 = counts_from_1 and written == list(map(str, expected.tolist()))
            rows.refuse(~rows.converted(0, bool), 0, "is blank. Each event needs an id.")
        ids += written
        _require_at_most(MAX_EVENTS, len(ids), "events", rows)
        kind = rows.converted(1, lambda text: _EVENT_KINDS.get(text.lower(), -1))
        rows.refuse(kind < 0, 1, "is not a type of event. Use departure or arrival.")
        at, of_line = _numbered(rows, 2, stops, "a stop"), _numbered(rows, 3, lines, "a line")
        parts.append([kind, at, of_line, rows.lines])
    if not ids:
        message = "There are no events. Each row is: id; type; stop; line."
        raise InputError(message, Position(str(path)))
    kind, at, of_line, file_lines = np.concatenate(parts, axis=1)
    positions = Positions(str(path), file_lines)
    if not counts_from_1:
        _refuse_repeated_ids(ids, positions, faults)
    faults.raise_if_any()
    events = Events(ids, kind, column(), at, of_line, list(stops), list(lines), positions)
    return events, Numbering(ids, counts_from_1)


def _numbered(rows: Rows, place: int, known: dict[str, int], what: str) -> Indices:
    """A column as numbers in `known`, which grows by the texts that are new."""
    numbers = rows.converted(place, lambda text: known.setdefault(text, len(known)))
    rows.refuse(numbers == known.get("", -1), place, f"is blank. Each event needs {what}.")
    return numbers


def _refuse_repeated_ids(ids: list[str], positions: Positions, faults: Faults) -> None:
    first_rows: dict[str, int] = {}
    for row, event_id in enumerate(ids):
        if (first := first_rows.setdefault(event_id, row)) != row:
            faults.add(
                positions[row],
                f"Event {quoted(event_id)} is given twice, on lines {positions[first].line} "
                f"and {positions[row].line}. Remove one.",
            )


def _require_at_most(limit: int, count: int, what: str, rows: Rows) -> None:
    if count > limit:
        position = Position(rows.file, int(rows.lines[-1]), 1)
        raise InputError(f"The {what} are past the limit of {limit:,}.", position)


def _millis(rows: Rows, place: int, what: str, clock: Clock) -> Integers:
    """Values past the limit are cut just past it, since an upper bound may mean no bound."""
    scaled = rows.numbers(place, what).clip(-1e30, 1e30) * float(clock.unit)
    limit = MAX_MINUTES * MINUTE + 1
    return np.asarray(np.rint(scaled.clip(-limit, limit)).astype(np.int64))


def _out_of_range(millis: Integers, clock: Clock) -> Mask:
    return (millis < 0) | (millis > min(MAX_MINUTES * MINUTE, clock.period * (MAX_TOKENS // 4)))


def _read_times(path: Path, numbers: Numbering, clock: Clock, faults: Faults) -> Integers:
    times = np.full(len(numbers.ids), UNSET)
    for rows in table_rows(path, "event; time", faults):
        events = rows.lookups(0, numbers, _UNKNOWN_EVENT)
        millis = _millis(rows, 1, "event's time", clock)
        rows.refuse(_out_of_range(millis, clock), 1, "is out of range for a time.")
        earlier = times[events]
        times[events] = millis
        differs = ((earlier != UNSET) & (earlier != millis)) | (times[events] != millis)
        rows.refuse(differs & (events >= 0), 0, "has two different times. Keep one.")
    return times


def _require_all_times(times: Integers, events: Events, path: Path) -> None:
    missing = np.flatnonzero(times == UNSET)
    if len(missing):
        ids = list_text([events.ids[event] for event in missing.tolist()], most=5)
        raise InputError(
            f"The timetable misses {len(missing):,} of the {len(events):,} events ({ids}). "
            f"Give each a time, or pick another with {option('timetable')}.",
            Position(str(path)),
        )


def _read_activities(
    path: Path, numbers: Numbering, clock: Clock, hold: Millis | None, faults: Faults
) -> tuple[Activities, Counter[str]]:
    """The activities in use, and a count of the others by type. Those may be broken."""
    used = {name: k for name, k in _PROCESS_KINDS.items() if name != "change" or hold is not None}
    parts, count = [], 0
    left_out: Counter[str] = Counter()
    for every_row in table_rows(path, _ACTIVITY_COLUMNS, faults):
        types, codes = every_row.distinct(1)
        for name, times in zip(map(str.lower, types), np.bincount(codes).tolist(), strict=True):
            if name not in used:
                left_out[name] += times
        kind = column([used.get(name.lower(), -1) for name in types])[codes]
        rows = every_row.only(kind >= 0)
        if not len(rows.lines):
            continue
        source, target = (rows.lookups(place, numbers, _UNKNOWN_EVENT) for place in (2, 3))
        lower = _millis(rows, 4, "lower bound", clock)
        upper = _millis(rows, 5, "upper bound", clock)
        rows.refuse(_out_of_range(lower, clock), 4, "is out of range for a lower bound.")
        if not faults.found:
            rows.refuse(upper < lower, 5, "is under the lower bound. Raise it.")
        parts.append(Activities(kind[kind >= 0], source, target, lower, upper, rows.lines))
        count += len(rows.lines)
        _require_at_most(MAX_PROCESSES, count, "activities", rows)
    if not parts and "change" not in left_out:
        raise InputError(
            f"No row is an activity of type {list_text(list(_PROCESS_KINDS), last='or')}. Each row "
            f"is: {_ACTIVITY_COLUMNS}.",
            Position(str(path)),
        )
    return Activities.joined(parts), left_out


def _read_stop_names(path: Path) -> dict[str, str]:
    """The long name, or else the short one. A stop with neither keeps its id."""
    rows = ([*map(cell_text, cells[:3]), "", ""] for _, cells in rows_of(path))
    return {stop: long or short for stop, short, long, *_ in rows}


def _waiting_assumed(possible: int, held: int, hold: Millis | None) -> list[str]:
    if not possible:
        return []
    transfers = counted(possible, "possible transfer")
    if hold is None:
        return [f"Trains wait for none of the {transfers}. --hold 3 holds those of up to 3 min."]
    return [f"Trains wait for {held:,} of the {transfers}: those of up to {length_text(hold)}."]


def _left_out_notes(left_out: Counter[str]) -> list[str]:
    return [
        f"Left out {counted(count, f'{quoted(name)} activity', f'{quoted(name)} activities')}: "
        + ("rules of design, not of operation." if name == "sync" else "the type is not known.")
        for name, count in left_out.most_common()
    ]
