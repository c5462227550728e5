"""The trips as the search sees them, among lines that keep their times."""

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import accumulate, combinations, permutations
from typing import Literal

from maxrail.graph.route import Occurrence
from maxrail.network.units import Millis
from maxrail.planning.dispatch.search.claims import Claim, Precedence, TimeOf, Wait
from maxrail.planning.dispatch.search.traffic import Goal, Traffic
from maxrail.planning.dispatch.trips.layout import Layout, Train
from maxrail.planning.dispatch.trips.orders import (
    blocking_circuit,
    precedences_in,
    waits_between,
)

Objective = Literal["last", "total"]


@dataclass(frozen=True)
class Situation:
    """What is known at one moment."""

    not_before: Sequence[Millis]
    """For each event. One that has happened has its time."""
    happened: Set[int] = frozenset()


def starting_situation(layout: Layout) -> Situation:
    """No train has moved."""
    return Situation([train.trip.start for train in layout.trains for _ in train.events])


class TripTraffic(Traffic):
    """The planned order is that of the starts, behind every train of a line.

    With no objective, one feasible plan is as good as another.
    """

    def __init__(
        self,
        layout: Layout,
        situation: Situation,
        objective: Objective | None,
        required: Iterable[Precedence] = (),
    ) -> None:
        self.layout, self.claims, self._happened = layout, layout.claims, situation.happened
        goals = Goal.LAST_ARRIVAL, Goal.ARRIVAL_DELAY
        self.goals = {"last": goals, "total": goals[::-1], None: (Goal.CHANGES,)}[objective]
        standing = (
            Precedence(leader, follower)
            for track in layout.tracks
            for place, leader in enumerate(track.standing_in, start=1)
            for follower in track.claims
            if follower not in track.standing_in[:place]
        )
        self._ordered = list(required)
        self.required = [*standing, *self._ordered]
        self._alone = list(situation.not_before)
        self._onward: dict[Occurrence, list[Wait]] = {}
        for event in (event for train in layout.trains for event in train.events[1:]):
            least, before = layout.minimum[event], layout.occurrence(event - 1)
            self._alone[event] = max(self._alone[event], self._alone[event - 1] + least)
            self._onward[before] = [Wait(before, layout.occurrence(event), least)]
        self.seeds = {layout.occurrence(event): time for event, time in enumerate(self._alone)}
        self._along = list(accumulate(layout.minimum))
        # Time enough for one trip after another, each waiting a period at every stop.
        longest_wait = max(map(self.claims.reach, layout.trip_claims), default=0)
        longest_wait += self.claims.period + layout.claims.longest_stand
        self._horizon = max(self._alone) + self._along[-1] + longest_wait * len(self._alone)

    def due(self, occurrence: Occurrence) -> Millis:
        """A trip's time if it were alone, or a line's in the timetable."""
        time = self.seeds.get(occurrence)
        return self.claims.scheduled_time(occurrence) if time is None else time

    def latest(self, occurrence: Occurrence) -> Millis:
        """The lines and the past do not move."""
        event = self.layout.trip_event(occurrence)
        return self.due(occurrence) if event is None or event in self._happened else self._horizon

    def waits_from(self, occurrence: Occurrence) -> Sequence[Wait]:
        """A trip's next run or dwell."""
        return self._onward.get(occurrence, ())

    def is_arrival(self, occurrence: Occurrence) -> bool:
        """Only the last of a trip counts."""
        return occurrence in self.seeds and occurrence not in self._onward

    def is_planned(self, precedence: Precedence) -> bool:
        """Whether the leader is a line's train, or starts first."""
        if any(map(self.claims.repeats, precedence)):
            return not self.claims.repeats(precedence.follower)
        leader, follower = map(self.layout.train_of, precedence)
        return (leader.trip.start, leader.events[0]) < (follower.trip.start, follower.events[0])

    def waits(self, precedence: Precedence) -> Sequence[Wait]:
        """What keeps the follower behind the leader."""
        return waits_between(self.layout, precedence)

    def gridlocks(self, time: TimeOf) -> list[tuple[Precedence, ...]]:
        """Trains cannot pass through one another, even if that would take no time."""
        resources = (self.claims.occupations.resources[n] for n in self.layout.trip_claims)
        if all(resource.clear and resource.headway != 0 for resource in resources):
            return []
        precedences = precedences_in(self.layout, time)
        circuit = set(map(self.layout.occurrence, blocking_circuit(self.layout, precedences) or ()))
        if not circuit:
            return []
        found = (p for p in precedences if any({*w[:2]} <= circuit for w in self.waits(p)))
        return [tuple(found), *self._swaps()]

    def _swaps(self) -> Iterator[tuple[Precedence, ...]]:
        instant = {
            wait[:2]: precedence
            for claims in self.rivals()
            for precedence in (Precedence(*pair) for pair in permutations(claims, 2))
            for wait in self.waits(precedence)
            if not wait.minimum
        }
        for (source, target), precedence in instant.items():
            if source < target and (target, source) in instant:
                yield precedence, instant[target, source]

    def rivals(self) -> Sequence[Sequence[Claim]]:
        """The trips on each resource for one train."""
        resources = self.claims.occupations.resources
        return [
            claims
            for number, claims in self.layout.trip_claims.items()
            if resources[number].capacity == 1 and not resources[number].implied
        ]

    def least_holds(self, claims: Sequence[Claim]) -> dict[Claim, Millis]:
        """At top speed. Those that let another enter with them are left out."""
        held = {}
        for leader in claims:
            gaps = (self._entry_gap(leader, other) for other in claims if other != leader)
            if (least := min(gaps, default=0)) > 0:
                held[leader] = least
        return held

    def bound(self, goal: Goal) -> int:
        """For the last arrival: the busiest track takes its trips without a break."""
        layout, claims, bound = self.layout, self.claims, 0
        for track in layout.tracks if goal is Goal.LAST_ARRIVAL else ():
            resource = claims.resource(track.claims[0])
            # A trip need not wait for itself, so it counts once.
            once = {layout.train_of(claim).events[-1]: claim for claim in track.claims}
            ways = [
                (claims.entry(claim), claims.exit(claim), layout.occurrence(last))
                for last, claim in once.items()
            ]
            if not resource.shared:
                busy = sum(self._least_time(entry, out) + resource.clear for entry, out, _ in ways)
                first = min(self.due(entry) for entry, _, _ in ways)
                rest = min(self._least_time(out, last) for _, out, last in ways)
                bound = max(bound, first + busy - resource.clear + rest)
        return bound

    def _entry_gap(self, leader: Claim, follower: Claim) -> Millis:
        start, end = self.claims.entry(leader), self.claims.entry(follower)
        waits = (wait for wait in self.waits(Precedence(leader, follower)) if wait.target == end)
        return max((self._least_time(start, w.source) + w.minimum for w in waits), default=0)

    def _least_time(self, earlier: Occurrence, later: Occurrence) -> Millis:
        first = self.layout.first_event
        return self._along[later[0] - first] - self._along[earlier[0] - first]

    def dominant(self) -> Iterator[Precedence]:
        """Of two like trains, one that is ahead everywhere gains nothing by being overtaken."""
        layout = self.layout
        ranked = sorted(layout.trains, key=lambda train: [self._alone[e] for e in train.events])
        leads = {(a.events, b.events) for a, b in combinations(ranked, 2) if self._leads(a, b)}
        for leader, follower in self.required:
            if (layout.train_of(follower).events, layout.train_of(leader).events) in leads:
                return
        for claims in self.rivals() if leads and not self._ordered else ():
            for pair in permutations(claims, 2):
                first, second = (layout.train_of(claim).events for claim in pair)
                apart = self.claims.entry(pair[1])[0] - self.claims.entry(pair[0])[0]
                if (first, second) in leads and apart == second.start - first.start:
                    yield Precedence(*pair)

    def _leads(self, first: Train, second: Train) -> bool:
        return (first.trip.stops, first.trip.dwell) == (
            second.trip.stops,
            second.trip.dwell,
        ) and all(
            self._alone[a] <= self._alone[b] and (a in self._happened or b not in self._happened)
            for a, b in zip(first.events, second.events, strict=True)
        )
