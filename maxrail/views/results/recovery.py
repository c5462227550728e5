"""Recovery times, for people, as JSON and as CSV."""

import csv
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from maxrail.analysis.robustness.recovery import Reach, Recovery
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import event_label, event_row, if_late, sentence
from maxrail.network.names import counted
from maxrail.views.files.csv_table import text_cell
from maxrail.views.json_output import Json
from maxrail.views.results.model import WIDEST_MATRIX, matrix_table
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table
from maxrail.views.wording.baseline_notes import baseline_notes, unstable_json

DEFAULT_ROWS = 15
Times = Mapping[str, Fraction | None]


def ranking_blocks(
    graph: EventGraph, result: Recovery, ranking: Sequence[Reach], delay: Fraction
) -> Blocks:
    """The event that does most harm, then the ranking, then the matrix if it is small."""
    worst = ranking[0]
    answer = f"A delay of {in_minutes(delay)} reaches no other event, wherever it starts."
    if worst.reaches:
        answer = (
            f"{if_late(graph, graph.find_event(worst.event), delay)}, that reaches "
            f"{counted(worst.reaches, 'other event')}. No other event's delay reaches more."
        )
    yield lines(
        plain(graph.network.name or "", "bold"), answer, *baseline_notes(graph, result.period)
    )
    yield table(
        f"Events by how many others a delay of {in_minutes(delay)} reaches",
        ("Event", "Id", ">Reaches", ">Recovery"),
        (
            (_label(graph, row.event), row.event, f"{row.reaches:,}", figure(row.circuit_recovery))
            for row in ranking
        ),
        total=graph.event_count,
        note="Recovery: the most minutes that it can be late without delaying itself in a later "
        "period. For one event's details, use --impact ID or --exposure ID.",
    )
    if graph.event_count <= WIDEST_MATRIX:
        yield matrix_table(
            "Recovery times (minutes)",
            result.events,
            [[None if time == inf else Fraction(time) for time in row] for row in result.matrix],
            "The most that the column's event can be late without delaying the row's. "
            "A dot means that no delay gets there.",
        )


def _label(graph: EventGraph, event_id: str) -> str:
    return event_row(graph, graph.find_event(event_id))


def event_blocks(
    graph: EventGraph, result: Recovery, event: int, times: Times, *, impact: bool, top: int | None
) -> Blocks:
    """One event's impact on the others, or its exposure to them, nearest first."""
    linked = sorted(((t, name) for name, t in times.items() if t is not None), key=lambda p: p[0])
    own = times[graph.event_ids[event]]
    others = counted(len(linked) - (own is not None), "other event")
    label = event_label(graph, event)
    yield lines(
        plain(graph.network.name or "", "bold"),
        sentence(f"{label}: {'can delay' if impact else 'can be delayed by'} {others}."),
        "No delay of its own comes back to it."
        if own is None
        else f"Up to {in_minutes(own)} late, it does not delay itself in a later period.",
        *baseline_notes(graph, result.period),
    )
    if linked:
        whose = (
            "it can be late without delaying each"
            if impact
            else "each can be late without delaying it"
        )
        yield table(
            f"{'Impact' if impact else 'Exposure'}: the most minutes that {whose}",
            ("Event", "Id", ">Recovery"),
            ((_label(graph, name), name, figure(time)) for time, name in linked),
            total=len(linked),
            top=top,
        )


def recovery_json(graph: EventGraph, result: Recovery, parts: Json) -> Json:
    """The event ids, with the matrix or one event's times in `parts`."""
    return {
        "period": result.period,
        **unstable_json(result.unstable_circuit, result.excess),
        "assumptions": [*graph.assumptions, *baseline_notes(graph, result.period)],
        "events": result.events,
        **parts,
    }


def matrix_json(result: Recovery) -> Json:
    """The whole matrix, with null for infinity."""
    return {"matrix": [_shared_cells(row, None) for row in result.matrix]}


def ranking_json(ranking: Sequence[Reach]) -> list[Json]:
    """Each event's reach."""
    return [
        {"event": row.event, "reaches": row.reaches, "circuit_recovery": row.circuit_recovery}
        for row in ranking
    ]


def _shared_cells(row: NDArray[np.float64], infinity: str | None) -> list[object]:
    """A row's few distinct values are made once, since the matrix may have 25 million."""
    values, places = np.unique(row, return_inverse=True)
    cells = [infinity if v == inf else int(v) if v % 1 == 0 else v for v in values.tolist()]
    return list(np.array(cells, dtype=object)[places])


def write_csv(
    stream: TextIO, rows: Sequence[str], columns: Sequence[str], matrix: NDArray[np.float64]
) -> None:
    """Minutes, under the delayed events' ids and beside the affected ones'."""
    writer = csv.writer(stream)
    writer.writerow(["affected", *map(text_cell, columns)])
    for name, row in zip(rows, matrix, strict=True):
        writer.writerow([text_cell(name), *_shared_cells(row, "inf")])
