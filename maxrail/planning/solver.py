"""Running CP-SAT within a time limit, with progress, Ctrl-C and repeatable answers.

Importing this module imports OR-Tools, which is slow: only code that searches does so.
"""

import os
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from ortools.sat.python import cp_model

from maxrail.planning.budget import Budget

_POLL_SECONDS = 0.1
_MOST_WORKERS = 8


@dataclass(frozen=True)
class Outcome:
    """What one run of the solver found."""

    solutions: tuple[Sequence[int], ...]
    """Each better than the one before, as the value of every variable by its `index`."""
    proven: bool
    """Whether the last solution is the best, or if there is none, that none exists."""
    bound: int = 0
    """No solution has a lower objective. It says nothing unless `bounded`."""
    bounded: bool = False
    effort: float = 0
    """The work done, as `solve` measures it."""


class _Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.solutions: list[Sequence[int]] = []

    def on_solution_callback(self) -> None:
        self.solutions.append(list(self.response_proto.solution))


def solve(
    model: cp_model.CpModel,
    budget: Budget,
    *,
    effort: float | None = None,
    first_only: bool = False,
    **parameters: object,
) -> Outcome:
    """Minimize a model's whole-number objective, or with none, find any solution.

    `effort` limits the work in the solver's own measure, which is about seconds but the same on
    every machine. With it one worker searches, so every run gives the same answer unless the
    budget ends first. Without it, all cores search. `parameters` are CP-SAT's.
    """
    if not budget.left:
        return Outcome((), proven=False)
    solver, collector = cp_model.CpSolver(), _Collector()
    settings = {
        "max_time_in_seconds": budget.left,
        "catch_sigint_signal": False,
        "stop_after_first_solution": first_only,
        "num_workers": 1 if effort else max(2, min(os.cpu_count() or 1, _MOST_WORKERS)),
        **({"max_deterministic_time": effort} if effort else {}),
        **parameters,
    }
    for name, value in settings.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    status = _run(solver, model, collector, budget)
    if status == cp_model.MODEL_INVALID:
        raise OverflowError(model.validate() or solver.solution_info())
    solutions = collector.solutions
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        last = list(solver.response_proto.solution)
        solutions = [*(found for found in solutions if found != last), last]
    proven = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    bound = ceil(solver.best_objective_bound - 1e-6)
    # A run that is stopped before its search begins reports 0.
    bounded = bool(solutions) or bound != 0
    return Outcome(tuple(solutions), proven, bound, bounded, solver.deterministic_time)


def _run(
    solver: cp_model.CpSolver, model: cp_model.CpModel, collector: _Collector, budget: Budget
) -> cp_model.CpSolverStatus:
    """Solve in a thread, since Python hears Ctrl-C only in the main one."""
    statuses, finished = [], threading.Event()

    def work() -> None:
        try:
            statuses.append(solver.solve(model, collector))
        finally:
            finished.set()

    threading.Thread(target=work, daemon=True).start()
    while not finished.is_set():
        try:
            finished.wait(_POLL_SECONDS)
            budget.report()
        except KeyboardInterrupt:
            budget.interrupt()
        if not budget.left:
            solver.stop_search()
    return statuses[0] if statuses else cp_model.UNKNOWN
