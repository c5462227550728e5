"""Where things are: places, the track between them, and a position for each on a map."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from math import cos, radians

import networkx
import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_name
from maxrail.network.schema import Station
from maxrail.network.tables import VEHICLE_KINDS
from maxrail.network.units import MINUTE

_KM_A_DEGREE = 111.2
_MOST_TO_ARRANGE = 400

Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Geography:
    """Places and the track between them. A place is a station, or an event that has none."""

    names: list[str]
    place_of: Indices
    """Each event's place."""
    track: networkx.Graph
    """Places that a train runs between, with the least `minutes` that it takes."""
    stations: Sequence[Station]
    """The stations, which are the first of the places."""


@dataclass(frozen=True)
class Map:
    """A position for each place that is shown. y counts upwards."""

    points: dict[int, Point]
    in_kilometres: bool
    is_whole: bool


def geography_of(graph: EventGraph) -> Geography:
    """The places and track of a graph."""
    place_of, loose = graph.event_station.copy(), np.flatnonzero(graph.event_station < 0)
    place_of[loose] = len(graph.stations) + np.arange(len(loose))
    names = [station_name(graph, number) for number in range(len(graph.stations))]
    names += [graph.event_ids[event] for event in loose.tolist()]
    track = networkx.Graph()
    track.add_nodes_from(np.unique(place_of).tolist())
    start, end = place_of[graph.source], place_of[graph.target]
    moves = np.flatnonzero(graph.of_kind(VEHICLE_KINDS) & (start != end))
    # The fastest comes last, and so stays.
    moves = moves[np.argsort(-graph.minimum_ms[moves], kind="stable")]
    lasts = np.maximum(graph.minimum_ms[moves] / MINUTE, 0.5).tolist()
    ends = start[moves].tolist(), end[moves].tolist()
    track.add_weighted_edges_from(zip(*ends, lasts, strict=True), weight="minutes")
    return Geography(names, place_of, track, graph.stations)


def map_of(geography: Geography, centre: Sequence[int]) -> Map:
    """By coordinates where most stations have them; else arranged by running time, and then only
    as many places as can be, around `centre`."""
    track = geography.track
    for in_kilometres in (True, False):
        known = coordinates(geography.stations, in_kilometres)
        points = {place: known[place] for place in track if place in known}
        if 2 * len(points) > len(track) and len(set(points.values())) > 1:
            _place_between_neighbours(track, points)
            return Map(points, in_kilometres, len(points) == len(track))
    shown = track
    if len(track) > _MOST_TO_ARRANGE:
        layers = networkx.bfs_layers(track, list(dict.fromkeys(centre)) or next(iter(track)))
        shown = track.subgraph(islice((p for layer in layers for p in layer), _MOST_TO_ARRANGE))
    return Map(_arranged(shown), False, len(shown) == len(track))


def coordinates(stations: Sequence[Station], in_kilometres: bool) -> dict[int, Point]:
    """Those that stations have: kilometres east and north, or else their place on a diagram."""
    if not in_kilometres:
        return {
            n: (s.x, s.y) for n, s in enumerate(stations) if s.x is not None and s.y is not None
        }
    degrees = {
        n: (s.lon, s.lat) for n, s in enumerate(stations) if s.lon is not None and s.lat is not None
    }
    narrowing = cos(radians(sum(lat for _, lat in degrees.values()) / max(len(degrees), 1)))
    return {
        n: (lon * narrowing * _KM_A_DEGREE, lat * _KM_A_DEGREE) for n, (lon, lat) in degrees.items()
    }


def _place_between_neighbours(track: networkx.Graph, points: dict[int, Point]) -> None:
    nudge = float(np.ptp(list(points.values()), axis=0).max()) / 40
    for layer in islice(networkx.bfs_layers(track, list(points)), 1, None):
        for place in layer:
            x, y = np.mean([points[near] for near in track[place] if near in points], axis=0)
            points[place] = x + nudge, y - nudge


def _arranged(track: networkx.Graph) -> dict[int, Point]:
    joined = networkx.Graph()
    joined.add_nodes_from(track)
    # The root keeps short legs long enough to see.
    joined.add_weighted_edges_from(
        (a, b, lasts**0.5) for a, b, lasts in track.edges(data="minutes")
    )
    usual = float(np.mean([weight for *_, weight in joined.edges(data="weight")] or [1]))
    parts = [min(part) for part in networkx.connected_components(joined)]
    joined.add_weighted_edges_from((a, b, 2 * usual) for a, b in pairwise(parts))
    if len(joined) < 3:
        return {place: (float(number), 0.0) for number, place in enumerate(joined)}
    rough = networkx.spectral_layout(joined, weight=None)
    jitter = np.random.default_rng(0).normal(0, 0.02, (len(joined), 2))
    start = {place: rough[place] + shift for place, shift in zip(joined, jitter, strict=True)}
    points = np.array(list(networkx.kamada_kawai_layout(joined, pos=start).values()))
    # Turned so that it is wider than it is high.
    points = points @ np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2].T
    return dict(zip(joined, map(tuple, points.tolist()), strict=True))
