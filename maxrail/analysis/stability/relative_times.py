"""A time for each event, as a mapping that makes each fraction only when asked."""

from collections.abc import ItemsView, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from maxrail.algebra.spectrum import Eigenvector
from maxrail.network.units import MINUTE


class RelativeTimes(Mapping[str, Fraction]):
    """An eigenvector by event id, in minutes after its first entry."""

    def __init__(self, ids: Sequence[str], vector: Eigenvector) -> None:
        self._ids, self._vector = ids, vector
        self._events = np.flatnonzero(vector.defined)
        self._origin = self._minutes(int(self._events[0])) if len(self._events) else Fraction(0)

    def _minutes(self, event: int) -> Fraction:
        vector = self._vector
        return Fraction(int(vector.numerator[event]), int(vector.denominator[event]) * MINUTE)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {self._ids[event]: event for event in self._events.tolist()}

    def __getitem__(self, event_id: str) -> Fraction:
        return self._minutes(self._numbers[event_id]) - self._origin

    def __iter__(self) -> Iterator[str]:
        return (self._ids[event] for event in self._events.tolist())

    def items(self) -> ItemsView[str, Fraction]:
        """In the order of the events, with no need to look up each id."""
        return _Items(self)

    def in_order(self) -> Iterator[tuple[str, Fraction]]:
        """Each id with its time."""
        return ((self._ids[e], self._minutes(e) - self._origin) for e in map(int, self._events))

    def __len__(self) -> int:
        return len(self._events)

    def __repr__(self) -> str:
        return repr(dict(self)) if len(self) <= 20 else f"<times of {len(self)} events>"


class _Items(ItemsView[str, Fraction]):
    _mapping: RelativeTimes

    def __iter__(self) -> Iterator[tuple[str, Fraction]]:
        return self._mapping.in_order()
