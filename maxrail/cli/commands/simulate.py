"""`maxrail simulate`."""

import os
from contextlib import nullcontext
from typing import Annotated

import typer

from maxrail.cli.options import (
    AsJson,
    Force,
    MaxWait,
    PlotFile,
    ShowAll,
    Top,
    minutes_flag,
    parsed_flag,
    rows_to_show,
)
from maxrail.cli.output import report, report_notes, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.findings import InputError
from maxrail.network.names import folded, quoted


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    disturb: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND=LAW",
            show_default="the file's disturbances, else run=exp:5%",
            help="Random extra time with this mean: run=exp:5%, dwell=lognormal:30s:0.8, "
            "turn=weibull:1:1.5. May be repeated.",
        ),
    ] = None,
    runs: Annotated[int, typer.Option(metavar="N", help="Independent runs.")] = 1000,
    periods: Annotated[int, typer.Option(metavar="N", help="Periods measured in each run.")] = 50,
    warmup: Annotated[int, typer.Option(metavar="N", help="Periods run before those.")] = 20,
    seed: Annotated[
        int, typer.Option(metavar="N", help="The same seed gives the same result.")
    ] = 0,
    late: Annotated[str, typer.Option(metavar="M", help="Punctual is at most this late.")] = "3",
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

    laws = _laws(disturb) if disturb else None
    threshold, limit = minutes_flag("--late", late) or 0, minutes_flag("--max-wait", max_wait)
    require_plot_file(plot, force=force)
    graph = reading.graph(file)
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
            executor=executor,
            progress=progress,
        )
    if plot is not None:
        write_plot(plot, "simulation", graph, result, force=force)
    if as_json:
        if warning := view.overload_warning(result):
            report(f"warning: {warning}")
        show_json(view.simulation_json(graph, result))
    else:
        report_notes(graph.assumptions)
        show(view.simulation_blocks(graph, result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))


def _laws(flags: list[str]) -> dict[str, str]:
    from maxrail.network.laws import disturbed_kind, parse_law

    laws: dict[str, str] = {}

    def add(text: str) -> None:
        kind, equals, law = text.partition("=")
        if not equals:
            raise InputError(f"{quoted(text)} needs a kind and a law, as in run=exp:5%.")
        if folded(kind) in laws:
            raise InputError(f"{quoted(kind)} is given twice. Keep one law.")
        disturbed_kind(kind)
        parse_law(law)
        laws[folded(kind)] = law.strip()

    for flag in flags:
        parsed_flag("--disturb", flag, add)
    return laws
