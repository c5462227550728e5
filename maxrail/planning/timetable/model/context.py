"""What the parts of the model share."""

from math import gcd

import numpy as np

from maxrail.checking.processes import CODES
from maxrail.graph.route import Call
from maxrail.network.tables import BUFFERED_KINDS, ProcessKind
from maxrail.network.units import SECOND, Millis, length_text
from maxrail.planning.timetable.limits import Limits
from maxrail.planning.timetable.model.times import Times
from maxrail.planning.timetable.model.unknowns import Constraints, Sum
from maxrail.planning.timetable.requirements import Requirement, Requirements
from maxrail.planning.timetable.start import Start


class Context:
    """The start, the limits, and the unknowns that every kind of constraint uses."""

    def __init__(self, start: Start, limits: Limits) -> None:
        self.start, self.graph, self.limits = start, start.graph, limits
        self.constraints, self.words = Constraints(), Requirements(start.graph)
        self.times = Times(start, limits, self.constraints, self.words)
        self.period = self.times.period
        self.later_departures: dict[tuple[Call | None, Call | None], Sum] = {}
        """By the trip that ends and the one that it forms: how much longer the turn lasts for
        taking another of that line's departures."""
        wanted = 0 if "low-buffer" in limits.checks.ignore else limits.checks.min_buffer or 0
        self.least_buffer = self.constraints.integer(0, 1) * wanted if wanted else Sum()
        why = Requirement("min-buffer", f"every buffer is {length_text(wanted)} or more")
        self.constraints.require(why, self.least_buffer, wanted)
        self.buffer_unit = self._buffer_unit(wanted)
        self.buffer = self.least_buffer
        """The least slack where a line is planned afresh."""
        if limits.buffer > wanted:
            most = limits.buffer // self.buffer_unit
            self.buffer = self.constraints.integer(0, most) * self.buffer_unit
            self.constraints.require(None, self.buffer - self.least_buffer, 0)

    def ignores(self, kind: int) -> bool:
        """Whether `check` is told to overlook processes of this kind that are too short."""
        return CODES[ProcessKind(kind)] in self.limits.checks.ignore

    def span(self, source: int, target: int, tokens: int) -> Sum:
        """How long a process lasts, with the turns as they are now."""
        return self.times.at(target, tokens) - self.times.at(source)

    def across_turn(self, source: int, target: int) -> Sum:
        """What to add for a vehicle that turns between two of its events."""
        start, end = self.times.point(source), self.times.point(target)
        if start.trip is end.trip and start.event <= end.event:
            return Sum()
        return self.later_departures.get((start.trip, end.trip), Sum())

    def buffer_for(self, kind: int, *events: int) -> Sum:
        """The slack that a process between these events needs."""
        if kind not in BUFFERED_KINDS:
            return Sum()
        return self.buffer if self.times.is_afresh(*events) else self.least_buffer

    def _buffer_unit(self, least: Millis) -> Millis:
        """What every slack is a multiple of, or failing that a second."""
        graph, occupations = self.graph, self.graph.occupations
        amounts = (
            *np.unique(graph.minimum_ms[graph.of_kind(BUFFERED_KINDS)] // SECOND * SECOND).tolist(),
            *(point.unit for point in self.times.points),
            *(int(route.interval) for route in graph.routes),
            *(gcd(r.clear, r.headway or 0) for r in occupations.resources),
            *np.unique(np.r_[occupations.lead, occupations.lag]).tolist(),
            *(connection.time or 0 for connection in graph.network.connections),
        )
        unit = gcd(self.period, self.limits.buffer, least, *amounts)
        return gcd(self.limits.buffer, least, SECOND) if unit < SECOND else unit
