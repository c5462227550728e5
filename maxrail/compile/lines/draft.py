"""Deciding which train meets which when the lines have no timetable."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from maxrail.compile.connections.pairs import CallPair
from maxrail.graph.route import Moment, Route
from maxrail.network.tables import ProcessKind
from maxrail.network.units import HOUR, Millis


def place_trains(routes: Sequence[Route]) -> None:
    """Put the trains of each line's `trains` list on its legs.

    The times only order the entries to a section within one period: each counts from the last
    leg that holds a train.
    """
    for route in routes:
        assert isinstance(route.line.trains, tuple)
        runs = [step for step in route.steps if step.kind == ProcessKind.RUN]
        for step, trains in zip(runs, route.line.trains, strict=True):
            step.advance = trains
        elapsed = 0
        for _ in range(1 + route.closed):
            route.times = []
            for step in route.steps:
                route.times.append(elapsed)
                elapsed = step.minimum + (0 if step.advance else elapsed)
        if not route.closed:
            route.times.append(elapsed)
    longer_than_all = max(max(route.times) for route in routes) + 1
    for route in routes:
        route.interval = longer_than_all


def draft_timetable(
    routes: Sequence[Route], pairings: Sequence[CallPair], period: Millis | None
) -> set[CallPair]:
    """Stretch each line over its trains' intervals, and shift lines to suit their connections.

    Returns the pairings whose two trains leave together and wait for each other.
    """
    for route in routes:
        if route.closed:
            route.steps[-1].advance = _train_count(route, period)
    draft_period = period or _busiest_interval(routes)
    for route in routes:
        route.interval = route.line.every or draft_period
        scale: Moment = 1
        if route.closed and route.circuit_time:
            scale = Fraction(route.steps[-1].advance * route.interval, route.circuit_time)
        elapsed = [0, *accumulate(step.minimum for step in route.steps)]
        route.times = [scale * time for time in elapsed[: len(route.points)]]
    return _align(routes, pairings)


def _train_count(route: Route, period: Millis | None) -> int:
    if isinstance(route.line.trains, int):
        return route.line.trains
    runs = [step.minimum for step in route.steps if step.kind == ProcessKind.RUN]
    if period is None:
        return len(runs)
    supplements = sum(route.with_supplement(run) - run for run in runs)
    return max(1, -(-(route.circuit_time + supplements) // (route.line.every or period)))


def _busiest_interval(routes: Sequence[Route]) -> Moment:
    per_train = [Fraction(r.circuit_time, r.steps[-1].advance) for r in routes if r.closed]
    return max(per_train, default=0) or HOUR


def _align(routes: Sequence[Route], pairings: Sequence[CallPair]) -> set[CallPair]:
    asked = {(p.feeder, p.arrival, p.receiver, p.departure): p for p in reversed(pairings)}
    group = {route: [route] for route in routes}
    together: set[CallPair] = set()
    for pairing in pairings:
        feeder, receiver = pairing.feeder, pairing.receiver
        if group[feeder] is group[receiver]:
            continue
        onward = departure_after(feeder, pairing.arrival)
        inbound = (pairing.departure - 1) % len(receiver.points)
        reverse = None
        if onward is not None and (pairing.departure or receiver.closed):
            reverse = asked.get((receiver, inbound, feeder, onward[0]))
        if onward is not None and reverse is not None:
            together |= {pairing, reverse}
            wanted = feeder.time(*onward)
        else:
            wanted = feeder.times[pairing.arrival] + pairing.minimum
        shift = wanted - receiver.times[pairing.departure]

        # Only the difference matters, so the smaller group is the one to move.
        staying, moving = group[feeder], group[receiver]
        if len(moving) > len(staying):
            staying, moving, shift = moving, staying, -shift
        for route in moving:
            route.times = [time + shift for time in route.times]
            group[route] = staying
        staying += moving
    return together


def departure_after(route: Route, arrival: int) -> tuple[int, int] | None:
    """The point and train number at which train 0 next leaves after an arrival, if it does."""
    if arrival == len(route.steps):
        return None
    return (arrival + 1) % len(route.points), route.steps[arrival].advance
