"""The legs, stops and starts of a graph, by which `disturbances` name its processes."""

from dataclasses import dataclass

import numpy as np

from maxrail.algebra.integers import Indices, Mask
from maxrail.graph.event_graph import EventGraph
from maxrail.network.laws import START
from maxrail.network.tables import TRIP_KINDS, EventKind, ProcessKind

Place = tuple[str, str | None, str | None]
"""A kind of process or `start`, the station where it begins, and the train's next station."""


@dataclass(frozen=True, eq=False)
class Places:
    """The distinct places of a graph. `of_process` and `of_start` index `names`."""

    names: list[Place]
    of_process: Indices
    starts: Indices
    """The first departure of each trip."""
    of_start: Indices


def places_of(graph: EventGraph) -> Places:
    """A run's place is its leg. That of a dwell or a start is its station and the next one."""
    starts = trip_starts(graph)
    going_on = graph.next_process >= 0
    next_station = np.where(going_on, graph.event_station[graph.next_event], -1)
    is_run = graph.kind == ProcessKind.RUN
    at = np.where(is_run, graph.source, graph.target)
    onward = np.where(is_run, graph.event_station[graph.target], next_station[graph.target])
    ids = [None, *(station.id for station in graph.stations)]
    kinds = [*(kind.word for kind in ProcessKind), START]
    shape = len(kinds), len(ids), len(ids)
    keys = np.ravel_multi_index(
        (
            np.concatenate([graph.kind, np.full(len(starts), kinds.index(START))]),
            graph.event_station[np.concatenate([at, starts])] + 1,
            np.concatenate([onward, next_station[starts]]) + 1,
        ),
        shape,
    )
    distinct, place = np.unique(keys, return_inverse=True)
    parts = (part.tolist() for part in np.unravel_index(distinct, shape))
    names = [(kinds[kind], ids[a], ids[b]) for kind, a, b in zip(*parts, strict=True)]
    return Places(names, place[: graph.process_count], starts, place[graph.process_count :])


def trip_starts(graph: EventGraph) -> Indices:
    """The events at which a run begins that no run or dwell leads to."""
    begins = np.zeros(graph.event_count, dtype=np.bool_)
    begins[graph.source[graph.kind == ProcessKind.RUN]] = True
    begins[graph.target[graph.of_kind(TRIP_KINDS)]] = False
    return np.flatnonzero(begins & (graph.event_kind != EventKind.ARRIVAL))


def minimum_left_out(graph: EventGraph) -> Mask:
    """The timetabled runs and dwells for which the file gives no minimum, nor a supplement."""
    unstated = np.zeros(graph.event_count, dtype=np.bool_)
    for route in graph.routes if graph.time_ms is not None else ():
        points = unstated[route.first_event :][: route.copies * len(route.points)]
        points = points.reshape(route.copies, -1)
        dwell_stated = route.line.dwell is not None or graph.network.defaults.dwell
        for call in (call for calls in route.directions for call in calls[1:]):
            points[:, call.departure] = call.stop.dwell is None and not dwell_stated
            points[:, call.arrival] = call.stop.run is None and not route.supplement
    return np.asarray(unstated[graph.target] & graph.of_kind(TRIP_KINDS) & ~graph.is_listed)
