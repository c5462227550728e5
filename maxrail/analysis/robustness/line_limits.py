"""How much longer a run, dwell or turn may take when every train of its line is slowed alike.

A circuit may hold the same run of several trains, and then gains the extra time once for each.
So the minimum may grow by the least, over all circuits, of their slack for each such run in them.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from maxrail.algebra.digraph import Adjacency, Digraph
from maxrail.algebra.howard import largest_ratios
from maxrail.algebra.integers import Indices, Mask
from maxrail.analysis.robustness.process_limits import least_slacks, on_limiting_circuit
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import VEHICLE_KINDS

_PAIRS_AT_ONCE = 1_000_000


def made_by_a_line(graph: EventGraph) -> Mask:
    """The runs, dwells and turns of the network's `lines`."""
    return np.asarray(graph.of_kind(VEHICLE_KINDS) & ~graph.is_listed)


def line_steps(graph: EventGraph) -> Indices:
    """For each process, the first that is the same run, dwell or turn of any train of its line."""
    of_first_train = np.arange(graph.event_count)
    for route in graph.routes:
        points = route.first_event + np.arange(len(route.points))
        of_first_train[points[0] :][: route.copies * len(points)] = np.tile(points, route.copies)
    own = np.flatnonzero(made_by_a_line(graph))
    ends = of_first_train[graph.source[own]] * graph.event_count + of_first_train[graph.target[own]]
    _, first, alike = np.unique(ends, return_index=True, return_inverse=True)
    steps = np.arange(graph.process_count)
    steps[own] = own[first[alike]]
    return steps


def shared_growth(graph: EventGraph, steps: Indices, processes: Indices) -> dict[int, Fraction]:
    """For each of `steps` that several of `processes` share, how many milliseconds its minimum
    may grow. A step is left out if no circuit limits it, or if the timetable is unstable."""
    if schedule_of(graph).growing.any():
        return {}
    shared = processes[np.bincount(steps[processes], minlength=len(steps))[steps[processes]] > 1]
    circling = shared[graph.arcs.on_circuit[shared]]
    simultaneous = steps[circling[~on_limiting_circuit(graph)[circling]]]
    limited = circling[~np.isin(steps[circling], simultaneous)]
    growth: dict[int, Fraction] = {}
    for batch in _batches(limited[np.argsort(steps[limited], kind="stable")], steps):
        growth |= _least_slack_for_each_train(graph, batch, steps[batch])
    return growth


def _batches(processes: Indices, steps: Indices) -> Iterator[Indices]:
    """Whole steps, a few at a time, since a step of n trains has n² pairs of them."""
    _, starts, trains = np.unique(steps[processes], return_index=True, return_counts=True)
    batch = np.cumsum(trains**2) // _PAIRS_AT_ONCE
    if len(processes):
        yield from np.split(processes, starts[np.flatnonzero(np.diff(batch)) + 1])


def _least_slack_for_each_train(
    graph: EventGraph, processes: Indices, steps: Indices
) -> dict[int, Fraction]:
    """The least cycle mean of a small graph for each step: its nodes are the step's trains, and
    its arcs the paths of least slack from one to another."""
    _, circuit_set = np.unique(
        steps * graph.event_count + graph.arcs.components[graph.source[processes]],
        return_inverse=True,
    )
    earlier = np.repeat(np.arange(len(processes)), np.bincount(circuit_set)[circuit_set])
    later = Adjacency.group(circuit_set, len(processes)).at_all(circuit_set)
    slack = least_slacks(graph, graph.target[processes[earlier]], graph.source[processes[later]])
    slack = slack + schedule_of(graph).slack[processes[later]]
    names, group = np.unique(steps, return_inverse=True)
    means = largest_ratios(
        Digraph(len(processes), earlier, later), -slack, np.ones_like(later), group
    )
    return {
        step: -Fraction(int(means.numerator[number]), int(means.denominator[number]))
        for number, step in enumerate(names.tolist())
    }
