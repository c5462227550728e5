"""The days on which trips run, and the choice of an ordinary one."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from maxrail.algebra.integers import Integers, Mask
from maxrail.network.findings import InputError, Position
from maxrail.network.names import quoted

_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")
# A calendar with no end is judged by its first years.
_MOST_DAYS = 20 * 366
_UNDATED_MONDAY = date(2001, 1, 1)


def parse_date(text: str) -> date:
    """Read `2023-05-10` or `20230510`."""
    try:
        if match := _DATE.fullmatch(text.strip()):
            return date(*map(int, match.groups()))
    except ValueError:
        pass
    raise InputError(f"{quoted(text)} is not a date. Write year, month and day, as in 2023-05-10.")


class Weeks(NamedTuple):
    """The same weekdays in every week from one date to another, or with no dates, for ever."""

    weekdays: tuple[bool, ...]
    """Seven, from Monday."""
    first: date | None = None
    last: date | None = None


@dataclass(frozen=True, eq=False)
class Days:
    """The days on which a trip starts. Trips with the same days should share one."""

    weeks: tuple[Weeks, ...] = ()
    added: frozenset[date] = frozenset()
    removed: frozenset[date] = frozenset()

    def __contains__(self, day: date) -> bool:
        usual = (
            weeks.weekdays[day.weekday()] and (weeks.first or day) <= day <= (weeks.last or day)
            for weeks in self.weeks
        )
        return day in self.added or (day not in self.removed and any(usual))

    @property
    def bounds(self) -> list[date]:
        """The dates that it names, other than those that it removes."""
        ends = (day for weeks in self.weeks for day in (weeks.first, weeks.last) if day)
        return [*ends, *self.added]

    def among(self, ordinals: Integers) -> Mask:
        """Which of a run of consecutive days it holds."""
        holds = np.zeros(len(ordinals), dtype=np.bool_)
        for weekdays, first, last in self.weeks:
            within = (ordinals >= (first or date.min).toordinal()) & (
                ordinals <= (last or date.max).toordinal()
            )
            holds |= within & np.array(weekdays)[(ordinals - 1) % 7]
        for days, runs in ((self.removed, False), (self.added, True)):
            places = (day.toordinal() - int(ordinals[0]) for day in days)
            holds[[place for place in places if 0 <= place < len(holds)]] = runs
        return holds


def is_dated(trips: Mapping[Days, int]) -> bool:
    """Whether any trip runs on dates, and not just on weekdays."""
    return any(days.bounds for days in trips)


def choose_day(trips: Mapping[Days, int], asked: date | None, source: Position) -> date:
    """The day asked for, or else the busiest ordinary one. `trips` counts those of each `Days`."""
    if asked is not None and any(asked in days for days in trips):
        return asked
    bounds = [day.toordinal() for days in trips for day in days.bounds]
    first = min(bounds, default=_UNDATED_MONDAY.toordinal())
    last = max(bounds, default=first + 6)
    ordinals = np.arange(first, min(last, first + _MOST_DAYS) + 1)
    counts = np.zeros(len(ordinals), dtype=np.int64)
    for days, count in trips.items():
        counts += count * days.among(ordinals)
    if not counts.any():
        raise InputError("None of the chosen trips runs on any day of the calendar.", source)
    busiest = date.fromordinal(first + int(counts.argmax()))
    if asked is None:
        return busiest
    if not bounds:
        raise InputError(f"No train runs on {asked}, a {asked:%A}. Try a {busiest:%A}.", source)
    begins, ends = (date.fromordinal(first + int(n)) for n in np.flatnonzero(counts)[[0, -1]])
    raise InputError(
        f"No train runs on {asked}. The source covers {begins} to {ends}, and is busiest on "
        f"{busiest}.",
        source,
    )
