"""`maxrail sensitivity`."""

from typing import Annotated

import typer

from maxrail.cli.options import AsJson, ShowAll, Top, parsed_flag, rows_to_show
from maxrail.cli.output import report_notes, show, show_json
from maxrail.cli.reading import FileArgument, Reading, reads_network

PLACE = 40


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help="run, dwell, turn, transfer, headway or meet."),
    ] = None,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """How much slower may each run, stop or connection become?"""
    from maxrail.analysis.robustness.sensitivity import sensitivity
    from maxrail.network.process_kinds import process_kind
    from maxrail.views.results import sensitivity as view

    if kind is not None:
        parsed_flag("--kind", kind, process_kind)
    graph = reading.graph(file)
    result = sensitivity(graph, kind=kind)
    if as_json:
        show_json(view.sensitivity_json(graph, result))
    else:
        report_notes(graph.assumptions)
        show(view.sensitivity_blocks(graph, result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
