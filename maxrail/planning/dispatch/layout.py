"""A network's trips as chains of events, and the single track that they compete for."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from maxrail.network.checks import finding
from maxrail.network.findings import Faults, Finding, InputError, Position
from maxrail.network.names import quoted
from maxrail.network.schema import Network, Section, Trip
from maxrail.network.units import MINUTE, Millis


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
class Use:
    """One train's way through a single-track section."""

    train: int
    entry: int
    exit: int
    stands_in: bool
    """Whether it starts at a junction, and so is in the section already."""


@dataclass(frozen=True, slots=True)
class Track:
    """A single-track section that some train uses."""

    section: Section
    clear: Millis
    uses: tuple[Use, ...]


@dataclass(frozen=True, eq=False)
class Layout:
    """For each event, `minimum` and `length` are of the step from its train's event before."""

    network: Network
    trains: list[Train]
    minimum: list[Millis]
    length: list[float]
    """Kilometres."""
    tracks: list[Track]
    notes: tuple[str, ...]

    def place(self, station: str) -> str:
        """A station's name."""
        return next((s.label for s in self.network.stations if s.id == station), station)


def lay_out(network: Network) -> Layout:
    """Raises `InputError` if there are no trips, or one cannot be run."""
    if not network.trips:
        advice = "Add 'trips'; 'maxrail init three-trains' writes an example."
        where = Position(network.position.file, 1, 1)
        raise InputError(f"The network has no one-off trips to dispatch. {advice}", where)
    junctions = {station.id for station in network.stations if station.junction}
    lengths, faults = _leg_lengths(network), Faults()
    trains: list[Train] = []
    steps: list[tuple[Millis, float]] = []
    for trip in network.trips:
        first, calls = len(steps), []
        for index, stop in enumerate(trip.stops):
            run = stop.run or 0
            length = lengths[frozenset((trip.stops[index - 1].at, stop.at))] if index else 0
            if length and not run:
                faults.add(stop.run_position or stop.position, "A running time must be above 0.")
            steps.append((run, length))
            arrival = len(steps) - 1
            if stop.at in junctions and stop.dwell:
                message = f"A train cannot stand at the junction {quoted(stop.at)}. Remove 'dwell'."
                faults.add(stop.position, message)
            if 0 < index < len(trip.stops) - 1 and not (stop.passes or stop.at in junctions):
                dwells = (stop.dwell, trip.dwell, network.defaults.dwell)
                steps.append((next(dwell for dwell in dwells if dwell is not None), 0))
            calls.append((arrival, len(steps) - 1))
        trains.append(Train(trip, range(first, len(steps)), tuple(calls)))
    faults.raise_if_any()

    tracks = []
    for section in network.sections:
        if section.tracks != 1:
            continue
        uses = tuple(
            Use(
                number,
                train.calls[a][1],
                train.calls[b][0],
                not a and train.trip.stops[0].at in junctions,
            )
            for number, train in enumerate(trains)
            for a, b in _ways_through(section, train.trip)
        )
        if uses:
            clear = network.defaults.clear if section.clear is None else section.clear
            tracks.append(Track(section, clear, uses))
    return Layout(
        network, trains, [s[0] for s in steps], [s[1] for s in steps], tracks, (*_notes(network),)
    )


def _ways_through(section: Section, trip: Trip) -> list[tuple[int, int]]:
    ends = [index for index, stop in enumerate(trip.stops) if stop.at in section.between]
    return [(a, b) for a, b in pairwise(ends) if trip.stops[a].at != trip.stops[b].at]


def _leg_lengths(network: Network) -> dict[frozenset[str], float]:
    """A kilometre for each minute of the shortest run, unless a section gives the length."""
    shortest: dict[frozenset[str], float] = defaultdict(lambda: float("inf"))
    for trip in network.trips:
        for start, end in pairwise(trip.stops):
            leg = frozenset((start.at, end.at))
            shortest[leg] = min(shortest[leg], (end.run or 0) / MINUTE)
    stated = {frozenset(s.between): float(s.length) for s in network.sections if s.length}
    lengths = shortest | stated
    for section in (section for section in network.sections if section.length):
        for trip in network.trips:
            for a, b in _ways_through(section, trip):
                legs = [frozenset((x.at, y.at)) for x, y in pairwise(trip.stops[a : b + 1])]
                rest = stated[frozenset(section.between)] - sum(stated.get(leg, 0) for leg in legs)
                weight = sum(shortest[leg] for leg in legs if leg not in stated)
                if rest > 0 and weight:
                    lengths |= {x: rest * shortest[x] / weight for x in legs if x not in stated}
    return lengths


def _notes(network: Network) -> Iterator[str]:
    yield from network.notes
    if network.repeats:
        yield "Only the trips are dispatched. The lines and processes are not part of this."
    if network.defaults.headway or any(section.headway for section in network.sections):
        yield "Headways are not used: single track holds one train, and double track any number."


def skipped_tracks(layout: Layout) -> Iterator[Finding]:
    """Warn of each leg that jumps over a single track which another trip shows to be on its way."""
    trips = layout.network.trips
    for track in layout.tracks:
        users = {use.train for use in track.uses}
        jumps: set[frozenset[str]] = set()
        for witness in (trips[number] for number in users):
            stops = [stop.at for stop in witness.stops]
            for a, b in _ways_through(track.section, witness):
                before, after = set(stops[: a + 1]), set(stops[b:])
                jumps.update(map(frozenset, product(before - after, after - before)))
        for trip in (trip for number, trip in enumerate(trips) if number not in users):
            for start, end in pairwise(trip.stops):
                if frozenset((start.at, end.at)) in jumps:
                    ends = " and ".join(map(quoted, track.section.between))
                    message = (
                        f"Trip {quoted(trip.id)} runs from {quoted(start.at)} to {quoted(end.at)} "
                        f"without using the single track between {ends}, which another trip "
                        "shows to lie on the way. If it runs there, list both ends."
                    )
                    yield finding("skipped-section", end.position, message)
