"""The network as a map, with one circuit marked."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from math import floor, log10

import numpy as np

from maxrail.analysis.capacity.facilities import legs_on
from maxrail.analysis.places.geography import Geography, map_of
from maxrail.analysis.stability.circuit import Circuit
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import TRIP_KINDS
from maxrail.views.scenes.lettering import Label, Lettering, Point, short_label

WIDTH, LABEL_SIZE = 900, 12
_MARGINS = 85, 40
_TALLEST = 760


@dataclass(frozen=True, slots=True)
class MapLeg:
    """Track between two places, or a wait between them on the circuit."""

    start: Point
    end: Point
    critical: bool
    single: bool
    places: frozenset[int]


@dataclass(frozen=True)
class MapScene:
    """A map in pixels. At `handovers`, the circuit turns or goes from one train to another."""

    height: int
    points: dict[int, Point]
    names: list[str]
    legs: list[MapLeg]
    on_circuit: set[int]
    handovers: set[int]
    labels: list[Label]
    scale_bar: tuple[float, str] | None
    """Its length in pixels, and what that is."""
    caption: str


def map_scene(
    graph: EventGraph,
    geography: Geography,
    circuit: Circuit | None,
    figures: Mapping[frozenset[int], str] | None = None,
) -> MapScene:
    """Lay out a map. Places on the circuit and busy ones are labelled first, while room lasts.

    `figures` are written at single places, and on the legs between two.
    """
    figures = figures or {}
    processes = list(circuit.processes) if circuit else []
    starts, ends = (
        geography.place_of[end[processes]].tolist() for end in (graph.source, graph.target)
    )
    marked = [place for places in figures for place in places]
    plan = map_of(geography, [*starts, *marked])
    raw = np.array(list(plan.points.values())).reshape(-1, 2)
    extent = np.maximum(np.ptp(raw, axis=0), 1e-9)
    scale = float(
        min((WIDTH - 2 * _MARGINS[0]) / extent[0], (_TALLEST - 2 * _MARGINS[1]) / extent[1])
    )
    height = int(max(min(extent[1] * scale, np.ptp(raw[:, 1]) * scale) + 2 * _MARGINS[1] + 20, 160))
    middle = (raw.min(axis=0) + raw.max(axis=0)) / 2
    pixels = ((raw - middle) * (scale, -scale) + (WIDTH / 2, height / 2 - 10)).round(1)
    points: dict[int, Point] = dict(zip(plan.points, map(tuple, pixels.tolist()), strict=True))

    number = {station.id: place for place, station in enumerate(graph.stations)}
    single = {
        frozenset(number.get(end, -1) for end in section.between)
        for section in graph.network.sections
        if section.tracks == 1
    }
    tracks = enumerate(graph.occupations.resources)
    single |= legs_on(graph, (index for index, track in tracks if track.single_track))
    critical = {frozenset(leg) for leg in zip(starts, ends, strict=True) if leg[0] != leg[1]}
    neighbours = sorted(
        {*map(frozenset, geography.track.edges), *critical},
        key=lambda leg: (leg in critical, sorted(leg)),
    )
    legs = [
        MapLeg(points[min(leg)], points[max(leg)], leg in critical, leg in single, leg)
        for leg in neighbours
        if leg <= points.keys()
    ]
    on_circuit = {place for place in starts if place in points}
    handovers = {
        end for end, p in zip(ends, processes, strict=True) if graph.kind[p] not in TRIP_KINDS
    }

    lettering = Lettering((2, 2, WIDTH - 2, height - 26), LABEL_SIZE)
    for drawn in legs[-2000:]:
        for _ in range(5 if drawn.critical else 1):
            lettering.draw(drawn.start, drawn.end)
    for place, (x, y) in points.items():
        reach = 6 if place in on_circuit else 3
        lettering.reserve((x - reach, y - reach, x + reach, y + reach))
    for places, text in figures.items():
        if len(places) == 2 and places <= points.keys():
            start, end = (np.array(points[place]) for place in places)
            spots = [tuple(start + (end - start) * part) for part in (0.5, 0.35, 0.65)]
            lettering.place(text, spots, 6, strong=True)
    calls, first = Counter(geography.place_of.tolist()), on_circuit.union(marked)
    for place in sorted(points, key=lambda p: (p not in handovers, p not in first, -calls[p]))[
        :300
    ]:
        own = figures.get(frozenset([place]))
        name = " ".join(filter(None, [short_label(geography.names[place]), own]))
        strong = place in on_circuit or own is not None
        lettering.place(name, [points[place]], 9 if strong else 6, strong=strong)

    bar = None
    caption = "A diagram, not to scale."
    if plan.in_kilometres:
        kilometres = 10.0 ** floor(log10(150 / scale))
        kilometres *= max(factor for factor in (1, 2, 5) if factor * kilometres * scale <= 150)
        bar, caption = (round(kilometres * scale, 1), f"{kilometres:g} km"), ""
    if not plan.is_whole:
        caption += f" It shows {len(points):,} of {len(geography.track):,} places."
    return MapScene(
        height,
        points,
        geography.names,
        legs,
        on_circuit,
        handovers & on_circuit,
        lettering.labels,
        bar,
        caption.strip(),
    )
