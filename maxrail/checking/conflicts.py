"""Findings about trains that a timetable brings too close on track, platforms and junctions."""

from collections.abc import Iterator

import numpy as np

from maxrail.checking.processes import CODES, worst_of_each
from maxrail.checking.wording import both_trains, place_to_edit, situation, train_at
from maxrail.compile.order.in_graph import Conflicts, find_conflicts
from maxrail.compile.order.processes import INSTANT
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import VERBS, event_clock, place, sentence
from maxrail.graph.resources import Resource, ResourceKind
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import counted, list_text
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import length_text, minutes


def conflict_findings(timetable: EventGraph) -> Iterator[Finding]:
    """One for each pair of lines and place, at its worst."""
    conflicts = find_conflicts(timetable)
    if conflicts is None:
        return
    graph, slack = conflicts.graph, conflicts.waits.slack
    for process, short in worst_of_each(graph, np.ones(len(slack), dtype=np.bool_), -slack):
        resource = graph.occupations.resources[conflicts.waits.resource[process]]
        if resource.kind is ResourceKind.STATION:
            message = _full_station(conflicts, process, resource)
        elif resource.implied:
            message = _crossing(graph, process)
        else:
            message = situation(graph, process)
        if short > INSTANT:
            message += f": {length_text(short)} short"
        elif not resource.implied:
            message += ", and two trains cannot share a track even for a moment"
        code = CODES[ProcessKind(graph.kind[process])]
        shortfall = minutes(short if short > INSTANT else 0)
        yield finding(code, place_to_edit(graph, process), f"{message}.", shortfall)


def _full_station(conflicts: Conflicts, process: int, resource: Resource) -> str:
    graph, occupations = conflicts.graph, conflicts.graph.occupations
    arrival = int(graph.target[process])
    crowd = conflicts.waits.crowds.get(int(conflicts.waits.processes.pair[process]))
    assert crowd is not None
    arrives = event_clock(graph, arrival)
    others = [train_at(graph, int(occupations.exit[row]), arrives) for row in crowd.others[:6]]
    if crowd.present > len(others):
        others.append(counted(crowd.present - len(others), "more train"))
    room = "its only platform is"
    if resource.name is not None:
        room = f"platform {resource.name} is"
    elif resource.capacity != 1:
        room = f"its {resource.capacity} platforms are"
    verb = VERBS[EventKind(graph.event_kind[arrival])].replace("leaves", "starts from")
    clear = f". A track is clear {length_text(resource.clear)} after that" if resource.clear else ""
    return sentence(
        f"{train_at(graph, arrival)} {verb} {place(graph, arrival)} while {room} taken, until "
        f"{list_text(others, last='or')} has left{clear}"
    )


def _crossing(graph: EventGraph, process: int) -> str:
    first, second = both_trains(graph, process)
    return sentence(
        f"{second} and {first} cross at {place(graph, int(graph.target[process]))}, "
        "a junction between single tracks, which has no loop"
    )
