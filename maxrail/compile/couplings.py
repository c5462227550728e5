"""Portions: trains of several lines that run as one over a stretch."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.compile.process_table import ProcessTable
from maxrail.compile.workings.table import Workings
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Call, Occurrence, Route, TrainAt
from maxrail.network.checks import finding
from maxrail.network.findings import Faults, Finding
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Coupling, Network
from maxrail.network.tables import ProcessKind


@dataclass(frozen=True, eq=False)
class SharedStretch:
    """One direction of a coupling. Each line has its calls from one end to the other.

    The line that runs most often comes first: the trains of the others couple with its trains.
    """

    coupling: Coupling
    ways: list[list[Call]]


class Portions:
    """Which occurrences are one and the same, since their trains are coupled."""

    def __init__(self) -> None:
        self._same_as: dict[int, Occurrence] = {}
        self.events: set[int] = set()

    def representative(self, occurrence: Occurrence) -> Occurrence:
        """The one that stands for all the portions."""
        event, period = occurrence
        while event in self._same_as:
            event, later = self._same_as[event]
            period += later
        return event, period

    def join(self, leading: Occurrence, following: Occurrence) -> None:
        """Make two occurrences one."""
        self.events |= {leading[0], following[0]}
        kept, other = self.representative(leading), self.representative(following)
        if kept[0] != other[0]:
            self._same_as[other[0]] = kept[0], kept[1] - other[1]

    def column(self, event_count: int) -> Indices | None:
        """Each event's representative, or None if no trains are coupled."""
        if not self.events:
            return None
        column = np.arange(event_count)
        for event in self._same_as:
            column[event] = self.representative((event, 0))[0]
        return column


def shared_stretches(network: Network, routes: Sequence[Route]) -> list[SharedStretch]:
    """Raises `InputError` for lines that do not run the same way between the two stations."""
    by_id = {route.line.id: route for route in routes} if network.couplings else {}
    faults, stretches = Faults(), []
    for coupling in network.couplings:
        alike: dict[tuple[str, ...], list[list[Call]]] = defaultdict(list)
        for line in sorted(coupling.lines, key=lambda line: (-by_id[line].copies, line)):
            for way in _ways_between(by_id[line], coupling.between):
                stops = (call.stop.at for call in way if not call.stop.passes)
                alike[way[0].stop.at, *stops, way[-1].stop.at].append(way)
        shared = [ways for ways in alike.values() if len({way[0].route for way in ways}) > 1]
        if fault := _why_not_coupled(coupling, shared, [*alike.values()]):
            faults.add(coupling.position, fault)
        stretches += [SharedStretch(coupling, ways) for ways in shared]
    faults.raise_if_any()
    return stretches


def _ways_between(route: Route, ends: tuple[str, str]) -> Iterator[list[Call]]:
    for calls in route.directions:
        for first, last in pairwise(call for call in calls if call.stop.at in ends):
            if first.stop.at != last.stop.at:
                yield calls[first.index : last.index + 1]


def _why_not_coupled(
    coupling: Coupling, shared: list[list[list[Call]]], alike: list[list[list[Call]]]
) -> str | None:
    def stops(way: list[Call]) -> str:
        names = [quoted(call.stop.at) for call in way if not call.stop.passes]
        return f"line {quoted(way[0].route.line.id)} stops at {list_text(names) or 'none'}"

    between = " and ".join(map(quoted, coupling.between))
    kinds = [ways[0] for ways in alike if not ways[0][0].route.line.is_ring]
    for number, way in enumerate(kinds):
        for other in kinds[:number]:
            if way[0].stop.at == other[0].stop.at and way[0].route is not other[0].route:
                return (
                    f"Coupled trains stop together, but between {between}, {stops(other)} and "
                    f"{stops(way)}. Give them the same stops, or shorten 'between'."
                )
    coupled = {way[0].route.line.id for ways in shared for way in ways}
    if apart := [quoted(line) for line in coupling.lines if line not in coupled]:
        return (
            f"These lines share no stretch between {between}: {list_text(apart)}. Each must list "
            "both stations, and run the same way as another. Change 'between' or 'lines'."
        )
    return None


def platform_mismatches(stretches: Sequence[SharedStretch]) -> list[Finding]:
    """A finding for each stop at which a portion names another platform than one before it."""
    findings = {}
    for stretch in stretches:
        named: dict[str, str] = {}
        for stop in (call.stop for way in stretch.ways for call in way):
            if stop.platform and named.setdefault(stop.at, stop.platform) != stop.platform:
                message = (
                    f"At {quoted(stop.at)}, coupled portions name the platforms "
                    f"{quoted(named[stop.at])} and {quoted(stop.platform)}. Give them the same one."
                )
                findings[stop.position, message] = finding(
                    "coupling-mismatch", stop.position, message
                )
    return list(findings.values())


def link_portions(
    table: ProcessTable, stretches: Sequence[SharedStretch], workings: Workings
) -> Portions:
    """Make the portions' events simultaneous, and give them time to join and to split."""
    portions = Portions()
    trains = [(stretch, train) for stretch in stretches for train in _coupled_trains(stretch)]
    for stretch, train in trains:
        table.begin(Rule(stretch.coupling, stretch.coupling.position))
        for portion in train[1:]:
            for leading, following in _same_events(train[0], portion):
                portions.join(leading, following)
                table.add(leading, following, 0, ProcessKind.COUPLING)
                table.add(following, leading, 0, ProcessKind.COUPLING)
    for stretch, train in trains:
        coupling = stretch.coupling
        table.begin(Rule(coupling, coupling.position))
        joining = [(workings.arrival_of(portion[0]), portion[0]) for portion in train]
        parting = [(portion[-1], workings.departure_of(portion[-1])) for portion in train]
        for stands, minimum, other_side in (
            (joining, coupling.join, _all_one(portions, joining, lambda a, _: a and a.arrival)),
            (parting, coupling.split, _all_one(portions, parting, lambda _, d: d and d.departure)),
        ):
            for arrival, departure in () if other_side else stands:
                if arrival is None or departure is None or arrival.call.stop.passes:
                    continue
                # A stop on the way has its dwell already.
                if minimum is not None or arrival != departure:
                    least = arrival.call.dwell if minimum is None else minimum
                    table.add(arrival.arrival, departure.departure, least, ProcessKind.COUPLING)
    return portions


def _all_one(
    portions: Portions,
    stands: Sequence[tuple[TrainAt | None, TrainAt | None]],
    event_of: Callable[[TrainAt | None, TrainAt | None], Occurrence | None],
) -> bool:
    """Whether the portions are coupled on the other side of the station too."""
    events = {(event := event_of(*stand)) and portions.representative(event) for stand in stands}
    return len(events) == 1


def _coupled_trains(stretch: SharedStretch) -> Iterator[list[list[TrainAt]]]:
    """Each train over the stretch, as its portions, each at all of its calls."""
    main = stretch.ways[0][0].route
    leading = [way for way in stretch.ways if way[0].route is main]
    trains: dict[TrainAt, list[list[TrainAt]]] = {}
    for way in stretch.ways[len(leading) :]:
        for portion in way[0].trains():
            leaves, half = portion.departure_time, main.interval // 2
            options = [other[0].first_leaving(leaves - half) for other in leading]
            apart = [max(o.departure_time - leaves, leaves - o.departure_time) for o in options]
            nearest, main_way = options[best := apart.index(min(apart))], leading[best]
            first = nearest.in_first_period()
            train = trains.setdefault(first, [first.along(main_way)])
            train.append(portion.periods_later(-nearest.period).along(way))
    return iter(trains.values())


def _same_events(
    leading: list[TrainAt], following: list[TrainAt]
) -> Iterator[tuple[Occurrence, Occurrence]]:
    yield leading[0].departure, following[0].departure
    place = 0
    for train in following[1:-1]:
        ahead = range(place + 1, len(leading) - 1)
        # One line may list a pass that the other leaves out.
        same = next((n for n in ahead if leading[n].call.stop.at == train.call.stop.at), None)
        if same is not None:
            place = same
            yield leading[place].arrival, train.arrival
            if not train.call.stop.passes:
                yield leading[place].departure, train.departure
    yield leading[-1].arrival, following[-1].arrival
