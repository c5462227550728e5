"""The best plan for a situation."""

from dataclasses import dataclass
from graphlib import CycleError
from math import inf
from typing import Literal

from maxrail.network.units import Millis
from maxrail.planning.dispatch.branching import MOST_EVENTS, Bounds, Branching
from maxrail.planning.dispatch.first_come import first_come_first_served, one_at_a_time
from maxrail.planning.dispatch.layout import Layout
from maxrail.planning.dispatch.orders import Orders, Situation, arrivals, earliest_times, waits_of

Objective = Literal["last", "total"]


@dataclass(frozen=True)
class Choice:
    """A plan, or None if none was found, and whether it is proven that there is no better."""

    orders: Orders | None
    proven: bool
    gap: Millis = 0
    """By how much, at most, a better plan could improve on the first part of the objective."""


def score(
    layout: Layout, situation: Situation, orders: Orders, objective: Objective
) -> tuple[Millis, Millis] | None:
    """The last arrival and the sum of arrivals, the objective first. None if the plan blocks."""
    try:
        times = arrivals(layout, earliest_times(waits_of(layout, orders), situation))
    except CycleError:
        return None
    return (max(times), sum(times)) if objective == "last" else (sum(times), max(times))


def best_orders(
    layout: Layout,
    situation: Situation,
    objective: Objective,
    deadline: float,
    current: Orders | None = None,
) -> Choice:
    """The best plan found by the deadline. `current` stays unless one is strictly better."""
    best, value = None, None
    for orders in (
        current,
        first_come_first_served(layout, situation),
        one_at_a_time(layout, situation),
    ):
        scored = None if orders is None else score(layout, situation, orders, objective)
        if scored is not None and (value is None or scored < value):
            best, value = orders, scored

    if len(layout.minimum) > MOST_EVENTS:
        unhindered = value is not None and value == score(layout, situation, (), objective)
        return Choice(best, unhindered, _gap(layout, situation, objective, value))

    search, bounds = Branching(layout, situation, deadline), Bounds()
    for stage, name in enumerate(("last", "total") if objective == "last" else ("total", "last")):
        setattr(bounds, name, inf if value is None else value[stage] - 1)
        for best in search.plans_within(bounds, by_total=name == "total"):
            value = score(layout, situation, best, objective)
            setattr(bounds, name, inf if value is None else value[stage] - 1)
        if value is None or not search.finished:
            gap = 0 if stage else _gap(layout, situation, objective, value)
            return Choice(best, search.finished, gap)
        setattr(bounds, name, value[stage])
    return Choice(best, True)


def _gap(
    layout: Layout, situation: Situation, objective: Objective, value: tuple[Millis, Millis] | None
) -> Millis:
    """Against each train alone, or the busiest track taking its trains without a break."""
    if value is None:
        return 0
    alone = earliest_times(waits_of(layout, ()), situation)
    ends = arrivals(layout, alone)
    if objective == "total":
        return value[0] - sum(ends)
    least = max(ends)

    def needs(first: int, last: int) -> Millis:
        return sum(layout.minimum[first + 1 : last + 1])

    for track in layout.tracks:
        uses = {use.train: use for use in track.uses}.values()
        busy = sum(needs(use.entry, use.exit) + track.clear for use in uses) - track.clear
        rest = min(needs(use.exit, layout.trains[use.train].events[-1]) for use in uses)
        least = max(least, min(alone[use.entry] for use in uses) + busy + rest)
    return value[0] - least
