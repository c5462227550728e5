"""`maxrail analyze`."""

from enum import StrEnum
from typing import Annotated

import typer

from maxrail.cli.options import AsJson, Force, PlotFile, ShowAll, Top, rows_to_show
from maxrail.cli.output import EXIT_FAILED, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.reading import FileArgument, Reading, reads_network


class Method(StrEnum):
    """The values of --method."""

    HOWARD = "howard"
    KARP = "karp"
    POWER = "power"


class MarginOn(StrEnum):
    """The values of --margin-on."""

    DEPARTURES = "departures"
    ALL = "all"


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    method: Annotated[
        Method,
        typer.Option(case_sensitive=False, help="The algorithm. All are exact; howard is fastest."),
    ] = Method.HOWARD,
    margin_on: Annotated[
        MarginOn,
        typer.Option(case_sensitive=False, help="Which events lose time in the margin."),
    ] = MarginOn.DEPARTURES,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Is the timetable stable, what limits it, and how much margin has it?"""
    from maxrail.analysis.robustness.bottleneck import find_bottleneck
    from maxrail.analysis.stability.verdict import analyze
    from maxrail.views.results import stability as view

    require_plot_file(plot, force=force)
    graph = reading.graph(file)
    result = analyze(graph, method=method.value, margin_on=margin_on.value)
    steps = rows_to_show(top, show_all or as_json, view.DEFAULT_STEPS)
    bottleneck = find_bottleneck(graph, result, steps)
    if plot is not None:
        write_plot(plot, "network", graph, result, force=force)
    if as_json:
        show_json(view.stability_json(graph, result, bottleneck))
    else:
        show(
            view.stability_blocks(
                graph,
                result,
                bottleneck,
                margin_on_all=margin_on is MarginOn.ALL,
                side_rows=rows_to_show(top, show_all, view.DEFAULT_SIDE_ROWS),
            )
        )
    if result.deadlock:
        raise typer.Exit(EXIT_FAILED)
