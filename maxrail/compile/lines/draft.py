"""Deciding which train meets which when the lines have no timetable."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

from maxrail.compile.connections.pairs import CallPair
from maxrail.compile.couplings import SharedStretch
from maxrail.compile.workings.shared_fleets import interworked_groups, stated_trains
from maxrail.graph.route import Call, Moment, Route, fewest_trains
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
    routes: Sequence[Route],
    pairs: Sequence[CallPair],
    turns: Sequence[CallPair],
    stretches: Sequence[SharedStretch],
    period: Millis | None,
) -> set[CallPair]:
    """Stretch each line over its trains' intervals, and shift lines to suit their connections.

    `turns` are the pairs that are workings. Returns the pairs whose two trains leave together
    and wait for each other.
    """
    groups = [
        group
        for group in interworked_groups(routes, turns)
        if any(route.closed for route in group) or stated_trains(group)
    ]
    interworked = {route for group in groups for route in group}
    alone = [route for route in routes if route not in interworked]
    per_train = []
    for route in alone:
        if route.closed:
            route.steps[-1].advance = _train_count(route, period)
            per_train.append(Fraction(route.circuit_time, route.steps[-1].advance))
    successors = _next_trips(turns)
    for group in groups:
        lasts = _chain_trips(group, successors, with_supplement=period is not None)
        legs = sum(len(calls) - 1 for route in group for calls in route.directions)
        per_train.append(Fraction(lasts, stated_trains(group) or legs))
    draft_period = period or max(per_train, default=0) or HOUR
    for route in routes:
        route.interval = route.line.every or draft_period
    for route in alone:
        scale: Moment = 1
        if route.closed and route.circuit_time:
            scale = Fraction(route.steps[-1].advance * route.interval, route.circuit_time)
        elapsed = [0, *accumulate(step.minimum for step in route.steps)]
        route.times = [scale * time for time in elapsed[: len(route.points)]]
    return _align([*groups, *([route] for route in alone)], pairs, stretches)


def _train_count(route: Route, period: Millis | None) -> int:
    if isinstance(route.line.trains, int):
        return route.line.trains
    runs = [step.minimum for step in route.steps if step.kind == ProcessKind.RUN]
    if period is None:
        return len(runs)
    supplements = sum(route.with_supplement(run) - run for run in runs)
    return fewest_trains(route.circuit_time + supplements, route.line.every or period)


def _next_trips(turns: Sequence[CallPair]) -> dict[Call, tuple[Call, Millis]]:
    """For the last call of a trip, the first call of the one that it turns into, and the turn."""
    successors: dict[Call, tuple[Call, Millis]] = {}
    formed = set()
    for pair in turns:
        if pair.arrival not in successors and pair.departure not in formed:
            successors[pair.arrival] = pair.departure, pair.minimum
            formed.add(pair.departure)
    for pair in turns:
        # Two lines that swap vehicles one way must swap them the other way too.
        if pair.arrival.turn_after and pair.departure.turn_before:
            inbound, onward = pair.departure.previous_trip_end, pair.arrival.next_trip_start
            if inbound not in successors and onward not in formed:
                successors[inbound] = onward, inbound.turn_minimum
                formed.add(onward)
    return successors


def _chain_trips(
    group: list[Route], successors: dict[Call, tuple[Call, Millis]], *, with_supplement: bool
) -> Millis:
    """Time each trip right after the one that forms it. Returns how long all of them take."""

    def onward(last: Call) -> tuple[Call, Millis] | None:
        own = last.turn_after
        return (
            (last.next_trip_start, own.minimum)
            if own and not own.replaced
            else successors.get(last)
        )

    starts = [calls[0] for route in group for calls in route.directions]
    formed = {found[0] for call in starts if (found := onward(call.calls[-1]))}
    for route in group:
        route.times = [0] * len(route.points)
    timed: set[Call] = set()
    total = 0
    for call in sorted(starts, key=lambda call: (call in formed, call.direction)):
        now = 0
        while call not in timed:
            timed.add(call)
            route, last = call.route, call.calls[-1]
            for point in range(call.departure, last.arrival):
                route.times[point], step = now, route.steps[point]
                slowed = with_supplement and step.kind == ProcessKind.RUN
                now += route.with_supplement(step.minimum) if slowed else step.minimum
            route.times[last.arrival] = now
            call, turn = onward(last) or (call, 0)
            now += turn
        total += now
    return total


def _align(
    rigid: list[list[Route]], pairs: Sequence[CallPair], stretches: Sequence[SharedStretch]
) -> set[CallPair]:
    """Shift the groups of lines against one another, by the first thing that joins each two."""
    group = {route: members for members in rigid for route in members}

    def join(fixed: Route, call: Call, leaves: Moment) -> None:
        shift = leaves - call.route.times[call.departure]
        # Only the difference matters, so the smaller group is the one to move.
        staying, moving = group[fixed], group[call.route]
        if len(moving) > len(staying):
            staying, moving, shift = moving, staying, -shift
        for route in moving:
            route.times = [time + shift for time in route.times]
            group[route] = staying
        staying += moving

    for leading, portion in _coupled_departures(stretches):
        if group[leading.route] is not group[portion.route]:
            join(leading.route, portion, leading.route.times[leading.departure])

    asked = {pair.points: pair for pair in reversed(pairs)}
    together: set[CallPair] = set()
    for pair in pairs:
        feeder, arrival, receiver, departure = pair.points
        if group[feeder] is group[receiver]:
            continue
        onward = feeder.departure_after(arrival)
        inbound = (departure - 1) % len(receiver.points)
        reverse = None
        if onward is not None and (departure or receiver.closed):
            reverse = asked.get((receiver, inbound, feeder, onward[0]))
        if onward is not None and reverse is not None:
            together |= {pair, reverse}
            join(feeder, pair.departure, feeder.time(*onward))
        else:
            join(feeder, pair.departure, feeder.times[arrival] + pair.minimum)
    return together


def _coupled_departures(stretches: Sequence[SharedStretch]) -> Iterator[tuple[Call, Call]]:
    return ((s.ways[0][0], way[0]) for s in stretches for way in s.ways[1:])
