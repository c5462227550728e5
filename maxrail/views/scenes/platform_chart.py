"""A station's platforms against time."""

from dataclasses import dataclass

from maxrail.analysis.capacity.platform_plan import PlatformPlan, Standing
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_name
from maxrail.network.names import counted
from maxrail.network.tables import EventKind
from maxrail.network.units import SECOND, Millis, minutes, minutes_text, period_clock_text
from maxrail.views.scenes.colours import line_colours
from maxrail.views.scenes.diagram import time_ticks
from maxrail.views.scenes.lettering import Box, Label, Lettering, short_label, text_width

WIDTH, LABEL_SIZE, BAR_HEIGHT = 900, 10.5, 13
_ROW_HEIGHT, _TOP, _THINNEST = 64, 6, 3
_MOST_ROWS = 40


@dataclass(frozen=True, slots=True)
class PlatformRow:
    """A strip of the chart. An `extra` one has the trains that fit on no platform."""

    name: str
    top: float
    bottom: float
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
    labels: list[Label]


def platform_summary(graph: EventGraph, plan: PlatformPlan) -> str:
    """What the station has and needs, in a sentence or two."""
    have = counted(len(plan.platforms), "platform") if plan.platforms else "Platforms not counted"
    text = f"{have}. The trains need {plan.needed}"
    if plan.clear:
        text += f", with {minutes_text(minutes(plan.clear))} min to clear each"
    return text + ("." if graph.network.has_timetable else ", on the regular timetable.")


def platform_scene(graph: EventGraph, plan: PlatformPlan) -> PlatformScene:
    """Each train has its name above it and its times below it, while room lasts."""
    used = max((train.platform + 1 for train in plan.trains), default=0)
    names = [row_name(plan, row) for row in range(min(max(used, len(plan.platforms)), _MOST_ROWS))]
    left = 20 + max(text_width(name, LABEL_SIZE) for name in names)
    right, bottom = WIDTH - 24, _TOP + len(names) * _ROW_HEIGHT
    rows = [
        PlatformRow(name, top, top + _ROW_HEIGHT, 0 < len(plan.platforms) <= number)
        for number, name in enumerate(names)
        for top in [_TOP + number * _ROW_HEIGHT]
    ]

    def x_of(time: Millis) -> float:
        return round(left + min(max(time / plan.period, 0), 1) * (right - left), 1)

    def clock(time: Millis) -> str:
        return time_in(plan, time)

    colours = line_colours(graph)
    trains = [train for train in plan.trains if train.platform < len(rows)]
    bars = []
    for train in trains:
        start = x_of(train.arrives)
        stands = train.leaves >= 0
        times = " to ".join(dict.fromkeys(map(clock, (train.arrives, train.leaves))))
        bars.append(
            Bar(
                start,
                max(x_of(train.leaves), start + _THINNEST) if stands else start,
                x_of(train.free),
                rows[train.platform].top + 32,
                colours[graph.event_line[train.last_events[0]]],
                train.conflict and train.arrives >= 0,
                f"{train_names(graph, train)[0]}, {times}",
            )
        )

    lettering = Lettering((left, _TOP, WIDTH - 2, bottom), LABEL_SIZE)
    shown = [(train, bar) for train, bar in zip(trains, bars, strict=True) if bar.right > bar.left]
    crowded = len(shown) > 7 * len(rows)
    for train, bar in sorted(shown, key=lambda pair: not pair[1].conflict):
        middle = (bar.left + bar.right) / 2
        for text in train_names(graph, train)[crowded:]:
            width = text_width(text, LABEL_SIZE)
            starts = (middle - width / 2, bar.left, bar.right - width)
            spots = [(x, bar.top - rise) for rise in (8, 22) for x in starts]
            if lettering.put(text, spots):
                break
    for train, bar in shown:
        texts = [clock(t) if 0 <= t <= plan.period else "" for t in (train.arrives, train.leaves)]
        widths = [text_width(text, LABEL_SIZE) for text in texts]
        y = bar.top + BAR_HEIGHT + 9
        if sum(widths) + 6 <= bar.right - bar.left:
            spots_of = [(texts[0], bar.left), (texts[1], bar.right - widths[1])]
        else:
            text = "–".join(dict.fromkeys(filter(None, texts)))
            centred = (bar.left + bar.right - text_width(text, LABEL_SIZE)) / 2
            spots_of = [(text, max(centred, left))]
        for text, x in spots_of:
            if text:
                lettering.put(text, [(x, y)])
    ticks = [(x_of(time), clock(time)) for time in time_ticks(0, plan.period)]
    return PlatformScene(
        bottom + 26, (left, _TOP, right, bottom), rows, ticks, bars, lettering.labels
    )


def time_in(plan: PlatformPlan, time: Millis) -> str:
    """A time within the period, to the second."""
    return period_clock_text(round(time / SECOND) * SECOND, plan.period)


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
    towards = short_label(station_name(graph, graph.event_towards[last]))
    passes = " (passes)" if graph.event_kind[first] == EventKind.PASS else ""
    return [f"{lines} to {towards}{passes}", lines]
