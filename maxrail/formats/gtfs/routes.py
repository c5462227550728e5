"""The routes of a feed, and the choice among them."""

from collections.abc import Collection, Sequence

from maxrail.formats.gtfs.feed import Feed
from maxrail.formats.naming import parse_color
from maxrail.formats.trips.model import TripRoute
from maxrail.formats.trips.selection import named
from maxrail.network.findings import InputError, Position
from maxrail.network.names import IdIndex, counted, folded, list_text
from maxrail.network.option_names import option

# The basic types of the GTFS reference, with the extended ones that mean the same.
ROUTE_TYPES: dict[str, Collection[int]] = {
    "tram": {0, *range(900, 1000)},
    "metro": {1, 12, *range(400, 700)},
    "rail": {2, *range(100, 200), *range(300, 400)},
    "bus": {3, 11, *range(200, 300), *range(700, 900)},
    "ferry": {4, *range(1000, 1100), *range(1200, 1300)},
}


def parse_route_type(text: str) -> Collection[int]:
    """A number of the GTFS reference, or a word for a family of them."""
    if text.strip().isascii() and text.strip().isdigit() and len(text) < 9:
        return {int(text)}
    if folded(text) not in ROUTE_TYPES:
        raise InputError(IdIndex("route type", ROUTE_TYPES).complaint(text))
    return ROUTE_TYPES[folded(text)]


def read_routes(
    feed: Feed, routes: Sequence[str], types: Sequence[str], agencies: Sequence[str]
) -> tuple[dict[str, TripRoute | None], list[str]]:
    """Each route, or None if it is not chosen, and a note on those. A named one is of any type."""
    names = {}
    if feed.has("agency.txt"):
        names = {
            row[1]: row[0] for row in feed.rows("agency.txt", (), ("agency_name", "agency_id"))
        }
    usual = () if routes else ("rail", "metro", "tram")
    wanted_types = {str(n) for text in types or usual for n in parse_route_type(text)}
    optional = ("route_short_name", "route_long_name", "agency_id", "route_color")
    rows = list(feed.rows("routes.txt", ("route_id", "route_type"), optional))
    only_agency = next(iter(names)) if len(names) == 1 else ""
    of_agency = {row[0]: row[4] or only_agency for row in rows}
    asked = named("route", routes, {row[0]: (row[0], row[2], row[3]) for row in rows})
    run_by = named("agency", agencies, {r: (a, names.get(a, "")) for r, a in of_agency.items()})

    found: dict[str, TripRoute | None] = {}
    for route, kind, short, long, _, color in rows:
        chosen = route in asked and route in run_by and (kind in wanted_types or not wanted_types)
        agency = names.get(of_agency[route], "")
        name = short or long or route or "route"
        found[route] = TripRoute(route, name, parse_color(color), agency=agency) if chosen else None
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
