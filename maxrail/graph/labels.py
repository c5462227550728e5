"""Events, processes and circuits in a planner's words."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby

import numpy as np

from maxrail.graph.event_graph import EventGraph, LineFacts
from maxrail.graph.resources import Resource, ResourceKind
from maxrail.network.names import list_text
from maxrail.network.schema import Line
from maxrail.network.tables import TRIP_KINDS, VEHICLE_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis, minutes_text, moment_text

VERBS = {EventKind.DEPARTURE: "leaves", EventKind.ARRIVAL: "reaches", EventKind.PASS: "passes"}
_MOST_PLACES = 14


def sentence(text: str) -> str:
    """A phrase that starts with one of our words, given a capital."""
    return f"L{text[1:]}" if text.startswith(("line ", "lines ")) else text


def place(graph: EventGraph, event: int) -> str:
    """The event's station, or its id if it has none."""
    station = graph.event_station[event]
    return station_name(graph, station) if station >= 0 else graph.event_ids[event]


def station_name(graph: EventGraph, station: int) -> str:
    """A station's name. A bare number would not read as one."""
    label = graph.stations[station].label
    return f"stop {label}" if label.isdecimal() else label


def station_names(graph: EventGraph) -> dict[str, str]:
    """What people call each station, by id."""
    return {station.id: station_name(graph, n) for n, station in enumerate(graph.stations)}


def line_title(line: Line | LineFacts) -> str:
    """A line's name. A bare id or number would not read as one."""
    return line.name if line.name and not line.name.isdecimal() else f"line {line.name or line.id}"


def line_names(graph: EventGraph) -> dict[str, str]:
    """What people call each line, by id."""
    return {line.id: line_title(line) for line in graph.lines}


def line_name(graph: EventGraph, event: int) -> str | None:
    """What people call the event's line."""
    if graph.event_line[event] < 0:
        return None
    return line_title(graph.lines[graph.event_line[event]])


def train_name(graph: EventGraph, event: int) -> str:
    """The event's line and where it is heading: `line 10 to Vlissingen`."""
    name, towards = line_name(graph, event), graph.event_towards[event]
    if name is None:
        return graph.event_ids[event]
    return name if towards < 0 else f"{name} to {station_name(graph, towards)}"


def is_labelled(graph: EventGraph, *events: int) -> bool:
    """Whether these events all have a line and a station to be described by."""
    return all(graph.event_line[e] >= 0 and graph.event_station[e] >= 0 for e in events)


def event_label(graph: EventGraph, event: int) -> str:
    """`line 10 to Vlissingen leaves Leiden`, or the id of an event with no line or station."""
    if not is_labelled(graph, event):
        return graph.event_ids[event]
    kind = EventKind(graph.event_kind[event])
    # At a terminus, or at the start of a ring, the destination would only repeat the place.
    ends_here = graph.event_towards[event] == graph.event_station[event]
    train = line_name(graph, event) if ends_here else train_name(graph, event)
    return f"{train} {VERBS[kind]} {place(graph, event)}"


def event_clock(graph: EventGraph, event: int) -> Millis:
    """An event's time as its file has it: on the clock, or else within the period."""
    assert graph.time_ms is not None and graph.period_ms is not None
    time, found = int(graph.time_ms[event]), graph.locate(event)
    leaves = found and found[0].line.stops[0].dep
    return time % graph.period_ms if time < 0 or (leaves and not leaves.clock) else time


def which_train(graph: EventGraph, event: int) -> str:
    """What tells an event from those of the line's other trains: ` (8:35)`, or ` (train 2)`."""
    if graph.time_ms is not None and graph.period_ms is not None and is_labelled(graph, event):
        return f" ({moment_text(event_clock(graph, event))})"
    found = graph.locate(event)
    return f" (train {found[2] + 1})" if found and found[0].copies > 1 else ""


def event_row(graph: EventGraph, event: int) -> str:
    """An event as the row of a table, which no other event shares."""
    return sentence(event_label(graph, event)) + which_train(graph, event)


def process_row(graph: EventGraph, process: int) -> str:
    """A process as the row of a table, with the time at which its train starts on it or waits."""
    ends = graph.source if graph.kind[process] in VEHICLE_KINDS else graph.target
    return sentence(process_label(graph, process)) + which_train(graph, int(ends[process]))


def if_late(graph: EventGraph, event: int, delay: Fraction) -> str:
    """`If line 10 to Vlissingen leaves Leiden 5 min late`."""
    verb = "" if is_labelled(graph, event) else " is"
    return f"If {event_label(graph, event)}{verb} {minutes_text(delay)} min late"


def process_label(graph: EventGraph, process: int) -> str:
    """What happens during a process: `line 20 waits for line 10 at Utrecht`."""
    source, target = int(graph.source[process]), int(graph.target[process])
    kind, name = ProcessKind(graph.kind[process]), graph.process_name(process)
    prefix = f"{name}: " if name else ""
    if not is_labelled(graph, source, target):
        return f"{prefix}{kind.word} from {graph.event_ids[source]} to {graph.event_ids[target]}"
    first, second = line_name(graph, source), line_name(graph, target)
    here = place(graph, target)
    if kind == ProcessKind.RUN:
        return f"{prefix}{second} runs from {place(graph, source)} to {here}"
    if kind == ProcessKind.DWELL:
        return f"{prefix}{train_name(graph, target)} calls at {here}"
    if kind == ProcessKind.TURN:
        return f"{prefix}{first} turns{'' if first == second else f' into {second}'} at {here}"
    if kind == ProcessKind.TRANSFER:
        other = "its other train" if first == second else first
        return f"{prefix}{second} waits for {other} at {here}"
    if kind == ProcessKind.HEADWAY:
        way = {EventKind.DEPARTURE: "out of", EventKind.ARRIVAL: "into", EventKind.PASS: "through"}
        leader = "its previous train" if first == second else first
        return (
            f"{prefix}{second} follows {leader} {way[EventKind(graph.event_kind[target])]} {here}"
        )
    if keeps_portions_together(graph, process):
        return f"{prefix}{second} is coupled to {first} at {here}"
    if kind == ProcessKind.COUPLING:
        return f"{prefix}{train_name(graph, target)} joins or splits at {here}"
    ahead = "" if first == second else f", after {first}"
    track = track_name(graph, process)
    return f"{prefix}{train_name(graph, target)} waits for {track} at {here}{ahead}"


def track_name(graph: EventGraph, process: int) -> str:
    """What a train waits for in a meet, or at a station or junction: `the single track`."""
    kind, resource = graph.kind[process], graph.resource(process)
    name = resource and resource.name
    if kind == ProcessKind.PLATFORM:
        return f"platform {name}" if name else "a platform"
    if kind == ProcessKind.JUNCTION:
        return "the junction"
    if name:
        return f"track {name}"
    return "the single track" if resource is None or resource.single_track else "the track"


def resource_label(resource: Resource, place_name: Callable[[str], str]) -> str:
    """`Alder - Birch`, `Alder, platform 2` or `the junction at Fork`."""
    places = " - ".join(map(place_name, resource.stations))
    if resource.kind is ResourceKind.JUNCTION:
        return f"the junction at {places}"
    part = "platform" if resource.kind is ResourceKind.STATION else "track"
    return f"{places}, {part} {resource.name}" if resource.name else places


def keeps_portions_together(graph: EventGraph, process: int) -> bool:
    """Whether a process makes the same event of two coupled trains simultaneous."""
    kinds = graph.event_kind[[graph.source[process], graph.target[process]]]
    return bool(graph.kind[process] == ProcessKind.COUPLING and kinds[0] == kinds[1])


def circuit_label(graph: EventGraph, processes: Sequence[int]) -> str:
    """A circuit by its stations and lines: `Helsinki - Salo - Helsinki (line IC)`."""
    events = graph.source[list(processes)].tolist()
    places = [place(graph, event) for event in events]
    route = _one_lap(_without_repeats([*places, places[0]]))
    if len(route) > _MOST_PLACES:
        # Where the circuit changes train says most about it.
        changes = ~np.isin(graph.kind[list(processes)], TRIP_KINDS)
        key_places = [at for at, change in zip(places, changes, strict=True) if change]
        route = _one_lap(_without_repeats([places[0], *key_places, places[0]]))
        if not 2 < len(route) <= _MOST_PLACES:
            route = _without_repeats(key_places if len(route) > 2 else places)
            route = [*route[: _MOST_PLACES - 2], "...", route[0]]
    line_numbers = dict.fromkeys(graph.event_line[events].tolist())
    names = list(dict.fromkeys(graph.lines[line].label for line in line_numbers if line >= 0))
    of_lines = f" ({'line' if len(names) == 1 else 'lines'} {list_text(names)})" if names else ""
    return " - ".join(route) + of_lines


def _without_repeats(places: list[str]) -> list[str]:
    return [at for at, _ in groupby(places)]


def _one_lap(route: list[str]) -> list[str]:
    """The circuit of a frequent line goes round the same stations several times."""
    legs = len(route) - 1
    laps = (n for n in range(1, legs) if legs % n == 0 and route[n:] == route[:-n])
    return route[: next(laps, legs) + 1]
