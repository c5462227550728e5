"""railML's times, durations, dates and sequence numbers."""

import re
from contextlib import suppress
from datetime import date
from fractions import Fraction
from functools import lru_cache

from maxrail.formats.railml.elements import Element
from maxrail.network.findings import InputError
from maxrail.network.names import quoted
from maxrail.network.units import DAY, HOUR, MINUTE, SECOND, Millis

_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,20})?))?(Z|[+-]\d\d:\d\d)?")
_AMOUNT = r"(\d{1,7}(?:[.,]\d{1,20})?)"
_DURATION = re.compile(
    rf"P(?=.*\d)(?:0+Y)?(?:0+M)?(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?"
)
_DAYS = re.compile(r"[+-]?\d{1,3}")
_LONGEST_DURATION = 7 * DAY


class Clock:
    """Reads times of day, all in the time zone that the file names first."""

    def __init__(self) -> None:
        self._zone: Millis | None = None

    def time(self, times: Element, attribute: str) -> Millis | None:
        """An `arrival` or a `departure`, with its `arrivalDay` or `departureDay`."""
        if not (text := times[attribute]):
            return None
        if (parsed := _parse_time(text)) is None:
            raise bad_value(times, attribute, "a time")
        time, zone = parsed
        if zone is not None:
            self._zone = zone if self._zone is None else self._zone
            time += self._zone - zone
        return time + whole_days(times, f"{attribute}Day")


@lru_cache(maxsize=100_000)
def _parse_time(text: str) -> tuple[Millis, Millis | None] | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    hours, minutes, seconds, zone = match.groups()
    time = int(hours) * HOUR + int(minutes) * MINUTE + _amount(seconds, SECOND)
    if zone in (None, "Z"):
        return time, None if zone is None else 0
    return time, (int(zone[1:3]) * HOUR + int(zone[4:]) * MINUTE) * int(f"{zone[0]}1")


def _amount(text: str | None, unit: Millis) -> Millis:
    if not text or text.isdecimal():
        return int(text or 0) * unit
    return round(Fraction(text.replace(",", ".")) * unit)


def whole_days(element: Element, attribute: str) -> Millis:
    """A count of days as a duration; 0 if it is left out."""
    if not (text := element[attribute]):
        return 0
    if not _DAYS.fullmatch(text):
        raise bad_value(element, attribute, "a number of days")
    return int(text) * DAY


def duration(element: Element, attribute: str) -> Millis | None:
    """An ISO 8601 duration such as `PT2M30S`, or None if it is left out."""
    if not (text := element[attribute]):
        return None
    if (millis := _parse_duration(text)) is None or millis > _LONGEST_DURATION:
        raise bad_value(element, attribute, "a duration of up to a week, such as PT2M30S")
    return millis


@lru_cache(maxsize=10_000)
def _parse_duration(text: str) -> Millis | None:
    match = _DURATION.fullmatch(text.upper())
    return sum(map(_amount, match.groups(), (DAY, HOUR, MINUTE, SECOND))) if match else None


def calendar_date(element: Element, attribute: str) -> date | None:
    """A date, without any time zone behind it, or None if it is left out."""
    if not (text := element[attribute]):
        return None
    with suppress(ValueError):
        return date.fromisoformat(text[:10])
    raise bad_value(element, attribute, "a date, such as 2024-05-10")


def in_order(elements: list[Element], attribute: str = "sequence") -> list[Element]:
    """Elements by their numbers if all have one, and otherwise as they stand."""
    if all(element[attribute].isdecimal() for element in elements):
        return sorted(elements, key=lambda element: element[attribute].zfill(20))
    return elements


def bad_value(element: Element, attribute: str, expected: str) -> InputError:
    """An error whose message can follow a train's name."""
    message = f"{attribute} {quoted(element[attribute])} is not {expected}"
    return InputError(message, element.position)


def reason(error: InputError) -> str:
    """Such an error with its line, for a note."""
    fault = error.findings[0]
    return f"line {fault.position.line}: {fault.message}"
