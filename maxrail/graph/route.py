"""A line laid out as the chain of events that one train goes through."""

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import TypeVar

from maxrail.network.findings import Position
from maxrail.network.schema import Defaults, Line, Stop
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import Millis

Moment = int | Fraction
"""Milliseconds. Only a draft has fractions of one."""
Occurrence = tuple[int, int]
"""An event and a period."""

_Value = TypeVar("_Value")
_KIND_IN_ID = {EventKind.DEPARTURE: "dep", EventKind.ARRIVAL: "arr", EventKind.PASS: "pass"}


@dataclass(frozen=True, slots=True)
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


@dataclass(frozen=True, slots=True, eq=False)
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


@dataclass(eq=False)
class Route:
    """Step i leads from point i to the next. A closed route's last step leads to point 0.

    The line's trains are numbered by departure: train n is at point p at `times[p] + n *
    interval`. A period holds `copies` of them.
    """

    line: Line
    supplement: Fraction
    points: list[Point] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    directions: list[list[Call]] = field(default_factory=list)
    times: list[Moment] = field(default_factory=list)
    interval: Moment = 0
    copies: int = 1
    first_event: int = 0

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
        """The trains that work it; None for a one-way line that does not place them."""
        placed = sum(step.advance for step in self.steps)
        return placed if self.closed or placed else None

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

    def with_supplement(self, run: Millis) -> Millis:
        """The scheduled time for a minimum running time."""
        return -int(-run * (1 + self.supplement) // 1) if self.supplement else run

    def event_ids(self) -> list[str]:
        """The ids of its events, copy after copy."""
        suffixes = ["", *(f"/{copy}" for copy in range(2, self.copies + 1))]
        return [point.id + suffix for suffix in suffixes for point in self.points]


def lay_out(line: Line, defaults: Defaults) -> Route:
    """A line's points and steps. A running time that was left out is 0 until it is timed."""
    route = Route(line, _first(line.supplement, defaults.supplement))
    dwell, turn = _first(line.dwell, defaults.dwell), _first(line.turn, defaults.turn)
    out = line.stops
    _add_direction(route, out, "out", dwell)
    if line.is_ring:
        minimum = _first(out[-1].turn, out[0].turn, out[-1].dwell, out[0].dwell, turn)
        route.steps.append(Step(ProcessKind.TURN, minimum, line.trains_position))
    elif not line.one_way:
        back = _with_outward_runs(line.back, out) if line.back else _mirror(out)
        far_turn = _first(out[-1].turn, back[0].turn, turn)
        route.steps.append(Step(ProcessKind.TURN, far_turn, line.return_position))
        _add_direction(route, back, "back", dwell)
        closing_turn = _first(back[-1].turn, out[0].turn, turn)
        route.steps.append(Step(ProcessKind.TURN, closing_turn, line.trains_position))
    return route


def _first(*values: _Value | None) -> _Value:
    return next(value for value in values if value is not None)


def _add_direction(route: Route, stops: tuple[Stop, ...], direction: str, dwell: Millis) -> None:
    calls = []
    visits: Counter[tuple[str, EventKind]] = Counter()
    for index, stop in enumerate(stops):
        first, last = index == 0, index == len(stops) - 1
        kinds = [EventKind.ARRIVAL, EventKind.DEPARTURE][first : 2 - last]
        arrival = len(route.points)
        if not first:
            position = stop.run_position or stop.position
            route.steps.append(Step(ProcessKind.RUN, stop.run or 0, position))
        if stop.passes:
            kinds = [EventKind.PASS]
        elif len(kinds) == 2:
            route.steps.append(Step(ProcessKind.DWELL, _first(stop.dwell, dwell), stop.position))
        mirrored = direction == "back" and route.line.back is None
        set_at = route.line.return_position if mirrored else stop.position
        for kind in kinds:
            visits[stop.at, kind] += 1
            visit = visits[stop.at, kind]
            place = stop.at if visit == 1 else f"{stop.at}#{visit}"
            event_id = f"{route.line.id}/{place}/{_KIND_IN_ID[kind]}/{direction}"
            route.points.append(Point(event_id, stop.at, kind, set_at))
        calls.append(
            Call(route, len(route.directions), index, stop, arrival, len(route.points) - 1)
        )
    route.directions.append(calls)


def _mirror(stops: tuple[Stop, ...]) -> tuple[Stop, ...]:
    return replace(stops[-1], run=None, arr=None, dep=None), *(
        replace(end, run=leg.run, run_position=leg.run_position or leg.position, arr=None, dep=None)
        for leg, end in pairwise(reversed(stops))
    )


def _with_outward_runs(back: tuple[Stop, ...], out: tuple[Stop, ...]) -> tuple[Stop, ...]:
    """A leg back with no run and no time takes the run of the same leg out."""
    outward = {(end.at, start.at): end.run for start, end in pairwise(out)}
    return back[0], *(
        replace(end, run=outward.get((start.at, end.at)))
        if end.run is None and end.arr is None and end.dep is None
        else end
        for start, end in pairwise(back)
    )
