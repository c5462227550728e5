"""`maxrail evolve`."""

from typing import Annotated

import typer

from maxrail.cli.options import AsJson, ShowAll, Top, parsed_flag, rows_to_show
from maxrail.cli.output import report_notes, show, show_json
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.units import minutes, parse_duration


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    start: Annotated[
        str, typer.Option(metavar="M,M,...", help="A minute for each event, or one for all.")
    ] = "0",
    periods: Annotated[int, typer.Option(metavar="N", help="How many periods to show.")] = 10,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Departures period by period, if every train leaves as soon as it can."""
    from maxrail.analysis.schedule.evolution import evolve
    from maxrail.views.results import evolution as view

    times = [
        minutes(parsed_flag("--start", text, lambda text: parse_duration(text, signed=True)))
        for text in start.split(",")
    ]
    graph = reading.graph(file)
    result = evolve(graph, times, periods=periods)
    if as_json:
        show_json(view.evolution_json(graph, result))
    else:
        report_notes(graph.assumptions)
        show(view.evolution_blocks(graph, result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
