"""What does a late train do, and when is the timetable back to normal?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice, takewhile
from math import ceil

import numpy as np

from maxrail.algebra.paths import CostSearch
from maxrail.analysis.cycle import spectrum_of
from maxrail.analysis.schedule import Schedule, schedule_of
from maxrail.analysis.spread import GIVEN, spread_delays
from maxrail.model.graph import EventGraph
from maxrail.model.route import Occurrence
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_LATE_EVENTS, MAX_PERIODS
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, Minutes, minutes, optional_minutes, to_millis

DEFAULT_PERIODS = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class LateEvent:
    """One occurrence of an event that the delay makes later. Times are minutes."""

    event: str
    period: int
    """Counted from that of the given delay, as the timetable's own times count."""
    scheduled: Fraction
    delay: Fraction
    """On top of `usual_delay`."""
    usual_delay: Fraction
    """How late it is anyway, in a timetable that cannot be kept."""
    cause: str | None
    """The event that it waited for; None where the delay was given."""
    cause_kind: str | None
    """The kind of process by which it waited."""


@dataclass(frozen=True, slots=True)
class Lateness:
    """A `LateEvent` in numbers and milliseconds, which is cheaper to make."""

    event: int
    period: int
    scheduled: Millis
    delay: Millis
    usual: Millis
    process: int


@dataclass(frozen=True, kw_only=True)
class Propagation:
    """What `propagate` finds. Times are minutes."""

    period: Fraction
    """The network's own; with none, its cycle time."""
    settles: bool
    settling_time: Fraction | None
    """From the scheduled time of the first late event to the actual time of the last."""
    total_delay: Fraction | None
    """The sum over all late events."""
    lasting_delay: Fraction | None
    """What stays for ever on a circuit with no time to spare."""
    growth: Fraction | None
    """By how much delays grow each period, where the timetable is unstable."""
    usual_delay: Fraction
    """The most that any train is always late, in a timetable that is not realizable."""
    complete: bool
    """Whether `delays` has them all. If not, there is no settling time or total."""
    _late: tuple[Lateness, ...] = field(repr=False)
    _graph: EventGraph = field(repr=False, compare=False)

    @property
    def settling_periods(self) -> int | None:
        """The settling time in whole periods, rounded up."""
        return None if self.settling_time is None else ceil(self.settling_time / self.period)

    @cached_property
    def delays(self) -> tuple[LateEvent, ...]:
        """Every late event, in the order of the timetable."""
        graph = self._graph
        return tuple(
            LateEvent(
                event=graph.event_ids[late.event],
                period=late.period,
                scheduled=minutes(late.scheduled),
                delay=minutes(late.delay),
                usual_delay=minutes(late.usual),
                cause=None
                if late.process == GIVEN
                else graph.event_ids[graph.source[late.process]],
                cause_kind=None
                if late.process == GIVEN
                else ProcessKind(graph.kind[late.process]).word,
            )
            for late in self._late
        )


def propagate(
    graph: EventGraph, delays: Mapping[str, Minutes], *, periods: int = DEFAULT_PERIODS
) -> Propagation:
    """Make events late in period 0, by id and minutes, and follow the delay until it settles.

    One that never settles is followed for `periods` periods. Raises `DeadlockError`.

    >>> graph = EventGraph.from_arrays([0], [0], [56], [1], period=60, times=[0], events=["A"])
    >>> [int(late.delay) for late in propagate(graph, {"A": 10}).delays]
    [10, 6, 2]
    """
    if not 1 <= periods <= MAX_PERIODS:
        raise InputError(f"The number of periods must be from 1 to {MAX_PERIODS:,}.")
    given: dict[int, Millis] = {}
    for event_id, delay in delays.items():
        event = graph.find_event(event_id)
        given[event] = max(to_millis(delay), given.get(event, 0))
    return follow_delays(graph, given, periods=periods, most=MAX_LATE_EVENTS)


def lateness_of(result: Propagation) -> tuple[Lateness, ...]:
    """The late events of a result, by their numbers in the graph."""
    return result._late


def follow_delays(
    graph: EventGraph, given: Mapping[int, Millis], *, periods: int, most: int
) -> Propagation:
    """`propagate` for event numbers and milliseconds, giving up after `most` late events."""
    schedule = schedule_of(graph)
    given = {event: delay for event, delay in given.items() if delay > 0}
    lasting, reaches_growth = _fate(graph, schedule, given)
    starts = [int(schedule.steady[event]) for event in given]
    until = max(starts) + periods * schedule.period if lasting or reaches_growth else None

    usual: dict[Occurrence, tuple[Millis, int]] = {}
    seeds: list[tuple[Occurrence, Millis, int]] = []
    if reaches_growth and until is not None:
        seeds = list(islice(_shortfalls(graph, schedule, min(starts), until), most))
        baseline = spread_delays(graph, schedule, seeds, until=until, most=most)
        usual = baseline.late
        until = until if baseline.stopped_at is None else baseline.stopped_at - 1
    seeds += [((e, 0), delay + usual.get((e, 0), (0,))[0], GIVEN) for e, delay in given.items()]
    spread = spread_delays(graph, schedule, seeds, until=until, most=most)

    late = []
    for (event, period), (delay, process) in spread.late.items():
        growing = usual[event, period][0] if (event, period) in usual else 0
        if delay > growing:
            planned = int(schedule.planned[event])
            always = int(schedule.steady[event]) - planned + growing
            scheduled = planned + period * schedule.period
            late.append(Lateness(event, period, scheduled, delay - growing, always, process))

    complete = until is None and spread.stopped_at is None
    last = max((entry.scheduled + entry.usual + entry.delay for entry in late), default=0)
    return Propagation(
        period=minutes(schedule.period),
        settles=until is None,
        settling_time=minutes(last - min(starts, default=0)) if complete else None,
        total_delay=minutes(sum(entry.delay for entry in late)) if complete else None,
        lasting_delay=minutes(lasting) if lasting and not reaches_growth else None,
        growth=optional_minutes(_growth(graph, schedule, reaches_growth)),
        usual_delay=minutes(int((schedule.steady - schedule.planned).max(initial=0)))
        if graph.slack_ms is not None
        else Fraction(0),
        complete=complete,
        _late=tuple(late),
        _graph=graph,
    )


def _fate(
    graph: EventGraph, schedule: Schedule, given: Mapping[int, Millis]
) -> tuple[Millis, list[int]]:
    """The most delay that reaches a circuit with no time to spare, and the growing events hit."""
    if not schedule.saturated.any():
        return 0, []
    search = CostSearch(graph.arcs, np.maximum(schedule.slack, 0))
    nearest = search.nearest_first({event: -delay for event, delay in given.items()})
    reached = list(takewhile(lambda found: found[1] < 0, nearest))
    lasting = max((-cost for event, cost in reached if schedule.saturated[event]), default=0)
    return lasting, [event for event, _ in reached if schedule.growing[event]]


def _growth(graph: EventGraph, schedule: Schedule, events: list[int]) -> Fraction | None:
    if not events:
        return None
    spectrum = spectrum_of(graph)
    return spectrum.values[int(spectrum.upstream_rank[events].max())] - schedule.period


def _shortfalls(
    graph: EventGraph, schedule: Schedule, start: Millis, until: Millis
) -> Iterator[tuple[Occurrence, Millis, int]]:
    """The delays that an unstable timetable makes itself, if it is on time until `start`."""
    short = np.flatnonzero(schedule.slack < 0)
    first = -((schedule.steady[graph.target[short]] - start) // schedule.period)
    for later in range((until - start) // schedule.period + 1):
        for process, period in zip(short.tolist(), (first + later).tolist(), strict=True):
            event = int(graph.target[process])
            if int(schedule.steady[event]) + period * schedule.period <= until:
                yield (event, period), -int(schedule.slack[process]), process
