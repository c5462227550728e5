"""Joining a network's listed events and processes to those that its lines make."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.compile.workings.table import Working
from maxrail.graph.line_events import LineEvents
from maxrail.graph.route import Route, TrainAt, locate
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.limits import MAX_TOKENS
from maxrail.network.names import IdIndex, counted, list_text, quoted
from maxrail.network.schema import Network
from maxrail.network.tables import UNSET, ProcessKind
from maxrail.network.units import Millis


@dataclass(frozen=True, eq=False)
class ResolvedEvents:
    """All event ids, and the number of each id that a listed process uses."""

    ids: Sequence[str]
    numbers: Indices
    notes: list[str]


def resolve_events(
    network: Network, routes: Sequence[Route], line_event_ids: list[str], timed: bool
) -> ResolvedEvents:
    """Number the lines' events, then the listed ones, then any that only processes name."""
    events, processes = network.events, network.processes
    if not line_event_ids and processes.event_ids is events.ids:
        return ResolvedEvents(events.ids, np.arange(len(events)), [])
    if not len(events) and _ids_cannot_clash(routes):
        exact = list(map(LineEvents(routes).find, processes.event_ids))
        if None not in exact:
            return ResolvedEvents(line_event_ids, np.array(exact, dtype=np.intp), [])

    faults = Faults()
    index = IdIndex("event", [*line_event_ids, *events.ids])
    if len(set(index.ids)) < len(index.ids):
        _report_clashes(network, line_event_ids, faults)
    declared = len(index.ids)
    line_ids = {line.id for line in network.lines}
    numbers, respelled = [], []
    for mention, name in enumerate(processes.event_ids):
        number = index.find(name)
        if number is None:
            if len(events) or timed or ("/" in name and name.partition("/")[0] in line_ids):
                where = processes.mentions[mention] if processes.mentions else network.position
                faults.add(where, index.complaint(name))
                continue
            number = index.add(name)
        elif number >= declared:
            respelled.append(f"{quoted(name)} as {quoted(index.ids[number])}")
        numbers.append(number)
    faults.raise_if_any()
    note = f"Read {list_text(respelled)}. To keep such events apart, list them under 'events'."
    return ResolvedEvents(index.ids, np.array(numbers, dtype=np.intp), [note] if respelled else [])


def _ids_cannot_clash(routes: Sequence[Route]) -> bool:
    """They can only if a line or station has one of the signs that join an id's parts."""
    lines = {route.line.id for route in routes}
    stations = {call.stop.at for route in routes for calls in route.directions for call in calls}
    plain = not any("/" in name or "#" in name for name in (*lines, *stations))
    return plain and len(lines) == len(routes)


def _report_clashes(network: Network, line_event_ids: list[str], faults: Faults) -> None:
    seen: set[str] = set()
    for number, name in enumerate([*line_event_ids, *network.events.ids]):
        if name in seen:
            row = number - len(line_event_ids)
            faults.add(
                network.events.positions[row] if row >= 0 else Position(network.position.file),
                f"Two events have the id {quoted(name)}. Rename a line, station or event.",
            )
        seen.add(name)


def listed_times(network: Network, lines_timed: bool) -> Integers | None:
    """The listed events' times if the network has a timetable. Some but not all is an error."""
    events = network.events
    missing = np.flatnonzero(events.time == UNSET)
    if len(missing) == len(events) and not lines_timed:
        return None
    if len(missing):
        others = f", nor have {counted(len(missing) - 1, 'other')}" if len(missing) > 1 else ""
        raise InputError(
            f"Event {quoted(events.ids[missing[0]])} has no 'time'{others}, but the rest of the "
            "network has a timetable. Give every event a time, or none.",
            events.positions[missing[0]],
        )
    if network.lines and not lines_timed:
        raise InputError(
            "These events have times, but the lines have none. "
            "Give each line a 'dep' at its first stop, or remove the events' times.",
            events.positions[0],
        )
    return events.time


def listed_tokens(
    network: Network, numbers: Indices, times: Integers | None, period: Millis | None
) -> Integers:
    """The tokens of the listed processes, worked out where they were left out."""
    processes = network.processes
    left_out = np.flatnonzero(processes.tokens == UNSET)
    if not len(left_out):
        return processes.tokens
    source, target = numbers[processes.source[left_out]], numbers[processes.target[left_out]]
    implied = np.zeros(len(left_out), dtype=np.int64)
    if times is not None:
        if period is None:
            raise InputError(
                "This process takes its tokens from the events' times, which needs a period. "
                "Add one, as in 'period: 60'.",
                processes.positions[left_out[0]],
            )
        implied = -((times[target] - times[source]) // period)
    for row in left_out[np.abs(implied) > MAX_TOKENS][:1]:
        raise InputError(
            f"This process spans over {MAX_TOKENS:,} periods, which is the limit. "
            "Check its events' times against the period.",
            processes.positions[row],
        )
    tokens = processes.tokens.copy()
    tokens[left_out] = np.where(source == target, 1, implied)
    return tokens


def listed_turns(
    network: Network, routes: Sequence[Route], numbers: Indices, tokens: Integers
) -> Iterator[Working]:
    """The listed turns from the end of one of the lines' trips to the start of another."""
    processes = network.processes
    for row in np.flatnonzero(processes.kind == ProcessKind.TURN).tolist() if routes else ():
        start, end = (
            locate(routes, int(numbers[e[row]])) for e in (processes.source, processes.target)
        )
        if start and end:
            arrival, departure = (TrainAt(r.call_at(point), n) for r, point, n in (start, end))
            if not (arrival.call.leaves or departure.call.arrives):
                later = departure.periods_later(int(tokens[row]))
                yield Working(arrival, later, int(processes.minimum[row]), None)
