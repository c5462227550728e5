"""Quick plans: settling conflicts one by one, as they arise."""

from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush
from itertools import permutations

from maxrail.planning.dispatch.search.claims import Precedence
from maxrail.planning.dispatch.search.timeline import Timeline
from maxrail.planning.dispatch.search.traffic import Conflict, Traffic

Preference = Callable[[Timeline, Precedence], tuple[int, ...]]
"""Ranks the ways to settle a conflict, the lowest first."""


def as_planned(timeline: Timeline, precedence: Precedence) -> tuple[int, ...]:
    """Keep the planned order."""
    return not timeline.traffic.is_planned(precedence), timeline.hindrance(precedence)


def first_come(timeline: Timeline, precedence: Precedence) -> tuple[int, ...]:
    """Let the train go first that is there first."""
    leader, follower = map(timeline.begins, precedence)
    return leader > follower, *shortest_wait(timeline, precedence)


def shortest_wait(timeline: Timeline, precedence: Precedence) -> tuple[int, ...]:
    """Hold the train that loses less by it."""
    return timeline.hindrance(precedence), not timeline.traffic.is_planned(precedence)


class Greedy:
    """Completes plans, and remembers every conflict that it meets on the way."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        self.met: dict[Conflict, None] = {}
        self.stuck_at: Conflict = ()
        """The last conflict that could not be settled."""

    def complete(
        self,
        precedences: Iterable[Precedence],
        preference: Preference,
        may_go_on: Callable[[Timeline], bool] = lambda _: True,
    ) -> Timeline | None:
        """Add precedences until no conflict is left. None at a dead end, or if told to stop."""
        while (timeline := Timeline.of(self._traffic, precedences)).feasible:
            count = len(timeline.precedences)
            if not self.settle(timeline, preference, may_go_on):
                break
            # A wait with a limit may have been dropped meanwhile, which changes the times.
            if len(timeline.precedences) == count or not timeline.has_limits():
                return timeline
            precedences = timeline.precedences
        return None

    def settle(
        self,
        timeline: Timeline,
        preference: Preference,
        may_go_on: Callable[[Timeline], bool] = lambda _: True,
    ) -> bool:
        """Settle a timeline's conflicts in the order of time. False if one cannot be."""
        unchecked = set(timeline.moved())
        queue = [(timeline.begins(claim), claim) for claim in unchecked]
        heapify(queue)
        while queue:
            begins, claim = heappop(queue)
            if timeline.begins(claim) > begins:
                heappush(queue, (timeline.begins(claim), claim))
                continue
            unchecked.remove(claim)
            conflict = next(timeline.conflicts(claim), None)
            if conflict is None:
                continue
            if not may_go_on(timeline):
                return False
            self.met[conflict] = None
            ways = (Precedence(*pair) for pair in permutations(conflict, 2))
            attempts = map(timeline.impose, sorted(ways, key=lambda way: preference(timeline, way)))
            moved = next((claims for claims in attempts if claims is not None), None)
            if moved is None:
                self.stuck_at = conflict
                return False
            for other in {claim, *moved} - unchecked:
                unchecked.add(other)
                heappush(queue, (timeline.begins(other), other))
        return True
