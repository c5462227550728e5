"""Giving a graph the processes that keep its trains in order, and finding its conflicts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.compile.order.processes import (
    Waits,
    conflicts_in,
    neighbour_waits,
)
from maxrail.compile.order.sequence import Order, order_of
from maxrail.graph.deadlock import has_deadlock
from maxrail.graph.event_graph import NO_ROW, EventGraph, Rule
from maxrail.graph.labels import place
from maxrail.graph.resources import NO_TRACK, Occupations
from maxrail.graph.route import Route
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_PROCESSES, MAX_TOKENS
from maxrail.network.names import list_text
from maxrail.network.tables import ProcessKind, column
from maxrail.network.units import Millis


@dataclass(frozen=True, eq=False)
class Conflicts:
    """Each pair of trains that a timetable brings too close on a resource.

    `graph` has the timetable's events, with one process for each process of `waits`. Through
    `waits.pairs`, `order` tells when the two trains hold the resource.
    """

    graph: EventGraph
    waits: Waits
    order: Order


def find_conflicts(graph: EventGraph) -> Conflicts | None:
    """None for a graph with no timetable."""
    if graph.time_ms is None or graph.period_ms is None:
        return None
    order = timetable_order(graph)
    waits = conflicts_in(order, graph.time_ms)
    return Conflicts(_with_waits(graph.with_processes(column()), waits), waits, order)


def timetable_order(graph: EventGraph) -> Order:
    """The order in a graph's timetable. Line ids settle ties, so that the file's order does not."""
    assert graph.time_ms is not None and graph.period_ms is not None
    by_id = sorted(range(len(graph.lines)), key=lambda line: graph.lines[line].id)
    rank = np.append(np.argsort(by_id), 0)[graph.event_line]
    return order_of(graph.occupations, graph.time_ms, graph.period_ms, rank)


def with_order(graph: EventGraph) -> EventGraph:
    """Keep the trains of each resource in the order of the timetable, or of the lines' draft."""
    if not len(graph.occupations):
        return graph
    if graph.time_ms is None:
        times, period = draft_times(graph.routes)
        in_file = [
            r.first_event + np.tile(np.arange(len(r.points)), r.copies) for r in graph.routes
        ]
        order = order_of(graph.occupations, times, period, np.concatenate(in_file))
        waits = neighbour_waits(order, times)
        if _could_swap(graph.occupations):
            strict = _with_waits(graph, waits.without_swaps())
            if has_deadlock(strict):
                return strict
        return _with_waits(graph, waits.needed(graph.occupations))
    waits = neighbour_waits(timetable_order(graph), graph.time_ms)
    return _without_gridlock(_with_waits(graph, waits.needed(graph.occupations)))


def _could_swap(occupations: Occupations) -> bool:
    limited = occupations.by_row(lambda resource: resource.capacity is not None) == 1
    return bool((occupations.goes_to[limited] != NO_TRACK).any())


def draft_times(routes: Sequence[Route]) -> tuple[Integers, Millis]:
    """The drafted times of the lines' events, and their period, in whole milliseconds."""
    period = routes[0].interval * routes[0].copies
    split = (
        divmod(route.time(point, train), period)
        for route in routes
        for train in range(route.copies)
        for point in range(len(route.points))
    )
    return column([int(laps) * ceil(period) + int(rest) for laps, rest in split]), ceil(period)


def _with_waits(graph: EventGraph, waits: Waits) -> EventGraph:
    """The new processes go before the listed ones."""
    made, resources = waits.processes, graph.occupations.resources
    too_long = np.flatnonzero(np.abs(made.tokens) > MAX_TOKENS)
    if len(too_long) or graph.process_count + len(made) > MAX_PROCESSES:
        resource = resources[waits.resource[too_long[0] if len(too_long) else -1]]
        raise InputError(
            f"This spans over {MAX_TOKENS:,} periods, which is the limit. Check its times."
            if len(too_long)
            else f"The network has over {MAX_PROCESSES:,} processes, which is the limit.",
            resource.position if resource.owner else graph.network.position,
        )
    at = graph.process_count - int(graph.is_listed.sum())

    def inserted(old: Integers, new: Integers) -> Integers:
        return np.concatenate([old[:at], new.astype(old.dtype), old[at:]])

    return replace(
        graph,
        source=inserted(graph.source, made.source),
        target=inserted(graph.target, made.target),
        minimum_ms=inserted(graph.minimum_ms, made.minimum),
        tokens=inserted(graph.tokens, made.tokens),
        kind=inserted(graph.kind, made.kind),
        origin=inserted(graph.origin, len(graph.rules) + waits.resource),
        listed_row=inserted(graph.listed_row, np.full(len(made), NO_ROW)),
        rules=(*graph.rules, *(Rule(r.owner, r.position, resource=r) for r in resources)),
    )


def _without_gridlock(graph: EventGraph) -> EventGraph:
    """Set aside the waits at full stations and at junctions, if with them no train could move.

    Trains that are timed to meet where there is no room for both cannot mend that by waiting.
    That is a fault of the times, and should not hide every other figure behind a deadlock.
    """
    assert graph.slack_ms is not None
    at_stations = graph.of_kind((ProcessKind.PLATFORM, ProcessKind.JUNCTION)) & ~graph.is_listed
    broken = at_stations & (graph.slack_ms < 0)
    if not broken.any() or not has_deadlock(graph):
        return graph
    if has_deadlock(graph.with_processes(~broken)):
        return graph
    places = dict.fromkeys(place(graph, event) for event in graph.target[broken].tolist())
    note = (
        f"No waiting makes room for the trains that meet at {list_text([*places], most=5)}, so "
        "the figures leave out their waits there."
    )
    return replace(
        graph.with_processes(~broken),
        unmet=graph.with_processes(broken),
        assumptions=(*graph.assumptions, note),
    )


def with_unmet(graph: EventGraph) -> EventGraph:
    """Put back the waits that were set aside, for where no times are left to show the fault."""
    if graph.unmet is None:
        return graph
    names = ("source", "target", "minimum_ms", "tokens", "kind", "origin", "listed_row")
    columns: dict[str, Any] = {
        n: np.concatenate([getattr(graph, n), getattr(graph.unmet, n)]) for n in names
    }
    assumptions = tuple(note for note in graph.assumptions if note in graph.unmet.assumptions)
    return replace(graph, **columns, unmet=None, assumptions=assumptions)
