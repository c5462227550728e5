"""How much of the period each section, station and junction is occupied."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.analysis.capacity.compression import LEFT_OUT, compress
from maxrail.analysis.capacity.facilities import Facility, facilities_of, legs_on
from maxrail.analysis.schedule.regular import regular_times
from maxrail.analysis.schedule.steady_state import shortest_period
from maxrail.analysis.stability.platforms import uncounted_platforms
from maxrail.compile.as_graph import as_graph
from maxrail.compile.order.in_graph import draft_times
from maxrail.compile.order.sequence import order_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_names
from maxrail.graph.resources import ResourceKind
from maxrail.network.findings import InputError
from maxrail.network.names import list_text
from maxrail.network.schema import Network
from maxrail.network.tables import RESOURCE_KINDS, TRIP_KINDS, ProcessKind
from maxrail.network.units import HOUR, Millis, minutes


@dataclass(frozen=True, kw_only=True)
class ResourceUse:
    """How full a track, a station, a named platform, a junction or a corridor is."""

    kind: str
    """`section`, `station` or `junction`."""
    stations: tuple[str, ...]
    """The ids of a section's ends, of all along a corridor, or else of the one station."""
    name: str
    """What to call it."""
    trains: int
    """In a period."""
    occupied: Fraction
    """The minutes that its trains need when they are pushed together."""
    occupation: Fraction | None
    """That over the period. It is above 1 if they do not fit, and None with no period."""
    conflict: bool
    """Whether the timetable brings two of its trains too close."""
    _facility: Facility | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """The occupation of each resource."""

    period: Fraction | None
    resources: tuple[ResourceUse, ...]
    """Fullest first. With `via`, the corridor as a whole, and then those along it."""
    corridor: ResourceUse | None = None
    assumptions: tuple[str, ...] = ()


def facility_of(use: ResourceUse) -> Facility | None:
    """What was compressed. None for a corridor."""
    return use._facility


def capacity(graph: EventGraph | Network, *, via: Sequence[str] | None = None) -> Capacity:
    """Compress the timetable on each section, station and junction, as in UIC 406, but with
    headways in place of blocking times.

    `via` names stations along a corridor, which is then also compressed as a whole, with each
    train's path rigid.
    """
    graph = as_graph(graph)
    facilities, notes = facilities_of(graph.occupations), list(_assumed(graph))
    corridor = None
    if via is not None:
        places = _places_along(graph, via.split(",") if isinstance(via, str) else via)
        facilities = [facility for facility in facilities if _lies_on(graph, facility, places)]
        corridor = _corridor_use(graph, places, facilities, notes)
    uses = sorted(_uses(graph, facilities, notes), key=lambda use: (-use.occupied, use.name))
    return Capacity(
        period=graph.period,
        resources=(*filter(None, [corridor]), *uses),
        corridor=corridor,
        assumptions=(*graph.assumptions, *notes),
    )


def planned_times(graph: EventGraph) -> tuple[Integers, Millis]:
    """Times that fit together, and their period: the timetable's, or else the regular one's."""
    if graph.time_ms is not None or graph.network.has_timetable:
        return stated_times(graph)
    period = max(graph.period_ms or 0, shortest_period(graph) or 0) or HOUR
    return regular_times(graph, period), period


def stated_times(graph: EventGraph) -> tuple[Integers, Millis]:
    """The times that give the trains their order, and their period: the file's, or its draft's."""
    if graph.time_ms is None or graph.period_ms is None:
        return draft_times(graph.routes)
    return graph.time_ms, graph.period_ms


def _unstretched(graph: EventGraph, drafted: Integers, period: Millis) -> Integers:
    """A draft stretches each line over its trains. These times take no more than is asked for."""
    times = drafted.copy()
    for route in graph.routes:
        for train in range(route.copies):
            now = int(drafted[route.occurrence(0, train)[0]])
            for point, step in enumerate(route.steps[: len(route.points) - 1], start=1):
                train += step.advance
                event, later = route.occurrence(point, train)
                runs = step.kind == ProcessKind.RUN
                now += route.with_supplement(step.minimum) if runs else step.minimum
                times[event] = now - later * period
    return times


def _assumed(graph: EventGraph) -> Iterator[str]:
    if len(graph.occupations) and not graph.network.has_timetable:
        yield (
            "Trains keep the order of the draft, and runs take their minimum and supplement. "
            "How long trains stand at a platform is a guess."
        )
    if (graph.of_kind(RESOURCE_KINDS) & graph.is_listed).any():
        yield "Headways and meets that are listed one by one name no track, and are not counted."
    if uncounted := uncounted_platforms(graph):
        yield uncounted


def _share(graph: EventGraph, occupied: Fraction) -> Fraction | None:
    return None if graph.period_ms is None else occupied / graph.period_ms


def _incurable_note(names: Sequence[str]) -> str:
    return (
        f"No period cures the conflicts on {list_text(names, most=4)} while the trains keep their "
        "order and durations, so the figure leaves those conflicts as they are."
    )


def _uses(graph: EventGraph, facilities: list[Facility], notes: list[str]) -> list[ResourceUse]:
    if not facilities:
        return []
    group_of = np.full(len(graph.occupations.resources), LEFT_OUT)
    for number, facility in enumerate(facilities):
        group_of[facility.resources] = number
    times, period = stated_times(graph)
    order = order_of(graph.occupations, times, period)
    if not graph.network.has_timetable:
        times = _unstretched(graph, times, period)
    found = compress(order, times, group_of)
    names = station_names(graph)
    uses = [
        ResourceUse(
            kind=facility.resource.kind.value,
            stations=facility.stations,
            name=facility.label(names),
            trains=int(found.trains[number]),
            occupied=minutes(found.occupied[number]),
            occupation=_share(graph, found.occupied[number]),
            conflict=graph.time_ms is not None and bool(found.conflict[number]),
            _facility=facility,
        )
        for number, facility in enumerate(facilities)
    ]
    if found.incurable.any():
        notes.append(_incurable_note([uses[n].name for n in np.flatnonzero(found.incurable)]))
    return uses


def _places_along(graph: EventGraph, via: Sequence[str]) -> list[int]:
    from maxrail.analysis.places.corridor import corridor_via
    from maxrail.analysis.places.geography import geography_of

    return list(corridor_via(graph, geography_of(graph), via).distance)


def _lies_on(graph: EventGraph, facility: Facility, places: list[int]) -> bool:
    """A corridor's end stations are no part of it: trains turn there, or belong to other lines."""
    along = {graph.stations[place].id for place in places if place < len(graph.stations)}
    if facility.resource.kind is not ResourceKind.SECTION:
        return facility.stations[0] in along - {graph.stations[places[end]].id for end in (0, -1)}
    if facility.resource.owner is None:
        return set(facility.stations) <= along
    return any(leg <= set(places) for leg in legs_on(graph, facility.resources))


def _corridor_use(
    graph: EventGraph, places: list[int], facilities: list[Facility], notes: list[str]
) -> ResourceUse:
    if not facilities:
        raise InputError(
            "Nothing limits the trains along these stations. Give the lines' track 'sections', or "
            "give a default 'headway'."
        )
    group_of = np.full(len(graph.occupations.resources), LEFT_OUT)
    group_of[[number for facility in facilities for number in facility.resources]] = 0
    along = np.isin(graph.event_station, places)
    moves = np.flatnonzero(graph.of_kind(TRIP_KINDS) & along[graph.source] & along[graph.target])
    paths = zip(
        *(c[moves].tolist() for c in (graph.source, graph.target, graph.tokens)), strict=True
    )
    times, period = planned_times(graph)
    found = compress(order_of(graph.occupations, times, period), times, group_of, list(paths))
    stations = tuple(graph.stations[place].id for place in places)
    names = station_names(graph)
    name = f"{names[stations[0]]} - {names[stations[-1]]} as a whole"
    if not graph.network.has_timetable:
        notes.append("Along the corridor as a whole, trains keep the regular timetable's paths.")
    if found.incurable[0]:
        notes.append(_incurable_note([name]))
    return ResourceUse(
        kind=ResourceKind.SECTION.value,
        stations=stations,
        name=name,
        trains=int(found.trains[0]),
        occupied=minutes(found.occupied[0]),
        occupation=_share(graph, found.occupied[0]),
        conflict=graph.time_ms is not None and bool(found.conflict[0]),
    )
