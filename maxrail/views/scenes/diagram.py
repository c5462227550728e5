"""A time-distance diagram: time runs across, and the corridor down."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise

from maxrail.analysis.places.conflict_spans import ConflictSpan
from maxrail.analysis.places.corridor import Corridor
from maxrail.analysis.places.geography import Geography
from maxrail.analysis.places.paths import TrainPath, planned_period, train_paths, written_start
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import place, sentence, train_name
from maxrail.graph.route import Occurrence
from maxrail.network.units import HOUR, MINUTE, Millis, clock_text, minutes
from maxrail.views.scenes.lettering import (
    Box,
    Label,
    Lettering,
    Point,
    short_label,
    text_width,
)
from maxrail.views.terminal import clock, visible

WIDTH, LABEL_SIZE, TRAIN_LABEL_SIZE = 900, 12, 10
_TOP, _BELOW, _RIGHT = 26, 46, 52
_MOST_TRAINS, _MOST_CONFLICTS = 1_500, 2_000
_LONGEST_NAME = 64
_ROW, _SMALLEST_MARK = LABEL_SIZE + 3, 8
_TICKS = tuple(n * MINUTE for n in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720))


@dataclass(frozen=True, slots=True)
class Trace:
    """One train as scheduled, the parts of it on the circuit, and its way if it is late."""

    name: str
    points: list[Point]
    critical: list[tuple[Point, Point]]
    late: list[Point]
    line: str = ""


@dataclass(frozen=True, slots=True)
class ConflictMark:
    """A box over the place and time at which two trains are too close."""

    name: str
    box: Box


@dataclass(frozen=True, slots=True)
class Row:
    """A place's horizontal line in the diagram."""

    name: str
    distance: str
    y: float
    label_y: float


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
    conflicts: list[ConflictMark]
    left_out: bool
    """Whether there are more trains than it holds."""


def usual_window(
    graph: EventGraph,
    geography: Geography,
    corridor: Corridor,
    *,
    start: Millis | None = None,
    periods: int | None = None,
) -> tuple[Millis, Millis]:
    """Whole periods from the file's own clock time, and about as long as a train takes, so that
    its line is steep enough."""
    period = planned_period(graph)
    trip = sum(geography.track[a][b]["minutes"] for a, b in pairwise(corridor.distance)) * MINUTE
    periods = periods or max(1 + (period <= HOUR), round(min(trip, 3 * HOUR, 12 * period) / period))
    start = written_start(graph) if start is None else start
    return start, start + periods * period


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
    conflicts: Sequence[ConflictSpan] = (),
) -> DiagramScene:
    """Lay out the trains along a corridor. With `late`, only the late ones are labelled."""
    (start, end), distance, late = window, corridor.distance, late or {}
    names = [short_label(geography.names[number], _LONGEST_NAME) for number in distance]
    left = max([70, *(14 + text_width(name, LABEL_SIZE) for name in names)])
    heights = row_heights(list(distance.values()))
    height_of = dict(zip(distance, heights, strict=True))
    down = dict(zip(distance.values(), heights, strict=True))
    right, bottom = WIDTH - _RIGHT, round(max(heights, default=_TOP) + 8)

    def across(time: Millis) -> float:
        return round(left + (time - start) / (end - start) * (right - left), 1)

    def at(time: Millis, event: int) -> Point:
        return across(time), height_of[int(geography.place_of[event])]

    lettering = Lettering((left, _TOP, right, bottom), TRAIN_LABEL_SIZE)
    found = train_paths(graph, geography, distance, start - max(late.values(), default=0), end)
    paths = list(islice(found, _MOST_TRAINS))
    marks = [
        ConflictMark(visible(span.text), _box((across(a), across(b)), ends, (left, right)))
        for span in conflicts
        if height_of.keys() >= set(span.places)
        for ends in [[height_of[number] for number in span.places]]
        for a, b in _recurrences(span, planned_period(graph), window)
    ][:_MOST_CONFLICTS]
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
        line = graph.event_line[path.occurrences[0][0]]
        label = short_label(graph.lines[line].label, _LONGEST_NAME) if line >= 0 else ""
        traces.append(Trace(_describe(graph, path), points, marked, actual, label))
        for leg in legs_within(points, left, right):
            lettering.draw(*leg)
        for leg in legs_within(actual, left, right):
            lettering.draw(*leg)
    for trace in sorted(traces, key=lambda trace: not trace.critical)[:150]:
        if trace.line and (trace.late or not late):
            anchors = list(label_anchors(trace.late or trace.points, left, right))[:18]
            lettering.place(trace.line, anchors, 3, strong=bool(trace.late or trace.critical))

    places = 0 if max(distance.values(), default=0) >= 20 else 1
    figures = (f"{along:.{places}f}" for along in distance.values())
    rows = zip(names, figures, heights, heights, strict=True)
    return DiagramScene(
        bottom + _BELOW,
        (round(left, 1), _TOP, right, bottom),
        [Row(*row) for row in rows],
        [(across(time), clock_text(time)) for time in time_ticks(start, end)],
        [(down[first], down[last]) for first, last in corridor.single_track],
        sorted(traces, key=lambda trace: bool(trace.critical)),
        lettering.labels,
        corridor.unit,
        marks,
        next(found, None) is not None,
    )


def row_heights(distances: list[float]) -> list[float]:
    """To scale, but that no two places are closer than their names need."""
    height = min(max(40 * len(distances), 340), 680) - 16
    scale = height / (max(distances, default=0) or 1)
    legs = (max((b - a) * scale, _ROW) for a, b in pairwise(distances))
    return [round(y, 1) for y in accumulate(legs, initial=_TOP + 8.0)][: len(distances)]


def _recurrences(
    span: ConflictSpan, period: Millis, window: tuple[Millis, Millis]
) -> Iterator[tuple[Millis, Millis]]:
    first, last = -((span.end - window[0]) // period), (window[1] - span.start) // period
    for periods in range(first, min(last + 1, first + _MOST_CONFLICTS)):
        yield span.start + periods * period, span.end + periods * period


def _box(xs: Sequence[float], ys: Sequence[float], frame: tuple[float, float]) -> Box:
    """Round these, large enough to see, and inside the frame."""
    wider, higher = (max(_SMALLEST_MARK - (max(own) - min(own)), 0) / 2 for own in (xs, ys))
    left, right = max(min(xs) - wider, frame[0]), min(max(xs) + wider, frame[1])
    return left, min(ys) - higher, right, max(ys) + higher


def _describe(graph: EventGraph, path: TrainPath) -> str:
    first, last = path.occurrences[0][0], path.occurrences[-1][0]
    leaves, arrives = (
        clock(minutes(time % (24 * HOUR))) for time in (path.times[0], path.times[-1])
    )
    way = f"{place(graph, first)} {leaves}, {place(graph, last)} {arrives}"
    return visible(f"{sentence(train_name(graph, first))}: {way}")


def legs_within(points: list[Point], left: float, right: float) -> Iterator[tuple[Point, Point]]:
    """The parts of a path's legs that are inside the frame."""
    for (x0, y0), (x1, y1) in map(sorted, pairwise(points)):
        if x0 < x1 and x1 > left and x0 < right:
            a, b = (
                (x, y0 + (y1 - y0) * (x - x0) / (x1 - x0)) for x in (max(x0, left), min(x1, right))
            )
            yield a, b


def label_anchors(points: list[Point], left: float, right: float) -> Iterator[Point]:
    """Places along a path for its name, on the longest legs first."""
    legs = sorted(legs_within(points, left, right), key=lambda leg: -abs(leg[0][1] - leg[1][1]))
    for (x0, y0), (x1, y1) in legs:
        if abs(y1 - y0) > 14:
            yield from (
                (x0 + (x1 - x0) * share, y0 + (y1 - y0) * share) for share in (0.5, 0.25, 0.75)
            )
