"""A line laid out as the chain of events that one train goes through."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from maxrail.network.findings import Position
from maxrail.network.schema import Line, Stop
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import Millis

Moment = int | Fraction
"""Milliseconds. Only a draft has fractions of one."""
Occurrence = tuple[int, int]
"""An event and a period."""


# Points, calls and rules are made by the hundred thousand, and frozen ones take five times as long.
@dataclass(slots=True)
class Point:
    """An arrival, departure or pass, before it is copied for each train of the period."""

    id: str
    station: str
    kind: EventKind
    position: Position
    """Where its time is set."""


@dataclass(slots=True)
class Step:
    """The process from one point to the next."""

    kind: ProcessKind
    minimum: Millis
    position: Position
    advance: int = 0
    """By how many of the line's departures the train at its end is numbered later."""
    replaced: bool = False
    """Whether it is a turn whose place a `kind: turn` connection has taken."""


@dataclass(slots=True, eq=False)
class Call:
    """A written stop as one direction of a route makes it.

    `arrival` and `departure` are points of the route: the same one at a pass and at either end.
    """

    route: "Route" = field(repr=False)
    direction: int
    index: int
    stop: Stop
    arrival: int
    departure: int

    @property
    def calls(self) -> list["Call"]:
        """All the calls of its direction."""
        return self.route.directions[self.direction]

    @property
    def arrives(self) -> bool:
        """Whether the train comes from somewhere."""
        return self.index > 0

    @property
    def leaves(self) -> bool:
        """Whether the train goes on."""
        return self.index < len(self.calls) - 1

    @property
    def previous(self) -> "Call":
        """Where a train that `arrives` comes from."""
        return self.calls[self.index - 1]

    @property
    def next(self) -> "Call":
        """Where a train that `leaves` goes."""
        return self.calls[self.index + 1]

    @property
    def dwell(self) -> Millis:
        """The shortest stop here."""
        return self.route.dwell if self.stop.dwell is None else self.stop.dwell

    @property
    def turn_after(self) -> Step | None:
        """At the end of a direction, the line's own turn into `next_trip_start`."""
        steps = self.route.steps
        return None if self.leaves or self.arrival == len(steps) else steps[self.arrival]

    @property
    def turn_before(self) -> Step | None:
        """At the start of a direction, the line's own turn from `previous_trip_end`."""
        route = self.route
        return None if self.arrives or not route.closed else route.steps[self.departure - 1]

    @property
    def turn_minimum(self) -> Millis:
        """The shortest turn of a train that ends here."""
        if own := self.turn_after:
            return own.minimum
        return self.route.turn if self.stop.turn is None else self.stop.turn

    @property
    def next_trip_start(self) -> "Call":
        """The first call of the line's other direction, or of a ring's only one."""
        return self.route.directions[self.direction - 1][0]

    @property
    def previous_trip_end(self) -> "Call":
        """The last call of that direction."""
        return self.route.directions[self.direction - 1][-1]

    def trains(self) -> list["TrainAt"]:
        """The trains that make this call in a period."""
        return [TrainAt(self, number) for number in range(self.route.copies)]

    def first_leaving(self, earliest: Moment) -> "TrainAt":
        """The first train that leaves at or after a time."""
        return TrainAt(self, self.route.first_train(self.departure, earliest))


class TrainAt(NamedTuple):
    """One of a line's trains at one call. Numbers go on counting from period to period."""

    call: Call
    number: int

    @property
    def arrival(self) -> Occurrence:
        """The event and period of its arrival."""
        return self.call.route.occurrence(self.call.arrival, self.number)

    @property
    def departure(self) -> Occurrence:
        """The event and period of its departure."""
        return self.call.route.occurrence(self.call.departure, self.number)

    @property
    def arrival_time(self) -> Moment:
        """When it is scheduled or drafted to arrive."""
        return self.call.route.time(self.call.arrival, self.number)

    @property
    def departure_time(self) -> Moment:
        """When it is scheduled or drafted to leave."""
        return self.call.route.time(self.call.departure, self.number)

    @property
    def period(self) -> int:
        """The period that its number belongs to."""
        return self.number // self.call.route.copies

    def periods_later(self, periods: int) -> "TrainAt":
        """The train that takes its place that many periods on."""
        return TrainAt(self.call, self.number + periods * self.call.route.copies)

    def in_first_period(self) -> "TrainAt":
        """The train that takes its place in period 0."""
        return TrainAt(self.call, self.number % self.call.route.copies)

    def at_next_call(self) -> "TrainAt":
        """The same train a leg further on."""
        call = self.call
        return TrainAt(call.next, self.number + call.route.steps[call.departure].advance)

    def along(self, calls: list[Call]) -> list["TrainAt"]:
        """The same train at each of some calls in a row, of which this is the first."""
        return list(accumulate(calls[1:], lambda train, _: train.at_next_call(), initial=self))


@dataclass(frozen=True, eq=False)
class SharedFleet:
    """The trains of lines that turn into one another."""

    lines: tuple[Line, ...]
    trains: int | None
    """None if no vehicle comes round again."""
    closing_call: Call | None
    """The departure before which spare trains stand, and at which too few come short."""


@dataclass(eq=False)
class Route:
    """Step i leads from point i to the next. A closed route's last step leads to point 0.

    The line's trains are numbered by departure: train n is at point p at `times[p] + n *
    interval`. A period holds `copies` of them.
    """

    line: Line
    supplement: Fraction
    dwell: Millis
    turn: Millis
    points: list[Point] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    directions: list[list[Call]] = field(default_factory=list)
    times: list[Moment] = field(default_factory=list)
    interval: Moment = 0
    copies: int = 1
    first_event: int = 0
    shared_fleet: SharedFleet | None = None
    noun: str = "line"
    """What a message calls it. A one-off train is a `trip`."""

    @property
    def closed(self) -> bool:
        """Whether its trains come back to start again."""
        return len(self.steps) == len(self.points)

    @property
    def mirrored(self) -> bool:
        """Whether its way back is its way out, reversed."""
        return len(self.directions) == 2 and self.line.back is None

    @property
    def circuit_time(self) -> Millis:
        """The sum of its minima."""
        return sum(step.minimum for step in self.steps)

    @property
    def trains(self) -> int | None:
        """The trains that work it, or all the lines that it shares them with.

        None for a one-way line that neither places nor shares any.
        """
        if self.shared_fleet is not None:
            return self.shared_fleet.trains
        placed = sum(step.advance for step in self.steps) if self.holds_trains else 0
        return placed if self.closed or placed else None

    @property
    def holds_trains(self) -> bool:
        """Whether any of its steps may have an `advance`."""
        return self.closed or isinstance(self.line.trains, tuple)

    @property
    def fleet_lines(self) -> tuple[Line, ...]:
        """The lines that those trains work."""
        return self.shared_fleet.lines if self.shared_fleet else (self.line,)

    def advances(self) -> list[int]:
        """For each point, the `advance` of all steps before it; then that of the whole route."""
        return [0, *accumulate(step.advance for step in self.steps)]

    def occurrence(self, point: int, train: int) -> Occurrence:
        """When train number `train` is at `point`."""
        period, copy = divmod(train, self.copies)
        return self.first_event + copy * len(self.points) + point, period

    def time(self, point: int, train: int) -> Moment:
        """The scheduled or drafted time of that occurrence."""
        return self.times[point] + train * self.interval

    def first_train(self, point: int, earliest: Moment) -> int:
        """The number of the first train that is at `point` at or after `earliest`."""
        return int(-((self.times[point] - earliest) // self.interval))

    def departure_after(self, arrival: int) -> tuple[int, int] | None:
        """The point and train number at which train 0 next leaves after an arrival, if it does."""
        if arrival == len(self.steps) or self.steps[arrival].replaced:
            return None
        return (arrival + 1) % len(self.points), self.steps[arrival].advance

    def with_supplement(self, run: Millis) -> Millis:
        """The scheduled time for a minimum running time."""
        return -int(-run * (1 + self.supplement) // 1) if self.supplement else run

    def call_at(self, point: int) -> Call:
        """The call that a point belongs to."""
        calls = self.directions[point > self.directions[0][-1].arrival]
        return calls[bisect_left(calls, point, key=lambda call: call.departure)]

    def event_ids(self) -> list[str]:
        """The ids of its events, copy after copy."""
        ids = [point.id for point in self.points]
        return ids + [f"{first}/{copy}" for copy in range(2, self.copies + 1) for first in ids]


def fewest_trains(round_trip: Moment, interval: Moment) -> int:
    """The trains that a line needs to leave every `interval`, if each is ready to start again
    `round_trip` after it left.

    >>> fewest_trains(90, 30), fewest_trains(91, 30)
    (3, 4)
    """
    return max(1, int(-(-round_trip // interval)))


def locate(routes: Sequence[Route], event: int) -> tuple[Route, int, int] | None:
    """The route, point and train number of an event, if a line made it."""
    if not routes:
        return None
    route = routes[bisect_right(routes, event, key=lambda route: route.first_event) - 1]
    train, point = divmod(event - route.first_event, len(route.points))
    return (route, point, train) if train < route.copies else None
