"""A row of places with their distances: one axis of a time-distance diagram."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import dist

import networkx
import numpy as np

from maxrail.analysis.delay.departures import find_named
from maxrail.analysis.places.geography import Geography, coordinates
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.names import quoted
from maxrail.network.tables import ProcessKind

_MOST_PLACES = 120


@dataclass(frozen=True)
class Corridor:
    """Places in order, each with its distance from the first."""

    distance: dict[int, float]
    unit: str
    single_track: list[tuple[float, float]]
    loops: dict[int, bool]
    """For each place with single track on both sides, whether trains can cross there."""
    round_trip: float | None
    """If trains go on from the last place to the first, the distance at which they get there."""


def corridor_via(graph: EventGraph, geography: Geography, via: Sequence[str]) -> Corridor:
    """The corridor through these stations, by the quickest track between them."""
    track = geography.track
    goals = [
        find_named("station", graph.stations, name)
        if graph.stations
        else int(geography.place_of[graph.find_event(name)])
        for name in via
    ]
    places = goals[:1]
    for start, end in pairwise(goals):
        if start not in track or end not in track or not networkx.has_path(track, start, end):
            names = (quoted(geography.names[place]) for place in (start, end))
            raise InputError("No track leads from {} to {}.".format(*names))
        # A little in favour of short legs, so that the halts of stopping trains are shown.
        places += networkx.dijkstra_path(
            track, start, end, lambda a, b, leg: leg["minutes"] ** 1.2
        )[1:]
    if len(set(places)) < max(len(places), 2):
        raise InputError("Name two stations or more, in the order of a way that never turns back.")
    return _with_distances(graph, geography, places)


def corridor_along(graph: EventGraph, geography: Geography, processes: Sequence[int]) -> Corridor:
    """The longest way over the track of these processes, and on to the ends of their lines."""
    place_of, track = geography.place_of, geography.track
    legs = (place_of[end[list(processes)]].tolist() for end in (graph.source, graph.target))
    used = track.edge_subgraph(leg for leg in zip(*legs, strict=True) if track.has_edge(*leg))
    places = _longest_way(used) if len(used) else []
    if not places:
        near = set(place_of[graph.source[list(processes)]].tolist())
        legs_near = ([p, *list(track[p])[:1]] for p in near if len(track[p]))
        places = next(legs_near, []) or _longest_way(track)
    for _ in range(2):
        places = _extended_to_termini(graph, geography, places, processes)[::-1]
    if places and places[0] > places[-1]:
        places.reverse()
    return _with_distances(graph, geography, places[:_MOST_PLACES])


def corridor_of_train(graph: EventGraph, geography: Geography, event: int) -> Corridor:
    """The way that an event's train takes."""
    processes = dict.fromkeys(
        np.flatnonzero((graph.target == event) & (graph.kind == ProcessKind.RUN))[:1].tolist()
    )
    while (process := int(graph.next_process[event])) >= 0 and process not in processes:
        processes[process], event = None, int(graph.target[process])
    return corridor_along(
        graph, geography, list(processes) or graph.arcs.outgoing.at(event).tolist()
    )


def _longest_way(track: networkx.Graph) -> list[int]:
    if not track.number_of_edges():
        return []
    place = min(max(networkx.connected_components(track), key=len))
    for _ in range(2):
        lengths, ways = networkx.single_source_dijkstra(track, place, weight="minutes")
        place = max(lengths, key=lengths.__getitem__)
    return list(ways[place])


def _extended_to_termini(
    graph: EventGraph, geography: Geography, places: list[int], processes: Sequence[int]
) -> list[int]:
    """Follow a train beyond the last place: one of `processes` if any gets there."""
    if len(places) < 2:
        return places
    place_of = geography.place_of
    last_leg = (place_of[graph.source] == places[-2]) & (place_of[graph.target] == places[-1])
    runs = np.flatnonzero(last_leg & (graph.kind == ProcessKind.RUN))
    own = np.isin(
        graph.event_line[graph.target[runs]], graph.event_line[graph.source[list(processes)]]
    )
    further, seen = list(places), set()
    for event in graph.target[runs[np.argsort(~own, kind="stable")][:1]].tolist():
        while event not in seen and (
            place_of[event] == further[-1] or place_of[event] not in further
        ):
            seen.add(event)
            further += [int(place_of[event])] * int(place_of[event] != further[-1])
            event = int(graph.next_event[event])
    return further


def _with_distances(graph: EventGraph, geography: Geography, places: list[int]) -> Corridor:
    number = {station.id: place for place, station in enumerate(graph.stations)}
    sections = {
        frozenset(number.get(end, -1) for end in s.between): s for s in graph.network.sections
    }
    ring = _is_ring(graph, geography, places)
    legs, points = list(pairwise(places + places[:ring])), coordinates(graph.stations, True)
    stated = [sections[leg].length if leg in sections else None for leg in map(frozenset, legs)]
    km = {n: station.km for n, station in enumerate(graph.stations) if station.km is not None}
    stated = [
        length or (abs(km[a] - km[b]) if a in km and b in km and not ring else None)
        for length, (a, b) in zip(stated, legs, strict=True)
    ]
    if all(stated):
        unit, lengths = "km", [float(length or 0) for length in stated]
    elif all(a in points and b in points and points[a] != points[b] for a, b in legs):
        unit, lengths = "km, in straight lines", [dist(points[a], points[b]) for a, b in legs]
    else:
        unit, lengths = "minutes at top speed", [geography.track[a][b]["minutes"] for a, b in legs]
    distance = dict(zip(places, accumulate(lengths, initial=0.0), strict=False))
    one_track = [ends for ends, section in sections.items() if section.tracks == 1]
    one_track += [
        frozenset(number[end] for end in resource.stations)
        for resource in graph.occupations.resources
        if resource.single_track
    ]
    single = [
        sorted(distance[end] for end in ends)
        for ends in dict.fromkeys(one_track)
        if ends <= distance.keys()
    ]
    loops = {
        place: _has_loop(graph, place, inside=any(a < distance[place] < b for a, b in single))
        for before, place, after in zip(places, places[1:], places[2:], strict=False)
        if all(
            any(a <= distance[start] and distance[end] <= b for a, b in single)
            for start, end in ((before, place), (place, after))
        )
    }
    stretches = [(ends[0], ends[-1]) for ends in single]
    return Corridor(distance, unit, stretches, loops, sum(lengths) if ring else None)


def _has_loop(graph: EventGraph, place: int, *, inside: bool) -> bool:
    """Trains cross only where two sections meet, and only if there is room for both."""
    if inside:
        return False
    station = graph.stations[place]
    return not station.junction if station.platforms is None else len(station.platform_names) > 1


def _is_ring(graph: EventGraph, geography: Geography, places: list[int]) -> bool:
    """Whether a train runs between the last place and the first, and also on along the corridor.

    One that only runs from end to end without a stop makes no ring.
    """
    if len(places) < 3 or not geography.track.has_edge(places[0], places[-1]):
        return False
    place_of, runs = geography.place_of, np.flatnonzero(graph.kind == ProcessKind.RUN)
    onward = graph.next_event[graph.target[runs]]
    waits = place_of[onward] == place_of[graph.target[runs]]
    onward = np.where(waits, graph.next_event[onward], onward)
    ways = np.stack([place_of[graph.source[runs]], place_of[graph.target[runs]], place_of[onward]])
    round_the_end = [*places[-2:], *places[:2]]
    wanted = [side[n : n + 3] for side in (round_the_end, round_the_end[::-1]) for n in (0, 1)]
    return not {*map(tuple, wanted)}.isdisjoint(zip(*ways.tolist(), strict=True))
