"""Making many frozen records at once."""

from collections import deque
from collections.abc import Iterable
from dataclasses import fields
from functools import cache
from itertools import repeat
from typing import Any, TypeVar, cast

_Record = TypeVar("_Record")


def from_columns(kind: type[_Record], count: int, **columns: Iterable[object]) -> list[_Record]:
    """Instances of a dataclass with slots, from a column for each field that is not at its default.

    A frozen dataclass takes several times as long to make one by one.

    >>> from maxrail.network.findings import Position
    >>> from_columns(Position, 2, line=[7, 8])
    [Position(file='', line=7, column=0), Position(file='', line=8, column=0)]
    """
    records = list(map(object.__new__, repeat(kind, count)))
    for name, fill, default in _slots(cast(Any, kind)):
        deque(map(fill, records, columns.get(name) or repeat(default)), maxlen=0)
    return records


@cache
def _slots(kind: Any) -> list[tuple[str, Any, object]]:
    return [(f.name, getattr(kind, f.name).__set__, f.default) for f in fields(kind)]
