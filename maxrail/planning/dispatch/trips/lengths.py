"""How long the legs of trips are, which their energy depends on."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from maxrail.compile.connections.pairs import calls_by_line
from maxrail.compile.resources.section_legs import legs_by_ends, legs_of_section
from maxrail.graph.route import Call, Route
from maxrail.network.findings import Faults
from maxrail.network.schema import Network
from maxrail.network.units import MINUTE

_Ends = frozenset[str]


def step_lengths(network: Network, routes: Sequence[Route]) -> tuple[list[float], bool]:
    """The kilometres that lead to each event, and whether the file gives all of them.

    Where it does not, a leg has a kilometre for each minute of its shortest run.
    """
    legs = [call for route in routes for call in route.directions[0][:-1]]
    shortest: dict[_Ends, float] = defaultdict(lambda: float("inf"))
    for leg in legs:
        shortest[_ends(leg)] = min(shortest[_ends(leg)], (leg.next.stop.run or 0) / MINUTE)
    known = _stated_lengths(network, routes, shortest)
    lengths = [[0.0] * len(route.points) for route in routes]
    faults = Faults()
    for route, own in zip(routes, lengths, strict=True):
        for call in route.directions[0][1:]:
            ends, stop = _ends(call.previous), call.stop
            own[call.arrival] = known.get(ends, shortest[ends])
            if own[call.arrival] and not stop.run:
                faults.add(stop.run_position or stop.position, "A running time must be above 0.")
    faults.raise_if_any()
    return [length for own in lengths for length in own], shortest.keys() <= known.keys()


def _ends(leg: Call) -> _Ends:
    return frozenset((leg.stop.at, leg.next.stop.at))


def _stated_lengths(
    network: Network, routes: Sequence[Route], shortest: dict[_Ends, float]
) -> dict[_Ends, float]:
    """From sections and stations' `km`. The legs inside a section share it by running time."""
    km = {station.id: station.km for station in network.stations if station.km is not None}
    stated = {
        ends: float(max(km[at] for at in ends) - min(km[at] for at in ends))
        for ends in shortest
        if ends <= km.keys() and len({km[at] for at in ends}) == 2
    }
    measured = [section for section in network.sections if section.length]
    stated |= {frozenset(section.between): float(section.length or 0) for section in measured}
    shared: dict[_Ends, float] = {}
    calls_at, legs = calls_by_line(routes), legs_by_ends(routes)
    for section in measured:
        inside = legs_of_section(section, calls_at, legs).legs
        for _, of_trip in groupby(inside, key=lambda leg: leg.route):
            way = set(map(_ends, of_trip))
            rest = float(section.length or 0) - sum(stated.get(ends, 0) for ends in way)
            weight = sum(shortest[ends] for ends in way - stated.keys())
            if rest > 0 and weight and set(section.between) <= set().union(*way):
                shared |= {ends: rest * shortest[ends] / weight for ends in way - stated.keys()}
    return shared | stated
