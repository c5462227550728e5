"""Writing out every train, where one event stands for all those of its line in a period."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.formats.lintim.activities import Activities
from maxrail.formats.lintim.folder import Folder
from maxrail.formats.lintim.tables import cell_text, rows_of, table_rows
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.limits import MAX_EVENTS, MAX_PROCESSES
from maxrail.network.names import quoted
from maxrail.network.tables import TRIP_KINDS, Events, Positions, ProcessKind, column
from maxrail.network.units import Millis

_MODEL = "ean_model_frequency"


def event_frequencies(files: Folder, events: Events) -> Integers | None:
    """How many trains each event stands for. None if the events list every train already."""
    if files.config.text(_MODEL).upper() != "FREQUENCY_AS_ATTRIBUTE" or _has_repeats(files.events):
        return None
    if files.line_concept is None:
        raise InputError(
            "With FREQUENCY_AS_ATTRIBUTE one event stands for several trains, and the line concept "
            "that says how many is missing. Add line-planning/Line-Concept.lin.",
            files.config.values[_MODEL].position,
        )
    faults = Faults()
    stated: dict[str, int] = {}
    for rows in table_rows(files.line_concept, "line; edge order; edge; frequency", faults):
        trains = rows.numbers(3, "frequency")
        bad = (trains % 1 != 0) | (trains < 0) | (trains > MAX_EVENTS)
        rows.refuse(bad, 3, "is not a number of trains.")
        stated.update(zip(rows.texts(0), map(int, trains), strict=True))
    for line in events.line_ids:
        if not stated.get(line):
            message = f"Line {quoted(line)} has events, but no frequency above 0. Give it one."
            faults.add(Position(str(files.line_concept)), message)
    faults.raise_if_any()
    return column([stated[line] for line in events.line_ids])[events.line]


def _has_repeats(events: Path) -> bool:
    """Whether any event is of a line's second train. That number follows the direction."""
    ends = (list(map(cell_text, cells[-2:])) for _, cells in rows_of(events))
    return any(end in ([">", "2"], ["<", "2"]) for end in ends)


def with_every_train(
    events: Events, activities: Activities, frequency: Integers, period: Millis, file: str
) -> tuple[Events, Activities]:
    """Each event once for each train, evenly spaced: `7`, then `7/2` and so on.

    A train changes or turns to the first that it can reach. A headway holds for every pair.
    """
    original, train = _copies(frequency, MAX_EVENTS, "events", events.positions.file)
    first = np.cumsum(frequency) - frequency
    numbered = zip(original.tolist(), train.tolist(), strict=True)
    assert events.positions.lines is not None
    written_out = replace(
        events,
        ids=[events.ids[event] + (f"/{n + 1}" if n else "") for event, n in numbered],
        kind=events.kind[original],
        time=events.time[original] + train * period // frequency[original],
        station=events.station[original],
        line=events.line[original],
        positions=Positions(events.positions.file, events.positions.lines[original]),
    )

    stated = _with_plain_headways(activities, frequency, period)
    _require_one_frequency(stated, frequency, file)
    partners = np.where(stated.kind == ProcessKind.HEADWAY, frequency[stated.target], 1)
    row, copy = _copies(frequency[stated.source] * partners, MAX_PROCESSES, "activities", file)
    made = stated.rows(row)
    leading, following = np.divmod(copy, partners[row])
    source, choices = first[made.source] + leading, frequency[made.target]
    wait = (written_out.time[source] + made.lower - events.time[made.target]) % period
    reachable = -(-wait * choices // period) % choices
    # A turn that the timetable breaks stays with its train, so that it is still found.
    apart = events.time[made.target] - events.time[made.source]
    broken = made.lower + (apart - made.lower) % (period // choices) > made.upper
    stays = np.isin(made.kind, TRIP_KINDS) | ((made.kind == ProcessKind.TURN) & broken)
    partner = np.select([made.kind == ProcessKind.HEADWAY, stays], [following, leading], reachable)
    made = replace(made, source=source, target=first[made.target] + partner)
    return written_out, made.rows(np.flatnonzero(made.source != made.target))


def _copies(counts: Integers, limit: int, what: str, file: str) -> tuple[Indices, Integers]:
    """For each copy, the row that it is of, and its number among that row's."""
    if counts.sum(dtype=np.float64) > limit:
        message = f"With every train written out, the {what} are past the limit of {limit:,}."
        raise InputError(message, Position(file))
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def _with_plain_headways(activities: Activities, frequency: Integers, period: Millis) -> Activities:
    """One headway for each pair of events, as it holds between two single trains.

    LinTim covers the other trains with copies whose bounds are shifted up, or with an upper bound
    within the shorter time after which both lines repeat.
    """
    headway = activities.kind == ProcessKind.HEADWAY
    by_lower = np.flatnonzero(headway)[np.argsort(activities.lower[headway], kind="stable")]
    pair = activities.source[by_lower] * len(frequency) + activities.target[by_lower]
    least = by_lower[np.unique(pair, return_index=True)[1]]
    kept = activities.rows(np.sort(np.concatenate([np.flatnonzero(~headway), least])))
    repeat = period // np.lcm(frequency[kept.source], frequency[kept.target])
    narrowed = (kept.kind == ProcessKind.HEADWAY) & (kept.upper <= repeat)
    return replace(kept, upper=kept.upper + narrowed * (period - repeat))


def _require_one_frequency(activities: Activities, frequency: Integers, file: str) -> None:
    of_one_train = np.isin(activities.kind, (*TRIP_KINDS, ProcessKind.TURN))
    differ = of_one_train & (frequency[activities.source] != frequency[activities.target])
    for line in activities.line[differ][:1].tolist():
        raise InputError(
            "This takes one train from a line to another of a different frequency, so its trains "
            "cannot be paired. Build the network with FREQUENCY_AS_MULTIPLICITY.",
            Position(file, line, 1),
        )
