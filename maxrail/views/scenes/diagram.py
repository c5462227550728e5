"""A time-distance diagram: time runs across, and the corridor down."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise

from maxrail.analysis.places.conflict_spans import ConflictSpan
from maxrail.analysis.places.corridor import Corridor
from maxrail.analysis.places.geography import Geography
from maxrail.analysis.places.paths import (
    TrainPath,
    along_corridor,
    planned_clock,
    planned_period,
    train_paths,
    written_start,
)
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import place, sentence, train_name
from maxrail.graph.route import Occurrence
from maxrail.network.tables import TRIP_KINDS, ProcessKind
from maxrail.network.units import HOUR, MINUTE, Millis, clock_text, minutes
from maxrail.views.scenes.colours import colour_key, line_colours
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
_TOP, _BELOW, _RIGHT = 26, 46, 58
_MOST_TRAINS, _MOST_CONFLICTS, _MOST_ON_A_LEG = 1_500, 2_000, 32
_LONGEST_NAME, _MOST_BOLD_TRAINS, _MOST_LABELS_A_LINE = 64, 48, 4
_ROW, _SMALLEST_MARK, _THINNEST_MARK = LABEL_SIZE + 3, 8, 2
_TICKS = tuple(n * MINUTE for n in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720))


@dataclass(frozen=True, slots=True)
class Trace:
    """One train as scheduled, the parts of it on the circuit, and its way if it is late."""

    name: str
    points: list[Point]
    critical: list[tuple[Point, Point]]
    late: list[Point]
    line: str
    colour: str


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
    loop: bool | None
    """Between two single tracks, whether trains can cross there."""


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
    waits: list[tuple[Point, Point]]
    """The turns and waits of the circuit, which join its trains into a closed loop."""
    key: list[tuple[str, str]]
    """Each colour, with its lines."""

    @property
    def is_dense(self) -> bool:
        """Whether its trains need thin lines to stay apart."""
        return len(self.traces) > _MOST_BOLD_TRAINS


def usual_window(
    graph: EventGraph,
    geography: Geography,
    corridor: Corridor,
    *,
    start: Millis | None = None,
    periods: int | None = None,
) -> tuple[Millis, Millis]:
    """Whole periods from the file's own clock time, and about as long as a train takes, so that
    its line is steep enough. Dense traffic gets fewer periods."""
    period = planned_period(graph)
    trip = sum(geography.track[a][b]["minutes"] for a, b in pairwise(corridor.distance)) * MINUTE
    if periods is None:
        periods = max(1 + (period <= HOUR), round(min(trip, 3 * HOUR, 12 * period) / period))
        periods = max(1, min(periods, _MOST_ON_A_LEG // _busiest_leg(graph, geography, corridor)))
    start = written_start(graph) if start is None else start
    return start, start + periods * period


def _busiest_leg(graph: EventGraph, geography: Geography, corridor: Corridor) -> int:
    """The most trains of a period, both ways, that run between two of its places."""
    runs = graph.kind == ProcessKind.RUN
    ends = (geography.place_of[end[runs]].tolist() for end in (graph.source, graph.target))
    legs = Counter(map(frozenset, zip(*ends, strict=True)))
    return max((n for leg, n in legs.items() if leg <= corridor.distance.keys()), default=1)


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
    places, distances = list(distance), list(distance.values())
    if corridor.round_trip is not None:
        places, distances = [*places, places[0]], [*distances, corridor.round_trip]
    names = [short_label(geography.names[number], _LONGEST_NAME) for number in places]
    left = max([70, *(14 + text_width(name, LABEL_SIZE) for name in names)])
    heights = row_heights(distances)
    down = dict(zip(distances, heights, strict=True))
    height_of = {number: down[along] for number, along in distance.items()}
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
        for a, b in _recurrences(span.start, span.end, planned_period(graph), window)
    ][:_MOST_CONFLICTS]
    lines = {int(graph.event_line[path.occurrences[0][0]]) for path in paths}
    traces, colours = [], line_colours(graph, lines)
    for path, along in (part for p in paths for part in along_corridor(p, geography, corridor)):
        heights_along = [down[far] for far in along]
        points = list(zip(map(across, path.times), heights_along, strict=True))
        calls = list(zip(path.times, path.occurrences, heights_along, strict=True))
        delayed = [n for n, occurrence in enumerate(path.occurrences) if occurrence in late]
        stretch = calls[max(delayed[0] - 1, 0) : delayed[-1] + 2] if delayed else []
        marked = [
            leg for leg, p in zip(pairwise(points), path.processes, strict=True) if p in critical
        ]
        actual = [(across(time + late.get(occurrence, 0)), y) for time, occurrence, y in stretch]
        line = int(graph.event_line[path.occurrences[0][0]])
        label = short_label(graph.lines[line].label, _LONGEST_NAME) if line >= 0 else ""
        traces.append(Trace(_describe(graph, path), points, marked, actual, label, colours[line]))
        for leg in (*legs_within(points, left, right), *legs_within(actual, left, right)):
            lettering.draw(*leg)
    _label_trains(lettering, traces, (left, right), only_late=bool(late))
    waits = [
        (at(leaves, source), at(arrives, target))
        for source, target, leaves, arrives in _waits(graph, critical, window)
        if height_of.keys() >= {int(geography.place_of[end]) for end in (source, target)}
    ]

    decimals = 0 if max(distances, default=0) >= 20 else 1
    figures = (f"{along:.{decimals}f}" for along in distances)
    rows = zip(names, figures, heights, map(corridor.loops.get, places), strict=True)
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
        waits,
        colour_key(graph, {line: colours[line] for line in lines if line >= 0}),
    )


def _label_trains(
    lettering: Lettering, traces: list[Trace], sides: tuple[float, float], *, only_late: bool
) -> None:
    """Where trains are many, a few labels for each line leave the paths to be seen."""
    labelled: Counter[str] = Counter()
    most = _MOST_LABELS_A_LINE if len(traces) <= _MOST_BOLD_TRAINS else 1
    for trace in sorted(traces, key=lambda trace: not trace.critical)[:400]:
        if trace.line and (trace.late if only_late else labelled[trace.line] < most):
            anchors = list(label_anchors(trace.late or trace.points, *sides))[:18]
            before = len(lettering.labels)
            lettering.place(trace.line, anchors, 3, strong=bool(trace.late or trace.critical))
            labelled[trace.line] += len(lettering.labels) - before


def _waits(
    graph: EventGraph, processes: Collection[int], window: tuple[Millis, Millis]
) -> Iterator[tuple[int, int, Millis, Millis]]:
    """Each time in the window that one of these leads from train to train: its events and times."""
    for process in (p for p in processes if graph.kind[p] not in TRIP_KINDS):
        times, period = planned_clock(graph), planned_period(graph)
        source, target = int(graph.source[process]), int(graph.target[process])
        start, end = int(times[source]), int(times[target] + graph.tokens[process] * period)
        for leaves, arrives in _recurrences(start, end, period, window):
            yield source, target, leaves, arrives


def row_heights(distances: list[float]) -> list[float]:
    """To scale, but that no two places are closer than their names need."""
    height = min(max(40 * len(distances), 340), 680) - 16
    scale = height / (max(distances, default=0) or 1)
    legs = (max((b - a) * scale, _ROW) for a, b in pairwise(distances))
    return [round(y, 1) for y in accumulate(legs, initial=_TOP + 8.0)][: len(distances)]


def _recurrences(
    start: Millis, end: Millis, period: Millis, window: tuple[Millis, Millis]
) -> Iterator[tuple[Millis, Millis]]:
    first, last = -((end - window[0]) // period), (window[1] - start) // period
    for periods in range(first, min(last + 1, first + _MOST_CONFLICTS)):
        yield start + periods * period, end + periods * period


def _box(xs: Sequence[float], ys: Sequence[float], frame: tuple[float, float]) -> Box:
    """Round these, large enough to see, and inside the frame."""
    wider, higher = (max(_SMALLEST_MARK - (max(own) - min(own)), 0) / 2 for own in (xs, ys))
    left = min(max(min(xs) - wider, frame[0]), frame[1] - _THINNEST_MARK)
    right = max(min(max(xs) + wider, frame[1]), frame[0] + _THINNEST_MARK)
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
