"""One day of a GTFS feed as dated trips."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.gtfs.calendar import read_calendar
from maxrail.formats.gtfs.feed import Feed, open_feed
from maxrail.formats.gtfs.routes import read_routes
from maxrail.formats.gtfs.stop_times import with_calls
from maxrail.formats.gtfs.stops import SAME_STATION_METRES, Stops
from maxrail.formats.gtfs.transfers import read_transfers
from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.calendar import choose_day, days_around
from maxrail.formats.trips.model import DatedTimetable, DatedTrip, TripRoute
from maxrail.formats.trips.selection import idle_note
from maxrail.network.findings import InputError, Position
from maxrail.network.names import counted, list_text, quoted


def read_gtfs(path: Path, options: ReadingOptions) -> DatedTimetable:
    """The day is chosen here, so that the stop times of the others need not be kept."""
    where = Position(str(path))
    with open_feed(path) as feed, gc_paused():
        stops = Stops(feed)
        routes, notes = read_routes(feed, options.routes, options.route_types, options.agencies)
        trips = _read_trips(feed, routes, notes)
        counts = Counter(trip.days for trip in trips if trip.days is not None)
        day = choose_day(counts, options.date, where)
        today = {days for days in counts if day in days}
        running = {trip.route.name for trip in trips if trip.route and trip.days in today}
        if idle := {trip.route for trip in trips if trip.route and trip.route.name not in running}:
            notes.append(idle_note(idle))
        # A window near midnight has trains of the day before or after.
        others = () if options.start is None else days_around(day)
        wanted = today | {days for days in counts for other in others if other in days}
        chosen = {trip.id: trip for trip in trips if trip.days in wanted}
        timed, broken = with_calls(feed, chosen, stops, options.progress)
        transfers = read_transfers(feed, stops, timed)
    used = {call.station for calls in {trip.calls for trip in timed} for call in calls}
    if merged := stops.merged(used):
        notes.append(
            f"Stops of one name within {SAME_STATION_METRES} m are one station: "
            f"{list_text(merged, most=4)}."
        )
    return DatedTimetable(
        name=path.resolve().stem,
        position=where,
        stations=stops.stations(),
        trips=tuple(timed),
        next_trips=tuple(transfers.next_trips),
        transfers=tuple(transfers.rules),
        day=day,
        broken=tuple(item for item in broken.items() if chosen[item[0]].days in today),
        notes=(*notes, *transfers.notes),
    )


def _read_trips(
    feed: Feed, routes: Mapping[str, TripRoute | None], notes: list[str]
) -> list[DatedTrip]:
    """The trips of the chosen routes, with their days but no calls yet."""
    table, columns = "trips.txt", ("trip_id", "route_id", "service_id")
    rows, unrouted = {}, []
    for trip, route, service, number, block in feed.rows(
        table, columns, ("trip_short_name", "block_id")
    ):
        if route not in routes:
            unrouted.append(quoted(trip))
        elif routes[route] is not None:
            rows[trip] = routes[route], service, number, block
    if unrouted:
        notes.append(
            f"Left out {counted(len(unrouted), 'trip')} whose route is not in routes.txt: "
            f"{list_text(unrouted, most=6)}."
        )
    services = dict.fromkeys(service for _, service, _, _ in rows.values())
    if not services:
        raise InputError(" ".join(["No trip is of a chosen route.", *notes]), feed.at(table))
    calendar = read_calendar(feed, services)
    if unknown := [quoted(service) for service in services if service not in calendar]:
        notes.append(f"Left out the trips of services that no calendar has: {list_text(unknown)}.")
        if not calendar:
            raise InputError(f"The calendar has none of {list_text(unknown)}.", feed.at(table))
    return [
        DatedTrip(trip, (), route, number, days=calendar[service], block=block)
        for trip, (route, service, number, block) in rows.items()
        if service in calendar
    ]
