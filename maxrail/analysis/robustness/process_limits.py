"""How much longer than scheduled a process can run in every period."""

from collections.abc import Sequence

import numpy as np

from maxrail.algebra.forest import roots_of
from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.algebra.nearby import Neighbourhoods
from maxrail.algebra.paths import CostSearch
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.schedule.time_order import sweep_levels
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import Millis

_MOST_SINGLE_SEARCHES = 50


def planned_slack(graph: EventGraph) -> Integers:
    """Each process's slack in the network's timetable, or with none, in the regular one."""
    return schedule_of(graph).slack if graph.slack_ms is None else graph.slack_ms


def leads_to_later(graph: EventGraph) -> Mask:
    """The processes whose circuits all reach a later occurrence."""
    later = graph.arcs.on_circuit.copy()
    later[spectrum_of(graph).critical.empty_arcs] = False
    return later


def process_limits(graph: EventGraph, processes: Sequence[int]) -> list[Millis | None]:
    """For each process, the least slack on a path from its end back to its start.

    None with no such path, on a circuit of simultaneous events, and in an unstable timetable.
    """
    schedule = schedule_of(graph)
    if schedule.growing.any():
        return [None] * len(processes)
    limited = leads_to_later(graph)
    asked = np.asarray(processes, dtype=np.intp)
    having = asked[limited[asked]]
    limits = np.full(len(asked), None)
    limits[limited[asked]] = circuit_slacks(graph, having) - planned_slack(graph)[having]
    return list(limits)


def circuit_slacks(graph: EventGraph, processes: Indices) -> Integers:
    """For processes on circuits, the least total slack of a circuit through each."""
    schedule = schedule_of(graph)
    inner = np.flatnonzero(graph.arcs.on_circuit)
    arcs, slack = graph.arcs.with_arcs(inner), schedule.slack[inner]

    # A chain with no branch lies on the same circuits throughout, so one search serves it all.
    plain = (np.bincount(arcs.target, minlength=arcs.size) == 1) & (
        np.bincount(arcs.source, minlength=arcs.size) == 1
    )
    plain[np.unique(graph.arcs.components, return_index=True)[1]] = False
    into = np.zeros(arcs.size, dtype=np.intp)
    into[arcs.target] = np.arange(len(inner))
    chain = roots_of(np.where(plain[arcs.source], into[arcs.source], np.arange(len(inner))))
    heads, of_process = np.unique(chain[np.searchsorted(inner, processes)], return_inverse=True)

    if len(heads) > _MOST_SINGLE_SEARCHES:
        back = Neighbourhoods(arcs, slack, sweep_levels(graph, schedule)).return_costs(heads)
    else:
        search = CostSearch(arcs, slack)
        ends = zip(arcs.target[heads].tolist(), arcs.source[heads].tolist(), strict=True)
        back = np.array([search.between(*pair) for pair in ends], dtype=object)
    return np.asarray(back + slack[heads])[of_process]
