"""Which services run on which day."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from maxrail.formats.gtfs.feed import Feed
from maxrail.network.findings import InputError, Position
from maxrail.network.names import quoted

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FLAGS = {"0": False, "1": True, "0.0": False, "1.0": True}
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")


def parse_date(text: str) -> date:
    """Read `2023-05-10` or `20230510`."""
    try:
        if match := _DATE.fullmatch(text.strip()):
            return date(*map(int, match.groups()))
    except ValueError:
        pass
    raise InputError(f"{quoted(text)} is not a date. Write year, month and day, as in 2023-05-10.")


@dataclass(frozen=True)
class Calendar:
    """Days are ordinals, as in `date.toordinal`."""

    weeks: dict[str, tuple[int, int, list[bool]]]
    """Each service's first day, last day and weekdays."""
    exceptions: dict[tuple[str, int], bool]

    def runs(self, service: str, day: int) -> bool:
        """Whether a service runs on a day."""
        return self.exceptions.get((service, day), self._usually_runs(service, day))

    def _usually_runs(self, service: str, day: int) -> bool:
        first, last, weekdays = self.weeks.get(service, (1, 0, []))
        return first <= day <= last and weekdays[(day - 1) % 7]

    def choose_day(self, trips: Mapping[str, int], asked: date | None, feed: Position) -> date:
        """The day asked for, or else the first with most trips. `trips` counts each service's."""
        counts = np.zeros((date.max.toordinal() // 7 + 3, 7), dtype=np.int32)
        for service, (first, last, weekdays) in self.weeks.items():
            for weekday in np.flatnonzero(weekdays) if service in trips and first <= last else ():
                column = (weekday + 1) % 7
                counts[-((column - first) // 7), column] += trips[service]
                counts[(last - column) // 7 + 1, column] -= trips[service]
        by_day = counts.cumsum(axis=0).ravel()
        for (service, day), runs in self.exceptions.items():
            by_day[day] += trips.get(service, 0) * (runs - self._usually_runs(service, day))
        days = np.flatnonzero(by_day)
        if not len(days):
            raise InputError("None of the chosen trips runs on any day of the calendar.", feed)
        busiest = date.fromordinal(int(by_day.argmax()))
        if asked is not None and not by_day[asked.toordinal()]:
            first_day, last_day = (date.fromordinal(int(day)) for day in days[[0, -1]])
            raise InputError(
                f"No train runs on {asked}. The feed covers {first_day} to {last_day}, and is "
                f"busiest on {busiest}.",
                feed,
            )
        return asked or busiest


def read_calendar(feed: Feed) -> Calendar:
    """From `calendar.txt`, `calendar_dates.txt` or both."""
    days: dict[str, int] = {}

    def day(text: str, table: str) -> int:
        if text not in days:
            try:
                days[text] = parse_date(text).toordinal()
            except InputError as error:
                raise InputError(str(error), feed.at(table)) from None
        return days[text]

    calendar = Calendar({}, {})
    if feed.has(table := "calendar.txt") or not feed.has("calendar_dates.txt"):
        columns = ("service_id", "start_date", "end_date", *_WEEKDAYS)
        for service, first, last, *flags in feed.rows(table, columns):
            for flag in (flag for flag in flags if flag not in _FLAGS):
                raise InputError(f"A weekday is 0 or 1, not {quoted(flag)}.", feed.at(table))
            weekdays = [_FLAGS[flag] for flag in flags]
            calendar.weeks[service] = day(first, table), day(last, table), weekdays
    if feed.has(table := "calendar_dates.txt"):
        for service, text, kind in feed.rows(table, ("service_id", "date", "exception_type")):
            if kind not in ("1", "2"):
                raise InputError(f"exception_type is 1 or 2, not {quoted(kind)}.", feed.at(table))
            calendar.exceptions[service, day(text, table)] = kind == "1"
    return calendar
