"""`maxrail fleet`."""

import re
from fractions import Fraction
from typing import Annotated

import typer

from maxrail.cli.editing import EditedFile
from maxrail.cli.options import (
    AsJson,
    Force,
    OutputFile,
    PlotFile,
    ShowAll,
    TimeLimit,
    Top,
    minutes_flag,
    rows_to_show,
)
from maxrail.cli.output import report_findings, report_notes, require_file, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.names import counted


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    add: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="The best places for N more trains. By default 1."),
    ] = None,
    trains: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="The best use of N trains, placed afresh."),
    ] = None,
    target: Annotated[
        str | None, typer.Option(metavar="T", help="The fewest trains for this cycle time.")
    ] = None,
    time_limit: TimeLimit = 60,
    output: OutputFile = None,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Where should the next trains go, and how many are needed?

    -o writes a copy of the file with that fleet, retimed if it must be to pass 'check'.
    """
    from maxrail.planning.fleet.plan import plan_fleet
    from maxrail.views.results import fleet as view

    exact = re.fullmatch(r"[0-9]{1,9}/[1-9][0-9]{0,8}", target or "")
    cycle_time = Fraction(exact[0]) if exact else minutes_flag("--target", target)
    require_file("-o", output, (), force=force)
    require_plot_file(plot, force=force)
    source = EditedFile.read(reading, file)
    with progress_bar("Placing trains") as progress:
        result = plan_fleet(
            source.network,
            add=1 if (add, trains, target) == (None, None, None) else add,
            trains=trains,
            target=cycle_time,
            period=reading.period,
            no_wait=reading.no_wait,
            time_limit=time_limit,
            retime=output is not None,
            progress=progress,
        )
    if plot is not None:
        write_plot(plot, "fleet", result, force=force)
    heading = f"With a fleet of {counted(result.steps[-1].trains, 'train')}."
    output_is_free = source.emit_copy(result.network, heading, output, force=force)
    if output is not None:
        report_notes(view.written_notes(result))
        report_findings(result.findings)
    if not output_is_free:
        return
    if as_json:
        show_json(view.fleet_json(result))
    else:
        report_notes([*result.graph.assumptions, *result.assumptions])
        show(view.fleet_blocks(result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
