"""The network as a map, coloured by occupation."""

from dataclasses import dataclass
from fractions import Fraction

from maxrail.analysis.capacity.facilities import legs_on
from maxrail.analysis.capacity.occupation import Capacity, facility_of
from maxrail.analysis.places.geography import Geography
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import percent_text
from maxrail.views.scenes.colours import Band, band_of
from maxrail.views.scenes.lettering import Point
from maxrail.views.scenes.network_map import MapLeg, MapScene, map_scene

_MOST_FIGURES = 16


@dataclass(frozen=True)
class OccupationScene:
    """Each leg and place has the band of its fullest resource. The fullest come last."""

    map: MapScene
    legs: list[tuple[MapLeg, Band]]
    places: list[tuple[Point, Band]]


def occupation_scene(graph: EventGraph, geography: Geography, result: Capacity) -> OccupationScene:
    """With no period, the bands are shares of what the fullest resource needs."""
    number = {station.id: place for place, station in enumerate(graph.stations)}
    whole = result.period or max((use.occupied for use in result.resources), default=0) or 1
    on_legs: dict[frozenset[int], Fraction] = {}
    at_places: dict[int, Fraction] = {}
    figures: dict[frozenset[int], str] = {}
    for use in result.resources:
        if (facility := facility_of(use)) is None:
            continue
        share, ends = use.occupied / whole, frozenset(map(number.__getitem__, use.stations))
        if use.kind == "section":
            legs = legs_on(graph, facility.resources) if facility.resource.owner else {ends}
            new = sorted(legs - on_legs.keys(), key=sorted)
            on_legs |= dict.fromkeys(new, share)
            marked = new[len(new) // 2] if new else None
        else:
            at_places.setdefault(min(ends), share)
            marked = ends
        if marked and len(figures) < _MOST_FIGURES:
            figures.setdefault(marked, percent_text(share, 0))
    scene = map_scene(graph, geography, None, figures)
    shown = [leg for leg in scene.legs if leg.places in on_legs]
    return OccupationScene(
        scene,
        [
            (leg, band_of(on_legs[leg.places]))
            for leg in sorted(shown, key=lambda leg: on_legs[leg.places])
        ],
        [
            (scene.points[place], band_of(share))
            for place, share in reversed(at_places.items())
            if place in scene.points
        ],
    )
