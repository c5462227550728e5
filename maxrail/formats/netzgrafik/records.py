"""JSON objects that know where they stand in their file."""

import json
import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from json import decoder, scanner
from typing import Any, TypeVar

from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_NESTING
from maxrail.network.names import quoted
from maxrail.network.units import Millis, parse_duration

_Value = TypeVar("_Value")
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True, eq=False, slots=True)
class Record:
    """An object. Keys ignore letter case, and numbers are text as written."""

    values: dict[str, Any]
    position: Position

    def get(self, key: str) -> Any:
        """A value, or None."""
        return self.values.get(key.lower())

    def text(self, key: str) -> str:
        """A number or text without stray spaces; empty if there is none."""
        value = self.get(key)
        return _LONE_SURROGATE.sub("?", " ".join(value.split())) if isinstance(value, str) else ""

    def flag(self, key: str) -> bool:
        """Whether a value is true."""
        return self.get(key) is True or self.text(key).lower() == "true"

    def duration(self, key: str, *, signed: bool = False) -> Millis | None:
        """Minutes, which may be written as text."""
        try:
            return parse_duration(self.text(key), signed=signed) if self.text(key) else None
        except InputError as error:
            raise InputError(f"'{key}': {error}", self.position) from None

    def child(self, key: str) -> "Record":
        """An inner object; an empty one if there is none."""
        value = self.get(key)
        return value if isinstance(value, Record) else Record({}, self.position)

    def children(self, key: str) -> list["Record"]:
        """The objects in a list."""
        value = self.get(key)
        if not isinstance(value, list | None):
            raise InputError(f"'{key}' must be a list.", self.position)
        return [item for item in value or () if isinstance(item, Record)]

    def refer(self, key: str, known: Mapping[str, _Value], noun: str) -> _Value:
        """What an id refers to."""
        if self.text(key) not in known:
            raise InputError(
                f"'{key}' is {quoted(self.text(key))}, which is no {noun}.", self.position
            )
        return known[self.text(key)]


def by_id(records: Iterable[Record], noun: str) -> dict[str, Record]:
    """Records by their ids, which must differ."""
    found: dict[str, Record] = {}
    for record in records:
        other = found.setdefault(record.text("id"), record)
        if other is not record:
            raise InputError(
                f"The {noun} id {quoted(record.text('id'))} is given twice, on lines "
                f"{other.position.line} and {record.position.line}. Change one.",
                record.position,
            )
    return found


def parse_json(text: str, file: str) -> Record:
    """The file's outer object."""
    line_starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def parse_object(source: tuple[str, int], *options: Any) -> tuple[Record, int]:
        values, end = vars(decoder)["JSONObject"](source, *options)
        line = bisect_right(line_starts, source[1] - 1)
        position = Position(file, line, source[1] - line_starts[line - 1])
        return Record({key.strip().lower(): value for key, value in values.items()}, position), end

    # Only the scanner written in Python lets an object's offset be seen.
    reader: Any = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    reader.parse_object = parse_object
    reader.scan_once = vars(scanner)["py_make_scanner"](reader)
    try:
        root: Record = reader.decode(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not valid JSON: {error.msg}. Remove any stray comma, or export it again.",
            Position(file, error.lineno, error.colno),
        ) from None
    except RecursionError:
        message = f"Nesting is past the limit of {MAX_NESTING} levels."
        raise InputError(message, Position(file, 1, 1)) from None
    return root
