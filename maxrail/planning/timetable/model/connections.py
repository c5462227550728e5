"""Connections: each arrival has a departure neither too soon nor too long after it."""

from collections import defaultdict
from math import gcd
from typing import Any

import numpy as np

from maxrail.compile.connections.pairs import CallPair, calls_by_line, find_pairs
from maxrail.compile.connections.processes import longest_wait
from maxrail.compile.workings.pairing import split_turns
from maxrail.network.schema import Connection
from maxrail.network.tables import ProcessKind
from maxrail.planning.timetable.model.context import Context
from maxrail.planning.timetable.model.unknowns import Sum


def add_connections(context: Context) -> list[Sum]:
    """Returns the shortest wait of each pair of calls."""
    graph = context.graph
    _, pairs = split_turns(find_pairs(graph.network, calls_by_line(graph.routes)))
    if context.limits.no_wait:
        pairs = [pair for pair in pairs if pair.connection.kind != ProcessKind.TRANSFER]
    waits = []
    holding: dict[int, list[Any]] = defaultdict(list)
    for pair in pairs:
        wait, holds = _add_pair(context, pair)
        waits.append(wait)
        holding[pair.entry] += holds
    for entry, choices in holding.items():
        if choices and "lost-connection" not in context.limits.checks.ignore:
            why = context.words.of_connection(graph.network.connections[entry])
            context.constraints.require_any([why], choices)
    _keep_feeders(context)
    return waits


def _add_pair(context: Context, pair: CallPair) -> tuple[Sum, list[Any]]:
    """Its shortest wait and, if it has `within`, whether that is held.

    The waits of the feeder's trains are the shortest plus each multiple of the gcd of the two
    intervals, up to the receiver's.
    """
    constraints, connection = context.constraints, pair.connection
    feeder, arrival, receiver, departure = pair.points
    ends = feeder.first_event + arrival, receiver.first_event + departure
    interval = int(receiver.interval)
    apart, skipped = gcd(int(feeder.interval), interval), connection.skip * interval
    span = context.span(*ends, 0)
    wait = span + constraints.laps(span, apart) * apart + skipped
    constraints.require(None, wait, skipped, skipped + apart - 1)

    why, within, holds = context.words.of_connection(connection), connection.within, []
    if within is not None:
        holds = [constraints.implying(wait, None, within)]
        constraints.require(None, wait, within + 1, None, [~holds[0]])
    if not context.ignores(connection.kind):
        slack = wait - context.buffer_for(connection.kind, *ends)
        constraints.require(why, slack, pair.minimum, None, holds)
    most = longest_wait(pair)
    if most is None or "lost-connection" in context.limits.checks.ignore:
        return wait, holds
    if within is None:
        constraints.require(why, wait + (interval - apart), None, most)
    elif most < within:
        for longer in range(0, min(interval, within + 1), apart):
            not_held = constraints.implying(wait + longer, within + 1)
            constraints.require(why, wait + longer, None, most, [~not_held])
    return wait, holds


def _keep_feeders(context: Context) -> None:
    """Each departure waits for the same arrival as now, unless that connection is lost."""
    graph = context.graph
    assert graph.scheduled_ms is not None
    waiting = graph.by_rule(
        lambda r: isinstance(r.owner, Connection) and not r.moves_vehicle, False
    )
    for process in np.flatnonzero(waiting).tolist():
        rule, ends = graph.rule(process), (int(graph.source[process]), int(graph.target[process]))
        assert rule is not None and isinstance(rule.owner, Connection)
        connection = rule.owner
        lost = rule.maximum is not None and graph.scheduled_ms[process] > rule.maximum
        if lost or context.times.is_afresh(*ends):
            continue
        interval = graph.lines[graph.event_line[ends[1]]].interval or context.period
        latest = (connection.skip + 1) * interval - 1
        context.constraints.require(
            context.words.of_connection(connection),
            context.span(*ends, int(graph.tokens[process])),
            connection.skip * interval,
            latest if connection.within is None else min(latest, connection.within),
        )
