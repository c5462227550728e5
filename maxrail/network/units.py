"""Durations and times: whole milliseconds inside, minutes outside."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_MINUTES
from maxrail.network.names import quoted

Millis = int
Minutes = int | float | Fraction | Decimal | str
"""What the API takes for a duration: minutes, or text such as `"90s"`."""

SECOND: Millis = 1_000
MINUTE: Millis = 60 * SECOND
HOUR: Millis = 60 * MINUTE
DAY: Millis = 24 * HOUR

_NUMBER = r"(?:\d{1,30}(?:[.,]\d{0,30})?|[.,]\d{1,30})"
_DECIMAL = re.compile(rf"[+-]?{_NUMBER}(?:e[+-]?\d{{1,2}})?", re.IGNORECASE)
_WITH_UNITS = re.compile(
    rf"(?:(?P<hours>{_NUMBER}) ?(?:hours?|hrs?|h) ?)?"
    rf"(?:(?P<minutes>{_NUMBER}) ?(?:minutes?|mins?|m) ?)?"
    rf"(?:(?P<last>{_NUMBER}) ?(?P<seconds>seconds?|secs?|s)?)?"
)
_CLOCK = re.compile(r"(\d{1,6})?:(\d\d)(?::(\d\d(?:[.,]\d{1,9})?))?")


@dataclass(frozen=True, slots=True)
class Time:
    """A scheduled time: on the clock, or a minute that recurs every period."""

    millis: Millis
    clock: bool = False


def minutes(millis: Millis | Fraction) -> Fraction:
    """Milliseconds as exact minutes."""
    return (
        Fraction(millis, MINUTE) if isinstance(millis, Fraction) else Fraction(int(millis), MINUTE)
    )


def optional_minutes(millis: Millis | Fraction | None) -> Fraction | None:
    """`minutes`, passing None through."""
    return None if millis is None else minutes(millis)


def parse_number(text: str) -> Fraction | None:
    """A decimal number with a point or a comma, exactly; None if it is not one."""
    text = text.strip().replace("−", "-")
    return Fraction(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None


def parse_duration(text: str, *, signed: bool = False) -> Millis:
    """Read minutes (`2.5`, `2,5`) or a duration with units (`90s`, `1h05`, `4m30s`).

    >>> parse_duration("4m30s") == parse_duration("4,5")
    True
    """
    if len(text) < 7 and text.isascii() and text.isdigit():
        return int(text) * MINUTE
    tidy = " ".join(text.lower().replace("−", "-").split())
    negative = tidy.startswith("-")
    number = parse_number(tidy)
    length = _with_units(tidy.removeprefix("-")) if number is None else abs(number) * MINUTE
    if length is None:
        raise InputError(_not_a_duration(text.strip()))
    if negative and length and not signed:
        raise InputError(f"{quoted(text)} is negative. A duration is 0 or more.")
    return _whole_millis(-length if negative else length, text)


def _with_units(text: str) -> Fraction | None:
    match = _WITH_UNITS.fullmatch(text)
    if not match or not (match["hours"] or match["minutes"] or match["seconds"]):
        return None
    last_unit = SECOND if match["seconds"] or match["minutes"] else MINUTE
    parts = ((match["hours"], HOUR), (match["minutes"], MINUTE), (match["last"], last_unit))
    return sum((Fraction(n.replace(",", ".")) * unit for n, unit in parts if n), Fraction(0))


def _not_a_duration(text: str) -> str:
    if match := re.fullmatch(r"(\d+):(\d\d)(?::(\d\d))?", text):
        first, second, third = match.groups()
        if third:
            return (
                f"{quoted(text)} is a clock time. As a duration, write {first}h{second}m{third}s."
            )
        return (
            f"{quoted(text)} is ambiguous as a duration. Write {first}m{second}s for minutes and "
            f"seconds, or {first}h{second} for hours and minutes."
        )
    return f"{quoted(text)} is not a duration. Write minutes (4, 2.5) or units (90s, 1h05, 4m30s)."


def _whole_millis(millis: Fraction, text: str) -> Millis:
    if abs(millis) > MAX_MINUTES * MINUTE:
        raise InputError(f"{quoted(text)} is past the limit of {MAX_MINUTES:,} minutes.")
    return round(millis)


def parse_time(text: str) -> Time:
    """Read a minute of the period (`26`, `08`, `:08`) or a clock time (`8:02`, `24:10:30`)."""
    match = _CLOCK.fullmatch(text.strip())
    if match:
        hours, minute, second = match[1], int(match[2]), parse_number(match[3] or "0") or 0
        if second < 60 and (minute < 60 or hours is None):
            millis = int(hours or 0) * HOUR + minute * MINUTE + Fraction(second) * SECOND
            return Time(_whole_millis(millis, text), clock=hours is not None)
    elif (number := parse_number(text)) is not None:
        if number >= 0:
            return Time(_whole_millis(number * MINUTE, text))
    elif (length := _with_units(" ".join(text.lower().split()))) is not None:
        return Time(_whole_millis(length, text), clock="h" in text.lower())
    raise InputError(
        f"{quoted(text)} is not a time. Write a minute of the period (26, :08) "
        "or a clock time (8:02, 08:02:30)."
    )


def parse_share(text: str) -> Fraction:
    """Read a percentage such as `7%`, as a share of 1. Only 0 may go without the sign."""
    number = parse_number(text.strip().removesuffix("%"))
    if number is None or not 0 <= number <= 1000:
        raise InputError(f"{quoted(text)} is not a percentage from 0% to 1000%, such as 7%.")
    if number and not text.strip().endswith("%"):
        raise InputError(f"{quoted(text)} needs a per cent sign, as in 7%.")
    return number / 100


def to_millis(value: Minutes, *, signed: bool = False) -> Millis:
    """A duration given to the API, to the nearest millisecond."""
    if not isinstance(value, Fraction | Integral):
        return parse_duration(str(value), signed=signed)
    if value < 0 and not signed:
        raise InputError(f"{value} is negative. A duration is 0 or more.")
    exact = value if isinstance(value, Fraction) else Fraction(int(value))
    return _whole_millis(exact * MINUTE, str(value))


def decimal_text(value: Fraction | int, places: int) -> str:
    """A number rounded to at most `places` decimals, with no trailing zeros."""
    scaled = int(abs(value) * 10**places + Fraction(1, 2))
    whole, part = divmod(scaled, 10**places)
    sign = "-" if value < 0 and scaled else ""
    return f"{sign}{whole}.{part:0{places}}".rstrip("0").rstrip(".")


def minutes_text(value: Fraction | int) -> str:
    """Minutes for people: two decimals, or more where that would hide a small amount.

    >>> minutes_text(Fraction(812, 15)), minutes_text(Fraction(1, 1000))
    ('54.13', '0.001')
    """
    places = 2
    while value and places < 12 and abs(value) * 10**places < 1:
        places += 1
    return decimal_text(value, places)


def percent_text(share: Fraction, places: int = 1) -> str:
    """A share of 1 as a percentage.

    >>> percent_text(Fraction(4, 15))
    '26.7%'
    """
    return f"{decimal_text(share * 100, places) if places else round(share * 100)}%"


def duration_text(millis: Millis) -> str:
    """A duration that `parse_duration` reads back exactly.

    >>> duration_text(150_000), duration_text(260_000)
    ('2.5', '4m20s')
    """
    if millis % 60 == 0:
        return decimal_text(minutes(millis), 3)
    whole, rest = divmod(abs(millis), MINUTE)
    seconds = decimal_text(Fraction(rest, SECOND), 3)
    return f"{'-' if millis < 0 else ''}{f'{whole}m' if whole else ''}{seconds}s"


def clock_text(millis: Millis) -> str:
    """A time as h:mm, with seconds where it has them.

    >>> clock_text(482 * MINUTE), clock_text(90 * SECOND)
    ('8:02', '0:01:30')
    """
    hours, rest = divmod(abs(millis), HOUR)
    minute, rest = divmod(rest, MINUTE)
    seconds = f":{rest // SECOND:02}.{rest % SECOND:03}".rstrip("0").rstrip(".") if rest else ""
    return f"{'-' if millis < 0 else ''}{hours}:{minute:02}{seconds}"


def moment_text(millis: Millis | Fraction) -> str:
    """A time for people: h:mm, with seconds where it has any, to the nearest one.

    >>> moment_text(5 * MINUTE), moment_text(1_664_700)
    ('0:05', '0:27:45')
    """
    return clock_text(round(Fraction(millis) / SECOND) * SECOND)


def length_text(millis: Millis | Fraction) -> str:
    """A duration for people, in minutes.

    >>> length_text(260_000)
    '4.33 min'
    """
    return f"{minutes_text(minutes(millis))} min"


def time_text(time: Time) -> str:
    """A time that `parse_time` reads back exactly."""
    return clock_text(time.millis) if time.clock else duration_text(time.millis)
