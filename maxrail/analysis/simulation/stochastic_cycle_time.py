"""The stochastic cycle time: the mean growth per period with no timetable to wait for."""

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.analysis.simulation.fixed_order.period_sweep import plan_sweep
from maxrail.analysis.simulation.fixed_order.runs import FixedOrderRuns
from maxrail.analysis.simulation.noise import Noise
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph

_FEWEST_PERIODS = 200
# Large networks average over many events, so a few runs are enough.
_VALUES_A_PERIOD = 2**16
_FEWEST_RUNS, _MOST_RUNS = 4, 1024


def stochastic_cycle_time(
    graph: EventGraph,
    shift: Integers,
    noise: Noise,
    periods: int,
    seed: np.random.SeedSequence,
) -> float | None:
    """Milliseconds, or None with no circuit.

    Each component starts on its eigenvector and is measured against it, so that with no
    disturbance the result is the cycle time itself. The first half of each run is warm-up.
    """
    cyclic = spectrum_of(graph).rank >= 0
    keep = graph.arcs.on_circuit & cyclic[graph.source]
    if not keep.any():
        return None
    inner = graph if keep.all() else graph.with_processes(keep)
    spectrum = spectrum_of(inner)
    vector = spectrum.eigenvector()
    cycle_times = np.array([float(value) for value in spectrum.values])[spectrum.rank]
    times = vector.numerator.astype(np.float64) / vector.denominator.astype(np.float64)
    slack = times[inner.target] - times[inner.source] + inner.tokens * cycle_times[inner.target]
    slack = np.maximum(slack - inner.minimum_ms, 0).round(3)

    half = max(periods, _FEWEST_PERIODS) // 2
    sweep = plan_sweep(inner, slack, shift, noise[keep], 2 * half)
    count = min(max(_VALUES_A_PERIOD // sweep.row_count, _FEWEST_RUNS), _MOST_RUNS)
    runs = FixedOrderRuns(sweep, count, seed, None)
    lost = []
    for _ in range(2):
        for _ in range(half):
            runs.step()
        lost.append(runs.delays.mean(axis=1, dtype=np.float64))
    growth = (cycle_times + (lost[1] - lost[0]) / half)[cyclic]
    component = graph.arcs.components[cyclic]
    return float(
        (np.bincount(component, growth)[component] / np.bincount(component)[component]).max()
    )
