"""Which train stands at which platform of one station, over one period."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from maxrail.analysis.capacity.occupation import Capacity, planned_times, stated_times
from maxrail.analysis.delay.departures import find_named
from maxrail.compile.build import build_graph
from maxrail.compile.order.platform_queue import PlatformQueue, Stay
from maxrail.compile.order.sequence import Order, order_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import event_clock, station_name
from maxrail.graph.resources import Occupations, ResourceKind
from maxrail.network.findings import InputError
from maxrail.network.names import quoted
from maxrail.network.tables import ProcessKind
from maxrail.network.units import MINUTE, Millis

_MOST_PERIODS = 60
# What each train adds for coming and going, so that many short stops outweigh one long one.
_A_CALL = 3 * MINUTE


@dataclass(frozen=True, slots=True)
class Standing:
    """A train on a platform. One that stands over the edge of the period is there twice."""

    platform: int
    arrives: Millis
    leaves: Millis
    free: Millis
    """When the platform is clear again."""
    first_events: tuple[int, ...]
    last_events: tuple[int, ...]
    """With `first_events`, those with which it and its portions come and go."""
    conflict: bool
    """Whether it finds the station full, or the platform that it names taken."""


@dataclass(frozen=True)
class PlatformPlan:
    """Trains that name no platform are given the first one that is free."""

    station_id: str
    station: str
    start: Millis
    """The time on the file's clock from which those of the trains count."""
    period: Millis
    platforms: tuple[str, ...]
    """The names of those that the station has. None are known if they are not counted."""
    needed: int
    """The most trains that are there at once."""
    clear: Millis
    trains: list[Standing]

    @property
    def arrivals(self) -> list[Standing]:
        """Each train once, in the order of their arrival."""
        return sorted((t for t in self.trains if t.arrives >= 0), key=lambda train: train.arrives)


def platform_plan(graph: EventGraph, station: str) -> PlatformPlan:
    """The plan of a station, by its id or name, whether or not its platforms are counted."""
    number = find_named("station", graph.stations, station)
    occupations, resources = _platforms_at(graph, number)
    times, period = planned_times(graph)
    order = order_of(occupations, times, period)
    names = graph.stations[number].platform_names
    queue = PlatformQueue(order, resources[0])
    stays = queue.stays()
    clear = occupations.resources[resources[0]].clear

    # A vehicle that is shunted is shown on each of the platforms that it names.
    named = [
        (stay, names.index(name), stay.others > 0)
        for resource in resources[1:]
        if (name := occupations.resources[resource].name)
        for stay in PlatformQueue(order, resource).stays()
    ]
    placed = {int(occupations.entry[row]) for stay, *_ in named for row in stay.rows}
    placed |= {int(occupations.exit[row]) for stay, *_ in named for row in stay.rows}
    overfull = {
        int(occupations.entry[stay.rows[0]]) for stay in stays if 0 < len(names) <= stay.others
    }
    unnamed = [
        (stay, None, False)
        for stay in stays
        if placed.isdisjoint(
            end[row] for row in stay.rows for end in (occupations.entry, occupations.exit)
        )
    ]
    trains: list[Standing] = []
    taken: dict[int, list[tuple[Millis, Millis]]] = defaultdict(list)
    for group in (named, unnamed):
        shown = [(entry, back) for entry in group for back in _periods_in_view(entry[0], period)]
        last_used: dict[int, int] = {}
        for (stay, own, clash), back in sorted(shown, key=lambda s: s[0][0].begins - s[1]):
            begins, free = stay.begins - back, stay.free - back
            first = own if own is not None else last_used.get(stay.rows[0], 0)
            choices = count(len(names)) if own is not None else count()
            platform = next(
                choice
                for options in ([first], choices)
                for choice in options
                if all(free <= start or end <= begins for start, end in taken[choice])
            )
            taken[platform].append((begins, free))
            last_used[stay.rows[0]] = platform
            conflict = clash or int(occupations.entry[stay.rows[0]]) in overfull
            trains.append(_standing(order, stay, platform, back, clear, conflict))
    return PlatformPlan(
        graph.stations[number].id,
        station_name(graph, number),
        _clock_start(graph, trains, period),
        period,
        names,
        queue.fullest(),
        clear,
        trains,
    )


def fullest_station_plan(graph: EventGraph, found: Capacity) -> PlatformPlan | None:
    """That of the station with the highest occupation, one with a conflict first. If no platforms
    are counted, that of the station where the lines' trains stand longest."""
    if counted := [use for use in found.resources if use.kind == "station"]:
        return platform_plan(graph, max(counted, key=lambda use: use.conflict).stations[0])
    stands = np.flatnonzero(graph.of_kind((ProcessKind.DWELL, ProcessKind.TURN)) & ~graph.is_listed)
    if not len(stands):
        return None
    lasts = graph.minimum_ms if graph.scheduled_ms is None else graph.scheduled_ms
    standing = np.bincount(graph.event_station[graph.source[stands]], lasts[stands] + _A_CALL)
    try:
        return platform_plan(graph, graph.stations[standing.argmax()].id)
    except InputError:
        return None


def _clock_start(graph: EventGraph, trains: list[Standing], period: Millis) -> Millis:
    """The start of the period in which the file has the first of these trains."""
    if graph.time_ms is None:
        return 0
    return min(event_clock(graph, train.first_events[0]) for train in trains) // period * period


def _periods_in_view(stay: Stay, period: Millis) -> range:
    """By how much to move a stay back for each time that it shows between 0 and the period."""
    return range(0, min(stay.free, _MOST_PERIODS * period), period)


def _standing(
    order: Order, stay: Stay, platform: int, back: Millis, clear: Millis, conflict: bool
) -> Standing:
    entry, leaving = order.occupations.entry, order.occupations.exit
    begins, free = stay.begins - back, stay.free - back
    return Standing(
        platform,
        begins,
        begins if free - clear <= begins + 1 else free - clear,
        free,
        tuple(dict.fromkeys(entry[stay.rows].tolist())),
        tuple(dict.fromkeys(leaving[stay.rows].tolist())),
        conflict,
    )


def _platforms_at(graph: EventGraph, number: int) -> tuple[Occupations, list[int]]:
    """The resources of a station: the whole of it, then each named platform."""
    station = graph.stations[number]

    def found_in(occupations: Occupations) -> list[int]:
        return [
            index
            for index, resource in enumerate(occupations.resources)
            if resource.kind is ResourceKind.STATION and resource.stations == (station.id,)
        ]

    occupations = graph.occupations
    if not found_in(occupations) and graph.routes and station.platforms is None:
        # The compiler follows trains only through stations where that can matter.
        others = (other for other in graph.network.stations if other.id != station.id)
        counted = replace(graph.network, stations=(*others, replace(station, platforms=1)))
        lines, period = tuple(route.line for route in graph.routes), graph.period
        if lines[0].has_timetable:
            # These times gave the graph its order, even if it was tried at another period.
            counted = replace(counted, lines=lines, period_ms=stated_times(graph)[1])
            period = None
        occupations = build_graph(counted, period=period).occupations
    if not (resources := found_in(occupations)):
        raise InputError(f"No train of the 'lines' takes a platform at {quoted(station.label)}.")
    return occupations, resources
