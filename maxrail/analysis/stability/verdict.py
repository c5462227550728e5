"""Is the timetable stable, which circuit limits it, and how much margin has it?"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, get_args

import numpy as np

from maxrail.algebra.digraph import Adjacency
from maxrail.algebra.howard import UnboundedCircuitError
from maxrail.algebra.spectrum import Spectrum
from maxrail.analysis.stability.circuit import Circuit, circuit_of
from maxrail.analysis.stability.cycle_time import Method, cycle_time, spectrum_of
from maxrail.analysis.stability.margin import (
    MarginOn,
    counted_processes,
    margin_bounds,
    stability_margin,
)
from maxrail.analysis.stability.omissions import model_omissions
from maxrail.analysis.stability.relative_times import RelativeTimes
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import DeadlockError, InputError
from maxrail.network.names import IdIndex
from maxrail.network.schema import Network
from maxrail.network.units import minutes, optional_minutes

Verdict = Literal["deadlock", "unstable", "unrealizable", "critical", "no-circuit", "stable"]


@dataclass(frozen=True, kw_only=True)
class Component:
    """Events that can all delay one another, with the cycle time of their own circuits."""

    cycle_time: Fraction
    events: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Stability:
    """What `analyze` finds. Times are minutes; None means that a figure does not apply."""

    verdict: Verdict | None
    """The verdict; None for a network with a cycle time but no period to compare it with."""
    period: Fraction | None
    realizable: bool | None
    """Whether every process is scheduled at its minimum or more; None with no timetable."""
    cycle_time: Fraction | None = None
    """The largest duration/tokens over all circuits: the shortest period that could be run."""
    critical_circuit: Circuit | None = None
    tied: bool = False
    """Whether other circuits attain the cycle time too."""
    cyclicity: int | None = None
    """After how many periods the pattern repeats when all trains run as early as they can."""
    eigenvector: Mapping[str, Fraction] = field(default_factory=dict, repr=False)
    """Event times that repeat at the cycle time. Events with no circuit upstream have none."""
    components: tuple[Component, ...] = field(default=(), repr=False)
    """The strong components that have a circuit, slowest first."""
    margin: Fraction | None = None
    """The most that every departure can lose, all at once, before the cycle time is the period."""
    margin_bounds: tuple[Fraction | None, Fraction | None] = (None, None)
    margin_circuit: Circuit | None = None
    deadlock: Circuit | None = None
    lacks: tuple[str, ...] = ()
    """A sentence for each kind of constraint that a railway has and this model does not."""
    assumptions: tuple[str, ...] = ()

    @property
    def utilization(self) -> Fraction | None:
        """Cycle time over period."""
        if self.cycle_time is None or self.period is None:
            return None
        return self.cycle_time / self.period


def analyze(
    graph: EventGraph | Network, *, method: Method = "howard", margin_on: MarginOn = "departures"
) -> Stability:
    """Judge a timetable's stability, exactly. A deadlock is a verdict here, not an error.

    `method` computes the cycle time. With `margin_on="all"`, arrivals and passes lose time too.

    >>> result = analyze(EventGraph.from_arrays([0, 1], [1, 0], [25, 25], [0, 1], period=60))
    >>> result.verdict, result.cycle_time, result.margin
    ('stable', Fraction(50, 1), Fraction(5, 1))
    """
    graph = as_graph(graph)
    if margin_on not in get_args(MarginOn):
        raise InputError(IdIndex("margin_on", get_args(MarginOn)).complaint(margin_on))
    result = Stability(
        verdict="deadlock",
        period=graph.period,
        realizable=_realizable(graph),
        lacks=model_omissions(graph),
        assumptions=graph.assumptions,
    )
    try:
        spectrum = spectrum_of(graph)
    except DeadlockError as error:
        assert isinstance(error.__cause__, UnboundedCircuitError)
        return replace(result, deadlock=circuit_of(graph, error.__cause__.arcs))

    value = optional_minutes(spectrum.value)
    if method != "howard":
        value = cycle_time(graph, method=method).value
    result = replace(result, verdict=_verdict(value, graph.period, result.realizable))
    if value is None:
        return result

    critical = circuit_of(graph, spectrum.circuit)
    result = replace(
        result,
        cycle_time=value,
        critical_circuit=critical,
        tied=bool(np.isin(spectrum.leading_arcs, spectrum.circuit, invert=True).any()),
        cyclicity=spectrum.cyclicity,
        eigenvector=RelativeTimes(graph.event_ids, spectrum.eigenvector(graph.time_ms)),
        components=_components(graph, spectrum),
    )
    if graph.period_ms is None:
        return result

    counted = counted_processes(graph, margin_on)
    margin = stability_margin(graph, graph.period_ms, counted)
    if margin is None:
        return result
    bounds = margin_bounds(graph, graph.period_ms, counted, critical)
    same = bounds[1] == minutes(margin.millis)
    return replace(
        result,
        margin=minutes(margin.millis),
        margin_bounds=bounds,
        margin_circuit=critical if same else circuit_of(graph, margin.processes),
    )


def _realizable(graph: EventGraph) -> bool | None:
    if graph.slack_ms is None:
        return None
    return graph.unmet is None and bool((graph.slack_ms >= 0).all())


def _verdict(
    value: Fraction | None, period: Fraction | None, realizable: bool | None
) -> Verdict | None:
    if value is not None and period is not None and value > period:
        return "unstable"
    if realizable is False:
        return "unrealizable"
    if value is None:
        return "no-circuit"
    if period is None:
        return None
    return "critical" if value == period else "stable"


def _components(graph: EventGraph, spectrum: Spectrum) -> tuple[Component, ...]:
    label = graph.arcs.components
    members = Adjacency.group(label, graph.event_count)
    first_events = np.sort(np.unique(label, return_index=True)[1])
    first_events = first_events[spectrum.rank[first_events] >= 0]
    values = [minutes(value) for value in spectrum.values]
    return tuple(
        Component(
            cycle_time=values[spectrum.rank[first]],
            events=tuple(map(graph.event_ids.__getitem__, members.at(label[first]).tolist())),
        )
        for first in first_events[np.argsort(-spectrum.rank[first_events], kind="stable")]
    )
