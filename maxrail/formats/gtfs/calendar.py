"""The days of a feed's services."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from functools import cache

from maxrail.formats.gtfs.feed import Feed
from maxrail.formats.trips.calendar import Days, Weeks, parse_date
from maxrail.network.findings import InputError
from maxrail.network.names import quoted

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FLAGS = {"0": False, "1": True, "0.0": False, "1.0": True}


def read_calendar(feed: Feed, services: Collection[str]) -> dict[str, Days]:
    """Those of these services that `calendar.txt` or `calendar_dates.txt` has.

    A service with several rows runs on the days of each.
    """
    weeks: dict[str, list[Weeks]] = defaultdict(list)
    exceptions: dict[str, dict[date, bool]] = defaultdict(dict)

    @cache
    def day(text: str) -> date:
        try:
            return parse_date(text)
        except InputError as error:
            raise InputError(str(error), feed.at(table)) from None

    if feed.has(table := "calendar.txt") or not feed.has("calendar_dates.txt"):
        columns = ("service_id", "start_date", "end_date", *_WEEKDAYS)
        for service, first, last, *flags in feed.rows(table, columns, only=services):
            for flag in (flag for flag in flags if flag not in _FLAGS):
                raise InputError(f"A weekday is 0 or 1, not {quoted(flag)}.", feed.at(table))
            weeks[service].append(Weeks(tuple(_FLAGS[f] for f in flags), day(first), day(last)))
    if feed.has(table := "calendar_dates.txt"):
        rows = feed.rows(table, ("service_id", "date", "exception_type"), only=services)
        for service, text, kind in rows:
            if kind not in ("1", "2"):
                raise InputError(f"exception_type is 1 or 2, not {quoted(kind)}.", feed.at(table))
            exceptions[service][day(text)] = kind == "1"

    shared = cache(Days)
    return {
        service: shared(
            tuple(weeks.get(service, ())),
            frozenset(when for when, runs in exceptions.get(service, {}).items() if runs),
            frozenset(when for when, runs in exceptions.get(service, {}).items() if not runs),
        )
        for service in (*weeks, *exceptions)
    }
