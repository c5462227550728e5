"""The times that trains keep when nothing disturbs them. Delays are measured from these."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from weakref import WeakKeyDictionary

import numpy as np

from maxrail.algebra.critical import critical_graph
from maxrail.algebra.integers import Integers, Mask, largest_size, widened
from maxrail.analysis.schedule.regular import earliest_times, regular_times
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_MINUTES
from maxrail.network.units import HOUR, MINUTE, Millis

_schedules: "WeakKeyDictionary[EventGraph, Schedule]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Schedule:
    """A timetable and its steady state, in milliseconds."""

    period: Millis
    planned: Integers
    """The network's timetable; with none, the regular one."""
    steady: Integers
    """The earliest times at or after `planned` that can be kept. `growing` events have none, and
    keep their planned times here."""
    slack: Integers
    """Each process's slack in the steady state. It is negative only into `growing` events."""
    growing: Mask
    """The events on or behind a circuit that is slower than the period."""
    saturated: Mask
    """The events on a circuit that has no time to spare."""

    @cached_property
    def usual_delay(self) -> Millis:
        """The most that any event is always late."""
        return int((self.steady - self.planned).max(initial=0))

    @cached_property
    def always_settles(self) -> bool:
        """Whether every circuit has time to spare."""
        return not self.saturated.any()


def schedule_of(graph: EventGraph) -> Schedule:
    """The graph's timetable and steady state, worked out once. Raises `DeadlockError`."""
    if graph not in _schedules:
        _schedules[graph] = _realizable_schedule(graph) or _schedule(graph)
    return _schedules[graph]


def shortest_period(graph: EventGraph) -> Millis | None:
    """The cycle time rounded up to a millisecond; None if no circuit takes any time."""
    value = spectrum_of(graph).value
    if value is not None and value > MAX_MINUTES * MINUTE:
        raise InputError(f"The cycle time is past the limit of {MAX_MINUTES:,} minutes.")
    return ceil(value) if value is not None and value > 0 else None


def _realizable_schedule(graph: EventGraph) -> Schedule | None:
    """The schedule of a realizable timetable, else None. Having no negative slack proves that no
    circuit is too slow, so nothing need be solved."""
    times, period, slack = graph.time_ms, graph.period_ms, graph.slack_ms
    if (
        times is None
        or period is None
        or slack is None
        or (np.minimum(slack, graph.minimum_ms) < 0).any()
    ):
        return None
    growing, saturated = np.zeros((2, graph.event_count), dtype=np.bool_)
    tight = np.flatnonzero(slack == 0)
    arcs, _ = graph.arcs.spanned_by(tight)
    critical = critical_graph(arcs, graph.tokens[tight], np.arange(len(tight)))
    saturated[graph.source[tight[critical.arcs]]] = True
    return Schedule(period, times, times, slack, growing, saturated)


def _schedule(graph: EventGraph) -> Schedule:
    spectrum = spectrum_of(graph)
    period = graph.period_ms or shortest_period(graph) or HOUR
    first_too_slow = bisect_right(spectrum.values, period)
    growing = np.zeros(graph.event_count, dtype=np.bool_)
    if first_too_slow < len(spectrum.values):
        growing = spectrum.upstream_rank >= first_too_slow

    planned = graph.time_ms
    if planned is None:
        planned = regular_times(graph, max(period, shortest_period(graph) or 0))
    steady, slack = planned, slack_under(graph, planned, period)
    calm = ~growing[graph.target]
    if (slack[calm] < 0).any():
        part = graph.with_processes(calm)
        steady = earliest_times(part.arcs, part.minimum_ms, part.tokens, period, planned)
        slack = slack_under(graph, steady, period)

    # Running at the cycle time leaves no time to spare, whatever the rounding adds.
    at_cycle_time = graph.period_ms is None and shortest_period(graph) is not None
    no_spare = spectrum.values[-1] if at_cycle_time else period
    critical_events = graph.source[spectrum.critical.arcs]
    saturated = np.zeros(graph.event_count, dtype=np.bool_)
    saturated[critical_events] = spectrum.rank[critical_events] >= bisect_left(
        spectrum.values, no_spare
    )
    return Schedule(
        period, steady if graph.time_ms is None else planned, steady, slack, growing, saturated
    )


def slack_under(graph: EventGraph, times: Integers, period: Millis) -> Integers:
    """Each process's slack if the events keep these times."""
    times = widened(times, 4 * largest_size(times))
    return np.asarray(
        times[graph.target] - times[graph.source] + graph.tokens * period - graph.minimum_ms
    )
