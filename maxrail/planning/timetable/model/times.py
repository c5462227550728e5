"""A time for each event. The trains of a line share theirs, a whole interval apart."""

from dataclasses import dataclass
from math import gcd, lcm
from typing import Any

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.graph.route import Call, Route
from maxrail.network.limits import MAX_MINUTES
from maxrail.network.tables import RESOURCE_KINDS, ProcessKind, column
from maxrail.network.units import MINUTE, Millis, length_text
from maxrail.planning.timetable.limits import Limits
from maxrail.planning.timetable.model.unknowns import Constraints, Solution, Sum
from maxrail.planning.timetable.requirements import Requirement, Requirements
from maxrail.planning.timetable.start import Start


@dataclass(frozen=True, slots=True)
class PointTime:
    """The time of a listed event, or of one event of a line's first train."""

    event: int
    time: Sum
    now: Millis
    unit: Millis
    """Its time, and its time now, are multiples of this."""
    line: str | None
    trip: Call | None
    """On a line, the first call of its direction."""
    is_timed: bool
    """Whether `now` is the planner's, and not made up."""


class Times:
    """The unknown times, with the limits on how far each may move."""

    def __init__(
        self, start: Start, limits: Limits, constraints: Constraints, words: Requirements
    ) -> None:
        graph = start.graph
        assert graph.time_ms is not None and graph.period_ms is not None
        self._start, self._limits, self._constraints = start, limits, constraints
        self._now: list[int] = graph.time_ms.tolist()
        self.period = graph.period_ms
        self.reach = self.period + limits.stretch + self._shortfall()
        """No time moves further."""
        self.points: list[PointTime] = []
        self.point_of: list[int] = []
        """For each event, an index into `points`."""
        tied = self._tied_lines()
        for route in graph.routes:
            first = len(self.points)
            for calls in route.directions:
                self._add_trip(route, calls, route.line.id in tied)
            self.point_of += list(range(first, len(self.points))) * route.copies
        for event in range(len(self.point_of), graph.event_count):
            self.point_of.append(len(self.points))
            self._add_listed(event)
        self._hold_still(words)

    def point(self, event: int) -> PointTime:
        """The unknown that an event follows."""
        return self.points[self.point_of[event]]

    def at(self, event: int, period: int = 0) -> Sum:
        """The time of an event in some period."""
        point = self.point(event)
        return point.time + (self._now[event] - point.now + period * self.period)

    def in_solution(self, solution: Solution) -> Integers:
        """The time of every event."""
        shifts = column([point.time.value(solution) - point.now for point in self.points])
        return np.asarray(column(self._now) + shifts[self.point_of])

    def is_afresh(self, *events: int) -> bool:
        """Whether any of these events is planned afresh."""
        limits = self._limits
        return any(
            not point.is_timed
            or point.line in limits.planned_afresh
            or (point.line is None and limits.other_events == "afresh")
            for point in map(self.point, events)
        )

    def _shortfall(self) -> Millis:
        """How far times must be pushed to give the trains and listed processes their minima."""
        graph = self._start.graph
        assert graph.slack_ms is not None
        binding = graph.is_listed | ~graph.of_kind(RESOURCE_KINDS)
        if self._start.untimed_events:
            wanted = np.abs(graph.minimum_ms) + np.abs(graph.tokens) * self.period
            return min(sum(wanted.tolist()), MAX_MINUTES * MINUTE)
        short = -graph.slack_ms[binding & (graph.slack_ms < 0)]
        return min(sum(short.tolist()), 24 * self.period)

    def _tied_lines(self) -> set[str]:
        """Those that are bound to particular trains of other lines, and so cannot just be taken
        an interval earlier or later."""
        graph = self._start.graph
        of_lines = graph.by_rule(lambda rule: rule.step is not None, False)
        binding = graph.is_listed | (
            graph.of_kind((ProcessKind.COUPLING, ProcessKind.TURN)) & ~of_lines
        )
        lines = graph.event_line[np.r_[graph.source[binding], graph.target[binding]]]
        return {graph.lines[line].id for line in np.unique(lines[lines >= 0])}

    def _add_trip(self, route: Route, calls: list[Call], tied: bool) -> None:
        line, step = route.line, self._limits.step
        events = range(
            route.first_event + calls[0].departure, route.first_event + calls[-1].arrival + 1
        )
        is_timed = line.id not in self._start.untimed
        earlier, later = self.reach, self.reach
        if line.id in self._limits.planned_afresh and not tied:
            cycle = min(lcm(int(route.interval), step), self.period + step)
            earlier = cycle // 2 if is_timed else 0
            later = cycle - earlier - 1
        unit = gcd(step, *(self._now[event] for event in events if is_timed))
        mirrors = line.symmetric and calls[0].direction == 1
        if mirrors:
            symmetry = self._start.graph.network.symmetry or 0
            out = self.points[-1].unit
            unit = gcd(unit, out, 2 * symmetry, int(route.interval))
        for event in events:
            now = self._now[event]
            room = 0 if event == events[0] else self.reach
            time = self._constraints.integer(
                -((earlier + room - now) // unit), (now + later + room) // unit
            )
            self.points.append(
                PointTime(event, time * unit, now, unit, line.id, calls[0], is_timed)
            )
        if unit != step and not mirrors:
            self._keep_to_step(route, calls)

    def _keep_to_step(self, route: Route, calls: list[Call]) -> None:
        """A time that must be written is a multiple of the step, unless it is as it was.

        Others follow from those, by a run or dwell that lasts as long as now.
        """
        constraints = self._constraints
        points = self.points[len(self.points) - calls[-1].arrival - 1 :]

        def as_now(step: int) -> Any:
            start, end = points[step], points[step + 1]
            return constraints.implying(end.time - start.time - (end.now - start.now), 0, 0)

        for call in calls:
            arr, dep, stands = call.stop.arr, call.stop.dep, call.departure > call.arrival
            if not call.arrives:
                dep = dep or route.line.back_dep
            arrives = self._on_step(points[call.arrival], bool(arr or (dep and not stands)))
            by_run = [] if arr or dep else [as_now(call.arrival - 1)]
            if not stands:
                constraints.require_any([], [*arrives, *by_run])
                continue
            leaves, by_dwell = (
                self._on_step(points[call.departure], bool(dep)),
                as_now(call.arrival),
            )
            constraints.require_any([], arrives if arr else [*arrives, by_dwell])
            constraints.require_any([], leaves if dep else [*leaves, by_dwell])
            constraints.require_any([], [*arrives, *leaves, *by_run])

    def _on_step(self, point: PointTime, is_written: bool) -> list[Any]:
        """Choices, of which any makes a time fit to be written."""
        constraints, step = self._constraints, self._limits.step
        gaps = [point.time + constraints.laps(point.time, step) * step]
        gaps += [point.time - point.now] if is_written else []
        return [constraints.implying(gap, 0, 0) for gap in gaps]

    def _add_listed(self, event: int) -> None:
        graph, step, now = self._start.graph, self._limits.step, self._now[event]
        line = graph.lines[graph.event_line[event]].id if graph.event_line[event] >= 0 else None
        is_timed, unit = not self._start.untimed_events, gcd(step, now)
        earliest = -((self.reach - now) // unit) if is_timed else 0
        time = self._constraints.integer(earliest, (now + self.reach) // unit) * unit
        self.points.append(PointTime(event, time, now, unit, line, None, is_timed))
        if unit != step:
            self._constraints.require_any([], self._on_step(self.points[-1], True))

    def _hold_still(self, words: Requirements) -> None:
        limits, most = self._limits, self._limits.max_shift
        kept: dict[str | None, Requirement] = {
            line: words.of_line("keep", line, "keeps its times") for line in limits.kept
        }
        if limits.other_events == "kept":
            kept[None] = Requirement("keep", "the events of no line keep their times")
        near = Requirement("max-shift", f"no time moves more than {length_text(most or 0)}")
        for point in self.points:
            if point.is_timed and point.line in kept:
                self._constraints.require(kept[point.line], point.time, point.now, point.now)
            elif point.is_timed and most is not None:
                self._constraints.require(near, point.time, point.now - most, point.now + most)
