"""Saying a placement of trains in a network's own words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from maxrail.compile.lines.layout import lay_out
from maxrail.compile.lines.timing import time_route
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call, Moment, Route
from maxrail.graph.workings import VehiclePool
from maxrail.network.findings import InputError
from maxrail.network.schema import Line, Network, Stop
from maxrail.network.units import Time
from maxrail.planning.fleet.slots import Placement, Slot, Spelling
from maxrail.transform.rewrite import spelled_out


def placed_network(graph: EventGraph, slots: Sequence[Slot], placement: Placement) -> Network:
    """The network with those trains. Only the values that say so differ."""
    network = graph.network
    lines = {line.id: line for line in network.lines}
    connections = list(network.connections)
    tokens = network.processes.tokens.copy()
    gained: Counter[VehiclePool] = Counter()
    for slot, added in zip(slots, placement, strict=True):
        gained[slot.pool] += added
    counts: dict[str, int | None] = {}
    for slot, added in zip(slots, placement, strict=True):
        call, turn, process = slot.call, slot.connection, slot.processes[0]
        if turn is not None and (skip := turn.skip + added * slot.skips) >= 0:
            if added:
                connections[network.connections.index(turn)] = replace(turn, skip=skip)
        elif slot.spelling is Spelling.TRAINS and call is not None:
            if added or gained[slot.pool]:
                counts |= dict(_stated_counts(call.route, slot.pool.trains + gained[slot.pool]))
        elif not added:
            continue
        elif slot.spelling is Spelling.RETURN_TIME and call is not None:
            lines[call.route.line.id] = _returning_later(network, call.route, added)
        elif slot.spelling is Spelling.TRAINS_LIST and call is not None:
            lines[call.route.line.id] = _with_more_on_leg(lines[call.route.line.id], call, added)
        elif graph.is_listed[process]:
            tokens[graph.listed_row[process]] = graph.tokens[process] + added
    for line, trains in counts.items():
        lines[line] = replace(lines[line], trains=trains)
    return replace(
        network,
        lines=tuple(lines.values()),
        connections=tuple(connections),
        processes=replace(network.processes, tokens=tokens),
        reading_notes=(),
    )


def _stated_counts(route: Route, total: int) -> Iterator[tuple[str, int | None]]:
    """The `trains` of the lines that share a fleet with this one, so that they add up to `total`.

    The line itself is the first to gain a train and the last to lose one.
    """
    stating = [line for line in route.fleet_lines if isinstance(line.trains, int)] or [route.line]
    stating.sort(key=lambda line: line is route.line)
    for line in stating[:-1]:
        assert isinstance(line.trains, int)
        kept = min(line.trains, total - 1)
        total -= kept
        yield line.id, kept or None
    yield stating[-1].id, total


def _with_more_on_leg(line: Line, start: Call, added: int) -> Line:
    assert isinstance(line.trains, tuple)
    leg = start.index + start.direction * (len(line.stops) - 1)
    return replace(line, trains=tuple(n + added * (at == leg) for at, n in enumerate(line.trains)))


def _returning_later(network: Network, route: Route, departures: int) -> Line:
    """The line whose trains wait at the far end for a later departure. That takes a clock time,
    since a minute past the hour means the first one that they can make."""
    period, line, back = network.period_ms or 0, route.line, route.directions[1]
    first = back[0].departure
    times: list[Moment] = [
        *route.times[:first],
        *(time + departures * route.interval for time in route.times[first:]),
    ]

    def clock(written: Time | None, point: int) -> Time | None:
        return written and Time(int(times[point]), clock=True)

    def later(call: Call, stop: Stop) -> Stop:
        arrives = clock(stop.arr, call.arrival) if call.arrives else stop.arr
        leaves = clock(stop.dep, call.departure) if call.leaves else stop.dep
        return replace(stop, arr=arrives, dep=leaves)

    start, terminus = Time(int(times[first]), clock=True), line.stops[-1]
    if line.back is not None:
        stops = [later(call, stop) for call, stop in zip(back, line.back, strict=True)]
        line = replace(line, back=(replace(stops[0], dep=start), *stops[1:]))
    elif line.back_dep is not None or terminus.dep is None:
        line = replace(line, back_dep=start)
    line = replace(line, stops=(*line.stops[:-1], replace(terminus, dep=terminus.dep and start)))
    if min(times) >= 0 and _is_timed_as(network, line, replace(route, times=times)):
        return line
    lead = max(0, -(min(times) // period)) * period
    return spelled_out(replace(route, times=[time + lead for time in times]))


def _is_timed_as(network: Network, line: Line, wanted: Route) -> bool:
    route = lay_out(line, network.defaults)
    try:
        time_route(route, network.period_ms or 0, network.symmetry or 0)
    except InputError:
        return False
    return route.times == wanted.times and route.circuit_time == wanted.circuit_time
