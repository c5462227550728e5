"""`maxrail import`."""

from pathlib import Path
from typing import Annotated

import typer

from maxrail.cli.observing import ColumnNames, named_columns
from maxrail.cli.options import AsJson, Force, OutputFile, flags_in, parsed_flag
from maxrail.cli.output import emit_network_text, report, require_file, show, show_json
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import DEFAULT_FILE, Reading, reads_network

_flag = flags_in("GTFS, spreadsheets and railML")


@reads_network
def command(
    reading: Reading,
    source: Annotated[
        list[str],
        typer.Argument(
            metavar="SOURCE",
            help="A GTFS zip or folder, railML, Netzgrafik-Editor JSON, a LinTim folder, or one "
            "or more spreadsheets.",
        ),
    ],
    date: Annotated[
        str | None, _flag("--date", "YYYY-MM-DD", "By default an ordinary weekday.")
    ] = None,
    start: Annotated[
        str | None, _flag("--from", "HH:MM", "When the period starts. By default about 10:00.")
    ] = None,
    route: Annotated[
        list[str] | None, _flag("--route", "NAME", "Only this route. May be repeated.")
    ] = None,
    route_type: Annotated[
        list[str] | None,
        _flag("--route-type", "TYPE", "A number, or rail, metro, tram (the default), bus, ferry."),
    ] = None,
    agency: Annotated[
        list[str] | None, _flag("--agency", "NAME", "Only this agency. May be repeated.")
    ] = None,
    platforms: Annotated[
        bool, _flag("--platforms", None, "Take the source's platforms, where it has them.")
    ] = False,
    sheet: Annotated[
        list[str] | None, _flag("--sheet", "NAME", "Only this sheet. May be repeated.")
    ] = None,
    layout: Annotated[
        str | None, _flag("--layout", "LAYOUT", "How a sheet is laid out, if that is in doubt.")
    ] = None,
    column: ColumnNames = None,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the timetable that you already have as a network file, by default net.yaml.

    For GTFS, spreadsheets and railML, --period is the length of the part of the day that repeats.
    """
    from maxrail.formats.gc_pause import kept_until_exit
    from maxrail.formats.load import import_timetable
    from maxrail.formats.options import parse_clock
    from maxrail.formats.readers import reader_for
    from maxrail.formats.source import Source
    from maxrail.formats.trips.calendar import parse_date
    from maxrail.formats.yaml.writer import network_text
    from maxrail.transform.rewrite import as_listed
    from maxrail.views.results import importing as view

    path = output or Path(DEFAULT_FILE)
    reading.require_valid()
    if start is not None:
        parsed_flag("--from", start, parse_clock)
    require_file("-o", path, (), force=force)
    # Only a file or a folder can hold dated trips, and a pipe must not be read twice.
    first = Source(source[0])
    dated = bool(first.is_folder or first.head) and reader_for(first).has_dated_trips
    with progress_bar("Reading") as progress, kept_until_exit():
        network = import_timetable(
            source,
            **reading.assumptions,
            date=None if date is None else parsed_flag("--date", date, parse_date),
            start=start,
            period=reading.period if dated else None,
            routes=route or (),
            route_types=[word for text in route_type or () for word in text.split(",")],
            agencies=agency or (),
            platforms=platforms,
            sheets=sheet or (),
            layout=layout,
            columns=named_columns(column),
            progress=progress,
        )
        graph = reading.compile(network)
    if graph.unheld is not None or graph.period_ms != network.period_ms:
        network = as_listed(graph)
    emit_network_text(network_text(network, view.import_report(graph, source)), path, force=force)
    if str(path) == "-":
        return
    if as_json:
        show_json(view.import_json(graph, str(path)))
    else:
        show(view.import_blocks(graph, source))
        report(f"Next: maxrail analyze {path}")
