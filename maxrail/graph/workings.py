"""Vehicles in a graph: which arrival forms which departure, and how many there are."""

import numpy as np

from maxrail.algebra.forest import roots_of
from maxrail.algebra.integers import Mask, exact_sum
from maxrail.graph.event_graph import EventGraph
from maxrail.network.schema import Line
from maxrail.network.tables import VEHICLE_KINDS, EventKind, ProcessKind


def made_by_lines(graph: EventGraph) -> Mask:
    """The runs, dwells and turns of the network's `lines`."""
    return graph.by_rule(lambda rule: isinstance(rule.owner, Line), False)


def vehicle_processes(graph: EventGraph) -> Mask:
    """The runs, dwells and turns that vehicles go through. Those turns are the workings."""
    own = graph.by_rule(lambda rule: rule.moves_vehicle, False)
    # A line that turns its trains has them counted there, whatever else joins its events.
    taken = np.zeros(graph.event_count, dtype=np.bool_)
    for route in graph.routes:
        if route.closed:
            taken[route.first_event :][: route.copies * len(route.points)] = True
    others = graph.of_kind(VEHICLE_KINDS) & ~(taken[graph.source] | taken[graph.target])
    return np.asarray(own | others)


def carrying_trains(graph: EventGraph) -> Mask:
    """The processes whose tokens are trains."""
    moving = vehicle_processes(graph)
    if graph.network.has_timetable or any(route.shared_fleet for route in graph.routes):
        # Off a closed circuit, tokens only say which trains are under way at minute 0.
        moving[moving] = graph.arcs.with_arcs(moving).on_circuit
    return moving


def following_portions(graph: EventGraph) -> Mask:
    """Of the runs, dwells and turns that coupled trains make together, all but the longest.

    Time added to that one holds up the whole train, so these should get none of their own.
    """
    following = np.zeros(graph.process_count, dtype=np.bool_)
    portion_of, events = graph.portion_of, np.arange(graph.event_count)
    if portion_of is None:
        return following
    # One portion may list a pass that another leaves out, so runs count from stop to stop.
    alone = np.bincount(portion_of)[portion_of] == 1
    inside = alone & (graph.event_kind == EventKind.PASS)
    runs = np.flatnonzero((graph.kind == ProcessKind.RUN) & ~graph.is_listed)
    before, after = events.copy(), events.copy()
    before[graph.target[runs]], after[graph.source[runs]] = graph.source[runs], graph.target[runs]
    first = roots_of(np.where(inside, before, events))[graph.source]
    last = roots_of(np.where(inside, after, events))[graph.target]

    moves = np.flatnonzero(vehicle_processes(graph) & ~alone[first] & ~alone[last])
    lasts = np.bincount(first[moves], graph.minimum_ms[moves])[first[moves]]
    moves = moves[np.argsort(-lasts, kind="stable")]
    ends = portion_of[np.stack([first[moves], last[moves]])]
    _, longest, stretch = np.unique(ends, axis=1, return_index=True, return_inverse=True)
    following[moves] = first[moves] != first[moves[longest]][stretch.ravel()]
    return following


def fleet_size(graph: EventGraph) -> int:
    """The number of trains. A timetable's trips that never turn round are not counted."""
    return exact_sum(graph.tokens[carrying_trains(graph)])


def trains_on_open_chains(graph: EventGraph) -> int:
    """The further trains that a timetable needs for chains of trips that never come round.

    Each chain takes a train for every period that it lasts, and no time to get back to its start.
    """
    if graph.scheduled_ms is None or graph.period_ms is None:
        return 0
    loose = np.flatnonzero(vehicle_processes(graph) & ~carrying_trains(graph))
    following = np.arange(graph.event_count)
    following[graph.source[loose]] = graph.target[loose]
    lasts = np.zeros(graph.event_count, dtype=np.int64)
    np.add.at(lasts, roots_of(following)[graph.source[loose]], graph.scheduled_ms[loose])
    return int((-(-lasts // graph.period_ms)).sum())


def trains_through(graph: EventGraph, process: int) -> int | None:
    """The trains of the line, or else of the vehicle circuit, that a process belongs to."""
    rule = graph.rule(process)
    if rule is not None and rule.moves_vehicle:
        trains = graph.lines[int(graph.event_line[graph.source[process]])].trains
        if trains is not None or isinstance(rule.owner, Line):
            return trains
    trains, seen, current = 0, set(), process
    while current not in seen:
        seen.add(current)
        trains += int(graph.tokens[current])
        onward = graph.arcs.outgoing.at(graph.target[current])
        onward = onward[np.isin(graph.kind[onward], VEHICLE_KINDS)]
        if len(onward) != 1:
            return None
        current = int(onward[0])
    return trains if current == process else None
