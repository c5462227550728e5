"""Names that have arr or dep beside them: stations down the side, or trains along the top."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from maxrail.formats.sheets.words import Heading, call_heading, is_mark, split_label, tokens

_PLAIN_LABELS = ("arr", "dep", "ab", "aan", "ank", "abf", "avg", "afg", "odj")


class Label(NamedTuple):
    """What a row or a column of times is headed. Either part may be missing."""

    name: str
    heading: Heading | None


def split_labels(texts: Sequence[str]) -> list[Label]:
    """Each text as a name, and the arr or dep in it.

    `Terminal A` and `Part Dieu` are names. Such a doubtful label counts only if some name is
    listed both with it and with its opposite, and other names are labelled too, or if a
    word for departure follows the first name and one for arrival the last.

    >>> [label.name for label in split_labels(["Terminal A", "Bern an", "ab", "Part Dieu"])]
    ['Terminal A', 'Bern', '', 'Part Dieu']
    """
    split = [_split(text) for text in texts]
    words = [text.replace(label.name, "", 1) for text, label in zip(texts, split, strict=True)]
    by_name = defaultdict(set)
    for label, word in zip(split, words, strict=True):
        if label.heading and label.name:
            by_name[label.name].add(tokens(word))
    proven = {word for both in by_name.values() if len(both) > 1 for word in both}
    ends = [label.heading for label in (*split[:1], *split[-1:])]
    is_journey = ends == [Heading.DEPARTURE, Heading.ARRIVAL] and all(
        len("".join(tokens(words[n]))) > 1
        and not words[n].isupper()
        and texts[n].startswith(split[n].name)
        for n in (0, -1)
    )
    sure = {tokens(words[0]), tokens(words[-1])} if is_journey else set()
    return [
        label
        if not (label.heading and label.name)
        or _is_plain(word, label.heading)
        or tokens(word) in sure
        or (tokens(word) in proven and len(by_name) > 1)
        else Label(text, None)
        for text, label, word in zip(texts, split, words, strict=True)
    ]


def _split(text: str) -> Label:
    if is_mark(text):
        return Label("", None)
    heading = call_heading(text)
    if heading and not (len(text) == 1 and text.isupper()):
        return Label("", heading)
    return Label(*split_label(text.rstrip(" .…") if text.endswith(("..", ". .", "…")) else text))


def _is_plain(word: str, heading: Heading) -> bool:
    letters = "".join(filter(str.isalpha, word))
    is_long = len(letters) > 5 and heading is not Heading.PASS
    return is_long or letters == letters.lower() or letters.lower() in _PLAIN_LABELS
