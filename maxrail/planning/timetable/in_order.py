"""The earliest times for a given order of trains, evenly spaced and within the file's limits."""

from dataclasses import dataclass
from math import ceil, lcm

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.howard import UnboundedCircuitError, largest_ratios
from maxrail.algebra.integers import Integers
from maxrail.analysis.schedule.regular import even_spacing, margin_to_spread, times_with_spare
from maxrail.analysis.stability.margin import counted_processes
from maxrail.compile.connections.processes import usual_maximum
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_title
from maxrail.network.findings import InfeasibleError
from maxrail.network.names import list_text
from maxrail.network.schema import Connection
from maxrail.network.tables import ProcessKind
from maxrail.network.units import SECOND, Millis, length_text
from maxrail.planning.timetable.requirements import Requirements


@dataclass(frozen=True, slots=True)
class Wait:
    """A process of a connection or a working, and how long it may last to read back as it is."""

    process: int
    connection: Connection | None
    interval: Millis
    """That of the line that leaves."""
    least: Millis
    most: Millis
    """After this, the departure before would be the one that is taken."""
    stated: Millis | None
    usual: Millis | None
    """The maximum that holds where the file states none."""
    is_working: bool


def waits_of(graph: EventGraph, period: Millis) -> list[Wait]:
    """Those that the compiler pairs by their times."""
    waits = []
    paired = graph.by_rule(
        lambda rule: (
            isinstance(rule.owner, Connection) or (rule.moves_vehicle and rule.step is None)
        ),
        False,
    )
    for process in np.flatnonzero(paired).tolist():
        rule, located = graph.rule(process), graph.locate(int(graph.target[process]))
        assert rule is not None and located is not None
        route = located[0]
        interval, stated, usual = period // route.copies, None, None
        connection = rule.owner if isinstance(rule.owner, Connection) else None
        least = int(graph.minimum_ms[process]) if connection is None else connection.skip * interval
        most = least + interval - (1 if interval % SECOND else SECOND)
        if connection is not None:
            limits = (connection.maximum, connection.within)
            stated = min((limit for limit in limits if limit is not None), default=None)
            if stated is None and connection.feeders and connection.receivers:
                usual = usual_maximum(interval, connection.skip)
        if rule.closes_circuit and any(line.trains is not None for line in route.fleet_lines):
            least, most, usual = 0, most + (route.trains or 0) * interval, None
        waits.append(
            Wait(process, connection, interval, least, most, stated, usual, rule.moves_vehicle)
        )
    return waits


def evenly_spaced_period(graph: EventGraph, least: Millis) -> Millis:
    """The shortest period, from `least` on, at which each line's trains can be evenly spaced."""
    parts = lcm(*(route.copies for route in graph.routes))
    if parts == 1:
        return least
    source, target, share = even_spacing(graph, parts)
    arcs = Digraph(graph.event_count, np.r_[graph.source, source], np.r_[graph.target, target])
    minimum, tokens = np.r_[graph.minimum_ms, share * 0], np.r_[graph.tokens * parts, -share]
    try:
        needed = largest_ratios(arcs, minimum, tokens).ratio() or 0
    except UnboundedCircuitError:
        raise _uneven(graph, "at any period") from None
    return max(ceil(needed), -(-least // parts)) * parts


def times_in_order(
    graph: EventGraph, period: Millis, *, may_list_waits: bool
) -> tuple[Integers, Millis]:
    """The times, and what every departure has to spare. Raises `InfeasibleError` if there are none.

    Connections keep to their usual maximum if they can. If `may_list_waits`, they may even last so
    long that only a listed process can say it.
    """
    if any(period % route.copies for route in graph.routes):
        raise _uneven(graph, f"in {length_text(period)}")
    spacing, waits = even_spacing(graph, period), waits_of(graph, period)
    stated = [(wait, 0, wait.stated) for wait in waits if wait.stated is not None]
    paired = [(wait, wait.least, wait.most) for wait in waits]
    usual = [(wait, 0, wait.usual) for wait in waits if wait.usual is not None]
    workings = [bound for bound in paired if bound[0].is_working]
    choices = [stated + paired + usual, stated + paired, stated + workings][: 2 + may_list_waits]
    margin = margin_to_spread(graph, period)
    for choice in {len(choice): choice for choice in choices}.values():
        bounds = np.concatenate([spacing, _arcs(graph, period, choice)], axis=1)
        if found := _most_spare(graph, period, margin, bounds):
            return found
    if times_with_spare(graph, period, 0, spacing) is None:
        raise _uneven(graph, f"in {length_text(period)}")
    raise _overlong(graph, period, spacing, choices[-1])


_Bound = tuple[Wait, Millis, Millis]


def _arcs(graph: EventGraph, period: Millis, bounds: list[_Bound]) -> Integers:
    rows = []
    for wait, least, most in bounds:
        source, target = graph.source[wait.process], graph.target[wait.process]
        spans = graph.tokens[wait.process] * period
        rows += [(source, target, least - spans), (target, source, spans - most)]
    return np.array(rows, dtype=np.int64).reshape(-1, 3).T


def _most_spare(
    graph: EventGraph, period: Millis, margin: Millis, bounds: Integers
) -> tuple[Integers, Millis] | None:
    if (times := times_with_spare(graph, period, margin, bounds)) is not None:
        return times, margin
    if not margin or (times := times_with_spare(graph, period, 0, bounds)) is None:
        return None
    enough, too_much = 0, -(-margin // SECOND)
    while too_much - enough > 1:
        seconds = (enough + too_much) // 2
        trial = times_with_spare(graph, period, seconds * SECOND, bounds)
        if trial is None:
            too_much = seconds
        else:
            enough, times = seconds, trial
    lasts = times[graph.target] - times[graph.source] + graph.tokens * period
    return times, int((lasts - graph.minimum_ms)[counted_processes(graph)].min(initial=margin))


def _uneven(graph: EventGraph, when: str) -> InfeasibleError:
    lines = list_text(
        [line_title(route.line) for route in graph.routes if route.copies > 1], most=5
    )
    return InfeasibleError(
        f"In this order of trains, those of {lines} cannot all be evenly spaced {when}."
    )


def _overlong(
    graph: EventGraph, period: Millis, spacing: Integers, bounds: list[_Bound]
) -> InfeasibleError:
    """Names the first wait that cannot be kept together with those before it."""
    kept, broken = 0, len(bounds)
    while broken - kept > 1:
        count = (kept + broken) // 2
        arcs = np.concatenate([spacing, _arcs(graph, period, bounds[:count])], axis=1)
        if times_with_spare(graph, period, 0, arcs) is None:
            broken = count
        else:
            kept = count
    wait, _, most = bounds[broken - 1]
    what = Requirements(graph).of_process(graph, wait.process)
    text = what.text if what else f"a {ProcessKind(graph.kind[wait.process]).word}"
    return InfeasibleError(
        f"{graph.position(wait.process)}: In this order of trains, no timetable of "
        f"{length_text(period)} keeps this within {length_text(most)}: {text}."
    )
