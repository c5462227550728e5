"""Tables as CSV, for a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from fractions import Fraction

from maxrail.network.units import decimal_text
from maxrail.views.terminal import visible

Cell = str | int | Fraction | None


def csv_text(headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """A header line and the rows. None is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headers)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        return text_cell(value)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else decimal_text(value, 6)


def text_cell(text: str) -> str:
    """Text that stays text. A spreadsheet would run what starts like a formula."""
    text = visible(text)
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text
