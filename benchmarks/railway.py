"""Seeded railway-like networks of any size, as a graph or as files."""

from dataclasses import dataclass
from math import isqrt
from pathlib import Path

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.graph.event_graph import NO_RULE, EventGraph, LineFacts
from maxrail.network.schema import Station
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import MINUTE, SECOND

PERIOD = 60 * MINUTE
_TICK = 6 * SECOND
_LEGS = 10
_EVENTS_A_LINE = 4 * _LEGS
_EVENTS_A_STATION = 40
_FOLLOWERS = 2
_CONNECTIONS = 6
_COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])


@dataclass(frozen=True)
class _Processes:
    source: Indices
    target: Indices
    minimum: Integers
    scheduled: Integers
    kind: Integers


def railway(events: int, *, stable: bool = True, seed: int = 1) -> EventGraph:
    """Lines that wander over a grid of stations and back, with headways and transfers at each.

    Every process has slack, unless the network is to be unstable: then runs need a quarter longer.
    """
    random = np.random.default_rng(seed)
    line_count, side = events // _EVENTS_A_LINE, max(2, isqrt(events // _EVENTS_A_STATION))
    station = _calls(random, line_count, side).ravel()
    time, along = _timed_lines(random, line_count)
    arrives = np.arange(len(station)) % 2 == 1
    parts = [along, _headways(station * 2 + arrives, time), _transfers(station, arrives, time)]
    source, target, minimum, scheduled, kind = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("source", "target", "minimum", "scheduled", "kind")
    )
    if not stable:
        minimum = np.where(kind == ProcessKind.RUN, _ticks(minimum * 1.25), minimum)
    return EventGraph(
        source=source,
        target=target,
        minimum_ms=minimum,
        tokens=(time[source] + scheduled - time[target]) // PERIOD,
        kind=kind.astype(np.int8),
        origin=np.full(len(source), NO_RULE),
        listed_row=np.arange(len(source)),
        event_ids=[str(number) for number in range(1, len(station) + 1)],
        event_kind=np.where(arrives, EventKind.ARRIVAL, EventKind.DEPARTURE).astype(np.int8),
        event_station=station,
        event_line=np.arange(len(station)) // _EVENTS_A_LINE,
        time_ms=time,
        period_ms=PERIOD,
        stations=tuple(Station(str(n + 1), x=n % side, y=n // side) for n in range(side * side)),
        lines=tuple(LineFacts(str(number + 1)) for number in range(line_count)),
    )


def _ticks(millis: Integers) -> Integers:
    return np.asarray(millis // _TICK * _TICK, dtype=np.int64)


def _calls(random: np.random.Generator, line_count: int, side: int) -> Indices:
    """The station of each line's events: out, then back."""
    heading = random.integers(8, size=(line_count, 1)) + random.choice(
        [-1, 0, 0, 0, 1], size=(line_count, _LEGS + 1)
    ).cumsum(axis=1)
    unfolded = random.integers(side, size=(line_count, 1, 2)) + _COMPASS[heading % 8].cumsum(axis=1)
    # Lines bounce off the edge of the grid.
    place = np.abs((unfolded + side - 1) % (2 * side - 2) - (side - 1))
    out = np.repeat(place[..., 0] + side * place[..., 1], 2, axis=1)[:, 1:-1]
    return np.concatenate([out, out[:, ::-1]], axis=1)


def _timed_lines(random: np.random.Generator, line_count: int) -> tuple[Integers, _Processes]:
    kind = np.tile([ProcessKind.RUN, ProcessKind.DWELL], (line_count, 2 * _LEGS))
    kind[:, [2 * _LEGS - 1, -1]] = ProcessKind.TURN
    usual = np.choose(kind, [random.uniform(6, 22, kind.shape), 2, 15]) * MINUTE
    scheduled = _ticks(usual)
    minimum = _ticks(
        scheduled * np.choose(kind, [random.uniform(0.86, 0.96, kind.shape), 0.5, 0.4])
    )
    scheduled[:, -1] += -scheduled.sum(axis=1) % PERIOD
    start = _ticks(random.uniform(0, PERIOD, (line_count, 1)))
    time = (start + scheduled.cumsum(axis=1) - scheduled) % PERIOD
    source = np.arange(kind.size).reshape(kind.shape)
    columns = (source, np.roll(source, -1, axis=1), minimum, scheduled, kind)
    return time.ravel(), _Processes(*(column.ravel() for column in columns))


def _later(group: Indices, time: Integers, among: Indices, after: Integers, nth: int) -> Indices:
    """For each of `after`, a packed group and time, the nth event of that group from then on."""
    order = among[np.lexsort((time[among], group[among]))]
    keys = group[order] * PERIOD + time[order]
    first, end = (np.searchsorted(keys, (after // PERIOD + step) * PERIOD) for step in (0, 1))
    return order[first + (np.searchsorted(keys, after) + nth - first) % (end - first)]


def _headways(group: Indices, time: Integers) -> _Processes:
    events = np.arange(len(time))
    after = group * PERIOD + (time + _TICK) % PERIOD
    target = np.concatenate([_later(group, time, events, after, n) for n in range(_FOLLOWERS)])
    source = np.tile(events, _FOLLOWERS)
    scheduled = (time[target] - time[source] - _TICK) % PERIOD + _TICK
    minimum = np.minimum(3 * MINUTE, _ticks(scheduled // 2))
    return _Processes(source, target, minimum, scheduled, np.full(len(source), ProcessKind.HEADWAY))


def _transfers(station: Indices, arrives: Integers, time: Integers) -> _Processes:
    arrivals, departures = np.flatnonzero(arrives), np.flatnonzero(~arrives)
    ready = 5 * MINUTE
    after = station[arrivals] * PERIOD + (time[arrivals] + ready) % PERIOD
    target = np.concatenate(
        [_later(station, time, departures, after, n) for n in range(_CONNECTIONS)]
    )
    source = np.tile(arrivals, _CONNECTIONS)
    scheduled = (time[target] - time[source] - ready) % PERIOD + ready
    kind = np.full(len(source), ProcessKind.TRANSFER)
    return _Processes(source, target, np.full(len(source), 3 * MINUTE), scheduled, kind)


def ring(events: int) -> EventGraph:
    """One circuit with one token."""
    numbers = np.arange(events)
    return EventGraph.from_arrays(
        numbers, np.roll(numbers, -1), 1 + numbers % 3, numbers == 0, period=3 * events
    )


def write_lintim(graph: EventGraph, folder: Path) -> Path:
    """The graph as a TimPassLib folder, in tenths of a minute."""
    assert graph.time_ms is not None and graph.scheduled_ms is not None
    types = ("drive", "wait", "turnaround", "change", "headway")
    period, lower = PERIOD // _TICK, graph.minimum_ms // _TICK
    # An upper bound past the period keeps a headway to one process.
    upper = np.maximum(lower + period - 1, period + 1)
    events = zip(graph.event_kind.tolist(), graph.event_station, graph.event_line, strict=True)
    activities = zip(
        *(c.tolist() for c in (graph.kind, graph.source + 1, graph.target + 1, lower, upper)),
        strict=True,
    )
    tables = {
        "Config.csv": [f"period_length; {period}", f"time_units_per_minute; {MINUTE // _TICK}"],
        "Events.csv": (
            f'{n}; "{EventKind(kind).word}"; {stop + 1}; {line + 1}; >; 1'
            for n, (kind, stop, line) in enumerate(events, start=1)
        ),
        "Activities.csv": (
            f'{n}; "{types[kind]}"; {start}; {end}; {low}; {high}'
            for n, (kind, start, end, low, high) in enumerate(activities, start=1)
        ),
        "Timetable.csv": (f"{n}; {t}" for n, t in enumerate(graph.time_ms // _TICK, start=1)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        (folder / name).write_text("\n".join(rows) + "\n", encoding="utf-8")
    return folder
