"""Cycle times that no timetable can beat, whatever its order of trains."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.resources import Resource, ResourceKind
from maxrail.graph.workings import VehiclePool, vehicle_pools
from maxrail.network.units import Millis
from maxrail.planning.fleet.standing_room import moves_in_sections


@dataclass(frozen=True)
class TrackLoad:
    """The least time that a period's trains need on one track."""

    millis: Millis
    track: Resource


def busiest_track(graph: EventGraph) -> TrackLoad | None:
    """Trains that follow one another need a headway each. On a track that holds one at a time,
    each needs its minimum running time and `clear`."""
    occupations = graph.occupations
    held = occupations.lead + occupations.lag
    for rows, moves in moves_in_sections(graph, only_certain=True):
        held[rows] += graph.minimum_ms[moves]
    loads = []
    for number, track in enumerate(occupations.resources):
        rows = np.asarray(occupations.rows(number))
        if track.kind is not ResourceKind.SECTION:
            continue
        # Portions, and the parts of one train's visit, count as one train.
        trains, train = np.unique(occupations.train[rows], return_inverse=True)
        ways = (np.unique(train[occupations.way[rows] == way]) for way in (0, 1))
        millis = max(map(len, ways)) * (track.headway or 0)
        if not track.shared:
            longest = np.full(len(trains), -track.clear)
            np.maximum.at(longest, train, held[rows])
            endless = (occupations.lag[rows] < 0).any()
            millis = max(millis, int(longest.sum()) + (0 if endless else track.clear * len(trains)))
        loads.append(TrackLoad(millis, track))
    return max(loads, key=lambda load: load.millis, default=None)


def least_in_any_order(graph: EventGraph) -> Fraction:
    """The milliseconds that the busiest track, or the busiest pool's trains, need in a period."""
    track = busiest_track(graph)
    pools = (
        Fraction(pool.work_ms, pool.trains) for pool in vehicle_pools(graph) if pool.trains > 0
    )
    return max([Fraction(track.millis if track else 0), *pools])


def trains_to_beat(pools: Sequence[VehiclePool], cycle_ms: Fraction, *, afresh: bool) -> int:
    """The fewest trains whose own work would allow a shorter cycle time. Unless `afresh`, each
    pool keeps those that it has."""
    needed = (pool.work_ms // cycle_ms + 1 if pool.work_ms else 0 for pool in pools)
    return sum(n if afresh else max(n, pool.trains) for n, pool in zip(needed, pools, strict=True))
