"""The table of readers: one row for each format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from maxrail.formats.options import ReadingOptions
from maxrail.formats.source import Source, is_feed, is_netzgrafik, is_observed, is_sheet, is_xml
from maxrail.network.schema import Network

if TYPE_CHECKING:
    from maxrail.formats.trips.model import DatedTimetable

TRIP_OPTIONS = ("date", "start", "period", "routes", "platforms")
"""What every source of dated trips takes."""


@dataclass(frozen=True)
class Reader:
    """A format, how to tell it, and the function that reads it."""

    noun: str
    recognises: Callable[[Source], bool]
    read: Callable[[Sequence[Source], ReadingOptions], "Network | DatedTimetable"]
    """It imports its format's package when called, so that start-up stays quick."""
    options: tuple[str, ...] = ()
    """The options that it takes, besides `hold`, `turn`, `headway` and `supplement`."""
    several: bool = False
    """Whether it takes more than one source."""
    keeps_supplement: bool = False
    """Whether its runs state no minima, so that its networks have the supplement as a default."""

    @property
    def has_dated_trips(self) -> bool:
        """Whether a period must be chosen from it, so that it has to be imported."""
        return "period" in self.options


def _gtfs(sources: Sequence[Source], options: ReadingOptions) -> "DatedTimetable":
    from maxrail.formats.gtfs.reader import read_gtfs

    return read_gtfs(sources[0].path, options)


def _sheets(sources: Sequence[Source], options: ReadingOptions) -> "DatedTimetable":
    from maxrail.formats.sheets.reader import read_sheets

    return read_sheets([source.path for source in sources], options)


def _observed(sources: Sequence[Source], options: ReadingOptions) -> "DatedTimetable":
    from maxrail.formats.observed.timetable import read_planned_trips

    return read_planned_trips([source.path for source in sources], options)


def _lintim(sources: Sequence[Source], options: ReadingOptions) -> Network:
    from maxrail.formats.lintim.reader import read_lintim

    return read_lintim(
        sources[0].path, hold=options.hold, timetable=options.timetable, unit=options.unit
    )


def _netzgrafik(sources: Sequence[Source], options: ReadingOptions) -> Network:
    from maxrail.formats.netzgrafik.reader import read_netzgrafik

    return read_netzgrafik(sources[0].text, sources[0].file, options)


def _railml(sources: Sequence[Source], options: ReadingOptions) -> "DatedTimetable":
    from maxrail.formats.railml.reader import read_railml

    return read_railml(sources[0], options.progress)


def _network_file(sources: Sequence[Source], options: ReadingOptions) -> Network:
    from maxrail.formats.yaml.reader import read_network

    network = read_network(sources[0].text, sources[0].file)
    if options.hold is None:
        return network
    return network.noting("--hold has no effect: a network file states its connections.")


OBSERVED = Reader(
    "a table of observed running", is_observed, _observed, (*TRIP_OPTIONS, "columns"), several=True
)
# The first row that recognises a source reads it. Those that look at its whole text come last.
READERS = (
    Reader("railML", is_xml, _railml, TRIP_OPTIONS),
    OBSERVED,
    Reader("a spreadsheet", is_sheet, _sheets, (*TRIP_OPTIONS, "sheets", "layout"), several=True),
    Reader("a GTFS feed", is_feed, _gtfs, (*TRIP_OPTIONS, "route_types", "agencies")),
    Reader("a LinTim or TimPassLib folder", lambda s: s.is_folder, _lintim, ("timetable", "unit")),
    Reader(
        "Netzgrafik-Editor JSON", is_netzgrafik, _netzgrafik, ("platforms",), keeps_supplement=True
    ),
    Reader("a network file", lambda _: True, _network_file),
)


def reader_for(source: Source) -> Reader:
    """The reader of a source's format."""
    return next(reader for reader in READERS if reader.recognises(source))
