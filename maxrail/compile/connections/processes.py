"""The processes that make departures wait for their feeders."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from maxrail.compile.connections.pairs import CallPair
from maxrail.compile.lines.validation import OrderSource
from maxrail.compile.process_table import ProcessTable
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Moment, TrainAt
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import quoted
from maxrail.network.units import MINUTE, Millis, minutes, minutes_text

_LEAST_DEFAULT_MAXIMUM = 15 * MINUTE

_Wait = tuple[Moment, CallPair, TrainAt, TrainAt]


def link_connections(
    table: ProcessTable, pairs: Sequence[CallPair], source: OrderSource, together: set[CallPair]
) -> tuple[tuple[Moment, CallPair] | None, list[Finding]]:
    """Add a process for each arrival that is held.

    Returns the longest wait, and a finding for each connection that holds no arrival.
    """
    longest, findings = None, []
    for _, of_entry in groupby(pairs, key=lambda pair: pair.entry):
        waits = [wait for pair in of_entry for wait in _waits(pair, source, pair in together)]
        within = waits[0][1].connection.within
        if within is not None and source is not OrderSource.PLACED:
            shortest = min(wait[0] for wait in waits)
            if source is OrderSource.TIMETABLE and shortest > within:
                findings.append(_holds_nothing(waits[0][1], shortest, within))
                continue
            # A draft's times are not the planner's, so they must not cost a connection.
            waits = [wait for wait in waits if wait[0] <= max(within, shortest)]
        for pair, of_pair in groupby(waits, key=lambda wait: wait[1]):
            table.begin(connection_rule(pair, source))
            for lasts, _, arrival, departure in of_pair:
                table.add(arrival.arrival, departure.departure, pair.minimum, pair.connection.kind)
                if longest is None or lasts > longest[0]:
                    longest = lasts, pair
    return longest, findings


def _waits(pair: CallPair, source: OrderSource, together: bool) -> Iterator[_Wait]:
    """Each arriving train of a period, with the departing train that would wait for it."""
    feeder, receiver = pair.arrival.route, pair.departure.route
    onward = feeder.departure_after(pair.arrival.arrival) if together else None
    for arrival in pair.arrival.trains():
        earliest = arrival.arrival_time
        if source is OrderSource.DRAFT:
            earliest += pair.minimum
        if onward is not None:
            feeder_leaves = feeder.time(onward[0], arrival.number + onward[1])
            if (feeder_leaves - receiver.times[pair.departure.departure]) % receiver.interval == 0:
                earliest = feeder_leaves
        first = arrival if source is OrderSource.PLACED else pair.departure.first_leaving(earliest)
        departure = TrainAt(pair.departure, first.number + pair.connection.skip)
        yield departure.departure_time - arrival.arrival_time, pair, arrival, departure


def _holds_nothing(pair: CallPair, shortest: Moment, within: Millis) -> Finding:
    return finding(
        "lost-connection",
        pair.connection.position,
        f"This connection at {quoted(pair.connection.at)} holds no train: no departure follows an "
        f"arrival within {minutes_text(minutes(within))} min. The nearest is "
        f"{minutes_text(minutes(shortest))} min after.",
        minutes(shortest - within),
    )


def connection_rule(pair: CallPair, source: OrderSource, *, moves_vehicle: bool = False) -> Rule:
    """Where the processes of a pair come from, and how long they may last."""
    connection = pair.connection
    maximum = longest_wait(pair) if source is OrderSource.TIMETABLE else None
    return Rule(connection, connection.position, maximum=maximum, moves_vehicle=moves_vehicle)


def longest_wait(pair: CallPair) -> Millis | None:
    """The connection's `max`, or the usual one if it names both lines and has no `within`."""
    connection = pair.connection
    both_named = connection.feeders and connection.receivers
    if connection.maximum is not None or connection.within is not None or not both_named:
        return connection.maximum
    return usual_maximum(int(pair.departure.route.interval), connection.skip)


def usual_maximum(interval: Millis, skip: int) -> Millis:
    """How long a connection to a line with this interval may last, unless `max` says."""
    return max(interval * 3 // 4, _LEAST_DEFAULT_MAXIMUM) + skip * interval
