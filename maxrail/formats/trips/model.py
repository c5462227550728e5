"""A timetable as its source has it: trains with their calls, on the days that they run."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from maxrail.formats.trips.calendar import Days
from maxrail.network.findings import NOWHERE, Position
from maxrail.network.schema import Station
from maxrail.network.units import Millis


class TripCall(NamedTuple):
    """A train at a station. One time stands for both. With neither, the call is left out.

    A train whose first or last call is a pass crosses the model's edge there, and does not turn.
    """

    station: str
    arrival: Millis | None = None
    departure: Millis | None = None
    passes: bool = False
    pickup: bool = True
    drop_off: bool = True
    min_run: Millis | None = None
    """The stated minimum from the call before."""
    min_dwell: Millis | None = None
    platform: str | None = None
    track: str | None = None
    """The line track from the call before. One name used both ways is single track."""
    stop: str | None = None
    """The source's id for the part of the station, if its transfer rules can name one."""

    def is_apart_from(self, other: "TripCall") -> bool:
        """Whether two calls at one station are known to be at different platforms."""
        places = (self.platform, other.platform) if self.platform else (self.stop, other.stop)
        return None not in places and places[0] != places[1]


class TripRoute(NamedTuple):
    """The service that a trip belongs to, in both directions."""

    id: str
    name: str
    color: str | None = None
    """As `#1a2b3c`."""
    aliases: tuple[str, ...] = ()
    """Other names by which it may be chosen."""
    agency: str = ""
    goods: bool = False
    """No turn is assumed between a goods train and any other kind."""


class DatedTrip(NamedTuple):
    """One train from its origin to its terminus."""

    id: str
    """Links and rules name a trip by it. Only copies of one trip at an interval share one."""
    calls: tuple[TripCall, ...]
    route: TripRoute | None = None
    """None: trips between the same two stations make a route, named after those."""
    number: str = ""
    """The train's number or name, as the public knows it."""
    start: Millis = 0
    """The calls' times count from this long after midnight. They may pass 24 hours, and one that
    is over 12 hours before the previous is on the next day."""
    days: Days | None = None
    """None: every day."""
    block: str = ""
    """One vehicle works the trips of a block, in order of time."""
    exact: bool = True
    """False if the source gives only an interval, so that the times stand for any."""
    position: Position = NOWHERE


class NextTrip(NamedTuple):
    """The vehicle of one trip goes on as another. It counts ahead of `DatedTrip.block`."""

    trip: str
    next_trip: str
    minimum: Millis | None = None
    position: Position = NOWHERE


class TransferSide(NamedTuple):
    """The arrivals or departures that a rule is about. None means any."""

    station: str
    trip: str | None = None
    route: str | None = None
    stop: str | None = None


class TransferRule(NamedTuple):
    """What the source says of a change. For each pair of trips, the most specific rule counts."""

    feeder: TransferSide
    receiver: TransferSide
    minimum: Millis = 0
    waits: bool = True
    """Whether the departure waits for the arrival. If not, it does so only under `hold`."""
    possible: bool = True
    position: Position = NOWHERE


@dataclass(frozen=True, kw_only=True)
class DatedTimetable:
    """All that a reader found. `network_from_trips` makes a network of it."""

    name: str
    position: Position
    """The source's file."""
    stations: tuple[Station, ...]
    """With their names, coordinates and `km`. Those that no chosen train uses are left out."""
    trips: tuple[DatedTrip, ...]
    portions: tuple[tuple[str, ...], ...] = ()
    """Sets of trips that are said to run coupled, wherever their stations and times agree."""
    next_trips: tuple[NextTrip, ...] = ()
    transfers: tuple[TransferRule, ...] = ()
    draft: bool = False
    """Whether trains may clash by mistake. No duplicates, portions or tracks are then inferred."""
    period: Millis | None = None
    """Given if the trips are just one period, as when the source has minutes and no hours."""
    day: date | None = None
    """Given if the reader has chosen the day already, so as to read less."""
    broken: tuple[tuple[str, str], ...] = ()
    """Trips that could not be read, each with the reason, as in `its times run backwards`."""
    assumed: tuple[str, ...] = ()
    """What the reader assumed that bears on a verdict."""
    notes: tuple[str, ...] = ()
    """What it read and left out."""
