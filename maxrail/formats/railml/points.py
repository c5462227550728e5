"""Operation control points as stations."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

from maxrail.formats.naming import UniqueIds
from maxrail.formats.railml.contents import Contents
from maxrail.formats.railml.elements import Element
from maxrail.formats.trips.model import DatedTrip
from maxrail.network.schema import Station
from maxrail.network.units import parse_number


def read_stations(contents: Contents) -> dict[str, Station]:
    """A station for each point, and for each that calls name but the file does not define."""
    ids, stations = UniqueIds(), {}
    namesakes = Counter(map(_long_name, contents.points.values()))
    for point_id, point in contents.points.items():
        name = _long_name(point)
        station_id = ids.claim(_short_name(point) or name or point_id)
        if name and namesakes[name] > 1 and _short_name(point):
            name = f"{name} ({station_id})"
        label = None if name in ("", station_id) or not _short_name(point) else name
        lat, lon = _degrees(point)
        stations[point_id] = Station(station_id, label, lat, lon, position=point.position)
    for part in contents.parts.values():
        for call in part.calls:
            if call.point not in stations:
                stations[call.point] = Station(ids.claim(call.point), position=part.position)
    return stations


def _short_name(point: Element) -> str:
    # Version 2.0 spells it without the second i.
    stated = point["code"] or point["abbrevation"] or point["abbreviation"]
    return stated or point.first("designator")["entry"]


def _long_name(point: Element) -> str:
    name = point["name"]
    return name if name and name != _short_name(point) else point["description"] or name


def _degrees(point: Element) -> tuple[float, float] | tuple[None, None]:
    """Latitude and longitude, if the file says that its coordinates are those."""
    place = point.first("geoCoord")
    if place["epsgCode"].endswith("4326"):
        lat, lon, *_ = (*map(parse_number, place["coord"].split()), None, None)
        if lat is not None and lon is not None and abs(lat) <= 90 and abs(lon) <= 180:
            return float(lat), float(lon)
    return None, None


def plain_signals(contents: Contents) -> set[str]:
    """The block signals that every train passes in mid-run, and on one track."""
    signals = {
        point_id
        for point_id, point in contents.points.items()
        if point.first("propOperational")["operationalType"] == "blockSignal"
    }
    for part in contents.parts.values():
        signals.difference_update(call.point for call in (*part.calls[:1], *part.calls[-1:]))
        for before, call in pairwise(part.calls):
            if call.passes is False or call.track_onward != before.track_onward:
                signals.discard(call.point)
    return signals


def with_single_track_halts(
    contents: Contents, stations: Mapping[str, Station], trips: Iterable[DatedTrip]
) -> tuple[Station, ...]:
    """The stations, with room for one train at those on single track where none can cross."""
    tracks: dict[str, set[str | None]] = defaultdict(set)
    legs = set()
    termini: set[str] = set()
    for trip in trips:
        termini.update(call.station for call in (*trip.calls[:1], *trip.calls[-1:]))
        for before, call in pairwise(trip.calls):
            legs.add((before.station, call.station))
            tracks[before.station].add(call.track)
            tracks[call.station].add(call.track)
    both_ways = {start for start, end in legs if (end, start) in legs}

    def holds_one(point_id: str, station_id: str) -> bool:
        point = contents.points.get(point_id)
        if point is None or point.first("propOperational").flag("orderChangeable") is not False:
            return False
        # A siding takes a train off the line, though no two can cross there.
        if station_id in termini or point.first("propEquipment", "summary").flag("hasSwitches"):
            return False
        used = tracks[station_id]
        return station_id in both_ways and len(used) == 1 and None not in used

    return tuple(
        replace(station, platforms=1) if holds_one(point_id, station.id) else station
        for point_id, station in stations.items()
    )
