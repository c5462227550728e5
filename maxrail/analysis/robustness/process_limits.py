"""How much longer than scheduled a process can run in every period."""

from collections.abc import Sequence

import numpy as np

from maxrail.algebra.forest import roots_of
from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.algebra.neighbourhoods import Neighbourhoods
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


def on_limiting_circuit(graph: EventGraph) -> Mask:
    """The processes that lie on a circuit, and on none among simultaneous events."""
    limited = graph.arcs.on_circuit.copy()
    limited[spectrum_of(graph).critical.empty_arcs] = False
    return limited


def process_limits(graph: EventGraph, processes: Sequence[int]) -> list[Millis | None]:
    """For each process, the least slack on a path from its end back to its start.

    None with no such path, on a circuit of simultaneous events, and in an unstable timetable.
    """
    schedule = schedule_of(graph)
    if schedule.growing.any():
        return [None] * len(processes)
    limited = on_limiting_circuit(graph)
    asked = np.asarray(processes, dtype=np.intp)
    having = asked[limited[asked]]
    limits = np.full(len(asked), None)
    limits[limited[asked]] = circuit_slacks(graph, having) - planned_slack(graph)[having]
    return list(limits)


def circuit_slacks(graph: EventGraph, processes: Indices) -> Integers:
    """For processes on circuits, the least total slack of a circuit through each."""
    schedule = schedule_of(graph)
    inner = np.flatnonzero(graph.arcs.on_circuit)
    arcs, slack = graph.arcs.circuits, schedule.slack[inner]

    # A chain with no branch lies on the same circuits throughout, so one search serves it all.
    plain = (np.bincount(arcs.target, minlength=arcs.size) == 1) & (
        np.bincount(arcs.source, minlength=arcs.size) == 1
    )
    plain[np.unique(graph.arcs.components, return_index=True)[1]] = False
    into = np.zeros(arcs.size, dtype=np.intp)
    into[arcs.target] = np.arange(len(inner))
    chain = roots_of(np.where(plain[arcs.source], into[arcs.source], np.arange(len(inner))))
    heads, of_process = np.unique(chain[np.searchsorted(inner, processes)], return_inverse=True)

    back = least_slacks(graph, arcs.target[heads], arcs.source[heads])
    return np.asarray(back + slack[heads])[of_process]


def least_slacks(graph: EventGraph, starts: Indices, ends: Indices) -> Integers:
    """The least slack on a path from each of `starts` to its own of `ends`, in one component."""
    inner = np.flatnonzero(graph.arcs.on_circuit)
    if len(starts) > _MOST_SINGLE_SEARCHES:
        return slack_neighbourhoods(graph, inner).costs_between(starts, ends)
    search = CostSearch(graph.arcs.circuits, schedule_of(graph).slack[inner])
    found = [search.between(*pair) for pair in zip(starts.tolist(), ends.tolist(), strict=True)]
    return np.array(found, dtype=object)


def slack_neighbourhoods(graph: EventGraph, processes: Indices) -> Neighbourhoods:
    """Searches by slack over these processes, which take the events of a station together."""
    schedule = schedule_of(graph)
    alone = len(graph.stations) + np.arange(graph.event_count)
    place = np.where(graph.event_station >= 0, graph.event_station, alone)
    return Neighbourhoods(
        graph.arcs.with_arcs(processes),
        schedule.slack[processes],
        sweep_levels(graph, schedule),
        np.unique(place, return_inverse=True)[1],
    )
