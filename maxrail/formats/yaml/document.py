"""YAML text whose values can be changed while every other character stays."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import yaml

from maxrail.formats.yaml.tree import HIDDEN_COLON, SURROGATE_PAIR, Parser, parsable

_LINE = re.compile(r".*?(?:\r\n|[\n\r\x85\u2028\u2029])|.+", re.DOTALL)
_LINE_END = re.compile(r"\r\n|[\n\r]|\Z")
_PROPERTIES = re.compile(r"(?:[&!]\S*\s+)*")
_SAFE_IN_BRACES = re.compile(r"[\w:.+%<~-][\w :.+%</()-]*")
_JSON_LITERAL = re.compile(r"-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false|null")


@dataclass(eq=False)
class Part:
    """A scalar, list or mapping. One that the text does not have yet has no `span`."""

    text: str | None = None
    """None unless it is a scalar."""
    children: list["Part"] = field(default_factory=list)
    """Of a mapping, keys and values in turn."""
    is_mapping: bool = False
    quote: str = ""
    in_braces: bool = True
    span: tuple[int, int] | None = None
    alias_of: "Part | None" = None
    """What an alias names. Its own children are copies, which can be changed apart."""
    rewritten: bool = False

    def copy(self) -> "Part":
        """The same values, with no place in the text."""
        children = [child.copy() for child in self.children]
        return Part(self.text, children, self.is_mapping, self.quote)

    def become(self, other: "Part") -> None:
        """Take another's value, in the same place."""
        self.text, self.children, self.is_mapping = other.text, other.children, other.is_mapping
        self.quote, self.rewritten = other.quote, True

    @property
    def pairs(self) -> list[tuple["Part", "Part"]]:
        """A mapping's keys and values."""
        children = self.children if self.is_mapping else []
        return list(zip(children[::2], children[1::2], strict=True))

    @property
    def items(self) -> list["Part"]:
        """A list's entries, without the empty ones."""
        entries = [] if self.is_mapping else self.children
        return [item for item in entries if item.text != "" or item.quote]

    def find(self, matches: Callable[[str], bool], *, to_change: bool = True) -> "Part | None":
        """The value of a key. One that `<<` brings in becomes the mapping's own, to be changed."""
        for key, value in self.pairs:
            if matches(key.text or ""):
                return value
        merges = (value for key, value in self.pairs if key.text == "<<" and not key.quote)
        for source in (s for merge in merges for s in (merge.items or [merge])):
            for key, value in source._all_pairs():
                if matches(key.text or ""):
                    if not to_change:
                        return value
                    self.children += key.copy(), value.copy()
                    return self.children[-1]
        return None

    def _all_pairs(self) -> Iterator[tuple["Part", "Part"]]:
        yield from self.pairs
        for key, value in self.pairs:
            for source in (value.items or [value]) if key.text == "<<" else ():
                yield from source._all_pairs()

    def same_as(self, other: "Part") -> bool:
        """Whether both hold the same values."""
        if (self.text, len(self.children)) != (other.text, len(other.children)):
            return False
        return all(map(Part.same_as, self.children, other.children))


class Document:
    """The text of a file that has been read without fault. Change `root`, then ask for `text`."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._line_starts = [0, *accumulate(map(len, _LINE.findall(source)))]
        self._newline = _line_end(source, 0)[0] or "\n"
        self.root = self._parse()
        self._is_json = self.root.in_braces and all(k.quote == '"' for k, _ in self.root.pairs)

    def text(self) -> str:
        """The source with the changes. An alias that no longer says the same is written out."""
        parts: list[str] = []
        done = 0
        for start, end, text in sorted(self._splices(self.root), key=lambda splice: splice[0]):
            parts += self._source[done:start], text
            done = end
        return "".join((*parts, self._source[done:]))

    def _parse(self) -> Part:
        # Pairs are blanked at their own length, so that columns stay true.
        masked = SURROGATE_PAIR.sub(lambda pair: "_" * len(pair[0]), self._source)
        top = Part()
        open_parts, anchors = [top], dict[str, Part]()
        for event in iter(Parser(parsable(masked)[0]).get_event, None):
            start, end = self._offset(event.start_mark), self._offset(event.end_mark)
            if isinstance(event, yaml.CollectionEndEvent):
                closed = open_parts.pop()
                assert closed.span is not None
                last = closed.children[-1].span if closed.children else None
                closed.span = closed.span[0], end if closed.in_braces or not last else last[1]
            elif isinstance(event, yaml.AliasEvent):
                part = anchors[event.anchor or ""].copy()
                part.span, part.alias_of = (start, end), anchors[event.anchor or ""]
                open_parts[-1].children.append(part)
            elif isinstance(event, yaml.NodeEvent):
                properties = _PROPERTIES.match(self._source, start, end)
                part = self._part(event, properties.end() if properties else start, end)
                open_parts[-1].children.append(part)
                anchors[event.anchor or ""] = part
                if part.text is None:
                    open_parts.append(part)
        return next(part for part in top.children if part.is_mapping)

    def _part(self, event: Any, start: int, end: int) -> Part:
        if not isinstance(event, yaml.ScalarEvent):
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            return Part(is_mapping=is_mapping, in_braces=bool(event.flow_style), span=(start, end))
        text, written = event.value.replace(HIDDEN_COLON, ":"), self._source[start:end]
        if event.style == '"' and SURROGATE_PAIR.search(written):
            text = json.loads(written)
        return Part(text, quote=event.style or "", span=(start, start + len(written.rstrip())))

    def _offset(self, mark: Any) -> int:
        line = min(mark.line, len(self._line_starts) - 1)
        return int(self._line_starts[line] + mark.column)

    def _splices(self, part: Part) -> Iterator[tuple[int, int, str]]:
        assert part.span is not None
        start, end = part.span
        if part.alias_of is not None:
            if not part.same_as(part.alias_of):
                yield start, end, self._in_braces(part)
        elif part.rewritten:
            yield start, end, " " * (self._source[start - 1] == ":") + self._in_braces(part)
        else:
            kept = [child for child in part.children if child.span]
            for key, child in zip([None, *kept], kept, strict=False):
                if key and part.is_mapping and not part.in_braces and _is_new_table(child):
                    yield from self._as_rows(key, child)
                else:
                    yield from self._splices(child)
            if added := [(key, value) for key, value in part.pairs if key.span is None]:
                yield self._added(part, kept, added)

    def _added(
        self, mapping: Part, kept: list[Part], added: list[tuple[Part, Part]]
    ) -> tuple[int, int, str]:
        assert mapping.span is not None
        end = max((child.span[1] for child in kept if child.span), default=mapping.span[0] + 1)
        if mapping.in_braces:
            entries = ", ".join(map(self._entry, added))
            return end, end, f", {entries}" if kept else entries
        end, indent = _line_end(self._source, end).start(), self._indent(kept[0])
        rows = (
            f"{indent}{key.text}:{self._rows(value, indent)}"
            if _is_new_table(value)
            else indent + self._entry((key, value))
            for key, value in added
        )
        return end, end, "".join(self._newline + row for row in rows)

    def _as_rows(self, key: Part, table: Part) -> Iterator[tuple[int, int, str]]:
        """Put a list of mappings in place of a value, a row for each. A comment stays."""
        assert key.span is not None and table.span is not None
        colon = self._source.index(":", key.span[1]) + 1
        yield colon, table.span[1], ""
        end = _line_end(self._source, table.span[1]).start()
        yield end, end, self._rows(table, self._indent(key))

    def _rows(self, table: Part, indent: str) -> str:
        return "".join(f"{self._newline}{indent}  - {self._in_braces(row)}" for row in table.items)

    def _indent(self, key: Part) -> str:
        assert key.span is not None
        start = key.span[0]
        return " " * (start - 1 - max(self._source.rfind(end, 0, start) for end in "\r\n"))

    def _entry(self, pair: tuple[Part, Part]) -> str:
        return ": ".join(map(self._in_braces, pair))

    def _in_braces(self, part: Part) -> str:
        if part.is_mapping:
            return "{" + ", ".join(map(self._entry, part.pairs)) + "}"
        if part.text is None:
            return "[" + ", ".join(map(self._in_braces, part.items)) + "]"
        if part.quote == "'" and part.text.isprintable():
            return "'" + part.text.replace("'", "''") + "'"
        plain = _JSON_LITERAL if self._is_json else _SAFE_IN_BRACES
        if not part.quote and (not part.text or plain.fullmatch(part.text)):
            return part.text or "~"
        return json.dumps(part.text, ensure_ascii=not part.text.isprintable())


def _is_new_table(part: Part) -> bool:
    is_new = part.rewritten or part.span is None
    return is_new and bool(part.items) and all(item.is_mapping for item in part.items)


def _line_end(text: str, start: int) -> re.Match[str]:
    found = _LINE_END.search(text, start)
    assert found is not None
    return found
