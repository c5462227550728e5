"""Who waits for whom at a station that holds several trains."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maxrail.compile.order.sequence import Order
from maxrail.graph.resources import NO_TRACK

_Turn = tuple[int, int]
"""A train of the queue, and the period in which it arrives."""


@dataclass(frozen=True, slots=True, eq=False)
class Wait:
    """Some pairs of rows by which a train waits for a platform, as in `Pairs`."""

    pairs: list[tuple[int, int, int]]
    others: list[int]
    """If it finds the station full, a row for each of the trains that are there or clearing."""
    present: int
    """How many those are. A long stay may be there several times over."""


@dataclass(frozen=True, slots=True)
class Stay:
    """A train's time at a station, moved `periods_back` so that it begins in the first period."""

    begins: int
    free: int
    """When its platform is clear again."""
    periods_back: int
    rows: list[int]
    others: int
    """How many trains it finds there."""


class PlatformQueue:
    """The trains at one station in the order of their arrival, with portions as one train."""

    def __init__(self, order: Order, resource: int) -> None:
        occupations, period = order.occupations, order.period
        self._period, self._resource = period, occupations.resources[resource]
        span = occupations.rows(resource)
        rows = order.rows[span.start : span.stop]
        moved = order.periods[rows] * period
        columns = (
            rows,
            occupations.train[rows],
            order.begins[rows] - moved,
            order.ends[rows] - moved,
        )
        stays: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)
        for place, (row, train, begins, ends) in enumerate(
            zip(*(c.tolist() for c in columns), strict=True)
        ):
            stays[train].append((begins, place, ends, row))
        queue = []
        for parts in stays.values():
            begins, place, _, first = min(parts)
            ends, last = max((ends, row) for _, _, ends, row in parts)
            # A pass holds its track for an instant, and a train that is due out early for no less.
            until = max(max(ends, begins) + self._resource.clear, begins + 1)
            tight = ends + self._resource.clear == until
            sides = (
                int(occupations.comes_from[first]),
                int(occupations.goes_to[last]) if tight else NO_TRACK,
            )
            back = begins // period
            queue.append(
                (
                    place,
                    begins - back * period,
                    until - back * period,
                    back,
                    sides,
                    [p[3] for p in parts],
                )
            )
        queue.sort()
        _, self._begins, self._until, self._back, self._sides, self._rows = zip(*queue, strict=True)
        self._leaving = sorted(range(len(queue)), key=lambda train: self._until[train] % period)
        self._free_at = [self._until[train] % period for train in self._leaving]
        self._at_start = sum(until // period for until in self._until)
        self._swaps = Counter(
            (until % period, goes_to)
            for until, (_, goes_to) in zip(self._until, self._sides, strict=True)
            if goes_to != NO_TRACK and not self._resource.clear
        )

    def _present(self, train: int) -> int:
        """How many others an arriving train finds. One that leaves by its track is still there."""
        arrives = self._begins[train]
        gone = bisect_right(self._free_at, arrives) - self._at_start
        return train - gone + self._swaps[arrives, self._sides[train][0]]

    def fullest(self) -> int:
        """The platforms that the station needs."""
        return 1 + max(map(self._present, range(len(self._begins))))

    def stays(self) -> list[Stay]:
        """Its trains, in the order of their arrival."""
        present = map(self._present, range(len(self._begins)))
        return list(map(Stay, self._begins, self._until, self._back, self._rows, present))

    def leaves_before(self, train: int) -> _Turn:
        """For arrival n at a station with k platforms, the train that is departure n - k."""
        assert self._resource.capacity is not None
        number = train - self._resource.capacity + self._at_start
        period, place = divmod(number, len(self._leaving))
        leader = self._leaving[place]
        return leader, period - self._until[leader] // self._period

    def waits(self) -> Iterator[Wait]:
        """With k platforms, arrival n waits for departure n - k.

        One that finds the station full waits for the first of the others to leave.
        """
        capacity = self._resource.capacity
        assert capacity is not None
        for train in range(len(self._begins)):
            present, others = self._present(train), []
            if present < capacity:
                leader, period = self.leaves_before(train)
            else:
                there = self._there(train)
                (leader, period), others = there[0], [self._rows[other][0] for other, _ in there]
            later = self._back[leader] - period - self._back[train]
            pairs = [(a, b, later) for a in self._rows[leader] for b in self._rows[train]]
            yield Wait(pairs, others, present)

    def _there(self, train: int) -> list[_Turn]:
        """The trains that an arrival finds, the first to leave first."""
        arrives, comes_from = self._begins[train], self._sides[train][0]
        until, goes_to = np.array(self._until), np.array(self._sides)[:, 1]
        swaps = (goes_to == comes_from) & (comes_from != NO_TRACK) & (not self._resource.clear)
        earliest = (arrives - swaps - until) // self._period + 1
        there = np.flatnonzero(earliest <= np.where(np.arange(len(until)) < train, 0, -1))
        there = there[np.argsort((until + earliest * self._period)[there], kind="stable")]
        return list(zip(there.tolist(), earliest[there].tolist(), strict=True))
