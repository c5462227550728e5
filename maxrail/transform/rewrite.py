"""From compiled routes and graphs back to networks that say the same thing."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from maxrail.compile.build import build_graph
from maxrail.compile.lines.layout import laid_out_routes
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call, Route
from maxrail.network.schema import Line, Network, Stop
from maxrail.network.tables import UNSET, Events, Processes, ProcessKind
from maxrail.network.units import Time, decimal_text


def as_listed(graph: EventGraph) -> Network:
    """A network of events and processes alone that compiles to this graph."""
    names = {}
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


def with_supplement(network: Network, share: Fraction) -> Network:
    """Lower each minimum running time until the scheduled one is `share` longer.

    One that the timetable breaks is kept, so that it is still found.
    """
    graph = build_graph(network)
    if graph.scheduled_ms is None:
        return network.noting("The supplement has no effect, since there is no timetable.")

    routes, _ = laid_out_routes(network, network.period_ms)
    for route in routes:
        for index, step in enumerate(route.steps):
            if step.kind == ProcessKind.RUN:
                run = route.times[index + 1] - route.times[index]
                if step.minimum <= run:
                    step.minimum = min(step.minimum, run // (1 + share))

    listed = graph.is_listed
    scheduled = np.maximum(graph.scheduled_ms[listed], 0)
    minimum = network.processes.minimum.copy()
    runs = np.flatnonzero((network.processes.kind == ProcessKind.RUN) & (minimum <= scheduled))
    factor = 1 + share
    allowed = scheduled[runs].astype(object) * factor.denominator // factor.numerator
    minimum[runs] = np.minimum(minimum[runs], allowed)
    note = f"Scheduled runs are taken to be {decimal_text(share * 100, 3)}% over their minimum."
    return replace(
        network,
        lines=tuple(map(spelled_out, routes)),
        processes=replace(network.processes, minimum=minimum),
        notes=(*network.notes, note),
    )
