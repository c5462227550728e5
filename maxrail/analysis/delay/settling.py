"""Whether a delay dies out, stays or grows, and what it does meanwhile."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, takewhile

import numpy as np

from maxrail.algebra.paths import CostSearch
from maxrail.analysis.delay.spread import GIVEN, Seed, Spread, Spreader
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile.build import without_transfers
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import Millis

_PERIODS_THAT_COUNT_AS_EVER = 1_000


@dataclass(frozen=True, eq=False)
class DelayCourse:
    """Where some delays spread, and whether they settle, last or grow. Times are milliseconds."""

    spread: Spread
    usual: Spread
    """The delays that an unstable timetable makes by itself meanwhile."""
    until: Millis | None = None
    """For a delay that does not settle, the scheduled time up to which it is listed."""
    lasting: Millis | None = None
    growth: Fraction | None = None


def delay_course(
    spreader: Spreader, given: Mapping[int, Millis], periods: int, most: int
) -> DelayCourse:
    """Follow delays until they settle, or if they never do, for `periods` periods."""
    schedule = spreader.schedule
    seeds: list[Seed] = [((event, 0), delay, GIVEN) for event, delay in given.items()]
    reached = [] if schedule.always_settles else _reached(spreader, given)
    lasting = max((delay for event, delay in reached if schedule.saturated[event]), default=0)
    if not lasting and not any(schedule.growing[event] for event, _ in reached):
        return DelayCourse(spreader.spread(seeds, most=most), Spread())

    until = max(spreader.due(event, 0) for event in given) + periods * schedule.period
    if any(schedule.growing[event] for event, _ in reached):
        return _course_if_unstable(spreader, given, [event for event, _ in reached], until, most)
    if spreader.max_wait is not None:
        # A missed connection may break the circuit, so only following the delay can tell.
        lasting = _recurring_delay(spreader, seeds, until, most)
        if not lasting:
            return DelayCourse(spreader.spread(seeds, most=most), Spread())
    return DelayCourse(spreader.spread(seeds, most=most, until=until), Spread(), until, lasting)


def _recurring_delay(spreader: Spreader, seeds: list[Seed], until: Millis, most: int) -> Millis:
    """The largest delay that comes back for ever, or 0."""
    schedule = spreader.schedule
    # At a cycle time that was rounded up, a delay loses under a millisecond a round: no repeat.
    horizon = until + _PERIODS_THAT_COUNT_AS_EVER * schedule.period
    trial = spreader.spread(seeds, most=most, until=horizon, watch=True)
    if trial.repeats_from is None:
        return max((d for (e, _), d in trial.beyond.items() if schedule.saturated[e]), default=0)
    return max(
        delay
        for occurrence, (delay, _) in trial.late.items()
        if spreader.due(*occurrence) >= trial.repeats_from
    )


def _reached(spreader: Spreader, given: Mapping[int, Millis]) -> list[tuple[int, Millis]]:
    """Each event that the delays can reach, with the most that does if all trains wait."""
    search = CostSearch(spreader.graph.arcs, np.maximum(spreader.schedule.slack, 0))
    nearest = search.nearest_first({event: -delay for event, delay in given.items()})
    return [(event, -cost) for event, cost in takewhile(lambda found: found[1] < 0, nearest)]


def _course_if_unstable(
    spreader: Spreader, given: Mapping[int, Millis], reached: list[int], until: Millis, most: int
) -> DelayCourse:
    """Run the timetable from on time, with and without the delays."""
    start = min(spreader.due(event, 0) for event in given)
    seeds = list(islice(_shortfalls(spreader, start, until), most))
    usual = spreader.spread(seeds, most=most, until=until)
    if usual.stopped_at is not None:
        until = usual.stopped_at - 1
    seeds += [
        ((e, 0), delay + usual.late.get((e, 0), (0,))[0], GIVEN) for e, delay in given.items()
    ]
    spread = spreader.spread(seeds, most=most, until=until)
    graph, period = spreader.graph, spreader.schedule.period
    if spreader.max_wait is None:
        return DelayCourse(spread, usual, until, growth=_growth(graph, period, reached))

    # Missed connections keep delays bounded, unless a circuit is too slow without any.
    touched = [key[0] for key, entry in spread.late.items() if entry != usual.late.get(key)]
    if growth := _growth(without_transfers(graph), period, touched):
        return DelayCourse(spread, usual, until, growth=growth)
    if spread.beyond == usual.beyond and spread.stopped_at is usual.stopped_at is None:
        return DelayCourse(spread, usual)
    extra = (delay - usual.beyond.get(key, 0) for key, delay in spread.beyond.items())
    return DelayCourse(spread, usual, until, lasting=max(0, max(extra, default=0)))


def _growth(graph: EventGraph, period: Millis, events: list[int]) -> Fraction | None:
    spectrum = spectrum_of(graph)
    rank = int(spectrum.upstream_rank[events].max(initial=-1))
    return spectrum.values[rank] - period if rank >= 0 and spectrum.values[rank] > period else None


def _shortfalls(spreader: Spreader, start: Millis, until: Millis) -> Iterator[Seed]:
    """The delays that an unstable timetable makes itself, if it is on time until `start`."""
    graph, schedule = spreader.graph, spreader.schedule
    short = np.flatnonzero(schedule.slack < 0)
    first = -((schedule.steady[graph.target[short]] - start) // schedule.period)
    for later in range((until - start) // schedule.period + 1):
        for process, period in zip(short.tolist(), (first + later).tolist(), strict=True):
            event, delay = int(graph.target[process]), -int(schedule.slack[process])
            if spreader.due(event, period) <= until and spreader.waits(process, delay):
                yield (event, period), delay, process
