"""Resources, and the trains that hold them: tracks of sections, platforms and junctions."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.network.findings import NOWHERE, Position
from maxrail.network.schema import Junction, Section, Station
from maxrail.network.tables import column
from maxrail.network.units import Millis

ALONE = -1
"""The `way` of a train that shares its resource with no other."""
NO_TRACK = -1
"""For `comes_from` and `goes_to`, where that is not a single track."""


class ResourceKind(Enum):
    """What a train can hold. The values are the names in output."""

    SECTION = "section"
    STATION = "station"
    JUNCTION = "junction"


@dataclass(frozen=True, slots=True, eq=False)
class Resource:
    """Something that trains take turns to hold, with the rule that keeps them apart.

    A station holds `capacity` trains at once. On the others, a train enters `clear` after the one
    before has left, unless both go the same way and the resource is `shared`. Trains that go the
    same way also keep `headway`, on entry and on exit.
    """

    kind: ResourceKind
    stations: tuple[str, ...]
    """A section's two ends, or else the one station."""
    owner: Section | Station | Junction | None = None
    """What the file says of it. None for a leg that lies in no section."""
    name: str | None = None
    """A named line track or platform."""
    clear: Millis = 0
    headway: Millis | None = None
    shared: bool = False
    capacity: int | None = 1
    """None for a station whose platforms are not counted."""
    single_track: bool = False
    implied: bool = False
    """Whether other resources keep its trains apart already, in any order that can be run."""

    @property
    def position(self) -> Position:
        """Where the file describes it."""
        return NOWHERE if self.owner is None else self.owner.position


@dataclass(frozen=True, eq=False)
class Occupations:
    """Each time in a period that a train holds a resource, as columns, grouped by resource.

    Row r holds `resources[resource[r]]` from `lead[r]` before event `entry[r]` of period
    `entry_period[r]`, until `lag[r]` after event `exit[r]` of period `exit_period[r]`. It does so
    again in every period. Rows of one resource with the same `train` are parts or portions of one
    train, with periods that count from the same start, and never conflict.
    """

    resources: tuple[Resource, ...] = ()
    resource: Indices = field(default_factory=column)
    entry: Indices = field(default_factory=column)
    entry_period: Integers = field(default_factory=column)
    exit: Indices = field(default_factory=column)
    exit_period: Integers = field(default_factory=column)
    way: Integers = field(default_factory=column)
    """A direction of a section, a move of a junction, or `ALONE`."""
    train: Integers = field(default_factory=column)
    lead: Integers = field(default_factory=column)
    lag: Integers = field(default_factory=column)
    """With `lead`, the dwell of a train that nothing forms, or that forms nothing."""
    comes_from: Integers = field(default_factory=column)
    goes_to: Integers = field(default_factory=column)
    """At a station, numbers for the single tracks on either side. A train cannot take the place
    of another at the very moment that this leaves by the track that it comes from."""

    def __len__(self) -> int:
        return len(self.resource)

    @cached_property
    def first_rows(self) -> Indices:
        """Where the rows of each resource begin, and then where the last ones end."""
        return np.searchsorted(self.resource, np.arange(len(self.resources) + 1))

    def rows(self, resource: int) -> range:
        """The occupations of one resource."""
        return range(self.first_rows[resource], self.first_rows[resource + 1])

    def by_row(self, value_of: Callable[[Resource], int]) -> Integers:
        """For each occupation, a number that its resource decides."""
        return column([value_of(resource) for resource in self.resources])[self.resource]

    def held(self, times: Integers, period: Millis) -> tuple[Integers, Integers]:
        """When each occupation begins and ends, if the events keep these times."""
        begins = times[self.entry] + self.entry_period * period - self.lead
        return begins, times[self.exit] + self.exit_period * period + self.lag
