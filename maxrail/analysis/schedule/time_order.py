"""Putting the events of one period in an order in which they can happen."""

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.howard import token_shifts
from maxrail.algebra.integers import Indices, Integers
from maxrail.analysis.schedule.steady_state import Schedule
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import shifted_tokens


def period_shifts(graph: EventGraph, schedule: Schedule) -> Integers:
    """Renumber each event's periods so that all fall in one period and no tokens are negative."""
    shift = (schedule.steady // schedule.period).astype(graph.tokens.dtype)
    return np.asarray(shift + token_shifts(graph.arcs, shifted_tokens(graph, shift)))


def event_levels(graph: EventGraph, tokens: Integers) -> Indices:
    """Each event's topological level under the processes with no tokens. Simultaneous events
    share a level."""
    at_once = graph.arcs.with_arcs(tokens == 0)
    group, between = at_once.components, ~at_once.on_circuit
    groups = Digraph(at_once.size, group[at_once.source[between]], group[at_once.target[between]])
    return groups.levels()[group]


def sweep_levels(graph: EventGraph, schedule: Schedule) -> Indices:
    """`event_levels` for the timetable that the graph runs on."""
    return event_levels(graph, shifted_tokens(graph, period_shifts(graph, schedule)))
