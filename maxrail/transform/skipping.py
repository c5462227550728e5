"""Headways for trains that skip stops, where they leave or reach a station as others do."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import TRIP_KINDS, ProcessKind
from maxrail.network.units import Millis
from maxrail.transform.added_processes import AddedProcess

# A way with stops that runs over this many times as long is another way, as round a ring.
_MOST_SLOWER = 2

_Leg = tuple[int, int]


class _Run(NamedTuple):
    leaves: int
    arrives: int
    lasts: Millis
    track: str | None


def skipping_headways(graph: EventGraph, headway: Millis) -> list[AddedProcess]:
    """Between trains that follow one another out of a station, or into it, on different legs.

    Two legs begin the same way if a train runs the one and later reaches the end of the other.
    No time is invented for the stations in between.
    """
    if graph.time_ms is None or graph.scheduled_ms is None:
        return []
    runs = _runs_by_leg(graph)
    quickest = {leg: min(run.lasts for run in own) for leg, own in runs.items()}
    trips = _trips(graph)
    backwards = {(end, start): lasts for (start, end), lasts in quickest.items()}
    added: list[AddedProcess] = []
    for legs in _same_way(trips, quickest):
        added += _in_turn(graph, [(leg, r) for leg in legs for r in runs[leg]], headway, True)
    for legs in _same_way([trip[::-1] for trip in trips], backwards):
        arriving = [(leg, run) for leg in legs for run in runs[leg[1], leg[0]]]
        added += _in_turn(graph, arriving, headway, False)
    return added


def _runs_by_leg(graph: EventGraph) -> dict[_Leg, list[_Run]]:
    """A coupled train is there once."""
    assert graph.scheduled_ms is not None
    tracks = {
        route.occurrence(call.arrival, train)[0]: call.stop.track
        for route in graph.routes
        for calls in route.directions
        for call in calls
        if call.stop.track is not None
        for train in range(route.copies)
    }
    start, end = graph.event_station[graph.source], graph.event_station[graph.target]
    chosen = (graph.kind == ProcessKind.RUN) & (start >= 0) & (end >= 0)
    whole = np.arange(graph.event_count) if graph.portion_of is None else graph.portion_of
    columns = (start, end, whole[graph.source], graph.source, graph.target, graph.scheduled_ms)
    legs: dict[_Leg, dict[int, _Run]] = defaultdict(dict)
    for here, there, train, source, target, lasts in zip(
        *(column[chosen].tolist() for column in columns), strict=True
    ):
        legs[here, there].setdefault(train, _Run(source, target, lasts, tracks.get(target)))
    return {leg: list(runs.values()) for leg, runs in legs.items()}


def _trips(graph: EventGraph) -> list[tuple[int, ...]]:
    """The different sequences of stations that trips have."""
    on_trip = graph.of_kind(TRIP_KINDS)
    onward = dict(zip(graph.source[on_trip].tolist(), graph.target[on_trip].tolist(), strict=True))
    station = graph.event_station.tolist()
    trips: dict[tuple[int, ...], None] = {}
    for event in sorted(onward.keys() - set(onward.values())):
        stations = [station[event]]
        while event in onward:
            event = onward.pop(event)
            if station[event] != stations[-1]:
                stations.append(station[event])
        trips[tuple(stations)] = None
    return list(trips)


def _same_way(trips: list[tuple[int, ...]], quickest: dict[_Leg, Millis]) -> list[list[_Leg]]:
    """The sets of two or more legs that begin alike."""
    group: dict[_Leg, list[_Leg]] = {}
    for trip in trips:
        for place, first in enumerate(pairwise(trip)):
            lasts = 0
            for leg in pairwise(trip[place:]):
                lasts += quickest.get(leg, 0)
                direct = first[0], leg[1]
                if leg[1] == first[0] or first not in quickest:
                    break
                if direct in quickest and lasts <= _MOST_SLOWER * quickest[direct]:
                    ours, theirs = (group.setdefault(one, [one]) for one in (first, direct))
                    if ours is not theirs:
                        ours += theirs
                        group.update(dict.fromkeys(theirs, ours))
    return [legs for leg, legs in group.items() if legs[0] == leg and len(legs) > 1]


def _in_turn(
    graph: EventGraph, runs: list[tuple[_Leg, _Run]], headway: Millis, leaving: bool
) -> Iterator[AddedProcess]:
    """Neighbours on one leg have their headway already."""
    time, period = graph.time_ms, graph.period_ms
    assert time is not None and period is not None
    tracks = defaultdict(list)
    for leg, run in runs:
        event, rank = (run.leaves, run.lasts) if leaving else (run.arrives, -run.lasts)
        line = graph.lines[graph.event_line[event]].id if graph.event_line[event] >= 0 else ""
        tracks[run.track].append((int(time[event]) % period, rank, line, event, leg))
    for queue in map(sorted, tracks.values()):
        for place, (moment, _, _, leader, leg) in enumerate(queue, start=1):
            later, index = divmod(place, len(queue))
            next_moment, _, _, follower, next_leg = queue[index]
            if next_leg != leg:
                gap = next_moment + later * period - moment
                yield AddedProcess.lasting(
                    graph, leader, follower, gap, headway, ProcessKind.HEADWAY
                )
