"""Who goes first on single track, and how fast should each train run?"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import get_args

from maxrail.network.checks import finding
from maxrail.network.findings import Finding, InfeasibleError, InputError
from maxrail.network.limits import MAX_LISTED_PLANS, MAX_PERIODS
from maxrail.network.names import IdIndex, quoted
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.units import Millis, Minutes, duration_text, minutes, to_millis
from maxrail.planning.budget import Budget
from maxrail.planning.dispatch.search.best_order import Choice, best_order
from maxrail.planning.dispatch.search.greedy import Greedy, as_planned
from maxrail.planning.dispatch.search.timeline import Timeline
from maxrail.planning.dispatch.search.traffic import Goal
from maxrail.planning.dispatch.trips.infeasible import circuit_of, deadlock, without_a_path
from maxrail.planning.dispatch.trips.layout import Layout, lay_out_trips
from maxrail.planning.dispatch.trips.orders import (
    all_orders,
    blocking_circuit,
    in_order_of_start,
    precedences_of,
)
from maxrail.planning.dispatch.trips.replanning import Blockage, Outcome, run_loop
from maxrail.planning.dispatch.trips.results import Dispatch, ListedPlan, Switch, passings, plan_of
from maxrail.planning.dispatch.trips.speeds import energy
from maxrail.planning.dispatch.trips.traffic import Objective, TripTraffic, starting_situation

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
    progress: Callable[[float], None] | None = None,
) -> Dispatch:
    """Order a network's trips on the resources that they share, at the speeds that save energy.

    They run among the network's lines, which keep their times. `progress` hears the share of the
    time limit that has gone.

    The best plan has the earliest `"last"` arrival or the least `"total"` of arrivals, and then the
    other. Each of `blocks` is a trip that stands still from one time until another; unless that is
    `announced`, the controller expects its release at every `step`. After `time_limit` seconds,
    plans are the best found and not `optimal`. Raises `InfeasibleError` with no feasible plan.
    """
    if objective not in get_args(Objective):
        raise InputError(IdIndex("objective", get_args(Objective)).complaint(objective))
    layout, interval = lay_out_trips(network), to_millis(step)
    if not (interval > 0 and time_limit >= 0):
        raise InputError("The step must be above 0, and the time limit 0 or more.")
    blockages = tuple(_blockage(layout, *block) for block in blocks)
    if not announced and sum(b.end - b.start for b in blockages) > MAX_PERIODS * interval:
        raise InputError(
            f"The blockages last past the limit of {MAX_PERIODS:,} steps. Raise {option('step')}."
        )
    plans, blocked = _listed(layout, objective, Budget(time_limit)) if list_plans else ((), ())

    budget, replans = Budget(time_limit, progress), bool(blockages) and not keep_plan
    # With blockages to come, the first plan leaves half of the time for replanning.
    with budget.share(1 / 2 if replans else 1) as share:
        first, choice = _first_plan(layout, objective, share)
    gap = 0 if choice.proven else first.score()[0] - choice.bound

    def result(outcome: Outcome) -> Dispatch:
        return _result(layout, outcome, blockages, choice.proven, gap)

    run = partial(
        run_loop, layout, first, blockages, objective=objective, step=interval, announced=announced
    )
    answer = result(run(budget=budget if replans else None))
    if replans:
        # Keeping the first order may leave a trip in the way of a line.
        with suppress(InfeasibleError):
            answer = replace(answer, kept_plan=result(run(budget=None)))
    return replace(answer, plans=plans, blocked_plans=blocked)


def trip_findings(network: Network) -> Iterator[Finding]:
    """For `check`: the sections that trips skip, and a deadlock if they have no feasible plan."""
    layout = lay_out_trips(network)
    stops = {stop.position for trip in network.trips for stop in trip.stops}
    yield from (found for found in layout.warnings if found.position in stops)
    if blocking_circuit(layout, precedences_of(layout, in_order_of_start(layout))):
        alone = replace(network, lines=(), connections=(), couplings=(), junctions=())
        try:
            _first_plan(lay_out_trips(alone), None, Budget(_SECONDS_TO_FIND_ANY))
        except InfeasibleError as error:
            yield finding("deadlock", network.trips[0].position, str(error))


def _first_plan(
    layout: Layout, objective: Objective | None, budget: Budget
) -> tuple[Timeline, Choice]:
    """With no objective, any feasible plan will do. Raises `InfeasibleError`."""
    traffic = TripTraffic(layout, starting_situation(layout), objective)
    stuck = layout.timetable is not None and Greedy(traffic).complete((), as_planned) is None
    if stuck and (reason := without_a_path(layout)):
        raise InfeasibleError(reason)
    choice = best_order(traffic, budget)
    if choice.timeline is not None:
        return choice.timeline, choice
    if choice.proven:
        raise InfeasibleError(deadlock(layout))
    raise InfeasibleError(f"No feasible plan was found in the time. Raise {option('time_limit')}.")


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


def _listed(
    layout: Layout, objective: Objective, budget: Budget
) -> tuple[tuple[ListedPlan, ...], tuple[ListedPlan, ...]]:
    situation = starting_situation(layout)
    found = list(islice(all_orders(layout), MAX_LISTED_PLANS + 1))
    if len(found) > MAX_LISTED_PLANS:
        raise InputError(
            f"The plans are past the limit of {MAX_LISTED_PLANS:,} to list. "
            f"Drop {option('list_plans', flag='--plans')}."
        )
    feasible, blocked = [], []
    for orders, circuit in found:
        entry, best = ListedPlan(plan=plan_of(layout, orders)), None
        if not circuit:
            traffic = TripTraffic(layout, situation, objective, precedences_of(layout, orders))
            best = best_order(traffic, budget).timeline
        if best is None:
            blocked.append(replace(entry, circuit=circuit_of(layout, circuit or [])))
        else:
            score = best.score()
            last = minutes(score[traffic.goals.index(Goal.LAST_ARRIVAL)])
            feasible.append((score, replace(entry, last_arrival=last)))
    feasible.sort(key=lambda scored: scored[0])
    return tuple(entry for _, entry in feasible), tuple(blocked)


def _result(
    layout: Layout, outcome: Outcome, blockages: tuple[Blockage, ...], proven: bool, gap: Millis
) -> Dispatch:
    trips = {train.trip.id: passings(outcome, train) for train in layout.trains}
    return Dispatch(
        plan=plan_of(layout, outcome.orders),
        arrivals={trip: stops[-1].time for trip, stops in trips.items()},
        optimal=proven and outcome.proven,
        gap=minutes(gap),
        energy=round(outcome.movement.energy, 9),
        energy_at_top_speed=round(sum(map(energy, layout.length, layout.minimum)), 9),
        trips=trips,
        switches=tuple(
            Switch(minutes(t), plan_of(layout, orders)) for t, orders in outcome.switches
        ),
        _outcome=outcome,
        _blockages=blockages,
    )
