"""What should the dispatcher do about a late train?"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from maxrail.analysis.delay.propagation import (
    DEFAULT_PERIODS,
    Lateness,
    Propagation,
    follow_delays,
    lateness_of,
    primary_delays,
    spreader_for,
    summed_up,
)
from maxrail.analysis.delay.settling import DelayCourse
from maxrail.analysis.delay.spread import GIVEN, Spread, Spreader
from maxrail.analysis.schedule.steady_state import slack_under
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_LATE_EVENTS
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.tables import TRIP_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis, Minutes, minutes, to_millis
from maxrail.planning.budget import Budget
from maxrail.planning.dispatch.late.instructions import (
    OrderChange,
    listed_orders,
    order_changes,
    what_is_fixed,
)
from maxrail.planning.dispatch.late.traffic import LateTraffic
from maxrail.planning.dispatch.search.best_order import best_order
from maxrail.planning.dispatch.search.timeline import Timeline


@dataclass(frozen=True, kw_only=True)
class DelayDispatch:
    """What `dispatch_delay` finds. Times are minutes."""

    outcome: Propagation
    """The delay, if the dispatcher makes the changes."""
    kept: Propagation
    """The delay, if trains keep their order."""
    changes: tuple[OrderChange, ...]
    """In the order of time."""
    optimal: bool
    """Whether it is proven that no order has less arrival delay, or as much with fewer changes."""
    bound: Fraction
    """No order has less arrival delay."""
    notes: tuple[str, ...] = field(repr=False)
    """What the search could not change, or took for granted."""


def dispatch_delay(
    graph: EventGraph | Network,
    delays: Mapping[str, Minutes],
    *,
    max_wait: Minutes | None = None,
    periods: int = DEFAULT_PERIODS,
    time_limit: float = 60,
    progress: Callable[[float], None] | None = None,
) -> DelayDispatch:
    """`propagate`, with the order on every resource chosen for the least arrival delay.

    No train leaves early, and none is cancelled. After `time_limit` seconds the plan is the best
    found, which is never worse than keeping the order. `progress` hears the share of that time
    that has gone. Raises `DeadlockError`.
    """
    graph = as_graph(graph)
    if not time_limit >= 0:
        raise InputError(f"{option('time_limit')} must be 0 or more.")
    budget, given = Budget(time_limit, progress), primary_delays(graph, delays, periods)
    spreader = spreader_for(graph, None if max_wait is None else to_millis(max_wait))
    kept = follow_delays(spreader, given, periods=periods, most=MAX_LATE_EVENTS)
    notes, late = tuple(what_is_fixed(graph, kept)), lateness_of(kept)
    has_choice = any(resource.capacity for resource in graph.occupations.resources)
    if not (late and has_choice) or kept.growth is not None or len(late) >= MAX_LATE_EVENTS:
        optimal = not (late and (has_choice or listed_orders(graph)))
        bound = (kept.arrival_delay or Fraction(0)) * optimal
        return DelayDispatch(
            outcome=kept, kept=kept, changes=(), optimal=optimal, bound=bound, notes=notes
        )

    period = spreader.schedule.period
    kept_delay = sum(e.delay for e in late if graph.event_kind[e.event] == EventKind.ARRIVAL)
    until = max(spreader.due(event, 0) for event in given) + periods * period
    if kept.settles:
        until = max(until, spreader.due(late[-1].event, late[-1].period) + 2 * period)
    # An event that is later than this makes the next arrival of its train later than them all.
    on_the_way = spreader.schedule.slack[graph.of_kind(TRIP_KINDS)]
    most_delay = max(kept_delay, *(e.delay for e in late)) + int(on_the_way.max(initial=0)) + period
    traffic = LateTraffic(
        spreader,
        given,
        horizon=until if kept.settles else until + period + _longest_process(spreader),
        settles=kept.settles,
        most_delay=most_delay,
    )
    choice = best_order(traffic, budget, (kept_delay, 0))
    best = choice.timeline
    outcome = kept if best is None else _outcome(spreader, given, best, until)
    return DelayDispatch(
        outcome=outcome,
        kept=kept,
        changes=() if best is None else order_changes(graph, best, until),
        optimal=choice.proven and outcome.settles,
        bound=minutes(choice.bound),
        notes=notes,
    )


def _longest_process(spreader: Spreader) -> Millis:
    graph, schedule = spreader.graph, spreader.schedule
    lasts = slack_under(graph, schedule.steady, schedule.period) + graph.minimum_ms
    return int(lasts.max(initial=0))


def _outcome(
    spreader: Spreader, given: Mapping[int, Millis], timeline: Timeline, until: Millis
) -> Propagation:
    schedule, due = spreader.schedule, timeline.traffic.due
    late, spread = [], Spread()
    for at in sorted(timeline.times, key=lambda at: (due(at), timeline.times[at], at)):
        delay, wait = timeline.times[at] - due(at), timeline.cause[at]
        if due(at) > until:
            spread.beyond[at] = delay
            continue
        scheduled = int(schedule.planned[at[0]]) + at[1] * schedule.period
        cause, kind = (wait.source[0], ProcessKind(wait.kind)) if wait else (None, None)
        late.append(Lateness(*at, scheduled, delay, due(at) - scheduled, cause, kind))
        spread.late[at] = delay, GIVEN
    course = DelayCourse(spread, Spread())
    if spread.beyond:
        course = DelayCourse(spread, Spread(), until, lasting=max(spread.beyond.values()))
    return summed_up(spreader, given, course, late)
