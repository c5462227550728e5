"""Where a search starts: the network compiled as a timetable, with times made up if need be."""

from dataclasses import dataclass, replace

import numpy as np

from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Route
from maxrail.network.findings import InputError
from maxrail.network.option_names import option
from maxrail.network.schema import Line, Network
from maxrail.network.tables import UNSET, Events
from maxrail.network.units import Time


@dataclass(frozen=True, eq=False)
class Start:
    """`graph` has times. Those of the `untimed` lines only lay out their trains."""

    graph: EventGraph
    untimed: frozenset[str]
    untimed_events: bool
    """Whether the listed events had no times either."""


def untimed_lines(network: Network) -> frozenset[str]:
    """The ids of the lines with no time at all."""
    return frozenset(line.id for line in network.lines if not line.has_times)


def start_of(network: Network, *, no_wait: bool = False) -> Start:
    """Raises `InputError` for a network that is at fault, or has no period."""
    untimed = untimed_lines(network)
    untimed_events = not network.has_timetable
    if untimed_events or not network.repeats:
        network = with_listed_events(build_graph(network))
    if network.period_ms is None:
        raise InputError(
            f"A search needs a period. Add one, as in 'period: 60', or give {option('period')}.",
            network.position,
        )
    firsts = [time for line in network.lines if (time := line.stops[0].dep)]
    on_the_clock = [time.millis for time in firsts if time.clock]
    earliest = min(on_the_clock, default=0)
    first = Time(earliest - earliest % network.period_ms, clock=bool(on_the_clock) or not firsts)
    lines = (_leaving_at(line, first) if line.id in untimed else line for line in network.lines)
    graph = build_graph(replace(network, lines=tuple(lines)), no_wait=no_wait)
    return Start(graph, untimed, untimed_events and len(network.events) > 0)


def _leaving_at(line: Line, time: Time) -> Line:
    trains = line.trains
    if isinstance(trains, tuple):
        trains = max(1, sum(trains)) if line.is_ring or not line.one_way else None
    stops = replace(line.stops[0], dep=time), *line.stops[1:]
    return replace(line, stops=stops, trains=trains)


def without_times(graph: EventGraph) -> Network:
    """The graph's network with no timetable, but with the minima and tokens that it gave."""
    network = with_listed_events(graph)
    lines = tuple(map(_untimed, graph.routes)) if graph.network.has_timetable else network.lines
    events = replace(network.events, time=np.full(len(network.events), UNSET))
    return replace(network, lines=lines, events=events)


def _untimed(route: Route) -> Line:
    out, *back = (
        tuple(
            replace(
                call.stop,
                arr=None,
                dep=None,
                run=route.steps[call.arrival - 1].minimum if call.arrives else None,
            )
            for call in calls
        )
        for calls in route.directions
    )
    return replace(route.line, stops=out, back=back[0] if route.line.back else None, back_dep=None)


def with_listed_events(graph: EventGraph) -> Network:
    """The graph's network with every listed event declared and timed, and all tokens stated.

    An event with no time gets 0.
    """
    network = graph.network
    events, processes = network.events, network.processes
    first = sum(route.copies * len(route.points) for route in graph.routes)
    undeclared = graph.event_count - first - len(events)

    def extended(values: np.ndarray, filler: int) -> np.ndarray:
        return np.concatenate([values, np.full(undeclared, filler)])

    events = Events(
        graph.event_ids[first:],
        graph.event_kind[first:],
        extended(np.where(events.time == UNSET, 0, events.time), 0),
        extended(events.station, -1),
        extended(events.line, -1),
        events.station_ids,
        events.line_ids,
        events.positions,
    )
    tokens = processes.tokens.copy()
    tokens[graph.listed_row[graph.is_listed]] = graph.tokens[graph.is_listed]
    return replace(network, events=events, processes=replace(processes, tokens=tokens))
