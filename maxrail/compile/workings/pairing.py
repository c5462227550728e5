"""Deciding the workings that `kind: turn` connections ask for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush

from maxrail.compile.connections.pairs import CallPair
from maxrail.compile.connections.processes import connection_rule
from maxrail.compile.lines.validation import OrderSource
from maxrail.compile.workings.first_in_first_out import first_in_first_out
from maxrail.compile.workings.table import Working, Workings
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Call, Moment, TrainAt
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import quoted
from maxrail.network.tables import ProcessKind


def split_turns(pairs: Sequence[CallPair]) -> tuple[list[CallPair], list[CallPair]]:
    """The pairs that are workings, which go from terminus to terminus, and the others.

    A turn that names only stops on the way merely makes the departure wait.
    """
    turns = [
        pair
        for pair in pairs
        if pair.connection.kind == ProcessKind.TURN
        and not (pair.arrival.leaves or pair.departure.arrives)
    ]
    working = {pair.entry for pair in turns}
    return turns, [pair for pair in pairs if pair.entry not in working]


def replace_own_turns(turns: Iterable[CallPair]) -> None:
    """Take away the turn that each of these lines would make there by itself."""
    for pair in turns:
        for step in (pair.arrival.turn_after, pair.departure.turn_before):
            if step is not None:
                step.replaced = True


def pair_workings(
    turns: Sequence[CallPair], listed: Iterable[Working], source: OrderSource
) -> tuple[Workings, list[Finding]]:
    """The workings, and a finding for each connection that no train is left for."""
    workings = Workings()
    served = _pair_named(workings, turns, source)
    for working in listed:
        if _is_free(workings, working.arrival, working.departure):
            workings.add(working)
    for arrivals, departures in _left_over(workings, _not_used_up(turns, served)):
        for working in _pair_left_over(arrivals, departures, source):
            workings.add(working)
    unserved = {pair.entry: pair.connection for pair in turns if pair.entry not in served}
    return workings, [
        finding(
            "lost-connection",
            connection.position,
            f"No train makes this turn at {quoted(connection.at)}: "
            + ("none leaves 'within' that time, or " if connection.within is not None else "")
            + "other turns there take them all. A vehicle forms one departure. For a train that "
            "divides or joins, use 'couplings'.",
        )
        for connection in unserved.values()
    ]


def _is_free(workings: Workings, arrival: TrainAt, departure: TrainAt) -> bool:
    return workings.departure_of(arrival) is None and workings.arrival_of(departure) is None


def _pair_named(workings: Workings, turns: Sequence[CallPair], source: OrderSource) -> set[int]:
    """Shortest layover first, so that each departure takes the latest arrival that it can."""
    size = Counter(pair.entry for pair in turns)
    rules = [connection_rule(pair, source, moves_vehicle=True) for pair in turns]
    queue = [
        _bid(turns, index, arrival, _first_choice(pair, arrival, source, size[pair.entry]), 1)
        for index, pair in enumerate(turns)
        for arrival in pair.arrival.trains()
    ]
    heapify(queue)
    formed: Counter[Call] = Counter()
    served = set()
    while queue:
        layover, _, _, index, arriving, leaving, tried = heappop(queue)
        pair = turns[index]
        arrival, departure = TrainAt(pair.arrival, arriving), TrainAt(pair.departure, leaving)
        within, copies = pair.connection.within, pair.departure.route.copies
        too_long = within is not None and source is OrderSource.TIMETABLE and layover > within
        if too_long or workings.departure_of(arrival) or formed[pair.departure] == copies:
            continue
        if workings.arrival_of(departure) is None:
            workings.add(Working(arrival, departure, pair.minimum, rules[index]))
            formed[pair.departure] += 1
            served.add(pair.entry)
        elif tried < copies:
            heappush(queue, _bid(turns, index, arrival, leaving + 1, tried + 1))
    return served


def _first_choice(pair: CallPair, arrival: TrainAt, source: OrderSource, pairs: int) -> int:
    skip, receiver = pair.connection.skip, pair.departure.route
    if source is OrderSource.PLACED:
        return arrival.number + skip
    # Where a timetable leaves no choice of train, a turn that is too short must be found, and not
    # be hidden by waiting for the next departure.
    one_to_one = pairs == 1 and arrival.call.route.copies == receiver.copies
    as_written = source is OrderSource.TIMETABLE and (one_to_one or skip)
    ready = arrival.arrival_time + (0 if as_written else pair.minimum)
    return pair.departure.first_leaving(ready).number + skip


def _bid(
    turns: Sequence[CallPair], index: int, arrival: TrainAt, leaving: int, tried: int
) -> tuple[Moment, str, str, int, int, int, int]:
    """An entry of the queue. Ids settle ties, so that the order of the file does not."""
    call = turns[index].departure
    layover = TrainAt(call, leaving).departure_time - arrival.arrival_time
    lines = arrival.call.route.line.id, call.route.line.id
    return layover, *lines, index, arrival.number, leaving, tried


def _not_used_up(turns: Sequence[CallPair], served: set[int]) -> list[CallPair]:
    """A turn that was made between two single one-way trips leaves no train of theirs over."""
    size = Counter(pair.entry for pair in turns)
    return [
        pair
        for pair in turns
        if pair.entry not in served
        or size[pair.entry] > 1
        or any(r.closed or r.copies > 1 for r in (pair.arrival.route, pair.departure.route))
    ]


def _left_over(
    workings: Workings, turns: Sequence[CallPair]
) -> Iterator[tuple[list[TrainAt], list[TrainAt]]]:
    """At each station, the trains of those lines that have no next trip, and no trip before."""
    ends: dict[str, set[Call]] = defaultdict(set)
    for pair in turns:
        here = ends[pair.connection.at]
        here |= {pair.arrival, pair.departure}
        if pair.arrival.turn_after:
            here.add(pair.arrival.next_trip_start)
        if pair.departure.turn_before:
            here.add(pair.departure.previous_trip_end)
    for here in ends.values():
        calls = sorted(here, key=lambda call: (call.route.line.id, call.arrival))
        trains = [train for call in calls for train in call.trains()]
        yield (
            [train for train in trains if not workings.departure_of(train)],
            [train for train in trains if not workings.arrival_of(train)],
        )


def _pair_left_over(
    arrivals: list[TrainAt], departures: list[TrainAt], source: OrderSource
) -> Iterator[Working]:
    if not (arrivals and departures):
        return
    minima = [arrival.call.turn_minimum for arrival in arrivals]
    route = arrivals[0].call.route
    matches: Iterable[tuple[int, int, int]] = first_in_first_out(
        [arrival.arrival_time + least for arrival, least in zip(arrivals, minima, strict=True)],
        [departure.departure_time for departure in departures],
        route.interval * route.copies,
    )
    if source is OrderSource.PLACED:
        matches = ((n, n, 0) for n in range(min(len(arrivals), len(departures))))
    for first, second, later in matches:
        call = arrivals[first].call
        rule = Rule(call.route.line, call.stop.position, moves_vehicle=True)
        yield Working(arrivals[first], departures[second].periods_later(later), minima[first], rule)
