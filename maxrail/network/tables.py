"""Events and processes listed one by one, held as columns since there may be millions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.network.findings import Position

UNSET = np.iinfo(np.int64).min
"""Stands for a time, a maximum or tokens that were left out."""


class EventKind(IntEnum):
    """What a train does at an event."""

    DEPARTURE = 0
    ARRIVAL = 1
    PASS = 2

    @property
    def word(self) -> str:
        """The name in files and output."""
        return self.name.lower()


class ProcessKind(IntEnum):
    """Why one event waits for another."""

    RUN = 0
    DWELL = 1
    TURN = 2
    TRANSFER = 3
    HEADWAY = 4
    MEET = 5
    PLATFORM = 6
    JUNCTION = 7
    COUPLING = 8

    @property
    def word(self) -> str:
        """The name in files and output."""
        return self.name.lower()


TRIP_KINDS = (ProcessKind.RUN, ProcessKind.DWELL)
"""What a train does between its first stop and its last."""
VEHICLE_KINDS = (*TRIP_KINDS, ProcessKind.TURN)
RESOURCE_KINDS = (ProcessKind.HEADWAY, ProcessKind.MEET, ProcessKind.PLATFORM, ProcessKind.JUNCTION)
"""What keeps two trains apart."""
BUFFERED_KINDS = (ProcessKind.TURN, ProcessKind.TRANSFER, *RESOURCE_KINDS)
"""Where slack keeps one trip's delay from another."""


def column(values: Sequence[int] = ()) -> Integers:
    """Whole numbers as a column."""
    return np.array(values, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Positions:
    """Where each row of a table stands in its file. Without `lines`, only the file is known."""

    file: str = ""
    lines: Integers | None = None
    columns: Integers | None = None

    def __getitem__(self, row: int) -> Position:
        if self.lines is None or row >= len(self.lines):
            return Position(self.file)
        column = 1 if self.columns is None else int(self.columns[row])
        return Position(self.file, int(self.lines[row]), column)


@dataclass(frozen=True, eq=False)
class Events:
    """Listed events. `station` and `line` index the two id lists, and are -1 where left out."""

    ids: Sequence[str] = ()
    kind: Integers = field(default_factory=column)
    time: Integers = field(default_factory=column)
    """Milliseconds, or `UNSET`."""
    station: Indices = field(default_factory=column)
    line: Indices = field(default_factory=column)
    station_ids: Sequence[str] = ()
    line_ids: Sequence[str] = ()
    positions: Positions = Positions()

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Processes:
    """Listed processes. `source` and `target` index `event_ids`, which may name lines' events."""

    event_ids: Sequence[str] = ()
    source: Indices = field(default_factory=column)
    target: Indices = field(default_factory=column)
    minimum: Integers = field(default_factory=column)
    """Milliseconds."""
    tokens: Integers = field(default_factory=column)
    """Periods spanned, or `UNSET`."""
    kind: Integers = field(default_factory=column)
    names: Mapping[int, str] = field(default_factory=dict)
    """By row, for the rows that have one."""
    positions: Positions = Positions()
    mentions: Positions | None = None
    """Where each of `event_ids` is first used."""

    def __len__(self) -> int:
        return len(self.source)
