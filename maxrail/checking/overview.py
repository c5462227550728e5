"""Everything that a report says about a timetable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from maxrail.analysis.delay.propagation import Propagation, propagate
from maxrail.analysis.places.corridor import Corridor, corridor_along, corridor_via
from maxrail.analysis.places.geography import Geography, geography_of
from maxrail.analysis.robustness.bottleneck import (
    TRIAL_DELAY,
    Bottleneck,
    find_bottleneck,
    usual_late_event,
)
from maxrail.analysis.robustness.sensitivity import Sensitivity, by_line, sensitivity
from maxrail.analysis.stability.verdict import Stability
from maxrail.checking.gate import Check, check
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import Minutes, minutes

MOST_ROWS = 300


@dataclass(frozen=True)
class Overview:
    """A deadlocked timetable has no corridor, limits or delay."""

    graph: EventGraph
    stability: Stability
    bottleneck: Bottleneck
    checked: Check
    geography: Geography
    corridor: Corridor | None = None
    limits: Sensitivity | None = None
    delay: Propagation | None = None


def overview(
    graph: EventGraph,
    via: Sequence[str],
    delays: Mapping[str, Minutes] | None,
    max_wait: Minutes | None,
) -> Overview:
    """With no `via` and no `delays`, both follow the critical circuit."""
    checked, geography = check(graph), geography_of(graph)
    stability = checked.stability
    assert stability is not None
    bottleneck = find_bottleneck(graph, stability, MOST_ROWS)
    corridor = corridor_via(graph, geography, via) if via else None
    if stability.deadlock:
        return Overview(graph, stability, bottleneck, checked, geography)
    circuit = list(stability.critical_circuit.processes) if stability.critical_circuit else []
    delays = delays or {graph.event_ids[usual_late_event(graph)]: minutes(TRIAL_DELAY)}
    return Overview(
        graph,
        stability,
        bottleneck,
        checked,
        geography,
        corridor or corridor_along(graph, geography, circuit),
        by_line(sensitivity(graph)),
        propagate(graph, delays, max_wait=max_wait),
    )
