"""Resources as a planner counts them: a track of a section, a station, a platform, a junction."""

from collections.abc import Iterable
from dataclasses import dataclass

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import resource_label
from maxrail.graph.resources import ALONE, Occupations, Resource, ResourceKind


@dataclass(frozen=True, eq=False)
class Facility:
    """One track may be several `resources`, if trains join it, leave it or turn on it."""

    resource: Resource
    """The first of them."""
    resources: list[int]
    stations: tuple[str, ...]
    """For a track with one direction, in that direction."""
    one_way: bool = False
    single_track: bool = False

    def label(self, names: dict[str, str]) -> str:
        """What to call it: `Alder to Birch`, `Hubley, platform 2`."""
        resource, first, last = self.resource, names[self.stations[0]], names[self.stations[-1]]
        if resource.kind is ResourceKind.JUNCTION:
            return f"Junction at {first}"
        if self.one_way:
            return f"{first} to {last}" + (f", track {resource.name}" if resource.name else "")
        return resource_label(resource, names.__getitem__)


def facilities_of(occupations: Occupations) -> list[Facility]:
    """All that can be full. Platforms that are not counted cannot."""
    resources = occupations.resources
    single = {(r.owner, r.stations, r.name) for r in resources if r.single_track}
    facilities: dict[object, Facility] = {}
    for number, resource in enumerate(resources):
        if resource.capacity is None or resource.implied:
            continue
        key: object = number
        facility = Facility(resource, [], resource.stations)
        if resource.kind is ResourceKind.SECTION:
            key = resource.owner, resource.stations, resource.name
            rows = occupations.rows(number)
            ways = set(occupations.way[rows.start : rows.stop].tolist()) - {ALONE}
            if key in single:
                facility = Facility(resource, [], resource.stations, single_track=True)
            elif len(ways) == 1:
                key = key, *ways
                ends = resource.stations[::-1] if 1 in ways else resource.stations
                facility = Facility(resource, [], ends, one_way=True)
        facilities.setdefault(key, facility).resources.append(number)
    return list(facilities.values())


def legs_on(graph: EventGraph, resources: Iterable[int]) -> set[frozenset[int]]:
    """The pairs of stations between which trains run while they hold these resources."""
    occupations, station = graph.occupations, graph.event_station
    legs, seen = set(), set()
    for row in (row for resource in resources for row in occupations.rows(resource)):
        event, last = int(occupations.entry[row]), int(occupations.exit[row])
        pattern = graph.event_line[event], graph.event_towards[event], station[event], station[last]
        if pattern in seen:
            continue
        seen.add(pattern)
        while (onward := int(graph.next_event[event])) != event:
            legs.add(frozenset((int(station[event]), int(station[onward]))))
            if last in (event, onward) or station[onward] == station[last]:
                break
            event = onward
    return {leg for leg in legs if len(leg) == 2}
