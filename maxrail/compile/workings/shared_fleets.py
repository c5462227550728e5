"""Lines that turn into one another share one fleet, which their `trains` may fix."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from maxrail.compile.connections.pairs import CallPair
from maxrail.compile.workings.table import Working, Workings
from maxrail.graph.route import Call, Route, SharedFleet, TrainAt
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import list_text
from maxrail.network.schema import Connection


def interworked_groups(routes: Sequence[Route], turns: Iterable[CallPair]) -> list[list[Route]]:
    """The lines that turns join, each group in file order."""
    return joined_groups(routes, ((pair.arrival.route, pair.departure.route) for pair in turns))


def joined_groups(
    routes: Sequence[Route], joined: Iterable[tuple[Route, Route]]
) -> list[list[Route]]:
    """The lines that some pairs join, each group in file order."""
    group: dict[Route, list[Route]] = {}
    for pair in joined:
        small, large = sorted((group.setdefault(route, [route]) for route in pair), key=len)
        if small is not large:
            large += small
            group.update(dict.fromkeys(small, large))
    members: dict[Route, list[Route]] = {}
    for route in routes:
        if route in group:
            members.setdefault(group[route][0], []).append(route)
    return list(members.values())


def stated_trains(group: Iterable[Route]) -> int | None:
    """The sum of the counts that these lines state, if any does."""
    counts = [route.line.trains for route in group if isinstance(route.line.trains, int)]
    return sum(counts) if counts else None


def share_fleets(routes: Sequence[Route], workings: Workings, *, has_period: bool) -> list[Finding]:
    """Give each group of lines its fleet. Returns warnings of counts that could not be applied."""
    joined = [(w.arrival.call.route, w.departure.call.route) for w in workings if w.rule]
    joined += [(r, r) for r in routes if r.closed and any(step.replaced for step in r.steps)]
    warnings = []
    for group in joined_groups(routes, joined):
        wanted = stated_trains(group)
        if any(isinstance(route.line.trains, tuple) for route in group):
            continue
        if wanted is None and not any(route.closed for route in group):
            continue
        if wanted is None and not has_period:
            wanted = sum(len(calls) - 1 for route in group for calls in route.directions)
        for route in group:
            if route.closed and not (closing := route.steps[-1]).replaced:
                closing.advance = route.first_train(0, route.times[-1] + closing.minimum)
        starts = [calls[0] for route in group for calls in route.directions]
        spans = dict(_circuits(starts, workings))
        trains = sum(spans.values())
        closed = [call for call in starts if all(train in spans for train in call.trains())]
        closing_call = min(closed, key=_unsuited_to_close, default=None)
        if closing_call and wanted is not None and (len(closed) == len(starts) or wanted < trains):
            # Spare trains go first to the turns that are too short without them.
            for call in sorted(closed, key=_unsuited_to_close):
                if trains < wanted and any(map(_is_too_short, workings.into(call))):
                    _add_trains(workings, call, 1)
                    trains += 1
            _add_trains(workings, closing_call, wanted - trains)
            trains = wanted
        elif stated_trains(group) is not None:
            lines = list_text([route.line.id for route in group])
            stating = next(route.line for route in group if route.line.trains is not None)
            message = (
                f"'trains' cannot be checked, as some trips of {lines} have no trip before or "
                "after them. Add the turns that are missing, or remove 'trains'."
            )
            warnings.append(finding("missed-turn", stating.trains_position, message))
        fleet = SharedFleet(tuple(route.line for route in group), trains or None, closing_call)
        for route in group:
            route.shared_fleet = fleet
        if closing_call is not None:
            _mark_closing(workings, closing_call)
    return warnings


def _circuits(starts: list[Call], workings: Workings) -> Iterator[tuple[TrainAt, int]]:
    """Each trip that a vehicle comes round to again, with the periods from it to the next."""
    seen: set[TrainAt] = set()
    for first in (train for call in starts for train in call.trains()):
        trip, spans = first, []
        while trip not in seen:
            seen.add(trip)
            onward = workings.departure_of(TrainAt(trip.call.calls[-1], trip.number))
            if onward is None:
                break
            spans.append((trip, onward.period))
            trip = onward.in_first_period()
            if trip == first:
                yield from spans


def _is_too_short(working: Working) -> bool:
    return working.departure.departure_time - working.arrival.arrival_time < working.minimum


def _unsuited_to_close(call: Call) -> tuple[bool, bool, int, str]:
    """Spare trains stand where a line's own would: best at the start of one that states them."""
    turn = call.turn_before
    own = turn is not None and not turn.replaced
    return not own, call.route.line.trains is None, call.direction, call.route.line.id


def _add_trains(workings: Workings, call: Call, trains: int) -> None:
    """Let every vehicle that forms this call's departures take one that many later."""
    if (turn := call.turn_before) and not turn.replaced:
        turn.advance += trains
    formed = workings.into(call)
    for working in formed:
        workings.remove(working)
    for working in formed:
        rule = working.rule
        usual = rule and isinstance(rule.owner, Connection) and rule.owner.maximum is None
        if usual and rule and rule.maximum is not None:
            rule = replace(rule, maximum=rule.maximum + max(trains, 0) * int(call.route.interval))
        later = TrainAt(call, working.departure.number + trains)
        workings.add(replace(working, departure=later, rule=rule))


def _mark_closing(workings: Workings, call: Call) -> None:
    for working in workings.into(call):
        if working.rule is not None:
            workings.add(replace(working, rule=replace(working.rule, closes_circuit=True)))
