"""From what the solver found to the fields of a `SearchResult`."""

from collections.abc import Iterator
from typing import Any

from maxrail.network.edits import edits_between
from maxrail.network.names import list_text
from maxrail.network.schema import Network
from maxrail.network.tables import ProcessKind
from maxrail.network.units import MINUTE, SECOND, length_text
from maxrail.planning.budget import Budget
from maxrail.planning.timetable.explain.changes import order_changes, time_changes
from maxrail.planning.timetable.explain.clash import find_clash
from maxrail.planning.timetable.explain.remedies import find_remedies
from maxrail.planning.timetable.optimize import Attempt

_SHARE_FOR_THE_CLASH = 0.6


def result_fields(
    network: Network, attempt: Attempt, budget: Budget, *, explain: bool = True
) -> dict[str, Any]:
    """If there is no timetable and `explain` is true, this goes on to seek the reason."""
    problem, best = attempt.problem, attempt.best
    start = problem.start
    fields: dict[str, Any] = {
        "before": start.graph,
        "limits": tuple(_limits(attempt)),
        "notes": tuple(_notes(attempt)),
        "none_exists": attempt.none_exists,
    }
    if best is not None:
        edits = edits_between(network, best.graph.network)
        if any(edit.path[-1] == "run" for edit in edits):
            fields["notes"] += (
                "A minimum that followed from a time that moves is written as 'run', and so stays.",
            )
        fields |= {
            "network": best.graph.network,
            "edits": edits,
            "changes": time_changes(start, best.times),
            "reordered": order_changes(start, best.times),
            "findings": best.checked.failures,
        }
    elif attempt.none_exists and explain:
        clash, minimal = find_clash(problem, budget.part(budget.left * _SHARE_FOR_THE_CLASH))
        remedies = find_remedies(network, start, problem.limits, clash, budget)
        fields |= {"clash": clash, "clash_is_minimal": minimal, "remedies": remedies}
    return fields | {"interrupted": budget.interrupted}


def _limits(attempt: Attempt) -> Iterator[str]:
    problem = attempt.problem
    limits, graph = problem.limits, problem.graph
    step = length_text(limits.step) if limits.step >= MINUTE else f"{limits.step / SECOND:g} s"
    yield f"times in steps of {step}"
    yield f"no train over {length_text(limits.stretch)} slower"
    if limits.max_shift is not None:
        yield f"no time moved over {length_text(limits.max_shift)}"
    if limits.kept:
        yield f"{list_text(sorted(limits.kept), most=5)} kept"
    if not limits.more_trains and problem.added_trains.terms:
        yield "no more trains"
    if limits.other_events == "near" and graph.network.connections:
        yield "the same trains connecting"
    of_lines = graph.by_rule(lambda rule: rule.step is not None, True)
    if (~of_lines & (graph.kind == ProcessKind.TURN)).any():
        yield "each vehicle working the same trips"
    if graph.network.couplings:
        yield "the same trains coupled"
    if graph.is_listed.any():
        yield "listed processes in their written order"


def _notes(attempt: Attempt) -> Iterator[str]:
    checks = attempt.problem.limits.checks
    unsteered = {"max-settling": checks.max_settling, "max-occupation": checks.max_occupation}
    for name in (name for name, value in unsteered.items() if value is not None):
        yield f"The search cannot steer by '{name}', so that is only checked afterwards."
    if attempt.best is not None:
        yield from attempt.best.graph.assumptions
