"""The places where a network can take one more train, read from its workings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from maxrail.algebra.integers import Indices, Mask
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_title, place, process_label
from maxrail.graph.route import Call, Route
from maxrail.graph.workings import VehiclePool, vehicle_pools
from maxrail.network.names import list_text
from maxrail.network.schema import Connection
from maxrail.network.tables import RESOURCE_KINDS, ProcessKind
from maxrail.network.units import DAY
from maxrail.planning.fleet.standing_room import runs_on_shared_track

Placement = tuple[int, ...]
"""The trains added at each slot. Where the fleet is placed afresh, some may be negative."""
NO_SLOT = -1


class Spelling(Enum):
    """The value by which a network file says that a slot has one more train."""

    TRAINS = auto()
    RETURN_TIME = auto()
    SKIP = auto()
    TRAINS_LIST = auto()
    TOKENS = auto()


@dataclass(frozen=True, eq=False, kw_only=True)
class Slot:
    """One more train here moves each of `processes` on by one of `targets`.

    With a single target, that is one more token.
    """

    id: str
    label: str
    """What `id` stands for. The slots at both ends of a line have the same."""
    where: str
    """The label, with the station where the train stands."""
    spelling: Spelling
    pool: VehiclePool
    processes: Indices
    targets: Indices
    removable: int = 0
    call: Call | None = None
    """On a line, the call that the train leaves from."""
    connection: Connection | None = None
    """The turn whose `skip` can say it."""
    skips: int = 1
    """How many departures one train skips."""
    predictable: bool = True
    """Whether the edited file is sure to compile to the workings of `placed_graph`."""


def find_slots(graph: EventGraph) -> tuple[list[Slot], list[int]]:
    """The slots, and the turns at which a file cannot say that a spare train stands.

    No slot is a run that shares track, or trains would cross on a single line.
    """
    finder = _Finder(graph)
    slots = [slot for pool in vehicle_pools(graph) for slot in finder.slots_of(pool)]
    return slots, finder.untried


class _Finder:
    def __init__(self, graph: EventGraph) -> None:
        self.graph, self.timed = graph, graph.network.has_timetable
        self.untried: list[int] = []
        self.shared = runs_on_shared_track(graph)
        if (graph.is_listed & graph.of_kind(RESOURCE_KINDS)).any():
            # Listed headways do not say which runs they keep apart.
            self.shared = graph.kind == ProcessKind.RUN
        self.named = _ends(graph, graph.is_listed)
        self.tied = _ends(graph, ~graph.by_rule(lambda rule: rule.moves_vehicle, False))

    def slots_of(self, pool: VehiclePool) -> Iterator[Slot]:
        graph = self.graph
        able = (graph.kind[pool.processes] != ProcessKind.DWELL) & ~self.shared[pool.processes]
        turns: dict[Call, list[int]] = defaultdict(list)
        listed = []
        for process in pool.processes[able].tolist():
            if graph.is_listed[process]:
                listed.append(self._token_slot(pool, process))
            elif isinstance(self._call(graph.source[process]).route.line.trains, tuple):
                yield from self._on_a_list(pool, process)
            elif graph.kind[process] == ProcessKind.TURN:
                turns[self._call(graph.target[process])].append(process)
        yield from self._at_turns(pool, turns, plain=not listed)
        yield from listed

    def _call(self, event: int) -> Call:
        found = self.graph.locate(int(event))
        assert found is not None
        return found[0].call_at(found[1])

    def _token_slot(self, pool: VehiclePool, process: int) -> Slot:
        graph = self.graph
        ends = (graph.event_ids[end[process]] for end in (graph.source, graph.target))
        label = process_label(graph, process)
        return Slot(
            id=graph.process_name(process) or " > ".join(ends),
            label=label,
            where=label,
            spelling=Spelling.TOKENS,
            pool=pool,
            processes=np.array([process]),
            targets=graph.target[[process]],
            removable=max(0, int(graph.tokens[process])),
        )

    def _on_a_list(self, pool: VehiclePool, process: int) -> Iterator[Slot]:
        graph = self.graph
        if graph.kind[process] == ProcessKind.RUN:
            call = self._call(graph.source[process])
            yield replace(self._token_slot(pool, process), spelling=Spelling.TRAINS_LIST, call=call)
        # A train on the run that follows a turn does all that one on the turn would.
        elif graph.is_listed.any() or self.shared[graph.next_process[graph.target[process]]]:
            at = graph.stations[graph.event_station[graph.target[process]]]
            if at.platforms is None:
                yield self._token_slot(pool, process)
            else:
                self.untried.append(process)

    def _at_turns(
        self, pool: VehiclePool, turns: dict[Call, list[int]], *, plain: bool
    ) -> Iterator[Slot]:
        """First the turn that `trains` decides, since that is the simplest edit."""
        closing = self._closing_call(pool, turns)
        if closing is not None:
            yield self._closing_slot(pool, closing, turns[closing], plain=plain)
        for call, processes in turns.items() if self.timed else ():
            if call is closing:
                continue
            own = call.turn_before is not None and not call.turn_before.replaced
            if not own:
                slots = [*self._skip_slots(pool, processes)]
                yield from slots
                if not slots:
                    self.untried += processes
            elif closing is None or call.direction == 0 or self._way_back_is_fixed(call.route):
                self.untried += processes
            # With nothing else to wait for, it is all the same at which end a train stands.
            elif call.route.shared_fleet or self.tied[_events(call.route)].any():
                yield self._far_slot(pool, call, processes)

    def _closing_call(self, pool: VehiclePool, turns: dict[Call, list[int]]) -> Call | None:
        """Where a change to `trains` takes effect, if every trip of its lines comes round."""
        routes = {call.route for call in turns}
        runs = sum(r.copies * (len(calls) - 1) for r in routes for calls in r.directions)
        made = pool.processes[~self.graph.is_listed[pool.processes]]
        if not pool.work_ms or (self.graph.kind[made] == ProcessKind.RUN).sum() < runs:
            return None
        for call in turns:
            if call.route.shared_fleet is not None:
                closing = call.route.shared_fleet.closing_call
                return closing if closing in turns else None
        # A line alone closes at its start. One-way lines close at whichever states `trains`.
        starts = [c for c in turns if c.direction == 0 and len(turns[c]) == c.route.copies]
        return min(starts, key=lambda call: self._is_limited(turns[call][0]), default=None)

    def _is_limited(self, turn: int) -> bool:
        owner = self.graph.rules[self.graph.origin[turn]].owner
        return isinstance(owner, Connection) and owner.maximum is not None

    def _line_slot(self, pool: VehiclePool, call: Call, turns: list[int]) -> Slot:
        route, lines = call.route, call.route.fleet_lines
        label = line_title(route.line)
        if len(lines) > 1:
            label = f"lines {list_text([line.name or line.id for line in lines], most=4)}"
        targets = _events(route)[call.departure :: len(route.points)]
        return Slot(
            id=route.line.id,
            label=label,
            where=f"{label}, at {place(self.graph, targets[0])}" if self.timed else label,
            spelling=Spelling.TRAINS,
            pool=pool,
            processes=np.array(turns),
            targets=targets,
            removable=max(0, pool.trains - 1),
            call=call,
        )

    def _closing_slot(
        self, pool: VehiclePool, call: Call, turns: list[int], *, plain: bool
    ) -> Slot:
        slot = replace(self._line_slot(pool, call, turns), predictable=plain)
        if self.timed and call.route.trains is None:
            for other in self._skip_slots(pool, turns):
                if other.predictable:
                    names = {"id": other.id, "label": other.label, "where": other.where}
                    return replace(slot, connection=other.connection, **names)  # type: ignore[arg-type]
        return slot

    def _far_slot(self, pool: VehiclePool, call: Call, turns: list[int]) -> Slot:
        slot, route = self._line_slot(pool, call, turns), call.route
        layover = route.times[call.departure] - route.times[call.departure - 1]
        # It can give up the trains that stand there, and one more. A clock time that is half a day
        # before the arrival would be read as the next day's.
        spare = int((layover + min(route.interval, DAY // 2 - 1)) // route.interval)
        return replace(
            slot,
            spelling=Spelling.RETURN_TIME,
            removable=min(slot.removable, spare),
            predictable=route.shared_fleet is None,
        )

    def _way_back_is_fixed(self, route: Route) -> bool:
        """Whether it has no time to change, or listed processes count periods from its times."""
        return route.line.symmetric or bool(self.named[_events(route)].any())

    def _skip_slots(self, pool: VehiclePool, turns: list[int]) -> Iterator[Slot]:
        """Those of the `kind: turn` connections that form one call's departures."""
        graph = self.graph
        for origin in dict.fromkeys(graph.origin[turns].tolist()):
            connection = graph.rules[origin].owner
            if not isinstance(connection, Connection) or connection.within is not None:
                continue
            processes = [turn for turn in turns if graph.origin[turn] == origin]
            feeder = self._call(graph.source[processes[0]]).route
            call = self._call(graph.target[processes[0]])
            copies = call.route.copies
            if not connection.skip and (connection.maximum or DAY) <= call.route.interval:
                continue
            slot = replace(
                self._token_slot(pool, processes[0]), spelling=Spelling.SKIP, connection=connection
            )
            if len(processes) == feeder.copies == copies:
                named = len(connection.feeders) == len(connection.receivers) == 1
                yield replace(
                    slot,
                    processes=np.array(processes),
                    targets=_events(call.route)[call.departure :: len(call.route.points)],
                    removable=connection.skip,
                    predictable=named and self._is_only_turn(connection),
                )
            elif len(processes) == 1:
                removable = connection.skip // copies
                yield replace(slot, removable=removable, skips=copies, predictable=False)

    def _is_only_turn(self, connection: Connection) -> bool:
        """Whether no other turn there could take its arrivals or its departures."""
        feeder, receiver = connection.feeders[0].line, connection.receivers[0].line
        return not any(
            feeder in [service.line for service in other.feeders]
            or receiver in [service.line for service in other.receivers]
            or not (other.feeders and other.receivers)
            for other in self.graph.network.connections
            if other.at == connection.at and other.kind == ProcessKind.TURN
            if other is not connection
        )


def _events(route: Route) -> Indices:
    return route.first_event + np.arange(route.copies * len(route.points))


def _ends(graph: EventGraph, processes: Mask) -> Mask:
    """The events at either end of some processes."""
    ends = np.zeros(graph.event_count, dtype=np.bool_)
    ends[graph.source[processes]] = ends[graph.target[processes]] = True
    return ends


def slot_of_processes(graph: EventGraph, base: EventGraph, slots: Sequence[Slot]) -> Indices:
    """Each process's slot or `NO_SLOT`, in a graph that is `base` with other trains."""
    by_target = np.full(base.event_count, NO_SLOT)
    by_row = np.full(len(base.network.processes), NO_SLOT)
    for number, slot in enumerate(slots):
        if base.is_listed[slot.processes[0]]:
            by_row[base.listed_row[slot.processes]] = number
        else:
            by_target[slot.targets] = number
    moving = graph.by_rule(lambda rule: rule.moves_vehicle, False)
    found = np.where(moving, by_target[graph.target], NO_SLOT)
    if len(by_row):
        found[graph.is_listed] = by_row[graph.listed_row[graph.is_listed]]
    return found


def placed_graph(graph: EventGraph, slots: Sequence[Slot], placement: Placement) -> EventGraph:
    """The graph with those trains, and with every other process as it is."""
    target, tokens = graph.target.copy(), graph.tokens.copy()
    for slot, added in zip(slots, placement, strict=True):
        if added:
            train = np.searchsorted(slot.targets, target[slot.processes]) + added
            target[slot.processes] = slot.targets[train % len(slot.targets)]
            tokens[slot.processes] += train // len(slot.targets)
    return replace(graph, target=target, tokens=tokens)
