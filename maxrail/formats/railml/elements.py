"""XML as a stream of small trees, each with its place in the file."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from xml.parsers import expat

from maxrail.network.findings import InputError, Position
from maxrail.network.limits import (
    MAX_NESTING,
    MAX_XML_SUBTREE,
    MAX_XML_TAG_BYTES,
    MAX_XML_TAGS,
    MEGABYTE,
)


@dataclass(eq=False, slots=True)
class Element:
    """An element by its local name. Its text is not kept, since railML has none that matters."""

    name: str
    attributes: dict[str, str]
    children: list["Element"]
    file: str
    line: int
    column: int

    @property
    def position(self) -> Position:
        """Where its tag opens."""
        return Position(self.file, self.line, self.column)

    def __getitem__(self, attribute: str) -> str:
        """An attribute without stray spaces; empty if there is none."""
        value = self.attributes.get(attribute)
        return " ".join(value.split()) if value else ""

    def flag(self, attribute: str) -> bool | None:
        """A boolean attribute, or None if it is left out."""
        value = self[attribute].lower()
        return value in ("true", "1") if value else None

    def below(self, *path: str) -> list["Element"]:
        """The descendants that a path of names leads to."""
        found = [self]
        for name in path:
            found = [child for parent in found for child in parent.children if child.name == name]
        return found

    def first(self, *path: str) -> "Element":
        """The first of those, or an empty element."""
        found = self.below(*path)
        return found[0] if found else Element("", {}, [], self.file, self.line, self.column)


class _Collector:
    """Builds the wanted trees from the parser's events."""

    def __init__(self, file: str, wanted: Collection[tuple[str, str]]) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.finished: list[Element] = []
        self.opened = 0
        self._file, self._wanted = file, wanted
        self._names: list[str] = []
        self._open: list[Element] = []
        self._opened_before_tree = 0

    def refusal(self, message: str) -> InputError:
        """An error at the parser's place."""
        line, column = self.parser.CurrentLineNumber, self.parser.CurrentColumnNumber + 1
        return InputError(message, Position(self._file, line, column))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, names = tag.rpartition(":")[2], self._names
        self.opened += 1
        if len(names) >= MAX_NESTING:
            raise self.refusal(f"Nesting is past the limit of {MAX_NESTING} levels.")
        if self._open or not names or (names[-1], name) in self._wanted:
            line, column = self.parser.CurrentLineNumber, self.parser.CurrentColumnNumber + 1
            element = Element(name, attributes, [], self._file, line, column)
            if not names:
                self.finished.append(element)
            elif not self._open:
                self._opened_before_tree = self.opened
                self._open.append(element)
            elif self.opened - self._opened_before_tree > MAX_XML_SUBTREE:
                outer = self._open[0].name
                raise self.refusal(
                    f"This <{outer}> is past the limit of {MAX_XML_SUBTREE:,} elements."
                )
            else:
                self._open[-1].children.append(element)
                self._open.append(element)
        names.append(name)

    def _end(self, _tag: str) -> None:
        self._names.pop()
        if self._open:
            element = self._open.pop()
            if not self._open:
                self.finished.append(element)

    def _doctype(self, _name: str, system: str | None, _public: str | None, subset: bool) -> None:
        if system or subset:
            raise self.refusal(
                "Entity declarations are refused, and so is a DOCTYPE that could hold them. "
                "railML needs none: remove it."
            )


def stream_elements(
    text: str,
    file: str,
    wanted: Collection[tuple[str, str]],
    progress: Callable[[float], None] | None = None,
) -> Iterator[Element]:
    """The root without its children, then each wanted element whole.

    `wanted` has pairs of a parent's name and a child's.
    """
    if text.count("<") > MAX_XML_TAGS:
        raise InputError(f"Its tags are past the limit of {MAX_XML_TAGS:,}.", Position(file))
    # Spaces before the declaration are not allowed in XML. Behind it they keep the line numbers.
    if text[:1].isspace() and (body := text.lstrip()).startswith("<?xml"):
        declaration, closing, rest = body.partition("?>")
        text = declaration + closing + text[: len(text) - len(body)] + rest
    collector, without_tag = _Collector(file, wanted), 0
    for start in range(0, len(text) + 1, MEGABYTE):
        opened, end = collector.opened, start + MEGABYTE
        try:
            collector.parser.Parse(text[start:end], end > len(text))
        except expat.ExpatError as error:
            raise InputError(
                f"This is not well-formed XML: {expat.ErrorString(error.code)}. Export it again.",
                Position(file, error.lineno, error.offset + 1),
            ) from None
        without_tag = without_tag + MEGABYTE if collector.opened == opened else 0
        if without_tag > MAX_XML_TAG_BYTES:
            limit = MAX_XML_TAG_BYTES // MEGABYTE
            raise collector.refusal(f"One tag, comment or text is past the limit of {limit} MB.")
        yield from collector.finished
        collector.finished.clear()
        if progress:
            progress(min(end / max(len(text), 1), 1))
