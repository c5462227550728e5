"""The stops of a feed, gathered into stations."""

from collections import Counter, defaultdict
from collections.abc import Collection
from math import cos, hypot, radians
from typing import NamedTuple

from maxrail.formats.gtfs.feed import Feed
from maxrail.formats.naming import UniqueIds
from maxrail.network.limits import MAX_NESTING
from maxrail.network.names import folded
from maxrail.network.schema import Station
from maxrail.network.units import parse_number

SAME_STATION_METRES = 300
_METRES_A_DEGREE = 111_200


class FeedStop(NamedTuple):
    """A row of `stops.txt`."""

    station: Station
    platform: str | None
    is_whole_station: bool
    """Whether it is the parent of other stops."""


class _Row(NamedTuple):
    name: str
    lat: str
    lon: str
    parent: str
    platform_code: str
    location_type: str


class Stops:
    """Stops merge into their `parent_station`, or else with close ones of the same name."""

    def __init__(self, feed: Feed) -> None:
        optional = ("stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code")
        rows = feed.rows("stops.txt", ("stop_id",), (*optional, "location_type"))
        self._rows = {stop: _Row(*details) for stop, *details in rows}
        tops = {stop: self._top(stop) for stop in self._rows}
        self._parents = {top for stop, top in tops.items() if top != stop}
        self._tops = tops | self._namesakes(
            [s for s in tops if tops[s] == s and s not in self._parents]
        )
        boarded = (stop for stop, row in self._rows.items() if row.location_type in ("", "0"))
        self._sizes = Counter(self._tops[stop] for stop in boarded if stop not in self._parents)
        self._ids = UniqueIds()
        self._stations: dict[str, Station] = {}
        self._found: dict[str, FeedStop] = {}

    def find(self, stop: str) -> FeedStop | None:
        """A stop by its id."""
        if stop not in self._found and stop in self._rows:
            top = self._tops[stop]
            if top not in self._stations:
                lat, lon = self._place(top) or (None, None)
                name = self._rows[top].name or None
                self._stations[top] = Station(self._ids.claim(top or "stop"), name, lat, lon)
            # A stop with no code often stands for several tracks, so its id names no platform.
            platform = self._rows[stop].platform_code or None
            whole = stop in self._parents
            self._found[stop] = FeedStop(self._stations[top], None if whole else platform, whole)
        return self._found.get(stop)

    def stations(self) -> tuple[Station, ...]:
        """Those that were asked for, in the order of the feed."""
        return tuple(self._stations[stop] for stop in self._rows if stop in self._stations)

    def merged(self, used: Collection[str]) -> list[str]:
        """The names of these stations, where they were made from stops with no parent."""
        tops = (top for top, station in self._stations.items() if station.id in used)
        return [self._rows[t].name for t in tops if t not in self._parents and self._sizes[t] > 1]

    def _top(self, stop: str) -> str:
        for _ in range(MAX_NESTING):
            parent = self._rows[stop].parent
            if not parent or parent not in self._rows:
                break
            stop = parent
        return stop

    def _place(self, stop: str) -> tuple[float, float] | None:
        lat, lon = parse_number(self._rows[stop].lat), parse_number(self._rows[stop].lon)
        if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
            return None
        return float(lat), float(lon)

    def _namesakes(self, stops: list[str]) -> dict[str, str]:
        """For each stop, the first of those that share its name and are close to it."""
        by_name = defaultdict(list)
        for stop in sorted(stops):
            if name := folded(self._rows[stop].name):
                by_name[name].append(stop)
        tops = {}
        for alike in (alike for alike in by_name.values() if len(alike) > 1):
            firsts: dict[str, tuple[float, float]] = {}
            for stop in alike:
                if place := self._place(stop):
                    close = (
                        s for s, at in firsts.items() if _metres(at, place) <= SAME_STATION_METRES
                    )
                    tops[stop] = next(close, stop)
                    firsts.setdefault(tops[stop], place)
        return tops


def _metres(one: tuple[float, float], other: tuple[float, float]) -> float:
    north, east = one[0] - other[0], (one[1] - other[1]) * cos(radians(one[0]))
    return hypot(north, east) * _METRES_A_DEGREE
