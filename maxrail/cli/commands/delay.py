"""`maxrail delay`."""

from typing import Annotated

import typer

from maxrail.cli.late_train import LateTrainFlags, names_late_train
from maxrail.cli.options import (
    AsJson,
    Force,
    PlotFile,
    ShowAll,
    TimeLimit,
    Top,
    minutes_flag,
    rows_to_show,
)
from maxrail.cli.output import report_notes, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.progress import progress_bar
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
    dispatch: Annotated[
        bool, typer.Option("--dispatch", help="Let trains change order, for the least delay.")
    ] = False,
    time_limit: TimeLimit = 60,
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
    delays, max_wait = late.delays(graph), minutes_flag("--max-wait", late.max_wait)
    rows = rows_to_show(top, show_all, view.DEFAULT_ROWS)
    if not dispatch:
        result = propagate(graph, delays, max_wait=max_wait, periods=periods)
        if plot is not None:
            write_plot(plot, "delay", graph, result, force=force)
        if as_json:
            show_json(view.delay_json(graph, result, [view.order_note(graph)]))
        else:
            report_notes(graph.assumptions)
            show(view.delay_blocks(graph, result, late_trains(graph, result), rows))
        return

    from maxrail.planning.dispatch.late.plan import dispatch_delay
    from maxrail.views.results.delay_dispatch import dispatch_json, instruction_blocks

    with progress_bar("Choosing the order") as progress:
        plan = dispatch_delay(
            graph,
            delays,
            max_wait=max_wait,
            periods=periods,
            time_limit=time_limit,
            progress=progress,
        )
    if plot is not None:
        write_plot(plot, "delay", graph, plan, force=force)
    if as_json:
        show_json(
            view.delay_json(graph, plan.outcome, plan.notes) | {"dispatch": dispatch_json(plan)}
        )
    else:
        report_notes([*graph.assumptions, *plan.notes])
        trains, instructions = (
            late_trains(graph, plan.outcome),
            instruction_blocks(graph, plan, rows),
        )
        show(view.delay_blocks(graph, plan.outcome, trains, rows, instructions))
