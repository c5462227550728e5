"""Following delays from event to event, in the order of the timetable."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heapify, heappop, heappush

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.analysis.schedule.steady_state import Schedule
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Occurrence
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis

GIVEN = -1
"""Stands for the causing process of a primary delay, which no process caused."""

Seed = tuple[Occurrence, Millis, int]
_Onward = list[tuple[Millis, Millis, int, int, int, Millis | None, int]]


@dataclass(eq=False)
class Spread:
    """The occurrences of events that some delays made late."""

    late: dict[Occurrence, tuple[Millis, int]] = field(default_factory=dict)
    """Each late occurrence with its delay and the process that made it late, earliest first."""
    beyond: dict[Occurrence, Millis] = field(default_factory=dict)
    """The delays on their way to occurrences that were too far ahead to follow."""
    stopped_at: Millis | None = None
    """If there were too many to follow, the scheduled time from which none is listed."""
    repeats_from: Millis | None = None
    """If the same delays came round again, the scheduled time at which that round began."""


class Spreader:
    """Passes each delay along each process, less its slack.

    The work follows the number of late occurrences. With `max_wait`, a transfer passes on nothing
    that would make its departure more than that late.
    """

    def __init__(self, graph: EventGraph, schedule: Schedule, max_wait: Millis | None) -> None:
        self.graph, self.schedule, self.max_wait = graph, schedule, max_wait
        self._onward: dict[int, _Onward] = {}

    def spread(
        self, seeds: Iterable[Seed], *, most: int, until: Millis | None = None, watch: bool = False
    ) -> Spread:
        """Follow the delays up to the scheduled time `until`, or about `most` late occurrences.

        With `watch`, stop as soon as a period begins just as an earlier one did.
        """
        known: dict[Occurrence, tuple[Millis, int]] = {}
        for occurrence, delay, cause in seeds:
            if delay > known.get(occurrence, (0,))[0]:
                known[occurrence] = delay, cause
        queue = [
            (self.due(*occurrence), self._rank(occurrence[0]), -delay, *occurrence)
            for occurrence, (delay, _) in known.items()
        ]
        heapify(queue)
        result = Spread()
        watched: dict[frozenset[tuple[int, int, int]], Millis] = {}
        length = self.schedule.period
        boundary = queue[0][0] if watch and queue else None
        while queue:
            if boundary is not None and queue[0][0] >= boundary:
                count = queue[0][0] // length
                state = frozenset((event, k - count, late) for _, _, late, event, k in queue)
                if state in watched:
                    result.repeats_from = watched[state]
                    break
                watched[state], boundary = queue[0][0], (count + 1) * length
            time, _, negated, event, period = heappop(queue)
            entry = known[event, period]
            if entry[0] != -negated:
                continue
            if len(result.late) >= most:
                result.stopped_at = time
                break
            result.late[event, period] = entry
            for slack, minimum, target, tokens, process, allowed, rank in self._from(event):
                delay = entry[0] - slack
                if delay <= 0:
                    break
                reached, then = (target, period + tokens), time + minimum + slack
                if delay <= known.get(reached, (0,))[0] or (
                    allowed is not None and delay > allowed
                ):
                    continue
                if until is None or then <= until:
                    known[reached] = delay, process
                    heappush(queue, (then, rank, -delay, *reached))
                else:
                    result.beyond[reached] = max(delay, result.beyond.get(reached, 0))
        return result

    def due(self, event: int, period: int) -> Millis:
        """When an occurrence happens with no delay."""
        return int(self.schedule.steady[event]) + period * self.schedule.period

    def waits(self, process: int, delay: Millis) -> bool:
        """Whether a process may make its end that late."""
        allowed = self.allowed_delay(self.graph.target[process], self.graph.kind[process])
        return allowed is None or delay <= allowed

    @cached_property
    def _ranks(self) -> Indices:
        at_once = self.graph.minimum_ms + self.schedule.slack == 0
        return self.graph.arcs.with_arcs(at_once).forward_ranks()

    def _rank(self, event: int) -> int:
        """Orders events of one moment. A feeder's delay must be final before it is judged."""
        return 0 if self.max_wait is None else int(self._ranks[event])

    def _from(self, event: int) -> _Onward:
        """The processes out of an event, least slack first."""
        if event not in self._onward:
            graph, schedule = self.graph, self.schedule
            processes = graph.arcs.outgoing.at(event)
            processes = processes[np.argsort(schedule.slack[processes], kind="stable")]
            columns = (schedule.slack, graph.minimum_ms, graph.target, graph.tokens, graph.kind)
            rows = zip(*(c[processes].tolist() for c in columns), processes.tolist(), strict=True)
            self._onward[event] = [
                (
                    slack,
                    minimum,
                    end,
                    tokens,
                    process,
                    self.allowed_delay(end, kind),
                    self._rank(end),
                )
                for slack, minimum, end, tokens, kind, process in rows
            ]
        return self._onward[event]

    def allowed_delay(self, departure: int, kind: int) -> Millis | None:
        """The most that a process of this kind may delay an event; None if there is no limit."""
        if self.max_wait is None or kind != ProcessKind.TRANSFER:
            return None
        usual = self.schedule.steady[departure] - self.schedule.planned[departure]
        return self.max_wait - int(usual)
