"""A process as a finding tells it: which trains, where and when."""

from collections.abc import Hashable

from maxrail.compile.order.processes import INSTANT
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import (
    VERBS,
    event_clock,
    is_labelled,
    keeps_portions_together,
    line_name,
    place,
    process_label,
    sentence,
    track_name,
    train_name,
    which_train,
)
from maxrail.network.findings import Position
from maxrail.network.tables import RESOURCE_KINDS, VEHICLE_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis, length_text, moment_text


def situation(graph: EventGraph, process: int) -> str:
    """What is scheduled, and the minimum: `... has 2 min to turn at Salo and needs 5`."""
    assert graph.scheduled_ms is not None
    source, target = int(graph.source[process]), int(graph.target[process])
    kind, gap = ProcessKind(graph.kind[process]), int(graph.scheduled_ms[process])
    needs = f"and needs {length_text(graph.minimum_ms[process])}"
    if not is_labelled(graph, source, target):
        return (
            f"{sentence(process_label(graph, process))} is scheduled at {length_text(gap)} {needs}"
        )
    first, second = both_trains(graph, process)
    here, apart = (
        place(graph, target),
        f"{length_text(abs(gap))} {'after' if gap >= 0 else 'before'}",
    )
    if kind == ProcessKind.RUN:
        text = f"{first} has {length_text(gap)} from {place(graph, source)} to {here} {needs}"
    elif kind == ProcessKind.DWELL:
        text = f"{second} stops {length_text(gap)} at {here} {needs}"
    elif kind == ProcessKind.TURN:
        onward = line_name(graph, target)
        into = "" if onward == line_name(graph, source) else f" into {onward}"
        train = f"{line_name(graph, source)}{which_train(graph, source)}"
        text = f"{train} has {length_text(gap)} to turn{into} at {here} {needs}"
        if gap < 0:
            late = length_text(-gap)
            text = f"{train} reaches {here} {late} after it is due out, {needs} to turn{into}"
    elif kind == ProcessKind.TRANSFER:
        text = f"The connection at {here} from {first} to {second} lasts {length_text(gap)} {needs}"
    elif kind == ProcessKind.HEADWAY:
        verb = VERBS[EventKind(graph.event_kind[target])]
        headway = length_text(graph.minimum_ms[process])
        text = f"{second} {verb} {here} {apart} {first}, and the headway is {headway}"
        text += _on_section(graph, process)
    elif kind == ProcessKind.COUPLING:
        text = f"{second} has {length_text(gap)} at {here} {needs} to join or split"
    elif kind == ProcessKind.PLATFORM:
        text = f"{second} takes a platform at {here} {apart} {first} has left it, {needs}"
    elif kind == ProcessKind.JUNCTION:
        text = f"{second} crosses the junction at {here} {apart} {first}"
        text += f", {needs}" if graph.minimum_ms[process] > INSTANT else ""
    else:
        track = track_name(graph, process) + (_on_section(graph, process) or f" at {here}")
        clear = f", {needs} to be clear" if graph.minimum_ms[process] else ""
        text = f"{second} enters {track} {apart} {first} has left it{clear}"
    return sentence(text)


def train_at(graph: EventGraph, event: int, near: Millis | None = None) -> str:
    """A train by its line, its destination and its time here: that of the period `near` a time."""
    assert graph.period_ms is not None
    time, period = event_clock(graph, event), graph.period_ms
    if near is not None:
        time += (near - time + period // 2) // period * period
    return f"{train_name(graph, event)} ({moment_text(time if time >= 0 else time % period)})"


def both_trains(graph: EventGraph, process: int) -> tuple[str, str]:
    """The trains at the two ends of a process, at times that are its duration apart."""
    assert graph.scheduled_ms is not None
    source, target = int(graph.source[process]), int(graph.target[process])
    starts = event_clock(graph, target) - int(graph.scheduled_ms[process])
    return train_at(graph, source, starts), train_at(graph, target)


def _on_section(graph: EventGraph, process: int) -> str:
    resource = graph.resource(process)
    if resource is None or not (resource.owner or resource.name):
        return ""
    first, second = (graph.station_by_id[end].label for end in resource.stations)
    return f" between {first} and {second}"


def pair_and_place(graph: EventGraph, process: int) -> Hashable:
    """Equal for the processes that one finding covers, such as those of a frequent line."""
    ends = int(graph.source[process]), int(graph.target[process])
    kind, rule = ProcessKind(graph.kind[process]), graph.rule(process)
    if not is_labelled(graph, *ends):
        return process
    trains = tuple((graph.event_line[end], graph.event_towards[end]) for end in ends)
    if rule is not None and (resource := rule.resource):
        name = None if kind == ProcessKind.PLATFORM else resource.name
        return kind, frozenset(trains), resource.owner or resource.stations, name
    if rule is not None and keeps_portions_together(graph, process):
        return frozenset(trains), rule.owner
    if rule is not None and kind in VEHICLE_KINDS:
        return kind, trains, graph.origin[process]
    if kind in RESOURCE_KINDS:
        return kind, frozenset(trains), graph.event_station[ends[1]]
    return kind, trains, tuple(graph.event_station[end] for end in ends)


def place_to_edit(graph: EventGraph, process: int) -> Position:
    """Track is a fact, so a conflict on it points at the time of the second train."""
    if graph.resource(process) is not None:
        return graph.event_position(int(graph.target[process]))
    return graph.position(process)
