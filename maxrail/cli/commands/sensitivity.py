"""`maxrail sensitivity`."""

from typing import Annotated

import typer

from maxrail.cli.options import AsJson, Force, OutputFile, ShowAll, Top, parsed_flag, rows_to_show
from maxrail.cli.output import emit_file, report_notes, require_file, show, show_json
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.names import list_text
from maxrail.network.tables import ProcessKind


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind",
            metavar="KIND",
            help=list_text([k.word for k in ProcessKind], last="or", most=12) + ".",
        ),
    ] = None,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """How much slower may each run, stop or connection become?

    -o writes every process as .csv.
    """
    from maxrail.analysis.robustness.sensitivity import sensitivity
    from maxrail.network.process_kinds import process_kind
    from maxrail.views.results import sensitivity as view

    if kind is not None:
        parsed_flag("--kind", kind, process_kind)
    require_file("-o", output, (".csv",), force=force)
    graph = reading.graph(file)
    result = sensitivity(graph, kind=kind)
    if output is not None:
        emit_file(view.sensitivity_csv(graph, result), output, force=force)
    if as_json:
        show_json(view.sensitivity_json(graph, result))
    else:
        report_notes(graph.assumptions)
        show(view.sensitivity_blocks(graph, result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
