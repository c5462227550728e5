"""How much longer than scheduled a process can run in every period."""

from collections.abc import Sequence

import numpy as np

from maxrail.algebra.forest import roots_of
from maxrail.algebra.integers import Integers
from maxrail.algebra.paths import CostSearch
from maxrail.analysis.cycle import spectrum_of
from maxrail.analysis.schedule import schedule_of
from maxrail.model.graph import EventGraph
from maxrail.network.units import Millis


def planned_slack(graph: EventGraph) -> Integers:
    """Each process's slack in the network's timetable, or with none, in the regular one."""
    return schedule_of(graph).slack if graph.slack_ms is None else graph.slack_ms


def process_limits(graph: EventGraph, processes: Sequence[int]) -> list[Millis | None]:
    """For each process, the least slack on a path from its end back to its start.

    None with no such path, on a circuit of simultaneous events, and in an unstable timetable.
    """
    schedule = schedule_of(graph)
    if schedule.growing.any():
        return [None] * len(processes)
    inner = np.flatnonzero(graph.arcs.on_circuit)
    arcs = graph.arcs.with_arcs(inner)
    limited = graph.arcs.on_circuit.copy()
    limited[spectrum_of(graph).critical.empty_arcs] = False

    # A chain with no branch lies on the same circuits throughout, so one search serves it all.
    plain = (np.diff(arcs.incoming.offsets) == 1) & (np.diff(arcs.outgoing.offsets) == 1)
    plain[np.unique(graph.arcs.components, return_index=True)[1]] = False
    earlier = np.arange(graph.process_count)
    follows = plain[arcs.source]
    earlier[inner[follows]] = inner[arcs.incoming.arcs[arcs.incoming.offsets[arcs.source[follows]]]]
    chain = roots_of(earlier)

    search = CostSearch(arcs, schedule.slack[inner])
    circuit_slack: dict[int, Millis] = {}
    slack = planned_slack(graph)
    limits: list[Millis | None] = []
    for process in processes:
        head = int(chain[process])
        if limited[process] and head not in circuit_slack:
            back = search.between(int(graph.target[head]), int(graph.source[head]))
            circuit_slack[head] = (back or 0) + int(schedule.slack[head])
        limits.append(circuit_slack[head] - int(slack[process]) if limited[process] else None)
    return limits
