"""What was assumed about a network's lines, and what in them is not used."""

from collections.abc import Iterator, Sequence

from maxrail.graph.route import Route
from maxrail.network.names import counted, list_text
from maxrail.network.units import Millis, minutes, minutes_text


def line_notes(routes: Sequence[Route], period: Millis | None) -> list[str]:
    """A sentence for each kind of thing."""
    notes = []
    assumed = [
        f"{counted(route.trains, 'train')} on line {route.line.id}"
        for route in routes
        if route.line.trains is None and route.trains is not None
    ]
    if assumed:
        rule = "one for each leg" if period is None else "the fewest that fit"
        notes.append(f"Where 'trains' is left out, it is {rule}: {list_text(assumed, most=5)}.")
    unused = [r.line.id for r in routes if isinstance(r.line.trains, int) and not r.closed]
    if unused:
        notes.append(f"'trains' has no effect on a one-way line: {list_text(unused)}.")
    unarrived = [
        route.line.id
        for route in routes
        if route.closed and any(calls[0].stop.arr is not None for calls in route.directions)
    ]
    if unarrived:
        notes.append(f"'arr' at the first stop of a direction is not used: {list_text(unarrived)}.")
    return [*notes, *_stop_notes(routes)]


def _stop_notes(routes: Sequence[Route]) -> Iterator[str]:
    """What is legal, but more likely a slip."""
    at_terminus, standing = [], []
    for route in routes:
        for calls in route.directions[: 1 if route.mirrored else 2]:
            if not route.line.is_ring and (calls[0].stop.dwell or calls[-1].stop.dwell):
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
