"""What `plan_dispatch` gives. Times are minutes, and lengths kilometres."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby

from maxrail.network.units import MINUTE, minutes
from maxrail.planning.dispatch.layout import Layout, Train
from maxrail.planning.dispatch.movement import Movement
from maxrail.planning.dispatch.orders import Orders
from maxrail.planning.dispatch.replanning import Blockage, Outcome


@dataclass(frozen=True, slots=True)
class TrackOrder:
    """The trips that use one single-track section, in turn."""

    between: tuple[str, str]
    order: tuple[str, ...]


Plan = tuple[TrackOrder, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Passing:
    """A train at one of its stops."""

    at: str
    earliest: Fraction
    latest: Fraction
    time: Fraction
    """When it leaves or passes, or at its last stop, arrives."""
    arrival: Fraction | None
    speed: float | None
    """Its mean on the leg that follows, in kilometres a minute."""


@dataclass(frozen=True, slots=True)
class Switch:
    """A change of plan."""

    time: Fraction
    plan: Plan


@dataclass(frozen=True, slots=True, kw_only=True)
class ListedPlan:
    """A feasible plan with its last arrival, or the start of one that blocks, with its circuit."""

    plan: Plan
    last_arrival: Fraction | None = None
    circuit: tuple[tuple[str, str], ...] = ()
    """The trip and station of each event that waits for the one before, round in a circle."""


@dataclass(frozen=True, kw_only=True)
class Dispatch:
    """The plan, and how the trains ran."""

    plan: Plan
    """The last one in force."""
    arrivals: Mapping[str, Fraction]
    optimal: bool
    """Whether each plan was proven the best for what was known when it was chosen."""
    gap: Fraction
    """By how much, at most, the first plan's objective could be bettered."""
    energy: float
    """The integral of speed squared over time, for all trains."""
    energy_at_top_speed: float
    trips: Mapping[str, tuple[Passing, ...]] = field(repr=False)
    switches: tuple[Switch, ...] = ()
    kept_plan: "Dispatch | None" = field(default=None, repr=False)
    """With blockages, what would have happened under the first plan."""
    plans: tuple[ListedPlan, ...] = field(default=(), repr=False)
    """If they were asked for: the feasible plans, best first."""
    blocked_plans: tuple[ListedPlan, ...] = field(default=(), repr=False)
    _outcome: Outcome = field(repr=False, compare=False)
    _blockages: tuple[Blockage, ...] = field(repr=False, compare=False)

    @property
    def last_arrival(self) -> Fraction:
        """When the last train arrives."""
        return max(self.arrivals.values())


def movement_of(result: Dispatch) -> tuple[Movement, tuple[Blockage, ...]]:
    """A result's trains in events and milliseconds, and what blocked them."""
    return result._outcome.movement, result._blockages


def plan_of(layout: Layout, orders: Orders) -> Plan:
    """A plan by ids."""
    return tuple(
        TrackOrder(track.section.between, tuple(layout.trains[u.train].trip.id for u in order))
        for track, order in zip(layout.tracks, orders, strict=False)
    )


def circuit_of(layout: Layout, events: list[int]) -> tuple[tuple[str, str], ...]:
    """A circuit of events by trip and station."""
    where = {
        event: (train.trip.id, stop.at)
        for train in layout.trains
        for stop, call in zip(train.trip.stops, train.calls, strict=True)
        for event in call
    }
    return tuple(dict.fromkeys(where[event] for event in events))


def circuit_text(layout: Layout, circuit: tuple[tuple[str, str], ...]) -> str:
    """`train 1 from A to B, then train 2 from B to A, and round again`."""
    labels = {train.trip.id: train.label for train in layout.trains}
    turn = next((n for n, step in enumerate(circuit) if step[0] != circuit[n - 1][0]), 0)
    parts = []
    for trip, steps in groupby(circuit[turn:] + circuit[:turn], key=lambda step: step[0]):
        first, *rest = (layout.place(station) for _, station in steps)
        parts.append(f"{labels[trip]} {f'from {first} to {rest[-1]}' if rest else f'at {first}'}")
    return f"{', then '.join(parts)}, and round again"


def passings(movement: Movement, train: Train) -> tuple[Passing, ...]:
    """A train's stops as it ran."""
    times, length = movement.times, movement.layout.length
    return tuple(
        Passing(
            at=stop.at,
            earliest=minutes(movement.earliest[leaves]),
            latest=minutes(movement.latest[leaves]),
            time=minutes(times[leaves]),
            arrival=None if arrives == train.events.start else minutes(times[arrives]),
            speed=length[leaves + 1] * MINUTE / max(1, times[leaves + 1] - times[leaves])
            if leaves + 1 in train.events
            else None,
        )
        for stop, (arrives, leaves) in zip(train.trip.stops, train.calls, strict=True)
    )
