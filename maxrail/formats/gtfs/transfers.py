"""`transfers.txt`: rules for changing, and trips that one vehicle works in turn."""

from collections.abc import Collection
from dataclasses import dataclass, field

from maxrail.formats.gtfs.feed import Feed
from maxrail.formats.gtfs.stops import Stops
from maxrail.formats.trips.model import DatedTrip, NextTrip, TransferRule, TransferSide
from maxrail.network.names import counted, list_text
from maxrail.network.units import DAY, SECOND, parse_number

_TABLE = "transfers.txt"
_TIMED, _IMPOSSIBLE = "1", "3"
_CHANGES, _LINKS = ("", "0", _TIMED, "2", _IMPOSSIBLE), ("4", "5")
_COLUMNS = (
    *("transfer_type", "min_transfer_time"),
    *(f"{side}_{what}_id" for side in ("from", "to") for what in ("stop", "route", "trip")),
)


@dataclass
class Transfers:
    """The rows that concern the chosen trips."""

    rules: list[TransferRule] = field(default_factory=list)
    next_trips: list[NextTrip] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_transfers(feed: Feed, stops: Stops, trips: Collection[DatedTrip]) -> Transfers:
    """A row that cannot be used is a note, unless it is about other trains."""
    found, unusable = Transfers(), []
    if not feed.has(_TABLE):
        return found
    by_id = {trip.id: trip for trip in trips}
    routes = {trip.route.id for trip in trips if trip.route}
    stations = {call.station for calls in {trip.calls for trip in trips} for call in calls}

    def sides(stop: str, route: str, trip: str) -> list[TransferSide]:
        """With no stop, a trip's rule holds wherever it calls."""
        if place := stops.find(stop):
            part = None if place.is_whole_station else stop
            return [TransferSide(place.station.id, trip or None, route or None, part)]
        calls = by_id[trip].calls if trip and not stop else ()
        return [TransferSide(station, trip) for station in dict.fromkeys(c.station for c in calls)]

    for kind, seconds, *ends in feed.rows(_TABLE, (), _COLUMNS):
        first, second = ends[:3], ends[3:]
        if any(t not in by_id if t else r and r not in routes for _, r, t in (first, second)):
            continue
        if kind in _LINKS and first[2] and second[2]:
            found.next_trips.append(NextTrip(first[2], second[2], position=feed.at(_TABLE)))
            continue
        feeders, receivers = sides(*first), sides(*second)
        if any(s and stations.isdisjoint(side.station for side in s) for s in (feeders, receivers)):
            continue
        minimum = parse_number(seconds or "0")
        pairs = [
            (feeder, receiver)
            for feeder in feeders
            for receiver in receivers
            if (first[0] and second[0]) or feeder.station == receiver.station
        ]
        if not pairs or kind not in _CHANGES or minimum is None or not 0 <= minimum * SECOND <= DAY:
            unusable.append(str(feed.line))
            continue
        least, waits, possible = round(minimum * SECOND), kind == _TIMED, kind != _IMPOSSIBLE
        found.rules += (TransferRule(*p, least, waits, possible, feed.at(_TABLE)) for p in pairs)
    if unusable:
        found.notes.append(
            f"Left out {counted(len(unusable), 'row')} of {_TABLE} with an unknown stop, type or "
            f"time: line {list_text(unusable, most=6)}."
        )
    return found
