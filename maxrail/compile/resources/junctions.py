"""Junctions as resources: the moves that a file says cross, and single tracks that meet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from maxrail.compile.resources.stands import Stand
from maxrail.compile.resources.table import Hold, OccupationTable
from maxrail.compile.resources.tracks import Tracks
from maxrail.graph.resources import NO_TRACK, Resource, ResourceKind
from maxrail.network.checks import finding
from maxrail.network.findings import Faults, Finding
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Defaults, Junction, Move, Station


def check_moves(junction: Junction, neighbours: set[str], faults: Faults) -> None:
    """Record each move through a station that is not next to the junction."""
    for move in junction.moves:
        for station in (move.before, move.after):
            if station is not None and station not in neighbours:
                choice = list_text([*map(quoted, sorted(neighbours))], last="or")
                advice = f"Use {choice}, or list" if neighbours else "List"
                faults.add(
                    move.position,
                    f"{quoted(station)} is not next to {quoted(junction.at)} on any line or "
                    f"section. {advice} both among a line's stops, with 'pass' if need be.",
                )


def add_junction(
    table: OccupationTable, junction: Junction, stands: Sequence[Stand], defaults: Defaults
) -> list[Finding]:
    """Add the resource. Returns a warning for each move that no train makes."""
    trains = [[*_moves_made(junction, stand)] for stand in stands]
    clear = defaults.clear if junction.clear is None else junction.clear
    resource = Resource(ResourceKind.JUNCTION, (junction.at,), junction, clear=clear, shared=True)
    table.add(resource, trains)
    made = {hold.way for holds in trains for hold in holds}
    return [
        finding(
            "unused-move",
            move.position,
            f"No train makes the move {_move_text(move)} at {quoted(junction.at)}. Check its "
            "direction, or remove it.",
        )
        for way, move in enumerate(junction.moves)
        if way not in made
    ]


def _move_text(move: Move) -> str:
    sides = (("from", move.before), ("to", move.after))
    return " ".join(f"{word} {quoted(station)}" for word, station in sides if station)


def _moves_made(junction: Junction, stand: Stand) -> Iterator[Hold]:
    arrival = stand.arrival and stand.arrival.arrival
    departure = stand.departure and stand.departure.departure
    visit = tuple(event for event in (arrival, departure) if event)
    for way, move in enumerate(junction.moves):
        if move.before in (None, stand.before) and move.after in (None, stand.after):
            first, last = visit[0 if move.before else -1], visit[-1 if move.after else 0]
            yield Hold(first, last, way, visit=visit)


def add_crossings(
    table: OccupationTable, station: Station, stands: Sequence[Stand], tracks: Tracks
) -> None:
    """Where two single tracks meet with no loop, trains cannot change places."""
    between: dict[frozenset[int], list[list[Hold]]] = defaultdict(list)
    for stand in stands:
        hold = stand.hold(tracks)
        sides = frozenset((hold.comes_from, hold.goes_to))
        if len(sides - {NO_TRACK}) == 2:
            between[sides].append([hold._replace(way=int(hold.comes_from < hold.goes_to))])
    for trains in between.values():
        resource = Resource(
            ResourceKind.JUNCTION, (station.id,), station, shared=True, implied=True
        )
        table.add(resource, trains)
