"""The best order of trains, by solving for the conflicts that are known and looking for more.

A model that lacks some conflicts gives a lower bound. Its plan is run exactly, and the conflicts
that are left are settled greedily, which gives a real plan and more conflicts for the next model.
When the best real plan meets the bound, it is proven the best.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, combinations, permutations

from maxrail.planning.budget import Budget
from maxrail.planning.dispatch.search.claims import Precedence
from maxrail.planning.dispatch.search.greedy import Greedy, as_planned, first_come, shortest_wait
from maxrail.planning.dispatch.search.lessons import Lessons
from maxrail.planning.dispatch.search.timeline import Score, Timeline
from maxrail.planning.dispatch.search.traffic import Goal, Traffic

MOST_PAIRS = 50_000
"""With more pairs of rivals than this, the solver finds nothing in any time worth waiting."""
_MOST_TIMES_TO_TRY = 5_000
"""Working out this many times of events is quicker than importing the solver."""
_FIRST_EFFORT = 2.0
_SHARE_FOR_SOLVER = 0.9


@dataclass(frozen=True)
class Choice:
    """The best plan found, or None if none beats the one that the search was given."""

    timeline: Timeline | None
    proven: bool
    """Whether there is no better plan."""
    bound: int
    """No plan has a lower value for the first goal."""


def best_order(traffic: Traffic, budget: Budget, to_beat: Score | None = None) -> Choice:
    """Search until the best plan is proven or the budget is spent.

    With nothing `to_beat`, a plan in the planned order is made however small the budget is.
    """
    return _Search(traffic, budget, to_beat).run()


class _Search:
    def __init__(self, traffic: Traffic, budget: Budget, to_beat: Score | None) -> None:
        self._traffic, self._budget = traffic, budget
        self._best: Timeline | None = None
        self._score, self._bounds = to_beat, [0] * len(traffic.goals)
        self._greedy = Greedy(traffic)
        self._lessons = Lessons(conflicts=self._greedy.met)

    def run(self) -> Choice:
        traffic = self._traffic
        unhindered = Timeline.of(traffic, ())
        if not unhindered.feasible:
            return Choice(None, proven=True, bound=0)
        # Waiting adds to every goal, except that it can undo a change or drop a connection.
        for number, (goal, value) in enumerate(zip(traffic.goals, unhindered.score(), strict=True)):
            if goal is not Goal.CHANGES and not unhindered.has_limits():
                self._bounds[number] = max(value, traffic.bound(goal))
        if self._score is None:
            self._consider(self._greedy.complete((), as_planned))
        rivals = traffic.rivals()
        proven = False
        try:
            if not self._is_proven():
                self._complete(())
            if Goal.CHANGES not in traffic.goals and not unhindered.has_limits():
                self._try_every_order(unhindered)
            small = sum(len(claims) ** 2 for claims in rivals) <= 2 * MOST_PAIRS
            for claims in rivals if small and not self._is_proven() else ():
                pairs = combinations(sorted(claims), 2)
                self._lessons.conflicts |= {p: None for p in pairs if traffic.waits(Precedence(*p))}
            proven = all(
                self._is_least(goal) or (small and self._minimize(goal))
                for goal in range(len(traffic.goals))
            )
        except KeyboardInterrupt:
            self._budget.interrupted = True
        return Choice(self._best, proven, self._bounds[0])

    def _is_least(self, goal: int) -> bool:
        return self._score is not None and self._score[goal] <= self._bounds[goal]

    def _is_proven(self) -> bool:
        return all(map(self._is_least, range(len(self._traffic.goals))))

    def _try_every_order(self, unhindered: Timeline) -> None:
        """Branch and bound, for goals that waiting only adds to. It gives up unless it is quick."""
        traffic, effort = self._traffic, _MOST_TIMES_TO_TRY
        pending: list[list[Precedence]] = [[]]
        while pending and not self._is_proven():
            effort -= len(unhindered.times)
            if effort < 0 or not self._budget.left:
                return
            timeline = Timeline.of(traffic, pending.pop())
            if not timeline.feasible or (self._score and timeline.score() >= self._score):
                continue
            claims = sorted(timeline.moved(), key=timeline.begins)
            if conflict := next(chain.from_iterable(map(timeline.conflicts, claims)), None):
                ways = permutations(conflict, 2)
                pending += ([*timeline.precedences, Precedence(*way)] for way in ways)
                continue
            self._consider(timeline)
            if self._best is not timeline:
                return
        if self._score is not None:
            self._bounds = list(self._score)

    def _minimize(self, goal: int) -> bool:
        """Improve on one goal while the ones before it stay. True once it is proven the least."""
        lessons, effort = self._lessons, _FIRST_EFFORT
        while self._budget.left:
            from maxrail.planning.dispatch.search.model import Model

            known, score = lessons.size, self._score
            most = [None] if score is None else [*score[:goal], score[goal] - 1]
            with self._budget.share(_SHARE_FOR_SOLVER) as budget:
                proposal = Model(self._traffic, lessons).propose(most, budget, effort)
            exact = not lessons.no_idling
            if exact and score is not None:
                exhausted = proposal.proven and proposal.precedences is None
                bound = score[goal] if exhausted else min(proposal.bound, score[goal])
                self._bounds[goal] = max(self._bounds[goal], bound)
            if proposal.precedences is not None:
                self._complete(proposal.precedences)
            elif proposal.proven:
                return exact
            if self._is_least(goal):
                return True
            if not proposal.proven:
                effort *= 2 if lessons.size > known else 8
            elif lessons.size == known and self._score == score:
                if lessons.no_idling:
                    return False
                lessons.no_idling = True
        return False

    def _complete(self, precedences: Iterable[Precedence]) -> None:
        """Learn from a plan that may have conflicts, and make real plans of it."""
        timeline, lessons = Timeline.of(self._traffic, precedences), self._lessons
        lessons.events |= timeline.times.keys() | timeline.overrun
        if not timeline.feasible:
            return
        lessons.changes |= dict.fromkeys(timeline.changes())
        left = [
            c for claim in sorted(timeline.moved()) if (c := next(timeline.conflicts(claim), ()))
        ]
        lessons.conflicts |= dict.fromkeys(left)
        if not left:
            self._consider(timeline)
        for preference in (first_come, shortest_wait, as_planned) if left else ():
            self._consider(self._greedy.complete(precedences, preference, self._is_promising))

    def _is_promising(self, timeline: Timeline) -> bool:
        """Whether there is time to complete a plan, and it may yet be the best."""
        self._budget.report()
        by_delay = self._traffic.goals[0] is Goal.ARRIVAL_DELAY
        if by_delay and self._score is not None and timeline.arrival_delay > self._score[0]:
            return False
        return self._budget.left > 0 or self._budget.interrupted

    def _consider(self, timeline: Timeline | None) -> None:
        if timeline is None:
            return
        self._lessons.events |= timeline.times.keys()
        if circuits := self._traffic.gridlocks(timeline.time):
            self._lessons.gridlocks |= dict.fromkeys(circuits)
            return
        score = timeline.score()
        if self._score is None or score < self._score:
            self._best, self._score = timeline, score
