"""Where and when a timetable brings two trains too close."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maxrail.analysis.places.geography import Geography
from maxrail.compile.order.in_graph import find_conflicts
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import place, sentence, train_name
from maxrail.network.tables import RESOURCE_KINDS, ProcessKind
from maxrail.network.units import Millis


@dataclass(frozen=True, slots=True)
class ConflictSpan:
    """From when a train takes its place, until that is free. It recurs every period."""

    kind: ProcessKind
    places: tuple[int, ...]
    """The two ends of a track that both trains hold, or else the one place."""
    start: Millis
    end: Millis
    events: tuple[int, int]
    """That of the first train, and that of the one that comes too soon."""
    text: str


def conflict_spans(graph: EventGraph, geography: Geography) -> list[ConflictSpan]:
    """The conflicts of a timetable, longest first. A graph with no timetable has none."""
    conflicts = find_conflicts(graph)
    if conflicts is None:
        return []
    listed = graph.with_processes(graph.is_listed & graph.of_kind(RESOURCE_KINDS))
    spans = {*_spans(conflicts.graph, geography), *_spans(listed, geography)}
    return sorted(spans, key=lambda span: (span.start - span.end, span.start, span.events))


def _spans(graph: EventGraph, geography: Geography) -> Iterator[ConflictSpan]:
    assert graph.slack_ms is not None and graph.time_ms is not None
    for process in np.flatnonzero(graph.slack_ms < 0).tolist():
        first, second = int(graph.source[process]), int(graph.target[process])
        kind, resource = ProcessKind(graph.kind[process]), graph.resource(process)
        places: tuple[int, ...] = (int(geography.place_of[second]),)
        where = f"at {place(graph, second)}"
        if kind is ProcessKind.MEET and resource is not None:
            number = {station.id: n for n, station in enumerate(graph.stations)}
            places = tuple(number[station] for station in resource.stations)
            where = f"between {' and '.join(geography.names[end] for end in places)}"
        start = int(graph.time_ms[second])
        text = sentence(f"{train_name(graph, second)} and {train_name(graph, first)} {where}")
        end = start - int(graph.slack_ms[process])
        yield ConflictSpan(kind, places, start, end, (first, second), text)
