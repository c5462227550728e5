"""Where should the next trains go, and how many are needed?"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import inf

import numpy as np

from maxrail.analysis.stability.circuit import Circuit, circuit_of
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label
from maxrail.graph.workings import fleet_size
from maxrail.network.findings import InfeasibleError, InputError
from maxrail.network.limits import MAX_FLEET_STEPS
from maxrail.network.names import counted
from maxrail.network.option_names import option
from maxrail.network.schema import Line, Network
from maxrail.network.tables import ProcessKind
from maxrail.network.units import MINUTE, Minutes, minutes, minutes_text, to_millis
from maxrail.planning.fleet.redrafting import Redrafting
from maxrail.planning.fleet.search import Found, Pace, Search, pace_of
from maxrail.planning.fleet.slots import Placement, find_slots, placed_network
from maxrail.transform.rewrite import as_listed

_MOST_SEEDS = 4


@dataclass(frozen=True, kw_only=True)
class FleetStep:
    """The best that was found for one size of fleet."""

    trains: int
    cycle_time: Fraction | None
    """Minutes, by the exact solver. None with no circuit, or if these trains must deadlock."""
    added: Mapping[str, int]
    """The change from the network as given, by line id, or by a process's name or ends."""
    optimal: bool
    """Whether it is proven that no placement of that many trains is better."""
    critical_circuit: Circuit | None = field(repr=False)
    bottleneck: str | None = field(repr=False)
    """That circuit in station names."""


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """What `plan_fleet` finds. The last step is the answer."""

    steps: tuple[FleetStep, ...]
    trains: int
    cycle_time: Fraction | None
    """With `trains`, of the network as given."""
    floor: Fraction | None
    """A cycle time that no number of trains can beat, if there is one."""
    floor_reason: str | None
    """The circuit that sets it, in a sentence."""
    labels: Mapping[str, str] = field(repr=False)
    """Each place of `added` in a planner's words."""
    network: Network = field(repr=False, compare=False)
    """With the last step's fleet, for `save`."""
    graph: EventGraph = field(repr=False, compare=False)
    """Of the network as given."""


def plan_fleet(
    network: Network,
    *,
    add: int | None = None,
    trains: int | None = None,
    target: Minutes | None = None,
    period: Minutes | None = None,
    no_wait: bool = False,
    time_limit: float = 60,
) -> Fleet:
    """The best places to `add` trains, the best use of `trains` in all, or the fewest trains for a
    `target` cycle time. The last two may move the trains that are there.

    After `time_limit` seconds, steps are the best found and not `optimal`. Raises
    `InfeasibleError` if no fleet can do what was asked.
    """
    if [add, trains, target].count(None) != 2:
        raise InputError(f"Give one of {option('add')}, {option('trains')} and {option('target')}.")
    if (add or trains or 0) < 0 or not time_limit >= 0:
        raise InputError("A number of trains and a time limit must be 0 or more.")
    compile = partial(build_graph, period=period, no_wait=no_wait)
    search = _search_for(compile(network), add is None, time_limit, compile)
    present, known = fleet_size(search.graph), None
    total = add or 0 if trains is None else trains - present
    if target is not None:
        known = _fewest(search, target)
        total = sum(known.placement or ())
    if total < sum(search.least):
        fewest = counted(present + sum(search.least), "train")
        raise InfeasibleError(f"This network needs at least {fewest}, for its lines and its track.")
    if total > MAX_FLEET_STEPS:
        raise InputError(f"That is past the limit of {MAX_FLEET_STEPS:,} more trains.")

    found = _each_size(search, total, known)
    last = found[total].placement
    if last is None:
        reason = "deadlocks" if found[total].proven else "that was tried in the time deadlocks"
        raise InfeasibleError(f"Every placement of {counted(present + total, 'train')} {reason}.")
    return Fleet(
        steps=tuple(_step(search, present + more, found[more]) for more in sorted(found)),
        trains=present,
        cycle_time=_in_minutes(pace_of(search.graph)),
        floor=_in_minutes(search.floor),
        floor_reason=_floor_reason(search),
        labels={slot.id: slot.label for slot in search.slots},
        network=_written(search, last),
        graph=search.graph,
    )


def _in_minutes(pace: Pace) -> Fraction | None:
    return minutes(pace) if isinstance(pace, Fraction) else None


def _search_for(
    graph: EventGraph, afresh: bool, seconds: float, compile: Callable[[Network], EventGraph]
) -> Search:
    slots = find_slots(graph)
    if not slots:
        raise InfeasibleError(
            "No line or turn here can take a train, and no run that shares track may. "
            f"{option('turn', 5)} adds turnarounds to a timetable that has none."
        )
    counts = [s for s in slots if isinstance(s.owner, Line) and s.leg is None]
    if counts and not graph.network.has_timetable:
        return Redrafting(graph, counts, afresh, seconds, compile)
    from maxrail.planning.fleet.circuit_cuts import CircuitCuts

    return CircuitCuts(graph, slots, afresh, seconds)


def _fewest(search: Search, target: Minutes) -> Found:
    # A fraction such as 8/3 is kept exact, since rounding it could cost a train.
    pace = target * MINUTE if isinstance(target, Fraction) else Fraction(to_millis(target))
    if pace <= 0:
        raise InputError("The target must be above 0.")
    wanted = f"a cycle time of {minutes_text(minutes(pace))} min"
    if pace < search.floor < inf:
        raise InfeasibleError(f"No number of trains gives {wanted}. {_floor_reason(search)}")
    found = search.fewest(pace) if search.floor < inf else Found(None, inf, True)
    if found.placement is None:
        ending = "" if found.proven else f" was found in the time. Raise {option('time_limit')}"
        raise InfeasibleError(f"No fleet with {wanted}{ending or ' exists'}.")
    return found


def _floor_reason(search: Search) -> str | None:
    if search.floor_circuit is None:
        return None
    graph, circuit = search.floor_circuit
    cause = "Connections are" if ProcessKind.TRANSFER in graph.kind[circuit] else "Track is"
    needs = minutes_text(minutes(Fraction(search.floor)))
    return f"{cause} the limit: the circuit {circuit_label(graph, circuit)} needs {needs} min."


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
            placement = search.with_fewest_moves(placement)
            found[more] = replace(found[more], placement=placement, pace=search.pace(placement))
    if known and not known.proven:
        found[total] = replace(found[total], proven=False)
    return found


def _seeds(search: Search, before: Placement, total: int) -> Iterator[Placement]:
    """Likely placements of `total` trains: one more than `before`, on its critical circuit."""
    if sum(before) == total:
        yield before
        return
    if sum(before) > total:
        added = list(before)
        while sum(added) > total:
            added[int(np.argmax(np.subtract(added, search.least)))] -= 1
        yield tuple(added)
        return
    graph = search.graph_with(before)
    critical = set(spectrum_of(graph).circuit.tolist() if pace_of(graph) < inf else ())
    likely = [
        n for n, s in enumerate(search.slots) if not critical.isdisjoint(s.processes.tolist())
    ]
    for slot in likely[:_MOST_SEEDS] or [int(np.argmin(before))]:
        yield (*before[:slot], before[slot] + 1, *before[slot + 1 :])


def _step(search: Search, trains: int, found: Found) -> FleetStep:
    added: dict[str, int] = {}
    circuit = label = None
    if found.placement is not None:
        for slot, more in zip(search.slots, found.placement, strict=True):
            added[slot.id] = added.get(slot.id, 0) + more
        graph = search.graph_with(found.placement)
        if len(processes := spectrum_of(graph).circuit):
            circuit = circuit_of(graph, processes)
            label = circuit_label(graph, circuit.processes)
    return FleetStep(
        trains=trains,
        cycle_time=_in_minutes(found.pace),
        added={place: more for place, more in added.items() if more},
        optimal=found.proven,
        critical_circuit=circuit,
        bottleneck=label,
    )


def _written(search: Search, placement: Placement) -> Network:
    """The network in its own words if those compile to the graph that was solved."""
    graph, network = (
        search.graph_with(placement),
        placed_network(search.graph, search.slots, placement),
    )
    if not network.has_timetable:
        network = replace(network, period_ms=graph.period_ms)
    try:
        again = build_graph(network)
    except InputError:
        return as_listed(graph)
    names = ("source", "target", "tokens", "minimum_ms")
    same = all(np.array_equal(getattr(again, name), getattr(graph, name)) for name in names)
    return (
        network
        if same
        else as_listed(graph).noting("Its lines cannot express this fleet, so it lists events.")
    )
