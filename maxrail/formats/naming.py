"""Ids for what a source labels loosely."""

from collections import Counter

from maxrail.network.names import folded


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
