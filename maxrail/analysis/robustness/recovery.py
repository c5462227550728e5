"""How late may one event be without delaying another?"""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.distances import STARTS_AT_ONCE, Sweeper
from maxrail.algebra.integers import Indices
from maxrail.algebra.paths import least_costs
from maxrail.analysis.robustness.excess_time import unstable_circuit_and_excess
from maxrail.analysis.robustness.process_limits import (
    circuit_slacks,
    on_limiting_circuit,
    slack_neighbourhoods,
)
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.schedule.time_order import sweep_levels
from maxrail.analysis.stability.circuit import Circuit
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InfeasibleError, InputError
from maxrail.network.limits import MAX_DENSE_STATES
from maxrail.network.schema import Network
from maxrail.network.units import MINUTE, Millis, Minutes, minutes, optional_minutes, to_millis

SMALL_DELAY = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Reach:
    """How far a delay of one event goes."""

    event: str
    reaches: int
    """How many other events it delays."""
    circuit_recovery: Fraction | None
    """The most minutes that it can be late without delaying itself later; None if any."""


@dataclass(frozen=True, kw_only=True)
class Recovery:
    """What `recovery` gives. Each part is worked out when it is first used.

    In an unstable timetable there are no recovery times, and using them raises `InfeasibleError`.
    """

    period: Fraction
    """The network's period; with none, its cycle time."""
    unstable_circuit: Circuit | None
    """The critical circuit, if it is too long for the period."""
    excess: Fraction | None
    """By how many minutes that circuit is too long."""
    _graph: EventGraph = field(repr=False, compare=False)

    @property
    def events(self) -> tuple[str, ...]:
        """The ids of the matrix's rows and columns."""
        return tuple(self._graph.event_ids)

    @cached_property
    def matrix(self) -> NDArray[np.float64]:
        """Recovery times in minutes, or infinity: from the column's event to the row's."""
        graph = self._stable_graph()
        size, schedule = graph.event_count, schedule_of(graph)
        if size > MAX_DENSE_STATES:
            raise InputError(
                f"The recovery matrix would have {size:,} rows, and the limit for a dense matrix "
                f"is {MAX_DENSE_STATES:,}. Ask for one event's impact or exposure."
            )
        sweeper = Sweeper(graph.arcs, schedule.slack, sweep_levels(graph, schedule))
        matrix = np.empty((size, size))
        for start in range(0, size, STARTS_AT_ONCE):
            costs = sweeper.from_each(
                np.arange(start, min(size, start + STARTS_AT_ONCE))
            ).as_floats()
            matrix[:, start : start + STARTS_AT_ONCE] = costs

        closing = np.flatnonzero(on_limiting_circuit(graph))
        source, target = graph.source[closing], graph.target[closing]
        group, around = _simultaneous_groups(graph), np.full(size, np.inf)
        np.minimum.at(around, group[target], matrix[source, target] + schedule.slack[closing])
        np.fill_diagonal(matrix, around[group])
        return np.divide(matrix, MINUTE, out=matrix)

    def impact(self, event: str) -> dict[str, Fraction | None]:
        """The most that `event` can be late without delaying each event; None if any."""
        return self._from(event, self._stable_graph().arcs)

    def exposure(self, event: str) -> dict[str, Fraction | None]:
        """The most that each event can be late without delaying `event`; None if any."""
        return self._from(event, self._stable_graph().arcs.reversed())

    def ranking(self, delay: Minutes = SMALL_DELAY, *, top: int | None = None) -> tuple[Reach, ...]:
        """The events by how many others `delay` there reaches, most first."""
        graph = self._stable_graph()
        radius = to_millis(delay)
        counts = np.zeros(graph.event_count, dtype=np.int64)
        if radius:
            near = slack_neighbourhoods(graph, np.arange(graph.process_count))
            counts = near.counts_within(radius)
        events = np.argsort(-counts, kind="stable")[:top]
        return tuple(
            Reach(
                event=graph.event_ids[event],
                reaches=int(counts[event]),
                circuit_recovery=optional_minutes(around),
            )
            for event, around in zip(events, _circuit_recovery(graph, events), strict=True)
        )

    def _stable_graph(self) -> EventGraph:
        if self.unstable_circuit is not None:
            raise InfeasibleError("The timetable is unstable, so there are no recovery times.")
        return self._graph

    def _from(self, event_id: str, arcs: Digraph) -> dict[str, Fraction | None]:
        graph = self._graph
        event = np.array([graph.find_event(event_id)])
        costs, reached = least_costs(arcs, schedule_of(graph).slack, event, np.zeros_like(event))
        as_minutes = {cost: minutes(cost) for cost in set(costs.tolist())}
        times = {
            name: as_minutes[cost] if found else None
            for name, cost, found in zip(graph.event_ids, costs.tolist(), reached, strict=True)
        }
        times[graph.event_ids[event[0]]] = optional_minutes(_circuit_recovery(graph, event)[0])
        return times


def recovery(graph: EventGraph | Network) -> Recovery:
    """Recovery times: the largest delay of one event that never delays another.

    That is the least total slack on a path between them. Raises `DeadlockError`.

    >>> graph = EventGraph.from_arrays([0, 1], [1, 0], [20, 26], [0, 1], period=60, times=[0, 25])
    >>> recovery(graph).matrix.tolist()
    [[14.0, 9.0], [5.0, 14.0]]
    """
    graph = as_graph(graph)
    circuit, excess = unstable_circuit_and_excess(graph)
    period = minutes(schedule_of(graph).period)
    return Recovery(period=period, unstable_circuit=circuit, excess=excess, _graph=graph)


def _simultaneous_groups(graph: EventGraph) -> Indices:
    return graph.arcs.with_arcs(spectrum_of(graph).critical.empty_arcs).components


def _circuit_recovery(graph: EventGraph, events: Indices) -> list[Millis | None]:
    group = _simultaneous_groups(graph)
    closing = np.flatnonzero(
        on_limiting_circuit(graph) & np.isin(group[graph.target], group[events])
    )
    least: dict[int, Millis] = {}
    groups = group[graph.target[closing]].tolist()
    for number, slack in zip(groups, circuit_slacks(graph, closing).tolist(), strict=True):
        least[number] = min(slack, least.get(number, slack))
    return [least.get(number) for number in group[events].tolist()]
