"""What a user says about how to read a source."""

import datetime
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from maxrail.network.findings import InputError
from maxrail.network.names import quoted
from maxrail.network.units import Millis, Minutes, decimal_text, parse_share, parse_time, to_millis

Percent = str | int | float | Fraction


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """The options of `load` and `import_timetable`, parsed. Left out, each is None or empty."""

    hold: Millis | None = None
    turn: Millis | None = None
    headway: Millis | None = None
    supplement: Fraction = Fraction(0)
    timetable: Path | None = None
    unit: Millis | None = None
    date: datetime.date | None = None
    start: Millis | None = None
    period: Millis | None = None
    routes: tuple[str, ...] = ()
    route_types: tuple[str, ...] = ()
    agencies: tuple[str, ...] = ()
    platforms: bool = False
    sheets: tuple[str, ...] = ()
    layout: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    progress: Callable[[float], None] | None = None


def parse_percent(supplement: Percent) -> Fraction:
    """Read `7` or `7%` as a share of 1."""
    text = decimal_text(supplement, 24) if isinstance(supplement, Fraction) else str(supplement)
    return parse_share(f"{text.strip().removesuffix('%')}%")


def parse_unit(unit: Minutes) -> Millis:
    """Read a unit of time: a duration such as `6s`, or a word such as `seconds`."""
    is_word = isinstance(unit, str) and unit.strip().isalpha()
    with suppress(InputError):
        if millis := to_millis(f"1 {unit}" if is_word else unit):
            return millis
    raise InputError(f"{quoted(str(unit))} is not a unit of time. Write seconds, minutes or 6s.")


def parse_clock(text: str) -> Millis:
    """Read a time of day."""
    time = parse_time(text)
    if not time.clock:
        raise InputError("Write hours and minutes, as in 10:00.")
    return time.millis
