"""The network with a fleet, as it is handed back: in its own words, and retimed if it must be."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from maxrail.checking.gate import check
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import train_name
from maxrail.graph.workings import fleet_size
from maxrail.network.findings import Finding, InfeasibleError, InputError
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Network
from maxrail.network.units import length_text
from maxrail.planning.budget import Budget
from maxrail.planning.fleet.bounds import least_in_any_order
from maxrail.planning.fleet.placed_network import placed_network
from maxrail.planning.fleet.search import Search, cycle_ms_of
from maxrail.planning.fleet.slots import Placement
from maxrail.transform.rewrite import as_listed

_MOST_NAMED = 4


@dataclass(frozen=True)
class Written:
    """A network's graph, why it fails `check` if it does, and what was done to its times."""

    graph: EventGraph
    findings: tuple[Finding, ...]
    retimed: tuple[str, ...] = ()


def checked(network: Network) -> Written:
    """The network as it is."""
    graph = as_graph(network)
    return Written(graph, check(graph).failures)


def network_with(search: Search, placement: Placement) -> Network:
    """The network in its own words, unless it has `trains` lists that cannot say the placement."""
    network = placed_network(search.graph, search.slots, placement)
    if network.has_timetable:
        return network
    network = replace(network, period_ms=search.graph.period_ms)
    if not any(isinstance(line.trains, tuple) for line in network.lines):
        return network
    graph = search.graph_with(placement)
    assert graph is not None
    try:
        again = search.compile(network)
        if fleet_size(again) == fleet_size(graph) and cycle_ms_of(again) == cycle_ms_of(graph):
            return network
    except InputError:
        pass
    return as_listed(graph).noting("Its lines cannot express this fleet, so it lists events.")


def retimed(failing: Written, budget: Budget) -> Written:
    """The same trains with times that pass `check`, if any are found.

    The first that keep the cycle time are taken, or else the first that pass.
    """
    before, period = failing.graph, failing.graph.period_ms
    if before.time_ms is None or period is None:
        return failing
    least, may_be_critical = least_in_any_order(before), "critical" in before.network.checks.ignore
    if least > period or (least == period and not may_be_critical):
        return failing
    passing = None
    for network in _other_times(before.network, budget):
        trial = checked(network)
        same_limits = network.connections == before.network.connections
        if same_limits and not trial.findings and fleet_size(trial.graph) == fleet_size(before):
            if passing is None or cycle_ms_of(trial.graph) <= cycle_ms_of(before):
                passing = trial
            if cycle_ms_of(passing.graph) <= cycle_ms_of(before):
                break
    if passing is None:
        return failing
    return replace(passing, retimed=tuple(_what_moved(failing, passing.graph)))


def _other_times(network: Network, budget: Budget) -> Iterator[Network]:
    """The nearest times, with much slower trains only if need be, and then the regular ones, which
    keep the order of trains."""
    from maxrail.planning.timetable.regular import plan_timetable
    from maxrail.planning.timetable.repair import repair

    found = repair(network, time_limit=budget.left / 2, progress=budget.progress)
    if found.none_exists and network.period:
        found = repair(
            network, stretch=network.period, time_limit=budget.left, progress=budget.progress
        )
    if found.network is not None:
        yield found.network
    # With symmetric lines, the regular timetable would be another search.
    if not (found.interrupted or any(line.symmetric for line in network.lines)):
        with suppress(InfeasibleError, InputError):
            yield plan_timetable(network).network


def _what_moved(failing: Written, after: EventGraph) -> Iterator[str]:
    before = failing.graph
    assert before.time_ms is not None and after.time_ms is not None and before.period_ms
    # The trains of a line are alike, so a time that moves by its interval has not moved.
    interval = np.full(before.event_count, before.period_ms)
    for route in before.routes:
        interval[before.event_line == before.event_line[route.first_event]] = route.interval
    shifts = np.abs((after.time_ms - before.time_ms + interval // 2) % interval - interval // 2)
    lines = [before.lines[n].label for n in np.unique(before.event_line[shifts > 0]) if n >= 0]
    on = f", on line{'s' * (len(lines) > 1)} {list_text(lines, most=_MOST_NAMED)}" if lines else ""
    most = f"by up to {length_text(int(shifts.max()))}" if shifts.any() else "by whole intervals"
    codes = list_text([*dict.fromkeys(quoted(found.code) for found in failing.findings)])
    yield f"With this fleet the old times fail 'maxrail check' ({codes}). Some moved {most}{on}."

    slower = []
    for old, new in zip(before.routes, after.routes, strict=True):
        for calls in old.directions:
            first, last = calls[0].departure, calls[-1].arrival
            longer = new.times[last] - new.times[first] - old.times[last] + old.times[first]
            if longer > 0:
                slower.append((longer, train_name(before, old.first_event + first)))
    if slower:
        trips = [f"{name} by {length_text(longer)}" for longer, name in sorted(slower)[::-1]]
        yield f"These trips take longer: {list_text(trips, most=_MOST_NAMED)}."
    cycle_ms = cycle_ms_of(after)
    if isinstance(cycle_ms, Fraction) and cycle_ms != cycle_ms_of(before):
        yield f"That changes the order of trains, and the cycle time to {length_text(cycle_ms)}."
