"""Single investments to try: a second track, a further platform, a further train."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from typing import TypeVar

from maxrail.analysis.capacity.occupation import stated_times
from maxrail.compile.order.platform_queue import PlatformQueue
from maxrail.compile.order.sequence import order_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_title, station_names
from maxrail.graph.resources import ResourceKind
from maxrail.graph.route import Route
from maxrail.network.names import list_text
from maxrail.network.schema import Network, Section, Station
from maxrail.network.tables import ProcessKind

_Part = TypeVar("_Part")


@dataclass(frozen=True, kw_only=True)
class Upgrade:
    """One change to a network."""

    kind: str
    """`track`, `platform` or `train`."""
    stations: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Candidate:
    """An upgrade, and the network that has it."""

    name: str
    upgrade: Upgrade
    network: Network


def candidates(graph: EventGraph) -> list[Candidate]:
    """Each single track doubled, and one more platform or train at each full station or line."""
    return [*_second_tracks(graph), *_further_platforms(graph), *_further_trains(graph)]


def _exchanged(parts: tuple[_Part, ...], old: _Part, new: _Part) -> tuple[_Part, ...]:
    return tuple(new if part is old else part for part in parts)


def _second_tracks(graph: EventGraph) -> Iterator[Candidate]:
    network, names = graph.network, station_names(graph)
    single = {r.owner: r for r in graph.occupations.resources if r.single_track}
    for section, track in single.items():
        if isinstance(section, Section) and section.tracks == 1:
            # Where trains could not follow one another closely, a second track does not let them.
            doubled = replace(section, tracks=2, block=not track.shared)
            yield Candidate(
                "Double " + " - ".join(names[end] for end in section.between),
                Upgrade(kind="track", stations=section.between),
                replace(network, sections=_exchanged(network.sections, section, doubled)),
            )


def _further_platforms(graph: EventGraph) -> Iterator[Candidate]:
    if not len(graph.occupations):
        return
    network, names = graph.network, station_names(graph)
    order = order_of(graph.occupations, *stated_times(graph))
    for number, resource in enumerate(graph.occupations.resources):
        station = resource.owner
        if resource.kind is not ResourceKind.STATION or resource.name or not resource.capacity:
            continue
        assert isinstance(station, Station)
        if PlatformQueue(order, number).fullest() >= resource.capacity:
            platforms: int | tuple[str, ...] = resource.capacity + 1
            if isinstance(station.platforms, tuple):
                unused = (str(n) for n in count(1) if str(n) not in station.platform_names)
                platforms = (*station.platforms, next(unused))
            larger = replace(station, platforms=platforms)
            yield Candidate(
                f"Extra platform at {names[station.id]}",
                Upgrade(kind="platform", stations=(station.id,)),
                replace(network, stations=_exchanged(network.stations, station, larger)),
            )


def _further_trains(graph: EventGraph) -> Iterator[Candidate]:
    network = graph.network
    fleets: dict[tuple[str, ...], list[Route]] = {}
    for route in graph.routes:
        if route.trains:
            fleets.setdefault(tuple(line.id for line in route.fleet_lines), []).append(route)
    for ids, routes in fleets.items():
        # Lines that share a fleet have as many trains as they state in all.
        route = next((route for route in routes if route.line.trains is not None), routes[0])
        line = next(line for line in network.lines if line.id == route.line.id)
        larger = replace(line, trains=_one_more(route))
        titles = list(dict.fromkeys(map(line_title, route.fleet_lines)))
        namesakes = sum(line_title(other) == titles[0] for other in network.lines) > len(routes)
        which = f" ({line.id})" if namesakes else ""
        yield Candidate(
            f"Extra train on {list_text(titles, most=3)}{which}",
            Upgrade(kind="train", lines=ids),
            replace(network, lines=_exchanged(network.lines, line, larger)),
        )


def _one_more(route: Route) -> int | tuple[int, ...]:
    """Where trains are placed leg by leg, it goes on the leg with most time for each train."""
    stated = route.line.trains
    if not isinstance(stated, tuple):
        return (stated or route.trains or 0) + 1
    runs = [step.minimum for step in route.steps if step.kind == ProcessKind.RUN]
    emptiest = max(range(len(stated)), key=lambda leg: Fraction(runs[leg], stated[leg] + 1))
    return tuple(trains + (leg == emptiest) for leg, trains in enumerate(stated))
