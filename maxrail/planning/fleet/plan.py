"""Where should the next trains go, and how many are needed?"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf

from maxrail.analysis.stability.circuit import circuit_of
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label
from maxrail.graph.workings import fleet_size
from maxrail.network.edits import edits_between
from maxrail.network.findings import InfeasibleError, InputError
from maxrail.network.limits import MAX_FLEET_STEPS
from maxrail.network.names import counted
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.units import MINUTE, Minutes, minutes, minutes_text, to_millis
from maxrail.planning.budget import Budget
from maxrail.planning.fleet.claims import Claims
from maxrail.planning.fleet.redrafting import Redrafting
from maxrail.planning.fleet.results import Fleet, FleetStep
from maxrail.planning.fleet.search import Compiler, CycleMillis, Found, Search, cycle_ms_of
from maxrail.planning.fleet.slots import Placement, Spelling, find_slots
from maxrail.planning.fleet.written import checked, network_with, retimed

_MOST_SEEDS = 4


def plan_fleet(
    network: Network,
    *,
    add: int | None = None,
    trains: int | None = None,
    target: Minutes | None = None,
    period: Minutes | None = None,
    no_wait: bool = False,
    time_limit: float = 60,
    retime: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Fleet:
    """The best places to `add` trains, the best use of `trains` in all, or the fewest trains for a
    `target` cycle time. The last two may move the trains that are there.

    After `time_limit` seconds, steps are the best found and not `optimal`. Raises
    `InfeasibleError` if no fleet can do what was asked. With `retime`, a timetable that fails
    `check` with the new fleet is repaired, which may take as long again.
    """
    if [add, trains, target].count(None) != 2:
        raise InputError(f"Give one of {option('add')}, {option('trains')} and {option('target')}.")
    if (add or trains or 0) < 0 or not time_limit >= 0:
        raise InputError("A number of trains and a time limit must be 0 or more.")
    budget = Budget(time_limit, progress)
    compile = partial(build_graph, period=period, no_wait=no_wait)
    graph = given = compile(network)
    if network.has_timetable and period is not None:
        # The cycle time is the same at any period, and only the file's own has the times.
        compile = partial(build_graph, no_wait=no_wait)
        graph = compile(network)
    search, claims = _search_for(graph, add is None, budget, compile)
    if isinstance(search, Redrafting):
        graph = given = search.as_given
    present, known = fleet_size(graph), None
    total = add or 0 if trains is None else trains - present
    target_ms = None if target is None else _target_millis(target)
    if target_ms is not None:
        known = _fewest(search, claims, target_ms)
        total = sum(known.placement or ())
    if total < search.least_total:
        fewest = counted(present + search.least_total, "train")
        raise InfeasibleError(f"This network needs at least {fewest}, for its lines and its track.")
    _require_within_limit(total)

    found = _each_size(search, total, known)
    if (last := found[total].placement) is None:
        raise InfeasibleError(_none_runs(claims, present + total, found[total].proven))
    steps = tuple(_step(search, claims, present + more, found[more]) for more in sorted(found))
    lower_bound = None if target_ms is None else claims.fewest_in_any_order(target_ms)
    all_proven = all(step.any_order for step in steps) and lower_bound in (None, present + total)
    written = checked(network_with(search, last))
    if retime and written.findings:
        written = retimed(written, Budget(time_limit, progress))
    return Fleet(
        steps=steps,
        trains=present,
        cycle_time=_in_minutes(cycle_ms_of(graph)),
        floor=_in_minutes(search.floor),
        floor_reason=claims.floor_reason(),
        floor_any_order=claims.floor_holds_in_any_order,
        target=None if target_ms is None else minutes(target_ms),
        lower_bound=lower_bound if claims.order_matters else None,
        assumptions=tuple(claims.assumptions(all_proven=all_proven)),
        untried=claims.untried,
        labels={slot.id: slot.label for slot in search.slots},
        network=written.graph.network,
        edits=edits_between(network, written.graph.network),
        retimed=written.retimed,
        findings=written.findings,
        graph=given,
    )


def _in_minutes(cycle_ms: CycleMillis) -> Fraction | None:
    return minutes(cycle_ms) if isinstance(cycle_ms, Fraction) else None


def _search_for(
    graph: EventGraph, afresh: bool, budget: Budget, compile: Compiler
) -> tuple[Search, Claims]:
    slots, untried = find_slots(graph)
    if not slots:
        raise InfeasibleError(
            "No line or turn here can take a train, and no run that shares track may. "
            f"{option('turn', 5)} adds turnarounds to a timetable that has none."
        )
    counts = [slot for slot in slots if slot.spelling is Spelling.TRAINS]
    search: Search
    if counts and not graph.network.has_timetable:
        search = Redrafting(graph, counts, afresh=afresh, budget=budget, compile=compile)
    else:
        from maxrail.planning.fleet.circuit_cuts import CircuitCuts

        search = CircuitCuts(graph, slots, afresh=afresh, budget=budget, compile=compile)
    return search, Claims(search, untried)


def _require_within_limit(more_trains: int) -> None:
    if more_trains > MAX_FLEET_STEPS:
        raise InputError(f"That is past the limit of {MAX_FLEET_STEPS:,} more trains.")


def _target_millis(target: Minutes) -> Fraction:
    # A fraction such as 8/3 is kept exact, since rounding it could cost a train.
    millis = target * MINUTE if isinstance(target, Fraction) else Fraction(to_millis(target))
    if millis <= 0:
        raise InputError("The target must be above 0.")
    return millis


def _fewest(search: Search, claims: Claims, target_ms: Fraction) -> Found:
    wanted = f"a cycle time of {minutes_text(minutes(target_ms))} min"
    advice = [claims.other_orders()] if claims.order_matters else []
    if target_ms < search.floor < inf:
        track = search.busiest_track
        certain = track is not None and target_ms < track.millis
        opening = f"No number of trains gives {wanted}{'' if certain else claims.in_this_order}."
        sentences = [opening, claims.floor_reason(), *([] if certain else advice)]
        raise InfeasibleError(" ".join(filter(None, sentences)))
    _require_within_limit(claims.fewest_in_any_order(target_ms) - fleet_size(search.graph))
    found = search.fewest(target_ms) if search.floor < inf else Found(None, inf, True)
    if found.placement is not None:
        return found
    opening = f"No fleet with {wanted} was found"
    if found.proven and not claims.untried:
        opening = f"No fleet of up to {MAX_FLEET_STEPS:,} more trains has {wanted}"
    if found.proven or search.budget.left:
        sentences = [f"{opening}{claims.in_this_order}.", claims.left_out(), claims.no_room()]
        sentences += advice
    else:
        sentences = [f"{opening} in the time. Raise {option('time_limit')}.", claims.no_room()]
    raise InfeasibleError(" ".join(filter(None, sentences)))


def _none_runs(claims: Claims, trains: int, proven: bool) -> str:
    tried = "" if proven and not claims.untried else " that was tried"
    which = f"Every placement of {counted(trains, 'train')}{tried}"
    if full := claims.no_room():
        return f"{which} overfills a station or deadlocks{claims.in_this_order}. {full}"
    return f"{which} deadlocks{claims.in_this_order}."


def _each_size(search: Search, total: int, known: Found | None) -> dict[int, Found]:
    """The best for each size up to `total`. A quick pass comes first, then the last step."""
    sizes, found = range(min(0, total), total + 1), {}
    previous = (0,) * len(search.slots)
    for more in sizes:
        found[more] = search.best_seed(_seeds(search, previous, more))
        previous = found[more].placement or next(_seeds(search, previous, more))
    for more in (total, *sizes[:-1]):
        seeds = [known.placement if known and more == total else None, found[more].placement]
        if before := found.get(more - 1, Found(None, inf, False)).placement:
            seeds += _seeds(search, before, more)
        found[more] = search.best(more, [seed for seed in seeds if seed is not None])
    for more in reversed(sizes):
        if (placement := found[more].placement) is not None:
            placement = search.simplified(placement)
            cycle_ms = search.cycle_ms(placement)
            found[more] = replace(found[more], placement=placement, cycle_ms=cycle_ms)
    if known and not known.proven:
        found[total] = replace(found[total], proven=False)
    return found


def _seeds(search: Search, before: Placement, total: int) -> Iterator[Placement]:
    """Likely placements of `total` trains: one more than `before`, on its critical circuit."""

    def changed(placement: Placement, slot: int, by: int) -> Placement:
        return *placement[:slot], placement[slot] + by, *placement[slot + 1 :]

    numbers = range(len(before))
    if sum(before) >= total:
        while sum(before) > total:
            spare = sorted(numbers, key=lambda n: search.least[n] - before[n])
            fewer = (
                changed(before, slot, -1) for slot in spare if before[slot] > search.least[slot]
            )
            before = next(filter(search.leaves_each_line_a_train, fewer))
        yield before
        return
    critical = set()
    if search.cycle_ms(before) < inf and (graph := search.graph_with(before)) is not None:
        critical = set(graph.target[spectrum_of(graph).circuit].tolist())
    likely = [n for n in numbers if not critical.isdisjoint(search.slots[n].targets.tolist())]
    for slot in likely[:_MOST_SEEDS] or [min(numbers, key=before.__getitem__)]:
        yield changed(before, slot, 1)


def _step(search: Search, claims: Claims, trains: int, found: Found) -> FleetStep:
    added: Counter[str] = Counter()
    places: Counter[str] = Counter()
    circuit = label = None
    if found.placement is not None and (graph := search.graph_with(found.placement)) is not None:
        for slot, more in zip(search.slots, found.placement, strict=True):
            added[slot.id] += more
            places[slot.where] += more
        if len(processes := spectrum_of(graph).circuit):
            circuit = circuit_of(graph, processes)
            label = circuit_label(graph, circuit.processes)
    return FleetStep(
        trains=trains,
        cycle_time=_in_minutes(found.cycle_ms),
        added={place: more for place, more in added.items() if more},
        places={place: more for place, more in places.items() if more},
        optimal=found.proven,
        any_order=found.proven and claims.is_best_in_any_order(trains, found.cycle_ms),
        critical_circuit=circuit,
        bottleneck=label,
    )
