"""The closed loop: trains move, blockages strike, and the controller plans again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from maxrail.network.units import Millis
from maxrail.planning.dispatch.best_plan import Choice
from maxrail.planning.dispatch.layout import Layout
from maxrail.planning.dispatch.movement import Movement
from maxrail.planning.dispatch.orders import Orders, Situation


@dataclass(frozen=True, slots=True)
class Blockage:
    """A train stands still from `start` until `end`."""

    train: int
    start: Millis
    end: Millis


@dataclass(frozen=True, eq=False)
class Outcome:
    """What happened."""

    movement: Movement
    orders: Orders
    switches: list[tuple[Millis, Orders]]
    proven: bool
    """Whether each plan was proven the best for what was known at the time."""


def run_loop(
    layout: Layout,
    orders: Orders,
    blockages: Sequence[Blockage],
    *,
    step: Millis,
    announced: bool,
    replan: Callable[[Situation, Orders], Choice] | None,
) -> Outcome:
    """Run the trains from a first plan. With no `replan`, they keep it.

    The controller looks when a blockage starts or ends, and at every step of one whose end it does
    not know. At other times it has learnt nothing, so no plan could be better than before.
    """
    movement = Movement(layout)
    movement.follow(orders, movement.situation({}))
    switches, proven, surprised = [], True, False
    while not movement.finished:
        now = movement.now
        pending = [b for b in blockages if b.end > now and movement.under_way(b.train)]
        active = sorted((b for b in pending if b.start <= now), key=lambda b: b.end)
        if active or surprised:
            situation = movement.situation({b.train: b.end for b in active if announced})
            if replan is not None:
                choice = replan(situation, orders)
                proven &= choice.proven
                if choice.orders is not None and choice.orders != orders:
                    orders = choice.orders
                    switches.append((now, orders))
            movement.follow(orders, situation)
        surprised = bool(active) and not announced
        looks = [time for b in pending for time in (b.start, b.end) if time > now]
        looks += [(now // step + 1) * step] if surprised else []
        movement.advance(min(looks, default=None), {b.train for b in active})
    return Outcome(movement, orders, switches, proven)
