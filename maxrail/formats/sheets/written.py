"""A train as a sheet has it, before its direction and its hours are settled."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from maxrail.formats.sheets.cells import CellTime, Notation
from maxrail.formats.sheets.sheet import Cell, Sheet
from maxrail.formats.sheets.weekdays import Weekdays
from maxrail.formats.sheets.words import Heading
from maxrail.formats.trips.model import TripCall
from maxrail.network.findings import Finding


class Entry(NamedTuple):
    """One time of a train."""

    cell: Cell
    time: CellTime
    heading: Heading | None = None
    """Whether it is labelled an arrival, a departure or a pass."""


@dataclass
class WrittenCall:
    """The times of one train at one station."""

    station: str
    entries: list[Entry]
    can_depart: bool = False
    """Whether the sheet has a place for a departure here, so that an arrival alone is a pass."""
    platform: str | None = None
    km: Fraction | None = None


@dataclass
class WrittenTrain:
    """A column, a row or a run of rows."""

    sheet: Sheet
    first_cell: Cell
    written: list[WrittenCall] = field(default_factory=list)
    name: str = ""
    line: str = ""
    weekdays: Weekdays | None = None
    date: datetime.date | None = None
    half_day: str = ""
    """`am` or `pm`, from its heading."""
    own_labels: bool = False
    """Whether arr and dep label this train's own cells, and so hold whichever way it runs."""
    in_order: bool = False
    """Whether its calls are known to be in the order of travel."""
    calls: tuple[TripCall, ...] = ()
    """Once it is timed. Times count from midnight, and never fall."""
    fault: Finding | None = None
    """Why it cannot be read."""

    def refuse(self, cell: Cell, cause: str) -> None:
        """Record why it cannot be read, unless a cause is known already."""
        self.fault = self.fault or self.sheet.fault(cell, cause)

    def add(self, station: str, entry: Entry, *, can_depart: bool = False) -> None:
        """Add a time, to the last call if that is at the same station."""
        if not self.written or self.written[-1].station != station:
            self.written.append(WrittenCall(station, [], can_depart))
        entries = self.written[-1].entries
        if entry.time.until is None:
            entries.append(entry)
        else:
            leaves = entry.time._replace(millis=entry.time.until)
            entries += entry._replace(heading=Heading.ARRIVAL), Entry(entry.cell, leaves)

    @property
    def entries(self) -> list[Entry]:
        """All its times, as written."""
        return [entry for call in self.written for entry in call.entries]

    @property
    def start(self) -> int:
        """When it leaves its origin, once it is timed."""
        return self.calls[0].departure or 0


@dataclass
class Reading:
    """What one layout makes of a sheet."""

    layout: str
    sheet: Sheet
    notation: Notation
    tables: list[list[WrittenTrain]] = field(default_factory=list)
    found: list[str] = field(default_factory=list)
    """For each table, what was taken for stations, trains and times."""
    used: set[Cell] = field(default_factory=set)
    """The cells that were read, other than times."""
    labelled: Collection[Cell] = ()
    """The cells that a label says are not times."""
    repeats: list[tuple[Cell, str, int, int]] = field(default_factory=list)
    """Each `then every ...`: its cell and text, its table, and how many trains come before it."""
    assumed: list[str] = field(default_factory=list)
    doubt: Finding | None = None
    """The question to ask, if another layout is as likely."""

    @property
    def share_broken(self) -> float:
        """The share of its trains that cannot be read."""
        return sum(train.fault is not None for train in self.trains) / max(len(self.trains), 1)

    @property
    def trains(self) -> list[WrittenTrain]:
        """Those of all its tables."""
        return [train for table in self.tables for train in table]
