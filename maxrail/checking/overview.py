"""Everything that a report says about a timetable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from maxrail.analysis.capacity.occupation import Capacity, capacity
from maxrail.analysis.capacity.platform_plan import PlatformPlan, fullest_station_plan
from maxrail.analysis.delay.propagation import Propagation, propagate
from maxrail.analysis.places.conflict_spans import ConflictSpan, conflict_spans
from maxrail.analysis.places.corridor import (
    Corridor,
    corridor_along,
    corridor_of_train,
    corridor_via,
)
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
from maxrail.graph.workings import trains_in_service
from maxrail.network.units import Minutes, minutes

MOST_ROWS = 300


@dataclass(frozen=True)
class Overview:
    """A deadlocked timetable has no limits or delay, and with no times, no diagram or platforms."""

    graph: EventGraph
    stability: Stability
    bottleneck: Bottleneck
    checked: Check
    geography: Geography
    trains: int
    capacity: Capacity
    conflicts: list[ConflictSpan]
    platforms: PlatformPlan | None = None
    corridor: Corridor | None = None
    limits: Sensitivity | None = None
    delay: Propagation | None = None


def overview(
    graph: EventGraph,
    via: Sequence[str],
    delays: Mapping[str, Minutes] | None,
    max_wait: Minutes | None,
) -> Overview:
    """With no `via`, the corridor is that of the worst conflict, or else the critical circuit's.
    With no `delays`, a train on that circuit is late."""
    checked, geography = check(graph), geography_of(graph)
    stability = checked.stability
    assert stability is not None
    asked = corridor_via(graph, geography, via) if via else None
    facts = Overview(
        graph,
        stability,
        find_bottleneck(graph, stability, MOST_ROWS),
        checked,
        geography,
        trains_in_service(graph),
        capacity(graph),
        conflict_spans(graph, geography),
    )
    if stability.deadlock and graph.time_ms is None:
        return facts
    facts = replace(
        facts,
        platforms=fullest_station_plan(graph, facts.capacity),
        corridor=asked or _usual_corridor(facts),
    )
    if stability.deadlock:
        return facts
    delays = delays or {graph.event_ids[usual_late_event(graph)]: minutes(TRIAL_DELAY)}
    return replace(
        facts,
        limits=by_line(sensitivity(graph)),
        delay=propagate(graph, delays, max_wait=max_wait),
    )


def _usual_corridor(facts: Overview) -> Corridor:
    graph, geography = facts.graph, facts.geography
    circuit = facts.stability.critical_circuit or facts.stability.deadlock
    corridor = corridor_along(graph, geography, circuit.processes if circuit else ())
    if not facts.conflicts or corridor.distance.keys() >= set(facts.conflicts[0].places):
        return corridor
    return corridor_of_train(graph, geography, facts.conflicts[0].events[1])
