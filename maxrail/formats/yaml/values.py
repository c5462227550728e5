"""Converting YAML text by what its key means. A fault is recorded, and gives None."""

import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import TypeVar

from maxrail.formats.yaml.tree import Items, Node, Pairs, Scalar
from maxrail.network.findings import Faults, InputError, Position
from maxrail.network.names import IdIndex, folded, list_text, quoted
from maxrail.network.units import (
    Millis,
    Time,
    parse_duration,
    parse_number,
    parse_share,
    parse_time,
)

_Value = TypeVar("_Value")
_BOOLEANS = {"true": True, "false": False, "yes": True, "no": False, "on": True, "off": False}
_SHAPES = {Scalar: "a single value", Items: "a list", Pairs: "keys and values"}
_CLOCK_WITHOUT_COLON = re.compile(r"(0\d|[12]?\d(?=\.))(\.?)([0-5]\d)")
_KEYS_THAT_HOLD_IDS = frozenset(("at", "from", "to", "line", "station", "towards"))


class Values:
    """Reads the nodes of one file. Each method passes None through, for a key left out."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.faults = Faults()
        self.notes: list[str] = []
        self._tracks: dict[str, str] = {}
        self._durations: dict[str, Millis] = {}

    def at(self, node: Node) -> Position:
        """Where a node stands."""
        return Position(self.file, node.line, node.column)

    def fault(self, node: Node, message: str) -> None:
        """Record a fault at a node."""
        self.faults.add(self.at(node), message)

    def _misshapen(self, node: Node, expected: str) -> None:
        found = quoted(node.text) if isinstance(node, Scalar) else _SHAPES[type(node)]
        hint = " A comment starts with #, and JSON has none." if found.startswith("'//") else ""
        self.fault(node, f"Expected {expected}, but found {found}.{hint}")

    def fields(
        self, node: Node | None, keys: tuple[str, ...], what: str, required: tuple[str, ...] = ()
    ) -> dict[str, Node]:
        """A mapping's values by their known keys. One that is empty or null is left out."""
        if node is None:
            return {}
        if not isinstance(node, Pairs):
            self._misshapen(node, f"{what}, with keys such as {list_text(keys[:3])}")
            return {}
        faults_before = len(self.faults.found)
        found = {}
        for name, (key, value) in self._by_name(node, key_name, "key").items():
            if name not in keys:
                self.fault(key, _unknown_key(key.text, keys, what))
            elif not (isinstance(value, Scalar) and value.is_null) or (
                name in _KEYS_THAT_HOLD_IDS and value.text not in ("", "~")
            ):
                found[name] = value
        # A misspelt key has been reported already, and is probably the missing one.
        if len(self.faults.found) == faults_before:
            for name in required:
                if name not in found:
                    self.fault(node, f"{what.capitalize()} needs '{name}'. Add it.")
        return found

    def entries(self, node: Node | None, noun: str) -> list[tuple[Scalar, Node | None]]:
        """A mapping's ids, each with its value or None. A list of ids will do."""
        if isinstance(node, Items):
            pairs = [part for item in self.items(node, f"{noun}s") for part in _as_pair(item)]
            node = Pairs(pairs, node.line, node.column)
        if not isinstance(node, Pairs):
            if node is not None:
                self._misshapen(node, f"{noun}s, each as 'id: ...'")
            return []
        return [
            (key, None if isinstance(value, Scalar) and value.is_null else value)
            for key, value in self._by_name(node, str, noun).values()
            if self.identifier(key) is not None
        ]

    def _by_name(
        self, node: Pairs, name_of: Callable[[str], str], noun: str
    ) -> dict[str, tuple[Scalar, Node]]:
        found: dict[str, tuple[Scalar, Node]] = {}
        merged: list[Node] = []
        for key, value in _joined_decimals(node) if noun == "key" else _pairs(node):
            if not isinstance(key, Scalar):
                self._misshapen(key, "a name before the colon")
            elif key.text == "<<" and key.plain:
                merged += value.items if isinstance(value, Items) else [value]
            elif (name := name_of(key.text)) in found:
                self.fault(
                    key,
                    f"The {noun} {quoted(key.text)} is given twice, on lines "
                    f"{found[name][0].line} and {key.line}. Rename or remove one.",
                )
            else:
                found[name] = key, value
        # A stack, since a chain of merges may be longer than recursion allows.
        merged.reverse()
        while merged:
            source = merged.pop()
            if not isinstance(source, Pairs):
                self._misshapen(source, "keys and values to merge")
                continue
            for key, value in _joined_decimals(source) if noun == "key" else _pairs(source):
                if isinstance(key, Scalar) and key.text == "<<" and key.plain:
                    merged += reversed(value.items) if isinstance(value, Items) else [value]
                elif isinstance(key, Scalar):
                    found.setdefault(name_of(key.text), (key, value))
        return found

    def items(self, node: Node | None, what: str) -> list[Node]:
        """A list's entries, without the empty ones."""
        if isinstance(node, Items):
            return [i for i in node.items if not (isinstance(i, Scalar) and i.plain and not i.text)]
        if node is not None:
            self._misshapen(node, f"a list of {what}")
        return []

    def one_or_more(self, node: Node | None) -> list[Node]:
        """A list's entries, or a lone value as a list of one."""
        return self.items(node, "values") if node is None or isinstance(node, Items) else [node]

    def text(self, node: Node | None, what: str = "text") -> str | None:
        """A scalar exactly as typed."""
        if isinstance(node, Scalar):
            return node.text
        if node is not None:
            self._misshapen(node, f"{what} (in quotes if it holds ': ', a comma or brackets)")
        return None

    def identifier(self, node: Node | None) -> str | None:
        """An id, which must not be blank."""
        text = self.text(node, "an id")
        if node is not None and text is not None and not text.strip():
            self.fault(node, "An id cannot be blank. Give it a name.")
            return None
        return text

    def track(self, node: Node | None) -> str | None:
        """A line track's name. These are not declared, so `up` and `Up` must not come to be two."""
        name = self.identifier(node)
        return None if name is None else self._tracks.setdefault(folded(name), name)

    def reference(self, node: Node | None, index: IdIndex) -> str | None:
        """The id in `index` that a node names."""
        text = self.identifier(node)
        if node is None or text is None:
            return None
        number = index.find(text)
        if number is None:
            self.fault(node, index.complaint(text))
            return None
        return index.ids[number]

    def parsed(self, node: Node | None, parse: Callable[[str], _Value], what: str) -> _Value | None:
        """What `parse` makes of a scalar. Its `InputError` becomes a fault at the node."""
        if not isinstance(node, Scalar):
            if node is not None:
                self._misshapen(node, what)
            return None
        try:
            return parse(node.text)
        except InputError as error:
            self.fault(node, str(error))
            return None

    def duration(self, node: Node | None) -> Millis | None:
        """A duration of 0 or more."""
        if isinstance(node, Scalar) and node.text in self._durations:
            return self._durations[node.text]
        millis = self.parsed(node, parse_duration, "a duration")
        if isinstance(node, Scalar) and millis is not None:
            self._durations[node.text] = millis
        return millis

    def interval(self, node: Node | None) -> Millis | None:
        """A duration above 0."""
        millis = self.duration(node)
        if node is not None and millis == 0:
            self.fault(node, "This must be above 0 minutes.")
        return millis or None

    def time(self, node: Node | None) -> Time | None:
        """A minute of the period, or a clock time."""
        if isinstance(node, Scalar) and (clock := _CLOCK_WITHOUT_COLON.fullmatch(node.text)):
            advice = f"For a clock time, write {clock[1]}:{clock[3]}."
            if clock[1][0] == "0" and len(clock[1]) == 2:
                self.fault(
                    node, f"{quoted(node.text)} is ambiguous. {advice} For minutes, drop the 0."
                )
            elif clock[2] and clock[3] not in ("00", "25", "50") and not self.notes:
                self.notes.append(
                    f"Times such as {quoted(node.text)} are read as minutes. {advice}"
                )
        return self.parsed(node, parse_time, "a time")

    def share(self, node: Node | None) -> Fraction | None:
        """A percentage, as a share of 1."""
        return self.parsed(node, parse_share, "a percentage")

    def number(self, node: Node | None, least: int, most: int) -> Fraction | None:
        """A number within bounds."""
        return self._bounded(node, least, most, whole=False)

    def integer(self, node: Node | None, least: int, most: int) -> int | None:
        """A whole number within bounds."""
        if isinstance(node, Scalar) and len(node.text) < 7 and node.text.isdecimal():  # noqa: SIM102
            if least <= int(node.text) <= most:
                return int(node.text)
        number = self._bounded(node, least, most, whole=True)
        return None if number is None else int(number)

    def _bounded(self, node: Node | None, least: int, most: int, *, whole: bool) -> Fraction | None:
        number = parse_number(node.text) if isinstance(node, Scalar) else None
        if number is not None and least <= number <= most and (not whole or number % 1 == 0):
            return number
        if node is not None:
            self._misshapen(node, f"a {'whole ' if whole else ''}number from {least:,} to {most:,}")
        return None

    def choice(self, node: Node | None, options: Mapping[str, _Value], noun: str) -> _Value | None:
        """The option that a keyword names, in any letter case."""
        text = self.text(node, f"a {noun}")
        if node is None or text is None:
            return None
        if folded(text) not in options:
            self.fault(node, IdIndex(noun, options).complaint(text))
        return options.get(folded(text))

    def flag(self, node: Node | None) -> bool:
        """True or false; false if left out."""
        return bool(self.choice(node, _BOOLEANS, "value"))


def says(node: Node | None, *keywords: str) -> bool:
    """Whether a node is one of these keywords, in any letter case."""
    return isinstance(node, Scalar) and folded(node.text) in keywords


def key_name(text: str) -> str:
    """A key as the format spells it."""
    return text.strip().lower().replace("_", "-")


def _unknown_key(text: str, keys: tuple[str, ...], what: str) -> str:
    name, colon, value = text.partition(":")
    if colon and key_name(name) in keys:
        return f"{quoted(text)} needs a space after its colon: '{name}: {value}'."
    return IdIndex(f"key in {what}:", keys).complaint(text)


def _pairs(node: Pairs) -> Iterator[tuple[Node, Node]]:
    items = iter(node.items)
    return zip(items, items, strict=True)


def _as_pair(item: Node) -> list[Node]:
    return item.items if isinstance(item, Pairs) else [item, Scalar("", item.line, item.column)]


def _joined_decimals(node: Pairs) -> Iterator[tuple[Node, Node]]:
    """The pairs, mending `{run: 2,5}`, which YAML reads as `run: 2` and an empty key `5`."""
    if not any(isinstance(key, Scalar) and key.text[:1].isdigit() for key in node.items[2::2]):
        return _pairs(node)
    mended = list(_pairs(node))[:1]
    for (name, whole), (key, value) in pairwise(_pairs(node)):
        empty = isinstance(value, Scalar) and not value.text
        if (
            empty
            and isinstance(whole, Scalar)
            and isinstance(key, Scalar)
            and split_decimal(whole, key)
        ):
            mended[-1] = name, Scalar(f"{whole.text},{key.text}", whole.line, whole.column)
        else:
            mended.append((key, value))
    return iter(mended)


def split_decimal(first: Node, second: Node) -> bool:
    """Whether two neighbours in brackets could be one number with a decimal comma."""
    return (
        isinstance(first, Scalar)
        and isinstance(second, Scalar)
        and first.plain
        and second.plain
        and first.text[-1:].isdigit()
        and second.text[:1].isdigit()
        and (second.line, second.column) == (first.line, first.column + len(first.text) + 1)
    )
