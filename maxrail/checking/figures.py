"""Findings about the whole timetable: its verdict, and the thresholds on its figures."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf

import numpy as np

from maxrail.analysis.delay.propagation import follow_delays, spreader_for
from maxrail.analysis.stability.circuit import Circuit
from maxrail.analysis.stability.verdict import Stability
from maxrail.checking.wording import place_to_edit
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label, if_late
from maxrail.network.checks import finding
from maxrail.network.findings import Finding, Position
from maxrail.network.names import counted
from maxrail.network.schema import Checks
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import Millis, decimal_text, length_text, minutes, minutes_text

_MOST_LATE_EVENTS = 200_000


def circuit_position(graph: EventGraph, circuit: Circuit | None) -> Position:
    """The likeliest edit: a process that is too short, else a connection, else a train count."""
    if circuit is None:
        return graph.network.position

    def likelihood(process: int) -> tuple[int, bool, bool]:
        short = 0 if graph.slack_ms is None else max(0, -int(graph.slack_ms[process]))
        rule = graph.rule(process)
        closing = rule.closes_circuit if rule else graph.kind[process] == ProcessKind.TURN
        return short, graph.kind[process] == ProcessKind.TRANSFER, closing

    process = max(circuit.processes, key=likelihood)
    return place_to_edit(graph, process) if likelihood(process)[0] else graph.position(process)


def verdict_findings(graph: EventGraph, result: Stability) -> Iterator[Finding]:
    """A verdict that is not good. An unrealizable one is told by its processes."""
    circuit = result.deadlock or result.critical_circuit
    position = circuit_position(graph, circuit)
    if circuit is None:
        yield finding(
            "no-circuit",
            position,
            "No delay can come back to the train that caused it, so stability says nothing here. "
            "Add the turnarounds, headways or connections that tie the trains together.",
        )
        return
    route = circuit_label(graph, circuit.processes)
    if result.deadlock:
        message = f"Trains wait for one another in a circle, so none can ever leave: {route}."
        yield finding("deadlock", position, message)
    elif result.period is not None and result.cycle_time is not None:
        excess = result.cycle_time - result.period
        period = minutes_text(result.period)
        if result.verdict == "unstable":
            message = (
                f"Delays grow by {minutes_text(excess)} min every period of {period} min. The "
                f"circuit {route} is {minutes_text(excess * circuit.tokens)} min too long."
            )
            yield finding("unstable", position, message, excess)
        elif result.verdict == "critical":
            message = (
                f"Some delays never die out. The circuit {route} needs all of the period of "
                f"{period} min."
            )
            yield finding("critical", position, message, excess)


def threshold_findings(graph: EventGraph, result: Stability, checks: Checks) -> Iterator[Finding]:
    """The thresholds on margin, utilization and settling that are missed."""
    if result.deadlock:
        return
    margin, circuit = result.margin, result.margin_circuit
    if checks.min_margin is not None and margin is not None and circuit is not None:
        short = minutes(checks.min_margin) - margin
        if short > 0:
            message = (
                f"The margin is {minutes_text(margin)} min, {minutes_text(short)} min short of "
                f"{length_text(checks.min_margin)}, on the circuit "
                f"{circuit_label(graph, circuit.processes)}."
            )
            yield finding("low-margin", circuit_position(graph, circuit), message, short)

    most, used, circuit = checks.max_utilization, result.utilization, result.critical_circuit
    if most is not None and used is not None and circuit is not None and used > most:
        excess = (used - most) * (result.period or 0)
        message = (
            f"The circuit {circuit_label(graph, circuit.processes)} uses "
            f"{decimal_text(used * 100, 2)}% of the period. For {decimal_text(most * 100, 2)}%, "
            f"the cycle time must be {minutes_text(excess)} min shorter."
        )
        yield finding("high-utilization", circuit_position(graph, circuit), message, excess)
    if checks.max_settling is not None:
        yield from _slow_settling(graph, *checks.max_settling)


def _slow_settling(graph: EventGraph, delay: Millis, within: Millis) -> Iterator[Finding]:
    spreader = spreader_for(graph)
    slow: dict[int, Fraction | float] = {}
    for event in np.flatnonzero(graph.event_kind == EventKind.DEPARTURE).tolist():
        trial = follow_delays(spreader, {event: delay}, periods=1, most=_MOST_LATE_EVENTS)
        if trial.settling_time is None:
            slow[event] = inf
            outcome = "takes too long to follow" if trial.settles else "never settles"
            break
        if trial.settling_time > minutes(within):
            slow[event] = trial.settling_time
    if not slow:
        return
    worst = max(slow, key=slow.__getitem__)
    time, excess = slow[worst], None
    if isinstance(time, Fraction):
        excess = time - minutes(within)
        outcome = f"settles in {minutes_text(time)} min, {minutes_text(excess)} min too slowly"
        if len(slow) > 1:
            outcome += f", as do those of {counted(len(slow) - 1, 'other departure')}"
    message = (
        f"{if_late(graph, worst, minutes(delay))}, the delay {outcome}. "
        f"The limit is {length_text(within)}."
    )
    position = graph.event_position(worst)
    yield finding(
        "slow-settling", position if position.line else graph.network.position, message, excess
    )
