"""`maxrail recovery`."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from maxrail.cli.options import (
    AsJson,
    Force,
    OutputFile,
    PlotFile,
    ShowAll,
    Top,
    minutes_flag,
    parsed_flag,
    rows_to_show,
)
from maxrail.cli.output import report, report_notes, require_file, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.findings import InputError
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    impact: Annotated[
        str | None, typer.Option(metavar="ID", help="What a delay of this event reaches.")
    ] = None,
    exposure: Annotated[
        str | None, typer.Option(metavar="ID", help="Which delays reach this event.")
    ] = None,
    minutes: Annotated[str, typer.Option(metavar="M", help="The delay to rank events by.")] = "3",
    output: OutputFile = None,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Which train does most harm when late, and which suffers most?

    -o writes the recovery times as .csv or .npy.
    """
    from maxrail.analysis.robustness.recovery import recovery
    from maxrail.views.results import recovery as view
    from maxrail.views.wording.baseline_notes import unstable_block

    if impact is not None and exposure is not None:
        raise InputError("Give --impact or --exposure, not both.")
    delay = minutes_flag("--minutes", minutes) or Fraction(0)
    require_file("-o", output, (".csv", ".npy"), force=force)
    require_plot_file(plot, force=force)
    graph = reading.graph(file)
    result = recovery(graph)
    rows = rows_to_show(top, show_all or as_json, view.DEFAULT_ROWS)
    named = exposure if impact is None else impact
    flag = "--exposure" if impact is None else "--impact"
    event = None if named is None else parsed_flag(flag, named, graph.find_event)
    if plot is not None:
        write_plot(plot, "recovery", graph, result, force=force)

    parts: Json
    blocks: Blocks
    if result.unstable_circuit and result.excess and output is None:
        parts = {"matrix" if event is None else "recovery": None}
        blocks = iter(
            [unstable_block(graph, result.unstable_circuit, result.excess, "recovery times")]
        )
    elif event is None:
        if output is not None:
            _write(output, result.events, result.events, result.matrix, force=force)
        parts = view.matrix_json(result) if as_json else {}
        ranking = result.ranking(delay, top=rows)
        parts["ranking"] = view.ranking_json(ranking)
        blocks = view.ranking_blocks(graph, result, ranking, delay)
    else:
        name = graph.event_ids[event]
        times = result.exposure(name) if impact is None else result.impact(name)
        if output is not None:
            affected = [name] if impact is None else result.events
            delayed = result.events if impact is None else [name]
            values = [float("inf" if time is None else time) for time in times.values()]
            _write(output, affected, delayed, values, force=force)
        parts = {"event": name, "recovery": times}
        blocks = view.event_blocks(graph, result, event, times, impact=impact is not None, top=rows)
    if as_json:
        show_json(view.recovery_json(graph, result, parts))
    else:
        report_notes(graph.assumptions)
        show(blocks)


def _write(
    path: Path, rows: Sequence[str], columns: Sequence[str], values: "ArrayLike", *, force: bool
) -> None:
    import numpy as np

    from maxrail.formats.text import whole_file
    from maxrail.views.results.recovery import write_csv

    matrix = np.asarray(values, dtype=np.float64)
    with whole_file(path, force=force) as scratch:
        if path.suffix.lower() == ".npy":
            with scratch.open("wb") as binary:
                np.save(binary, matrix)
        else:
            with scratch.open("w", encoding="utf-8", newline="") as text:
                write_csv(text, rows, columns, matrix.reshape(len(rows), len(columns)))
    report(f"Wrote {path}.")
