"""A process as a finding tells it: which trains, where and when."""

from collections.abc import Hashable

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import (
    VERBS,
    is_labelled,
    keeps_portions_together,
    line_name,
    place,
    process_label,
    sentence,
    track_name,
    train_name,
)
from maxrail.network.findings import Position
from maxrail.network.tables import RESOURCE_KINDS, VEHICLE_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis, minutes, minutes_text, period_clock_text


def amount(millis: Millis) -> str:
    """Milliseconds in a sentence."""
    return f"{minutes_text(minutes(millis))} min"


def situation(graph: EventGraph, process: int) -> str:
    """What is scheduled, and the minimum: `... has 2 min to turn at Salo and needs 5`."""
    assert graph.scheduled_ms is not None
    source, target = int(graph.source[process]), int(graph.target[process])
    kind, gap = ProcessKind(graph.kind[process]), int(graph.scheduled_ms[process])
    needs = f"and needs {amount(graph.minimum_ms[process])}"
    if not is_labelled(graph, source, target):
        return f"{sentence(process_label(graph, process))} is scheduled at {amount(gap)} {needs}"
    first, second = train_at(graph, source), train_at(graph, target)
    here, apart = place(graph, target), f"{amount(abs(gap))} {'after' if gap >= 0 else 'before'}"
    if kind == ProcessKind.RUN:
        text = f"{first} has {amount(gap)} from {place(graph, source)} to {here} {needs}"
    elif kind == ProcessKind.DWELL:
        text = f"{second} stops {amount(gap)} at {here} {needs}"
    elif kind == ProcessKind.TURN:
        onward = line_name(graph, target)
        into = "" if onward == line_name(graph, source) else f" into {onward}"
        train = train_at(graph, source, with_destination=False)
        text = f"{train} has {amount(gap)} to turn{into} at {here} {needs}"
        if gap < 0:
            text = (
                f"{train} reaches {here} {amount(-gap)} after it is due out, {needs} to turn{into}"
            )
    elif kind == ProcessKind.TRANSFER:
        text = f"The connection at {here} from {first} to {second} lasts {amount(gap)} {needs}"
    elif kind == ProcessKind.HEADWAY:
        verb = VERBS[EventKind(graph.event_kind[target])]
        headway = amount(graph.minimum_ms[process])
        text = f"{second} {verb} {here} {apart} {first}, and the headway is {headway}"
        text += _on_section(graph, process)
    elif kind == ProcessKind.COUPLING:
        text = f"{second} has {amount(gap)} at {here} {needs} to join or split"
    elif kind == ProcessKind.PLATFORM:
        text = f"{second} takes a platform at {here} {apart} {first} has left it, {needs}"
    elif kind == ProcessKind.JUNCTION:
        text = f"{second} crosses the junction at {here} {apart} {first}, {needs}"
    else:
        track = track_name(graph, process) + (_on_section(graph, process) or f" at {here}")
        clear = f", {needs} to be clear" if graph.minimum_ms[process] else ""
        text = f"{second} enters {track} {apart} {first} has left it{clear}"
    return sentence(text)


def train_at(graph: EventGraph, event: int, *, with_destination: bool = True) -> str:
    """A train by its line, its destination and its time here."""
    assert graph.time_ms is not None and graph.period_ms is not None
    when = period_clock_text(int(graph.time_ms[event]), graph.period_ms)
    name = train_name(graph, event) if with_destination else line_name(graph, event)
    return f"{name} ({when})"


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
