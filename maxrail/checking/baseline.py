"""Comparing a timetable with an earlier version of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from maxrail.analysis.stability.verdict import Stability
from maxrail.checking.figures import circuit_position
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label
from maxrail.graph.workings import fleet_size
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import list_text
from maxrail.network.units import minutes_text


@dataclass(frozen=True, slots=True)
class Change:
    """One figure in the baseline and now. Times are minutes; None means that it does not apply."""

    figure: str
    before: Fraction | int | str | None
    after: Fraction | int | str | None


def compare(
    graph: EventGraph, now: Stability, baseline: EventGraph, before: Stability
) -> tuple[tuple[Change, ...], list[Finding]]:
    """The main figures side by side, with each line whose trains changed, and the regressions."""
    trains_before = {line.id: line.trains for line in baseline.lines}
    trains_now = {line.id: line.trains for line in graph.lines}
    fleets = fleet_size(baseline), fleet_size(graph)
    changes = (
        Change("verdict", before.verdict, now.verdict),
        Change("period", before.period, now.period),
        Change("cycle time", before.cycle_time, now.cycle_time),
        Change("margin", before.margin, now.margin),
        Change("trains", *fleets),
        *(
            Change(f"trains on line {line}", trains_before.get(line), trains_now.get(line))
            for line in trains_before | trains_now
            if trains_before.get(line) != trains_now.get(line)
        ),
        Change("events", baseline.event_count, graph.event_count),
        Change("processes", baseline.process_count, graph.process_count),
    )
    findings = list(_slower(graph, now, before))
    if fleets[1] > fleets[0]:
        grown = [
            route.line
            for route in graph.routes
            if (route.trains or 0) > (trains_before.get(route.line.id) or 0)
        ]
        where = f", on {list_text([f'line {line.id}' for line in grown])}" if grown else ""
        message = f"The fleet grew from {fleets[0]:,} to {fleets[1]:,} trains{where}."
        position = grown[0].trains_position if grown else graph.network.position
        findings.append(finding("regression", position, message))
    return changes, findings


def _slower(graph: EventGraph, now: Stability, before: Stability) -> Iterator[Finding]:
    for change, sign, old, new, circuit in (
        ("margin fell", -1, before.margin, now.margin, now.margin_circuit),
        ("cycle time rose", 1, before.cycle_time, now.cycle_time, now.critical_circuit),
    ):
        if old is not None and new is not None and circuit and (worse := sign * (new - old)) > 0:
            message = (
                f"The {change} by {minutes_text(worse)} min, from {minutes_text(old)} to "
                f"{minutes_text(new)}, on the circuit {circuit_label(graph, circuit.processes)}."
            )
            yield finding("regression", circuit_position(graph, circuit), message, worse)
