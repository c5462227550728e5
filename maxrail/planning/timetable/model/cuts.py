"""Ruling out what the exact check has found wrong with a proposal.

Whether a timetable is stable, and by what margin, depends only on its order of trains. So a
circuit that fails is forbidden unless it spans more periods or one of its waits no longer exists.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from maxrail.analysis.stability.circuit import Circuit
from maxrail.analysis.stability.omissions import over_maximum
from maxrail.analysis.stability.verdict import Stability, analyze
from maxrail.checking.gate import Check
from maxrail.checking.processes import CODES
from maxrail.graph.event_graph import EventGraph
from maxrail.network.schema import Checks, Connection
from maxrail.network.tables import BUFFERED_KINDS, ProcessKind
from maxrail.network.units import decimal_text, length_text, minutes
from maxrail.planning.timetable.model.context import Context
from maxrail.planning.timetable.model.unknowns import Solution, Sum
from maxrail.planning.timetable.requirements import STABLE, Requirement

_MOST_CIRCUITS = 12


class Cuts:
    """Adds to a model. `exact` stays true while no timetable that passes has been ruled out."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.exact = True

    def rule_out(self, solution: Solution, graph: EventGraph, checked: Check) -> bool:
        """Forbid the faults of a solution, compiled as `graph`. Says whether it has any that the
        search can mend."""
        codes = {finding.code for finding in checked.findings}
        bad = self._bad_processes(graph, codes)
        for process in bad:
            # The model should have known, so the compiler pairs these trains in another way.
            lasts, now = self._duration(solution, graph, process)
            self._context.constraints.require_any([], self._outside(lasts, now, now))
            self.exact = False
        if bad:
            return True
        assert checked.stability is not None
        failures = list(_failing_circuits(graph, checked.stability, self._context.limits.checks))
        for remaining, circuit, why in failures:
            self._rule_out_circuit(solution, remaining, circuit, why)
        return bool(failures)

    def _bad_processes(self, graph: EventGraph, codes: set[str]) -> list[int]:
        assert graph.slack_ms is not None
        bad = (graph.slack_ms < 0) & graph.of_kind([k for k in CODES if CODES[k] in codes])
        if "low-buffer" in codes:
            least = self._context.limits.checks.min_buffer or 0
            bad |= graph.of_kind(BUFFERED_KINDS) & (graph.slack_ms >= 0) & (graph.slack_ms < least)
        if "lost-connection" in codes:
            bad |= over_maximum(graph) > 0
        return list(np.flatnonzero(bad).tolist())

    def _duration(self, solution: Solution, graph: EventGraph, process: int) -> tuple[Sum, int]:
        """How long a process of a proposal lasts, in the unknowns and in that proposal."""
        assert graph.scheduled_ms is not None
        span = self._context.span(int(graph.source[process]), int(graph.target[process]), 0)
        now = int(graph.scheduled_ms[process])
        return span + (now - span.value(solution)), now

    def _outside(self, span: Sum, least: int, most: int) -> list[Any]:
        implying = self._context.constraints.implying
        return [implying(span, None, least - 1), implying(span, most + 1)]

    def _rule_out_circuit(
        self, solution: Solution, graph: EventGraph, circuit: Circuit, why: Requirement
    ) -> None:
        context, period = self._context, self._context.period
        constraints = context.constraints
        more_periods: list[Sum] = []
        escapes = []
        for process in circuit.processes:
            rule = graph.rule(process)
            if rule is None:
                continue
            lasts, now = self._duration(solution, graph, process)
            if rule.resource is not None:
                least = min(now, int(graph.minimum_ms[process]))
                if rule.resource.capacity != 1:
                    # Which departure an arrival waits for depends on all the trains there.
                    escapes += self._outside(lasts, now, now)
                    self.exact = False
            elif isinstance(rule.owner, Connection) and not rule.moves_vehicle:
                interval = graph.lines[graph.event_line[graph.target[process]]].interval or period
                least, within = rule.owner.skip * interval, rule.owner.within
                most = min(least + interval - 1, least + period if within is None else within)
            else:
                if graph.kind[process] == ProcessKind.TURN:
                    ends = int(graph.source[process]), int(graph.target[process])
                    longer = context.across_turn(*ends)
                    escapes += self._turn_changes(solution, graph, process, longer, more_periods)
                continue
            laps = constraints.laps(lasts, period, least)
            constraints.require(None, lasts + laps * period, least, least + period - 1)
            more_periods.append(laps)
            if rule.resource is None and most < least + period - 1:
                escapes.append(constraints.implying(lasts + laps * period, most + 1))
        escapes.append(constraints.implying(Sum.total(more_periods), 1))
        reasons = [why, *(context.words.of_process(graph, p) for p in circuit.processes)]
        constraints.require_any(list(dict.fromkeys(reasons)), escapes)

    def _turn_changes(
        self, solution: Solution, graph: EventGraph, process: int, longer: Sum, laps: list[Sum]
    ) -> list[Any]:
        """A vehicle that takes a departure whole periods later is still on the circuit."""
        if not longer.terms:
            return []
        constraints, period = self._context.constraints, self._context.period
        change = longer - longer.value(solution)
        periods = constraints.laps(change, period) * -1
        constraints.require(None, change - periods * period, 0, period - 1)
        laps.append(periods)
        return [constraints.implying(change - periods * period, 1)]


def _failing_circuits(
    graph: EventGraph, result: Stability, checks: Checks
) -> Iterator[tuple[EventGraph, Circuit, Requirement]]:
    """Several, so that fewer rounds are needed: each is cut open before the next is sought."""
    for _ in range(_MOST_CIRCUITS):
        failure = _failure(result, checks)
        if failure is None:
            return
        yield graph, *failure
        processes = np.array(failure[0].processes)
        keep = np.ones(graph.process_count, dtype=np.bool_)
        keep[processes[np.argmax(graph.kind[processes])]] = False
        graph = graph.with_processes(keep)
        result = analyze(graph)


def _failure(result: Stability, checks: Checks) -> tuple[Circuit, Requirement] | None:
    circuit, margin, used = (
        result.deadlock or result.critical_circuit,
        result.margin,
        result.utilization,
    )
    if circuit is None:
        return None
    if (
        result.verdict in ("deadlock", "unstable", "critical")
        and result.verdict not in checks.ignore
    ):
        return circuit, STABLE
    least, most = checks.min_margin, checks.max_utilization
    is_low = least is not None and margin is not None and margin < minutes(least)
    if is_low and "low-margin" not in checks.ignore and result.margin_circuit is not None:
        text = f"the margin is {length_text(least or 0)} or more"
        return result.margin_circuit, Requirement("min-margin", text)
    if "high-utilization" not in checks.ignore and most and used is not None and used > most:
        text = f"no circuit uses over {decimal_text(most * 100, 2)}% of the period"
        return circuit, Requirement("max-utilization", text)
    return None
