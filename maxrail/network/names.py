"""Matching what someone typed to the ids that exist, and wording messages about them."""

import unicodedata
from collections.abc import Iterable, Sequence

_LONGEST_QUOTE = 60
# Fuzzy matching compares with every id, so a file with thousands of bad ones must not ask for all.
_COMPARISONS_FOR_HINTS = 200_000


def folded(text: str) -> str:
    """Text with letter case, outer spaces and Unicode normal form evened out."""
    if text.isascii():
        return text.strip().lower()
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", text.strip()).casefold())


def quoted(text: str) -> str:
    """User text in quotes for a message, cut short if it is long."""
    return f"'{text}'" if len(text) <= _LONGEST_QUOTE else f"'{text[:_LONGEST_QUOTE]}...'"


def list_text(words: Sequence[str], *, last: str = "and", most: int = 8) -> str:
    """Words as a phrase: `a, b and c`, or `a, b and 5 more`."""
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} {last} {len(words) - most + 1:,} more"
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A number with its noun: `1 train`, `2 trains`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


class IdIndex:
    """Finds an id exactly, or else uniquely ignoring case, outer spaces and normal form."""

    def __init__(self, noun: str, ids: Iterable[str] = ()) -> None:
        self.noun = noun
        self.ids = list(ids)
        self._exact = {name: number for number, name in enumerate(self.ids)}
        self._loose: dict[str, list[int]] = {}
        self._folded_count = 0
        self._comparisons_left = _COMPARISONS_FOR_HINTS

    def add(self, name: str) -> int:
        """Add a new id, and give its number."""
        self._exact[name] = len(self.ids)
        self.ids.append(name)
        return len(self.ids) - 1

    def find(self, reference: str) -> int | None:
        """The number of the id that `reference` names, or None."""
        number = self._exact.get(reference)
        if number is not None:
            return number
        alike = self._alike(reference)
        return alike[0] if len(alike) == 1 else None

    def _alike(self, reference: str) -> list[int]:
        for number in range(self._folded_count, len(self.ids)):
            self._loose.setdefault(folded(self.ids[number]), []).append(number)
        self._folded_count = len(self.ids)
        return self._loose.get(folded(reference), [])

    def complaint(self, reference: str) -> str:
        """Why `reference` was not found, with the nearest valid word."""
        alike = [quoted(self.ids[number]) for number in self._alike(reference)]
        if alike:
            return f"{quoted(reference)} could be {list_text(alike, last='or')}. Write it exactly."
        return f"Unknown {self.noun} {quoted(reference)}. {self._hint(reference)}"

    def _hint(self, reference: str) -> str:
        from difflib import get_close_matches

        if not self.ids:
            return "There are none."
        self._comparisons_left -= len(self.ids)
        if self._comparisons_left > 0:
            nearest = get_close_matches(folded(reference)[:200], self._loose, n=1)
            if nearest:
                return f"Did you mean {quoted(self.ids[self._loose[nearest[0]][0]])}?"
        return f"Use {list_text(self.ids, last='or', most=14)}."
