"""Adding turns and transfers to a timetabled network, in the most readable form that is exact."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maxrail.compile.connections.pairs import CallsAt, calls_by_line, heads_for
from maxrail.compile.connections.processes import usual_maximum
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call
from maxrail.network.findings import NOWHERE, Position
from maxrail.network.schema import Connection, Network, Service
from maxrail.network.tables import Positions, Processes, ProcessKind, column
from maxrail.network.units import Millis


@dataclass(frozen=True, slots=True)
class AddedProcess:
    """A process between two events of a graph."""

    source: int
    target: int
    tokens: int
    minimum: Millis
    kind: ProcessKind
    position: Position = NOWHERE


def with_added_processes(graph: EventGraph, ties: Sequence[AddedProcess]) -> Network:
    """The graph's network with these ties: as `connections` where they can be, else `processes`."""
    alike: dict[object, list[AddedProcess]] = defaultdict(list)
    for tie in dict.fromkeys(ties):
        ends = [graph.locate(event) for event in (tie.source, tie.target)]
        alike[*(end and end[:2] for end in ends), tie.minimum, tie.kind].append(tie)
    calls_at = calls_by_line(graph.routes)
    connections, listed = [], []
    for group in alike.values():
        if connection := _as_connection(graph, calls_at, group):
            connections.append(connection)
        else:
            listed += group
    network = graph.network
    return replace(
        network,
        connections=(*network.connections, *connections),
        processes=_with_rows(graph, listed) if listed else network.processes,
    )


def _as_connection(
    graph: EventGraph, calls_at: CallsAt, ties: list[AddedProcess]
) -> Connection | None:
    """One connection that makes exactly these ties, which all join the same two calls."""
    first = ties[0]
    start, end = graph.locate(first.source), graph.locate(first.target)
    if start is None or end is None or first.kind not in (ProcessKind.TURN, ProcessKind.TRANSFER):
        return None
    (feeder, arrival, _), (receiver, departure, _) = start, end
    at = feeder.points[arrival].station
    calls = (*calls_at[at][feeder.line.id], *calls_at[at].get(receiver.line.id, ()))
    stopping = [call for call in calls if not call.stop.passes]
    arriving = _service([v for v in stopping if v.route is feeder and v.arrives], arrival, True)
    leaving = _service([v for v in stopping if v.route is receiver and v.leaves], departure, False)
    if not (arriving and leaving) or feeder is receiver:
        return None

    assert graph.time_ms is not None and graph.period_ms is not None
    waits = [
        int(graph.time_ms[tie.target] - graph.time_ms[tie.source]) + tie.tokens * graph.period_ms
        for tie in ties
    ]
    skips = {wait // int(receiver.interval) for wait in waits}
    if not len({tie.source for tie in ties}) == len(ties) == feeder.copies or len(skips) > 1:
        return None
    skip = skips.pop()
    maximum = max(*waits, first.minimum)
    needed = maximum > usual_maximum(int(receiver.interval), skip)
    return Connection(
        at,
        (arriving,),
        (leaving,),
        first.minimum,
        maximum if needed else None,
        skip,
        first.kind,
        first.position,
    )


def _service(calls_at: list[Call], point: int, arriving: bool) -> Service | None:
    """The way to name just one of a line's calls at a station, if there is one."""
    for call in calls_at:
        if point == (call.arrival if arriving else call.departure):
            for towards in (None, *(call.stop.at for call in reversed(call.calls))):
                service = Service(call.route.line.id, towards)
                named = [other for other in calls_at if heads_for(other, service, arriving)]
                if len(named) == 1 and named[0] is call:
                    return service
    return None


def _with_rows(graph: EventGraph, ties: list[AddedProcess]) -> Processes:
    old, kept = graph.network.processes, graph.is_listed
    file = old.positions.file or graph.network.position.file
    places = [*map(old.positions.__getitem__, range(len(old))), *(tie.position for tie in ties)]
    rows = (
        np.concatenate([before, column([getattr(tie, name) for tie in ties])])
        for name, before in (
            ("source", graph.source[kept]),
            ("target", graph.target[kept]),
            ("minimum", old.minimum),
            ("tokens", old.tokens),
            ("kind", old.kind),
        )
    )
    source, target, minimum, tokens, kind = rows
    positions = Positions(
        file, column([p.line for p in places]), column([p.column for p in places])
    )
    return Processes(graph.event_ids, source, target, minimum, tokens, kind, old.names, positions)
