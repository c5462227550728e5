"""Trains that a sheet does not write out: `then every 30 minutes until`, and a stated period."""

import re
from dataclasses import replace

from maxrail.formats.sheets.sheet import Sheet
from maxrail.formats.sheets.words import tokens
from maxrail.formats.sheets.written import Reading, WrittenTrain
from maxrail.network.findings import InputError
from maxrail.network.names import counted, quoted
from maxrail.network.units import DAY, HOUR, MINUTE, Millis, duration_text, parse_duration

_PERIOD = re.compile(r"Repeats every ([\d.ms]{1,20}?)(?: min)?")
_HOURS = re.compile(r"\b(?:hours?|hourly|stunden?|stundlich|heures?|or[ae]|horas?|uur)\b|毎時")


def period_text(period: Millis) -> str:
    """The title that states a sheet's period."""
    text = duration_text(period)
    return f"Repeats every {text}{'' if text.endswith('s') else ' min'}"


def stated_period(sheet: Sheet) -> Millis | None:
    """The period in a title that `period_text` made."""
    titles = (text for row in sheet.rows[:6] for text in row[:3])
    match = next(filter(None, map(_PERIOD.fullmatch, titles)), None)
    return None if match is None else parse_duration(match[1]) or None


def one_period(trains: list[WrittenTrain], period: Millis) -> tuple[list[WrittenTrain], int]:
    """The trains of a stated period, and how many later ones differ from them and are left out.

    A train that was moved a little past the period's end stays.
    """
    end = min(train.start for train in trains) + period

    def pattern(train: WrittenTrain) -> object:
        return train.name, _shifted(train, train.start % period - train.start).calls

    first = [train for train in trains if train.start < end]
    known = set(map(pattern, first))
    others = [train for train in trains if train.start >= end and pattern(train) not in known]
    if all(train.start < end + period // 2 for train in trains):
        return [*first, *others], 0
    return first, len(others)


def write_out_repeats(reading: Reading) -> None:
    """Add the trains that each `then every ...` stands for. They must lead to the next train."""
    for cell, text, number, place in reversed(reading.repeats):
        table, interval = reading.tables[number], _interval(text)
        before = [train for train in table[:place] if train.calls]
        after = [train for train in table[place:] if train.calls]
        added = _repeated(before, after[0], interval) if before and after and interval else None
        if added is None:
            cause = (
                f"{quoted(text)} stands for trains that are not written out, and the trains on "
                "either side do not show which. Write them out, or delete it and give the period."
            )
            raise InputError([reading.sheet.fault(cell, cause)])
        table[place:place] = added
        reading.found.append(
            f"{counted(len(added), 'train')} for {quoted(text)} in {reading.sheet.address(*cell)}"
        )


def _interval(text: str) -> Millis | None:
    words = " ".join(tokens(text))
    numbers = [int(number) for number in re.findall(r"\d{1,4}", words)]
    if len(numbers) > 1 or re.search(r"half|halb|demi|mezz|media|two|other|zwei|deux", words):
        return None
    if _HOURS.search(words):
        return HOUR * (numbers[0] if numbers else 1)
    return MINUTE * numbers[0] if numbers else None


def _repeated(
    before: list[WrittenTrain], following: WrittenTrain, interval: Millis
) -> list[WrittenTrain] | None:
    last = before[-1].start
    pattern = [train for train in before if (last - train.start) % DAY < interval]
    span = (following.start - last) % DAY
    added, meets = [], False
    for shift in range(interval, span + interval, interval):
        for train in pattern:
            copy = _shifted(train, shift)
            wait = shift - (last - train.start) % DAY
            if wait < span:
                added.append(copy)
            elif wait == span:
                meets |= copy.calls == _shifted(following, copy.start - following.start).calls
    return added if meets else None


def _shifted(train: WrittenTrain, by: Millis) -> WrittenTrain:
    calls = tuple(
        call._replace(arrival=(call.arrival or 0) + by, departure=(call.departure or 0) + by)
        for call in train.calls
    )
    return replace(train, calls=calls)
