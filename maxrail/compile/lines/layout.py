"""Laying each line out as a route: its events in order, numbered, and timed if it has times."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from maxrail.compile.lines.timing import time_route
from maxrail.compile.lines.validation import OrderSource, check_lines
from maxrail.graph.route import Call, Point, Route, Step
from maxrail.network.findings import Faults, InputError
from maxrail.network.limits import MAX_EVENTS, MAX_MINUTES
from maxrail.network.names import quoted
from maxrail.network.schema import Defaults, Line, Network, Stop
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import MINUTE, Millis

_Value = TypeVar("_Value")
_RUN, _DWELL = ProcessKind.RUN, ProcessKind.DWELL
_ARRIVAL, _DEPARTURE, _PASS = EventKind.ARRIVAL, EventKind.DEPARTURE, EventKind.PASS


def laid_out_routes(network: Network, period: Millis | None) -> tuple[list[Route], OrderSource]:
    """Each line as a route with numbered events, and with times if it has a timetable."""
    routes = [lay_out(line, network.defaults) for line in network.lines]
    source = check_lines(routes, period)
    faults = Faults()
    event_count = 0
    for route in routes:
        line = route.line
        route.copies = period // line.every if period and line.every else 1
        route.first_event = event_count
        event_count += route.copies * len(route.points)
        if event_count > MAX_EVENTS:
            raise InputError(
                f"With line {quoted(line.id)} the network has over {MAX_EVENTS:,} events, which "
                "is the limit. Check 'every' against the period.",
                line.position,
            )
        if source is OrderSource.TIMETABLE and period is not None:
            try:
                time_route(route, period, network.symmetry or 0)
            except InputError as error:
                faults.found += error.findings
        if max(route.times, default=0) > 2 * MAX_MINUTES * MINUTE:
            faults.add(line.position, f"This line runs past the limit of {MAX_MINUTES:,} minutes.")
    faults.raise_if_any()
    return routes, source


def lay_out(line: Line, defaults: Defaults) -> Route:
    """A line's points and steps. A running time that was left out is 0 until it is timed."""
    dwell, turn = _first(line.dwell, defaults.dwell), _first(line.turn, defaults.turn)
    route = Route(line, _first(line.supplement, defaults.supplement), dwell, turn)
    out = line.stops
    _add_direction(route, out, "out", dwell)
    if line.is_ring:
        minimum = _first(out[-1].turn, out[0].turn, out[-1].dwell, out[0].dwell, turn)
        route.steps.append(Step(ProcessKind.TURN, minimum, line.trains_position))
    elif not line.one_way:
        back = _with_outward_runs(line.back, out) if line.back else _mirror(out)
        far_turn = _first(out[-1].turn, back[0].turn, turn)
        route.steps.append(Step(ProcessKind.TURN, far_turn, line.return_position))
        _add_direction(route, back, "back", dwell)
        closing_turn = _first(back[-1].turn, out[0].turn, turn)
        route.steps.append(Step(ProcessKind.TURN, closing_turn, line.trains_position))
    return route


def _first(*values: _Value | None) -> _Value:
    return next(value for value in values if value is not None)


def _add_direction(route: Route, stops: tuple[Stop, ...], direction: str, dwell: Millis) -> None:
    # This loop runs for every stop of a national timetable, so it calls as little as it can.
    points, steps, way, last = route.points, route.steps, len(route.directions), len(stops) - 1
    first_point, line = len(points), route.line.id
    set_at = route.line.return_position if way and route.line.back is None else None
    calls = []
    for index, stop in enumerate(stops):
        at, position, arrival = stop.at, set_at or stop.position, len(points)
        if index:
            steps.append(Step(_RUN, stop.run or 0, stop.run_position or stop.position))
        if stop.passes:
            points.append(Point(f"{line}/{at}/pass/{direction}", at, _PASS, position))
        else:
            if index:
                points.append(Point(f"{line}/{at}/arr/{direction}", at, _ARRIVAL, position))
            if index < last:
                points.append(Point(f"{line}/{at}/dep/{direction}", at, _DEPARTURE, position))
            if 0 < index < last:
                steps.append(
                    Step(_DWELL, dwell if stop.dwell is None else stop.dwell, stop.position)
                )
        calls.append(Call(route, way, index, stop, arrival, len(points) - 1))
    route.directions.append(calls)
    if len({stop.at for stop in stops}) < len(stops):
        _number_visits(points[first_point:], line)


def _number_visits(points: list[Point], line: str) -> None:
    """A second call at a station has `#2` after it in its ids."""
    visits: Counter[str] = Counter()
    for point in points:
        visits[point.id] += 1
        if (visit := visits[point.id]) > 1:
            place = f"{line}/{point.station}"
            point.id = f"{place}#{visit}{point.id.removeprefix(place)}"


def _mirror(stops: tuple[Stop, ...]) -> tuple[Stop, ...]:
    return replace(stops[-1], run=None, arr=None, dep=None, track=None), *(
        replace(
            end,
            run=leg.run,
            run_position=leg.run_position or leg.position,
            arr=None,
            dep=None,
            track=leg.track,
        )
        for leg, end in pairwise(reversed(stops))
    )


def _with_outward_runs(back: tuple[Stop, ...], out: tuple[Stop, ...]) -> tuple[Stop, ...]:
    """A leg back with no run and no time takes the run of the same leg out."""
    outward = {(end.at, start.at): end.run for start, end in pairwise(out)}
    return back[0], *(
        replace(end, run=outward.get((start.at, end.at)))
        if end.run is None and end.arr is None and end.dep is None
        else end
        for start, end in pairwise(back)
    )
