"""Vehicles in a graph: which arrival forms which departure, and how many there are."""

from dataclasses import dataclass

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.forest import roots_of
from maxrail.algebra.integers import Indices, Mask, exact_sum
from maxrail.graph.event_graph import EventGraph
from maxrail.network.schema import Line
from maxrail.network.tables import TRIP_KINDS, VEHICLE_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis


@dataclass(frozen=True, eq=False)
class VehiclePool:
    """The trains of one line, or of all the lines and trips that turn into one another."""

    processes: Indices
    trains: int
    work_ms: Millis
    """The least time that its trains are busy in a period, so that no timetable has a cycle time
    under `work_ms / trains`. It is 0 where the processes fork and are not whole circuits."""


def vehicle_processes(graph: EventGraph) -> Mask:
    """The runs, dwells and turns that vehicles go through. Those turns are the workings."""
    own = graph.of_kind(TRIP_KINDS) & ~graph.is_listed
    turns = (graph.kind == ProcessKind.TURN) & ~graph.is_listed
    own[turns] = [graph.rules[origin].moves_vehicle for origin in graph.origin[turns].tolist()]
    # A line that turns its trains has them counted there, whatever else joins its events.
    taken = np.zeros(graph.event_count, dtype=np.bool_)
    for route in graph.routes:
        if route.closed:
            taken[route.first_event :][: route.copies * len(route.points)] = True
    listed = graph.is_listed & graph.of_kind(VEHICLE_KINDS)
    return np.asarray(own | (listed & ~(taken[graph.source] | taken[graph.target])))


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


def vehicle_pools(graph: EventGraph) -> list[VehiclePool]:
    """The pools whose trains add up to `fleet_size`."""
    moves = np.flatnonzero(carrying_trains(graph))
    source, target, size = graph.source[moves], graph.target[moves], graph.event_count
    # The trains of a frequent line may go round several circuits, but `trains` counts them all.
    node = np.arange(size)
    for route in graph.routes:
        node[route.first_event :][: route.copies * len(route.points)] = route.first_event
    ends = node[source], node[target]
    pool_of = Digraph(size, np.concatenate(ends), np.concatenate(ends[::-1])).components[ends[0]]
    forks = np.bincount(source, minlength=size) != np.bincount(target, minlength=size)
    by_pool = np.argsort(pool_of, kind="stable")
    pools = []
    for processes in np.split(moves[by_pool], np.flatnonzero(np.diff(pool_of[by_pool])) + 1):
        if len(processes):
            work = exact_sum(graph.minimum_ms[processes])
            closed = not forks[graph.source[processes]].any()
            trains = exact_sum(graph.tokens[processes])
            pools.append(VehiclePool(processes, trains, work if closed else 0))
    return sorted(pools, key=lambda pool: pool.processes[0])


def trains_in_service(graph: EventGraph) -> int:
    """The fleet, with the trains of trips that never turn round."""
    return fleet_size(graph) + trains_on_open_chains(graph)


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
