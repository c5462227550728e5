"""The places where a network can take one more train, and the network that then results."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maxrail.algebra.integers import Indices, Mask
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_title, process_label
from maxrail.graph.route import Route
from maxrail.graph.workings import carrying_trains
from maxrail.network.schema import Connection, Line, Network, Section
from maxrail.network.tables import RESOURCE_KINDS, ProcessKind

Placement = tuple[int, ...]
"""The trains added at each slot. Where the fleet is placed afresh, some may be negative."""


@dataclass(frozen=True, eq=False)
class Slot:
    """One more train here moves each of `processes` on by one of `departures`.

    With a single departure, that is one more token.
    """

    id: str
    label: str
    processes: Indices
    departures: Indices
    removable: int
    owner: Line | Connection | None = None
    leg: int | None = None
    """For a line with a `trains` list, the entry that it stands for."""
    skips: int = 1
    """For a connection, how many departures one train skips."""


def find_slots(graph: EventGraph) -> list[Slot]:
    """Every place. Never a run that shares track, or trains would cross on a single line."""
    listed = graph.is_listed
    separating = graph.of_kind(RESOURCE_KINDS)
    of_section = graph.by_rule(lambda rule: isinstance(rule.owner, Section), False)
    turns_only = bool((separating & ~of_section).any())
    shared = _in_sections(graph) | turns_only
    slots: list[Slot] = []
    first = 0
    for route in graph.routes:
        slots += _line_slots(graph, route, first, shared, any_turn=bool(listed.any()))
        first += sum(not step.replaced for step in route.steps) * route.copies
    if graph.network.has_timetable:
        slots += _connection_slots(graph)
    carrying = carrying_trains(graph)
    open_to_trains = (graph.kind == ProcessKind.TURN) | (
        (graph.kind == ProcessKind.RUN) & ~shared[graph.source]
    )
    for process in np.flatnonzero(listed & open_to_trains).tolist():
        slots.append(_token_slot(graph, process, bool(carrying[process])))
    return slots


def _in_sections(graph: EventGraph) -> Mask:
    """The events from which a train runs on track that a section shares out."""
    inside = np.zeros(graph.event_count, dtype=np.bool_)
    occupations = graph.occupations
    rows = occupations.by_row(lambda resource: isinstance(resource.owner, Section)) == 1
    event, end = occupations.entry[rows], occupations.exit[rows]
    while (going := (event != end) & ~inside[event]).any():
        inside[event[going]] = True
        event, end = graph.next_event[event[going]], end[going]
    return inside


def _token_slot(graph: EventGraph, process: int, carrying: bool = True) -> Slot:
    ends = (graph.event_ids[end[process]] for end in (graph.source, graph.target))
    return Slot(
        graph.process_name(process) or " > ".join(ends),
        process_label(graph, process),
        np.array([process]),
        graph.target[[process]],
        max(0, int(graph.tokens[process])) if carrying else 0,
    )


def _line_slots(
    graph: EventGraph, route: Route, first: int, shared: Mask, *, any_turn: bool
) -> Iterator[Slot]:
    line = route.line
    if isinstance(line.trains, tuple):
        runs = [first + n for n, step in enumerate(route.steps) if step.kind == ProcessKind.RUN]
        for leg, process in enumerate(runs):
            if not shared[graph.source[process]]:
                yield replace(_token_slot(graph, process), owner=line, leg=leg)
        # A train on the run that follows a turn does all that one on the turn would.
        for process, step in enumerate(route.steps, start=first):
            if step.kind == ProcessKind.TURN and (any_turn or shared[graph.target[process]]):
                yield _token_slot(graph, process)
    elif route.closed and not route.shared_fleet:
        closing = first + (len(route.steps) - 1) * route.copies + np.arange(route.copies)
        label = line_title(line)
        yield Slot(line.id, label, closing, _copies(route, 0), (route.trains or 1) - 1, line)


def _copies(route: Route, point: int) -> Indices:
    return route.first_event + point + len(route.points) * np.arange(route.copies)


def _connection_slots(graph: EventGraph) -> Iterator[Slot]:
    """Each `kind: turn` connection that joins one arrival to one departure of one-way lines."""
    made = defaultdict(list)
    for process in np.flatnonzero((graph.kind == ProcessKind.TURN) & ~graph.is_listed).tolist():
        if isinstance(owner := graph.rules[graph.origin[process]].owner, Connection):
            made[owner].append(process)
    for connection, processes in made.items():
        start, end = (graph.locate(ends[processes[0]]) for ends in (graph.source, graph.target))
        assert start is not None and end is not None
        feeder, (receiver, point, _) = start[0], end
        if feeder.closed or receiver.closed or len(processes) != feeder.copies:
            continue
        slot = replace(_token_slot(graph, processes[0]), owner=connection)
        if feeder.copies == receiver.copies:
            departures = _copies(receiver, point)
            yield replace(
                slot,
                processes=np.array(processes),
                departures=departures,
                removable=connection.skip,
            )
        elif feeder.copies == 1:
            yield replace(slot, removable=connection.skip // receiver.copies, skips=receiver.copies)


def placed_graph(graph: EventGraph, slots: Sequence[Slot], placement: Placement) -> EventGraph:
    """The graph with those trains, and with its order of trains otherwise as it is."""
    target, tokens = graph.target.copy(), graph.tokens.copy()
    for slot, added in zip(slots, placement, strict=True):
        if added:
            train = np.searchsorted(slot.departures, target[slot.processes]) + added
            target[slot.processes] = slot.departures[train % len(slot.departures)]
            tokens[slot.processes] += train // len(slot.departures)
    return replace(graph, target=target, tokens=tokens)


def placed_network(graph: EventGraph, slots: Sequence[Slot], placement: Placement) -> Network:
    """The network with those trains, as far as its lines, connections and processes can say it."""
    network = graph.network
    trains = {route.line.id: route.line.trains or route.trains for route in graph.routes}
    connections = {connection: connection for connection in network.connections}
    for slot, added in zip(slots, placement, strict=True):
        if isinstance(owner := slot.owner, Connection):
            skip = owner.skip + added * slot.skips
            connections[owner] = replace(owner, skip=skip, maximum=None) if added else owner
        elif owner is not None and isinstance(counts := trains[owner.id], tuple):
            trains[owner.id] = tuple(n + added * (leg == slot.leg) for leg, n in enumerate(counts))
        elif owner is not None and isinstance(counts, int):
            trains[owner.id] = counts + added
    listed, tokens = graph.is_listed, network.processes.tokens.copy()
    placed = placed_graph(graph, slots, placement).tokens
    changed = listed & (placed != graph.tokens)
    tokens[graph.listed_row[changed]] = placed[changed]
    return replace(
        network,
        lines=tuple(replace(line, trains=trains[line.id]) for line in network.lines),
        connections=tuple(connections[connection] for connection in network.connections),
        processes=replace(network.processes, tokens=tokens),
        notes=(),
    )
