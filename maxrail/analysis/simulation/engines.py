"""Choosing how a graph's runs are made: in the planned order, or first come, first served."""

import numpy as np

from maxrail.analysis.schedule.steady_state import schedule_of, slack_under
from maxrail.analysis.schedule.time_order import period_shifts
from maxrail.analysis.simulation.disturbances import DisturbedGraph
from maxrail.analysis.simulation.first_come.moves import reorderable_queues
from maxrail.analysis.simulation.first_come.plan import FirstComePlan
from maxrail.analysis.simulation.first_come.runs import FirstComeRuns
from maxrail.analysis.simulation.first_come.steps import steps_of
from maxrail.analysis.simulation.fixed_order.period_sweep import PeriodSweep, plan_sweep
from maxrail.analysis.simulation.fixed_order.runs import FixedOrderRuns
from maxrail.graph.resources import Resource
from maxrail.network.limits import MAX_REMEMBERED

RunPlan = PeriodSweep | FirstComePlan

_VALUES_A_BATCH = {PeriodSweep: 2**21, FirstComePlan: 2**22}
_NARROWEST_BATCH, _WIDEST_BATCH = 16, 1024


def plan_runs(
    model: DisturbedGraph, periods: int, *, reorder: bool
) -> tuple[RunPlan, set[Resource]]:
    """The plan for runs of so many periods, and the resources on which trains may change order."""
    graph, schedule = model.graph, schedule_of(model.graph)
    if reorder and len(graph.occupations):
        steps = steps_of(graph, schedule)
        if queues := reorderable_queues(graph, steps):
            plan = FirstComePlan(model, schedule, steps, queues, periods)
            return plan, {queue.resource for queue in queues}
    slack = slack_under(graph, schedule.planned, schedule.period)
    unheld = None
    if graph.unheld is not None:
        unheld = graph.unheld, slack_under(graph.unheld, schedule.planned, schedule.period)
    shift = period_shifts(graph, schedule)
    noise = model.process_noise
    return plan_sweep(graph, slack, shift, noise, periods, unheld, model.start_noise), set()


def batch_sizes(plan: RunPlan, runs: int) -> list[int]:
    """They depend on the network alone, so the result does not depend on who runs the batches."""
    values = plan.values_a_run
    width = min(max(_VALUES_A_BATCH[type(plan)] // values, _NARROWEST_BATCH), _WIDEST_BATCH)
    batches = -(-runs // max(1, min(width, MAX_REMEMBERED // values)))
    return [(runs + number) // batches for number in range(batches)]


def start_runs(
    plan: RunPlan, count: int, seed: np.random.SeedSequence, max_wait: int | None = None
) -> FixedOrderRuns | FirstComeRuns:
    """A batch of runs that start on time. Each `step` gives the delays of one more period."""
    if isinstance(plan, FirstComePlan):
        return FirstComeRuns(plan, count, seed, max_wait)
    return FixedOrderRuns(plan, count, seed, max_wait)
