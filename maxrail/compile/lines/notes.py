"""What was assumed about a network's lines, and what in them is not used."""

from collections.abc import Iterator, Sequence

from maxrail.graph.route import Route
from maxrail.network.names import counted, list_text
from maxrail.network.schema import Network
from maxrail.network.units import Millis, minutes, minutes_text


def line_notes(network: Network, routes: Sequence[Route], period: Millis | None) -> list[str]:
    """A sentence for each kind of thing."""
    notes = []
    fleets = {route.shared_fleet or route: route for route in routes if route.trains}
    assumed = [
        f"{counted(route.trains or 0, 'train')} on {'lines' if route.fleet_lines[1:] else 'line'} "
        + list_text([line.id for line in route.fleet_lines])
        for route in fleets.values()
        if all(line.trains is None for line in route.fleet_lines)
    ]
    if assumed:
        rule = "one for each leg" if period is None else "the fewest that fit"
        notes.append(f"Where 'trains' is left out, it is {rule}: {list_text(assumed, most=5)}.")
    unused = [
        route.line.id
        for route in routes
        if isinstance(route.line.trains, int) and not (route.closed or route.shared_fleet)
    ]
    if unused:
        notes.append(f"'trains' has no effect on a one-way line: {list_text(unused)}.")
    both_ways = [r.line.id for r in routes if r.mirrored and any(s.track for s in r.line.stops)]
    if both_ways:
        notes.append(
            "These lines come back on the 'track' that they name, which makes it single: "
            f"{list_text(both_ways)}. For another track, list the stops under 'return'."
        )
    unarrived = [
        route.line.id
        for route in routes
        if route.closed and any(calls[0].stop.arr is not None for calls in route.directions)
    ]
    if unarrived:
        notes.append(f"'arr' at the first stop of a direction is not used: {list_text(unarrived)}.")
    return [*notes, *_stop_notes(routes, {s.id for s in network.stations if s.platforms})]


def _stop_notes(routes: Sequence[Route], with_platforms: set[str]) -> Iterator[str]:
    """What is legal, but more likely a slip."""
    at_terminus, standing = [], []
    for route in routes:
        for calls in route.directions[: 1 if route.mirrored else 2]:
            ends = (call.stop for call in (calls[0], calls[-1]))
            unused = any(stop.dwell and stop.at not in with_platforms for stop in ends)
            if unused and not route.line.is_ring:
                at_terminus.append(route.line.id)
            for call in calls[1:-1]:
                if call.stop.arr and call.stop.dep and not call.stop.dep.clock:
                    stands = route.times[call.departure] - route.times[call.arrival]
                    if 4 * stands > 3 * route.interval:
                        where = f"line {route.line.id} at {call.stop.at}"
                        standing.append(f"{where} ({minutes_text(minutes(stands))} min)")
    if lines := list_text([*dict.fromkeys(at_terminus)]):
        yield f"'dwell' at a terminus is not used; 'turn' is: {lines}."
    if stops := list_text(standing, most=4):
        yield f"Are 'arr' and 'dep' swapped? These stops last very long: {stops}."
