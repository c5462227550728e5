"""`maxrail report`."""

from pathlib import Path
from typing import Annotated

import typer

from maxrail.cli.late_train import LateTrainFlags, names_late_train
from maxrail.cli.options import AsJson, Force, OutputFile, minutes_flag
from maxrail.cli.output import EXIT_FAILED, emit_file, require_file, show_json
from maxrail.cli.reading import FileArgument, Reading, reads_network


@reads_network
@names_late_train
def command(
    reading: Reading,
    late: LateTrainFlags,
    file: FileArgument = None,
    via: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,C", help="The diagram's stations. By default it follows the bottleneck."
        ),
    ] = None,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write one HTML page to send on, by default report.html."""
    from maxrail.analysis.robustness.bottleneck import usual_late_event
    from maxrail.checking.overview import overview
    from maxrail.views.report.page import page_of

    path = output or Path("report.html")
    require_file("-o", path, () if str(path) == "-" else (".html", ".htm"), force=force)
    graph = reading.graph(file)
    facts = overview(
        graph,
        via.split(",") if via is not None else (),
        late.delays(graph, usual_late_event(graph)),
        minutes_flag("--max-wait", late.max_wait),
    )
    emit_file(page_of(facts), path, force=force)
    if as_json and str(path) != "-":
        show_json({"file": str(path), "verdict": facts.stability.verdict})
    if facts.stability.deadlock:
        raise typer.Exit(EXIT_FAILED)
