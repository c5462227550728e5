"""The max-plus system, for people and as JSON."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from rich.console import RenderableType

from maxrail.algebra.iteration import Matrix
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import FirstOrder, token_matrices
from maxrail.network.names import counted
from maxrail.network.units import minutes
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, clock, figure, lines, plain, table

DEFAULT_ROWS = 20
# More columns or matrices than this are no longer legible in a terminal.
WIDEST_MATRIX = 8
_MOST_MATRICES = 4
_NO_PROCESS = "Row i, column j is the process from j to i. A dot means no process."


def model_blocks(graph: EventGraph, top: int | None) -> Blocks:
    """The higher-order system as events and processes, and as matrices if it is small."""
    yield lines(
        plain(graph.network.name or "", "bold"),
        f"A max-plus system of order {graph.order}, with {counted(graph.event_count, 'event')} and "
        f"{counted(graph.process_count, 'process', 'processes')}.",
        "Each process says: To(k) >= From(k - Tokens) + Min, for every period k.",
        "Tokens are the periods that a process spans, and the order is the most that any does.",
    )
    events = (
        (
            event_id,
            facts["kind"],
            facts["line"] or "-",
            facts["station"] or "-",
            "-" if facts["time"] is None else clock(facts["time"]),
        )
        for event_id, facts in zip(
            graph.event_ids, map(graph.event_facts, range(graph.event_count)), strict=True
        )
    )
    headers = ("Event", "Kind", "Line", "Station", ">Time")
    yield table("Events", headers, events, total=graph.event_count, top=top)
    processes = (
        (f["from"], f["to"], f["kind"], figure(f["min"]), str(f["tokens"]), figure(f["slack"]))
        for f in map(graph.process_facts, range(graph.process_count))
    )
    yield table(
        "Processes (minutes)",
        ("From", "To", "Kind", ">Min", ">Tokens", ">Slack"),
        processes,
        total=graph.process_count,
        top=top,
    )
    if graph.event_count <= WIDEST_MATRIX and len(np.unique(graph.tokens)) <= _MOST_MATRICES:
        for tokens, matrix in token_matrices(graph).items():
            title = f"A{tokens}: the processes with {counted(tokens, 'token')}"
            yield matrix_table(title, graph.event_ids, _in_minutes(matrix), _NO_PROCESS)


def first_order_blocks(
    graph: EventGraph, system: FirstOrder, top: int | None, *, counter: bool
) -> Blocks:
    """The first-order matrix, or its entries if it is too wide."""
    size = len(system.states)
    name, unit = "The first-order system x(k) = A x(k - 1)", "minutes"
    key = "A state marked (k-n) is its event n periods earlier."
    if counter:
        name, unit = "The min-plus counter system n(t) = A n(t - 1)", "trains"
        key = "A state counts how often its event has happened by minute t, or by minute t-n."
    yield lines(
        plain(graph.network.name or "", "bold"),
        f"{name} has {counted(size, 'state')}: "
        f"{counted(graph.event_count, 'event')} and {size - graph.event_count:,} auxiliary.",
        key,
    )
    if size <= WIDEST_MATRIX:
        yield matrix_table(f"A ({unit})", system.states, _in_minutes(system.matrix_ms), _NO_PROCESS)
        return
    rows, columns = np.nonzero(np.isfinite(system.matrix_ms))
    entries = (
        (
            system.states[row],
            system.states[column],
            figure(minutes(int(system.matrix_ms[row, column]))),
        )
        for row, column in zip(rows, columns, strict=True)
    )
    headers = ("Row (to)", "Column (from)", f">{unit.capitalize()}")
    yield table("The entries of A", headers, entries, total=len(rows), top=top)


def matrix_table(
    title: str, names: Sequence[str], matrix: Sequence[Sequence[Fraction | None]], note: str
) -> RenderableType:
    """A small square matrix. Its columns are numbered where the names would not fit."""
    numbered = sum(map(len, names)) > 40
    heads = [str(number) for number in range(1, len(names) + 1)] if numbered else names
    rows = (
        (f"{head} {name}" if numbered else name, *("." if e is None else figure(e) for e in row))
        for head, name, row in zip(heads, names, matrix, strict=True)
    )
    return table(title, ("", *(f">{head}" for head in heads)), rows, note=note)


def _in_minutes(matrix: Matrix) -> list[list[Fraction | None]]:
    rows: list[list[Fraction | None]] = [[None] * len(matrix) for _ in matrix]
    for row, column in zip(*np.nonzero(np.isfinite(matrix)), strict=True):
        rows[row][column] = minutes(int(matrix[row, column]))
    return rows


def model_json(graph: EventGraph, system: FirstOrder | None) -> Json:
    """All events and processes, and the first-order matrix if it was asked for."""
    document: Json = {
        "period": graph.period,
        "order": graph.order,
        "events": [
            {"id": event_id, **graph.event_facts(event)}
            for event, event_id in enumerate(graph.event_ids)
        ],
        "processes": [graph.process_facts(process) for process in range(graph.process_count)],
    }
    if system is not None:
        document |= {"states": system.states, "matrix": _in_minutes(system.matrix_ms)}
    return document
