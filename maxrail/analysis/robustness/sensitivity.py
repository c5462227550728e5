"""How much slower may each process become before the timetable is unstable?"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import inf

import numpy as np

from maxrail.analysis.robustness.excess_time import overload
from maxrail.analysis.robustness.process_limits import planned_slack, process_limits
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.stability.circuit import Circuit
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.process_kinds import process_kind
from maxrail.network.schema import Network
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, minutes, optional_minutes

_KIND_WORDS = [kind.word for kind in ProcessKind]


@dataclass(frozen=True, slots=True, kw_only=True)
class ProcessLimit:
    """One process and how much slower it may become. Times are minutes."""

    process: int
    """Its number in the graph."""
    name: str | None
    source: str
    target: str
    kind: str
    scheduled: Fraction
    minimum: Fraction
    slack: Fraction
    limit: Fraction | None
    """None if it lies on no circuit or on one of simultaneous events, or if unstable."""

    @property
    def limit_percent(self) -> Fraction | None:
        """The limit in per cent of the scheduled duration, if that is above 0."""
        if self.limit is None or self.scheduled <= 0:
            return None
        return 100 * self.limit / self.scheduled


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """What `sensitivity` finds. Times are minutes."""

    period: Fraction
    """The network's own; with none, its cycle time."""
    unstable_circuit: Circuit | None
    """The critical circuit, if it is too long for the period. Nothing has a limit then."""
    excess: Fraction | None
    """By how much that circuit is too long."""
    _ranked: tuple[tuple[int, Millis | None], ...] = field(repr=False)
    _graph: EventGraph = field(repr=False, compare=False)

    @cached_property
    def processes(self) -> tuple[ProcessLimit, ...]:
        """Every process, tightest first. Those with no limit come last."""
        return tightest(self, None)


def sensitivity(graph: EventGraph | Network, *, kind: str | None = None) -> Sensitivity:
    """Each process's limit: how far beyond its scheduled duration it can run in every period,
    with all others at their minimum, before the cycle time exceeds the period.

    `kind` keeps one kind of process, such as `"run"`. Raises `DeadlockError`.

    >>> graph = EventGraph.from_arrays([0, 1], [1, 0], [20, 26], [0, 1], period=60, times=[0, 25])
    >>> [(int(row.limit), int(row.limit_percent)) for row in sensitivity(graph).processes]
    [(5, 14), (9, 36)]
    """
    graph = as_graph(graph)
    processes = np.arange(graph.process_count)
    if kind is not None:
        processes = processes[graph.kind == process_kind(kind)]
    circuit, excess = overload(graph)
    limits = process_limits(graph, processes.tolist())
    slack = planned_slack(graph)[processes].astype(np.float64)
    room = np.array([inf if limit is None else limit for limit in limits], dtype=np.float64)
    # Of equal limits, one with no slack of its own is the likelier to be reached.
    order = np.lexsort((-graph.minimum_ms[processes], slack, room))
    return Sensitivity(
        period=minutes(schedule_of(graph).period),
        unstable_circuit=circuit,
        excess=excess,
        _ranked=tuple(
            zip(processes[order].tolist(), map(limits.__getitem__, order.tolist()), strict=True)
        ),
        _graph=graph,
    )


def without_headways(result: Sensitivity) -> Sensitivity:
    """The same without the headways, unless there is nothing else.

    Headways close a circuit round every period, so they crowd the top whatever their slack.
    """
    kind = result._graph.kind
    others = tuple(row for row in result._ranked if kind[row[0]] != ProcessKind.HEADWAY)
    return replace(result, _ranked=others) if others else result


def limit_counts(result: Sensitivity) -> tuple[int, int]:
    """How many processes there are, and how many of them have a limit."""
    return len(result._ranked), sum(limit is not None for _, limit in result._ranked)


def tightest(result: Sensitivity, most: int | None) -> tuple[ProcessLimit, ...]:
    """The first `most` of `result.processes`, without making the others."""
    graph = result._graph
    slack = planned_slack(graph)
    return tuple(
        ProcessLimit(
            process=process,
            name=graph.process_name(process),
            source=graph.event_ids[graph.source[process]],
            target=graph.event_ids[graph.target[process]],
            kind=_KIND_WORDS[graph.kind[process]],
            scheduled=minutes(slack[process] + graph.minimum_ms[process]),
            minimum=minutes(graph.minimum_ms[process]),
            slack=minutes(slack[process]),
            limit=optional_minutes(limit),
        )
        for process, limit in result._ranked[:most]
    )
