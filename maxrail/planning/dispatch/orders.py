"""The order of trains on each track, and the earliest and latest times that follow from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, permutations

from maxrail.network.units import Millis
from maxrail.planning.dispatch.layout import Layout, Track, Use

Orders = tuple[tuple[Use, ...], ...]
"""A plan: the uses of each track in turn. It may stop short of the last tracks."""
Waits = dict[int, list[tuple[int, Millis]]]
"""For each event, those that it waits for, and how long."""


@dataclass(frozen=True)
class Situation:
    """What is known at one moment."""

    not_before: Sequence[Millis]
    """For each event. One that has happened has its time."""
    entered: Sequence[Sequence[Use]]
    """For each track, the uses whose order is decided, which come before all others."""


def starting_situation(layout: Layout) -> Situation:
    """No train has moved. Those that stand in a section go first there, in order of start."""
    return Situation(
        [train.trip.start for train in layout.trains for _ in train.events],
        [
            sorted(
                (u for u in track.uses if u.stands_in),
                key=lambda u: layout.trains[u.train].trip.start,
            )
            for track in layout.tracks
        ],
    )


def control_arcs(track: Track, order: Sequence[Use]) -> Iterator[tuple[int, int, Millis]]:
    """Each train enters `clear` after the one before has left. It need not wait for itself."""
    for before, after in pairwise(order):
        if before.train != after.train or before.entry > after.entry:
            yield before.exit, after.entry, track.clear


def waits_of(layout: Layout, orders: Orders) -> Waits:
    """The plan's graph."""
    waits: Waits = {
        event: [(event - 1, layout.minimum[event])] if event > train.events.start else []
        for train in layout.trains
        for event in train.events
    }
    for track, order in zip(layout.tracks, orders, strict=False):
        for source, target, clear in control_arcs(track, order):
            waits[target].append((source, clear))
    return waits


def in_order(waits: Waits) -> list[int]:
    """The events, each after all that it waits for. Raises `CycleError` if the plan blocks."""
    return list(TopologicalSorter({e: [s for s, _ in w] for e, w in waits.items()}).static_order())


def blocking_circuit(layout: Layout, orders: Orders) -> list[int] | None:
    """Events that wait for one another in a circle, if any do."""
    try:
        in_order(waits_of(layout, orders))
    except CycleError as error:
        return list(error.args[1])
    return None


def earliest_times(waits: Waits, situation: Situation) -> list[Millis]:
    """A0* u in max-plus algebra."""
    times = list(situation.not_before)
    for event in in_order(waits):
        for source, wait in waits[event]:
            times[event] = max(times[event], times[source] + wait)
    return times


def latest_times(layout: Layout, waits: Waits, earliest: Sequence[Millis]) -> list[Millis]:
    """Backward in min-plus algebra. Each train keeps its own arrival and all others' times."""
    latest = [earliest[train.events[-1]] for train in layout.trains for _ in train.events]
    for train in layout.trains:
        for event in train.events:
            for source, wait in waits[event]:
                if source not in train.events:
                    latest[source] = min(latest[source], earliest[event] - wait)
    for train in layout.trains:
        for event in reversed(train.events[1:]):
            latest[event - 1] = min(latest[event - 1], latest[event] - layout.minimum[event])
    return latest


def arrivals(layout: Layout, times: Sequence[Millis]) -> list[Millis]:
    """Each train's last time."""
    return [times[train.events[-1]] for train in layout.trains]


def all_orders(layout: Layout, situation: Situation) -> Iterator[tuple[Orders, list[int] | None]]:
    """Each feasible plan; and each shortest start of a plan that blocks, with its circuit."""

    def extensions(orders: Orders) -> Iterator[Orders]:
        track, fixed = layout.tracks[len(orders)], situation.entered[len(orders)]
        for rest in permutations(use for use in track.uses if use not in fixed):
            yield (*orders, (*fixed, *rest))

    stack: list[Iterator[Orders]] = [iter([()])]
    while stack:
        orders = next(stack[-1], None)
        if orders is None:
            stack.pop()
            continue
        circuit = blocking_circuit(layout, orders)
        if circuit or len(orders) == len(layout.tracks):
            yield orders, circuit
        else:
            stack.append(extensions(orders))
