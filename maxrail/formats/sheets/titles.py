"""The name that a sheet gives its timetable."""

from collections.abc import Sequence

from maxrail.formats.sheets.cells import read_time
from maxrail.formats.sheets.weekdays import weekdays_of
from maxrail.formats.sheets.words import has_letters, heading_of, says_repeat, tokens
from maxrail.formats.sheets.written import Reading

UNTITLED = "Timetable"
_LONGEST = 100
_NO_NAME = frozenset(
    """valid gultig valable valido geldig note notes up down outbound inbound northbound southbound
    eastbound westbound direction richtung direzione richting towards""".split()  # noqa: SIM905
)


def common_title(readings: Sequence[Reading]) -> str | None:
    """The title of the first sheet, if no other sheet has a different one."""
    first, *others = map(_title, readings)
    return first if all(other in (None, first) for other in others) else None


def _title(reading: Reading) -> str | None:
    """A first row with one cell, unless it is about days, a direction or one table of several."""
    sheet = reading.sheet.transpose() if reading.sheet.transposed else reading.sheet
    top = next(r for r, row in enumerate(sheet.rows) if any(row))
    text, *others = filter(None, sheet.rows[top])
    names = {call.station for train in reading.trains for call in train.written}
    if others or text in names or any(text == train.name for train in reading.trains):
        return None
    if len(reading.tables) > 1:
        lone = [sum(map(bool, row)) == 1 for row in sheet.rows[top:]]
        own = lone.index(False) if False in lone else len(lone)
        is_set_apart = not any(sheet.rows[min(top + 1, len(sheet.rows) - 1)])
        if own == 1 and not is_set_apart and any(lone[own:]):
            return None
    if not has_letters(text) or len(text) > _LONGEST or text == UNTITLED:
        return None
    is_other = heading_of(text) or weekdays_of(text) or says_repeat(text) or read_time(text)
    return None if is_other or not _NO_NAME.isdisjoint(tokens(text)[:1]) else text
