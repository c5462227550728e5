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

    @classmethod
    def lasting(
        cls,
        graph: EventGraph,
        source: int,
        target: int,
        lasts: Millis,
        minimum: Millis,
        kind: ProcessKind,
        position: Position = NOWHERE,
    ) -> "AddedProcess":
        """The process to the occurrence of `target` that is scheduled `lasts` after `source`."""
        assert graph.time_ms is not None and graph.period_ms is not None
        tokens = (int(graph.time_ms[source] - graph.time_ms[target]) + lasts) // graph.period_ms
        return cls(source, target, tokens, minimum, kind, position)

    def lasts(self, graph: EventGraph) -> Millis:
        """Its scheduled duration."""
        assert graph.time_ms is not None and graph.period_ms is not None
        apart = int(graph.time_ms[self.target] - graph.time_ms[self.source])
        return apart + self.tokens * graph.period_ms


def with_added_processes(graph: EventGraph, added: Sequence[AddedProcess]) -> Network:
    """The graph's network with these too: as `connections` where they can be, else `processes`."""
    alike: dict[object, list[AddedProcess]] = defaultdict(list)
    for process in dict.fromkeys(added):
        ends = [graph.locate(event) for event in (process.source, process.target)]
        alike[*(end and end[:2] for end in ends), process.minimum, process.kind].append(process)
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
    graph: EventGraph, calls_at: CallsAt, added: list[AddedProcess]
) -> Connection | None:
    """One connection that makes exactly these processes, which all join the same two calls."""
    first = added[0]
    start, end = graph.locate(first.source), graph.locate(first.target)
    if start is None or end is None or first.kind not in (ProcessKind.TURN, ProcessKind.TRANSFER):
        return None
    (feeder, arrival, _), (receiver, departure, _) = start, end
    at = feeder.points[arrival].station
    calls = dict.fromkeys([*calls_at[at][feeder.line.id], *calls_at[at].get(receiver.line.id, ())])
    stopping = [call for call in calls if not call.stop.passes]
    arriving = _service([v for v in stopping if v.route is feeder and v.arrives], arrival, True)
    leaving = _service([v for v in stopping if v.route is receiver and v.leaves], departure, False)
    is_turn = first.kind == ProcessKind.TURN
    if not (arriving and leaving) or (feeder is receiver and not (is_turn and departure == 0)):
        return None

    waits, interval = [process.lasts(graph) for process in added], int(receiver.interval)
    skips = {wait // interval for wait in waits}
    if len({process.source for process in added}) < len(added) or len(skips) > 1 or min(waits) < 0:
        return None
    skip, longest = skips.pop(), max(*waits, first.minimum)
    # Unless trains go one to one, a turn that is too short would wait for the next departure.
    if is_turn and min(waits) < first.minimum and feeder.copies != receiver.copies:
        return None
    connection = Connection(
        at, (arriving,), (leaving,), first.minimum, None, skip, first.kind, first.position
    )
    if len(added) == feeder.copies:
        needed = longest > usual_maximum(interval, skip)
        return replace(connection, maximum=longest) if needed else connection
    gaps = (receiver.times[departure] - feeder.time(arrival, n) for n in range(feeder.copies))
    held = sum(gap % interval <= longest for gap in gaps)
    return replace(connection, within=longest) if held == len(added) and not skip else None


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


def _with_rows(graph: EventGraph, added: list[AddedProcess]) -> Processes:
    old, kept = graph.network.processes, graph.is_listed
    file = old.positions.file or graph.network.position.file
    places = [
        *map(old.positions.__getitem__, range(len(old))),
        *(process.position for process in added),
    ]
    rows = (
        np.concatenate([before, column([getattr(process, name) for process in added])])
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
    ids = graph.event_ids
    if graph.routes:
        # Each id is looked up at every compilation, and few of the lines' events are named.
        named, ends = np.unique(np.concatenate([source, target]), return_inverse=True)
        ids, (source, target) = [ids[event] for event in named.tolist()], np.split(ends, 2)
    return Processes(ids, source, target, minimum, tokens, kind, old.names, positions)
