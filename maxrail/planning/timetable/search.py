"""Times for the lines that have none: a whole timetable, or a path for one more train."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from maxrail.checking.gate import with_thresholds
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import period_millis
from maxrail.network.edits import Edit
from maxrail.network.findings import InputError
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.tables import BUFFERED_KINDS
from maxrail.network.units import Millis, Minutes, minutes, to_millis
from maxrail.planning.timetable.limits import (
    ALL_LINES,
    STEPS,
    Limits,
    line_ids,
    named_lines,
    step_millis,
    usual_step,
)
from maxrail.planning.timetable.results import Timetable, TimetableSearch
from maxrail.planning.timetable.start import Start, start_of, untimed_lines, without_times

if TYPE_CHECKING:
    from maxrail.planning.budget import Budget
    from maxrail.planning.timetable.model.unknowns import Sum
    from maxrail.planning.timetable.optimize import Attempt

_SHARE_FOR_THE_BUFFER = 0.85
_EFFORT_FOR_JOURNEYS = 3.0
_EFFORT_FOR_TIES = 0.1


def search_timetable(
    network: Network,
    *,
    move: Iterable[str] = (),
    keep: Iterable[str] = (),
    buffer: Minutes = 3,
    stretch: Minutes = 10,
    max_shift: Minutes | None = None,
    step: Minutes | None = None,
    more_trains: bool = False,
    period: Minutes | None = None,
    no_wait: bool = False,
    min_margin: Minutes | None = None,
    min_buffer: Minutes | None = None,
    max_utilization: float | Fraction | str | None = None,
    max_occupation: float | Fraction | str | None = None,
    max_settling: tuple[Minutes, Minutes] | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
    time_limit: float = 60,
    progress: Callable[[float], None] | None = None,
) -> TimetableSearch:
    """Find times for the lines that have none, and for those in `move` (or `"all"`) but not `keep`.

    In order, it wants: to pass `check`; the largest least slack on turns, connections and shared
    resources, up to `buffer` minutes; the shortest journeys. The other options are those of
    `repair`. With no `step`, a finer one is taken if the usual one allows no timetable.
    """
    from maxrail.planning.budget import Budget
    from maxrail.planning.timetable.explain.outcome import result_fields

    move = [move] if isinstance(move, str) else list(move)
    untimed, named = untimed_lines(network), named_lines(network, keep, "keep")
    afresh = (named_lines(network, move, "move") - named) | untimed
    moves_all = not network.has_timetable or ALL_LINES in map(str.lower, map(str, move))
    kept = frozenset(line_ids(network)) - afresh if network.has_timetable else frozenset()
    limits = Limits(
        checks=with_thresholds(
            network.checks,
            min_margin=min_margin,
            min_buffer=min_buffer,
            max_utilization=max_utilization,
            max_occupation=max_occupation,
            max_settling=max_settling,
            strict=strict,
            ignore=ignore,
        ),
        step=usual_step(network) if step is None else step_millis(step),
        stretch=to_millis(stretch),
        max_shift=None if max_shift is None else to_millis(max_shift),
        kept=kept,
        planned_afresh=afresh,
        other_events="afresh" if moves_all else "kept",
        more_trains=more_trains,
        no_wait=no_wait,
        buffer=to_millis(buffer),
    )
    planned = network if period is None else _at_period(network, period_millis(period), limits)
    start, budget = start_of(planned, no_wait=no_wait), Budget(time_limit, progress)
    widest, later = _widest_buffer(start, limits, budget, refine=step is None)
    if widest.best is None:
        return TimetableSearch(**result_fields(planned, widest, budget))

    from maxrail.planning.timetable.optimize import BY_CORES

    chosen = shortest = widest.then(later[0], budget, _EFFORT_FOR_JOURNEYS, **BY_CORES)
    for objective in later[1:]:
        if objective.terms:
            chosen = chosen.then(objective, budget, _EFFORT_FOR_TIES)
    fields = result_fields(network, chosen, budget)
    if chosen.problem.limits.step != limits.step:
        fields["notes"] += (
            f"No timetable has coarser times than these, which {option('step')} sets.",
        )
    reached = min(_least_slack(chosen), limits.buffer)
    bound = limits.buffer if widest.bound is None else min(-widest.bound, limits.buffer)
    return TimetableSearch(
        timetable=_timetable(chosen, fields["edits"]),
        buffer=minutes(reached),
        buffer_bound=minutes(max(bound, reached)),
        optimal=reached >= bound,
        buffer_is_full=reached == limits.buffer,
        shortest=shortest.optimal,
        planned=tuple(line for line in line_ids(network) if line not in kept),
        **fields,
    )


def _at_period(network: Network, period: Millis, limits: Limits) -> Network:
    if period == network.period_ms:
        return network
    if network.has_timetable and (limits.kept or limits.other_events == "kept"):
        raise InputError(
            f"The file's times are for another period. Add {option('move', ALL_LINES)}, and keep "
            "no line."
        )
    graph = (
        start_of(network).graph
        if network.has_timetable
        else build_graph(network, period=minutes(period))
    )
    return replace(without_times(graph), period_ms=period)


def _widest_buffer(
    start: Start, limits: Limits, budget: "Budget", *, refine: bool
) -> tuple["Attempt", list["Sum"]]:
    """Returns the later objectives too: journeys, then trains, connections and minutes moved."""
    from maxrail.planning.timetable.optimize import BY_PROPAGATION, BY_RELAXATION, minimize

    def at_step(step: Millis) -> tuple["Attempt", list["Sum"]]:
        return minimize(
            start,
            replace(limits, step=step),
            lambda p: [p.buffer * -1, p.journeys(), p.added_trains, p.waits(), p.moved()],
            budget.part(budget.left * _SHARE_FOR_THE_BUFFER),
            ((BY_PROPAGATION, 1), (BY_RELAXATION, 0.1)),
        )

    coarsest = at_step(limits.step)
    finer = [step for step in STEPS if step < limits.step]
    if not (refine and finer and coarsest[0].none_exists):
        return coarsest
    finest = at_step(finer[-1])
    if finest[0].best is None:
        return finest if finest[0].none_exists else coarsest
    between = map(at_step, finer[:-1])
    return next((found for found in between if found[0].best is not None), finest)


def _least_slack(attempt: "Attempt") -> Millis:
    assert attempt.best is not None and attempt.best.graph.slack_ms is not None
    graph, times = attempt.best.graph, attempt.problem.times
    afresh = np.array([times.is_afresh(event) for event in range(graph.event_count)])
    counted = graph.of_kind(BUFFERED_KINDS) & (afresh[graph.source] | afresh[graph.target])
    return int(attempt.best.graph.slack_ms[counted].min(initial=attempt.problem.limits.buffer))


def _timetable(attempt: "Attempt", edits: tuple[Edit, ...]) -> Timetable:
    assert attempt.best is not None
    graph, checked = attempt.best.graph, attempt.best.checked
    assert graph.time_ms is not None and graph.period is not None and checked.stability is not None
    return Timetable(
        period=graph.period,
        cycle_time=checked.stability.cycle_time,
        margin=checked.stability.margin,
        times=dict(zip(graph.event_ids, map(minutes, graph.time_ms.tolist()), strict=True)),
        network=graph.network,
        graph=graph,
        edits=edits,
        findings=checked.failures,
    )
