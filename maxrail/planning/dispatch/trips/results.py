"""What `plan_dispatch` gives. Times are minutes, and lengths kilometres."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from maxrail.graph.labels import train_name
from maxrail.network.units import MINUTE, minutes
from maxrail.planning.dispatch.trips.layout import Layout, Train
from maxrail.planning.dispatch.trips.movement import Movement
from maxrail.planning.dispatch.trips.orders import TrackOrders
from maxrail.planning.dispatch.trips.replanning import Blockage, Outcome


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
    waits_for: str | None = None
    """The train that sets its earliest time here, as people call it."""


@dataclass(frozen=True, slots=True)
class Switch:
    """The moment at which the controller takes up another plan."""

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
    """The order of the trips on each single track, as it was in the end."""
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
        """When the last trip reaches its last stop."""
        return max(self.arrivals.values())


def movement_of(result: Dispatch) -> tuple[Movement, tuple[Blockage, ...]]:
    """A result's trains in events and milliseconds, and what blocked them."""
    return result._outcome.movement, result._blockages


def plan_of(layout: Layout, orders: TrackOrders) -> Plan:
    """The orders on the single tracks, by the ids of stations and trips."""
    return tuple(
        TrackOrder(track.between, tuple(layout.train_of(claim).trip.id for claim in order))
        for track, order in zip(layout.tracks, orders, strict=False)
    )


def passings(outcome: Outcome, train: Train) -> tuple[Passing, ...]:
    """A train's stops as it ran."""
    movement = outcome.movement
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
            waits_for=_waits_for(outcome, leaves) or _waits_for(outcome, arrives),
        )
        for stop, (arrives, leaves) in zip(train.trip.stops, train.calls, strict=True)
    )


def _waits_for(outcome: Outcome, event: int) -> str | None:
    layout = outcome.movement.layout
    wait = outcome.plan.cause.get(layout.occurrence(event))
    if wait is None:
        return None
    source = layout.trip_event(wait.source)
    if source is None:
        return train_name(layout.timetable, wait.source[0]) if layout.timetable else None
    number = layout.train_number[source]
    return None if number == layout.train_number[event] else layout.trains[number].label
