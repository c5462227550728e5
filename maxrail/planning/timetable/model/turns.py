"""Turns, and the fleets that they add up to.

A vehicle goes on forming the same line's departures. Which of them it takes may change, where the
compiler decides that from the times: each one later costs a train.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maxrail.compile.connections.processes import usual_maximum
from maxrail.compile.workings.shared_fleets import joined_groups
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Call, Route, fewest_trains
from maxrail.graph.workings import vehicle_processes
from maxrail.network.schema import Connection
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis
from maxrail.planning.timetable.model.context import Context
from maxrail.planning.timetable.model.trains import least_scheduled
from maxrail.planning.timetable.model.unknowns import Sum
from maxrail.planning.timetable.requirements import STABLE
from maxrail.planning.timetable.retiming import returns_on_the_clock


@dataclass(frozen=True, eq=False)
class _Turn:
    """The workings from one trip into another that last equally long."""

    process: int
    """One of them."""
    rule: Rule
    arriving: Call
    leaving: Call
    """The first calls of the two trips."""
    now: Millis
    for_all_trains: bool


def add_turns(context: Context) -> Sum:
    """Returns how many more trains there are than now."""
    graph = context.graph
    turns = list(_turns(context))
    moving = vehicle_processes(graph)
    in_circuit = moving.copy()
    in_circuit[moving] = graph.arcs.with_arcs(moving).on_circuit
    listed = graph.is_listed
    named = set(graph.event_line[np.r_[graph.source[listed], graph.target[listed]]].tolist())
    added: dict[Route, list[Sum]] = defaultdict(list)
    joined = ((turn.arriving.route, turn.leaving.route) for turn in turns)
    fleet_of = {route: group for group in joined_groups(graph.routes, joined) for route in group}
    for turn in turns:
        later = Sum()
        if _may_take_another(context, turn, named):
            later = _later_departures(context, turn)
            if in_circuit[turn.process]:
                added[fleet_of[turn.leaving.route][0]].append(later)
        _add_turn(context, turn, later * int(turn.leaving.route.interval))

    circuits: dict[int, list[int]] = defaultdict(list)
    for process in np.flatnonzero(in_circuit & ~listed).tolist():
        circuits[int(graph.event_line[graph.source[process]])].append(process)
    line_number = {line.id: number for number, line in enumerate(graph.lines)}
    for first, changes in added.items():
        routes = fleet_of[first]
        processes = [p for route in routes for p in circuits[line_number[route.line.id]]]
        _add_fleet(context, routes, processes, Sum.total(changes))
    return Sum.total([change for changes in added.values() for change in changes])


def _turns(context: Context) -> Iterator[_Turn]:
    graph, times = context.graph, context.times
    assert graph.scheduled_ms is not None
    workings = graph.by_rule(lambda rule: rule.moves_vehicle, False)
    alike: dict[tuple[Call | None, Call | None, int], list[int]] = defaultdict(list)
    for process in np.flatnonzero(workings & (graph.kind == ProcessKind.TURN)).tolist():
        start, end = (times.point(ends[process]).trip for ends in (graph.source, graph.target))
        alike[start, end, int(graph.scheduled_ms[process])].append(process)
    for (arriving, leaving, now), processes in alike.items():
        rule = graph.rule(processes[0])
        assert arriving is not None and leaving is not None and rule is not None
        for_all = len(processes) == arriving.route.copies == leaving.route.copies
        yield _Turn(processes[0], rule, arriving, leaving, now, for_all)


def _may_take_another(context: Context, turn: _Turn, named_lines: set[int]) -> bool:
    graph, rule = context.graph, turn.rule
    source, target = int(graph.source[turn.process]), int(graph.target[turn.process])
    if not turn.for_all_trains:
        return False
    if rule.closes_circuit:
        return True
    if rule.step is None:
        lost = rule.maximum is not None and turn.now > rule.maximum
        return lost or context.times.is_afresh(source, target)
    # Listed processes name particular trains, which another turn would number differently.
    if graph.event_line[source] in named_lines:
        return turn.leaving.direction == 0
    literal = turn.leaving.direction == 1 and returns_on_the_clock(turn.leaving.route.line)
    return context.times.is_afresh(source) or not literal


def _later_departures(context: Context, turn: _Turn) -> Sum:
    graph, interval = context.graph, int(turn.leaving.route.interval)
    span = _span(context, turn)
    fewest = -(span.high // interval)
    most = -((span.low - int(graph.minimum_ms[turn.process])) // interval)
    spare = turn.leaving.route.trains or 0
    later = context.constraints.integer(min(fewest, 0), max(most, 0) + spare + 1)
    context.later_departures[turn.arriving, turn.leaving] = later * interval
    return later


def _span(context: Context, turn: _Turn) -> Sum:
    graph, process = context.graph, turn.process
    ends = int(graph.source[process]), int(graph.target[process])
    return context.span(*ends, int(graph.tokens[process]))


def _add_turn(context: Context, turn: _Turn, longer: Sum) -> None:
    graph, constraints, process, rule = context.graph, context.constraints, turn.process, turn.rule
    lasts, least = _span(context, turn) + longer, least_scheduled(context, process)
    ends = int(graph.source[process]), int(graph.target[process])
    why = context.words.of_process(graph, process)
    constraints.require(why, lasts - context.buffer_for(ProcessKind.TURN, *ends), least)

    line, interval = turn.leaving.route.line, int(turn.leaving.route.interval)
    minimum, ignored = int(graph.minimum_ms[process]), context.limits.checks.ignore
    counted = any(other.trains is not None for other in turn.leaving.route.fleet_lines)
    holds_spares = rule.closes_circuit and counted
    if isinstance(connection := rule.owner, Connection):
        earliest = connection.skip * interval
        if not holds_spares:
            latest = max(earliest + interval - 1, 0 if longer.terms else turn.now)
            latest = min(latest, latest if connection.within is None else connection.within)
            constraints.require(why, lasts, earliest, latest)
        if rule.maximum is not None and "lost-connection" not in ignored:
            most = connection.maximum
            if most is None and holds_spares:
                # Spare trains stand here, which the usual maximum does not count.
                lasts += constraints.laps(lasts, interval) * interval
                constraints.require(why, lasts, 0, min(usual_maximum(interval, 0), interval - 1))
            else:
                constraints.require(why, lasts, None, rule.maximum)
        return
    literal = rule.step is not None and turn.leaving.direction == 1 and returns_on_the_clock(line)
    if not (holds_spares or literal):
        constraints.require(
            None, lasts, None, max(minimum + interval - 1, turn.now * (rule.step is None))
        )
    if context.limits.checks.strict and not counted and "missed-turn" not in ignored:
        outside = constraints.implying(lasts, None, interval - 1)
        constraints.require(None, lasts, interval + minimum, None, [~outside])


def _add_fleet(context: Context, routes: list[Route], processes: list[int], added: Sum) -> None:
    graph = context.graph
    now = sum(graph.tokens[processes].tolist())
    if "critical" not in context.limits.checks.ignore:
        work = sum(graph.minimum_ms[processes].tolist())
        context.constraints.require(STABLE, added, fewest_trains(work + 1, context.period) - now)
    if any(route.line.trains is not None for route in routes):
        context.constraints.require(context.words.of_fleet(routes, now), added, 0, 0)
    elif not context.limits.more_trains:
        allowed = now
        if any(route.line.id in context.start.untimed for route in routes):
            needed = sum(least_scheduled(context, process) for process in processes)
            allowed = fewest_trains(needed, context.period)
        context.constraints.require(
            context.words.of_fleet(routes, allowed), added, None, allowed - now
        )
