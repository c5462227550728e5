"""A station's platforms against time."""

from dataclasses import dataclass

from maxrail.analysis.capacity.platform_plan import PlatformPlan, Standing
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_name
from maxrail.network.names import counted
from maxrail.network.tables import EventKind
from maxrail.network.units import Millis, length_text, moment_text
from maxrail.views.scenes.colours import line_colours
from maxrail.views.scenes.diagram import time_ticks
from maxrail.views.scenes.lettering import Box, Label, Lettering, Point, short_label, text_width

WIDTH, LABEL_SIZE = 900, 10.5
_TOP, _THINNEST = 6, 3
_MOST_ROWS, _MOST_ROOMY_ROWS = 40, 8


@dataclass(frozen=True, slots=True)
class PlatformRow:
    """A strip of the chart. An `extra` one has the trains that fit on no platform."""

    name: str
    top: float
    bottom: float
    label_y: float
    extra: bool


@dataclass(frozen=True, slots=True)
class Bar:
    """A train from `left` to `right`, whose platform is not clear until `clear`."""

    left: float
    right: float
    clear: float
    top: float
    colour: str
    conflict: bool
    title: str


@dataclass(frozen=True)
class PlatformScene:
    """A platform chart in pixels."""

    height: int
    frame: Box
    rows: list[PlatformRow]
    ticks: list[tuple[float, str]]
    bars: list[Bar]
    bar_height: float
    labels: list[Label]


def platform_summary(graph: EventGraph, plan: PlatformPlan) -> str:
    """What the station has and needs, in a sentence or two."""
    have = f"It has {counted(len(plan.platforms), 'platform')}"
    text = f"{have if plan.platforms else 'Its platforms are not counted'}. "
    text += f"The trains need {plan.needed}"
    if plan.clear:
        text += f", with {length_text(plan.clear)} to clear each"
    return text + ("." if graph.network.has_timetable else ", on the regular timetable.")


def platform_scene(graph: EventGraph, plan: PlatformPlan) -> PlatformScene:
    """Each train has its name above it and its times below it, while room lasts. A large station
    has low rows, with names alone."""
    used = max((train.platform + 1 for train in plan.trains), default=0)
    names = [row_name(plan, row) for row in range(min(max(used, len(plan.platforms)), _MOST_ROWS))]
    roomy = len(names) <= _MOST_ROOMY_ROWS
    row_height, bar_top, bar_height = (64, 32, 13) if roomy else (28, 16, 8)
    left = round(20 + max(text_width(name, LABEL_SIZE) for name in names), 1)
    right, bottom = WIDTH - 24, _TOP + len(names) * row_height
    tops = range(_TOP, bottom, row_height)
    rows = [
        PlatformRow(
            name, y, y + row_height, y + bar_top + bar_height / 2, 0 < len(plan.platforms) <= n
        )
        for n, (name, y) in enumerate(zip(names, tops, strict=True))
    ]

    def x_of(time: Millis) -> float:
        return round(left + min(max(time / plan.period, 0), 1) * (right - left), 1)

    trains = [train for train in plan.trains if train.platform < len(rows)]
    colours = line_colours(
        graph, graph.event_line[[train.last_events[0] for train in trains]].tolist()
    )
    bars = []
    for train in trains:
        start = x_of(train.arrives)
        times = dict.fromkeys(time_in(plan, time) for time in (train.arrives, train.leaves))
        bars.append(
            Bar(
                start,
                max(x_of(train.leaves), start + _THINNEST) if train.leaves >= 0 else start,
                x_of(train.free),
                rows[train.platform].top + bar_top,
                colours[graph.event_line[train.last_events[0]]],
                train.conflict and train.arrives >= 0,
                f"{train_names(graph, train)[0]}, {' to '.join(times)}",
            )
        )

    lettering = Lettering((left, _TOP, WIDTH - 2, bottom), LABEL_SIZE)
    shown = [(train, bar) for train, bar in zip(trains, bars, strict=True) if bar.right > bar.left]
    crowded = not roomy or len(shown) > 7 * len(rows)
    for train, bar in sorted(shown, key=lambda pair: not pair[1].conflict):
        _put_name(lettering, bar, train_names(graph, train)[crowded:], (8, 22) if roomy else (8,))
    for train, bar in shown if roomy else ():
        _put_times(lettering, plan, train, bar, (left, bar.top + bar_height + 9))
    return PlatformScene(
        bottom + 26,
        (left, _TOP, right, bottom),
        rows,
        [
            (x_of(time - plan.start), moment_text(time))
            for time in time_ticks(plan.start, plan.start + plan.period)
        ],
        bars,
        bar_height,
        lettering.labels,
    )


def _put_name(lettering: Lettering, bar: Bar, names: list[str], rises: tuple[int, ...]) -> None:
    for text in names:
        width = text_width(text, LABEL_SIZE)
        starts = ((bar.left + bar.right - width) / 2, bar.left, bar.right - width)
        if lettering.put(text, [(x, bar.top - rise) for rise in rises for x in starts]):
            return


def _put_times(
    lettering: Lettering, plan: PlatformPlan, train: Standing, bar: Bar, start: Point
) -> None:
    """Under each end of the bar, or together if it is short. `start` is where the line begins."""
    first, last = (
        time_in(plan, time) if 0 <= time <= plan.period else ""
        for time in (train.arrives, train.leaves)
    )
    spots = [(first, bar.left), (last, bar.right - text_width(last, LABEL_SIZE))]
    if bar.left + text_width(first, LABEL_SIZE) + 6 > spots[1][1]:
        both = "–".join(dict.fromkeys(filter(None, (first, last))))
        spots = [(both, max((bar.left + bar.right - text_width(both, LABEL_SIZE)) / 2, start[0]))]
    for text, x in spots:
        if text:
            lettering.put(text, [(x, start[1])])


def time_in(plan: PlatformPlan, time: Millis) -> str:
    """A time of the plan on the clock. One that would be before midnight is taken periods later."""
    time += plan.start
    return moment_text(time if time >= 0 else time % plan.period)


def row_name(plan: PlatformPlan, row: int) -> str:
    """What to call a platform, or a row beyond those that the station has."""
    if row < len(plan.platforms):
        return f"Platform {short_label(plan.platforms[row], 16)}"
    return "No room" if plan.platforms else f"Track {row + 1}"


def train_names(graph: EventGraph, train: Standing) -> list[str]:
    """What to call a train, from the fullest wording to the shortest."""
    first, last = train.first_events[0], train.last_events[0]
    coming, going = (
        "+".join(dict.fromkeys(short_label(graph.lines[graph.event_line[e]].label) for e in events))
        for events in (train.first_events, train.last_events)
    )
    lines = coming if coming == going else f"{coming} → {going}"
    if graph.event_kind[last] == EventKind.ARRIVAL or graph.event_towards[last] < 0:
        return [f"{lines} ends", lines]
    towards = short_label(station_name(graph, graph.event_towards[last]), 40)
    passes = " (passes)" if graph.event_kind[first] == EventKind.PASS else ""
    return [f"{lines} to {towards}{passes}", lines]
