"""Reading a LinTim or TimPassLib folder as events and processes."""

from collections import Counter
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.lintim.folder import Settings, find_files, read_settings
from maxrail.formats.lintim.tables import Numbering, Rows, table_rows
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.limits import MAX_EVENTS, MAX_MINUTES, MAX_PROCESSES, MAX_TOKENS
from maxrail.network.names import counted, list_text, quoted
from maxrail.network.option_names import option
from maxrail.network.schema import Network, Station
from maxrail.network.tables import (
    UNSET,
    EventKind,
    Events,
    Positions,
    Processes,
    ProcessKind,
    column,
)
from maxrail.network.units import MINUTE, Millis, duration_text

_EVENT_KINDS = {"departure": EventKind.DEPARTURE, "arrival": EventKind.ARRIVAL}
_PROCESS_KINDS = {
    "drive": ProcessKind.RUN,
    "wait": ProcessKind.DWELL,
    "turnaround": ProcessKind.TURN,
    "change": ProcessKind.TRANSFER,
    "headway": ProcessKind.HEADWAY,
}
_UNKNOWN_EVENT = "is not in the table of events."


@dataclass(frozen=True, eq=False)
class _Activities:
    kind: Integers
    source: Indices
    target: Indices
    lower: Integers
    upper: Integers
    line: Integers


def read_lintim(
    folder: Path, *, hold: Millis | None = None, timetable: Path | None = None
) -> Network:
    """The folder's timetable. Trains wait for the transfers scheduled at `hold` or less."""
    files = find_files(folder, timetable)
    settings = read_settings(files.config)
    faults = Faults()
    with gc_paused():
        events = _read_events(files.events, faults)
        faults.raise_if_any()
        numbers = Numbering(events.ids)
        times = _read_times(files.timetable, numbers, settings, faults)
        activities, left_out = _read_activities(files.activities, numbers, settings, faults)
        names = _read_stop_names(files.stops, faults) if files.stops else {}
    faults.raise_if_any()
    _require_all_times(times, events, files.timetable)

    events = replace(events, time=times)
    processes = _processes(activities, events, settings.period, hold, str(files.activities))
    possible = int((activities.kind == ProcessKind.TRANSFER).sum())
    held = int((processes.kind == ProcessKind.TRANSFER).sum())
    return Network(
        name=settings.name or folder.resolve().name,
        period_ms=settings.period,
        stations=tuple(Station(stop, names.get(stop) or None) for stop in events.station_ids),
        events=events,
        processes=processes,
        notes=(*_transfer_notes(possible, held, hold), *_left_out_notes(left_out), *settings.notes),
        position=settings.position,
    )


def _read_events(path: Path, faults: Faults) -> Events:
    first_seen: dict[str, int] = {}
    stops: dict[str, int] = {}
    lines: dict[str, int] = {}
    kind: list[int] = []
    at: list[int] = []
    of_line: list[int] = []
    for rows in table_rows(path, "id; type; stop; line", faults):
        for event_id, number in zip(rows.texts(0), rows.lines, strict=True):
            if first_seen.setdefault(event_id, number) != number:
                faults.add(
                    Position(str(path), number, 1),
                    f"Event {quoted(event_id)} is given twice, on lines {first_seen[event_id]} "
                    f"and {number}. Remove one.",
                )
        _require_at_most(MAX_EVENTS, len(first_seen), "events", rows)
        for place, what in ((0, "an id"), (2, "a stop"), (3, "a line")):
            blank = np.array([not text for text in rows.texts(place)], dtype=np.bool_)
            rows.refuse(blank, place, f"is blank. Each event needs {what}.")
        kinds = rows.converted(1, lambda text: _EVENT_KINDS.get(text.lower(), -1))
        rows.refuse(column(kinds) < 0, 1, "is not a type of event. Use departure or arrival.")
        kind += kinds
        at += [stops.setdefault(stop, len(stops)) for stop in rows.texts(2)]
        of_line += [lines.setdefault(line, len(lines)) for line in rows.texts(3)]
    if not first_seen:
        faults.add(Position(str(path)), "There are no events. Each row is: id; type; stop; line.")
    return Events(
        ids=list(first_seen),
        kind=column(kind),
        station=column(at),
        line=column(of_line),
        station_ids=list(stops),
        line_ids=list(lines),
        positions=Positions(str(path), column(list(first_seen.values()))),
    )


def _require_at_most(limit: int, count: int, what: str, rows: Rows) -> None:
    if count > limit:
        position = Position(rows.file, rows.lines[-1], 1)
        raise InputError(f"The {what} are past the limit of {limit:,}.", position)


def _millis(rows: Rows, place: int, what: str, settings: Settings) -> Integers:
    """Values past the limit are cut just past it, since an upper bound may mean no bound."""
    scaled = np.nan_to_num(rows.numbers(place, what)).clip(-1e30, 1e30) * float(settings.unit)
    limit = MAX_MINUTES * MINUTE + 1
    return np.asarray(np.rint(scaled.clip(-limit, limit)).astype(np.int64))


def _out_of_range(millis: Integers, settings: Settings) -> Integers:
    return (millis < 0) | (millis > min(MAX_MINUTES * MINUTE, settings.period * (MAX_TOKENS // 4)))


def _read_times(path: Path, numbers: Numbering, settings: Settings, faults: Faults) -> Integers:
    times = np.full(numbers.count, UNSET)
    for rows in table_rows(path, "event; time", faults):
        events = rows.lookups(0, numbers, _UNKNOWN_EVENT)
        millis = _millis(rows, 1, "event's time", settings)
        rows.refuse(_out_of_range(millis, settings), 1, "is out of range for a time.")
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
    path: Path, numbers: Numbering, settings: Settings, faults: Faults
) -> tuple[_Activities, Counter[str]]:
    parts = [np.zeros((len(fields(_Activities)), 0), dtype=np.int64)]
    left_out: Counter[str] = Counter()
    for rows in table_rows(path, "id; type; from; to; lower; upper", faults):
        types = rows.converted(1, str.lower)
        kind = column([_PROCESS_KINDS.get(name, -1) for name in types])
        left_out.update(types[row] for row in np.flatnonzero(kind < 0).tolist())
        source, target = (rows.lookups(place, numbers, _UNKNOWN_EVENT) for place in (2, 3))
        lower = _millis(rows, 4, "lower bound", settings)
        upper = _millis(rows, 5, "upper bound", settings)
        kept = kind >= 0
        rows.refuse(kept & _out_of_range(lower, settings), 4, "is out of range for a lower bound.")
        if not faults.found:
            rows.refuse(kept & (upper < lower), 5, "is under the lower bound. Raise it.")
        parts.append(np.stack([kind, source, target, lower, upper, column(rows.lines)])[:, kept])
        _require_at_most(MAX_PROCESSES, sum(part.shape[1] for part in parts), "activities", rows)
    return _Activities(*np.concatenate(parts, axis=1)), left_out


def _read_stop_names(path: Path, faults: Faults) -> dict[str, str]:
    names = {}
    for rows in table_rows(path, "stop; short name; long name", faults):
        for stop, short, long in zip(rows.texts(0), rows.texts(1), rows.texts(2), strict=True):
            names[stop] = long or short
    return names


def _processes(
    activities: _Activities, events: Events, period: Millis, hold: Millis | None, file: str
) -> Processes:
    kind, lower, upper = activities.kind, activities.lower, activities.upper
    apart = events.time[activities.target] - events.time[activities.source]
    duration = lower + (apart - lower) % period
    # Outside its bounds, an activity has broken the nearer one.
    duration -= period * (duration - upper > lower - (duration - period))
    tokens = (duration - apart) // period

    forwards = np.flatnonzero(
        (kind != ProcessKind.TRANSFER) | (False if hold is None else duration <= hold)
    )
    # A headway's upper bound is the other train's headway behind this one.
    backwards = np.flatnonzero((kind == ProcessKind.HEADWAY) & (upper <= period))
    rows = np.concatenate([forwards, backwards])
    return Processes(
        event_ids=events.ids,
        source=np.concatenate([activities.source[forwards], activities.target[backwards]]),
        target=np.concatenate([activities.target[forwards], activities.source[backwards]]),
        minimum=np.concatenate([lower[forwards], period - upper[backwards]]),
        tokens=np.concatenate([tokens[forwards], 1 - tokens[backwards]]),
        kind=kind[rows],
        positions=Positions(file, activities.line[rows]),
    )


def _transfer_notes(possible: int, held: int, hold: Millis | None) -> list[str]:
    if not possible:
        return []
    transfers = counted(possible, "possible transfer")
    if hold is None:
        return [f"Trains wait for none of the {transfers}. --hold 3 holds those of up to 3 min."]
    return [
        f"Trains wait for {held:,} of the {transfers}: those of up to {duration_text(hold)} min."
    ]


def _left_out_notes(left_out: Counter[str]) -> list[str]:
    return [
        f"Left out {counted(count, f'{quoted(name)} activity', f'{quoted(name)} activities')}: "
        + ("rules of design, not of operation." if name == "sync" else "the type is not known.")
        for name, count in left_out.most_common()
    ]
