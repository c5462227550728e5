"""The days on which train parts run."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import compress

import numpy as np

from maxrail.formats.railml.contents import Contents
from maxrail.formats.railml.elements import Element
from maxrail.formats.railml.values import bad_value, calendar_date, whole_days
from maxrail.formats.trips.calendar import Days, Weeks
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_CALENDAR_DAYS
from maxrail.network.names import quoted
from maxrail.network.units import Millis

_NEVER = Days()
_A_WEEK = range(1, 8)
"""As ordinals, from a Monday."""

Variant = tuple[Days | None, frozenset[str]]
"""Some days, and the operating periods that hold on just those."""


class Calendar:
    """The operating periods. Each is read when a train first needs it."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._days: dict[str, Days | None] = {"": None}
        self._variants: dict[frozenset[str], list[Variant]] = {}
        self.undated_day = self._busiest_undated_day()
        """Where bit masks have no date to count from, the one place in them that is read."""

    def variants(self, periods: Iterable[str], position: Position) -> list[Variant]:
        """The ways in which a train is made up, if its parts have these operating periods."""
        key = frozenset(periods)
        if key not in self._variants:
            days = {period: self._days_of(period, position) for period in sorted(key)}
            running = {period: held for period, held in days.items() if held is not _NEVER}
            if len(distinct := set(running.values())) > 1:
                self._variants[key] = _split(running)
            else:
                self._variants[key] = [(held, frozenset(running)) for held in distinct]
        return self._variants[key]

    def offset(self, period: str) -> Millis:
        """How long after its stated days a part runs."""
        element = self._contents.operating_periods.get(period)
        return whole_days(element, "dayOffset") if element else 0

    def _days_of(self, period: str, position: Position) -> Days | None:
        if period not in self._days:
            if period not in self._contents.operating_periods:
                raise InputError(f"there is no operatingPeriod {quoted(period)}", position)
            self._days[period] = self._read(self._contents.operating_periods[period])
        return self._days[period]

    def _bound(self, period: Element, attribute: str) -> Element:
        """The element that states a period's first or last day: itself, or else its timetable."""
        timetables = self._contents.timetable_periods
        timetable = timetables.get(period["timetablePeriodRef"])
        if timetable is None and len(timetables) == 1:
            [timetable] = timetables.values()
        return period if period[attribute] or timetable is None else timetable

    def _is_undated_mask(self, period: Element) -> bool:
        dated = self._bound(period, "startDate")["startDate"]
        return bool(period["bitMask"]) and not dated and not period.below("operatingDay")

    def _busiest_undated_day(self) -> int | None:
        uses = Counter(part.operating_period for part in self._contents.parts.values())
        parts: Counter[int] = Counter()
        for name, period in self._contents.operating_periods.items():
            if self._is_undated_mask(period):
                mask = period["bitMask"][:MAX_CALENDAR_DAYS]
                parts.update({day: uses[name] * (bit == "1") for day, bit in enumerate(mask)})
        return parts.most_common(1)[0][0] if parts else None

    def _read(self, period: Element) -> Days | None:
        first, last = (calendar_date(self._bound(period, a), a) for a in ("startDate", "endDate"))
        mask = period["bitMask"]
        if mask.strip("01") or len(mask) > MAX_CALENDAR_DAYS:
            raise bad_value(period, "bitMask", f"up to {MAX_CALENDAR_DAYS:,} of 0 and 1")
        if self._is_undated_mask(period):
            return None if mask[self.undated_day :].startswith("1") else _NEVER
        if mask and first:
            begins = self._mask_start(period, first).toordinal()
            return Days(added=_dates(begins + day for day, bit in enumerate(mask) if bit == "1"))
        weeks = tuple(
            Weeks(
                _weekdays(rule),
                calendar_date(rule, "startDate") or first,
                calendar_date(rule, "endDate") or last,
            )
            for rule in period.below("operatingDay")
        )
        added, removed = (_special_days(period, kind) for kind in ("include", "exclude"))
        if not weeks and not added:
            if not (first or last or removed):
                return None
            weeks = (Weeks((True,) * 7, first, last),)
        return Days(weeks, added - removed, removed)

    def _mask_start(self, period: Element, first: date) -> date:
        """A mask as long as the whole timetable counts from that one's start."""
        if timetable := self._contents.timetable_periods.get(period["timetablePeriodRef"]):
            begins, ends = (calendar_date(timetable, a) for a in ("startDate", "endDate"))
            if begins and ends and len(period["bitMask"]) == (ends - begins).days + 1:
                return begins
        return first


def _weekdays(rule: Element) -> tuple[bool, ...]:
    code = rule["operatingCode"]
    if len(code) != 7 or code.strip("01"):
        raise bad_value(rule, "operatingCode", "seven of 0 and 1")
    return tuple(bit == "1" for bit in code)


def _special_days(period: Element, kind: str) -> frozenset[date]:
    ordinals: set[int] = set()
    for service in period.below("specialService"):
        single = calendar_date(service, "singleDate")
        first, last = (single or calendar_date(service, a) for a in ("startDate", "endDate"))
        if service["type"] == kind and first and last:
            ordinals.update(range(first.toordinal(), last.toordinal() + 1)[:MAX_CALENDAR_DAYS])
    return _dates(ordinals)


def _dates(ordinals: Iterable[int]) -> frozenset[date]:
    return frozenset(date.fromordinal(day) for day in ordinals if day <= date.max.toordinal())


def _split(periods: dict[str, Days | None]) -> list[Variant]:
    """The days, grouped by which of the periods hold on them."""
    named = [day.toordinal() for days in periods.values() if days for day in days.bounds]
    dated = range(min(named, default=0), max(named, default=-1) + 1)[:MAX_CALENDAR_DAYS]
    by_date = _grouped(periods, dated)
    # Outside those dates, only the periods that have none hold.
    endless = {name: days for name, days in periods.items() if not (days and days.bounds)}
    by_weekday = _grouped(endless, _A_WEEK)
    variants: list[Variant] = []
    for running in dict.fromkeys([*by_date, *by_weekday]):
        added = _dates(by_date[running])
        days = Days(added=added)
        if weekdays := by_weekday[running]:
            weeks = Weeks(tuple(day in weekdays for day in _A_WEEK))
            days = Days((weeks,), added, _dates(dated) - added)
        variants.append((days, running))
    return variants


def _grouped(periods: dict[str, Days | None], ordinals: range) -> dict[frozenset[str], list[int]]:
    groups = defaultdict(list)
    if periods and ordinals:
        column = np.array(ordinals)
        holds = [days.among(column) if days else column > 0 for days in periods.values()]
        for ordinal, on_day in zip(ordinals, np.transpose(holds).tolist(), strict=True):
            if any(on_day):
                groups[frozenset(compress(periods, on_day))].append(ordinal)
    return groups
