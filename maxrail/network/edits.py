"""Changes to the values of a network file, as data."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maxrail.network.names import counted
from maxrail.network.schema import Line, Network, Stop
from maxrail.network.tables import UNSET
from maxrail.network.units import Millis, Time, duration_text, time_text

Keys = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Edit:
    """One value of a network file, before and after. None means left out.

    `path` has the keys and list indices that lead to it, as in `("lines", "RB", "stops", 2,
    "dep")`. The values are text, as a file would have them.
    """

    path: Keys
    old: str | None
    new: str | None


def edits_between(before: Network, after: Network) -> tuple[Edit, ...]:
    """How `after` differs in what a plan may change: the period, times, running times, trains,
    intervals, `skip`, `max`, tokens and the list of disturbances. Lines, connections, events and
    processes are compared only if there are as many as before."""
    found = [Edit(("period",), _duration(before.period_ms), _duration(after.period_ms))]
    if before.disturbances != after.disturbances:
        found.append(Edit(("disturbances",), None, counted(len(after.disturbances), "law")))
    if len(before.lines) == len(after.lines):
        for old, new in zip(before.lines, after.lines, strict=True):
            found += _line_edits(old, new) if old != new else ()
    if len(before.connections) == len(after.connections):
        for index, (was, now) in enumerate(zip(before.connections, after.connections, strict=True)):
            found += (
                Edit(("connections", index, "skip"), str(was.skip), str(now.skip)),
                Edit(("connections", index, "max"), _duration(was.maximum), _duration(now.maximum)),
            )
    if len(before.events) == len(after.events):
        for row in np.flatnonzero(before.events.time != after.events.time).tolist():
            times = (_duration(_stated(network.events.time[row])) for network in (before, after))
            found.append(Edit(("events", before.events.ids[row], "time"), *times))
    if len(before.processes) == len(after.processes):
        for row in np.flatnonzero(before.processes.tokens != after.processes.tokens).tolist():
            tokens = (_count(_stated(network.processes.tokens[row])) for network in (before, after))
            found.append(Edit(("processes", row, "tokens"), *tokens))
    return tuple(edit for edit in found if edit.old != edit.new)


def _line_edits(old: Line, new: Line) -> Iterator[Edit]:
    path = ("lines", old.id)
    if isinstance(old.trains, tuple) and isinstance(new.trains, tuple):
        for leg, counts in enumerate(zip(old.trains, new.trains, strict=True)):
            yield Edit((*path, "trains", leg), *map(str, counts))
    else:
        yield Edit((*path, "trains"), _count(old.trains), _count(new.trains))
    yield Edit((*path, "every"), _duration(old.every), _duration(new.every))
    yield from _stop_edits((*path, "stops"), old.stops, new.stops)
    if new.back is None:
        yield Edit((*path, "return", "dep"), _time(old.back_dep), _time(new.back_dep))
    else:
        implied = (Stop("", dep=old.back_dep), *[Stop("")] * (len(new.back) - 1))
        yield from _stop_edits((*path, "return"), old.back or implied, new.back)


def _stop_edits(path: Keys, before: tuple[Stop, ...], after: tuple[Stop, ...]) -> Iterator[Edit]:
    for index, (old, new) in enumerate(zip(before, after, strict=True)):
        yield Edit((*path, index, "arr"), _time(old.arr), _time(new.arr))
        yield Edit((*path, index, "dep"), _time(old.dep), _time(new.dep))
        yield Edit((*path, index, "run"), _duration(old.run), _duration(new.run))


def _stated(value: int) -> int | None:
    return None if value == UNSET else int(value)


def _count(count: int | tuple[int, ...] | None) -> str | None:
    return None if count is None else str(list(count) if isinstance(count, tuple) else count)


def _duration(millis: Millis | None) -> str | None:
    return None if millis is None else duration_text(millis)


def _time(time: Time | None) -> str | None:
    return None if time is None else time_text(time)
