"""A planned timetable, as a departure board and as JSON."""

import numpy as np

from maxrail.graph.labels import event_label, is_labelled, line_name, place, sentence, station_name
from maxrail.network.tables import EventKind
from maxrail.network.units import HOUR, period_clock_text
from maxrail.planning.timetable.regular import Timetable
from maxrail.views.json_output import Json, with_exact
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table

DEFAULT_ROWS = 30


def timetable_summary(result: Timetable) -> str:
    """The period and the margin in a sentence."""
    text = f"This timetable repeats every {in_minutes(result.period)}"
    if result.cycle_time is not None and result.period - result.cycle_time < 1 / 60_000:
        return f"{text}, which is as fast as these trains can go. It has no time to spare."
    if result.margin:
        return f"{text}, and every departure has {in_minutes(result.margin)} to spare."
    return f"{text}."


def timetable_blocks(result: Timetable, top: int | None) -> Blocks:
    """Each station's departures in one period. Events with no station are listed by time."""
    graph = result.graph
    assert graph.time_ms is not None and graph.period_ms is not None
    yield lines(plain(graph.network.name or "", "bold"), timetable_summary(result))
    departures = np.flatnonzero(graph.event_kind == EventKind.DEPARTURE).tolist()
    if not (departures and is_labelled(graph, *departures)):
        rows = (
            (sentence(event_label(graph, event)), figure(result.times[graph.event_ids[event]]))
            for event in np.argsort(graph.time_ms, kind="stable").tolist()
        )
        yield table("Events", ("Event", ">Minute"), rows, total=graph.event_count, top=top)
        return
    times, hourly = (graph.time_ms % graph.period_ms).tolist(), graph.period_ms <= HOUR
    departures.sort(key=lambda event: (place(graph, event), times[event]))
    board = (
        (
            ""
            if before >= 0 and place(graph, before) == place(graph, event)
            else place(graph, event),
            period_clock_text(times[event], graph.period_ms),
            sentence(line_name(graph, event) or ""),
            station_name(graph, towards) if (towards := graph.event_towards[event]) >= 0 else "",
        )
        for before, event in zip([-1, *departures], departures, strict=False)
    )
    yield table(
        f"Departures, in {'' if hourly else 'hours, '}minutes and seconds of the period",
        ("Station", "Leaves", "Train", "To"),
        board,
        total=len(departures),
        top=top,
    )


def timetable_json(result: Timetable) -> Json:
    """The period and every event's time."""
    return {
        **with_exact("period", result.period),
        **with_exact("cycle_time", result.cycle_time),
        **with_exact("margin", result.margin),
        "assumptions": [*result.graph.assumptions, *result.network.notes],
        "times": result.times,
    }
