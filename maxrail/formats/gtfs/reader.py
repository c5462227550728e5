"""One period of a GTFS feed as a network."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from pathlib import Path

from maxrail.compile.build import build_graph
from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.gtfs.blocks import block_turns
from maxrail.formats.gtfs.calendar import read_calendar
from maxrail.formats.gtfs.catalogue import FeedRoute, read_routes, read_stations
from maxrail.formats.gtfs.feed import Feed, open_feed
from maxrail.formats.gtfs.journeys import Journey, read_journeys
from maxrail.formats.gtfs.patterns import find_patterns
from maxrail.formats.gtfs.transfers import read_transfers
from maxrail.formats.gtfs.window import choose_window
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_STOPS
from maxrail.network.names import counted, list_text, quoted
from maxrail.network.option_names import option
from maxrail.network.schema import Defaults, Network
from maxrail.network.units import HOUR, MINUTE, Millis
from maxrail.transform.added_processes import with_added_processes
from maxrail.transform.turns import with_turns

_USUAL_TURN = 5 * MINUTE


@dataclass(frozen=True)
class Selection:
    """Which of a feed's trips to take."""

    day: date | None = None
    start: Millis = 10 * HOUR
    period: Millis | None = None
    routes: Sequence[str] = ()
    route_types: Sequence[str] = ()
    agencies: Sequence[str] = ()


def read_gtfs(
    path: Path,
    selection: Selection,
    *,
    hold: Millis | None,
    turn: Millis | None,
    supplement: Fraction,
    progress: Callable[[float], None] | None = None,
) -> Network:
    """The trips of one period as one-way lines, joined by turnarounds and transfers."""
    where, minimum = Position(str(path)), _USUAL_TURN if turn is None else turn
    with open_feed(path) as feed, gc_paused():
        stations = read_stations(feed)
        routes, notes = read_routes(
            feed, selection.routes, selection.route_types, selection.agencies
        )
        day, trips = _trips_of_day(feed, routes, selection.day, notes)
        journeys, dropped = read_journeys(feed, trips, stations, progress)
        if not journeys:
            raise InputError(" ".join([f"No trip of {day} can be read.", *dropped]), where)
        window = choose_window(journeys, selection.start, selection.period, where)
        patterns = find_patterns(window.journeys, window.period, minimum)
        if sum(len(pattern.line.stops) for pattern in patterns) > MAX_STOPS:
            advice = (
                f"Choose with {option('routes', flag='--route')} or "
                f"{option('agencies', flag='--agency')}, or give a shorter {option('period')}."
            )
            raise InputError(f"The stops are past the limit of {MAX_STOPS:,}. {advice}", where)

        used = {stop.at for pattern in patterns for stop in pattern.line.stops}
        agencies = [name for name in dict.fromkeys(j.route.agency for j in window.journeys) if name]
        chosen = "" if selection.day else ", the feed's busiest day"
        network = Network(
            name=f"{list_text(agencies, most=3) or path.stem}, {day}",
            period_ms=window.period,
            defaults=Defaults(supplement=supplement),
            stations=tuple({s.id: s for s in stations.values() if s.id in used}.values()),
            lines=tuple(pattern.line for pattern in patterns),
            notes=(
                f"{counted(len(journeys), 'trip')} on {day:%A} {day}{chosen}. {window.note}",
                *notes,
                *dropped,
                "GTFS states no minima: a stop may be cut to nothing"
                + (
                    "."
                    if supplement
                    else ", and a run not at all. --supplement 5% gives runs slack."
                ),
            ),
            position=where,
        )
        graph = build_graph(network)
        transfers, transfer_notes = read_transfers(feed, graph, patterns, stations, hold)
    if known := block_turns(graph, patterns, journeys, minimum, cap=turn is None):
        graph = build_graph(network.noting(f"{counted(len(known), 'turnaround')} from block_id."))
    families = {pattern.line.id: pattern.journeys[0].route.id for pattern in patterns}
    if not all(route.closed for route in graph.routes):
        graph = build_graph(with_turns(graph, minimum, known=known, families=families))
    return with_added_processes(graph, transfers).noting(*transfer_notes)


def _trips_of_day(
    feed: Feed, routes: Mapping[str, FeedRoute | None], asked: date | None, notes: list[str]
) -> tuple[date, dict[str, Journey]]:
    calendar, table = read_calendar(feed), "trips.txt"
    trips: dict[str, tuple[str, Journey]] = {}
    for trip, route_id, service, number, block in feed.rows(
        table, ("trip_id", "route_id", "service_id"), ("trip_short_name", "block_id")
    ):
        if route_id not in routes:
            message = f"Route {quoted(route_id)} is not in routes.txt. Add it there."
            raise InputError(message, feed.at(table))
        if route := routes[route_id]:
            trips[trip] = service, Journey(trip, route, number, block)
    counts = Counter(service for service, _ in trips.values())
    known = {*calendar.weeks, *(service for service, _ in calendar.exceptions)}
    if unknown := [quoted(service) for service in counts if service not in known]:
        notes.append(f"Left out the trips of services that no calendar has: {list_text(unknown)}.")
        if len(unknown) == len(counts):
            raise InputError(f"The calendar has none of {list_text(unknown)}.", feed.at(table))
    day = calendar.choose_day(counts, asked, Position(str(feed.path)))
    running = {service for service in counts if calendar.runs(service, day.toordinal())}
    return day, {trip: journey for trip, (service, journey) in trips.items() if service in running}
