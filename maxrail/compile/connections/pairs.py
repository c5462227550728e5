"""Which arrivals and departures a network's connections pair up."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from maxrail.graph.route import Call, Route
from maxrail.network.findings import Faults, InputError
from maxrail.network.limits import MAX_PROCESSES
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Connection, Network, Service
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis

CallsAt = dict[str, dict[str, list[Call]]]


@dataclass(frozen=True, slots=True)
class CallPair:
    """A call whose arrivals feed the departures of another. `entry` numbers the connection."""

    entry: int
    connection: Connection
    minimum: Millis
    arrival: Call
    departure: Call

    @property
    def points(self) -> tuple[Route, int, Route, int]:
        """The feeding route and its arrival, then the waiting one and its departure."""
        feeder, receiver = self.arrival, self.departure
        return feeder.route, feeder.arrival, receiver.route, receiver.departure


def calls_by_station(routes: Sequence[Route]) -> dict[str, list[Call]]:
    """Every call at each station, in file order."""
    calls_at: dict[str, list[Call]] = defaultdict(list)
    for route in routes:
        for calls in route.directions:
            for call in calls:
                calls_at[call.stop.at].append(call)
    return calls_at


def calls_by_line(routes: Sequence[Route], stations: Container[str] | None = None) -> CallsAt:
    """The calls at these stations, or at all, by station and then by line."""
    calls_at: CallsAt = defaultdict(dict)
    for route in routes:
        for calls in route.directions:
            for call in calls:
                if stations is None or call.stop.at in stations:
                    calls_at[call.stop.at].setdefault(route.line.id, []).append(call)
    return calls_at


def find_pairs(network: Network, calls_at: CallsAt) -> list[CallPair]:
    """The pairs of calls that the connections ask for, in file order."""
    faults = Faults()
    pairs: list[CallPair] = []
    for entry, connection in enumerate(network.connections):
        faults_before = len(faults.found)
        arrivals = _side(connection, calls_at[connection.at], faults, arriving=True)
        departures = _side(connection, calls_at[connection.at], faults, arriving=False)
        if len(pairs) + len(arrivals) * len(departures) > MAX_PROCESSES:
            raise InputError(
                f"Connections make over {MAX_PROCESSES:,} processes, which is the limit. "
                "Name the lines in 'from' and 'to'.",
                connection.position,
            )
        defaults = network.defaults
        usual = defaults.turn if connection.kind == ProcessKind.TURN else defaults.transfer
        minimum = usual if connection.time is None else connection.time
        found = [
            CallPair(entry, connection, minimum, a, d)
            for a, d in _pairs(connection, arrivals, departures)
        ]
        if not found and len(faults.found) == faults_before:
            faults.add(
                connection.position,
                f"This connection joins nothing: it needs a line that arrives at "
                f"{quoted(connection.at)} and another that leaves there.",
            )
        pairs += found
    faults.raise_if_any()
    return pairs


def _pairs(
    connection: Connection, arrivals: list[Call], departures: list[Call]
) -> Iterator[tuple[Call, Call]]:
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
    connection: Connection, at_station: dict[str, list[Call]], faults: Faults, *, arriving: bool
) -> list[Call]:
    def possible(line: str) -> list[Call]:
        halts = (call for call in at_station.get(line, ()) if not call.stop.passes)
        return [call for call in halts if (call.arrives if arriving else call.leaves)]

    services = connection.feeders if arriving else connection.receivers
    if not services:
        return [call for line in at_station for call in possible(line)]
    chosen: dict[Call, None] = {}
    for service in services:
        of_line = possible(service.line)
        matching = [call for call in of_line if heads_for(call, service, arriving)]
        if not matching:
            faults.add(service.position, _no_match(connection, service, of_line, arriving))
        chosen.update(dict.fromkeys(matching))
    return list(chosen)


def heads_for(call: Call, service: Service, arriving: bool) -> bool:
    """Whether a call is in the direction that a service names."""
    ahead = range(len(call.calls) - 1, call.index - arriving, -1)
    return service.towards is None or any(call.calls[n].stop.at == service.towards for n in ahead)


def _no_match(connection: Connection, service: Service, of_line: list[Call], arriving: bool) -> str:
    action = f"{'arrive at' if arriving else 'leave from'} {quoted(connection.at)}"
    if not of_line:
        return (
            f"Line {quoted(service.line)} does not {action}. "
            "Name a line that stops there, or add the stop."
        )
    ends = dict.fromkeys(quoted(call.calls[-1].stop.at) for call in of_line)
    return (
        f"Line {quoted(service.line)} does not {action} towards {quoted(service.towards or '')}. "
        f"Use {list_text(list(ends), last='or')}."
    )
