"""The closed loop: trains move, blockages strike, and the controller plans again."""

from collections.abc import Sequence
from dataclasses import dataclass

from maxrail.network.findings import InfeasibleError
from maxrail.network.units import Millis
from maxrail.planning.budget import Budget
from maxrail.planning.dispatch.search.best_order import best_order
from maxrail.planning.dispatch.search.claims import Precedence
from maxrail.planning.dispatch.search.greedy import Greedy, as_planned
from maxrail.planning.dispatch.search.timeline import Timeline
from maxrail.planning.dispatch.trips.infeasible import in_the_way_of_lines
from maxrail.planning.dispatch.trips.layout import Layout
from maxrail.planning.dispatch.trips.movement import Movement
from maxrail.planning.dispatch.trips.orders import (
    TrackOrders,
    corridors_of,
    precedences_in,
    track_orders,
)
from maxrail.planning.dispatch.trips.traffic import Objective, TripTraffic


@dataclass(frozen=True, slots=True)
class Blockage:
    """A train stands still from `start` until `end`."""

    train: int
    start: Millis
    end: Millis


@dataclass(frozen=True, eq=False)
class Outcome:
    """How the trains ran, the orders that they ended with, and each change of plan."""

    movement: Movement
    orders: TrackOrders
    switches: list[tuple[Millis, TrackOrders]]
    plan: Timeline
    """The last one in force."""
    proven: bool
    """Whether each plan was proven the best for what was known at the time."""


def run_loop(
    layout: Layout,
    plan: Timeline,
    blockages: Sequence[Blockage],
    *,
    objective: Objective,
    step: Millis,
    announced: bool,
    budget: Budget | None,
) -> Outcome:
    """Run the trains from a first plan. With no `budget` for replanning, they keep its order.

    The controller looks when a blockage starts or ends, and at every step of one whose end it does
    not know. At other times it has learnt nothing, so no plan could be better than before.
    Raises `InfeasibleError` if a blockage leaves a trip in the way of a line.
    """
    movement = Movement(layout)
    movement.follow(corridors_of(layout, plan.time))
    switches, proven, surprised = [], True, False
    while not movement.finished:
        now = movement.now
        pending = [b for b in blockages if b.end > now and movement.under_way(b.train)]
        active = sorted((b for b in pending if b.start <= now), key=lambda b: b.end)
        if active or surprised:
            situation = movement.situation({b.train: b.end for b in active if announced})
            traffic = TripTraffic(layout, situation, objective)
            greedy = Greedy(traffic)
            current = _in_same_order(traffic, precedences_in(layout, plan.time), greedy)
            if budget is not None:
                with budget.share(1 / 2) as share:
                    choice = best_order(traffic, share, current.score() if current else None)
                proven &= choice.proven
                if choice.timeline is not None:
                    current = choice.timeline
                    switches.append((now, track_orders(layout, current.time)))
            if current is None:
                raise InfeasibleError(in_the_way_of_lines(layout, greedy.stuck_at))
            plan = current
            movement.follow(corridors_of(layout, plan.time))
        surprised = bool(active) and not announced
        looks = [time for b in pending for time in (b.start, b.end) if time > now]
        looks += [(now // step + 1) * step] if surprised else []
        movement.advance(min(looks, default=None), {b.train for b in active})
    return Outcome(movement, track_orders(layout, plan.time), switches, plan, proven)


def _in_same_order(
    traffic: TripTraffic, precedences: list[Precedence], greedy: Greedy
) -> Timeline | None:
    """The trips keep their order, and take the next gaps between the lines' trains."""
    timeline = Timeline.of(traffic, ())
    # Which of several platforms a trip takes depends on the lines too, so it may have changed.
    for precedence in sorted(
        precedences, key=lambda p: traffic.claims.resource(p.leader).capacity or 0
    ):
        if (
            timeline.impose(precedence) is None
            and traffic.claims.resource(precedence.leader).capacity == 1
        ):
            return None
    settled = timeline.feasible and greedy.settle(timeline, as_planned)
    return timeline if settled and not traffic.gridlocks(timeline.time) else None
