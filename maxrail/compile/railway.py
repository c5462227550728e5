"""Compiling a network's lines, connections and sections into events and processes."""

from dataclasses import dataclass

from maxrail.compile.connections.pairs import CallPair, calls_by_line, find_pairings
from maxrail.compile.connections.processes import Basis, link_connections
from maxrail.compile.lines.draft import draft_timetable, place_trains
from maxrail.compile.lines.notes import line_notes
from maxrail.compile.lines.timing import time_route
from maxrail.compile.lines.validation import check_lines
from maxrail.compile.process_table import ProcessTable
from maxrail.compile.resources.passages import legs_by_ends, passages_through, skipped_sections
from maxrail.compile.resources.sections import Separator
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Moment, Route, lay_out
from maxrail.network.findings import Faults, Finding, InputError
from maxrail.network.limits import MAX_EVENTS, MAX_MINUTES
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Network
from maxrail.network.units import MINUTE, Millis, minutes, minutes_text


@dataclass(frozen=True, eq=False)
class CompiledLines:
    """The routes, and all the processes among their events."""

    routes: list[Route]
    links: ProcessTable
    basis: Basis
    assumptions: list[str]
    warnings: list[Finding]


def compile_lines(network: Network, period: Millis | None) -> CompiledLines:
    """Lay out and time each line, then tie the lines together."""
    routes, basis = laid_out_routes(network, period)
    calls_at = calls_by_line(routes)
    pairings = find_pairings(network, calls_at)
    together: set[CallPair] = set()
    if basis is Basis.PLACED:
        place_trains(routes)
    elif basis is Basis.DRAFT:
        together = draft_timetable(routes, pairings, period)

    links = ProcessTable()
    for route in routes:
        _link_route(links, route)
    longest = link_connections(links, pairings, basis, together)
    used = [(section, passages_through(section, calls_at)) for section in network.sections]
    legs = legs_by_ends(routes)
    Separator(links).link_sections(network, used, legs)

    assumptions = line_notes(routes, period)
    if basis is Basis.DRAFT and (pairings or used or network.defaults.headway is not None):
        assumptions.insert(0, _draft_note(network, longest))
    if basis is Basis.PLACED and pairings:
        assumptions.insert(0, "Each departure waits for the arrivals of the same round.")
    idle = [" to ".join(section.between) for section, passages in used if not passages]
    if idle and routes and not network.trips:
        assumptions.append(
            f"These sections hold no train, as no line has both ends: {list_text(idle)}."
        )
    return CompiledLines(routes, links, basis, assumptions, list(skipped_sections(used, legs)))


def laid_out_routes(network: Network, period: Millis | None) -> tuple[list[Route], Basis]:
    """Each line as a route with numbered events, and with times if it has a timetable."""
    routes = [lay_out(line, network.defaults) for line in network.lines]
    basis = check_lines(routes, period)
    faults = Faults()
    event_count = 0
    for route in routes:
        line = route.line
        route.copies = period // line.every if period and line.every else 1
        route.first_event = event_count
        event_count += route.copies * len(route.points)
        if event_count > MAX_EVENTS:
            raise InputError(
                f"With line {quoted(line.id)} the network has over {MAX_EVENTS:,} events, which "
                "is the limit. Check 'every' against the period.",
                line.position,
            )
        if basis is Basis.TIMETABLE and period is not None:
            try:
                time_route(route, period)
            except InputError as error:
                faults.found += error.findings
        if max(route.times, default=0) > 2 * MAX_MINUTES * MINUTE:
            faults.add(line.position, f"This line runs past the limit of {MAX_MINUTES:,} minutes.")
    faults.raise_if_any()
    return routes, basis


def _link_route(links: ProcessTable, route: Route) -> None:
    for index, step in enumerate(route.steps):
        following = (index + 1) % len(route.points)
        links.begin(Rule(route.line, step.position, closes_circuit=following == 0))
        for train in range(route.copies):
            links.add(
                route.occurrence(index, train),
                route.occurrence(following, train + step.advance),
                step.minimum,
                step.kind,
            )


def _draft_note(network: Network, longest: tuple[Moment, CallPair] | None) -> str:
    note = "There is no timetable, so maxrail drafted one to decide which train meets which."
    if longest is None:
        return note
    wait, pairing = longest
    at = pairing.connection.at
    place = next((station.label for station in network.stations if station.id == at), at)
    return (
        f"{note} Its longest connection lasts {minutes_text(minutes(wait))} min, from line "
        f"{pairing.feeder.line.id} to line {pairing.receiver.line.id} at {place}."
    )
