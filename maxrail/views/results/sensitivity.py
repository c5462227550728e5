"""The result of `sensitivity`, for people and as JSON."""

from maxrail.analysis.robustness.sensitivity import (
    ProcessLimit,
    Sensitivity,
    limit_counts,
    tightest,
    without_headways,
)
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import process_label, sentence
from maxrail.network.names import counted
from maxrail.network.units import decimal_text
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table
from maxrail.views.wording.baseline_notes import basis_notes, overload_block, overload_json

DEFAULT_ROWS = 15
LIMIT_HEADERS = ("Process", ">Scheduled", ">Slack", ">Limit", ">%")
LIMIT_MEANING = (
    "Limit: how much longer than scheduled it could take every time, with all else at its "
    "minimum, before the timetable is unstable."
)


def sensitivity_blocks(graph: EventGraph, result: Sensitivity, top: int | None) -> Blocks:
    """The tightest process, then the table."""
    if result.unstable_circuit and result.excess:
        yield overload_block(graph, result.unstable_circuit, result.excess, "limits")
        return
    shown = result if top is None else without_headways(result)
    rows = tightest(shown, top)
    total, limited = limit_counts(shown)
    hidden = limit_counts(result)[0] - total
    headways = counted(hidden, "headway is", "headways are")
    answer = "No process has a limit: none of them lies on a circuit."
    if not total:
        answer = "There is no such process."
    elif (limit := rows[0].limit) is not None:
        room = f"can take up to {in_minutes(limit)} longer than scheduled"
        if limit <= 0:
            room = f"must take {in_minutes(-limit)} less" if limit else "has no time to lose"
        answer = f"The tightest process {room}: {process_label(graph, rows[0].process)}."
    unlimited = f"{counted(total - limited, 'process has', 'processes have')} no limit."
    yield lines(
        plain(graph.network.name or "", "bold"),
        answer,
        unlimited if 0 < limited < total else None,
        f"{headways} not shown. Use --kind headway or --all." if hidden else None,
        *basis_notes(graph, result.period),
    )
    if total:
        yield table(
            "How much slower each process may become (minutes)",
            LIMIT_HEADERS,
            (limit_cells(graph, row) for row in rows),
            total=total,
            note=LIMIT_MEANING,
        )


def limit_cells(graph: EventGraph, row: ProcessLimit) -> tuple[str, ...]:
    """One row under `LIMIT_HEADERS`."""
    return (
        sentence(process_label(graph, row.process)),
        *map(figure, (row.scheduled, row.slack, row.limit)),
        "-" if row.limit_percent is None else decimal_text(row.limit_percent, 1),
    )


def sensitivity_json(graph: EventGraph, result: Sensitivity) -> Json:
    """Every process, tightest first."""
    return {
        "period": result.period,
        **overload_json(result.unstable_circuit, result.excess),
        "assumptions": [*graph.assumptions, *basis_notes(graph, result.period)],
        "processes": [
            {
                "name": row.name,
                "from": row.source,
                "to": row.target,
                "kind": row.kind,
                "scheduled": row.scheduled,
                "min": row.minimum,
                "slack": row.slack,
                "limit": row.limit,
                "limit_percent": row.limit_percent,
            }
            for row in result.processes
        ],
    }
