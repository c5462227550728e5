"""The stations and routes of a feed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from maxrail.formats.gtfs.feed import Feed
from maxrail.formats.naming import UniqueIds
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_NESTING
from maxrail.network.names import IdIndex, counted, folded, list_text
from maxrail.network.option_names import option
from maxrail.network.schema import Station
from maxrail.network.units import parse_number

# The basic types of the GTFS reference, with the extended ones that mean the same.
ROUTE_TYPES: dict[str, Collection[int]] = {
    "tram": {0, *range(900, 1000)},
    "metro": {1, 12, *range(400, 700)},
    "rail": {2, *range(100, 200), *range(300, 400)},
    "bus": {3, 11, *range(200, 300), *range(700, 900)},
    "ferry": {4, *range(1000, 1100), *range(1200, 1300)},
}


@dataclass(frozen=True, slots=True)
class FeedRoute:
    """A route that was chosen."""

    id: str
    label: str
    agency: str


def read_stations(feed: Feed) -> dict[str, Station]:
    """The station of each stop. Platforms merge into their parent station."""
    optional = ("stop_name", "stop_lat", "stop_lon", "parent_station")
    stops = {stop: details for stop, *details in feed.rows("stops.txt", ("stop_id",), optional)}
    ids, stations = UniqueIds(), {}
    for stop in stops:
        top = stop
        for _ in range(MAX_NESTING):
            top = stops[top][3] if stops[top][3] and stops[top][3] in stops else top
        if top not in stations:
            name, north, east, _ = stops[top]
            lat, lon = parse_number(north), parse_number(east)
            placed = lat is not None and lon is not None and abs(lat) <= 90 and abs(lon) <= 180
            where = (float(lat or 0), float(lon or 0)) if placed else (None, None)
            stations[top] = Station(ids.claim(top or "stop"), name or None, *where)
        stations[stop] = stations[top]
    return stations


def parse_route_type(text: str) -> Collection[int]:
    """A number of the GTFS reference, or a word for a family of them."""
    if text.strip().isascii() and text.strip().isdigit() and len(text) < 9:
        return {int(text)}
    if folded(text) not in ROUTE_TYPES:
        raise InputError(IdIndex("route type", ROUTE_TYPES).complaint(text))
    return ROUTE_TYPES[folded(text)]


def read_routes(
    feed: Feed, routes: Sequence[str], types: Sequence[str], agencies: Sequence[str]
) -> tuple[dict[str, FeedRoute | None], list[str]]:
    """Each route, or None if it is not chosen, and a note on those. A named one is of any type."""
    names = {}
    if feed.has("agency.txt"):
        names = {
            row[1]: row[0] for row in feed.rows("agency.txt", (), ("agency_name", "agency_id"))
        }
    usual = () if routes else ("rail", "metro", "tram")
    wanted_types = {str(n) for text in types or usual for n in parse_route_type(text)}
    optional = ("route_short_name", "route_long_name", "agency_id")
    rows = list(feed.rows("routes.txt", ("route_id", "route_type"), optional))
    only_agency = next(iter(names)) if len(names) == 1 else ""
    of_agency = {row[0]: row[4] or only_agency for row in rows}
    named = _matching("route", routes, {row[0]: (row[0], row[2], row[3]) for row in rows})
    run_by = _matching("agency", agencies, {r: (a, names.get(a, "")) for r, a in of_agency.items()})

    found: dict[str, FeedRoute | None] = {}
    for route, kind, short, long, _ in rows:
        chosen = route in named and route in run_by and (kind in wanted_types or not wanted_types)
        agency = names.get(of_agency[route], "")
        found[route] = (
            FeedRoute(route, short or long or route or "route", agency) if chosen else None
        )
    left_out = sum(route is None for route in found.values())
    if left_out == len(found):
        kinds = list_text(sorted({row[1] for row in rows})) or "none"
        raise InputError(
            f"No route is chosen. The feed's route types are {kinds}: "
            f"try {option('route_types', flag='--route-type')}.",
            Position(str(feed.path)),
        )
    note = f"Left out {counted(left_out, 'route')} of other types, names or agencies."
    return found, [note] if left_out else []


def _matching(noun: str, asked: Sequence[str], names: dict[str, tuple[str, ...]]) -> set[str]:
    """The routes that go by any name asked for; all of them if none was."""
    chosen = set() if asked else set(names)
    for text in asked:
        matches = {route for route, own in names.items() if folded(text) in map(folded, own)}
        if not matches:
            known = dict.fromkeys(name for own in names.values() for name in own if name)
            raise InputError(IdIndex(noun, known).complaint(text))
        chosen |= matches
    return chosen
