"""The earliest times under some precedences, and the conflicts that are left in them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from heapq import heapify, heappop, heappush
from itertools import chain, combinations

from maxrail.graph.route import Occurrence
from maxrail.network.units import Millis
from maxrail.planning.dispatch.search.claims import Claim, Precedence, Wait
from maxrail.planning.dispatch.search.traffic import Conflict, Goal, Traffic

Score = tuple[int, ...]
"""A plan's value for each goal of its traffic."""

_MOST_PASSES = 30


class Timeline:
    """Only the seeds and the events that they hold up are stored, so the work follows the delay."""

    def __init__(self, traffic: Traffic, dropped: Set[Wait] = frozenset()) -> None:
        self.traffic, self._dropped = traffic, dropped
        self.times: dict[Occurrence, Millis] = {}
        self.cause: dict[Occurrence, Wait | None] = {}
        """What holds each event of `times` up, unless it has its time as a seed."""
        self.arrival_delay: Millis = 0
        self.precedences: list[Precedence] = []
        self.overrun: set[Occurrence] = set()
        """The events that moved in the last attempt that failed."""
        self._spans: dict[int, dict[Claim, tuple[Millis, Millis]]] = defaultdict(dict)
        self._imposed: dict[Occurrence, list[Wait]] = defaultdict(list)
        self.feasible = (
            self._push([(at, time, None) for at, time in traffic.seeds.items()]) is not None
        )

    @classmethod
    def of(cls, traffic: Traffic, precedences: Iterable[Precedence]) -> "Timeline":
        """The earliest times that keep these precedences, which may not be `feasible`.

        A wait with a limit is dropped once its source is too late, and that can make other events
        earlier. So the times are worked out again until the same waits are dropped.
        """
        wanted, dropped = list(dict.fromkeys((*traffic.required, *precedences))), set[Wait]()
        for _ in range(_MOST_PASSES):
            timeline = cls(traffic, dropped)
            timeline.feasible &= all(timeline.impose(each) is not None for each in wanted)
            too_late = {
                wait
                for source, time in timeline.times.items()
                for wait in traffic.waits_from(source)
                if wait.limit is not None and time + wait.minimum > wait.limit
            }
            if too_late == dropped:
                return timeline
            dropped = too_late
        timeline.feasible = False
        return timeline

    def time(self, occurrence: Occurrence) -> Millis:
        """When an event happens."""
        time = self.times.get(occurrence)
        return self.traffic.due(occurrence) if time is None else time

    def has_limits(self) -> bool:
        """Whether any wait for a late event has a limit."""
        waits_from = self.traffic.waits_from
        return any(wait.limit is not None for at in self.times for wait in waits_from(at))

    def moved(self) -> Iterator[Claim]:
        """The claims that begin or end with an event of `times`."""
        return chain.from_iterable(self._spans.values())

    def begins(self, claim: Claim) -> Millis:
        """When a train takes a resource."""
        return self._span(claim)[0]

    def hindrance(self, precedence: Precedence) -> Millis:
        """By how much a precedence would hold its follower up. 0 or less if it is kept."""
        return self.traffic.hindrance(precedence, self.time)

    def impose(self, precedence: Precedence) -> set[Claim] | None:
        """Hold the follower back, and give the claims that move.

        None, and no change, if trains would wait in a circle or an event would pass its latest.
        """
        waits = self.traffic.waits(precedence)
        for wait in waits:
            self._imposed[wait.source].append(wait)
        moved = self._push([(w.target, self.time(w.source) + w.minimum, w) for w in waits])
        if moved is None:
            for wait in waits:
                self._imposed[wait.source].pop()
        else:
            self.precedences.append(precedence)
        return moved

    def _push(self, offers: Sequence[tuple[Occurrence, Millis, Wait | None]]) -> set[Claim] | None:
        """Pass delays on, the largest first, so that only a circle moves an event often."""
        traffic, time = self.traffic, self.time
        pending = list(offers)
        queue = [(time(at) - then, n) for n, (at, then, _) in enumerate(pending)]
        heapify(queue)
        new: dict[Occurrence, tuple[Millis, Wait | None]] = {}
        moves: Counter[Occurrence] = Counter()
        while queue:
            at, then, cause = pending[heappop(queue)[1]]
            if then <= (new[at][0] if at in new else time(at)) and (cause or at in new):
                continue
            moves[at] += 1
            if moves[at] > len(offers) or then > traffic.latest(at):
                self.overrun = {at, *new}
                return None
            new[at] = then, cause
            for wait in chain(traffic.waits_from(at), self._imposed.get(at, ())):
                offer = then + wait.minimum
                if wait.limit is not None and (offer > wait.limit or wait in self._dropped):
                    continue
                if (gain := offer - time(wait.target)) > 0:
                    heappush(queue, (-gain, len(pending)))
                    pending.append((wait.target, offer, wait))
        for at, (then, cause) in new.items():
            self.arrival_delay += (then - time(at)) * traffic.is_arrival(at)
            self.times[at], self.cause[at] = then, cause
        claims = traffic.claims
        moved = {claim for at in new for claim in claims.at(at)}
        for claim in moved:
            self._spans[claims.resource_number(claim)][claim] = claims.span(claim, time)
        return moved

    def _span(self, claim: Claim) -> tuple[Millis, Millis]:
        claims = self.traffic.claims
        known = self._spans[claims.resource_number(claim)].get(claim)
        return known or claims.span(claim, self.time)

    def conflicts(self, claim: Claim) -> Iterator[Conflict]:
        """Those that a claim is part of, the earliest first."""
        claims = self.traffic.claims
        number, capacity = claims.resource_number(claim), claims.resource(claim).capacity
        (begins, ends), reach = self._span(claim), claims.reach(number)
        start, end, spans = begins - reach, ends + reach, self._spans[number]
        near = [other for other, (a, b) in spans.items() if a <= end and b >= start]
        near += [other for other in claims.scheduled(number, start, end) if other not in spans]
        near.sort(key=lambda other: (self.begins(other), other))
        before: list[Claim] = []
        for other in (other for other in near if other != claim and self._clash(claim, other)):
            there = [one for one in before if capacity != 1 and self._clash(one, other)]
            for rest in combinations(there, (capacity or 1) - 1):
                conflict = tuple(sorted((claim, other, *rest)))
                together = all(self._clash(*pair) for pair in combinations(rest, 2))
                if together and self.traffic.must_resolve(conflict):
                    yield conflict
                    break
            before.append(other)

    def _clash(self, one: Claim, other: Claim) -> bool:
        precedence = Precedence(one, other)
        return self.hindrance(precedence) > 0 and self.hindrance(precedence.reversed()) > 0

    def changes(self) -> list[Precedence]:
        """The planned precedences that these times break."""
        return self.traffic.changes(list(self.moved()), self.time)

    def score(self) -> Score:
        """How good these times are."""
        return tuple(map(self._value, self.traffic.goals))

    def _value(self, goal: Goal) -> int:
        if goal is Goal.CHANGES:
            return len(self.changes())
        if goal is Goal.LAST_ARRIVAL:
            return max(time for at, time in self.times.items() if self.traffic.is_arrival(at))
        return self.arrival_delay
