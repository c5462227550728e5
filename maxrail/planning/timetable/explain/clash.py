"""When there is no timetable: a set of requirements that clash, none of which can be left out."""

from dataclasses import replace

from maxrail.graph.labels import line_name
from maxrail.network.names import list_text
from maxrail.network.units import length_text
from maxrail.planning.budget import Budget
from maxrail.planning.fleet.bounds import busiest_track
from maxrail.planning.solver import solve
from maxrail.planning.timetable.model.problem import Problem
from maxrail.planning.timetable.optimize import BY_PROPAGATION, suited_to
from maxrail.planning.timetable.requirements import Requirement

_EFFORT_OF_A_TRIAL = 2.0
# The railway explains more than the limits of the search do, so it is tried first.
_OF_THE_SEARCH = ("keep", "max-shift", "stretch")


def find_clash(problem: Problem, budget: Budget) -> tuple[tuple[Requirement, ...], bool]:
    """For a model with no solution. Also says whether the set is proven to be minimal.

    The method is Junker's QuickXplain (2004), which halves the candidates.
    """
    minimal = True

    def clashes(required: list[Requirement]) -> bool:
        nonlocal minimal
        model = problem.constraints.with_only(required)
        outcome = solve(
            model, budget, effort=_EFFORT_OF_A_TRIAL, **suited_to(problem, BY_PROPAGATION)
        )
        minimal &= outcome.proven
        return outcome.proven and not outcome.solutions

    def needed(
        given: list[Requirement], candidates: list[Requirement], grew: bool
    ) -> list[Requirement]:
        if not budget.left:
            return candidates
        if grew and clashes(given):
            return []
        if len(candidates) <= 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = needed(given + first, second, True)
        return needed(given + of_second, first, bool(of_second)) + of_second

    overfull = _overfull(problem)
    if overfull is not None and clashes([overfull[0]]):
        return (replace(overfull[0], text=overfull[0].text + overfull[1]),), True
    candidates = sorted(
        problem.constraints.switches, key=lambda r: (r.kind in _OF_THE_SEARCH, r.kind, r.text)
    )
    clash = needed([], candidates, True)
    clash.sort(key=lambda r: (r.kind in _OF_THE_SEARCH, not r.position.line, r.position))
    if len(clash) == 1:
        clash = [_with_its_lines(problem, clash[0])]
    return tuple(clash), minimal and budget.left > 0


def _with_its_lines(problem: Problem, requirement: Requirement) -> Requirement:
    """A resource that is at fault by itself, with those that it is too little for."""
    graph, occupations = problem.graph, problem.graph.occupations
    names = {
        line_name(graph, int(occupations.entry[row])) or "": None
        for number, resource in enumerate(occupations.resources)
        if problem.words.of_resource(resource) == requirement
        for row in occupations.rows(number)
    }
    lines = f", which leaves too little room for {list_text([*names], most=5)}" if names else ""
    return replace(requirement, text=requirement.text + lines)


def _overfull(problem: Problem) -> tuple[Requirement, str] | None:
    """The track whose trains need longer than the period, and words that say so."""
    load = busiest_track(problem.graph)
    if load is None or load.millis <= problem.period:
        return None
    needs = f"{length_text(load.millis)} of every {length_text(problem.period)}"
    return problem.words.of_resource(load.track), f", and its trains need {needs}"
