"""Writing a graph's new times back into the lines and connections that made it."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import shifted_tokens
from maxrail.graph.route import Route
from maxrail.network.findings import InputError
from maxrail.network.schema import Connection, Line, Network
from maxrail.network.tables import Processes, ProcessKind
from maxrail.transform.added_processes import AddedProcess, with_added_processes
from maxrail.transform.rewrite import as_listed, spelled_out


def retimed_network(graph: EventGraph) -> Network:
    """A network that compiles to this timetable: with its lines if they can say it."""
    if not graph.routes:
        return as_listed(graph)
    try:
        network = _with_lines(graph)
        if _facts(again := build_graph(network), range(again.process_count)) == _facts(
            graph, range(graph.process_count)
        ):
            return network
    except InputError:
        pass
    return as_listed(graph).noting("Its lines cannot express these times, so it lists events.")


def _facts(graph: EventGraph, processes: range | list[int]) -> Counter[tuple[int, ...]]:
    """What some processes say, whichever way the periods of their events are numbered."""
    assert graph.scheduled_ms is not None
    columns = (graph.source, graph.target, graph.minimum_ms, graph.kind, graph.scheduled_ms)
    return Counter(zip(*(column[processes].tolist() for column in columns), strict=True))


def _with_lines(graph: EventGraph) -> Network:
    times, period, old = graph.time_ms, graph.period_ms, graph.network
    assert times is not None and period is not None
    declared = graph.event_count - len(old.events)
    network = replace(
        old,
        period_ms=period,
        lines=tuple(_line(route, times, period) for route in graph.routes),
        events=replace(old.events, time=times[declared:]),
        processes=Processes(),
        notes=(),
    )
    trial = build_graph(network)
    if trial.event_count != graph.event_count:
        raise InputError("Undeclared events have nowhere to keep a time.")
    assert trial.time_ms is not None
    # A line counts periods along its own trains, which may differ from how the graph does.
    shift = (trial.time_ms - times) // period
    tokens = shifted_tokens(graph, -shift)

    wanted, made = _by_connection(graph), _by_connection(trial)
    kept, ties = [], []
    for connection in old.connections:
        processes = wanted[id(connection)]
        if _facts(graph, processes) == _facts(trial, made[id(connection)]):
            kept.append(_with_room(trial, connection, made[id(connection)]))
        else:
            ties += [_tie(graph, tokens, process) for process in processes]
    listed = np.flatnonzero(graph.is_listed)
    columns = (graph.source, graph.target, graph.minimum_ms, tokens, graph.kind)
    source, target, minimum, spans, kind = (column[listed] for column in columns)
    names = {row: name for row, p in enumerate(listed.tolist()) if (name := graph.process_name(p))}
    rows = Processes(graph.event_ids, source, target, minimum, spans, kind, names)
    return with_added_processes(
        build_graph(replace(network, connections=tuple(kept), processes=rows)), ties
    )


def _line(route: Route, times: Integers, period: int) -> Line:
    every = period // route.copies
    along = [
        int(times[route.first_event + point]) + advance * every
        for point, advance in enumerate(route.advances()[: len(route.points)])
    ]
    return replace(
        spelled_out(replace(route, times=list(along))),
        trains=route.trains if route.closed else None,
        every=every if route.copies > 1 else None,
    )


def _by_connection(graph: EventGraph) -> dict[int, list[int]]:
    processes = defaultdict(list)
    for process, origin in enumerate(graph.origin.tolist()):
        if origin >= 0 and isinstance(owner := graph.rules[origin].owner, Connection):
            processes[id(owner)].append(process)
    return processes


def _with_room(graph: EventGraph, connection: Connection, processes: list[int]) -> Connection:
    """The connection with the `max` that its new times need."""
    assert graph.scheduled_ms is not None
    lasts = graph.scheduled_ms[processes].tolist()
    maxima = (graph.rules[origin].maximum for origin in graph.origin[processes])
    if any(most is not None and wait > most for wait, most in zip(lasts, maxima, strict=True)):
        return replace(connection, maximum=max(lasts))
    return connection


def _tie(graph: EventGraph, tokens: Integers, process: int) -> AddedProcess:
    columns = (graph.source, graph.target, tokens, graph.minimum_ms)
    source, target, spans, minimum = (int(column[process]) for column in columns)
    return AddedProcess(source, target, spans, minimum, ProcessKind(graph.kind[process]))
