"""The compiler from a `Network` to its `EventGraph`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.compile.lines.layout import laid_out_routes
from maxrail.compile.lines.validation import OrderSource
from maxrail.compile.listed_events import listed_times, listed_tokens, listed_turns, resolve_events
from maxrail.compile.order.in_graph import with_order, with_unmet
from maxrail.compile.railway import Railway, compile_railway
from maxrail.graph.event_graph import NO_ROW, NO_RULE, EventGraph, LineFacts, period_millis
from maxrail.graph.route import Route
from maxrail.network.findings import InputError, Position
from maxrail.network.names import counted
from maxrail.network.schema import Network, Station
from maxrail.network.tables import EventKind, ProcessKind, column
from maxrail.network.units import Millis, Minutes, length_text


def build_graph(
    network: Network, *, period: Minutes | None = None, no_wait: bool = False
) -> EventGraph:
    """Compile a network into the events and processes of its max-plus system.

    `period` replaces the network's own. A timetable of another period keeps its order of trains
    and loses its times. With `no_wait`, no departure waits for a connection.
    """
    asked = None if period is None else period_millis(period)
    graph, _ = compile_network(network, _period_to_compile_at(network, asked))
    if asked is not None and asked != graph.period_ms:
        note = (
            f"The order of trains is that of the file's {length_text(graph.period_ms or 0)} "
            f"period, tried at {length_text(asked)}. Its times are not used."
        )
        graph = with_unmet(graph)
        graph = replace(
            graph, period_ms=asked, time_ms=None, assumptions=(*graph.assumptions, note)
        )
    return without_transfers(graph) if no_wait else graph


def without_transfers(graph: EventGraph) -> EventGraph:
    """The graph in which no departure waits for a connection."""
    transfers = graph.kind == ProcessKind.TRANSFER
    if not transfers.any():
        return graph
    note = f"No train waits for a connection: {counted(int(transfers.sum()), 'transfer')} dropped."
    return replace(
        graph.with_processes(~transfers),
        unheld=graph.with_processes(transfers),
        assumptions=(*graph.assumptions, note),
    )


def _period_to_compile_at(network: Network, asked: Millis | None) -> Millis | None:
    if asked is None or network.period_ms is None:
        return asked or network.period_ms
    misfit = any(asked % line.every for line in network.lines if line.every)
    return network.period_ms if network.has_timetable or misfit else asked


def compile_network(network: Network, period: Millis | None) -> tuple[EventGraph, Railway]:
    """A network's graph at a period, and the workings and portions that went into it."""
    events, processes = network.events, network.processes
    if not network.repeats:
        advice = (
            "It has only one-off trips, which 'maxrail dispatch' plans."
            if network.trips
            else "Add 'lines', 'processes' or 'matrices'; 'maxrail init' writes an example."
        )
        raise InputError(
            f"The network has nothing that repeats. {advice}", Position(network.position.file, 1, 1)
        )
    routes, order_source = laid_out_routes(network, period)
    times = listed_times(network, order_source is OrderSource.TIMETABLE)
    if times is not None:
        times = np.concatenate(
            [column(list(chain.from_iterable(map(_route_times, routes)))), times]
        )
    line_event_ids = list(chain.from_iterable(route.event_ids() for route in routes))
    resolved = resolve_events(network, routes, line_event_ids, times is not None)
    tokens = listed_tokens(network, resolved.numbers, times, period)
    turns = listed_turns(network, routes, resolved.numbers, tokens)
    compiled = compile_railway(network, routes, order_source, period, turns)
    assumptions = [*network.notes, *compiled.assumptions, *resolved.notes]
    if times is not None and period is None:
        times = None
        assumptions.append("There is no period, so the events' times are not used.")
    if network.trips:
        assumptions.append("One-off trips are not part of this; 'maxrail dispatch' plans them.")

    stations = {station.id: station for station in network.stations}
    called_at = [[point.station for point in route.points] for route in routes]
    for station_id in dict.fromkeys(chain(*called_at, events.station_ids)):
        if station_id not in stations:
            stations[station_id] = Station(station_id)
    lines = {route.line.id: _line_facts(route, period) for route in routes}
    for line_id in events.line_ids:
        lines.setdefault(line_id, LineFacts(line_id))
    station_number, line_number = _numbering(stations), _numbering(lines)

    def per_event(by_route: Iterable[list[int]], of_listed: Integers, otherwise: int) -> Integers:
        tiled = (values * route.copies for values, route in zip(by_route, routes, strict=True))
        made = np.fromiter(chain.from_iterable(tiled), np.int64, len(line_event_ids))
        undeclared = len(resolved.ids) - len(line_event_ids) - len(events)
        return np.concatenate([made, of_listed, np.full(undeclared, otherwise)])

    source, target, minimum, made_tokens, kind, rule = compiled.table.columns()
    graph = EventGraph(
        source=np.concatenate([source, resolved.numbers[processes.source]]),
        target=np.concatenate([target, resolved.numbers[processes.target]]),
        minimum_ms=np.concatenate([minimum, processes.minimum]),
        tokens=np.concatenate([made_tokens, tokens]),
        kind=np.concatenate([kind, processes.kind]).astype(np.int8),
        origin=np.concatenate([rule, np.full(len(processes), NO_RULE)]),
        listed_row=np.concatenate([np.full(len(rule), NO_ROW), np.arange(len(processes))]),
        event_ids=resolved.ids,
        event_kind=per_event(
            ([point.kind for point in route.points] for route in routes),
            events.kind,
            EventKind.DEPARTURE,
        ).astype(np.int8),
        event_station=per_event(
            (list(map(station_number.__getitem__, own)) for own in called_at),
            _renumbered(events.station, events.station_ids, station_number),
            -1,
        ),
        event_line=per_event(
            ([line_number[route.line.id]] * len(route.points) for route in routes),
            _renumbered(events.line, events.line_ids, line_number),
            -1,
        ),
        time_ms=times,
        period_ms=period,
        stations=tuple(stations.values()),
        lines=tuple(lines.values()),
        rules=compiled.table.rules,
        routes=tuple(routes),
        network=network,
        assumptions=tuple(assumptions),
        warnings=tuple(compiled.warnings),
        occupations=compiled.occupations,
        portion_of=compiled.portions.column(len(resolved.ids)),
    )
    return with_order(graph), compiled


def _route_times(route: Route) -> list[Millis]:
    times, every = list(map(int, route.times)), int(route.interval)
    return times + [time + copy * every for copy in range(1, route.copies) for time in times]


def _line_facts(route: Route, period: Millis | None) -> LineFacts:
    return LineFacts(route.line.id, route.line.name, route.trains, route.line.every or period)


def _numbering(ids: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(ids)}


def _renumbered(indices: Indices, ids: Sequence[str], number: dict[str, int]) -> Indices:
    # The extra last entry lets -1 stay -1.
    return column([*(number[name] for name in ids), -1])[indices]
