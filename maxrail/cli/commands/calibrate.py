"""`maxrail calibrate`."""

from dataclasses import replace
from typing import Annotated

import typer

from maxrail.cli.disturbing import Late, Seed
from maxrail.cli.editing import EditedFile
from maxrail.cli.observing import Observing, reads_observations
from maxrail.cli.options import AsJson, Force, OutputFile, ShowAll, Top, minutes_flag, rows_to_show
from maxrail.cli.output import report, report_findings, report_notes, require_file, show, show_json
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.findings import InputError


@reads_network
@reads_observations
def command(
    reading: Reading,
    observing: Observing,
    file: FileArgument = None,
    reorder: Annotated[
        bool,
        typer.Option(
            "--reorder/--keep-order", help="Whether the train that is ready first goes first."
        ),
    ] = True,
    late: Late = "3",
    seed: Seed = 0,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Fit the disturbances of 'simulate' to how trains really ran.

    -o writes the network with them.
    """
    from maxrail.planning.calibration.calibrate import calibrate
    from maxrail.views.results import calibration as view

    threshold = minutes_flag("--late", late) or 0
    require_file("-o", output, (), force=force)
    source = EditedFile.read(reading, file)
    graph = reading.compile(source.network)
    report_findings(graph.warnings)
    observed = observing.read()
    if observed is None:
        raise InputError("Name a table of when trains really ran: --observed FILE.")
    with progress_bar("Fitting") as progress:
        result = calibrate(
            graph, observed, reorder=reorder, late=threshold, seed=seed, progress=progress
        )
    fitted = replace(source.network, disturbances=result.network.disturbances)
    if not source.emit_copy(fitted, view.calibration_summary(result), output, force=force):
        return
    if as_json:
        show_json(view.calibration_json(graph, result))
        return
    report_notes(graph.assumptions)
    show(view.calibration_blocks(graph, result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
    if output is None:
        report("Add -o FILE to write the network with these disturbances.")
    else:
        report(f"Next: maxrail simulate {output}{' --reorder' * reorder}")
