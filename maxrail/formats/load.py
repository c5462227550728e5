"""Opening a network, whatever form it is in, and saving one."""

import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from maxrail.formats.options import Percent, ReadingOptions, parse_clock, parse_percent, parse_unit
from maxrail.formats.readers import OBSERVED, READERS, Reader, reader_for
from maxrail.formats.saving import write_network_file
from maxrail.formats.source import Source
from maxrail.network.findings import InputError
from maxrail.network.names import list_text
from maxrail.network.option_names import function_or_command, option
from maxrail.network.schema import Network
from maxrail.network.units import Minutes, to_millis

PathLike = str | os.PathLike[str]

# The flags that are not named after their arguments.
_FLAGS = {
    "start": "--from",
    "routes": "--route",
    "route_types": "--route-type",
    "agencies": "--agency",
    "sheets": "--sheet",
    "columns": "--column",
}


def load(
    source: PathLike,
    *,
    hold: Minutes | None = None,
    supplement: Percent | None = None,
    turn: Minutes | None = None,
    headway: Minutes | None = None,
    timetable: PathLike | None = None,
    unit: Minutes | None = None,
) -> Network:
    """Read a network file, Netzgrafik-Editor JSON, a LinTim or TimPassLib folder, or `"-"` for
    standard input. Raises `InputError`.

    Trains wait for the source's possible transfers that are scheduled at `hold` minutes or less.
    Scheduled runs are `supplement` per cent (`7` or `"7%"`) longer than their minimum, unless a
    lower one is stated. `turn` and `headway` add turnarounds and headways where there are none.
    `timetable` picks among a folder's timetables, and `unit` (`"1s"`) is its unit of time.
    """
    options = _options(hold, supplement, turn, headway, timetable, unit)
    opened = Source(source)
    reader = reader_for(opened)
    if reader.has_dated_trips:
        importer = function_or_command("import_timetable", "import SOURCE -o net.yaml")
        message = f"This looks like {reader.noun}, which must be imported first: {importer}."
        raise InputError(message, opened.position)
    return _read(reader, [opened], options)


def import_timetable(
    source: PathLike | Sequence[PathLike],
    *,
    hold: Minutes | None = None,
    supplement: Percent | None = None,
    turn: Minutes | None = None,
    headway: Minutes | None = None,
    timetable: PathLike | None = None,
    unit: Minutes | None = None,
    date: datetime.date | str | None = None,
    start: str | None = None,
    period: Minutes | None = None,
    routes: Sequence[str] = (),
    route_types: Sequence[str | int] = (),
    agencies: Sequence[str] = (),
    platforms: bool = False,
    sheets: Sequence[str] = (),
    layout: str | None = None,
    columns: Mapping[str, str] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Network:
    """Like `load`, but also for dated trips: a GTFS feed, railML, or one or more spreadsheets.

    Of those, it takes the trips on `date` that start within `period` minutes of `start`, a clock
    time. They default to an ordinary day, the shortest period that repeats, and a time at which
    it does. With `platforms`, it takes the source's. `sheets` and `layout` say how to read a
    spreadsheet, and `columns` a table of observed running. The result's `notes` say
    what was assumed and left out.
    """
    from maxrail.formats.trips.calendar import parse_date
    from maxrail.graph.event_graph import period_millis

    options = replace(
        _options(hold, supplement, turn, headway, timetable, unit),
        date=parse_date(date) if isinstance(date, str) else date,
        start=parse_clock(start) if start else None,
        period=None if period is None else period_millis(period),
        routes=_words(routes),
        route_types=_words(route_types),
        agencies=_words(agencies),
        platforms=platforms,
        sheets=_words(sheets),
        layout=layout,
        columns=tuple((columns or {}).items()),
        progress=progress,
    )
    names = [source] if isinstance(source, str | os.PathLike) else source
    sources = [Source(name) for name in names]
    if not sources:
        raise InputError("Name a source to import.")
    reader = OBSERVED if columns else reader_for(sources[0])
    for other in sources[1:]:
        if not reader.several or not (columns or reader_for(other) is reader):
            raise InputError("Only spreadsheets can be imported together.", other.position)
    return _read(reader, sources, options)


def save(network: Network, path: PathLike, *, force: bool = False) -> None:
    """Write a network file, whole or not at all, with the network's notes as a comment.

    Raises `InputError` if the file exists, unless `force` is true, or if its name promises
    another format. A name that ends in `.json` gets JSON.
    """
    from maxrail.formats.yaml.writer import network_text

    write_network_file(Path(path), network_text(network, network.notes), force=force)


def _words(given: Sequence[str | int]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given))


def _options(
    hold: Minutes | None,
    supplement: Percent | None,
    turn: Minutes | None,
    headway: Minutes | None,
    timetable: PathLike | None,
    unit: Minutes | None,
) -> ReadingOptions:
    held, turning, apart = (None if v is None else to_millis(v) for v in (hold, turn, headway))
    return ReadingOptions(
        hold=held,
        turn=turning,
        headway=apart,
        supplement=parse_percent(0 if supplement is None else supplement),
        timetable=Path(timetable) if timetable else None,
        unit=None if unit is None else parse_unit(unit),
    )


def _read(reader: Reader, sources: Sequence[Source], options: ReadingOptions) -> Network:
    """Every source gets its supplement, turns and headways here."""
    from maxrail.compile.build import build_graph

    _require_taken(reader, sources[0], options)
    network = reader.read(sources, options)
    if not isinstance(network, Network):
        from maxrail.formats.trips.pipeline import network_from_trips

        network = network_from_trips(network, options)
    if reader.keeps_supplement:
        from maxrail.transform.supplement import slack_assumption

        slack = slack_assumption(options.supplement)
        network = replace(network, assumed=(slack, *network.assumed))
    elif options.supplement and not reader.has_dated_trips:
        from maxrail.transform.supplement import with_supplement

        network = with_supplement(network, options.supplement)
    if options.turn is not None and not reader.has_dated_trips:
        from maxrail.transform.turns import with_turns

        network = with_turns(build_graph(network), options.turn)
    if options.headway is not None:
        from maxrail.transform.headways import with_headways

        network = with_headways(build_graph(network), options.headway)
    return network


def _require_taken(reader: Reader, source: Source, options: ReadingOptions) -> None:
    for name in (name for other in READERS for name in other.options):
        if name not in reader.options and getattr(options, name) != getattr(ReadingOptions, name):
            formats = list_text([r.noun for r in READERS if name in r.options], last="or")
            raise InputError(
                f"{option(name, flag=_FLAGS.get(name))} is for {formats}, and this is "
                f"{reader.noun}.",
                source.position,
            )
