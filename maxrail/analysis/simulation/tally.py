"""What a batch of runs adds up to. Only these sums outlive it, which bounds the memory."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.analysis.simulation.engines import RunPlan, start_runs
from maxrail.analysis.simulation.noise import Doubles
from maxrail.network.units import Millis

# Counters are single bytes and sums are 32-bit floats, so both are emptied this often.
_PERIODS_A_ROUND = 250


@dataclass(frozen=True, eq=False)
class Experiment:
    """All that a batch needs. It can be sent to another process."""

    plan: RunPlan
    warmup: int
    periods: int
    late: Millis
    max_wait: Millis | None
    groupings: tuple[tuple[Indices, int], ...]
    """For each way of grouping, each event's group or -1, and the number of groups."""


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums over runs. The figures have a row for mean delay and one for punctuality, and a
    column for each group."""

    figures: Doubles
    squares: Doubles
    held: Integers
    missed: Integers

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


def run_batch(
    experiment: Experiment,
    count: int,
    seed: np.random.SeedSequence,
    on_period: Callable[[], None] | None = None,
) -> Tally:
    """Simulate `count` runs."""
    runs = start_runs(experiment.plan, count, seed, experiment.max_wait)

    def step() -> None:
        runs.step()
        if on_period is not None:
            on_period()

    for _ in range(experiment.warmup):
        step()
    totals = np.zeros((2, *runs.delays.shape))
    connections = np.zeros((2, len(runs.held)), dtype=np.int64)
    can_miss = experiment.max_wait is not None or not len(experiment.plan.transfers)
    for done in range(0, experiment.periods, _PERIODS_A_ROUND):
        delay = np.zeros_like(runs.delays)
        punctual = np.zeros(delay.shape, dtype=np.uint8)
        held, missed = np.zeros((2, *runs.held.shape), dtype=np.uint8)
        for _ in range(min(_PERIODS_A_ROUND, experiment.periods - done)):
            step()
            delay += runs.delays
            punctual += (runs.delays <= experiment.late).view(np.uint8)
            held += runs.held.view(np.uint8)
            if can_miss:
                missed += runs.missed.view(np.uint8)
        totals[0] += delay
        totals[1] += punctual
        connections += held.sum(axis=1, dtype=np.int64), missed.sum(axis=1, dtype=np.int64)
    totals /= experiment.periods
    means = np.concatenate([_group_means(totals, *way) for way in experiment.groupings], axis=1)
    return Tally(means.sum(axis=2), (means**2).sum(axis=2), *connections)


def _group_means(totals: Doubles, group: Indices, group_count: int) -> Doubles:
    from scipy.sparse import csr_array

    events = np.flatnonzero(group >= 0)
    members = csr_array(
        (np.ones(len(events)), (group[events], events)), shape=(group_count, len(group))
    )
    sizes = np.maximum(np.bincount(group[events], minlength=group_count), 1)
    return np.asarray(np.stack([members @ figure for figure in totals]) / sizes[:, None])
