"""What a network's lines must agree on before they can be compiled."""

from collections.abc import Sequence
from enum import Enum

from maxrail.graph.route import Route
from maxrail.network.findings import Faults
from maxrail.network.names import counted, quoted
from maxrail.network.option_names import function_or_command
from maxrail.network.schema import Line
from maxrail.network.units import Millis, duration_text


class OrderSource(Enum):
    """What says which train meets which: the lines' times, a draft, or their `trains` lists."""

    TIMETABLE = "timetable"
    DRAFT = "draft"
    PLACED = "placed"


def check_lines(routes: Sequence[Route], period: Millis | None) -> OrderSource:
    """What says which train meets which. Raises `InputError` if the lines disagree."""
    faults = Faults()
    timed = next((route.line for route in routes if route.line.has_times), None)
    placed = next((route.line for route in routes if isinstance(route.line.trains, tuple)), None)
    if timed and period is None:
        faults.add(timed.position, "A timetable needs a period. Add one, as in 'period: 60'.")
    for route in routes:
        line = route.line
        if timed and not line.has_timetable:
            faults.add(line.stops[0].position, _no_first_departure(line, timed))
        _check_interval(route, period, faults)
        _check_runs(route, faults)
        if isinstance(line.trains, tuple):
            _check_placement(route, line.trains, faults)
        elif placed and not timed:
            faults.add(
                line.trains_position,
                f"Line {quoted(placed.id)} places its trains with a list, so line "
                f"{quoted(line.id)} needs a 'trains' list too: one number for each leg.",
            )
    faults.raise_if_any()
    return OrderSource.TIMETABLE if timed else OrderSource.PLACED if placed else OrderSource.DRAFT


def _no_first_departure(line: Line, timed: Line) -> str:
    fault = f"Line {quoted(line.id)} has no 'dep' at its first stop, but"
    if line.has_times:
        return f"{fault} its other stops have times. Give it a first 'dep', or remove them."
    search = function_or_command("search_timetable", "timetable -o FILE")
    return (
        f"{fault} line {quoted(timed.id)} has times. Run {search} first, which finds it a path "
        "among the others, or give it a 'dep'."
    )


def _check_interval(route: Route, period: Millis | None, faults: Faults) -> None:
    line = route.line
    if line.every is None:
        return
    every = f"Line {quoted(line.id)} runs every {duration_text(line.every)} minutes"
    if period is None:
        if not route.line.has_times:
            faults.add(line.position, f"{every}, which needs a 'period' that it divides.")
    elif period % line.every:
        faults.add(
            line.position,
            f"{every}, which does not divide the period of {duration_text(period)}. "
            "Change 'every', or make the period a multiple of it.",
        )
    elif isinstance(line.trains, tuple) and line.every != period:
        faults.add(line.trains_position, f"{every}, so 'trains' must be a count, not a list.")


def _check_runs(route: Route, faults: Faults) -> None:
    untimed = [
        (call.previous.stop, stop)
        for calls in route.directions[: 1 if route.mirrored else 2]
        for call in calls[1:]
        if (stop := call.stop).dep is None and stop.arr is None and stop.run is None
    ]
    if untimed:
        start, end = untimed[0]
        others = f", or for {counted(len(untimed) - 1, 'later leg')}" if untimed[1:] else ""
        faults.add(
            end.position,
            f"Line {quoted(route.line.id)} has no running time from {quoted(start.at)} to "
            f"{quoted(end.at)}{others}. Give 'run', or a scheduled 'arr' or 'dep'.",
        )


def _check_placement(route: Route, trains: tuple[int, ...], faults: Faults) -> None:
    line = route.line
    legs = sum(len(calls) - 1 for calls in route.directions)
    if route.line.has_times:
        faults.add(
            line.trains_position,
            f"The timetable already places line {quoted(line.id)}'s trains. "
            f"Write their number, 'trains: {sum(trains)}'.",
        )
    elif len(trains) != legs:
        order = ", with the return legs last" if len(route.directions) == 2 else ""
        faults.add(
            line.trains_position,
            f"Line {quoted(line.id)} has {counted(legs, 'leg')}, but 'trains' has "
            f"{counted(len(trains), 'number')}. Give one for each leg{order}.",
        )
