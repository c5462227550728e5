"""A time-distance diagram: time runs across, and the corridor down."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from maxrail.analysis.places.corridor import Corridor, TrainPath, train_paths
from maxrail.analysis.places.geography import Geography
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import place, sentence, train_name
from maxrail.graph.route import Occurrence
from maxrail.network.units import HOUR, MINUTE, Millis, clock_text, minutes
from maxrail.views.scenes.lettering import Label, Lettering, Point, short_label, spaced, text_width
from maxrail.views.terminal import clock, visible

WIDTH, LABEL_SIZE, TRAIN_LABEL_SIZE = 900, 12, 10
_TOP, _BELOW, _RIGHT = 26, 46, 52
_TICKS = tuple(n * MINUTE for n in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720))


@dataclass(frozen=True, slots=True)
class Trace:
    """One train as scheduled, the parts of it on the circuit, and its way if it is late."""

    name: str
    points: list[Point]
    critical: list[tuple[Point, Point]]
    late: list[Point]


@dataclass(frozen=True, slots=True)
class Row:
    """A place's horizontal line in the diagram. `label_y` is None if its name has no room."""

    name: str
    distance: str
    y: float
    label_y: float | None


@dataclass(frozen=True)
class DiagramScene:
    """A diagram in pixels. Its traces run on past the frame, and must be clipped to it."""

    height: int
    frame: tuple[float, float, float, float]
    """Left, top, right and bottom."""
    rows: list[Row]
    ticks: list[tuple[float, str]]
    single_track: list[tuple[float, float]]
    traces: list[Trace]
    labels: list[Label]
    unit: str


def time_ticks(start: Millis, end: Millis) -> list[Millis]:
    """Round times, about ten of them."""
    step = next(
        (tick for tick in _TICKS if end - start <= 12 * tick), (end - start) // (10 * HOUR) * HOUR
    )
    return list(range(-(-start // step) * step, end + 1, step))


def diagram_scene(
    graph: EventGraph,
    geography: Geography,
    corridor: Corridor,
    window: tuple[Millis, Millis],
    *,
    critical: Collection[int] = (),
    late: Mapping[Occurrence, Millis] | None = None,
) -> DiagramScene:
    """Lay out the trains along a corridor. With `late`, only the late ones are labelled."""
    (start, end), distance, late = window, corridor.distance, late or {}
    names = [short_label(geography.names[number], 22) for number in distance]
    left = max([70, *(14 + text_width(name, LABEL_SIZE) for name in names)])
    right, bottom = WIDTH - _RIGHT, _TOP + min(max(40 * len(names), 340), 680)
    length = max(distance.values(), default=0) or 1

    def down(along: float) -> float:
        return round(_TOP + 8 + along / length * (bottom - _TOP - 16), 1)

    def at(time: Millis, event: int) -> Point:
        across = left + (time - start) / (end - start) * (right - left)
        return round(across, 1), down(distance[int(geography.place_of[event])])

    lettering = Lettering((left, _TOP, right, bottom), TRAIN_LABEL_SIZE)
    paths = list(
        train_paths(graph, geography, corridor, start - max(late.values(), default=0), end)
    )
    traces = []
    for path in paths:
        calls = list(zip(path.times, path.occurrences, strict=True))
        points = [at(time, event) for time, (event, _) in calls]
        delayed = [n for n, occurrence in enumerate(path.occurrences) if occurrence in late]
        stretch = calls[max(delayed[0] - 1, 0) : delayed[-1] + 2] if delayed else []
        marked = [
            leg for leg, p in zip(pairwise(points), path.processes, strict=True) if p in critical
        ]
        actual = [at(time + late.get(occurrence, 0), occurrence[0]) for time, occurrence in stretch]
        traces.append(Trace(_describe(graph, path), points, marked, actual))
        for leg in _within(points, left, right):
            lettering.draw(*leg)
        for leg in _within(actual, left, right):
            lettering.draw(*leg)
    for trace, path in sorted(
        zip(traces, paths, strict=True), key=lambda pair: not pair[0].critical
    )[:150]:
        line = graph.event_line[path.occurrences[0][0]]
        if line >= 0 and (trace.late or not late):
            name = short_label(graph.lines[line].label, 14)
            anchors = list(_anchors(trace.late or trace.points, left, right))[:18]
            lettering.place(name, anchors, 3, strong=bool(trace.late or trace.critical))

    heights = [down(along) for along in distance.values()]
    places = 0 if length >= 20 else 1
    rows = zip(
        names,
        (f"{d:.{places}f}" for d in distance.values()),
        heights,
        spaced(heights, LABEL_SIZE + 2),
        strict=True,
    )
    return DiagramScene(
        bottom + _BELOW,
        (round(left, 1), _TOP, right, bottom),
        [Row(*row) for row in rows],
        [
            (round(left + (t - start) / (end - start) * (right - left), 1), clock_text(t))
            for t in time_ticks(start, end)
        ],
        [(down(first), down(last)) for first, last in corridor.single_track],
        sorted(traces, key=lambda trace: bool(trace.critical)),
        lettering.labels,
        corridor.unit,
    )


def _describe(graph: EventGraph, path: TrainPath) -> str:
    first, last = path.occurrences[0][0], path.occurrences[-1][0]
    leaves, arrives = (
        clock(minutes(time % (24 * HOUR))) for time in (path.times[0], path.times[-1])
    )
    way = f"{place(graph, first)} {leaves}, {place(graph, last)} {arrives}"
    return visible(f"{sentence(train_name(graph, first))}: {way}")


def _within(points: list[Point], left: float, right: float) -> Iterator[tuple[Point, Point]]:
    """The parts of a path's legs that are inside the frame."""
    for (x0, y0), (x1, y1) in map(sorted, pairwise(points)):
        if x0 < x1 and x1 > left and x0 < right:
            a, b = (
                (x, y0 + (y1 - y0) * (x - x0) / (x1 - x0)) for x in (max(x0, left), min(x1, right))
            )
            yield a, b


def _anchors(points: list[Point], left: float, right: float) -> Iterator[Point]:
    legs = sorted(_within(points, left, right), key=lambda leg: -abs(leg[0][1] - leg[1][1]))
    for (x0, y0), (x1, y1) in legs:
        if abs(y1 - y0) > 14:
            yield from (
                (x0 + (x1 - x0) * share, y0 + (y1 - y0) * share) for share in (0.5, 0.25, 0.75)
            )
