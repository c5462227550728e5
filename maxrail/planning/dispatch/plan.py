"""Who goes first on single track, and how fast should each train run?"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from time import monotonic
from typing import get_args

from maxrail.network.checks import finding
from maxrail.network.findings import Finding, InfeasibleError, InputError
from maxrail.network.limits import MAX_LISTED_PLANS, MAX_PERIODS
from maxrail.network.names import IdIndex, quoted
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.units import Millis, Minutes, duration_text, minutes, to_millis
from maxrail.planning.dispatch.best_plan import Choice, Objective, best_orders, score
from maxrail.planning.dispatch.first_come import one_at_a_time
from maxrail.planning.dispatch.layout import Layout, lay_out, skipped_tracks
from maxrail.planning.dispatch.orders import (
    Orders,
    Situation,
    all_orders,
    blocking_circuit,
    starting_situation,
)
from maxrail.planning.dispatch.replanning import Blockage, Outcome, run_loop
from maxrail.planning.dispatch.results import (
    Dispatch,
    ListedPlan,
    Switch,
    circuit_of,
    circuit_text,
    passings,
    plan_of,
)
from maxrail.planning.dispatch.speeds import energy

_SECONDS_TO_FIND_ANY = 30


def plan_dispatch(
    network: Network,
    *,
    objective: Objective = "last",
    blocks: Iterable[tuple[str, Minutes, Minutes]] = (),
    announced: bool = False,
    keep_plan: bool = False,
    step: Minutes = 1,
    time_limit: float = 60,
    list_plans: bool = False,
) -> Dispatch:
    """Order a network's trips on each single track, and run them at the speeds that save energy.

    The best plan has the earliest `"last"` arrival or the least `"total"` of arrivals, and then the
    other. Each of `blocks` is a trip that stands still from one time until another; unless that is
    `announced`, the controller expects its release at every `step`. After `time_limit` seconds,
    plans are the best found and not `optimal`. Raises `InfeasibleError` with no feasible plan.
    """
    if objective not in get_args(Objective):
        raise InputError(IdIndex("objective", get_args(Objective)).complaint(objective))
    layout, interval = lay_out(network), to_millis(step)
    if not (interval > 0 and time_limit >= 0):
        raise InputError("The step must be above 0, and the time limit 0 or more.")
    blockages = tuple(_blockage(layout, *block) for block in blocks)
    if not announced and sum(b.end - b.start for b in blockages) > MAX_PERIODS * interval:
        raise InputError(
            f"The blockages last past the limit of {MAX_PERIODS:,} steps. Raise {option('step')}."
        )
    plans, blocked = _listed(layout, objective) if list_plans else ((), ())

    # With blockages to come, the first plan leaves half of the time for replanning.
    deadline, replans = monotonic() + time_limit, bool(blockages) and not keep_plan
    first = best_orders(
        layout, starting_situation(layout), objective, deadline - replans * time_limit / 2
    )
    if first.orders is None:
        raise InfeasibleError(_no_plan(layout, first))

    def replan(situation: Situation, current: Orders) -> Choice:
        return best_orders(layout, situation, objective, (monotonic() + deadline) / 2, current)

    kept = run_loop(
        layout, first.orders, blockages, step=interval, announced=announced, replan=None
    )
    result = _result(layout, first, kept, blockages)
    if replans:
        outcome = run_loop(
            layout, first.orders, blockages, step=interval, announced=announced, replan=replan
        )
        result = replace(_result(layout, first, outcome, blockages), kept_plan=result)
    return replace(result, plans=plans, blocked_plans=blocked)


def trip_findings(network: Network) -> Iterator[Finding]:
    """For `check`: a deadlock if the network's trips have no feasible plan, and skipped tracks."""
    layout = lay_out(network)
    yield from skipped_tracks(layout)
    situation = starting_situation(layout)
    if blocking_circuit(layout, one_at_a_time(layout, situation)):
        choice = best_orders(layout, situation, "last", monotonic() + _SECONDS_TO_FIND_ANY)
        if choice.orders is None:
            yield finding("deadlock", network.trips[0].position, _no_plan(layout, choice))


def _blockage(layout: Layout, trip: str, start: Minutes, end: Minutes) -> Blockage:
    trips = IdIndex("trip", (train.trip.id for train in layout.trains))
    number = trips.find(str(trip))
    if number is None:
        raise InputError(trips.complaint(str(trip)))
    blockage = Blockage(number, to_millis(start), to_millis(end))
    if blockage.end < blockage.start:
        raise InputError(
            f"The blockage of trip {quoted(str(trip))} ends at {duration_text(blockage.end)}, "
            f"before it starts at {duration_text(blockage.start)}. Put the start first."
        )
    return blockage


def _no_plan(layout: Layout, choice: Choice) -> str:
    if not choice.proven:
        return f"No feasible plan was found in the time. Raise {option('time_limit')}."
    events = blocking_circuit(layout, one_at_a_time(layout, starting_situation(layout))) or []
    return (
        "There is no feasible plan: in every order, trains wait for one another in a circle. In "
        f"order of start that is {circuit_text(layout, circuit_of(layout, events))}. "
        "Start a trip at an ordinary station, or make a junction one."
    )


def _listed(
    layout: Layout, objective: Objective
) -> tuple[tuple[ListedPlan, ...], tuple[ListedPlan, ...]]:
    situation = starting_situation(layout)
    found = list(islice(all_orders(layout, situation), MAX_LISTED_PLANS + 1))
    if len(found) > MAX_LISTED_PLANS:
        raise InputError(
            f"The plans are past the limit of {MAX_LISTED_PLANS:,} to list. "
            f"Drop {option('list_plans', flag='--plans')}."
        )
    scores: dict[Orders, tuple[Millis, Millis]] = {
        orders: value
        for orders, circuit in found
        if not circuit and (value := score(layout, situation, orders, objective))
    }
    feasible = (
        ListedPlan(
            plan=plan_of(layout, orders), last_arrival=minutes(scores[orders][objective != "last"])
        )
        for orders in sorted(scores, key=scores.__getitem__)
    )
    blocked = (
        ListedPlan(plan=plan_of(layout, orders), circuit=circuit_of(layout, circuit))
        for orders, circuit in found
        if circuit
    )
    return tuple(feasible), tuple(blocked)


def _result(
    layout: Layout, first: Choice, outcome: Outcome, blockages: tuple[Blockage, ...]
) -> Dispatch:
    trips = {train.trip.id: passings(outcome.movement, train) for train in layout.trains}
    return Dispatch(
        plan=plan_of(layout, outcome.orders),
        arrivals={trip: stops[-1].time for trip, stops in trips.items()},
        optimal=first.proven and outcome.proven,
        gap=minutes(first.gap),
        energy=round(outcome.movement.energy, 9),
        energy_at_top_speed=round(sum(map(energy, layout.length, layout.minimum)), 9),
        trips=trips,
        switches=tuple(
            Switch(minutes(t), plan_of(layout, orders)) for t, orders in outcome.switches
        ),
        _outcome=outcome,
        _blockages=blockages,
    )
