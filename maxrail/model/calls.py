"""Which arrivals and departures a network's connections pair up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from maxrail.model.route import Call, Route
from maxrail.network.findings import Faults, InputError
from maxrail.network.limits import MAX_PROCESSES
from maxrail.network.names import listed, quoted
from maxrail.network.schema import Connection, Network, Service
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis


@dataclass(frozen=True, slots=True)
class Visit:
    """One call of a route, with its place among the calls of its direction."""

    route: Route
    calls: list[Call]
    index: int

    @property
    def call(self) -> Call:
        """The call itself."""
        return self.calls[self.index]

    @property
    def arrives(self) -> bool:
        """Whether the train comes from somewhere."""
        return self.index > 0

    @property
    def leaves(self) -> bool:
        """Whether the train goes on."""
        return self.index < len(self.calls) - 1


Visits = dict[str, dict[str, list[Visit]]]


@dataclass(frozen=True, slots=True)
class Pairing:
    """An arrival point that feeds a departure point."""

    connection: Connection
    minimum: Millis
    feeder: Route
    arrival: int
    receiver: Route
    departure: int


def visits_by_station(routes: Sequence[Route]) -> dict[str, list[Visit]]:
    """Every call at each station, in file order."""
    visits: dict[str, list[Visit]] = defaultdict(list)
    for route in routes:
        for calls in route.directions:
            for index, call in enumerate(calls):
                visits[call.stop.at].append(Visit(route, calls, index))
    return visits


def visits_by_line(routes: Sequence[Route]) -> Visits:
    """The same by line too, so that a busy station need not be searched for each of its lines."""
    visits: Visits = defaultdict(dict)
    for station, calls in visits_by_station(routes).items():
        for visit in calls:
            visits[station].setdefault(visit.route.line.id, []).append(visit)
    return visits


def find_pairings(network: Network, visits: Visits) -> list[Pairing]:
    """The pairs of calls that the connections ask for, in file order."""
    faults = Faults()
    pairings: list[Pairing] = []
    for connection in network.connections:
        faults_before = len(faults.found)
        arrivals = _side(connection, visits[connection.at], faults, arriving=True)
        departures = _side(connection, visits[connection.at], faults, arriving=False)
        if len(pairings) + len(arrivals) * len(departures) > MAX_PROCESSES:
            raise InputError(
                f"Connections make over {MAX_PROCESSES:,} processes, which is the limit. "
                "Name the lines in 'from' and 'to'.",
                connection.position,
            )
        defaults = network.defaults
        usual = defaults.turn if connection.kind == ProcessKind.TURN else defaults.transfer
        minimum = usual if connection.time is None else connection.time
        found = [
            Pairing(connection, minimum, a.route, a.call.arrival, d.route, d.call.departure)
            for a, d in _pairs(connection, arrivals, departures)
        ]
        if not found and len(faults.found) == faults_before:
            faults.add(
                connection.position,
                f"This connection joins nothing: it needs a line that arrives at "
                f"{quoted(connection.at)} and another that leaves there.",
            )
        pairings += found
    faults.raise_if_any()
    return pairings


def _pairs(
    connection: Connection, arrivals: list[Visit], departures: list[Visit]
) -> Iterator[tuple[Visit, Visit]]:
    both_named = connection.feeders and connection.receivers
    named = {service.line for service in connection.feeders + connection.receivers}
    within_one_line = both_named and len(named) == 1
    for arrival in arrivals:
        for departure in departures:
            if arrival.route is not departure.route or (
                within_one_line and arrival is not departure
            ):
                yield arrival, departure


def _side(
    connection: Connection, at_station: dict[str, list[Visit]], faults: Faults, *, arriving: bool
) -> list[Visit]:
    def possible(line: str) -> list[Visit]:
        halts = (visit for visit in at_station.get(line, ()) if not visit.call.stop.passes)
        return [visit for visit in halts if (visit.arrives if arriving else visit.leaves)]

    services = connection.feeders if arriving else connection.receivers
    if not services:
        return [visit for line in at_station for visit in possible(line)]
    chosen: dict[int, Visit] = {}
    for service in services:
        of_line = possible(service.line)
        matching = [visit for visit in of_line if heads_for(visit, service, arriving)]
        if not matching:
            faults.add(service.position, _no_match(connection, service, of_line, arriving))
        chosen.update((id(visit), visit) for visit in matching)
    return list(chosen.values())


def heads_for(visit: Visit, service: Service, arriving: bool) -> bool:
    """Whether a call is in the direction that a service names."""
    ahead = range(len(visit.calls) - 1, visit.index - arriving, -1)
    return service.towards is None or any(visit.calls[n].stop.at == service.towards for n in ahead)


def _no_match(
    connection: Connection, service: Service, of_line: list[Visit], arriving: bool
) -> str:
    action = f"{'arrive at' if arriving else 'leave from'} {quoted(connection.at)}"
    if not of_line:
        return (
            f"Line {quoted(service.line)} does not {action}. "
            "Name a line that stops there, or add the stop."
        )
    ends = dict.fromkeys(quoted(visit.calls[-1].stop.at) for visit in of_line)
    return (
        f"Line {quoted(service.line)} does not {action} towards {quoted(service.towards or '')}. "
        f"Use {listed(list(ends), last='or')}."
    )
