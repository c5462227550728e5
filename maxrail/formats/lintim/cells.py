"""A column of a table as spans of its bytes, so that a cell needs no Python object."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from maxrail.algebra.integers import Indices, Integers

_NARROW = 18
"""Cells of up to this many bytes are handled all at once. As many digits fit in int64."""
_MARGIN = b" " * _NARROW
_SPACE, _ZERO, _NEWLINE = b" 0\n"


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of one column. `data` is UTF-8, and begins with a margin of spaces."""

    data: bytes
    starts: Indices
    ends: Indices

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        """A column that is split already."""
        encoded = [text.encode() for text in texts]
        bounds = np.cumsum([len(_MARGIN), *map(len, encoded)])
        return cls(b"".join([_MARGIN, *encoded]), bounds[:-1], bounds[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, row: int) -> str:
        return self.data[self.starts[row] : self.ends[row]].decode()

    @cached_property
    def distinct(self) -> tuple[list[str], Indices]:
        """The different texts in order of first use, and which of them each cell has.

        They may have gained spaces in front.
        """
        lengths = self.ends - self.starts
        width = max(int(lengths.max()), 1)
        if width > _NARROW:
            spans = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
            cells, run = [self.data[start:end] for start, end in spans], np.arange(len(self))
        else:
            windows = sliding_window_view(np.frombuffer(self.data, np.uint8), width)
            aligned = windows[self.ends - width]
            outside = np.arange(width) < np.arange(width, -1, -1)[:, None]
            np.putmask(aligned, outside.take(lengths, axis=0), _SPACE)
            texts = aligned.view(f"S{width}").ravel()
            changes = np.append(True, texts[1:] != texts[:-1])
            cells, run = texts[changes].tolist(), np.cumsum(changes) - 1
        numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(numbers.__getitem__, cells), np.intp, len(cells))
        return [cell.decode() for cell in numbers], codes[run]

    @cached_property
    def whole_numbers(self) -> Integers | None:
        """The values, if every cell is one as `str` writes it, with at most a space in front."""
        data = np.frombuffer(self.data, np.uint8)
        if (self.ends == self.starts).any():
            return None
        first = self.starts + (data.take(self.starts) == _SPACE)
        lengths = self.ends - first
        shortest, longest = int(lengths.min()), int(lengths.max())
        if not shortest or longest > _NARROW or ((data.take(first) == _ZERO) & (lengths > 1)).any():
            return None
        values, at = np.zeros(len(self), np.int64), self.ends - longest
        for places in range(longest, 0, -1):
            digits = data.take(at) - _ZERO
            if places > shortest:
                digits *= lengths >= places
            if digits.max() > 9:
                return None
            values *= 10
            values += digits
            at += 1
        return values


def even_columns(text: str, separator: str, count: int) -> list[Cells] | None:
    """The first `count` columns, if every line has the same number of cells and that many."""
    data = b"".join([_MARGIN, text.encode(), b"\n"])
    characters = np.frombuffer(data, np.uint8)
    line_ends = characters == _NEWLINE
    ends = np.flatnonzero(line_ends | (characters == ord(separator)))
    width, spare = divmod(len(ends), np.count_nonzero(line_ends))
    if spare or width < count or not line_ends.take(ends[width - 1 :: width]).all():
        return None
    starts = np.append(len(_MARGIN), ends[width - 1 : -1 : width] + 1)
    columns = []
    for place in range(count):
        columns.append(Cells(data, starts, ends[place::width].copy()))
        starts = columns[-1].ends + 1
    return columns
