"""Timing points: where the delay of simulated trains is compared with that of observed ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.analysis.simulation.noise import Doubles
from maxrail.analysis.simulation.observed import matching_stations
from maxrail.analysis.simulation.places import trip_starts
from maxrail.graph.event_graph import EventGraph
from maxrail.network.observations import ARRIVAL, DEPARTURE, NO_STATION, Observations
from maxrail.network.tables import EventKind

FEWEST_OBSERVATIONS = 20
NO_POINT = -1


@dataclass(frozen=True, eq=False)
class TimingPoints:
    """A point is the arrivals, or the departures, of the trains that come to a station from one
    neighbour and go on to another. It does not depend on lines or times, which may change."""

    of_event: Indices
    """`NO_POINT` for an event with too few observations."""
    observed_point: Indices
    observed_delay: Doubles
    """With `observed_point`, a row for each observation."""
    count: Integers


def trips_of(graph: EventGraph) -> Iterator[list[int]]:
    """The events of each trip, from its first departure."""
    following = graph.next_event.tolist()
    for event in trip_starts(graph).tolist():
        events = {event: None}
        while (event := following[event]) not in events:
            events[event] = None
        yield [*events]


def timing_points(graph: EventGraph, observed: Observations) -> TimingPoints:
    """Stations that only the table or only the network has are passed over."""
    station = matching_stations(graph, observed)[observed.station]
    rows = np.flatnonzero(station != NO_STATION)
    station, going_on = station[rows], np.diff(observed.trip[rows]) == 0
    before = np.append(NO_STATION, np.where(going_on, station[:-1], NO_STATION))
    after = np.append(np.where(going_on, station[1:], NO_STATION), NO_STATION)
    side, call = np.nonzero(observed.counts[:, rows])
    shape = (2, *[len(graph.stations) + 1] * 3)
    keys = np.ravel_multi_index((side, before[call] + 1, station[call] + 1, after[call] + 1), shape)
    distinct, point, count = np.unique(keys, return_inverse=True, return_counts=True)
    parts = zip(*(part.tolist() for part in np.unravel_index(distinct, shape)), strict=True)
    numbers = {
        (kind, *(at - 1 for at in stations)): number
        for number, (kind, *stations) in enumerate(parts)
        if count[number] >= FEWEST_OBSERVATIONS
    }

    of_event = np.full(graph.event_count, NO_POINT)
    known, stations = set(station.tolist()), graph.event_station.tolist()
    kinds = graph.event_kind.tolist()
    for trip in trips_of(graph):
        listed = [event for event in trip if stations[event] in known]
        # A table may have the stops alone, or the passes too.
        for events in (listed, [event for event in listed if kinds[event] != EventKind.PASS]):
            calls = [(at, [*own]) for at, own in groupby(events, stations.__getitem__)]
            path = [NO_STATION, *(at for at, _ in calls), NO_STATION]
            for place, (_, own) in enumerate(calls):
                for event in own:
                    kind = DEPARTURE if kinds[event] == EventKind.DEPARTURE else ARRIVAL
                    of_event[event] = numbers.get((kind, *path[place : place + 3]), of_event[event])
    return TimingPoints(of_event, point, observed.delay[:, rows][side, call], count)
