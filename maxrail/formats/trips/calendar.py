"""The days on which trips run, and the choice of an ordinary one."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import permutations
from typing import NamedTuple

import numpy as np

from maxrail.algebra.integers import Integers, Mask
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_CALENDAR_DAYS
from maxrail.network.names import quoted

_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")
_USUAL_VARIATION = 1.01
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
        holds, origin = np.zeros(len(ordinals), dtype=np.bool_), int(ordinals[0])
        for weekdays, first, last in self.weeks:
            begin = max((first or date.min).toordinal() - origin, 0)
            within = slice(begin, max((last or date.max).toordinal() - origin + 1, 0))
            holds[within] |= np.array(weekdays)[(ordinals[within] - 1) % 7]
        for days, runs in ((self.removed, False), (self.added, True)):
            places = (day.toordinal() - origin for day in days)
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
    ordinals = np.arange(first, min(last, first + MAX_CALENDAR_DAYS) + 1)
    counts = np.zeros(len(ordinals), dtype=np.int64)
    for days, count in trips.items():
        counts += count * days.among(ordinals)
    if not counts.any():
        raise InputError("None of the chosen trips runs on any day of the calendar.", source)
    ordinary = date.fromordinal(first + _ordinary_day(trips, ordinals, counts))
    if asked is None:
        return ordinary
    if not bounds:
        raise InputError(f"No train runs on {asked}, a {asked:%A}. Try a {ordinary:%A}.", source)
    begins, ends = (date.fromordinal(first + int(n)) for n in np.flatnonzero(counts)[[0, -1]])
    raise InputError(
        f"No train runs on {asked}. The source covers {begins} to {ends}. Try {ordinary}.",
        source,
    )


def days_around(day: date) -> tuple[date, date]:
    """The day before and the day after, as far as there are dates."""
    step = timedelta(days=1)
    return day if day == date.min else day - step, day if day == date.max else day + step


def _ordinary_day(trips: Mapping[Days, int], ordinals: Integers, counts: Integers) -> int:
    """The first of the busiest working days that are like those around them."""
    usable = counts > 0
    working = (ordinals - 1) % 7 < 5
    if 3 * counts[working].max(initial=0) >= counts.max():
        usable &= working
    if (clear := usable & ~_overlaps(trips, ordinals, counts)).any():
        usable = clear
    days = np.flatnonzero(usable)
    by_count = days[np.argsort(-counts[days], kind="stable")].tolist()
    for day in by_count:
        around = np.sort(counts[days[abs(days - day) <= 7]])
        if counts[day] <= _USUAL_VARIATION * around[(len(around) - 1) // 2]:
            return int(day)
    return int(by_count[0])


def _overlaps(trips: Mapping[Days, int], ordinals: Integers, counts: Integers) -> Mask:
    """The days on which one large calendar has begun, and the one that it follows still runs."""
    by_span: Counter[tuple[int, int]] = Counter()
    for days, count in trips.items():
        if bounds := days.bounds:
            by_span[min(bounds).toordinal(), max(bounds).toordinal()] += count
    large = [span for span, count in by_span.most_common(50) if 4 * count >= counts.max()]
    overlaps = np.zeros(len(ordinals), dtype=np.bool_)
    for (first, last), (next_first, next_last) in permutations(large, 2):
        if first < next_first <= last < next_last:
            overlaps |= (next_first <= ordinals) & (ordinals <= last)
    return overlaps
