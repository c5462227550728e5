"""Occupations unrolled in time, and the waits that put one train behind another."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.compile.order.processes import INSTANT
from maxrail.compile.order.separations import separations
from maxrail.compile.order.sequence import Pairs
from maxrail.graph.resources import Occupations, Resource, ResourceKind
from maxrail.graph.route import Occurrence
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis

TimeOf = Callable[[Occurrence], Millis]

_BATCH = 32
"""Separations are worked out for this many leaders and followers at once, as cheaply as for one."""


class Claim(NamedTuple):
    """One train's occupation of a resource in one period, by its first row in `Occupations`."""

    row: int
    period: int = 0


class Precedence(NamedTuple):
    """The decision that one train has a resource before another."""

    leader: Claim
    follower: Claim

    def reversed(self) -> "Precedence":
        """The other way round."""
        return Precedence(self.follower, self.leader)


class Wait(NamedTuple):
    """`target` comes at least `minimum` after `source`, unless that is later than `limit`."""

    source: Occurrence
    target: Occurrence
    minimum: Millis
    kind: int = ProcessKind.RUN
    limit: Millis | None = None


class Claims:
    """The claims that some occupations make, period after period.

    The first `len(times)` events repeat at those times. Any further ones happen once, in period 0.
    Two trains that hold a station or junction for no time begin `moment` apart.
    """

    def __init__(
        self,
        occupations: Occupations,
        times: Integers,
        period: Millis,
        event_count: int,
        moment: Millis = 0,
    ) -> None:
        self.occupations, self.period, self._moment = occupations, period, moment
        self._times, self._event_count = times, event_count
        self.longest_stand = int((occupations.lead + occupations.lag).max(initial=0))
        """The most by which a claim outlasts its events."""
        # With the period in each event's number, a separation says which occurrences it joins.
        zeros = np.zeros(len(occupations), dtype=np.int64)
        self._unrolled = replace(
            occupations,
            resource=zeros,
            entry=occupations.entry + occupations.entry_period * event_count,
            exit=occupations.exit + occupations.exit_period * event_count,
            entry_period=zeros,
            exit_period=zeros,
        )
        self._resource: list[int] = occupations.resource.tolist()
        self._train: list[int] = occupations.train.tolist()
        self._entry, self._exit = (
            list(zip(*(c.tolist() for c in columns), strict=True))
            for columns in (
                (occupations.entry, occupations.entry_period, occupations.lead),
                (occupations.exit, occupations.exit_period, occupations.lag),
            )
        )
        self._parts: dict[int, list[int]] = defaultdict(list)
        self._at_event: dict[int, dict[tuple[int, int], None]] = defaultdict(dict)
        for number, resource in enumerate(occupations.resources):
            first_of_train: dict[int, int] = {}
            for row in occupations.rows(number) if resource.capacity is not None else ():
                first = row
                if resource.kind is ResourceKind.STATION:
                    first = first_of_train.setdefault(self._train[row], row)
                self._parts[first].append(row)
                for event, later, _ in (self._entry[row], self._exit[row]):
                    self._at_event[event][first, later] = None
        self._repeating: dict[
            int, tuple[list[tuple[int, Millis, Millis]], list[Millis], Millis]
        ] = {}
        self._separations: dict[tuple[range, range], tuple[Indices, Integers]] = {}
        self._waits: dict[Precedence, list[Wait]] = {}

    def resource_number(self, claim: Claim) -> int:
        """An index into the occupations' `resources`."""
        return self._resource[claim.row]

    def resource(self, claim: Claim) -> Resource:
        """What is claimed."""
        return self.occupations.resources[self._resource[claim.row]]

    def entry(self, claim: Claim) -> Occurrence:
        """The event at which the train takes the resource."""
        event, later, _ = self._entry[claim.row]
        return event, later + claim.period

    def exit(self, claim: Claim) -> Occurrence:
        """The event at which it gives it up."""
        event, later, _ = self._exit[claim.row]
        return event, later + claim.period

    def repeats(self, claim: Claim) -> bool:
        """Whether a train makes it in every period."""
        return bool(self._entry[claim.row][0] < len(self._times))

    def at(self, occurrence: Occurrence) -> list[Claim]:
        """The claims that begin or end with an event."""
        event, period = occurrence
        return [Claim(row, period - later) for row, later in self._at_event.get(event, ())]

    def span(self, claim: Claim, time: TimeOf) -> tuple[Millis, Millis]:
        """From when until when the train holds the resource."""
        begins, ends = [], []
        for row in self._parts[claim.row]:
            event, later, lead = self._entry[row]
            begins.append(time((event, later + claim.period)) - lead)
            event, later, lag = self._exit[row]
            ends.append(time((event, later + claim.period)) + lag)
        return min(begins), max(*begins, *ends)

    def reach(self, resource: int) -> Millis:
        """Two claims that are further apart than this do not conflict."""
        rules = self.occupations.resources[resource]
        return max(rules.clear, rules.headway or 0, self._moment)

    def scheduled(self, resource: int, start: Millis, end: Millis) -> Iterator[Claim]:
        """The repeating claims that hold a resource between two times, if they are on time."""
        if not self.period:
            return
        if resource not in self._repeating:
            rows = (row for row in self.occupations.rows(resource) if row in self._parts)
            spans = [
                (row, *self.span(Claim(row), self.scheduled_time))
                for row in rows
                if self.repeats(Claim(row))
            ]
            spans.sort(key=lambda span: span[1] % self.period)
            longest = max((ends - begins for _, begins, ends in spans), default=0)
            self._repeating[resource] = spans, [span[1] % self.period for span in spans], longest
        spans, in_period, longest = self._repeating[resource]
        for period in range((start - longest) // self.period, end // self.period + 1):
            offset = period * self.period
            first = bisect_left(in_period, start - longest - offset)
            for row, begins, ends in spans[first : bisect_right(in_period, end - offset)]:
                later = period - begins // self.period
                if ends + later * self.period >= start:
                    yield Claim(row, later)

    def scheduled_time(self, occurrence: Occurrence) -> Millis:
        """When an event that repeats is due."""
        return int(self._times[occurrence[0]]) + occurrence[1] * self.period

    def waits(self, precedence: Precedence) -> list[Wait]:
        """What keeps the follower behind the leader. Nothing, if the two never conflict."""
        if precedence not in self._waits:
            self._waits[precedence] = list(self._waits_between(*precedence))
        return self._waits[precedence]

    def _waits_between(self, leader: Claim, follower: Claim) -> Iterator[Wait]:
        if (self._train[leader.row], leader.period) == (self._train[follower.row], follower.period):
            return
        count, resource = self._event_count, self.resource(leader)
        at_a_point = resource.kind is not ResourceKind.SECTION and not resource.implied
        for first, second in product(self._parts[leader.row], self._parts[follower.row]):
            made = self._separations_of(first, second)
            if self._moment and at_a_point:
                entry, lead = int(self._unrolled.entry[first]), self._entry[first][2]
                made += [
                    [entry, target, self._moment, kind]
                    for _, target, least, kind in made
                    if least + lead <= INSTANT
                ]
            for source, target, minimum, kind in made:
                (then, start), (now, end) = divmod(source, count), divmod(target, count)
                ends = (start, then + leader.period), (end, now + follower.period)
                if ends[0] != ends[1] or minimum > 0:
                    yield Wait(*ends, minimum, kind)

    def _separations_of(self, leader: int, follower: int) -> list[list[int]]:
        """Source, target, minimum and kind of each process that keeps one row behind another."""
        number = self._resource[leader]
        rows = self.occupations.rows(number)
        ahead, behind = (
            rows[(row - rows.start) // _BATCH * _BATCH :][:_BATCH] for row in (leader, follower)
        )
        if (ahead, behind) not in self._separations:
            leaders, followers = np.repeat(ahead, len(behind)), np.tile(behind, len(ahead))
            made = separations(
                replace(self._unrolled, resources=(self.occupations.resources[number],)),
                Pairs(leaders, followers, np.ones_like(followers)),
            )
            minimum = made.minimum + made.swap * INSTANT
            self._separations[ahead, behind] = (
                np.searchsorted(made.pair, np.arange(len(leaders) + 1)),
                np.stack([made.source, made.target, minimum, made.kind], axis=1),
            )
        starts, table = self._separations[ahead, behind]
        pair = ahead.index(leader) * len(behind) + behind.index(follower)
        return list(table[starts[pair] : starts[pair + 1]].tolist())
