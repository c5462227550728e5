"""What a cell's text says as a time."""

import datetime
import re
import unicodedata
from contextlib import suppress
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from maxrail.network.units import DAY, HOUR, MINUTE, SECOND, Millis


class Notation(Enum):
    """A way to write times. All but the first look like numbers. The values are for messages."""

    CLOCK = "clock times"
    DOTTED = "hours and minutes, as in 8.02"
    COMPACT = "hours and minutes, as in 0802"
    DAY_FRACTION = "fractions of a day"
    MINUTES = "minutes with no hour"


class CellTime(NamedTuple):
    """A time, with what is written round it."""

    millis: Millis
    """From midnight, or past the hour for `Notation.MINUTES`."""
    date: datetime.date | None = None
    passes: bool = False
    half_day: str = ""
    """`am` or `pm`, which `millis` allows for already."""
    footnote: str = ""
    until: Millis | None = None
    """The departure, if the cell has two times."""


_HALVES = {"½": 30 * SECOND, "¼": 15 * SECOND, "¾": 45 * SECOND}
_CLOCK = re.compile(
    r"(?P<h>\d{1,3})(?: ?[:hu時时시] ?)(?P<m>\d\d)(?:[分분m]|min)?"
    r"(?:[:.](?P<s>\d\d(?:[.,]\d{1,9})?))?(?: ?(?:uhr|hrs|h))?"
    r"|(?P<h2>\d\d?)(?:\.(?P<m2>\d\d)[.:](?P<s2>[0-5]\d)|[ '](?P<m3>\d\d))"
)
_NUMBERS = {
    Notation.DOTTED: re.compile(r"(\d\d?)(?:(?:[.,]|-(?=\d\d))(\d\d?))?(?: ?(?:uhr|h))?"),
    Notation.COMPACT: re.compile(r"(\d\d?)(\d\d)(\d\d)??|()(\d\d?)"),
    Notation.DAY_FRACTION: re.compile(r"[01](?:[.,]\d{1,20})?"),
    Notation.MINUTES: re.compile(
        r"(?:(?:xx?|hh|\.\.)? ?[:.'])?(\d{1,3})(?:[.,](\d{1,3})|:(\d\d))?'?"
    ),
}
_ISO_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ t]+|$)")
_DOTTED_DATE = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4}),?(?: +|$)")
_ZONE = re.compile(r" ?(?:z|[+-]\d\d:?\d\d)$")
_HALF_DAY = re.compile(r" ?([ap])\.? ?m\.?$")
_NEXT_DAY = re.compile(r" ?\(?\+1\)?$")
_NOTE = r"[*†‡§#°^]{1,3}|(?:arr|dep|an|ab|[a-z])\.?"
_FOOTNOTED = re.compile(rf"(?:({_NOTE}) ?)?(\d.*?\d)(?: ?({_NOTE}|\([a-z*]\)))?")
_WORKING_PASS = re.compile(r"\d\d/\d\d½?")
_LETTER_INSIDE = re.compile(r"(\d\d)([a-z])(\d\d½?)")
_WHOLE_HOUR = re.compile(r"(\d\d?) ?(?:h|uhr|時|时|시)")
_TWO_TIMES = re.compile(r" ?[/–-] ?| ")
_LONGEST = 48


def read_time(text: str, notation: Notation = Notation.CLOCK) -> CellTime | None:
    """The time in a cell, or None. Clock times are read whatever the notation.

    >>> read_time("8:02½").millis == read_time("08:02:30").millis
    True
    >>> read_time("802", Notation.COMPACT) == read_time("8h02")
    True
    """
    if len(text) > _LONGEST:
        return None
    text = _plain(text)
    if text[:1] + text[-1:] in ("()", "[]"):
        inner = _dated(text[1:-1].strip(), notation)
        return inner and inner._replace(passes=True)
    if notation is Notation.COMPACT and _WORKING_PASS.fullmatch(text):
        return read_time(f"({text.replace('/', '')})", notation)
    return _dated(text, notation) or _pair(text, notation) or _footnoted(text, notation)


def read_date(text: str) -> datetime.date | None:
    """The date that a cell starts with, as 2025-04-29 or 29.04.2025."""
    return _split_date(_plain(text))[0]


def notation_of(text: str) -> Notation | None:
    """The notation that a cell speaks for. A whole number may fit others too."""
    if len(text) > _LONGEST:
        return None
    if read_time(text):
        return Notation.CLOCK
    digits = re.sub(r"^[^\d:.]{0,2}|\D{0,4}$", "", _plain(text))
    for notation, pattern in (
        (Notation.DAY_FRACTION, r"[01][.,]\d{4,}"),
        (Notation.DOTTED, r"\d\d?(?:[.,-]\d\d|[.,][1-4])"),
        (Notation.COMPACT, r"\d{3,4}|\d{6}"),
        (Notation.MINUTES, r"[:.]?\d\d?"),
    ):
        if re.fullmatch(pattern, digits) and read_time(text, notation):
            return notation
    return None


def _plain(text: str) -> str:
    if not text.isascii():
        # The normal form would spell out a half as 1/2.
        text = "".join(c if c in _HALVES else unicodedata.normalize("NFKC", c) for c in text)
    return " ".join(text.lower().split())


def _split_date(text: str) -> tuple[datetime.date | None, str]:
    with suppress(ValueError):
        if match := _ISO_DATE.match(text):
            return datetime.date(*map(int, match.groups())), text[match.end() :]
        if match := _DOTTED_DATE.match(text):
            return datetime.date(*map(int, match.groups()[::-1])), text[match.end() :]
    return None, text


def _dated(text: str, notation: Notation) -> CellTime | None:
    date, text = _split_date(text)
    text = _ZONE.sub("", text) if date else _NEXT_DAY.sub("", text)
    half_day = _HALF_DAY.search(text)
    if half_day:
        text = text[: half_day.start()]
    extra = _HALVES.get(text[-1:], 0)
    if whole := _WHOLE_HOUR.fullmatch(text) or (half_day and re.fullmatch(r"(\d\d?)", text)):
        text = f"{whole[1]}:00"
    millis = _millis(text[:-1].rstrip() if extra else text, notation)
    if millis is None:
        return None
    if not half_day:
        return CellTime(millis + extra, date)
    half = f"{half_day[1]}m"
    return CellTime(in_half_day(millis + extra, half), date, half_day=half)


def time_apart(first: Millis, second: Millis, wrap: Millis) -> Millis:
    """How far apart two times are on a dial of this length, the shorter way round."""
    return min((first - second) % wrap, (second - first) % wrap)


def in_half_day(millis: Millis, half_day: str) -> Millis:
    """A time of a 12-hour clock, from midnight. One past 13:00 is left as it is."""
    if millis >= 13 * HOUR:
        return millis
    return millis % (12 * HOUR) + (12 * HOUR if half_day == "pm" else 0)


def _millis(text: str, notation: Notation) -> Millis | None:
    if match := _CLOCK.fullmatch(text):
        hour, minute = match["h"] or match["h2"], match["m"] or match["m2"] or match["m3"]
        return _on_clock(hour, minute, match["s"] or match["s2"])
    if notation is Notation.CLOCK or not (match := _NUMBERS[notation].fullmatch(text)):
        return None
    if notation is Notation.DAY_FRACTION:
        return round(_decimal(text) * DAY / SECOND) * SECOND
    if notation is Notation.MINUTES:
        whole = _decimal(f"{match[1]}.{match[2] or 0}")
        return round(whole * MINUTE) + int(match[3] or 0) * SECOND
    if notation is Notation.DOTTED:
        # A spreadsheet keeps 8.10 as the number 8.1, and 8.00 as 8.
        millis = _on_clock(match[1], (match[2] or "").ljust(2, "0"), None)
    else:
        millis = _on_clock(match[1] or "0", match[2] or match[5], match[3])
    return millis if millis is not None and millis < 30 * HOUR else None


def _decimal(text: str) -> Fraction:
    return Fraction(text.replace(",", "."))


def _on_clock(hour: str, minute: str, second: str | None) -> Millis | None:
    seconds = _decimal(second) if second else 0
    if int(minute) >= 60 or seconds >= 60:
        return None
    return int(hour) * HOUR + int(minute) * MINUTE + round(seconds * SECOND)


def _pair(text: str, notation: Notation) -> CellTime | None:
    """An arrival and a departure in one cell."""
    parts = _TWO_TIMES.split(text)
    if len(parts) != 2:
        return None
    first, last = (_dated(part, notation) for part in parts)
    if first is None or last is None:
        return None
    if notation is not Notation.MINUTES and min(map(len, parts)) < 3:
        return None
    return first._replace(until=last.millis)


def _footnoted(text: str, notation: Notation) -> CellTime | None:
    if inside := _LETTER_INSIDE.fullmatch(text):
        # British timetables put the letter between the hours and the minutes.
        time = _dated(f"{inside[1]}:{inside[3]}", notation)
        return time and time._replace(footnote=f"({inside[2]})")
    match = _FOOTNOTED.fullmatch(text)
    if not match or not (match[1] or match[3]):
        return None
    # S1 and R 802 are trains.
    in_front = match[1] and match[1][0].isalpha()
    time = _dated(match[2], Notation.CLOCK if in_front and match[2].isdigit() else notation)
    return time and time._replace(footnote=(match[3] or match[1]).strip("."))
