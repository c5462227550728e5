"""The network with a fleet, as it is handed back."""

from dataclasses import dataclass, replace

from maxrail.checking.gate import check
from maxrail.graph.workings import fleet_size
from maxrail.network.findings import Finding, InfeasibleError, InputError
from maxrail.network.schema import Network
from maxrail.planning.fleet.placed_network import placed_network
from maxrail.planning.fleet.search import Search, cycle_ms_of
from maxrail.planning.fleet.slots import Placement
from maxrail.planning.timetable.regular import plan_timetable
from maxrail.transform.rewrite import as_listed


@dataclass(frozen=True)
class Written:
    """A network, what was done to its times, and why it still fails `check` if it does."""

    network: Network
    findings: tuple[Finding, ...]
    retimed: tuple[str, ...] = ()


def checked(network: Network) -> Written:
    """The network as it is."""
    result = check(network)
    failing = (found for found in result.findings if result.strict or found.severity == "error")
    return Written(network, tuple(failing))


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


def retimed(failing: Written) -> Written:
    """The same trains in the same order with other times, if that passes `check`."""
    if not failing.network.has_timetable:
        return failing
    try:
        network = plan_timetable(failing.network).network
    except (InfeasibleError, InputError):
        return failing
    same_limits = network.connections == failing.network.connections
    if not same_limits or checked(network).findings:
        return failing
    return Written(network, (), ("To pass 'maxrail check', it has the regular timetable.",))
