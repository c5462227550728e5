"""The days of the week on which a heading says that trains run."""

import re
from functools import lru_cache

from maxrail.formats.sheets.words import tokens

Weekdays = frozenset[int]
"""Monday is 0."""

EVERY_DAY: Weekdays = frozenset(range(7))

_DAYS = (
    "mon monday mondays mo montag montags lun lundi lunedi lunes maandag 월 月",
    "tue tues tuesday tuesdays tu di dienstag dienstags mardi martedi martes dinsdag 화 火",
    "wed wednesday wednesdays mi mittwoch mittwochs mercredi mercoledi miercoles woensdag 수 水",
    "thu thur thurs thursday thursdays th donnerstag jeudi giovedi jueves donderdag 목 木",
    "fri friday fridays fr freitag freitags ven vendredi venerdi viernes vrijdag 금 金",
    "sat saturday saturdays sa samstag samstags sam samedi sabato sabado sabados zaterdag 토 土",
    "sun sunday sundays su so sonntag sonntags dim dimanche domenica domingo domingos zondag 일 日",
)
_SETS = {
    EVERY_DAY: "daily taglich tgl quotidien giornaliero diario dagelijks 매일 毎日",
    frozenset(range(5)): """weekday weekdays workdays wochentags semaine laborables werkdagen
        平日 평일""",
    frozenset(range(6)): "werktags feriale feriali",
    frozenset({5, 6}): "weekend weekends wochenende 土休日 주말",
    frozenset({6}): "festivo festivi festivos",
}
_MEANINGS = {
    **{word: frozenset({day}) for day, words in enumerate(_DAYS) for word in tokens(words)},
    **{word: days for days, words in _SETS.items() for word in tokens(words)},
}
# British tables: Saturdays only, Saturdays excepted, and so on. Capitals tell SO from German So.
_CODES = {
    "SO": frozenset({5}),
    "SX": frozenset(range(5)),
    "SuO": frozenset({6}),
    "FO": frozenset({4}),
    "M-F": frozenset(range(5)),
}
_JOINING = frozenset(tokens("and und et e y en only nur holidays feiertage fetes du"))
_THROUGH = frozenset(tokens("to bis au a al"))
_LONGEST = 60


@lru_cache(maxsize=5_000)
def weekdays_of(text: str) -> Weekdays | None:
    """The days that a cell names, if it says nothing else.

    >>> sorted(weekdays_of("Mo-Mi, Sa")), weekdays_of("not Sundays")
    ([0, 1, 2, 5], None)
    """
    if text in _CODES or len(text) > _LONGEST:
        return _CODES.get(text)
    if re.fullmatch("[월화수목금토일月火水木金土日]+", text):
        text = " ".join(text)
    days: set[int] = set()
    last, through = None, False
    for word in tokens(re.sub(r"(?i)(?<!week)[-–~]", " to ", text).replace("-", "")):
        if word in _THROUGH and last is not None:
            through = True
        elif word in _MEANINGS:
            day = max(_MEANINGS[word])
            if through and last is not None:
                days.update((last + step) % 7 for step in range((day - last) % 7))
            days.update(_MEANINGS[word])
            last, through = day, False
        elif word not in _JOINING:
            return None
    return frozenset(days) if days and not through else None


def weekdays_in_title(text: str) -> Weekdays | None:
    """The days that a title or a sheet's name has as a part, as in `Red line (Mon-Fri)`."""
    words = text.replace("_", " ").split()[:30]
    if {"not", "except", "nicht", "ausser", "sauf", "excepto", "escluso"} & set(tokens(text)):
        return None
    runs = (
        words[first:last] for first in range(len(words)) for last in range(first + 1, first + 5)
    )
    # A short word in a title, such as Sun or Mon, is as likely to be part of a name.
    found = [
        days
        for run in map(" ".join, runs)
        if (days := weekdays_of(run)) and (len(days) > 1 or len(run) > 5 or run == text)
    ]
    return frozenset().union(*found) or None
