"""The order of trips on each resource, and the earliest and latest times that follow from it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise, permutations

from maxrail.network.units import Millis
from maxrail.planning.dispatch.search.claims import Claim, Precedence, TimeOf, Wait
from maxrail.planning.dispatch.trips.layout import Layout

TrackOrders = tuple[tuple[Claim, ...], ...]
"""The trips on each single track in turn. It may stop short of the last tracks."""
Waits = dict[int, list[tuple[int, Millis]]]
"""For each event of a trip, those that it waits for, and how long."""


@dataclass(frozen=True)
class Corridors:
    """Under a plan, the times between which each event of a trip delays no train."""

    waits: Waits
    earliest: list[Millis]
    latest: list[Millis]


def waits_between(layout: Layout, precedence: Precedence) -> Sequence[Wait]:
    """What keeps the follower behind the leader. A trip need not wait for its own earlier self."""
    claims, (leader, follower) = layout.claims, precedence
    if claims.repeats(leader) or claims.entry(leader) > claims.entry(follower):
        return claims.waits(precedence)
    return () if layout.train_of(leader) is layout.train_of(follower) else claims.waits(precedence)


def in_turn(layout: Layout, order: Sequence[Claim]) -> Iterator[Precedence]:
    """Enough precedences to keep this order on a resource for one train."""
    if order:
        resource = layout.claims.resource(order[0])
        some_run_together = resource.shared and resource.headway is None
        for pair in combinations(order, 2) if some_run_together else pairwise(order):
            yield Precedence(*pair)


def _as_they_begin(layout: Layout, claims: Iterable[Claim], time: TimeOf) -> list[Claim]:
    return sorted(claims, key=lambda c: (layout.claims.span(c, time), layout.claims.entry(c)))


def track_orders(layout: Layout, time: TimeOf) -> TrackOrders:
    """The order on each single track that these times have."""
    return tuple(tuple(_as_they_begin(layout, track.claims, time)) for track in layout.tracks)


def _keeps(layout: Layout, precedence: Precedence, time: TimeOf) -> bool:
    waits = waits_between(layout, precedence)
    return all(time(wait.target) - time(wait.source) >= wait.minimum for wait in waits)


def precedences_in(layout: Layout, time: TimeOf, *, with_lines: bool = False) -> list[Precedence]:
    """Precedences that these times keep, and under which no trip meets another, or a line."""
    claims, found = layout.claims, list[Precedence]()
    end = max(time(layout.occurrence(train.events[-1])) for train in layout.trains)
    for number, own in layout.trip_claims.items():
        resource, order = claims.resource(own[0]), _as_they_begin(layout, own, time)
        reach = claims.reach(number) + claims.longest_stand
        start = claims.span(order[0], time)[0] - reach
        lines = list(claims.scheduled(number, start, end + reach)) if with_lines else []
        if resource.capacity != 1:
            found += _on_platforms(layout, _as_they_begin(layout, own + lines, time), time)
        elif not resource.implied:
            ahead = (Precedence(claim, train) for claim in own for train in lines)
            found += (p for p in (*in_turn(layout, order), *ahead) if _keeps(layout, p, time))
    return found


def _on_platforms(layout: Layout, order: list[Claim], time: TimeOf) -> Iterator[Precedence]:
    """Each train takes the platform that has been free for longest."""
    last_on_each: list[Claim] = []
    for claim in order:
        if len(last_on_each) == layout.claims.resource(claim).capacity:
            last_on_each.sort(key=lambda other: layout.claims.span(other, time)[1])
            gone = [
                other for other in last_on_each if _keeps(layout, Precedence(other, claim), time)
            ]
            last_on_each.remove((gone or last_on_each)[0])
            yield from (Precedence(other, claim) for other in gone[:1])
        last_on_each.append(claim)


def waits_of(layout: Layout, precedences: Iterable[Precedence]) -> Waits:
    """The graph of a plan, among the trips alone."""
    waits: Waits = {
        event: [(event - 1, layout.minimum[event])] if event > train.events.start else []
        for train in layout.trains
        for event in train.events
    }
    for wait in (wait for each in precedences for wait in waits_between(layout, each)):
        source, target = layout.trip_event(wait.source), layout.trip_event(wait.target)
        if source is not None and target is not None:
            waits[target].append((source, wait.minimum))
    return waits


def in_order(waits: Waits) -> list[int]:
    """The events, each after all that it waits for. Raises `CycleError` if the plan blocks."""
    return list(TopologicalSorter({e: [s for s, _ in w] for e, w in waits.items()}).static_order())


def blocking_circuit(layout: Layout, precedences: Iterable[Precedence]) -> list[int] | None:
    """Events that wait for one another in a circle, if any do."""
    try:
        in_order(waits_of(layout, precedences))
    except CycleError as error:
        return list(error.args[1])
    return None


def corridors_of(layout: Layout, time: TimeOf) -> Corridors:
    """From a plan's earliest times, backward in min-plus algebra.

    At its latest, a train still keeps its own arrival, and every other train's times.
    """
    precedences = precedences_in(layout, time, with_lines=True)
    earliest = [time(layout.occurrence(event)) for event in range(len(layout.minimum))]
    latest = [earliest[train.events[-1]] for train in layout.trains for _ in train.events]
    for wait in (wait for each in precedences for wait in waits_between(layout, each)):
        source, target = layout.trip_event(wait.source), layout.trip_event(wait.target)
        if source is not None and target not in layout.trains[layout.train_number[source]].events:
            latest[source] = min(latest[source], time(wait.target) - wait.minimum)
    for train in layout.trains:
        for event in reversed(train.events[1:]):
            latest[event - 1] = min(latest[event - 1], latest[event] - layout.minimum[event])
    return Corridors(waits_of(layout, precedences), earliest, latest)


def precedences_of(layout: Layout, orders: TrackOrders) -> list[Precedence]:
    """Those that keep the orders on the single tracks."""
    return [precedence for order in orders for precedence in in_turn(layout, order)]


def in_order_of_start(layout: Layout) -> TrackOrders:
    """On each single track, those that are on it already, and then the others. It may block."""
    return tuple(
        (
            *track.standing_in,
            *sorted(
                (claim for claim in track.claims if claim not in track.standing_in),
                key=lambda claim: layout.train_of(claim).trip.start,
            ),
        )
        for track in layout.tracks
    )


def all_orders(layout: Layout) -> Iterator[tuple[TrackOrders, list[int] | None]]:
    """Each feasible plan; and each shortest start of a plan that blocks, with its circuit."""

    def extensions(orders: TrackOrders) -> Iterator[TrackOrders]:
        track = layout.tracks[len(orders)]
        for rest in permutations(c for c in track.claims if c not in track.standing_in):
            yield (*orders, (*track.standing_in, *rest))

    stack: list[Iterator[TrackOrders]] = [iter([()])]
    while stack:
        orders = next(stack[-1], None)
        if orders is None:
            stack.pop()
            continue
        circuit = blocking_circuit(layout, precedences_of(layout, orders))
        if circuit or len(orders) == len(layout.tracks):
            yield orders, circuit
        else:
            stack.append(extensions(orders))
