"""`maxrail delay`."""

from typing import Annotated

import typer

from maxrail.cli.late_train import LateTrainFlags, names_late_train
from maxrail.cli.options import AsJson, Force, PlotFile, ShowAll, Top, minutes_flag, rows_to_show
from maxrail.cli.output import report_notes, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.reading import FileArgument, Reading, reads_network


@reads_network
@names_late_train
def command(
    reading: Reading,
    late: LateTrainFlags,
    file: FileArgument = None,
    periods: Annotated[
        int, typer.Option(metavar="N", help="How long to follow a delay that never settles.")
    ] = 10,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """What does a late train do, and when does the delay settle?"""
    from maxrail.analysis.delay.late_trains import late_trains
    from maxrail.analysis.delay.propagation import propagate
    from maxrail.views.results import delay as view

    require_plot_file(plot, force=force)
    graph = reading.graph(file)
    result = propagate(
        graph,
        late.delays(graph),
        max_wait=minutes_flag("--max-wait", late.max_wait),
        periods=periods,
    )
    if plot is not None:
        write_plot(plot, "delay", graph, result, force=force)
    if as_json:
        show_json(view.delay_json(graph, result))
        return
    report_notes(graph.assumptions)
    rows = rows_to_show(top, show_all, view.DEFAULT_ROWS)
    show(view.delay_blocks(graph, result, late_trains(graph, result), rows))
