"""Making many frozen records at once."""

from collections.abc import Iterable
from dataclasses import fields, make_dataclass
from functools import cache
from itertools import islice, repeat
from typing import Any, TypeVar, cast

_Record = TypeVar("_Record")


def from_columns(kind: type[_Record], count: int, **columns: Iterable[object]) -> list[_Record]:
    """Instances of a dataclass with slots, from a column for each field that is not at its default.

    A frozen dataclass takes several times as long to make one by one.

    >>> from maxrail.network.findings import Position
    >>> from_columns(Position, 2, line=[7, 8])
    [Position(file='', line=7, column=0), Position(file='', line=8, column=0)]
    """
    twin, defaults = _unfrozen(cast(Any, kind))
    values = (columns.get(name) or repeat(default) for name, default in defaults.items())
    records = list(islice(map(twin, *values), count))
    # Both classes have the same slots, so Python lets a finished record change its class.
    for record in records:
        record.__class__ = kind
    return records


@cache
def _unfrozen(kind: Any) -> tuple[Any, dict[str, object]]:
    defaults: dict[str, object] = {field.name: field.default for field in fields(kind)}
    return make_dataclass(kind.__name__, defaults, slots=True, eq=False, repr=False), defaults
