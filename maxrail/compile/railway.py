"""Compiling a network's lines, and all that ties them together, into processes and occupations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from maxrail.compile.connections.pairs import CallPair, calls_by_line, find_pairs
from maxrail.compile.connections.processes import link_connections
from maxrail.compile.couplings import Portions, link_portions, platform_mismatches, shared_stretches
from maxrail.compile.lines.draft import draft_timetable, place_trains
from maxrail.compile.lines.notes import line_notes
from maxrail.compile.lines.validation import OrderSource
from maxrail.compile.process_table import ProcessTable
from maxrail.compile.resources.occupy import occupy
from maxrail.compile.workings.pairing import pair_workings, replace_own_turns, split_turns
from maxrail.compile.workings.shared_fleets import share_fleets
from maxrail.compile.workings.table import Working, Workings
from maxrail.graph.event_graph import Rule
from maxrail.graph.resources import Occupations
from maxrail.graph.route import Moment, Route
from maxrail.network.findings import Finding
from maxrail.network.names import list_text
from maxrail.network.schema import Network
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, minutes, minutes_text


@dataclass(frozen=True, eq=False)
class Railway:
    """The processes among the lines' events, but for those that an order of trains makes."""

    table: ProcessTable
    occupations: Occupations
    workings: Workings
    portions: Portions
    assumptions: list[str]
    warnings: list[Finding]


def compile_railway(
    network: Network,
    routes: Sequence[Route],
    source: OrderSource,
    period: Millis | None,
    listed_turns: Iterable[Working],
) -> Railway:
    """Decide who forms what and who waits for whom, then who holds which resource."""
    joined_at = {connection.at for connection in network.connections}
    pairs = find_pairs(network, calls_by_line(routes, joined_at)) if joined_at else []
    turns, transfers = split_turns(pairs)
    replace_own_turns(turns)
    stretches = shared_stretches(network, routes)
    together: set[CallPair] = set()
    if source is OrderSource.PLACED:
        place_trains(routes)
    elif source is OrderSource.DRAFT:
        together = draft_timetable(routes, pairs, turns, stretches, period)
    workings, unserved = pair_workings(turns, listed_turns, source)
    unchecked = share_fleets(routes, workings, has_period=period is not None)

    table = ProcessTable()
    for single, alike in groupby(routes, key=lambda r: r.copies == 1 and not r.holds_trains):
        if single:
            table.add_single_trips(list(alike))
        else:
            for route in alike:
                _link_route(table, route)
    _link_workings(table, workings)
    longest, unheld = link_connections(table, transfers, source, together)
    portions = link_portions(table, stretches, workings)
    occupied = occupy(network, routes, workings, portions)

    assumptions = [*line_notes(network, routes, period), *_turn_notes(turns), *occupied.notes]
    shared = network.sections or len(occupied.occupations)
    if source is OrderSource.DRAFT and routes and (pairs or stretches or shared):
        assumptions.insert(0, _draft_note(network, longest))
    if source is OrderSource.PLACED and pairs:
        assumptions.insert(0, "Each departure waits for the arrivals of the same round.")
    on_the_way = {p.connection.at: None for p in transfers if p.connection.kind == ProcessKind.TURN}
    if on_the_way:
        assumptions.append(
            "A 'kind: turn' connection moves a vehicle only from a line's end to another's start. "
            f"At {list_text([*on_the_way])} it just makes the departure wait."
        )
    warnings = [*unserved, *unchecked, *unheld, *platform_mismatches(stretches), *occupied.warnings]
    return Railway(table, occupied.occupations, workings, portions, assumptions, warnings)


def _link_route(table: ProcessTable, route: Route) -> None:
    fleet = route.shared_fleet
    closing = fleet.closing_call if fleet else route.directions[0][0]
    for index, step in enumerate(route.steps):
        if step.replaced:
            continue
        following = (index + 1) % len(route.points)
        closes = closing is not None and closing.route is route and closing.departure == following
        table.begin(Rule(route.line, step.position, closes, moves_vehicle=True, step=index))
        for train in range(route.copies):
            table.add(
                route.occurrence(index, train),
                route.occurrence(following, train + step.advance),
                step.minimum,
                step.kind,
            )


def _link_workings(table: ProcessTable, workings: Workings) -> None:
    for working in sorted(workings, key=lambda working: working.arrival.arrival):
        if working.rule is not None:
            table.begin(working.rule)
            start, end = working.arrival.arrival, working.departure.departure
            table.add(start, end, working.minimum, ProcessKind.TURN)


def _turn_notes(turns: Sequence[CallPair]) -> list[str]:
    shorter = {
        pair.connection.at: None
        for pair in turns
        if pair.connection.time is None and pair.minimum < pair.arrival.turn_minimum
    }
    note = (
        f"At {list_text([*shorter])}, a 'kind: turn' connection takes its minimum from "
        "'defaults', which is under the line's own 'turn'. Give it a 'time'."
    )
    return [note] if shorter else []


def _draft_note(network: Network, longest: tuple[Moment, CallPair] | None) -> str:
    note = "There is no timetable, so maxrail drafted one to decide which train meets which."
    if longest is None:
        return note
    wait, pair = longest
    at = pair.connection.at
    place = next((station.label for station in network.stations if station.id == at), at)
    return (
        f"{note} Its longest connection lasts {minutes_text(minutes(wait))} min, from line "
        f"{pair.arrival.route.line.id} to line {pair.departure.route.line.id} at {place}."
    )
