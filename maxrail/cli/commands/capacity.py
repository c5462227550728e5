"""`maxrail capacity`."""

from typing import Annotated

import typer

from maxrail.cli.options import AsJson, Force, OutputFile, PlotFile, ShowAll, Top, rows_to_show
from maxrail.cli.output import emit_table, report_notes, require_table_file, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.findings import InputError


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    via: Annotated[
        str | None,
        typer.Option(metavar="A,B,C", help="Compress the corridor through these as a whole."),
    ] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="STATION", help="Show this station's platforms, train by train."),
    ] = None,
    output: OutputFile = None,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """How full is each section, station and junction?

    --plot draws a map, or with --at a platform chart. -o writes the table as .csv.
    """
    from maxrail.analysis.capacity.occupation import capacity
    from maxrail.analysis.capacity.platform_plan import platform_plan
    from maxrail.views.results import capacity as view

    if via is not None and at is not None:
        raise InputError("--via is for a corridor, and --at for one station. Give one of them.")
    require_table_file(output, as_json=as_json, force=force)
    require_plot_file(plot, force=force)
    graph = reading.graph(file)
    result = capacity(graph, via=None if via is None else via.split(","))
    plan = None if at is None else platform_plan(graph, at)
    if plot is not None and plan is not None:
        write_plot(plot, "platforms", graph, plan, force=force)
    elif plot is not None:
        write_plot(plot, "occupation", graph, result, force=force)
    if not as_json:
        report_notes(result.assumptions)
    if not emit_table(view.capacity_csv(result), output, force=force):
        return
    if as_json:
        station = {} if plan is None else {"station": view.plan_json(graph, plan)}
        show_json(view.capacity_json(result) | station)
    elif plan is None:
        show(view.capacity_blocks(graph, result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
    else:
        show(
            view.plan_blocks(graph, result, plan, rows_to_show(top, show_all, view.DEFAULT_TRAINS))
        )
