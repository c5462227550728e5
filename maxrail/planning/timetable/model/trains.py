"""What each train needs: its runs and dwells, its portions, its stretch and its symmetry."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np

from maxrail.graph.route import Route
from maxrail.network.schema import Coupling
from maxrail.network.tables import TRIP_KINDS, ProcessKind
from maxrail.network.units import Millis, length_text
from maxrail.planning.timetable.model.context import Context
from maxrail.planning.timetable.model.unknowns import Sum


@dataclass(frozen=True, slots=True)
class Duration:
    """A run or dwell, or a whole trip of them."""

    lasts: Sum
    now: Millis
    least: Millis
    trains: int = 1
    """How many make it in a period."""


def add_trains(context: Context) -> tuple[list[Duration], list[Duration]]:
    """Returns the runs and dwells, and the trips from end to end."""
    graph = context.graph
    moves: dict[int, Duration] = {}
    coupled = graph.by_rule(lambda rule: isinstance(rule.owner, Coupling), False)
    for process in np.flatnonzero(graph.of_kind(TRIP_KINDS) | graph.is_listed | coupled).tolist():
        source, kind = int(graph.source[process]), int(graph.kind[process])
        is_move = kind in TRIP_KINDS
        if graph.is_listed[process] or not is_move or context.times.point(source).event == source:
            duration = _add_process(context, process)
            if is_move:
                moves[process] = duration
    trips = list(_trips(context, moves))
    for route in graph.routes:
        if route.line.symmetric:
            _add_symmetry(context, route)
    return list(moves.values()), trips


def least_scheduled(context: Context, process: int) -> Millis:
    """A run keeps its supplement, or as much of it as it has now."""
    graph = context.graph
    assert graph.scheduled_ms is not None
    minimum, now = int(graph.minimum_ms[process]), int(graph.scheduled_ms[process])
    source, kind = int(graph.source[process]), int(graph.kind[process])
    if context.ignores(kind) and context.times.point(source).is_timed and now < minimum:
        return now
    if kind != ProcessKind.RUN or minimum <= 0:
        return minimum
    located = None if graph.is_listed[process] else graph.locate(source)
    supplement = located[0].supplement if located else graph.network.defaults.supplement
    usual = ceil(minimum * (1 + supplement))
    return max(minimum, min(usual, now)) if context.times.point(source).is_timed else usual


def _add_process(context: Context, process: int) -> Duration:
    graph = context.graph
    assert graph.scheduled_ms is not None
    source, target = int(graph.source[process]), int(graph.target[process])
    kind, least = int(graph.kind[process]), least_scheduled(context, process)
    lasts = context.span(source, target, int(graph.tokens[process]))
    if kind == ProcessKind.COUPLING and not graph.is_listed[process]:
        lasts += context.across_turn(source, target)
    why = context.words.of_process(graph, process)
    context.constraints.require(why, lasts - context.buffer_for(kind, source, target), least)
    return Duration(lasts, int(graph.scheduled_ms[process]), least)


def _trips(context: Context, moves: dict[int, Duration]) -> Iterator[Duration]:
    """Each trip of a line's first train, and each chain of listed runs and dwells of one line."""
    graph, stretch = context.graph, context.limits.stretch
    onward = graph.next_process.tolist()
    led_to = set(graph.target[graph.next_process[graph.next_process >= 0]].tolist())
    for point in context.times.points:
        if point.line is None or point.event in led_to:
            continue
        chain: dict[int, Duration] = {}
        process = onward[point.event]
        while process in moves and process not in chain:
            chain[process] = moves[process]
            process = onward[graph.target[process]]
        if not chain:
            continue
        lasts = _without_cancelled_terms(Sum.total([move.lasts for move in chain.values()]))
        now, least = (sum(getattr(m, name) for m in chain.values()) for name in ("now", "least"))
        than = "now" if point.is_timed and now >= least else "its minima"
        predicate = f"takes at most {length_text(stretch)} longer than {than}"
        why = context.words.of_line("stretch", point.line, predicate)
        context.constraints.require(why, lasts, None, (now if than == "now" else least) + stretch)
        yield Duration(lasts, now, least, point.trip.route.copies if point.trip else 1)


def _without_cancelled_terms(total: Sum) -> Sum:
    weights: dict[int, int] = {}
    for variable, weight in total.terms:
        weights[variable.index] = weights.get(variable.index, 0) + weight
    variables = {variable.index: variable for variable, _ in total.terms}
    terms = tuple((variables[index], weight) for index, weight in weights.items() if weight)
    return Sum(terms, total.constant, total.low, total.high)


def _add_symmetry(context: Context, route: Route) -> None:
    """Each time out and its mirror image back add up to twice the symmetry minute."""
    times, interval = context.times, int(route.interval)
    why = context.words.of_line("symmetry", route.line.id, "is symmetric")
    first, last = route.first_event, route.first_event + len(route.points) - 1
    twice = 2 * (context.graph.network.symmetry or 0)
    sums = [times.at(first + n) + times.at(last - n) - twice for n in range(len(route.points) // 2)]
    laps = context.constraints.laps(sums[-1], interval)
    for total in sums:
        context.constraints.require(why, total + laps * interval, 0, 0)
