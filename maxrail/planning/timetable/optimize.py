"""Solving the model until the exact check accepts what it proposes."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import gcd, inf
from threading import Event
from typing import Any

from maxrail.planning.budget import Budget
from maxrail.planning.solver import solve
from maxrail.planning.timetable.limits import Limits
from maxrail.planning.timetable.model.problem import Problem, Proposal
from maxrail.planning.timetable.model.unknowns import Sum
from maxrail.planning.timetable.start import Start

# Raising a lower bound by unsatisfiable cores suits sums in which most terms stay 0.
BY_CORES: dict[str, Any] = {"optimize_with_core": True, "linearization_level": 0}
BY_PROPAGATION: dict[str, Any] = {"linearization_level": 0}
BY_RELAXATION: dict[str, Any] = {}
_GROWTH = 8
_LEAST_EFFORT_IF_FINE = 2.0
_HEAD_START_SECONDS = 1.0
_FIRST_SLICE_SECONDS = 4.0
_MOST_CHECKED = 4
_MOST_ROUNDS_OF_FIXED_EFFORT = 40


Methods = Sequence[tuple[dict[str, Any], float]]
"""Parameters of the solver, each with the effort of its first turn."""


def suited_to(problem: Problem, method: dict[str, Any]) -> dict[str, Any]:
    """Propagation alone creeps round a circuit one step at a time, so fine steps keep the LP."""
    return method | {"linearization_level": 1} if problem.is_fine_grained else method


@dataclass
class Attempt:
    """The search for the least value of one objective, as far as it has come."""

    problem: Problem
    objective: Sum
    best: Proposal | None = None
    bound: int | None = None
    """No timetable that passes has a lower value."""
    none_exists: bool = False
    exhausted: bool = False
    """Whether the model has nothing better, though its cuts may have ruled out too much."""
    effort_spent: float = 0

    @property
    def value(self) -> float:
        """That of the best."""
        return inf if self.best is None else self.objective.value(self.best.solution)

    @property
    def optimal(self) -> bool:
        """Whether the best is proven to be."""
        return self.bound is not None and self.value <= self.bound

    @property
    def finished(self) -> bool:
        """Whether more time would change nothing."""
        return self.optimal or self.exhausted

    def run(
        self, budget: Budget, *, effort: float | None, first_only: bool = False, **parameters: Any
    ) -> None:
        """Solve once, check the answer, and learn from it if it fails."""
        problem, objective = self.problem, self.objective
        model, exact = problem.constraints.with_only(), problem.cuts.exact
        unit = gcd(*(weight for _, weight in objective.terms)) or 1
        scaled = Sum(tuple((variable, weight // unit) for variable, weight in objective.terms))
        if objective.terms:
            model.minimize(scaled.expression)
        if self.best is not None:
            model.proto.solution_hint.vars.extend(range(len(self.best.solution)))
            model.proto.solution_hint.values.extend(self.best.solution)
        outcome = solve(
            model, budget, effort=effort, first_only=first_only, **suited_to(problem, parameters)
        )
        self.effort_spent += outcome.effort
        if exact and outcome.bounded:
            bound = outcome.bound * unit + objective.constant
            self.bound = bound if self.bound is None else max(bound, self.bound)
        for solution in outcome.solutions[: -_MOST_CHECKED - 1 : -1]:
            if objective.value(solution) >= self.value:
                break
            if proposal := problem.propose(solution):
                self.best = proposal
        if outcome.proven:
            least = objective.value(outcome.solutions[-1]) if outcome.solutions else inf
            self.exhausted = self.value <= least
            self.none_exists = exact and not outcome.solutions and self.best is None

    def run_with_effort(self, budget: Budget, effort: float, **parameters: Any) -> "Attempt":
        """Go on for a fixed amount of work, so that every run ends alike."""
        for _ in range(_MOST_ROUNDS_OF_FIXED_EFFORT):
            if self.finished or self.effort_spent >= effort or not budget.left:
                break
            self.run(budget, effort=effort - self.effort_spent, **parameters)
        return self

    def then(self, objective: Sum, budget: Budget, effort: float, **parameters: Any) -> "Attempt":
        """Among the timetables that are as good as the best, seek the least of another sum."""
        assert self.best is not None
        self.problem.constraints.require(None, self.objective, None, int(self.value))
        return Attempt(self.problem, objective, self.best).run_with_effort(
            budget, effort, **parameters
        )


def any_timetable(start: Start, limits: Limits, budget: Budget, effort: float) -> Attempt:
    """Whichever is found first."""
    return Attempt(Problem(start, limits), Sum()).run_with_effort(budget, effort, **BY_PROPAGATION)


def minimize(
    start: Start,
    limits: Limits,
    objectives: Callable[[Problem], list[Sum]],
    budget: Budget,
    methods: Methods,
) -> tuple[Attempt, list[Sum]]:
    """Make the first of some objectives least. Returns the others too, for `Attempt.then`.

    One search aims at a proof, on one core, and so ends alike on every run. If it is not soon
    done, a second looks for good answers on all cores, in case time runs out.
    """
    done, proving_budget, finding_budget = Event(), budget.part(inf), budget.part(inf)

    def begin() -> tuple[Attempt, list[Sum]]:
        problem = Problem(start, limits)
        first, *others = objectives(problem)
        return Attempt(problem, first), others

    def find() -> tuple[Attempt, list[Sum]] | None:
        if done.wait(min(_HEAD_START_SECONDS, budget.left / 10)):
            return None
        finding = begin()
        _find_good_answers(finding[0], finding_budget)
        if finding[0].none_exists:
            proving_budget.seconds = 0
        return finding

    proving = begin()
    with ThreadPoolExecutor(1) as pool:
        found = pool.submit(find)
        try:
            _prove(proving[0], proving_budget, methods)
        except KeyboardInterrupt:
            budget.interrupt()
        finally:
            finding_budget.seconds = 0
            done.set()
        finding = found.result()
    if finding is None or proving[0].optimal or proving[0].none_exists:
        return proving
    better = min(proving, finding, key=lambda pair: (not pair[0].none_exists, pair[0].value))
    bounds = [attempt.bound for attempt, _ in (proving, finding) if attempt.bound is not None]
    better[0].bound = max(bounds, default=None)
    return better


def _prove(attempt: Attempt, budget: Budget, methods: Methods) -> None:
    """Each method stalls on some problems, so they take turns, longer each round."""
    scale, least = 1.0, _LEAST_EFFORT_IF_FINE * attempt.problem.is_fine_grained
    while budget.left and not attempt.finished:
        for method, effort in methods:
            turn = max(effort, least) * scale
            attempt.run_with_effort(budget, attempt.effort_spent + turn, **method)
        scale *= _GROWTH


def _find_good_answers(attempt: Attempt, budget: Budget) -> None:
    """In slices, since only at the end of one is it known whether its answers pass."""
    seconds = _FIRST_SLICE_SECONDS
    while budget.left and not attempt.finished:
        before = attempt.value
        if attempt.best is None:
            attempt.run(budget, effort=None, first_only=True)
        else:
            attempt.run(budget.part(seconds), effort=None)
            seconds *= 2 if attempt.value < before else 1.25
