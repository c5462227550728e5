"""One time-distance diagram for dispatched trips and the lines around them.

The trip with most stops gives the first stretch of rows. Each branch that another trip takes is a
further stretch below, which repeats the station where it branches off.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise

from maxrail.analysis.places.geography import geography_of
from maxrail.analysis.places.paths import train_paths
from maxrail.network.units import MINUTE, Millis, clock_text
from maxrail.planning.dispatch.trips.layout import Layout, Train
from maxrail.planning.dispatch.trips.movement import Movement
from maxrail.views.scenes import diagram
from maxrail.views.scenes.colours import NO_LINE
from maxrail.views.scenes.diagram import DiagramScene, Row, Trace
from maxrail.views.scenes.lettering import Lettering, Point, short_label, text_width

_MOST_LINE_TRAINS, _MOST_LABELS, _LONGEST_NAME = 1_500, 150, 40
_SHARE_BETWEEN_STRETCHES = 0.06
_MARGIN, _BELOW, _RIGHT = 8, 46, 52


@dataclass(frozen=True, slots=True)
class _Leg:
    """A trip's run, from the event `arrival - 1` to `arrival`, and its stop until `leaves`."""

    ends: tuple[str, str]
    arrival: int
    leaves: int


def _legs(train: Train) -> Iterator[_Leg]:
    for (start, end), call in zip(pairwise(train.trip.stops), train.calls[1:], strict=True):
        yield _Leg((start.at, end.at), *call)


def _stretches(layout: Layout) -> list[dict[str, float]]:
    """Stations in a row, each with its distance from the first."""
    stretches: list[dict[str, float]] = []
    for train in sorted(layout.trains, key=lambda train: -len(train.calls)):
        for leg in _legs(train):
            start, end = leg.ends
            if any(start in stretch and end in stretch for stretch in stretches):
                continue
            if not stretches or next(reversed(stretches[-1])) != start:
                stretches.append({start: 0})
            minutes = layout.minimum[leg.arrival] / MINUTE
            length = layout.length[leg.arrival] if layout.has_lengths else minutes
            stretches[-1].setdefault(end, stretches[-1][start] + length)
    return stretches


class TripDiagram:
    """Turns the times and places of a layout into pixels."""

    def __init__(self, layout: Layout, window: tuple[Millis, Millis]) -> None:
        self._layout, self._window, self._stretches = layout, window, _stretches(layout)
        lengths = [max(stretch.values()) for stretch in self._stretches]
        gap = (sum(lengths) or 1) * _SHARE_BETWEEN_STRETCHES
        offsets = accumulate((length + gap for length in lengths), initial=0.0)
        along = [a + b for s, a in zip(self._stretches, offsets, strict=False) for b in s.values()]
        heights = diagram.row_heights(along)
        remaining = iter(heights)
        self._heights = [{at: next(remaining) for at in stretch} for stretch in self._stretches]
        self._names = {
            at: short_label(layout.place(at), _LONGEST_NAME) for s in self._stretches for at in s
        }
        left = max(70, 14 + max(text_width(n, diagram.LABEL_SIZE) for n in self._names.values()))
        self._frame = left, heights[0] - _MARGIN, diagram.WIDTH - _RIGHT, heights[-1] + _MARGIN

    def across(self, time: float) -> float:
        """The x of a time."""
        (start, end), (left, _, right, _) = self._window, self._frame
        return left + (time - start) / (end - start) * (right - left)

    def _down(self, ends: tuple[str, str]) -> tuple[float, float] | None:
        rows = next((rows for rows in self._heights if rows.keys() >= set(ends)), None)
        return None if rows is None else (rows[ends[0]], rows[ends[1]])

    def _drawn_legs(self, train: Train) -> Iterator[tuple[_Leg, float, float]]:
        return ((leg, *ys) for leg in _legs(train) if (ys := self._down(leg.ends)))

    def paths(self, movement: Movement, number: int) -> list[list[Point]]:
        """A trip as it runs, leg by leg."""
        times, paths = movement.times, []
        for leg, start, end in self._drawn_legs(self._layout.trains[number]):
            on_leg = (step for step in movement.paths[number] if step[1] == leg.arrival)
            points = [(times[leg.arrival - 1], start)]
            points += [(time, end + left * (start - end)) for time, _, left in on_leg]
            paths.append([(self.across(t), y) for t, y in (*points, (times[leg.leaves], end))])
        return paths

    def corridors(self, movement: Movement, number: int) -> Iterator[list[Point]]:
        """Leg by leg, the outline between a trip's earliest and latest paths."""
        for leg, start, end in self._drawn_legs(self._layout.trains[number]):
            early, late = movement.earliest[leg.arrival - 1], movement.latest[leg.arrival]
            least = self._layout.minimum[leg.arrival]
            corners = (early, start), (early + least, end), (late, end), (late - least, start)
            yield [(self.across(time), y) for time, y in corners]

    def standstill(
        self, movement: Movement, number: int, start: Millis, end: Millis
    ) -> list[Point]:
        """Where a blocked trip stands, unless it has arrived by then."""
        left, right = self.across(start), self.across(end)
        for path in self.paths(movement, number):
            if path[-1][0] > left:
                y = next((y for x, y in reversed(path) if x <= left), path[0][1])
                return [(left, y), (right, y)]
        return []

    def _line_traces(self) -> Iterator[Trace]:
        graph = self._layout.timetable
        if graph is None:
            return
        places = [n for n, station in enumerate(graph.stations) if station.id in self._names]
        paths = train_paths(graph, geography_of(graph), places, *self._window)
        for path in islice(paths, _MOST_LINE_TRAINS):
            events = [event for event, _ in path.occurrences]
            stations = [graph.stations[at].id for at in graph.event_station[events]]
            line = graph.event_line[events[0]]
            name = short_label(graph.lines[line].label, _LONGEST_NAME) if line >= 0 else ""
            for rows in self._heights:
                points: list[Point] = []
                for at, time in (*zip(stations, path.times, strict=True), (None, 0)):
                    if at is not None and at in rows:
                        points.append((self.across(time), rows[at]))
                        continue
                    if len({y for _, y in points}) > 1:
                        yield Trace(name, points, [], [], name, NO_LINE)
                    points = []

    def scene(self, movement: Movement) -> DiagramScene:
        """The frame, the lines' trains as its traces, and the names of all trains."""
        layout, (left, _, right, bottom) = self._layout, self._frame
        traces = list(self._line_traces())
        named = [
            (short_label(train.trip.name or train.trip.id, _LONGEST_NAME), paths, True)
            for number, train in enumerate(layout.trains)
            for paths in [self.paths(movement, number)]
        ] + [(trace.line, [trace.points], False) for trace in traces]
        lettering = Lettering(self._frame, diagram.TRAIN_LABEL_SIZE)
        for path in (path for _, paths, _ in named for path in paths):
            for leg in diagram.legs_within(path, left, right):
                lettering.draw(*leg)
        for name, paths, strong in named[:_MOST_LABELS]:
            anchors = (at for path in paths for at in diagram.label_anchors(path, left, right))
            lettering.place(name, list(islice(anchors, 18)), 3, strong=strong)
        rows = [
            Row(self._names[at], f"{along:.3g}", heights[at], None)
            for stretch, heights in zip(self._stretches, self._heights, strict=True)
            for at, along in stretch.items()
        ]
        single = (ys for track in layout.tracks if (ys := self._down(track.between)))
        return DiagramScene(
            height=round(bottom) + _BELOW,
            frame=self._frame,
            rows=rows,
            ticks=[(self.across(t), clock_text(t)) for t in diagram.time_ticks(*self._window)],
            single_track=[(min(ys), max(ys)) for ys in single],
            traces=traces,
            labels=lettering.labels,
            unit="km" if layout.has_lengths else "minutes at top speed",
            conflicts=[],
            left_out=False,
            waits=[],
            key=[],
        )
