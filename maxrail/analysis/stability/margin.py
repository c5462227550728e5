"""The stability margin: the time that every departure can lose, all at once."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from maxrail.algebra.critical import circuit_through, critical_graph
from maxrail.algebra.howard import largest_ratios
from maxrail.algebra.integers import Indices, Mask
from maxrail.analysis.stability.circuit import Circuit
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import EventKind
from maxrail.network.units import Millis, minutes

MarginOn = Literal["departures", "all"]


@dataclass(frozen=True, eq=False)
class Margin:
    """The margin in milliseconds, and the processes of a circuit that allows no more."""

    millis: Fraction
    processes: Indices


def counted_processes(graph: EventGraph, margin_on: MarginOn = "departures") -> Mask:
    """The processes that the margin lengthens, which none between simultaneous events is."""
    counted = (graph.event_kind[graph.target] == EventKind.DEPARTURE) | (margin_on == "all")
    counted[spectrum_of(graph).critical.empty_arcs] = False
    return np.asarray(counted)


def stability_margin(graph: EventGraph, period: Millis, counted: Mask) -> Margin | None:
    """The least (period * tokens - duration) / counted processes over the circuits.

    There is none if no circuit has a counted process, or if one without any reaches the period.
    """
    spectrum = spectrum_of(graph)
    if spectrum.value is None:
        return None
    if spectrum.value >= period:
        rest = graph.with_processes(~counted)
        uncounted = largest_ratios(rest.arcs, rest.minimum_ms, rest.tokens).ratio()
        if uncounted is not None and uncounted >= period:
            return None

    inner = np.flatnonzero(graph.arcs.on_circuit)
    excess = graph.minimum_ms[inner] - period * graph.tokens[inner]
    count = counted.astype(np.int64)
    ratios = largest_ratios(graph.arcs.circuits, excess, count[inner], order=spectrum.order)
    worst = ratios.ratio()
    if worst is None:
        return None
    critical = critical_graph(graph.arcs, count, inner[ratios.gap == 0])
    first = int(critical.arcs[counted[critical.arcs]][0])
    return Margin(-worst, circuit_through(graph.arcs, critical.arcs, first))


def margin_bounds(
    graph: EventGraph, period: Millis, counted: Mask, critical: Circuit
) -> tuple[Fraction | None, Fraction | None]:
    """Bounds in minutes that follow from the cycle time alone. Either may not apply."""
    spare = minutes(period) * critical.tokens - critical.duration
    count = int(counted[list(critical.processes)].sum())
    # The lower bound needs every circuit to hold a token for each of its counted processes.
    bounded_below = spare >= 0 and (graph.tokens >= counted).all()
    return spare / critical.tokens if bounded_below else None, spare / count if count else None
