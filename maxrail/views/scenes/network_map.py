"""The network as a map, with one circuit marked."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from math import floor, hypot, log10

import numpy as np

from maxrail.analysis.capacity.facilities import legs_on
from maxrail.analysis.places.geography import Geography, map_of
from maxrail.analysis.stability.circuit import Circuit
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import TRIP_KINDS
from maxrail.views.scenes.colours import colour_key, own_colours
from maxrail.views.scenes.lettering import Label, Lettering, Point, short_label

WIDTH, LABEL_SIZE, STRAND = 900, 12, 2.2
_MARGINS = 85, 40
_TALLEST, _TALLEST_SMALL, _FEW_PLACES = 760, 440, 16
_MOST_STRANDS = 6


@dataclass(frozen=True, slots=True)
class MapLeg:
    """Track between two places, or a wait between them on the circuit."""

    start: Point
    end: Point
    critical: bool
    single: bool
    places: frozenset[int]
    colours: tuple[str, ...] = ()
    """Those that the file gives to its lines here."""

    @property
    def width(self) -> float:
        """That of its coloured strands together."""
        return STRAND * len(self.colours)

    @property
    def strands(self) -> list[tuple[str, Point, Point]]:
        """A line for each colour, side by side."""
        (x0, y0), (x1, y1) = sorted((self.start, self.end))
        length = hypot(x1 - x0, y1 - y0) or 1
        strands = []
        for number, colour in enumerate(self.colours):
            aside = (STRAND * (number + 0.5) - self.width / 2) / length
            dx, dy = round((y0 - y1) * aside, 1), round((x1 - x0) * aside, 1)
            strands.append((colour, (x0 + dx, y0 + dy), (x1 + dx, y1 + dy)))
        return strands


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
    key: list[tuple[str, str]]
    """Each colour of the legs, with its lines."""


def map_scene(
    graph: EventGraph,
    geography: Geography,
    circuit: Circuit | None,
    figures: Mapping[frozenset[int], str] | None = None,
) -> MapScene:
    """Lay out a map. Places on the circuit and busy ones are labelled first, while room lasts.

    `figures` are written at single places, and on the legs between two, in their order.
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
    tallest = _TALLEST if len(raw) > _FEW_PLACES else _TALLEST_SMALL
    scale = float(
        min((WIDTH - 2 * _MARGINS[0]) / extent[0], (tallest - 2 * _MARGINS[1]) / extent[1])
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
    own = own_colours(graph)
    strands = _colours_by_leg(graph, geography, own)
    legs = [
        MapLeg(
            points[min(leg)],
            points[max(leg)],
            leg in critical,
            leg in single,
            leg,
            strands.get(leg, ()),
        )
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
    named: set[int] = set()

    def name(place: int) -> None:
        if place in points and place not in named:
            named.add(place)
            figure = figures.get(frozenset([place]))
            text = " ".join(filter(None, [short_label(geography.names[place], 40), figure]))
            strong = place in on_circuit or figure is not None
            lettering.place(text, [points[place]], 9 if strong else 6, strong=strong)

    for places, figure in figures.items():
        if len(places) == 2 and places <= points.keys():
            start, end = (np.array(points[place]) for place in places)
            spots = [tuple(start + (end - start) * part) for part in (0.5, 0.35, 0.65)]
            lettering.place(figure, spots, 6, strong=True)
        for place in sorted(places):
            name(place)
    calls = Counter(geography.place_of.tolist())
    by_weight = sorted(points, key=lambda p: (p not in handovers, p not in on_circuit, -calls[p]))
    for place in by_weight[:300]:
        name(place)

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
        colour_key(graph, own),
    )


def _colours_by_leg(
    graph: EventGraph, geography: Geography, own: Mapping[int, str]
) -> dict[frozenset[int], tuple[str, ...]]:
    runs = np.flatnonzero(
        graph.of_kind(TRIP_KINDS) & np.isin(graph.event_line[graph.source], [*own])
    )
    source, target = graph.source[runs], graph.target[runs]
    columns = graph.event_line[source], geography.place_of[source], geography.place_of[target]
    colours: dict[frozenset[int], set[str]] = defaultdict(set)
    for line, start, end in set(zip(*(column.tolist() for column in columns), strict=True)):
        colours[frozenset((start, end))].add(own[line])
    return {leg: tuple(sorted(found)[:_MOST_STRANDS]) for leg, found in colours.items()}
