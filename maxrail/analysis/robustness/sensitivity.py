"""How much slower may each process become before the timetable is unstable?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import inf

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.analysis.robustness.excess_time import unstable_circuit_and_excess
from maxrail.analysis.robustness.line_limits import line_steps, made_by_a_line, shared_growth
from maxrail.analysis.robustness.process_limits import planned_slack, process_limits
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.stability.circuit import Circuit
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.process_kinds import process_kind
from maxrail.network.schema import Network
from maxrail.network.tables import RESOURCE_KINDS, ProcessKind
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
    """How much longer than scheduled it may take in every period. None if it lies on no circuit or
    on one of simultaneous events, or if the timetable is unstable."""
    line_limit: Fraction | None = None
    """The limit if every train of its line is slowed alike. Only a line's runs, dwells and turns
    have one."""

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
    """The network's period; with none, its cycle time."""
    unstable_circuit: Circuit | None
    """The critical circuit, if it is too long for the period. Nothing has a limit then."""
    excess: Fraction | None
    """By how much that circuit is too long."""
    _ranked: tuple[tuple[int, Millis | None], ...] = field(repr=False)
    _line_growth: Mapping[int, Fraction] = field(repr=False, compare=False)
    """How much the minimum may grow, for each process that several trains of a line share."""
    _graph: EventGraph = field(repr=False, compare=False)

    @cached_property
    def processes(self) -> tuple[ProcessLimit, ...]:
        """Every process, by how much its minimum may grow (slack plus limit), then by slack.

        Those with no limit come last.
        """
        return tuple(limit_rows(self))


def sensitivity(graph: EventGraph | Network, *, kind: str | None = None) -> Sensitivity:
    """Each process's limit: how far beyond its scheduled duration it can run in every period,
    with all others at their minimum, before the cycle time exceeds the period.

    `kind` keeps one kind of process, such as `"run"`. Raises `DeadlockError`.

    >>> graph = EventGraph.from_arrays([0, 1], [1, 0], [20, 26], [0, 1], period=60, times=[0, 25])
    >>> [(int(row.slack), int(row.limit)) for row in sensitivity(graph).processes]
    [(5, 9), (9, 5)]
    """
    graph = as_graph(graph)
    processes = np.arange(graph.process_count)
    if kind is not None:
        processes = processes[graph.kind == process_kind(kind)]
    circuit, excess = unstable_circuit_and_excess(graph)
    limits = process_limits(graph, processes.tolist())
    slack = planned_slack(graph)[processes].astype(np.float64)
    room = np.array([inf if limit is None else limit for limit in limits], dtype=np.float64)
    # All on one circuit may grow alike, and the one with the least slack is the first to show it.
    order = np.lexsort((-graph.minimum_ms[processes], slack, slack + room))
    steps = line_steps(graph)
    growth = shared_growth(graph, steps, processes)
    sharing = np.flatnonzero(np.isin(steps, list(growth)))
    return Sensitivity(
        period=minutes(schedule_of(graph).period),
        unstable_circuit=circuit,
        excess=excess,
        _ranked=tuple(
            zip(processes[order].tolist(), map(limits.__getitem__, order.tolist()), strict=True)
        ),
        _line_growth={process: growth[int(steps[process])] for process in sharing.tolist()},
        _graph=graph,
    )


def by_line(result: Sensitivity) -> Sensitivity:
    """Only the tightest train for each run, dwell and turn of a line, ranked by line limit."""
    if not result._line_growth:
        return result
    steps, slack = line_steps(result._graph).tolist(), planned_slack(result._graph).tolist()
    tightest: dict[int, tuple[int, Millis | None]] = {}
    for row in result._ranked:
        tightest.setdefault(steps[row[0]], row)

    def rank(row: tuple[int, Millis | None]) -> tuple[Fraction | float, Millis]:
        process, limit = row
        alone = inf if limit is None else slack[process] + limit
        return result._line_growth.get(process, alone), slack[process]

    return replace(result, _ranked=tuple(sorted(tightest.values(), key=rank)))


def by_buffer(result: Sensitivity) -> Sensitivity:
    """Only the processes that keep one train behind another, least slack first."""
    graph = result._graph
    processes: Indices = np.array([process for process, _ in result._ranked], dtype=np.intp)
    rows = np.flatnonzero(graph.of_kind((*RESOURCE_KINDS, ProcessKind.TRANSFER))[processes])
    rows = rows[np.argsort(planned_slack(graph)[processes[rows]], kind="stable")]
    return replace(result, _ranked=tuple(result._ranked[row] for row in rows.tolist()))


def limit_counts(result: Sensitivity) -> tuple[int, int]:
    """How many processes there are, and how many of them have a limit."""
    return len(result._ranked), sum(limit is not None for _, limit in result._ranked)


def limit_rows(result: Sensitivity) -> Iterator[ProcessLimit]:
    """`result.processes` one at a time, since a table needs only the first few."""
    graph = result._graph
    slack, of_line = planned_slack(graph), made_by_a_line(graph)
    for process, limit in result._ranked:
        line_limit = optional_minutes(limit) if of_line[process] else None
        if process in result._line_growth:
            line_limit = minutes(result._line_growth[process] - int(slack[process]))
        yield ProcessLimit(
            process=process,
            name=graph.process_name(process),
            source=graph.event_ids[graph.source[process]],
            target=graph.event_ids[graph.target[process]],
            kind=_KIND_WORDS[graph.kind[process]],
            scheduled=minutes(slack[process] + graph.minimum_ms[process]),
            minimum=minutes(graph.minimum_ms[process]),
            slack=minutes(slack[process]),
            limit=optional_minutes(limit),
            line_limit=line_limit,
        )
