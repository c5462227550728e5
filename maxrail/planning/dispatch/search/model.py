"""The choice of order as a CP-SAT model. Importing this module imports OR-Tools."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, permutations
from math import gcd
from typing import Any

from ortools.sat.python import cp_model

from maxrail.compile.order.processes import INSTANT
from maxrail.graph.route import Occurrence
from maxrail.network.units import Millis
from maxrail.planning.budget import Budget
from maxrail.planning.dispatch.search.claims import Claim, Precedence, Wait
from maxrail.planning.dispatch.search.lessons import Lessons
from maxrail.planning.dispatch.search.traffic import Goal, Traffic
from maxrail.planning.solver import solve

_Literal = Any
"""A Boolean variable of the model, or its negation."""


@dataclass(frozen=True)
class Proposal:
    """The best order under the known conflicts, or None if there is none within the limits."""

    precedences: list[Precedence] | None = field(repr=False)
    proven: bool
    bound: int
    """No plan within the limits has a lower value."""


class Model:
    """Only what the lessons name is in it, so its best plan is at least as good as any real one.

    Each event has a variable for its delay, in the largest unit that all figures are multiples of.
    """

    def __init__(self, traffic: Traffic, lessons: Lessons) -> None:
        self._traffic, self._model = traffic, cp_model.CpModel()
        self._fixed = dict.fromkeys((*traffic.required, *traffic.dominant()))
        ways = [[Precedence(*pair) for pair in permutations(c, 2)] for c in lessons.conflicts]
        self._changes = list(lessons.changes)
        precedences = dict.fromkeys(chain(self._fixed, *ways, self._changes, *lessons.gridlocks))
        optional = [wait for precedence in precedences for wait in traffic.waits(precedence)]
        ends = (end for wait in optional for end in wait[:2])
        events = dict.fromkeys(chain(traffic.seeds, sorted(lessons.events), ends))
        always = [w for at in events for w in traffic.waits_from(at) if w.target in events]
        self._unit = gcd(*self._figures(events, [*optional, *always])) or 1
        self._delay = {at: self._new_delay(at) for at in events}
        self._into: dict[Occurrence, list[tuple[Wait, list[_Literal]]]] = defaultdict(list)
        self._chosen: dict[Precedence, _Literal] = {}

        for wait in always:
            self._require(wait, [] if wait.limit is None else [self._within_limit(wait)])
        for precedence in self._fixed:
            self._model.add_bool_or([self._literal(precedence)])
        for options in ways:
            if len(options) == 2 and self._chosen.keys().isdisjoint(options):
                self._literal(options[1], ~self._literal(options[0]))
            elif self._fixed.keys().isdisjoint(options):
                self._model.add_bool_or([self._literal(way) for way in options])
        for circuit in lessons.gridlocks:
            self._model.add_bool_or([~self._literal(precedence) for precedence in circuit])
        for precedence in self._changes:
            self._literal(precedence)
        for claims in traffic.rivals():
            self._one_at_a_time(claims)
        if lessons.no_idling:
            self._forbid_idling()

    def _figures(self, events: Iterable[Occurrence], waits: Sequence[Wait]) -> Iterator[Millis]:
        traffic = self._traffic
        yield from (time - traffic.due(at) for at, time in traffic.seeds.items())
        if Goal.LAST_ARRIVAL in traffic.goals or traffic.rivals():
            yield from map(traffic.due, events)
        # An instant only forbids a circle of waits, which a whole unit does as well.
        yield from (self._excess(w) - (w.minimum == INSTANT) * INSTANT for w in waits)

    def _excess(self, wait: Wait) -> Millis:
        """The delay that a wait causes if its source is on time."""
        return self._traffic.due(wait.source) + wait.minimum - self._traffic.due(wait.target)

    def _units(self, duration: Millis) -> int:
        return -(-duration // self._unit)

    def _least_delay(self, at: Occurrence) -> int:
        due = self._traffic.due(at)
        return self._units(self._traffic.seeds.get(at, due) - due)

    def _new_delay(self, at: Occurrence) -> cp_model.IntVar:
        most = (self._traffic.latest(at) - self._traffic.due(at)) // self._unit
        return self._model.new_int_var(self._least_delay(at), most, "")

    def _offer(self, wait: Wait) -> cp_model.LinearExpr:
        return self._delay[wait.source] + self._units(self._excess(wait))

    def _require(self, wait: Wait, conditions: list[_Literal]) -> None:
        self._model.add(self._delay[wait.target] >= self._offer(wait)).only_enforce_if(conditions)
        self._into[wait.target].append((wait, conditions))

    def _within_limit(self, wait: Wait) -> _Literal:
        assert wait.limit is not None
        held = self._model.new_bool_var("")
        most = (wait.limit - self._traffic.due(wait.target)) // self._unit
        self._model.add(self._offer(wait) <= most).only_enforce_if(held)
        self._model.add(self._offer(wait) > most).only_enforce_if(~held)
        return held

    def _literal(self, precedence: Precedence, literal: _Literal | None = None) -> _Literal:
        if precedence not in self._chosen:
            chosen = self._model.new_bool_var("") if literal is None else literal
            self._chosen[precedence] = chosen
            for wait in self._traffic.waits(precedence):
                self._require(wait, [chosen])
        return self._chosen[precedence]

    def _one_at_a_time(self, claims: Sequence[Claim]) -> None:
        """The pairs say as much, but the solver reasons far better about a whole queue."""
        traffic, unit, queue = self._traffic, self._unit, []
        for claim, held in traffic.least_holds(claims).items():
            entry = traffic.claims.entry(claim)
            if held >= unit:
                start = self._delay[entry] + traffic.due(entry) // unit
                queue.append(self._model.new_fixed_size_interval_var(start, held // unit, ""))
        self._model.add_no_overlap(queue)

    def _forbid_idling(self) -> None:
        """Let an event be only as late as something makes it."""
        model = self._model
        for at, delay in self._delay.items():
            reasons = [model.new_bool_var("") for _ in range(len(self._into[at]) + 1)]
            model.add(delay <= self._least_delay(at)).only_enforce_if(reasons[-1])
            for reason, (wait, conditions) in zip(reasons, self._into[at], strict=False):
                model.add(delay <= self._offer(wait)).only_enforce_if(reason)
                model.add_bool_and(conditions).only_enforce_if(reason)
            model.add_bool_or(reasons)

    def _value(self, goal: Goal) -> tuple[cp_model.LinearExpr, int]:
        """An expression for a goal, and what one of its units is worth."""
        if goal is Goal.CHANGES:
            return cp_model.LinearExpr.sum([~self._chosen[each] for each in self._changes]), 1
        arrivals = {at: delay for at, delay in self._delay.items() if self._traffic.is_arrival(at)}
        if goal is Goal.ARRIVAL_DELAY:
            return cp_model.LinearExpr.sum(list(arrivals.values())), self._unit
        latest = max(map(self._traffic.latest, arrivals))
        last = self._model.new_int_var(0, self._units(latest), "")
        for at, delay in arrivals.items():
            self._model.add(last >= delay + self._traffic.due(at) // self._unit)
        return last, self._unit

    def propose(self, most: Sequence[int | None], budget: Budget, effort: float) -> Proposal:
        """Keep the first goals to `most`, and of those make the last as small as possible."""
        for goal, limit in zip(self._traffic.goals, most, strict=False):
            value, unit = self._value(goal)
            if limit is not None:
                self._model.add(value <= limit // unit)
        self._model.minimize(value)
        outcome = solve(self._model, budget, effort=effort, linearization_level=0)
        if not outcome.solutions:
            return Proposal(None, outcome.proven, outcome.bound * unit)
        values = outcome.solutions[-1]
        chosen = [
            precedence
            for precedence, literal in self._chosen.items()
            if (values[literal.index] if literal.index >= 0 else not values[(~literal).index])
        ]
        return Proposal(chosen, outcome.proven, outcome.bound * unit)
