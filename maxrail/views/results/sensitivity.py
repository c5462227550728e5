"""The result of `sensitivity`, for people and as JSON."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice

from maxrail.analysis.robustness.sensitivity import (
    ProcessLimit,
    Sensitivity,
    by_buffer,
    by_line,
    limit_counts,
    limit_rows,
)
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import process_label, process_row, sentence
from maxrail.network.names import counted
from maxrail.network.units import decimal_text
from maxrail.views.files.csv_table import csv_text
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table
from maxrail.views.wording.baseline_notes import baseline_notes, unstable_block, unstable_json

DEFAULT_ROWS = 12
_BUFFER_ROWS = 5
_COLUMNS = {
    "name": "name",
    "from": "source",
    "to": "target",
    "kind": "kind",
    "scheduled": "scheduled",
    "min": "minimum",
    "slack": "slack",
    "limit": "limit",
    "line_limit": "line_limit",
    "limit_percent": "limit_percent",
}
LIMIT_MEANING = (
    "Limit: how much longer than scheduled it could take every time, with all else at its "
    "minimum, before the timetable is unstable. Its minimum may grow by slack plus limit."
)
_ONE_TRAIN_MEANING = " One train: the same, if only one train of the line in each period is slower."


def sensitivity_blocks(graph: EventGraph, result: Sensitivity, top: int | None) -> Blocks:
    """The tightest process, the table of limits, then the thinnest buffers between trains."""
    if result.unstable_circuit and result.excess:
        yield unstable_block(graph, result.unstable_circuit, result.excess, "limits")
        return
    shown = by_line(result)
    rows = list(islice(limit_rows(shown), top))
    total, limited = limit_counts(shown)
    unlimited = f"{counted(total - limited, 'process has', 'processes have')} no limit."
    yield lines(
        plain(graph.network.name or "", "bold"),
        _tightest_sentence(graph, rows[0]) if rows else "There is no such process.",
        unlimited if 0 < limited < total else None,
        *baseline_notes(graph, result.period),
    )
    if rows:
        headers, cells, note = limit_table(graph, rows)
        title = "How much slower each process may become (minutes)"
        yield table(title, headers, cells, total=total, note=note)
    if buffers := _thinnest_buffers(graph, result, min(top or _BUFFER_ROWS, _BUFFER_ROWS)):
        headers = ("Process", ">Scheduled", ">Minimum", ">Buffer")
        yield table("The thinnest buffers between trains (minutes)", headers, buffers)


def _usable_limit(row: ProcessLimit) -> Fraction | None:
    """The limit that holds for an edit of the file, which slows all trains of a line."""
    return row.limit if row.line_limit is None else row.line_limit


def _tightest_sentence(graph: EventGraph, row: ProcessLimit) -> str:
    limit = _usable_limit(row)
    if limit is None:
        return "No process has a limit: none of them lies on a circuit."
    room = f"can take up to {in_minutes(limit)} longer than scheduled"
    if limit <= 0:
        room = f"must take {in_minutes(-limit)} less" if limit else "has no time to lose"
    if limit != row.limit:
        room += ", on every train of its line"
    return f"The tightest process {room}: {process_label(graph, row.process)}."


def negative_limit_note(limits: Iterable[Fraction | None]) -> str:
    """What a limit below 0 means, if there is one. It starts with a space."""
    if all(limit is None or limit >= 0 for limit in limits):
        return ""
    return (
        " Below 0, it must be that much quicker than scheduled, as when it makes up for "
        "processes that are scheduled too short."
    )


def limit_table(
    graph: EventGraph, rows: Sequence[ProcessLimit]
) -> tuple[tuple[str, ...], list[tuple[str, ...]], str]:
    """The headers, the cells, and a note on what they mean."""
    differ = any(_usable_limit(row) != row.limit for row in rows)
    cells = []
    for row in rows:
        limit = _usable_limit(row)
        share = "-"
        if limit is not None and row.scheduled > 0:
            share = decimal_text(100 * limit / row.scheduled, 1)
        cells.append(
            (
                process_row(graph, row.process),
                *map(figure, (row.scheduled, row.slack, limit)),
                share,
                *["" if limit == row.limit else figure(row.limit)] * differ,
            )
        )
    headers = ("Process", ">Scheduled", ">Slack", ">Limit", ">%", *[">One train"] * differ)
    below_zero = negative_limit_note(map(_usable_limit, rows))
    return headers, cells, LIMIT_MEANING + below_zero + _ONE_TRAIN_MEANING * differ


def _thinnest_buffers(graph: EventGraph, result: Sensitivity, most: int) -> list[tuple[str, ...]]:
    """Rows that would read the same, as for each train of a frequent line, are shown once."""
    distinct: dict[tuple[str, ...], None] = {}
    for row in limit_rows(by_buffer(result)):
        label = sentence(process_label(graph, row.process))
        distinct[label, *map(figure, (row.scheduled, row.minimum, row.slack))] = None
        if len(distinct) == most:
            break
    return list(distinct)


def sensitivity_csv(graph: EventGraph, result: Sensitivity) -> str:
    """Every process, tightest first, in words and with the keys of the JSON."""
    rows = ({"process": process_row(graph, row.process), **_facts(row)} for row in result.processes)
    return csv_text(("process", *_COLUMNS), ([*row.values()] for row in rows))


def _facts(row: ProcessLimit) -> Json:
    return {key: getattr(row, field) for key, field in _COLUMNS.items()}


def sensitivity_json(graph: EventGraph, result: Sensitivity) -> Json:
    """Every process, tightest first."""
    return {
        "period": result.period,
        **unstable_json(result.unstable_circuit, result.excess),
        "assumptions": [*graph.assumptions, *baseline_notes(graph, result.period)],
        "processes": [_facts(row) for row in result.processes],
    }
