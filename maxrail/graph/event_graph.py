"""The event graph: the one type that every analysis takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.forest import roots_of
from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.graph.input_arrays import millis_column, whole_column
from maxrail.graph.line_events import LineEvents
from maxrail.graph.resources import Occupations, Resource
from maxrail.graph.route import Route, locate
from maxrail.network.findings import Finding, InputError, Position
from maxrail.network.limits import MAX_EVENTS, MAX_TOKENS
from maxrail.network.names import IdIndex
from maxrail.network.schema import Connection, Coupling, Junction, Line, Network, Section, Station
from maxrail.network.tables import TRIP_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis, Minutes, minutes, optional_minutes, to_millis

NO_RULE = NO_ROW = -1


@dataclass(frozen=True, slots=True)
class LineFacts:
    """A line of the graph. One that only labels listed events has no trains or interval."""

    id: str
    name: str | None = None
    trains: int | None = None
    interval: Millis | None = None

    @property
    def label(self) -> str:
        """What people call it."""
        return self.name or self.id


@dataclass(slots=True, unsafe_hash=True)
class Rule:
    """The part of a network that made some processes. `owner` is None for a default headway."""

    owner: Line | Connection | Coupling | Section | Station | Junction | None
    position: Position
    closes_circuit: bool = False
    """Whether it is the turn that the line's `trains` decides."""
    maximum: Millis | None = None
    """The longest that a connection may last."""
    moves_vehicle: bool = False
    """Whether its processes are runs, dwells or workings of the lines' vehicles."""
    step: int | None = None
    """For a line's own run, dwell or turn, which of its route's steps it is."""
    resource: Resource | None = None
    """For the processes that keep trains in order, what they take turns to hold."""


@dataclass(frozen=True, eq=False, kw_only=True)
class EventGraph:
    """Events that recur once a period, and processes that make one wait for another.

    Process p says that event `target[p]` in period k comes at least `minimum_ms[p]` after
    event `source[p]` in period k - `tokens[p]`.
    """

    source: Indices
    target: Indices
    minimum_ms: Integers
    tokens: Integers
    kind: Integers
    origin: Integers
    """An index into `rules`, or `NO_RULE` for a listed process."""
    listed_row: Integers
    """For a listed process, its row among the network's. Others have `NO_ROW`."""

    event_ids: Sequence[str]
    event_kind: Integers
    event_station: Indices
    event_line: Indices
    """Like `event_station`, an index into its list, or -1."""
    time_ms: Integers | None = None
    period_ms: Millis | None = None

    stations: tuple[Station, ...] = ()
    lines: tuple[LineFacts, ...] = ()
    rules: Sequence[Rule] = ()
    routes: tuple[Route, ...] = ()
    """The network's lines. Their events come first, in this order."""
    occupations: Occupations = field(default_factory=Occupations)
    portion_of: Indices | None = None
    """Where trains are coupled, the event that stands for each event and all of its portions."""
    part_of: "EventGraph | None" = None
    """If it has only some of a graph's processes, that graph, which still says where trains go."""
    unmet: "EventGraph | None" = None
    """The same events with only the waits that the timetable breaks and no waiting could keep."""
    unheld: "EventGraph | None" = None
    """The same events with only the transfers that no train waits for."""
    network: Network = field(default_factory=Network)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        # Solutions are kept for each graph, so an edit in place would leave them wrong.
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, _read_only(value))

    @classmethod
    def from_arrays(
        cls,
        source: ArrayLike,
        target: ArrayLike,
        minimum: ArrayLike | Sequence[Minutes],
        tokens: ArrayLike,
        *,
        period: Minutes | None = None,
        times: ArrayLike | Sequence[Minutes] | None = None,
        events: Sequence[str] | None = None,
    ) -> "EventGraph":
        """A graph of departures and runs. Events are numbered from 0; durations are minutes.

        >>> EventGraph.from_arrays([0, 1], [1, 0], [20, 30.5], [0, 1], events=["A", "B"]).order
        1
        """
        ends = (
            whole_column(source, "source", MAX_EVENTS),
            whole_column(target, "target", MAX_EVENTS),
        )
        minimum_ms = millis_column(minimum, "minimum")
        token_column = whole_column(tokens, "tokens", MAX_TOKENS)
        if not len(ends[0]) == len(ends[1]) == len(minimum_ms) == len(token_column):
            raise InputError("source, target, minimum and tokens must have the same length.")
        time_ms = None if times is None else millis_column(times, "times")
        needed = int(max(end.max(initial=-1) for end in ends)) + 1
        size = len(events) if events is not None else needed if time_ms is None else len(time_ms)
        if needed > size or min(end.min(initial=0) for end in ends) < 0:
            raise InputError(f"source and target must be event numbers from 0 to {size - 1}.")
        ids = [str(name) for name in (range(size) if events is None else events)]
        if events is not None and len(set(ids)) < size:
            raise InputError("events must all differ.")
        if time_ms is not None and (period is None or len(time_ms) != size):
            raise InputError("times needs a period, and one entry for each event.")
        return cls(
            source=ends[0],
            target=ends[1],
            minimum_ms=minimum_ms,
            tokens=token_column,
            kind=np.full(len(minimum_ms), ProcessKind.RUN, dtype=np.int8),
            origin=np.full(len(minimum_ms), NO_RULE),
            listed_row=np.arange(len(minimum_ms)),
            event_ids=ids,
            event_kind=np.full(size, EventKind.DEPARTURE, dtype=np.int8),
            event_station=np.full(size, -1),
            event_line=np.full(size, -1),
            time_ms=time_ms,
            period_ms=None if period is None else period_millis(period),
        )

    def __repr__(self) -> str:
        return f"<EventGraph of {self.event_count} events and {self.process_count} processes>"

    @property
    def event_count(self) -> int:
        """The number of events in a period."""
        return len(self.event_ids)

    @property
    def process_count(self) -> int:
        """The number of processes in a period."""
        return len(self.source)

    @property
    def order(self) -> int:
        """The most periods that any process spans."""
        return int(self.tokens.max(initial=0))

    @property
    def period(self) -> Fraction | None:
        """The minutes after which the timetable repeats."""
        return optional_minutes(self.period_ms)

    @cached_property
    def arcs(self) -> Digraph:
        """The processes as bare arcs between events."""
        return Digraph(self.event_count, self.source, self.target)

    @cached_property
    def scheduled_ms(self) -> Integers | None:
        """Each process's duration in the timetable."""
        if self.time_ms is None or self.period_ms is None:
            return None
        return _read_only(
            self.time_ms[self.target] - self.time_ms[self.source] + self.tokens * self.period_ms
        )

    @cached_property
    def slack_ms(self) -> Integers | None:
        """Each process's scheduled duration less its minimum."""
        return (
            None if self.scheduled_ms is None else _read_only(self.scheduled_ms - self.minimum_ms)
        )

    @cached_property
    def next_process(self) -> Indices:
        """The run or dwell that takes each event's train on towards its terminus, or -1."""
        onward = np.flatnonzero(
            self.of_kind(TRIP_KINDS)
            & (self.event_line[self.source] == self.event_line[self.target])
        )[::-1]
        process = np.full(self.event_count, -1)
        process[self.source[onward]] = onward
        return process

    @cached_property
    def next_event(self) -> Indices:
        """Where `next_process` leads; at the terminus, the event itself."""
        following = np.arange(self.event_count)
        going_on = self.next_process >= 0
        following[going_on] = self.target[self.next_process[going_on]]
        return following

    @cached_property
    def event_towards(self) -> Indices:
        """The station where each event's train ends its run, or -1."""
        if self.part_of is not None:
            return self.part_of.event_towards
        last = roots_of(self.next_event)
        ends = (self.next_event[last] == last) & (self.event_line >= 0)
        return np.where(ends, self.event_station[last], -1)

    @cached_property
    def station_by_id(self) -> dict[str, Station]:
        """Each of `stations`."""
        return {station.id: station for station in self.stations}

    @cached_property
    def _event_index(self) -> IdIndex:
        return IdIndex("event", self.event_ids)

    @cached_property
    def _line_events(self) -> LineEvents:
        return LineEvents(self.routes)

    def find_event(self, reference: str) -> int:
        """The number of the event with this id. Raises `InputError` with the nearest one."""
        number = self._line_events.find(reference)
        if number is None:
            number = self._event_index.find(reference)
        if number is None:
            raise InputError(self._event_index.complaint(reference))
        return number

    def of_kind(self, kinds: Sequence[ProcessKind]) -> Mask:
        """The processes of any of these kinds."""
        return np.isin(np.arange(len(ProcessKind)), kinds)[self.kind]

    @cached_property
    def is_listed(self) -> Mask:
        """The processes that the network lists one by one."""
        return np.asarray(self.origin == NO_RULE)

    def by_rule(self, value_of: Callable[[Rule], Any], if_listed: Any) -> NDArray[Any]:
        """For each process, a value that its rule decides."""
        values = np.array([*map(value_of, self.rules), if_listed])
        return np.asarray(values[np.where(self.is_listed, len(self.rules), self.origin)])

    def rule(self, process: int) -> Rule | None:
        """What made a process, or None if it was listed."""
        origin = int(self.origin[process])
        return None if origin == NO_RULE else self.rules[origin]

    def resource(self, process: int) -> Resource | None:
        """The track, station or junction on which a process keeps two trains apart."""
        rule = self.rule(process)
        return None if rule is None else rule.resource

    def position(self, process: int) -> Position:
        """The place in the file that a person would edit to change a process."""
        rule = self.rule(process)
        if rule is not None and rule.owner is None:
            return self.event_position(int(self.target[process]))
        return (
            rule.position
            if rule
            else self.network.processes.positions[int(self.listed_row[process])]
        )

    def locate(self, event: int) -> tuple[Route, int, int] | None:
        """The route, point and train number of an event that a line made."""
        return locate(self.routes, event)

    def event_position(self, event: int) -> Position:
        """The place in the file that sets an event's time."""
        if found := self.locate(event):
            return found[0].points[found[1]].position
        made = sum(
            route.first_event + route.copies * len(route.points) for route in self.routes[-1:]
        )
        return self.network.events.positions[event - made]

    def process_name(self, process: int) -> str | None:
        """The name that a listed process was given."""
        return self.network.processes.names.get(int(self.listed_row[process]))

    def with_processes(self, keep: Indices | Mask) -> "EventGraph":
        """The same events with only some of the processes."""
        return replace(
            self,
            source=self.source[keep],
            target=self.target[keep],
            minimum_ms=self.minimum_ms[keep],
            tokens=self.tokens[keep],
            kind=self.kind[keep],
            origin=self.origin[keep],
            listed_row=self.listed_row[keep],
            part_of=self.part_of or self,
        )

    def to_networkx(self) -> Any:
        """A `networkx.MultiDiGraph` on the event ids, with times in minutes as `Fraction`.

        Nodes have `kind`, and `line`, `station` and `time` where known. Edges have `kind`,
        `min`, `tokens`, and `slack` and `name` where known.
        """
        import networkx

        graph = networkx.MultiDiGraph()
        for event, event_id in enumerate(self.event_ids):
            facts = self.event_facts(event)
            graph.add_node(event_id, **{k: v for k, v in facts.items() if v is not None})
        for process in range(self.process_count):
            facts = self.process_facts(process)
            ends = facts.pop("from"), facts.pop("to")
            graph.add_edge(*ends, **{k: v for k, v in facts.items() if v is not None})
        return graph

    def event_facts(self, event: int) -> dict[str, Any]:
        """An event's kind, line, station and time, each None where unknown."""
        line, station = self.event_line[event], self.event_station[event]
        return {
            "kind": EventKind(self.event_kind[event]).word,
            "line": self.lines[line].id if line >= 0 else None,
            "station": self.stations[station].id if station >= 0 else None,
            "time": None if self.time_ms is None else minutes(self.time_ms[event]),
        }

    def process_facts(self, process: int) -> dict[str, Any]:
        """A process's name, ends, kind, minimum, tokens and slack, each None where unknown."""
        return {
            "name": self.process_name(process),
            "from": self.event_ids[self.source[process]],
            "to": self.event_ids[self.target[process]],
            "kind": ProcessKind(self.kind[process]).word,
            "min": minutes(self.minimum_ms[process]),
            "tokens": int(self.tokens[process]),
            "slack": None if self.slack_ms is None else minutes(self.slack_ms[process]),
        }


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


def period_millis(period: Minutes) -> Millis:
    """A period given to the API, which must be above 0."""
    millis = to_millis(period)
    if millis <= 0:
        raise InputError("The period must be above 0.")
    return millis
