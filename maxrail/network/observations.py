"""When trains were planned to run, and how late they really were."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.network.findings import Position
from maxrail.network.units import DAY, Millis, clock_text

ARRIVAL, DEPARTURE = 0, 1
"""The rows of `planned` and `delay`."""
NO_STATION = -1


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Observations:
    """Observed running, as `load_observations` reads it.

    There is a column for each call of a train, trip after trip and in order of time. Times are
    milliseconds from midnight, and NaN where there is none.
    """

    position: Position
    stations: tuple[str, ...]
    lines: tuple[str, ...]
    trains: tuple[str, ...]
    platforms: tuple[str, ...]
    trip: Indices
    day: Integers
    """As in `date.toordinal`."""
    station: Indices
    line: Indices
    train: Indices
    platform: Indices
    planned: NDArray[np.float64]
    delay: NDArray[np.float64]
    follows: Mask
    """Like `planned`: the events of a portion that runs coupled to another train of the table."""
    hours: tuple[Millis, Millis] | None = None
    """Only events that are planned from the one time of day up to the other count."""
    left_out: Mapping[str, int] = field(default_factory=dict)
    """How many rows or times were not used, by what they are."""

    def __repr__(self) -> str:
        return f"<Observations of {len(self.trip)} calls on {self.day_count} days>"

    @cached_property
    def day_count(self) -> int:
        """The days with an event that counts."""
        return len(np.unique(self.day[self.counts.any(axis=0)]))

    @property
    def hours_text(self) -> str:
        """The hours as a phrase."""
        if self.hours is None:
            return "all day"
        return f"from {clock_text(self.hours[0])} to {clock_text(self.hours[1])}"

    @cached_property
    def in_hours(self) -> Mask:
        """The events that are planned within `hours`."""
        start, end = self.hours or (0, DAY)
        return np.asarray((self.planned - start) % DAY < ((end - start) % DAY or DAY))

    @cached_property
    def counts(self) -> Mask:
        """The events within `hours` that have a delay."""
        return np.asarray(self.in_hours & ~np.isnan(self.delay))
