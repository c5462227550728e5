"""From compiled routes and graphs back to networks that say the same thing."""

from dataclasses import replace

import numpy as np

from maxrail.compile.order.in_graph import with_unmet
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call, Route
from maxrail.network.schema import Line, Network, Stop
from maxrail.network.tables import UNSET, Events, Processes
from maxrail.network.units import Time


def as_listed(graph: EventGraph) -> Network:
    """A network of events and processes alone that compiles to this graph."""
    graph, names = with_unmet(graph), {}
    if graph.network.processes.names:
        names = {p: name for p in range(graph.process_count) if (name := graph.process_name(p))}
    events = Events(
        ids=graph.event_ids,
        kind=graph.event_kind,
        time=np.full(graph.event_count, UNSET) if graph.time_ms is None else graph.time_ms,
        station=graph.event_station,
        line=graph.event_line,
        station_ids=[station.id for station in graph.stations],
        line_ids=[line.id for line in graph.lines],
    )
    processes = Processes(
        events.ids, graph.source, graph.target, graph.minimum_ms, graph.tokens, graph.kind, names
    )
    return Network(
        name=graph.network.name,
        period_ms=graph.period_ms,
        stations=graph.stations,
        events=events,
        processes=processes,
        checks=graph.network.checks,
        assumed=graph.network.assumed,
    )


def spelled_out(route: Route) -> Line:
    """The route's line with every minimum stated, and its times as clock times."""
    out, *back = (_stops(route, calls) for calls in route.directions)
    return replace(
        route.line, stops=out, back=back[0] if back else None, back_dep=None, symmetric=False
    )


def _stops(route: Route, calls: list[Call]) -> tuple[Stop, ...]:
    def clock(point: int) -> Time:
        return Time(int(route.times[point]), clock=True)

    return tuple(
        replace(
            call.stop,
            run=None if call is calls[0] else route.steps[call.arrival - 1].minimum,
            arr=None if call is calls[0] or call.stop.passes else clock(call.arrival),
            dep=None if call is calls[-1] else clock(call.departure),
        )
        for call in calls
    )
