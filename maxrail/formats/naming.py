"""Ids and colours for what a source labels loosely."""

import re
from collections import Counter

from maxrail.network.names import folded

_COLOR = re.compile("#?([0-9a-f]{6})")


def parse_color(text: str) -> str | None:
    """Six hexadecimal digits, with or without `#`, as `#1a2b3c`. None for anything else."""
    match = _COLOR.fullmatch(text.strip().lower())
    return f"#{match[1]}" if match else None


class UniqueIds:
    """Hands out ids that differ even ignoring letter case: `IR26`, then `IR26-2`."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._asked: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        """`wanted`, or the nearest id that is still free."""
        given = wanted
        while folded(given) in self._taken:
            self._asked[wanted] += 1
            given = f"{wanted}-{self._asked[wanted] + 1}"
        self._taken.add(folded(given))
        return given
