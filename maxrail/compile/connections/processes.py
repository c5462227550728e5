"""The processes that make departures wait for their feeders."""

from collections.abc import Iterator, Sequence
from enum import Enum

from maxrail.compile.connections.pairs import CallPair
from maxrail.compile.lines.draft import departure_after
from maxrail.compile.process_table import ProcessTable
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Moment
from maxrail.network.units import MINUTE, Millis

_LEAST_DEFAULT_MAXIMUM = 15 * MINUTE


class Basis(Enum):
    """What says which train meets which."""

    TIMETABLE = "timetable"
    DRAFT = "draft"
    PLACED = "placed"


def link_connections(
    links: ProcessTable, pairings: Sequence[CallPair], basis: Basis, together: set[CallPair]
) -> tuple[Moment, CallPair] | None:
    """Add a process for each arriving train of each pairing. Returns the longest wait."""
    longest = None
    rules: dict[tuple[int, Moment], Rule] = {}
    for pairing in pairings:
        connection, feeder, receiver = pairing.connection, pairing.feeder, pairing.receiver
        key = id(connection), receiver.interval
        if key not in rules:
            maximum = _maximum(pairing) if basis is Basis.TIMETABLE else None
            rules[key] = Rule(connection, connection.position, maximum=maximum)
        links.begin(rules[key])
        for arriving, leaving in _trains(pairing, basis, pairing in together):
            links.add(
                feeder.occurrence(pairing.arrival, arriving),
                receiver.occurrence(pairing.departure, leaving),
                pairing.minimum,
                connection.kind,
            )
            wait = receiver.time(pairing.departure, leaving) - feeder.time(
                pairing.arrival, arriving
            )
            if longest is None or wait > longest[0]:
                longest = wait, pairing
    return longest


def _trains(pairing: CallPair, basis: Basis, together: bool) -> Iterator[tuple[int, int]]:
    """Each arriving train of a period, with the departing train that waits for it."""
    feeder, receiver = pairing.feeder, pairing.receiver
    onward = departure_after(feeder, pairing.arrival) if together else None
    for arriving in range(feeder.copies):
        earliest = feeder.time(pairing.arrival, arriving)
        if basis is Basis.DRAFT:
            earliest += pairing.minimum
        if onward is not None:
            feeder_leaves = feeder.time(onward[0], arriving + onward[1])
            if (feeder_leaves - receiver.times[pairing.departure]) % receiver.interval == 0:
                earliest = feeder_leaves
        leaving = (
            arriving if basis is Basis.PLACED else receiver.first_train(pairing.departure, earliest)
        )
        yield arriving, leaving + pairing.connection.skip


def _maximum(pairing: CallPair) -> Millis | None:
    connection, interval = pairing.connection, int(pairing.receiver.interval)
    if connection.maximum is not None or not (connection.feeders and connection.receivers):
        return connection.maximum
    return usual_maximum(interval, connection.skip)


def usual_maximum(interval: Millis, skip: int) -> Millis:
    """How long a connection to a line with this interval may last, unless `max` says."""
    return max(interval * 3 // 4, _LEAST_DEFAULT_MAXIMUM) + skip * interval
