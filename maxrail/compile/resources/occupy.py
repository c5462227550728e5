"""Everything that a network's trains hold, worked out once for every command."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from maxrail.compile.connections.pairs import calls_by_line
from maxrail.compile.couplings import Portions
from maxrail.compile.resources.junctions import add_crossings, add_junction, check_moves
from maxrail.compile.resources.platforms import add_platforms
from maxrail.compile.resources.section_legs import ambiguous_sections, legs_by_ends, legs_of_section
from maxrail.compile.resources.skipped import (
    ShortCuts,
    skipped_moves,
    skipped_sections,
    skipped_tracks,
)
from maxrail.compile.resources.stands import stands_at
from maxrail.compile.resources.table import OccupationTable
from maxrail.compile.resources.tracks import Tracks
from maxrail.compile.workings.table import Workings
from maxrail.graph.resources import Occupations
from maxrail.graph.route import Call, Route
from maxrail.network.findings import Faults, Finding
from maxrail.network.names import list_text
from maxrail.network.schema import Network, Station


@dataclass(frozen=True, eq=False)
class Occupied:
    """The occupations, with what is doubtful about them and what was assumed."""

    occupations: Occupations = field(default_factory=Occupations)
    warnings: Sequence[Finding] = ()
    notes: Sequence[str] = ()


def occupy(
    network: Network, routes: Sequence[Route], workings: Workings, portions: Portions
) -> Occupied:
    """Which train holds which resource, from which event to which. It needs no times.

    Raises `InputError` for a junction move that the network does not have.
    """
    if not (routes and _has_resources(network, routes)):
        return Occupied()
    calls_at, legs = calls_by_line(routes), legs_by_ends(routes)
    table = OccupationTable(portions)
    tracks = Tracks(network, workings, table)
    sections = [legs_of_section(section, calls_at, legs) for section in network.sections]
    inside = {leg for entry in sections for leg in entry.legs}
    for entry in sections:
        tracks.add_section(entry)
    tracks.add_other_legs(legs, inside)

    def calls(station: str) -> list[Call]:
        return [call for of_line in calls_at.get(station, {}).values() for call in of_line]

    on_single_track = tracks.single_track_stations()
    stations = {at: Station(at) for at in sorted(on_single_track)}
    for station in (stations | {station.id: station for station in network.stations}).values():
        if station.platforms is not None or station.id in on_single_track:
            stands = list(stands_at(calls(station.id), workings))
            add_platforms(table, station, stands, tracks, network.defaults)
            if station.junction and station.platforms is None:
                add_crossings(table, station, stands, tracks)

    short_cuts, faults = ShortCuts(legs), Faults()
    warnings = [
        *tracks.warnings,
        *ambiguous_sections(sections, inside),
        *skipped_sections(sections, short_cuts),
        *skipped_tracks(legs, inside, short_cuts),
    ]
    for entry in sections if network.junctions else ():
        for first, second in pairwise(entry.place):
            short_cuts.neighbours[first].add(second)
            short_cuts.neighbours[second].add(first)
    for junction in network.junctions:
        check_moves(junction, short_cuts.neighbours[junction.at], faults)
        stands = list(stands_at(calls(junction.at), workings))
        warnings += add_junction(table, junction, stands, network.defaults)
        warnings += skipped_moves(junction, calls(junction.at), short_cuts)
    faults.raise_if_any()

    notes = tracks.notes
    idle = [" to ".join(entry.section.between) for entry in sections if not entry.legs]
    if idle and not network.trips:
        notes.append(
            f"These sections hold no train: {list_text(idle)}. A line must list both ends, or "
            "stations that 'via' names."
        )
    return Occupied(table.occupations(), warnings, notes)


def _has_resources(network: Network, routes: Sequence[Route]) -> bool:
    return bool(
        network.sections
        or network.junctions
        or network.defaults.headway is not None
        or any(station.platforms is not None for station in network.stations)
        or _has_named_single_track(routes)
    )


def _has_named_single_track(routes: Sequence[Route]) -> bool:
    legs = {
        (call.previous.stop.at, call.stop.at, call.stop.track)
        for route in routes
        for calls in route.directions
        for call in calls
        if call.stop.track and call.arrives
    }
    return any((end, start, track) in legs for start, end, track in legs)
