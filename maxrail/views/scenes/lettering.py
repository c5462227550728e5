"""Placing labels so that none covers another."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import dist

from maxrail.views.terminal import visible

Point = tuple[float, float]
Box = tuple[float, float, float, float]
_CELL = 40


@dataclass(frozen=True, slots=True)
class Label:
    """Text to draw. Its position is the middle of its left edge."""

    text: str
    x: float
    y: float
    strong: bool = False


def short_label(text: str, longest: int = 28) -> str:
    """User text, safe to draw and short enough to fit."""
    text = visible(text)
    return text if len(text) <= longest else f"{text[: longest - 1].rstrip()}…"


def text_width(text: str, size: float) -> float:
    """The width of text in pixels, guessed generously since the reader's font is not known."""
    return size * sum(
        1.05
        if c in "MWmw@" or unicodedata.east_asian_width(c) in "WF"
        else 0.36
        if c in " .,:'-()fijlrtI"
        else 0.74
        if c.isupper()
        else 0.64
        for c in text
    )


class Lettering:
    """Remembers what is on a canvas. A label must avoid boxes, and would rather avoid lines."""

    def __init__(self, bounds: Box, size: float) -> None:
        self._bounds, self._size = bounds, size
        self._boxes: dict[tuple[int, int], list[Box]] = defaultdict(list)
        self._ink: dict[tuple[int, int], list[Point]] = defaultdict(list)
        self.labels: list[Label] = []

    def reserve(self, box: Box) -> None:
        """Keep labels off a box."""
        for cell in _cells(box):
            self._boxes[cell].append(box)

    def draw(self, start: Point, end: Point) -> None:
        """Record a line of the drawing, for labels to avoid where they can."""
        steps = int(dist(start, end) / 4) + 1
        for step in range(steps):
            x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
            self._ink[int(x // _CELL), int(y // _CELL)].append((x, y))

    def place(
        self, text: str, anchors: Sequence[Point], gap: float, *, strong: bool = False
    ) -> None:
        """Put a label beside one of `anchors` if there is room."""
        width, half = text_width(text, self._size) * (1.12 if strong else 1), self._size * 0.62
        above, corner = gap + half, gap * 0.7
        offsets = (
            *((gap, 0), (-gap - width, 0), (-width / 2, -above), (-width / 2, above)),
            *product((corner, -corner - width), (-corner - half, corner + half)),
        )
        boxes = [
            (x + dx, y + dy - half, x + dx + width, y + dy + half)
            for x, y in anchors
            for dx, dy in offsets
        ]
        if free := [box for box in boxes if self._is_free(box)]:
            box = min(free, key=self._ink_under)
            self.reserve(box)
            self.labels.append(Label(text, round(box[0], 1), round(box[1] + half, 1), strong))

    def put(self, text: str, spots: Sequence[Point]) -> bool:
        """Start a label at the first of `spots` that has room, and say if one had."""
        width, half = text_width(text, self._size), self._size * 0.62
        for x, y in spots:
            if self._is_free(box := (x, y - half, x + width + 2, y + half)):
                self.reserve(box)
                self.labels.append(Label(text, round(x, 1), round(y, 1)))
                return True
        return False

    def _is_free(self, box: Box) -> bool:
        left, top, right, bottom = self._bounds
        return (
            left <= box[0]
            and top <= box[1]
            and box[2] <= right
            and box[3] <= bottom
            and not any(
                box[0] < other[2] and other[0] < box[2] and box[1] < other[3] and other[1] < box[3]
                for cell in _cells(box)
                for other in self._boxes[cell]
            )
        )

    def _ink_under(self, box: Box) -> int:
        return sum(
            box[0] <= x <= box[2] and box[1] <= y <= box[3]
            for cell in _cells(box)
            for x, y in self._ink[cell]
        )


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = (int(edge // _CELL) for edge in box)
    return product(range(left, right + 1), range(top, bottom + 1))


def spaced(positions: Sequence[float], apart: float) -> list[float | None]:
    """Rising positions for a column of labels: nudged apart, or None where there is no room."""
    kept: list[float | None] = []
    last = -float("inf")
    for number, position in enumerate(positions):
        moved = max(position, last + apart)
        fits = moved - position <= apart * 0.6 and positions[-1] - moved >= apart
        kept.append(
            position if number == len(positions) - 1 else moved if fits or not number else None
        )
        last = moved if kept[-1] is not None else last
    return kept
