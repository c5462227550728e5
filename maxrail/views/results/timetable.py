"""A planned timetable, as a departure board and as JSON."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from rich.console import RenderableType

from maxrail.graph.labels import (
    event_label,
    is_labelled,
    line_name,
    place,
    process_label,
    sentence,
    station_name,
)
from maxrail.network.findings import Finding
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import minutes, moment_text
from maxrail.planning.timetable.results import Timetable
from maxrail.views.json_output import Json, with_exact
from maxrail.views.results.check import finding_json, finding_line
from maxrail.views.terminal import Blocks, Unwrapped, clock, figure, in_minutes, lines, plain, table

DEFAULT_ROWS = 30


def timetable_summary(result: Timetable) -> str:
    """The period and the margin in a sentence."""
    text = f"This timetable repeats every {in_minutes(result.period)}"
    if result.cycle_time is not None and result.period - result.cycle_time < 1 / 60_000:
        return f"{text}, which is as fast as these trains can go. It has no time to spare."
    if result.spare:
        return f"{text}, and every departure has {in_minutes(result.spare)} to spare."
    return f"{text}."


def timetable_blocks(result: Timetable, top: int | None) -> Blocks:
    """The departures, how the runs differ from before, and what `check` would find."""
    yield lines(plain(result.graph.network.name or "", "bold"), timetable_summary(result))
    yield departure_board(result, top)
    if changed := _changed_runs(result):
        yield table(
            "Runs that change, in minutes",
            ("Run", ">Minimum", ">Before", ">Now"),
            ((label, *map(figure, durations)) for label, *durations in changed),
            total=len(changed),
            top=top,
            note="Every time is set afresh, and runs lose their supplement. To change as little "
            "as possible, use 'maxrail repair'.",
        )
    yield from failure_blocks(result.findings)


def _changed_runs(result: Timetable) -> list[tuple[str, Fraction, Fraction, Fraction]]:
    """Each with its minimum and its old and new duration, the largest change first."""
    graph = result.graph
    if result.before is None or (old := result.before.scheduled_ms) is None:
        return []
    assert graph.scheduled_ms is not None
    change = np.abs(graph.scheduled_ms - old)
    runs = np.flatnonzero((graph.kind == ProcessKind.RUN) & (change > 0))
    least, new = graph.minimum_ms, graph.scheduled_ms
    rows = (
        (
            sentence(process_label(graph, run)),
            minutes(least[run]),
            minutes(old[run]),
            minutes(new[run]),
        )
        for run in runs[np.argsort(-change[runs], kind="stable")].tolist()
    )
    return list(dict.fromkeys(rows))


def failure_lines(findings: Sequence[Finding]) -> list[str]:
    """Why a timetable that was made does not pass."""
    return ["It does not pass 'maxrail check':", *map(finding_line, findings)] if findings else []


def failure_blocks(findings: Sequence[Finding]) -> Blocks:
    """`failure_lines` as a block."""
    if findings:
        title, *rest = failure_lines(findings)
        yield Unwrapped(lines(plain(title, "bold red"), *rest))


def departure_board(
    result: Timetable, top: int | None, of_lines: Sequence[str] = ()
) -> RenderableType:
    """Each station's departures in one period. Events with no station are listed by time."""
    graph = result.graph
    assert graph.time_ms is not None and graph.period_ms is not None
    shown = [number for number, line in enumerate(graph.lines) if line.id in of_lines]
    chosen = np.isin(graph.event_line, shown) | (not shown)
    departures = np.flatnonzero((graph.event_kind == EventKind.DEPARTURE) & chosen).tolist()
    if not (departures and is_labelled(graph, *departures)):
        rows = (
            (sentence(event_label(graph, event)), clock(result.times[graph.event_ids[event]]))
            for event in np.argsort(graph.time_ms, kind="stable").tolist()
        )
        return table("Events", ("Event", ">Time"), rows, total=graph.event_count, top=top)
    times = (graph.time_ms % graph.period_ms).tolist()
    departures.sort(key=lambda event: (place(graph, event), times[event]))
    board = (
        (
            ""
            if before >= 0 and place(graph, before) == place(graph, event)
            else place(graph, event),
            moment_text(times[event]),
            sentence(line_name(graph, event) or ""),
            station_name(graph, towards) if (towards := graph.event_towards[event]) >= 0 else "",
        )
        for before, event in zip([-1, *departures], departures, strict=False)
    )
    return table(
        "Departures in one period",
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
        "assumptions": [*result.graph.assumptions, *result.network.reading_notes],
        "times": result.times,
        "findings": list(map(finding_json, result.findings)),
    }
