"""A network's trips as chains of events, and the resources that they and the lines claim."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from maxrail.compile.build import compile_network
from maxrail.compile.couplings import Portions
from maxrail.compile.lines.layout import lay_out
from maxrail.compile.resources.occupy import occupy
from maxrail.compile.workings.table import Workings
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Occurrence, Route
from maxrail.network.findings import Faults, Finding, InputError, Position
from maxrail.network.names import quoted
from maxrail.network.schema import Line, Network, Trip
from maxrail.network.tables import column
from maxrail.network.units import SECOND, Millis
from maxrail.planning.dispatch.search.claims import Claim, Claims
from maxrail.planning.dispatch.trips.lengths import step_lengths


@dataclass(frozen=True, slots=True)
class Train:
    """A trip. Its events are numbered in a row; `calls` has each stop's arrival and departure."""

    trip: Trip
    events: range
    calls: tuple[tuple[int, int], ...]

    @property
    def label(self) -> str:
        """What people call it."""
        return self.trip.name or f"train {self.trip.id}"


@dataclass(frozen=True, slots=True)
class SingleTrack:
    """A single track, with the claims that trips make on it."""

    between: tuple[str, str]
    claims: tuple[Claim, ...]
    standing_in: tuple[Claim, ...]
    """Of the trips that start at a junction and so are on it already, in order of start."""


@dataclass(frozen=True, eq=False)
class Layout:
    """For each event, `minimum` and `length` are of the step from its train's event before."""

    network: Network
    timetable: EventGraph | None
    """The lines that the trips run among, if there are any and they have times."""
    trains: list[Train]
    train_number: list[int]
    minimum: list[Millis]
    length: list[float]
    """Kilometres."""
    has_lengths: bool
    """Whether the file gives every length, so that none is guessed from a running time."""
    claims: Claims
    first_event: int
    """In `claims`, the trips' events come after this many of the lines."""
    trip_claims: dict[int, list[Claim]]
    """By the number of their resource."""
    tracks: list[SingleTrack]
    notes: tuple[str, ...]
    warnings: tuple[Finding, ...]

    def place(self, station: str) -> str:
        """A station's name."""
        return next((s.label for s in self.network.stations if s.id == station), station)

    def occurrence(self, event: int) -> Occurrence:
        """A trip's event as `claims` knows it."""
        return self.first_event + event, 0

    def trip_event(self, occurrence: Occurrence) -> int | None:
        """The reverse of `occurrence`. None for an event of a line."""
        return occurrence[0] - self.first_event if occurrence[0] >= self.first_event else None

    def train_of(self, claim: Claim) -> Train:
        """The trip that makes a claim."""
        return self.trains[self.train_number[self.claims.entry(claim)[0] - self.first_event]]

    @property
    def in_clock_time(self) -> bool:
        """Whether any start is a time of day, so that the answers should be too."""
        return any(train.trip.clock for train in self.trains)


def lay_out_trips(network: Network) -> Layout:
    """Raises `InputError` if there are no trips, or one cannot be run."""
    if not network.trips:
        advice = "Add 'trips'; 'maxrail init three-trains' writes an example."
        where = Position(network.position.file, 1, 1)
        raise InputError(f"The network has no one-off trips to dispatch. {advice}", where)
    graph, workings, portions = None, Workings(), Portions()
    if network.lines:
        graph, railway = compile_network(network, network.period_ms)
        workings, portions = railway.workings, railway.portions
    first_event = graph.event_count if graph else 0
    routes = _routes(network, first_event)
    lengths, has_lengths = step_lengths(network, routes)
    occupied = occupy(network, [*(graph.routes if graph else ()), *routes], workings, portions)

    trains = [_train(*pair, first_event) for pair in zip(network.trips, routes, strict=True)]
    train_number = [number for number, train in enumerate(trains) for _ in train.events]
    timetable = graph if graph and graph.time_ms is not None else None
    claims = Claims(
        occupied.occupations,
        column([0] * first_event) if graph is None or graph.time_ms is None else graph.time_ms,
        (timetable.period_ms or 0) if timetable else 0,
        first_event + len(train_number),
        moment=SECOND,
    )
    trip_claims = defaultdict(list)
    events = range(first_event, first_event + len(train_number))
    for claim in sorted({claim for event in events for claim in claims.at((event, 0))}):
        trip_claims[claims.resource_number(claim)].append(claim)
    layout = Layout(
        network=network,
        timetable=timetable,
        trains=trains,
        train_number=train_number,
        minimum=[least for route in routes for least in (0, *(s.minimum for s in route.steps))],
        length=lengths,
        has_lengths=has_lengths,
        claims=claims,
        first_event=first_event,
        trip_claims=dict(trip_claims),
        tracks=[],
        notes=(*network.notes, *occupied.notes, *_notes(network, timetable)),
        warnings=tuple(found for found in occupied.warnings if found.code == "skipped-section"),
    )
    return replace(layout, tracks=list(_single_tracks(layout)))


def _routes(network: Network, first_event: int) -> list[Route]:
    """Each trip as a one-way line, which passes the junctions on its way."""
    junctions = {station.id for station in network.stations if station.junction}
    routes, faults = [], Faults()
    for trip in network.trips:
        stops = list(trip.stops)
        for index, stop in enumerate(stops):
            if stop.at in junctions and stop.dwell:
                message = f"A train cannot stand at the junction {quoted(stop.at)}. Remove 'dwell'."
                faults.add(stop.position, message)
            if stop.at in junctions and 0 < index < len(stops) - 1:
                stops[index] = replace(stop, passes=True)
        line = Line(trip.id, tuple(stops), one_way=True, dwell=trip.dwell, position=trip.position)
        route = lay_out(line, network.defaults)
        route.noun, route.first_event = "trip", first_event
        first_event += len(route.points)
        routes.append(route)
    faults.raise_if_any()
    return routes


def _train(trip: Trip, route: Route, first_event: int) -> Train:
    first = route.first_event - first_event
    calls = ((first + call.arrival, first + call.departure) for call in route.directions[0])
    return Train(trip, range(first, first + len(route.points)), tuple(calls))


def _single_tracks(layout: Layout) -> Iterator[SingleTrack]:
    junctions = {station.id for station in layout.network.stations if station.junction}
    starts = {
        layout.occurrence(t.events[0]) for t in layout.trains if t.trip.stops[0].at in junctions
    }
    for claims in layout.trip_claims.values():
        resource = layout.claims.resource(claims[0])
        if resource.single_track:
            inside = [claim for claim in claims if layout.claims.entry(claim) in starts]
            inside.sort(key=lambda claim: layout.train_of(claim).trip.start)
            first, last = resource.stations
            yield SingleTrack((first, last), tuple(claims), tuple(inside))


def _notes(network: Network, timetable: EventGraph | None) -> Iterator[str]:
    if network.lines and timetable is None:
        yield (
            "The lines have no timetable, so the trips are dispatched without them. "
            "'maxrail timetable' writes one."
        )
    if len(network.events) or (len(network.processes) and not network.lines):
        yield "Listed events and processes hold no track, so the trips take no account of them."
