"""`maxrail show`."""

from typing import Annotated

import typer

from maxrail.cli.options import AsJson, Force, OutputFile, PlotFile, ShowAll, Top, rows_to_show
from maxrail.cli.output import page_width, report, report_notes, require_file, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.reading import FileArgument, Reading, reads_network


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    via: Annotated[
        str | None,
        typer.Option(metavar="A,B,C", help="All trains along these stations, not line by line."),
    ] = None,
    line: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this line. May be repeated.")
    ] = None,
    start: Annotated[
        str | None,
        typer.Option("--from", metavar="HH:MM", help="By default, the file's own first hour."),
    ] = None,
    periods: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="By default 1, or in a plot enough for a journey."),
    ] = None,
    output: OutputFile = None,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Print the timetable, write it as .xlsx or .csv, or draw its time-distance diagram."""
    from maxrail.analysis.schedule.printed import show_timetable
    from maxrail.views.files.timetable import SUFFIXES, save_timetable
    from maxrail.views.results import printed as view

    require_file("-o", output, SUFFIXES, force=force)
    require_plot_file(plot, force=force)
    result = show_timetable(
        reading.graph(file),
        via=via.split(",") if via is not None else (),
        lines=line or (),
        start=start,
        periods=periods or 1,
    )
    if not as_json:
        report_notes(result.assumptions)
    if output is not None:
        save_timetable(result, output, force=force)
        report(f"Wrote {output}.")
    if plot is not None:
        write_plot(plot, "timetable", result, periods, force=force)
    if as_json:
        show_json(view.printed_json(result))
    elif output is None and plot is None:
        conflicts = rows_to_show(top, show_all, view.DEFAULT_CONFLICTS)
        show(view.printed_blocks(result, page_width(), conflicts))
