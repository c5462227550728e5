"""YAML as a tree of text with positions. Nothing is converted: `NO` and `010` stay as typed."""

import json
import re
from dataclasses import dataclass
from typing import Any

import yaml

from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_ALIASED_VALUES, MAX_NESTING, MAX_VALUES

Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TOO_MANY = f"The file is past the limit of {MAX_VALUES:,} values."
_TOO_DEEP = f"Nesting is past the limit of {MAX_NESTING} levels."
# Text copied from a web page has no-break spaces where YAML needs plain ones.
_HARD_SPACES = re.compile(r"(?:^|(?<=[:,-]))[ \xa0]+", re.MULTILINE)
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
# The parser refuses a value such as `:08` inside braces, so its colon is hidden meanwhile.
_MINUTE_COLON = re.compile(r"(?<=[\w\"]: ):(?=\d\d)")
HIDDEN_COLON = "\U0010fffd"
# JSON spells a character such as an emoji as two escapes, which YAML refuses.
SURROGATE_PAIR = re.compile(r"(?<!\\)\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}")


@dataclass(slots=True)
class Scalar:
    """Text. `plain` means that it had no quotes."""

    text: str
    line: int
    column: int
    plain: bool = True

    @property
    def is_null(self) -> bool:
        """Whether it says that there is no value."""
        return self.plain and self.text in _NULLS


@dataclass(slots=True)
class Items:
    """A list."""

    items: list["Node"]
    line: int
    column: int


@dataclass(slots=True)
class Pairs:
    """A mapping, as keys and values in turn. Repeated keys and `<<` are still there."""

    items: list["Node"]
    line: int
    column: int


Node = Scalar | Items | Pairs


def has_too_many_values(text: str) -> bool:
    """Judged by punctuation, so that the refusal need not wait for the parser."""
    return len(text) > MAX_VALUES and sum(map(text.count, (*",:[{\n", "- "))) > MAX_VALUES


def parse_yaml(text: str, file: str) -> Node | None:
    """The file's one document, or None if it is empty."""
    if has_too_many_values(text):
        raise InputError(_TOO_MANY, Position(file, 1, 1))
    if "\\u" in text and text.lstrip().startswith("{"):
        text = SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    text, hidden = parsable(text)
    try:
        return _TreeBuilder(file, restore_colons=hidden > 0).build(Parser(text))
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except yaml.YAMLError as error:
        raise InputError(f"This is not valid YAML: {error}", Position(file, 1, 1)) from None


def parsable(text: str) -> tuple[str, int]:
    """The text, as long as before, with what the parser refuses mended; and the colons hidden."""
    if "\xa0" in text:
        text = _HARD_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    if ": :" in text and HIDDEN_COLON not in text:
        return _MINUTE_COLON.subn(HIDDEN_COLON, text)
    return text, 0


class _TreeBuilder:
    def __init__(self, file: str, *, restore_colons: bool) -> None:
        self.file, self.restore_colons = file, restore_colons
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.aliased = 0

    def build(self, parser: Any) -> Node | None:
        documents: list[Node] = []
        siblings = documents
        open_nodes: list[tuple[list[Node], str | None, int]] = []
        count = 0
        for event in iter(parser.get_event, None):
            kind, mark = type(event), event.start_mark
            if kind is yaml.ScalarEvent:
                text = event.value
                if self.restore_colons:
                    text = text.replace(HIDDEN_COLON, ":")
                siblings.append(Scalar(text, mark.line + 1, mark.column + 1, not event.style))
                count += 1
                if count > MAX_VALUES:
                    raise self._error(_TOO_MANY, mark)
                if event.anchor:
                    self.anchors[event.anchor] = siblings[-1], 1
                if event.tag:
                    self._check_tag(event.tag, mark)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                if len(open_nodes) == MAX_NESTING:
                    raise self._error(_TOO_DEEP, mark)
                if event.tag:
                    self._check_tag(event.tag, mark)
                shape = Pairs if kind is yaml.MappingStartEvent else Items
                node = shape([], mark.line + 1, mark.column + 1)
                siblings.append(node)
                open_nodes.append((siblings, event.anchor, count + self.aliased))
                siblings = node.items
                count += 1
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                siblings, anchor, count_before = open_nodes.pop()
                if anchor:
                    self.anchors[anchor] = siblings[-1], count + self.aliased - count_before
            elif kind is yaml.AliasEvent:
                siblings.append(self._aliased(event.anchor, mark))
        return self._only_document(documents)

    def _aliased(self, anchor: str, mark: Any) -> Node:
        if anchor not in self.anchors:
            raise self._error(
                f"'*{anchor}' refers to no finished anchor '&{anchor}' above. "
                "If it is text, put it in quotes.",
                mark,
            )
        node, size = self.anchors[anchor]
        self.aliased += size
        if self.aliased > MAX_ALIASED_VALUES:
            raise self._error(
                f"Aliases expand past the limit of {MAX_ALIASED_VALUES:,} values.", mark
            )
        return node

    def _check_tag(self, tag: str, mark: Any) -> None:
        standard = ("str", "int", "float", "bool", "null", "map", "seq", "merge")
        if tag.removeprefix("tag:yaml.org,2002:") not in standard:
            raise self._error(
                "YAML tags are not used. Put text that starts with ! in quotes.", mark
            )

    def _only_document(self, documents: list[Node]) -> Node | None:
        filled = [node for node in documents if not (isinstance(node, Scalar) and node.is_null)]
        if len(filled) > 1:
            raise InputError(
                "A file holds one network. Remove the '---' above, or split the file.",
                Position(self.file, filled[1].line, filled[1].column),
            )
        return filled[0] if filled else None

    def _error(self, message: str, mark: Any) -> InputError:
        return InputError(message, Position(self.file, mark.line + 1, mark.column + 1))


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> InputError:
    mark = error.problem_mark or error.context_mark
    row, column = (mark.line, mark.column) if mark else (0, 0)
    lines = text.split("\n")
    line = lines[row] if row < len(lines) else ""
    indentation = line[: len(line) - len(line.lstrip())]
    if "\t" in indentation:
        position = Position(file, row + 1, indentation.index("\t") + 1)
        return InputError("A tab is used for indentation. Use spaces.", position)
    if line.startswith("```"):
        return InputError("This is a Markdown fence. Remove it.", Position(file, row + 1, 1))
    if "nesting depth" in (error.problem or ""):
        return InputError(_TOO_DEEP, Position(file, row + 1, column + 1))
    context = ""
    if error.context and error.context_mark:
        context = f" {error.context} from line {error.context_mark.line + 1}"
    advice = "Check the indentation, and quote text that holds ': ', '#' or brackets."
    if "flow" in context:
        advice = "Check that each [ and { is closed, with commas between the entries."
    return InputError(
        f"This is not valid YAML: {error.problem}{context}. {advice}",
        Position(file, row + 1, column + 1),
    )
