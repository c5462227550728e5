"""What does a late train do, and when is the timetable back to normal?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import ceil

from maxrail.analysis.delay.settling import DelayCourse, delay_course
from maxrail.analysis.delay.spread import GIVEN, Spreader
from maxrail.analysis.delay.waiting import (
    MissedConnection,
    breakable_transfers,
    missed_connections,
    schedule_under,
)
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_LATE_EVENTS, MAX_PERIODS
from maxrail.network.schema import Network
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import Millis, Minutes, minutes, optional_minutes, to_millis

DEFAULT_PERIODS = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class LateEvent:
    """One occurrence of an event that the delay makes later. Times are minutes."""

    event: str
    period: int
    """Which period it falls in. The given delay is in period 0."""
    scheduled: Fraction
    delay: Fraction
    """How late it is, on top of `usual_delay`."""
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
    cause: int | None
    """The event that it waited for; None where the delay was given."""
    kind: ProcessKind | None


@dataclass(frozen=True, kw_only=True)
class Propagation:
    """What `propagate` finds. Times are minutes."""

    period: Fraction
    """The network's period; with none, its cycle time."""
    settles: bool
    settling_time: Fraction | None
    """From the scheduled time of the first late event to the actual time of the last."""
    total_delay: Fraction | None
    """The sum over all late events."""
    arrival_delay: Fraction | None
    """The sum over the arrivals at stops, which is what passengers feel."""
    lasting_delay: Fraction | None
    """What stays for ever on a circuit with no time to spare."""
    growth: Fraction | None
    """By how much delays grow each period, where the timetable is unstable."""
    usual_delay: Fraction
    """The most that any train is always late, in a timetable that is not realizable."""
    complete: bool
    """Whether `delays` has them all. If not, there is no settling time or total."""
    _given: Mapping[int, Millis] = field(repr=False, compare=False)
    _late: tuple[Lateness, ...] = field(repr=False)
    _spreader: Spreader = field(repr=False, compare=False)
    _course: DelayCourse = field(repr=False, compare=False)

    @property
    def settling_periods(self) -> int | None:
        """The settling time in whole periods, rounded up."""
        return None if self.settling_time is None else ceil(self.settling_time / self.period)

    @cached_property
    def delays(self) -> tuple[LateEvent, ...]:
        """Every late event, in the order of the timetable."""
        graph = self._spreader.graph
        return tuple(
            LateEvent(
                event=graph.event_ids[late.event],
                period=late.period,
                scheduled=minutes(late.scheduled),
                delay=minutes(late.delay),
                usual_delay=minutes(late.usual),
                cause=None if late.cause is None else graph.event_ids[late.cause],
                cause_kind=None if late.kind is None else late.kind.word,
            )
            for late in self._late
        )

    @cached_property
    def missed_connections(self) -> tuple[MissedConnection, ...]:
        """The connections that break because trains do not wait, in the order of the timetable."""
        spreader, course = self._spreader, self._course
        transfers = breakable_transfers(spreader.graph, spreader.max_wait)
        if transfers is None:
            return ()
        late = {key: delay for key, (delay, _) in course.spread.late.items()}
        end = course.until if course.spread.stopped_at is None else course.spread.stopped_at - 1
        missed = (
            connection
            for connection in missed_connections(transfers, spreader.schedule, late)
            if end is None or connection.period is None or connection.scheduled <= minutes(end)
        )
        return tuple(sorted(missed, key=lambda found: (found.period is None, found.scheduled)))


def propagate(
    graph: EventGraph | Network,
    delays: Mapping[str, Minutes],
    *,
    max_wait: Minutes | None = None,
    periods: int = DEFAULT_PERIODS,
) -> Propagation:
    """Make events late in period 0, by id and minutes, and follow the delay until it settles.

    With `max_wait`, no departure waits for a feeder if that would make it more than that late.
    A delay that never settles is followed for `periods` periods. Raises `DeadlockError`.

    >>> graph = EventGraph.from_arrays([0], [0], [56], [1], period=60, times=[0], events=["A"])
    >>> [int(late.delay) for late in propagate(graph, {"A": 10}).delays]
    [10, 6, 2]
    """
    graph = as_graph(graph)
    given = primary_delays(graph, delays, periods)
    limit = None if max_wait is None else to_millis(max_wait)
    return follow_delays(spreader_for(graph, limit), given, periods=periods, most=MAX_LATE_EVENTS)


def primary_delays(
    graph: EventGraph, delays: Mapping[str, Minutes], periods: int
) -> dict[int, Millis]:
    """The arguments of `propagate`, checked, as event numbers and milliseconds."""
    if not 1 <= periods <= MAX_PERIODS:
        raise InputError(f"The number of periods must be from 1 to {MAX_PERIODS:,}.")
    given: dict[int, Millis] = {}
    for event_id, delay in delays.items():
        event = graph.find_event(event_id)
        given[event] = max(to_millis(delay), given.get(event, 0))
    return {event: delay for event, delay in given.items() if delay > 0}


def spreader_for(graph: EventGraph, max_wait: Millis | None = None) -> Spreader:
    """A `Spreader` over the graph's steady state, which serves any number of delays."""
    return Spreader(graph, schedule_under(graph, max_wait), max_wait)


def lateness_of(result: Propagation) -> tuple[Lateness, ...]:
    """The late events of a result, by their numbers in the graph."""
    return result._late


def given_in(result: Propagation) -> list[tuple[Millis, int, Millis]]:
    """The scheduled time, the event and the delay of each one that was given, earliest first."""
    planned = result._spreader.schedule.planned
    return sorted((int(planned[event]), event, delay) for event, delay in result._given.items())


def follow_delays(
    spreader: Spreader, given: Mapping[int, Millis], *, periods: int, most: int
) -> Propagation:
    """`propagate` for event numbers and milliseconds, giving up after `most` late events."""
    graph, schedule = spreader.graph, spreader.schedule
    given = {event: delay for event, delay in given.items() if delay > 0}
    course = delay_course(spreader, given, periods, most)
    late = []
    for (event, period), (delay, process) in course.spread.late.items():
        growing = course.usual.late.get((event, period), (0,))[0]
        if delay > growing:
            planned = int(schedule.planned[event])
            always = int(schedule.steady[event]) - planned + growing
            scheduled = planned + period * schedule.period
            cause = None if process == GIVEN else int(graph.source[process])
            kind = None if process == GIVEN else ProcessKind(graph.kind[process])
            late.append(Lateness(event, period, scheduled, delay - growing, always, cause, kind))
    return summed_up(spreader, given, course, late)


def summed_up(
    spreader: Spreader, given: Mapping[int, Millis], course: DelayCourse, late: Sequence[Lateness]
) -> Propagation:
    """The result for these late events, which are in the order of the timetable."""
    schedule, kinds = spreader.schedule, spreader.graph.event_kind
    arrivals = (entry.delay for entry in late if kinds[entry.event] == EventKind.ARRIVAL)
    complete = course.until is None and course.spread.stopped_at is None
    start = min((spreader.due(event, 0) for event in given), default=0)
    last = max((entry.scheduled + entry.usual + entry.delay for entry in late), default=0)
    return Propagation(
        period=minutes(schedule.period),
        settles=course.until is None,
        settling_time=minutes(last - start) if complete else None,
        total_delay=minutes(sum(entry.delay for entry in late)) if complete else None,
        arrival_delay=minutes(sum(arrivals)) if complete else None,
        lasting_delay=optional_minutes(course.lasting),
        growth=optional_minutes(course.growth),
        usual_delay=minutes(schedule.usual_delay),
        complete=complete,
        _given=given,
        _late=tuple(late),
        _spreader=spreader,
        _course=course,
    )
