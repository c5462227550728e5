"""`maxrail repair`."""

from typing import Annotated

import typer

from maxrail.cli.editing import EditedFile
from maxrail.cli.options import AsJson, Force, OutputFile, ShowAll, TimeLimit, Top, rows_to_show
from maxrail.cli.output import (
    EXIT_FAILED,
    emit_utf8,
    report,
    report_notes,
    require_file,
    show,
    show_json,
)
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.cli.searching import Freedom, takes_freedom
from maxrail.cli.thresholds import Thresholds, takes_thresholds
from maxrail.network.findings import InputError


@reads_network
@takes_thresholds
@takes_freedom
def command(
    reading: Reading,
    thresholds: Thresholds,
    freedom: Freedom,
    file: FileArgument = None,
    time_limit: TimeLimit = 60,
    diff: Annotated[
        bool, typer.Option("--diff", help="Print only the edit.", rich_help_panel="Output")
    ] = False,
    write: Annotated[
        bool, typer.Option("--write", help="Change the file itself.", rich_help_panel="Output")
    ] = False,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Find the nearest timetable that passes 'maxrail check'.

    No file changes unless -o or --write asks. Only the values that differ are touched.
    """
    from maxrail.planning.timetable.repair import repair
    from maxrail.views.results import search as view
    from maxrail.views.results.timetable import failure_lines

    if reading.period is not None:
        raise InputError("--period: A repair keeps the period. Try 'maxrail timetable --search'.")
    if diff and (as_json or str(output) == "-"):
        raise InputError("--diff fills standard output. Leave out --json and '-o -'.")
    if write and file == "-":
        raise InputError("--write: Standard input cannot be changed. Use '-o -'.")
    options = thresholds.options | freedom.options(time_limit)
    require_file("-o", output, (), force=force)
    source = EditedFile.read(reading, file)
    if diff or write:
        source.require_editable("--write" if write else "--diff")
    with progress_bar("Searching") as progress:
        result = repair(source.network, no_wait=reading.no_wait, progress=progress, **options)

    report_notes(result.notes)
    summary, free = view.repair_summary(result), True
    if result.network is not None:
        free = source.emit_copy(result.network, summary, output, force=force)
        if write and result.edits:
            source.overwrite(result.network)
        if diff:
            emit_utf8(source.diff(result.network))
    if result.network is not None and (diff or not free):
        report(summary)
        for line in failure_lines(result.findings):
            report(line)
    elif as_json:
        show_json(view.repair_json(result))
    else:
        rows = rows_to_show(top, show_all, view.DEFAULT_ROWS)
        blocks = view.repair_blocks(result, rows, saved=write or output is not None)
        show(blocks, to_error=diff or str(output) == "-")
    if not result.repaired:
        raise typer.Exit(EXIT_FAILED)
