"""The building blocks of terminal output. User text goes through `plain`, never through markup."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from maxrail.network.units import MINUTE, minutes_text, moment_text

Blocks = Iterator[RenderableType]
"""What a view yields. The blocks are printed with a blank line between them."""

# Control characters, line separators, lone surrogates, and marks that reorder the text after them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Unwrapped:
    """A block whose lines stay whole when piped, for editors and logs. A terminal wraps them."""

    text: Text

    def __rich__(self) -> Text:
        return self.text


def visible(text: str) -> str:
    """Text with each character that could steer a terminal spelled out, as in `\\x1b`."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def plain(text: str, style: str = "") -> Text:
    """Text to show exactly as it is."""
    return Text(visible(text), style=style)


def lines(*parts: str | Text | None) -> Text:
    """Several lines as one block, leaving out the empty ones."""
    return Text("\n").join(plain(part) if isinstance(part, str) else part for part in parts if part)


def figure(value: Fraction | int | None) -> str:
    """Minutes in a table cell, or a dash."""
    return "-" if value is None else minutes_text(value)


def in_minutes(value: Fraction | int) -> str:
    """Minutes in a sentence."""
    return f"{minutes_text(value)} min"


def clock(value: Fraction | float) -> str:
    """Minutes as a time of day, to the second."""
    return moment_text(Fraction(value) * MINUTE)


def table(
    title: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[str | Text]],
    *,
    total: int | None = None,
    top: int | None = None,
    note: str = "",
) -> RenderableType:
    """A titled table of the first `top` of `total` rows. A header starting with > is a number."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        numeric = header.startswith(">")
        grid.add_column(
            plain(header.removeprefix(">")),
            justify="right" if numeric else "left",
            no_wrap=numeric,
            overflow="fold",
        )
    for row in islice(rows, top):
        grid.add_row(*(plain(cell) if isinstance(cell, str) else cell for cell in row))
    hidden = (total or 0) - grid.row_count
    cut = f"... and {hidden:,} more. Use --top N or --all." if hidden > 0 else ""
    footer = lines(plain(cut, "dim"), plain(note, "dim"))
    return _stack(plain(title, "bold"), grid, footer)


def definitions(rows: Iterable[tuple[str, str, str]]) -> RenderableType:
    """Named figures, each with what it means."""
    grid = Table.grid(padding=(0, 2))
    for style in ("", "bold", "dim"):
        grid.add_column(style=style, no_wrap=not style, overflow="fold")
    for row in rows:
        grid.add_row(*map(plain, row))
    return grid


def bullets(title: str, items: Iterable[str]) -> RenderableType:
    """A titled list."""
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for item in items:
        grid.add_row("-", plain(item))
    return _stack(plain(title, "bold"), grid)


def _stack(*parts: RenderableType) -> RenderableType:
    return Group(*(part for part in parts if not isinstance(part, Text) or part))
