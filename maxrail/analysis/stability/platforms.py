"""Saying where platforms were not counted, and what that hides."""

from weakref import WeakKeyDictionary

import numpy as np

from maxrail.compile.order.in_graph import timetable_order
from maxrail.compile.order.platform_queue import PlatformQueue
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.resources import ResourceKind
from maxrail.network.names import counted, list_text
from maxrail.network.tables import ProcessKind

_ORDINARY_LOOP = 2
_notes: "WeakKeyDictionary[EventGraph, str | None]" = WeakKeyDictionary()


def uncounted_platforms(graph: EventGraph) -> str | None:
    """A sentence or two, unless every station with a platform to count has `platforms`."""
    if graph not in _notes:
        _notes[graph] = _note(graph)
    return _notes[graph]


def _note(graph: EventGraph) -> str | None:
    used = np.bincount(graph.event_station + 1, minlength=len(graph.stations) + 1)[1:] > 0
    counted_at = {
        r.stations[0]
        for r in graph.occupations.resources
        if r.kind is ResourceKind.STATION and r.capacity
    }
    stations = [
        s for s, in_use in zip(graph.stations, used, strict=True) if in_use and not s.junction
    ]
    uncounted = [
        s.label for s in stations if s.id not in counted_at and not (s.platforms and graph.routes)
    ]
    if not uncounted:
        return None
    if len(uncounted) < len(stations):
        text = f"Platforms are not counted at {list_text(uncounted, most=4)}."
    elif (graph.kind == ProcessKind.PLATFORM).any():
        text = "Platforms are not counted, beyond the listed processes."
    elif any(station.platforms for station in stations):
        text = "Platforms are not counted: 'platforms' holds the trains of 'lines' only."
    else:
        text = "Platforms are not counted: every station holds any number of trains."
    if needs := _crowded(graph):
        text += f" On single track, {list_text(needs, most=4)}."
    return text


def _crowded(graph: EventGraph) -> list[str]:
    """The stations on single track with more trains at once than a loop or a junction holds."""
    resources = graph.occupations.resources
    unlimited = [number for number, resource in enumerate(resources) if resource.capacity is None]
    if not unlimited or graph.time_ms is None:
        return []
    order = timetable_order(graph)
    needs = [
        (PlatformQueue(order, number).fullest(), graph.station_by_id[resources[number].stations[0]])
        for number in unlimited
    ]
    return [
        f"{station.label} would need {counted(platforms, 'platform')}"
        for platforms, station in sorted(needs, key=lambda need: -need[0])
        if platforms > (1 if station.junction else _ORDINARY_LOOP)
    ]
