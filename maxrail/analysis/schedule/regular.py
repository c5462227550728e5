"""The regular timetable: as early as possible, with the margin spread over every departure."""

from collections.abc import Iterator
from math import floor

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.howard import UnboundedCircuitError, potentials_at
from maxrail.algebra.integers import Integers, Mask
from maxrail.algebra.paths import least_solution
from maxrail.analysis.stability.margin import counted_processes, stability_margin
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import SECOND, Millis

# Rounding the other minima up to seconds may use up a little of the margin.
_SECONDS_GIVEN_UP = (0, 1, 2)


def regular_times(graph: EventGraph, period: Millis) -> Integers:
    """The earliest times, none below 0, that leave each counted process the stability margin.

    The period must be the cycle time or more. Where the margin allows, the trains of a frequent
    line are evenly spaced, and times are whole seconds.
    """
    spare, spacing = margin_to_spread(graph, period), even_spacing(graph, period)
    for bounds in (spacing, spacing[:, :0])[: 1 + (spacing.size > 0)]:
        if (times := times_with_spare(graph, period, spare, bounds)) is not None:
            return times
    raise ValueError("the period is under the cycle time")


def margin_to_spread(graph: EventGraph, period: Millis) -> Millis:
    """The stability margin, rounded down, or 0 if there is none."""
    margin = stability_margin(graph, period, counted_processes(graph))
    return floor(margin.millis) if margin else 0


def times_with_spare(
    graph: EventGraph, period: Millis, spare: Millis, bounds: Integers
) -> Integers | None:
    """The earliest times that leave each counted process `spare`, or None if there are none.

    `bounds` has three rows: events, other events, and how long after the first these come at least.
    """
    source, target, apart = bounds
    arcs = Digraph(graph.event_count, np.r_[graph.source, source], np.r_[graph.target, target])
    tokens = np.r_[graph.tokens, np.zeros_like(apart)]
    floors = np.zeros(graph.event_count, dtype=np.int64)
    whole = not (period % SECOND or (apart % SECOND).any())
    for durations in _durations(graph, counted_processes(graph), spare, whole_seconds=whole):
        try:
            return earliest_times(arcs, np.r_[durations, apart], tokens, period, floors)
        except (ValueError, UnboundedCircuitError):
            continue
    return None


def earliest_times(
    arcs: Digraph, minimum: Integers, tokens: Integers, period: Millis, floors: Integers
) -> Integers:
    """The earliest times at or after `floors` that can repeat at the period."""
    potential, gap = potentials_at(arcs, minimum, tokens, period)
    return least_solution(arcs, potential, gap, np.arange(arcs.size), floors)[0]


def _durations(
    graph: EventGraph, counted: Mask, spare: Millis, *, whole_seconds: bool
) -> Iterator[Integers]:
    """What each process should last, the most readable choice first."""
    exact = graph.minimum_ms + counted * spare
    if whole_seconds and not 0 < spare < SECOND:
        least = -(-graph.minimum_ms // SECOND) * SECOND
        for seconds in _SECONDS_GIVEN_UP[: max(1, spare // SECOND)]:
            yield np.maximum(least, (exact // SECOND - seconds) * SECOND)
    yield exact


def even_spacing(graph: EventGraph, period: Millis) -> Integers:
    """Sources, targets and weights of the arcs that hold each copy of a line to the one before."""
    parts = [np.zeros((3, 0), dtype=np.int64)]
    for route in graph.routes:
        if period % route.copies:
            return parts[0]
        earlier = route.first_event + np.arange((route.copies - 1) * len(route.points))
        later, apart = earlier + len(route.points), np.full(len(earlier), period // route.copies)
        parts += [np.stack([earlier, later, apart]), np.stack([later, earlier, -apart])]
    return np.concatenate(parts, axis=1)
