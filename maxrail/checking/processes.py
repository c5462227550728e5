"""Findings about single processes: too short, too long, or with too little to spare."""

from collections.abc import Iterator

import numpy as np

from maxrail.algebra.integers import Integers, Mask
from maxrail.analysis.stability.omissions import over_maximum
from maxrail.checking.wording import both_trains, pair_and_place, place_to_edit, situation
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import (
    VERBS,
    keeps_portions_together,
    line_name,
    place,
    sentence,
    train_name,
)
from maxrail.graph.workings import trains_through
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import counted
from maxrail.network.schema import Line
from maxrail.network.tables import BUFFERED_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis, length_text, minutes

CODES = {
    ProcessKind.RUN: "short-run",
    ProcessKind.DWELL: "short-dwell",
    ProcessKind.TURN: "short-turn",
    ProcessKind.TRANSFER: "tight-connection",
    ProcessKind.HEADWAY: "headway-conflict",
    ProcessKind.MEET: "single-track-conflict",
    ProcessKind.PLATFORM: "platform-conflict",
    ProcessKind.JUNCTION: "junction-conflict",
    ProcessKind.COUPLING: "short-dwell",
}


def process_findings(graph: EventGraph, min_buffer: Millis | None) -> Iterator[Finding]:
    """What a timetable breaks, but for conflicts on resources. With no times, that is nothing."""
    slack, scheduled = graph.slack_ms, graph.scheduled_ms
    if slack is None or scheduled is None:
        return
    on_resource = graph.by_rule(lambda rule: rule.resource is not None, False)
    for process, short in worst_of_each(graph, (slack < 0) & ~on_resource, -slack):
        kind = ProcessKind(graph.kind[process])
        if keeps_portions_together(graph, process):
            yield _coupling_mismatch(graph, process, short)
            continue
        advice = _trains_needed(graph, process, short) if kind == ProcessKind.TURN else ""
        message = f"{situation(graph, process)}: {length_text(short)} short.{advice}"
        yield finding(CODES[kind], place_to_edit(graph, process), message, minutes(short))

    if min_buffer:
        tight = graph.of_kind(BUFFERED_KINDS) & (slack < min_buffer)
        for process, short in worst_of_each(graph, tight, min_buffer - slack):
            if slack[process] >= 0:
                message = (
                    f"{situation(graph, process)}. Its buffer of {length_text(slack[process])} is "
                    f"{length_text(short)} short of {length_text(min_buffer)}."
                )
                yield finding("low-buffer", place_to_edit(graph, process), message, minutes(short))

    over = over_maximum(graph)
    for process, excess in worst_of_each(graph, over > 0, over):
        yield _lost_connection(graph, process, int(scheduled[process]), excess)
    yield from _missed_turns(graph)


def worst_of_each(graph: EventGraph, bad: Mask, size: Integers) -> Iterator[tuple[int, int]]:
    """For each pair of trains and place, the bad process of the largest `size`."""
    processes = np.flatnonzero(bad)
    seen = set()
    for process in processes[np.argsort(-size[processes], kind="stable")].tolist():
        key = pair_and_place(graph, process)
        if key not in seen:
            seen.add(key)
            yield process, int(size[process])


def _coupling_mismatch(graph: EventGraph, process: int, apart: Millis) -> Finding:
    first, second = int(graph.source[process]), int(graph.target[process])
    late, early = both_trains(graph, process)
    verb = VERBS[EventKind(graph.event_kind[second])]
    message = (
        f"{early} {verb} {place(graph, second)} {length_text(apart)} before "
        f"{late}, to which it is coupled. Give them the same times."
    )
    position = graph.event_position(max(first, second))
    return finding("coupling-mismatch", position, sentence(message), minutes(apart))


def _interval(graph: EventGraph, event: int) -> Millis:
    line = graph.event_line[event]
    return (graph.lines[line].interval if line >= 0 else None) or graph.period_ms or 1


def _trains_needed(graph: EventGraph, process: int, short: Millis) -> str:
    more = -(-short // _interval(graph, graph.target[process]))
    trains = trains_through(graph, process)
    if trains is None:
        return f" Taking a later departure needs {counted(more, 'more train')}."
    rule = graph.rule(process)
    condition = "" if rule is None or rule.closes_circuit else " to take a later departure"
    advice = f" It needs {counted(trains + more, 'train')}{condition}, and has {trains:,}."
    found = graph.locate(graph.source[process])
    if rule is not None and rule.closes_circuit and found and not found[0].shared_fleet:
        route = found[0]
        far_end = route.first_event + route.directions[0][-1].arrival
        for turn in graph.arcs.outgoing.at(far_end)[:1].tolist():
            if turn != process and 0 < 4 * (missed := _missed_by(graph, turn)) <= route.interval:
                advice += (
                    f" At {place(graph, far_end)} it misses a departure by {length_text(missed)}."
                )
    return advice


def _missed_by(graph: EventGraph, turn: int) -> Millis:
    """By how much a line's turn is too short for the departure before the one that it takes."""
    rule = graph.rule(turn)
    if rule is None or not isinstance(line := rule.owner, Line) or graph.scheduled_ms is None:
        return 0
    timed_back = line.back[0].dep if line.back else line.back_dep
    lasts, minimum = int(graph.scheduled_ms[turn]), int(graph.minimum_ms[turn])
    earlier = lasts - _interval(graph, graph.target[turn])
    fixed = rule.closes_circuit or timed_back or line.stops[-1].dep or line.symmetric
    return minimum - earlier if fixed and 0 <= earlier < minimum <= lasts else 0


def _lost_connection(graph: EventGraph, process: int, lasts: Millis, excess: Millis) -> Finding:
    feeder, receiver = int(graph.source[process]), int(graph.target[process])
    gone = _interval(graph, receiver) - lasts
    cause = (
        f" The one before leaves {length_text(gone)} before the feeder arrives." if gone > 0 else ""
    )
    return finding(
        "lost-connection",
        graph.position(process),
        f"The connection at {place(graph, receiver)} from {train_name(graph, feeder)} to "
        f"{train_name(graph, receiver)} lasts {length_text(lasts)}, {length_text(excess)} over "
        f"its maximum of {length_text(lasts - excess)}.{cause}",
        minutes(excess),
    )


def _missed_turns(graph: EventGraph) -> Iterator[Finding]:
    turns = np.flatnonzero((graph.kind == ProcessKind.TURN) & ~graph.is_listed)
    for turn in turns[np.unique(graph.origin[turns], return_index=True)[1]].tolist():
        line, event = graph.rules[graph.origin[turn]].owner, int(graph.target[turn])
        found = graph.locate(event)
        open_count = found and all(other.trains is None for other in found[0].fleet_lines)
        if isinstance(line, Line) and open_count and (missed := _missed_by(graph, turn)):
            minimum = int(graph.minimum_ms[turn])
            message = (
                f"{line_name(graph, event)} has {length_text(minimum - missed)} to turn at "
                f"{place(graph, event)} and needs {length_text(minimum)}, so it takes the next "
                f"departure. That costs a train. Gain {length_text(missed)}, or accept it with "
                f"'trains: {trains_through(graph, turn)}'."
            )
            yield finding("missed-turn", graph.position(turn), sentence(message), minutes(missed))
