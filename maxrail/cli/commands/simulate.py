"""`maxrail simulate`."""

import os
from contextlib import nullcontext
from typing import Annotated

import typer

from maxrail.cli.disturbing import Disturb, Late, Periods, Runs, Seed, Warmup, laws_flag
from maxrail.cli.observing import Observing, reads_observations
from maxrail.cli.options import (
    AsJson,
    Force,
    MaxWait,
    PlotFile,
    ShowAll,
    Top,
    minutes_flag,
    rows_to_show,
)
from maxrail.cli.output import report, report_notes, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import FileArgument, Reading, reads_network


@reads_network
@reads_observations
def command(
    reading: Reading,
    observing: Observing,
    file: FileArgument = None,
    disturb: Disturb = None,
    runs: Runs = 1000,
    periods: Periods = 50,
    warmup: Warmup = 20,
    seed: Seed = 0,
    late: Late = "3",
    max_wait: MaxWait = None,
    reorder: Annotated[
        bool, typer.Option("--reorder", help="The train that is ready first goes first.")
    ] = False,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, help="Processes to work in.")] = 1,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """What punctuality can be expected, with random delays everywhere?"""
    from concurrent.futures import ProcessPoolExecutor

    from maxrail.analysis.simulation.simulate import simulate
    from maxrail.views.results import simulation as view

    laws = laws_flag(disturb)
    threshold, limit = minutes_flag("--late", late) or 0, minutes_flag("--max-wait", max_wait)
    require_plot_file(plot, force=force)
    graph = reading.graph(file)
    observed = observing.read()
    workers = min(jobs, os.cpu_count() or 1)
    pool = ProcessPoolExecutor(workers) if workers > 1 else nullcontext()
    with pool as executor, progress_bar("Simulating") as progress:
        result = simulate(
            graph,
            laws,
            runs=runs,
            periods=periods,
            warmup=warmup,
            seed=seed,
            late=threshold,
            max_wait=limit,
            reorder=reorder,
            observed=observed,
            executor=executor,
            progress=progress,
        )
    if plot is not None:
        write_plot(
            plot, "simulation" if observed is None else "observed", graph, result, force=force
        )
    if as_json:
        if warning := view.overload_warning(result):
            report(f"warning: {warning}")
        show_json(view.simulation_json(graph, result))
    else:
        report_notes(graph.assumptions)
        show(view.simulation_blocks(graph, result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
