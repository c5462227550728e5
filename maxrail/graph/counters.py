"""The same system counted in trains: how many times each event has happened by minute t."""

from dataclasses import replace

import numpy as np

from maxrail.graph.deadlock import require_no_deadlock
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import FirstOrder, first_order
from maxrail.network.findings import InputError
from maxrail.network.units import MINUTE, duration_text


def counter_system(graph: EventGraph) -> FirstOrder:
    """The min-plus system n(t) = A n(t - 1). Entries are counts, scaled as minutes would be.

    It is the max-plus system with the parts of time and tokens exchanged, and the signs changed.
    """
    require_no_deadlock(graph)
    for process in np.flatnonzero((graph.minimum_ms % MINUTE != 0) | (graph.minimum_ms < 0))[:1]:
        raise InputError(
            "Counters step a minute at a time, so each minimum must be 0 or more whole minutes. "
            f"This one is {duration_text(int(graph.minimum_ms[process]))}. Round it.",
            graph.position(process),
        )
    exchanged = replace(graph, minimum_ms=-graph.tokens * MINUTE, tokens=graph.minimum_ms // MINUTE)
    system = first_order(exchanged, step="t")
    return replace(system, matrix_ms=0.0 - system.matrix_ms)
