"""`maxrail timetable`."""

from typing import Annotated

import typer

from maxrail.cli.editing import EditedFile
from maxrail.cli.options import (
    AsJson,
    Force,
    OutputFile,
    ShowAll,
    TimeLimit,
    Top,
    minutes_flag,
    rows_to_show,
)
from maxrail.cli.output import EXIT_FAILED, report, report_notes, require_file, show, show_json
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.cli.searching import Freedom, search_flag, takes_freedom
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
    fastest: Annotated[
        bool, typer.Option("--fastest", help="At the cycle time, whatever the file's period.")
    ] = False,
    search: Annotated[
        bool, typer.Option("--search", help="Choose the order of trains too, and pass 'check'.")
    ] = False,
    move: Annotated[
        list[str] | None,
        search_flag("--move", "LINE", "Plan this line afresh, or 'all'. May be repeated."),
    ] = None,
    buffer: Annotated[
        str | None,
        typer.Option("--buffer", metavar="M", help="The slack that a search seeks. By default 3."),
    ] = None,
    time_limit: TimeLimit = 60,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Make the regular timetable, or search for the times that lines lack.

    The regular one keeps the order of trains, and spreads the margin over every departure. Any
    flag of the search asks for a search. -o writes the result as a network file.
    """
    from maxrail.planning.timetable.regular import lines_to_search_for, plan_timetable
    from maxrail.planning.timetable.search import search_timetable
    from maxrail.views.results import search as search_view
    from maxrail.views.results import timetable as view

    search |= bool(move or buffer) or (freedom, thresholds) != (Freedom(), Thresholds())
    if fastest and (search or reading.period is not None):
        raise InputError(f"Give --fastest or {'a search' if search else '--period'}, not both.")
    options = thresholds.options | freedom.options(time_limit)
    if buffer is not None:
        options["buffer"] = minutes_flag("--buffer", buffer)
    require_file("-o", output, (), force=force)
    source, rows = EditedFile.read(reading, file), rows_to_show(top, show_all, view.DEFAULT_ROWS)
    if (
        not (search or fastest)
        and (needed := lines_to_search_for(source.network, reading.period)) is not None
    ):
        search, move = True, list(needed)

    if search:
        with progress_bar("Searching") as progress:
            found = search_timetable(
                source.network,
                move=move or (),
                progress=progress,
                period=reading.period,
                no_wait=reading.no_wait,
                **options,
            )
        result, notes, failed = found.timetable, found.notes, not found.passed
        summary, document = search_view.search_summary(found), search_view.search_json(found)
        blocks = search_view.search_blocks(found, rows)
    else:
        result = plan_timetable(
            source.network, period=reading.period, fastest=fastest, no_wait=reading.no_wait
        )
        notes, failed = result.graph.assumptions, False
        summary, document = view.timetable_summary(result), view.timetable_json(result)
        blocks = view.timetable_blocks(result, rows)

    if result and not source.emit_copy(result.network, summary, output, force=force):
        for line in view.failure_lines(result.findings):
            report(line)
    elif as_json:
        show_json(document)
    else:
        report_notes(notes)
        show(blocks, to_error=str(output) == "-")
    if failed:
        raise typer.Exit(EXIT_FAILED)
