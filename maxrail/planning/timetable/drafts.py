"""Verdicts on networks with no times that do not hang on the order that was drafted."""

from dataclasses import replace
from fractions import Fraction
from math import inf

from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile import build
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import DeadlockError, InputError
from maxrail.network.limits import MAX_REDRAFTED_EVENTS
from maxrail.network.schema import Checks, Network
from maxrail.network.units import HOUR, MINUTE, SECOND, Minutes

_EFFORT = 1.5
_MOST_SECONDS = 120
_BUFFER = 3 * MINUTE
_BETTER_ORDER = (
    "There is no timetable, and the order of trains that maxrail drafted first is {}. "
    "It searched for a better one, and these figures are for that."
)
_THIS_ORDER_ONLY = (
    "The verdict holds for the drafted order of trains only: a short search for a better one "
    "settled nothing. 'maxrail timetable --search' looks for longer."
)
_NO_TIMETABLE = (
    "The figures hold for the drafted order of trains only, but a search shows that no evenly "
    "spaced timetable is stable. 'maxrail timetable --search' says why."
)


def build_graph(
    network: Network, *, period: Minutes | None = None, no_wait: bool = False
) -> EventGraph:
    """Compile a network into the events and processes of its max-plus system.

    `period` replaces the network's own. A timetable of another period keeps its order of trains
    and loses its times. With `no_wait`, no departure waits for a connection. Lines with no times
    get a drafted order of trains, or if that is not stable, a better one where a search finds it.
    """
    return settled_graph(build.build_graph(network, period=period, no_wait=no_wait))


def is_drafted(network: Network) -> bool:
    """Whether its lines leave the order of trains open."""
    return bool(network.lines) and not any(
        line.has_times or isinstance(line.trains, tuple) for line in network.lines
    )


def settled_graph(graph: EventGraph) -> EventGraph:
    """The graph, unless only its drafted order keeps it from being stable.

    Then it is that of a stable order, found with a fixed effort, or else says that it is not.
    """
    if not is_drafted(graph.network) or not (fault := _fault(graph)):
        return graph
    from maxrail.planning.fleet.bounds import least_in_any_order

    if _fault(in_any_order(graph)) or least_in_any_order(graph) >= (graph.period_ms or inf):
        return graph
    better, none_exists = None, False
    if graph.event_count <= MAX_REDRAFTED_EVENTS:
        better, none_exists = _stable_order(graph)
    if better is None:
        note = _NO_TIMETABLE if none_exists else _THIS_ORDER_ONLY
        return replace(graph, assumptions=(*graph.assumptions, note))
    others = (note for note in graph.assumptions if not note.startswith("There is no timetable"))
    return replace(
        better,
        time_ms=None,
        period_ms=graph.period_ms,
        lines=graph.lines,
        network=graph.network,
        warnings=graph.warnings,
        assumptions=(_BETTER_ORDER.format(fault), *others),
    )


def in_any_order(graph: EventGraph) -> EventGraph:
    """The processes that hold whichever train meets which: the lines' own, and the listed ones."""
    return graph.with_processes(graph.by_rule(lambda rule: rule.step is not None, True))


def _fault(graph: EventGraph) -> str | None:
    try:
        cycle_time = spectrum_of(graph).value
    except DeadlockError:
        return "deadlocked"
    if cycle_time is None or graph.period_ms is None or cycle_time < graph.period_ms:
        return None
    return "critical" if cycle_time == graph.period_ms else "unstable"


def _stable_order(graph: EventGraph) -> tuple[EventGraph | None, bool]:
    """The graph of a stable timetable with the same trains, and whether none exists.

    One that a planner could use comes first. Failing that, only the minima count.
    """
    from maxrail.planning.budget import Budget
    from maxrail.planning.timetable.limits import Limits
    from maxrail.planning.timetable.model.problem import Problem
    from maxrail.planning.timetable.optimize import BY_PROPAGATION, Attempt
    from maxrail.planning.timetable.start import start_of

    # With no period, any order without a deadlock will do, and a long period has room for it.
    period = graph.period_ms or (int(graph.minimum_ms.sum()) // HOUR + 2) * HOUR
    counted = tuple(
        replace(line, trains=route.trains) if route.closed and not route.shared_fleet else line
        for line, route in zip(graph.network.lines, graph.routes, strict=True)
    )
    usable = replace(graph.network, period_ms=period, lines=counted, trips=())
    bare = replace(usable, lines=tuple(replace(line, supplement=Fraction(0)) for line in counted))
    budget, none_exists = Budget(_MOST_SECONDS), False
    for network, step, stretch, ignore in (
        (usable, MINUTE, 10 * MINUTE, ()),
        (bare, SECOND, period, ("lost-connection",)),
    ):
        limits = Limits(
            checks=Checks(ignore=ignore),
            step=step,
            stretch=stretch,
            planned_afresh=frozenset(line.id for line in counted),
            other_events="afresh",
            no_wait=graph.unheld is not None,
            buffer=_BUFFER,
        )
        try:
            problem = Problem(start_of(network, no_wait=limits.no_wait), limits)
        except InputError:
            break
        attempt = Attempt(problem, problem.buffer * -1)
        attempt.run_with_effort(budget, _EFFORT, **BY_PROPAGATION)
        if budget.interrupted:
            raise KeyboardInterrupt
        if attempt.best is not None and not _fault(attempt.best.graph):
            return attempt.best.graph, False
        none_exists = attempt.none_exists and graph.period_ms is not None
    return None, none_exists
