"""A timetable with some late trains, as the search sees it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import permutations

import numpy as np

from maxrail.analysis.delay.spread import Spreader
from maxrail.graph.route import Occurrence
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import Millis
from maxrail.planning.dispatch.search.claims import Claim, Claims, Precedence, TimeOf, Wait
from maxrail.planning.dispatch.search.traffic import Conflict, Goal, Traffic


class LateTraffic(Traffic):
    """The graph without the processes that keep its order, unrolled up to `horizon`.

    If the delay `settles`, every train must be on time by then. If not, later events are left out.
    No event is later than `most_delay`.
    """

    goals = Goal.ARRIVAL_DELAY, Goal.CHANGES

    def __init__(
        self,
        spreader: Spreader,
        given: Mapping[int, Millis],
        *,
        horizon: Millis,
        settles: bool,
        most_delay: Millis,
    ) -> None:
        graph, schedule = spreader.graph, spreader.schedule
        self._spreader, self._period = spreader, schedule.period
        self._horizon, self._settles, self._most_delay = horizon, settles, most_delay
        self._steady: list[Millis] = schedule.steady.tolist()
        self._arrivals: list[bool] = (graph.event_kind == EventKind.ARRIVAL).tolist()
        self._keeps_order = graph.by_rule(lambda rule: rule.resource is not None, False)
        self._onward: dict[Occurrence, list[Wait]] = {}
        self.claims = Claims(graph.occupations, schedule.steady, self._period, graph.event_count)
        self.seeds = {(event, 0): self._steady[event] + delay for event, delay in given.items()}

    def due(self, occurrence: Occurrence) -> Millis:
        """In the timetable, or as late as it always is."""
        return self._steady[occurrence[0]] + occurrence[1] * self._period

    def latest(self, occurrence: Occurrence) -> Millis:
        """Past the horizon, nothing is late."""
        due = self.due(occurrence)
        return due if due > self._horizon else due + self._most_delay

    def _is_followed(self, occurrence: Occurrence) -> bool:
        return self._settles or self.due(occurrence) <= self._horizon

    def waits_from(self, occurrence: Occurrence) -> Sequence[Wait]:
        """The runs, dwells, turns, connections and listed processes."""
        if occurrence not in self._onward:
            processes = self._spreader.graph.arcs.outgoing.at(occurrence[0])
            waits = (self._wait(p, occurrence) for p in processes[~self._keeps_order[processes]])
            self._onward[occurrence] = [
                wait
                for wait in waits
                if self._is_followed(wait.target)
                and self.latest(wait.source) + wait.minimum > self.due(wait.target)
            ]
        return self._onward[occurrence]

    def _wait(self, process: int, source: Occurrence) -> Wait:
        spreader, graph = self._spreader, self._spreader.graph
        target = int(graph.target[process]), source[1] + int(graph.tokens[process])
        slack, kind = max(0, int(spreader.schedule.slack[process])), int(graph.kind[process])
        allowed = spreader.allowed_delay(target[0], kind)
        limit = None if allowed is None else self.due(target) + allowed
        return Wait(source, target, self.due(target) - self.due(source) - slack, kind, limit)

    def is_arrival(self, occurrence: Occurrence) -> bool:
        """At any stop."""
        return self._arrivals[occurrence[0]]

    def is_planned(self, precedence: Precedence) -> bool:
        """Whether trains that are on time keep it."""
        return self.hindrance(precedence, self.due) <= 0

    def must_resolve(self, conflict: Conflict) -> bool:
        """Not one that the timetable has itself, and that no waiting mends."""
        followed = all(self._is_followed(self.claims.exit(claim)) for claim in conflict)
        return followed and any(self.is_planned(Precedence(*p)) for p in permutations(conflict, 2))

    def changes(self, moved: Iterable[Claim], time: TimeOf) -> list[Precedence]:
        """Each two trains that change places, and each that takes a platform out of turn."""
        return [
            precedence
            for claim in sorted(moved)
            for follower in dict.fromkeys(self._planned_followers(claim, time))
            if self.hindrance(precedence := Precedence(claim, follower), time) > 0
            and self.is_planned(precedence)
            and not self.is_planned(precedence.reversed())
            and self._is_followed(self.claims.exit(follower))
        ]

    def _planned_followers(self, claim: Claim, time: TimeOf) -> Iterator[Claim]:
        claims, graph = self.claims, self._spreader.graph
        resource, number = claims.resource(claim), claims.resource_number(claim)
        if resource.capacity == 1:
            start, end = claims.span(claim, self.due)[0], claims.span(claim, time)[1]
            if not resource.implied:
                yield from claims.scheduled(number, start, end + claims.reach(number))
            return
        leaves = claims.exit(claim)
        processes = graph.arcs.outgoing.at(leaves[0])
        for process in processes[np.flatnonzero(graph.kind[processes] == ProcessKind.PLATFORM)]:
            if graph.resource(process) is resource:
                arrives = self._wait(process, leaves).target
                yield from (
                    other
                    for other in claims.at(arrives)
                    if claims.resource_number(other) == number and claims.entry(other) == arrives
                )
