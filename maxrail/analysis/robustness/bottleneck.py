"""The critical circuit step by step, and the processes that are scheduled too short."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from maxrail.analysis.delay.propagation import Propagation, follow_delays, spreader_for
from maxrail.analysis.robustness.process_limits import planned_slack, process_limits
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.analysis.stability.verdict import Stability
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import DeadlockError
from maxrail.network.limits import MAX_MINUTES
from maxrail.network.tables import EventKind
from maxrail.network.units import MINUTE, minutes, optional_minutes

TRIAL_DELAY = 5 * MINUTE
# The trial is a side remark, so it must not hold up the verdict.
_MOST_LATE_EVENTS_IN_TRIAL = 200_000


@dataclass(frozen=True, slots=True)
class Step:
    """A process with its minimum, slack and limit, in minutes."""

    process: int
    minimum: Fraction
    slack: Fraction | None
    limit: Fraction | None = None


@dataclass(frozen=True)
class Bottleneck:
    """What limits a timetable, in detail."""

    steps: tuple[Step, ...]
    """The processes of the critical circuit, or of the deadlock."""
    too_short: tuple[Step, ...]
    """The processes with negative slack, worst first."""
    too_short_count: int
    trial_event: int | None = None
    trial: Propagation | None = None
    """What follows if `trial_event`, a departure on the critical circuit, is `TRIAL_DELAY` late."""


def find_bottleneck(graph: EventGraph, stability: Stability, most: int | None = None) -> Bottleneck:
    """Details for the first `most` steps and short processes, since each limit takes a search."""
    slack = graph.slack_ms

    def step(process: int, limit: int | None = None) -> Step:
        return Step(
            process,
            minutes(graph.minimum_ms[process]),
            None if slack is None else minutes(slack[process]),
            optional_minutes(limit),
        )

    short = []
    if slack is not None:
        negative = np.flatnonzero(slack < 0)
        short = negative[np.argsort(slack[negative], kind="stable")].tolist()
    too_short = tuple(map(step, short[:most]))
    circuit = stability.critical_circuit or stability.deadlock
    shown = circuit.processes[:most] if circuit else ()
    runs = stability.cycle_time is not None and stability.cycle_time <= MAX_MINUTES
    if circuit is None or not runs or stability.verdict == "unstable":
        return Bottleneck(tuple(map(step, shown)), too_short, len(short))

    slack = planned_slack(graph)
    event = usual_late_event(graph)
    trial = follow_delays(
        spreader_for(graph), {event: TRIAL_DELAY}, periods=1, most=_MOST_LATE_EVENTS_IN_TRIAL
    )
    steps = tuple(map(step, shown, process_limits(graph, shown)))
    return Bottleneck(steps, too_short, len(short), event, trial)


def usual_late_event(graph: EventGraph) -> int:
    """The first departure on the critical circuit, or with none, in the graph."""
    events = np.arange(graph.event_count)
    with suppress(DeadlockError):
        if len(circuit := spectrum_of(graph).circuit):
            events = graph.source[circuit]
    return int(events[np.argmax(graph.event_kind[events] == EventKind.DEPARTURE)])
