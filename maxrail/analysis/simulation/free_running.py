"""The stochastic cycle time: the mean growth per period with no timetable to wait for."""

from collections.abc import Mapping

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.analysis.simulation.laws import Law
from maxrail.analysis.simulation.period_sweep import compile_program
from maxrail.analysis.simulation.runs import Runs
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import ProcessKind

_FEWEST_PERIODS = 200
# Large networks average over many events, so a few runs are enough.
_VALUES_A_PERIOD = 2**16
_FEWEST_RUNS, _MOST_RUNS = 4, 1024


def stochastic_cycle_time(
    graph: EventGraph,
    shift: Integers,
    laws: Mapping[ProcessKind, Law],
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
    pace = np.array([float(value) for value in spectrum.values])[spectrum.rank]
    times = vector.numerator.astype(np.float64) / vector.denominator.astype(np.float64)
    slack = times[inner.target] - times[inner.source] + inner.tokens * pace[inner.target]
    slack = np.maximum(slack - inner.minimum_ms, 0).round(3)

    half = max(periods, _FEWEST_PERIODS) // 2
    program = compile_program(inner, slack, shift, laws, 2 * half)
    count = min(max(_VALUES_A_PERIOD // program.row_count, _FEWEST_RUNS), _MOST_RUNS)
    runs = Runs(program, count, seed, None)
    lost = []
    for _ in range(2):
        for _ in range(half):
            runs.step()
        lost.append(runs.delays.mean(axis=1, dtype=np.float64))
    growth = (pace + (lost[1] - lost[0]) / half)[cyclic]
    component = graph.arcs.components[cyclic]
    return float(
        (np.bincount(component, growth)[component] / np.bincount(component)[component]).max()
    )
