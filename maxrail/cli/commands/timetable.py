"""`maxrail timetable`."""

from typing import Annotated

import typer

from maxrail.cli.options import AsJson, Force, OutputFile, ShowAll, Top, rows_to_show
from maxrail.cli.output import emit_network, report_notes, require_file, show, show_json
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.findings import InputError


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    fastest: Annotated[
        bool, typer.Option("--fastest", help="At the cycle time, whatever the file's period.")
    ] = False,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Make the regular timetable, with the margin spread over every departure.

    -o writes it as a network file.
    """
    from maxrail.planning.timetable.regular import plan_timetable
    from maxrail.views.results import timetable as view

    if fastest and reading.period is not None:
        raise InputError("Give --fastest or --period, not both.")
    require_file("-o", output, (), force=force)
    network = reading.network(file)
    result = plan_timetable(
        network, period=reading.period, fastest=fastest, no_wait=reading.no_wait
    )
    if not emit_network(result.network, view.timetable_summary(result), output, force=force):
        return
    if as_json:
        show_json(view.timetable_json(result))
    else:
        report_notes(result.graph.assumptions)
        show(view.timetable_blocks(result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
