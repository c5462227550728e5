"""What the cells of a table say: dates, times, delays and flags."""

import datetime
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Mask
from maxrail.formats.observed.roles import ACTUAL, DELAYS, PLANNED, is_in_seconds
from maxrail.formats.observed.table import Table
from maxrail.formats.sheets.cells import Notation, notation_of, read_date, read_time
from maxrail.formats.trips.calendar import parse_date
from maxrail.network.findings import InputError
from maxrail.network.names import folded, quoted
from maxrail.network.units import DAY, MINUTE, SECOND, parse_duration, parse_number

Numbers = NDArray[np.float64]

_BLANKS = frozenset(("", "-", "--", "na", "n/a", "#n/a", "nan", "nat", "none", "null", "\\n"))
_YES = "true t yes y 1 1.0 1,0 x cancelled canceled wahr ja j vrai oui vero si sí verdadero"
_NO = "false f no n 0 0.0 0,0 falsch nein faux non falso"
_FLAGS = dict.fromkeys(map(folded, _YES.split()), 1.0) | dict.fromkeys(_NO.split(), 0.0)
_SLASHED_DATE = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})(?: |$)")
# More unreadable cells than this mean that the column is misunderstood, and not just blemished.
_MOST_UNREADABLE = 0.01
# No railway's median delay is longer, so such a figure has the wrong unit or time zone.
_LONGEST_MEDIAN = 25 * MINUTE


class Values:
    """Reads the columns of one table, for the rows that are calls. NaN stands for no value."""

    def __init__(self, table: Table, left_out: Counter[str]) -> None:
        self._table, self._left_out = table, left_out
        self.rows: Mask = np.ones(len(table.lines), dtype=np.bool_)
        named = [self._holds(role, bool) for role in ("date", "train", "station")]
        header_again = self._holds("train", table.columns["train"].name.__eq__)
        self.rows = np.logical_and.reduce(named) & ~header_again
        incomplete = np.logical_or.reduce(named) & ~self.rows & ~header_again
        left_out["rows with no date, train or station"] += int(incomplete.sum())

    def _holds(self, role: str, test: Callable[[str], object]) -> Mask:
        column = self._table.columns[role]
        return np.array([bool(test(text)) for text in column.texts])[column.codes]

    def days(self) -> Numbers:
        """As in `date.toordinal`."""
        column = self._table.columns["date"]
        slashed = [m for text in column.texts if (m := _SLASHED_DATE.match(text))]
        day_first, month_first = (any(int(m[part]) > 12 for m in slashed) for part in (1, 2))
        if slashed and day_first == month_first:
            raise InputError(
                f"{quoted(slashed[0].string)} could have the day or the month first. Write dates "
                "as in 2025-04-29.",
                self._table.position(column, column.texts.index(slashed[0].string)),
            )
        read = partial(_day, day_first=day_first)
        return self._read("date", read, "a date such as 2025-04-29", tolerant=False)

    def cancelled(self) -> Mask:
        """Blank means no."""
        flags = self._read("cancelled", lambda t: _FLAGS.get(folded(t)), "true or false", False)
        return np.asarray(flags == 1)

    def planned(self, days: Numbers) -> Numbers:
        """Arrivals and departures, in milliseconds from the midnight that begins their day."""
        return np.stack([self._times(role, days) for role in PLANNED])

    def delays(self, days: Numbers, planned: Numbers) -> Numbers:
        """From the actual times, or else from the stated delays."""
        actual = np.stack([self._times(role, days) for role in ACTUAL])
        # A time with no date may lie on the other side of midnight.
        delays = (actual - planned + DAY // 2) % DAY - DAY // 2
        self._require_likely(delays, "Give planned and actual times in the same time zone.")
        stated = np.stack([self._delays(role) for role in DELAYS])
        self._require_likely(stated, "If they are seconds, end the columns' names in '_seconds'.")
        return np.where(np.isnan(delays), np.where(np.isnan(planned), np.nan, stated), delays)

    def _require_likely(self, delays: Numbers, remedy: str) -> None:
        sizes = np.abs(delays[~np.isnan(delays) & (delays != 0)])
        if len(sizes) > 20 and (median := float(np.median(sizes))) > _LONGEST_MEDIAN:
            raise InputError(
                f"Half of the delays are {median / MINUTE:,.0f} minutes or more. {remedy}",
                self._table.header,
            )

    def _delays(self, role: str) -> Numbers:
        column = self._table.columns.get(role)
        unit = SECOND if column and is_in_seconds(column.name) else MINUTE
        return self._read(role, partial(_delay, unit=unit), "a delay such as 3, -1 or 90s")

    def _times(self, role: str, days: Numbers) -> Numbers:
        columns = self._table.columns
        sample = (
            text for r in (*PLANNED, *ACTUAL) if r in columns for text in columns[r].texts[:50]
        )
        notations = Counter(filter(None, map(notation_of, sample)))
        del notations[Notation.MINUTES]
        notation = max(notations, key=notations.__getitem__, default=Notation.CLOCK)
        times = self._read(role, partial(_time, notation=notation), "a time such as 08:02")
        is_dated = times >= _FIRST_DATED
        return np.where(is_dated, times - days * DAY, times)

    def _read(
        self, role: str, parse: Callable[[str], float | None], what: str, tolerant: bool = True
    ) -> Numbers:
        column = self._table.columns.get(role)
        if column is None:
            return np.full(int(self.rows.sum()), np.nan)
        parsed = [np.nan if folded(text) in _BLANKS else parse(text) for text in column.texts]
        codes = column.codes[self.rows]
        unreadable = codes[np.array([value is None for value in parsed])[codes]]
        if len(unreadable):
            at = self._table.position(column, unreadable[0])
            text = quoted(column.texts[unreadable[0]])
            if not tolerant or len(unreadable) > _MOST_UNREADABLE * len(codes):
                raise InputError(f"{text} under {quoted(column.name)} is not {what}.", at)
            self._left_out[f"unreadable cells, such as {text} at {at}"] += len(unreadable)
        return np.asarray(np.array(parsed, dtype=np.float64)[codes])


_FIRST_DATED = datetime.date(1800, 1, 1).toordinal() * DAY


def _day(text: str, day_first: bool) -> float | None:
    with suppress(ValueError):
        if match := _SLASHED_DATE.match(text):
            first, second, year = map(int, match.groups())
            day, month = (first, second) if day_first else (second, first)
            return datetime.date(year, month, day).toordinal()
        return (read_date(text) or parse_date(text)).toordinal()
    return None


def _time(text: str, notation: Notation) -> float | None:
    """From midnight. A time with a date counts from the start of the calendar."""
    time = read_time(text, notation)
    if time is None or time.until is not None or time.footnote:
        return None
    return time.millis + (time.date.toordinal() * DAY if time.date else 0)


def _delay(text: str, unit: int) -> float | None:
    if (number := parse_number(text)) is not None:
        return float(number * unit)
    with suppress(InputError):
        return parse_duration(text.removeprefix("+"), signed=True)
    return None
