"""Writing the turns and transfers between trains as a network's connections."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, count

from maxrail.compile.build import build_graph
from maxrail.formats.trips.lines import TrainLine
from maxrail.formats.trips.trains import Link, Train
from maxrail.network.schema import Line, Network, Stop
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis
from maxrail.transform.added_processes import AddedProcess, with_added_processes
from maxrail.transform.turns import assume_turns


class Linker:
    """Works on the lines cut down to the stations that links name, which compiles far quicker.

    An event has the same id either way, since a line keeps all of its calls at those stations.
    """

    def __init__(self, network: Network, lines: Sequence[TrainLine], links: Sequence[Link]) -> None:
        self._network, self._lines, self._links = network, lines, links
        self._place = {
            train: (number, copy)
            for number, line in enumerate(lines)
            for copy, train in enumerate(line.trains)
        }
        named = defaultdict(set)
        for link in links:
            for train, call in ((link.feeder, link.arrival), (link.receiver, link.departure)):
                named[self._place[train][0]].add(train.timing.stations[call])
        self._kept = [_calls_at(line.trains[0], named[n]) for n, line in enumerate(lines)]
        outlines = tuple(map(_outline, (line.line for line in lines), self._kept))
        self._graph = build_graph(
            Network(period_ms=network.period_ms, lines=outlines, position=network.position)
        )

    def linked(self, turn: Millis | None) -> tuple[Network, list[Link]]:
        """The network with its links and with turns assumed for the rest, and all of the turns."""
        stated = [self._process(link) for link in self._links]
        trains = list(self._place)
        ending = {self._arrival(train, len(train.calls) - 1): train for train in trains}
        starting = {self._departure(train, 0): train for train in trains}
        # Trains that cross the model's edge, or are part of another from here on, do not turn.
        settled = [event for event, train in ending.items() if train.calls[-1].passes]
        settled += [event for event, train in starting.items() if train.calls[0].passes]
        for process in stated:
            if process.kind == ProcessKind.COUPLING:
                settled += process.source, process.target
        known = [process for process in stated if process.kind == ProcessKind.TURN]
        families = {line.line.id: line.trains[0].route.id for line in self._lines}
        goods = {line.line.id for line in self._lines if line.trains[0].route.goods}
        assumed = assume_turns(
            self._graph, turn, known=known, settled=settled, families=families, goods=goods
        )

        joined = with_added_processes(self._graph, [*stated, *assumed.turns])
        network = replace(self._network, connections=joined.connections, processes=joined.processes)
        turns = [
            Link(
                ending[process.source],
                len(ending[process.source].calls) - 1,
                starting[process.target],
                0,
                process.lasts(self._graph),
                process.minimum,
                ProcessKind.TURN,
            )
            for process in (*known, *assumed.turns)
        ]
        return assumed.told_in(network), turns

    def _arrival(self, train: Train, call: int) -> int:
        line, copy = self._place[train]
        route = self._graph.routes[line]
        return route.occurrence(route.directions[0][self._kept[line][call]].arrival, copy)[0]

    def _departure(self, train: Train, call: int) -> int:
        line, copy = self._place[train]
        route = self._graph.routes[line]
        return route.occurrence(route.directions[0][self._kept[line][call]].departure, copy)[0]

    def _process(self, link: Link) -> AddedProcess:
        source = self._arrival(link.feeder, link.arrival)
        target = self._departure(link.receiver, link.departure)
        return AddedProcess.lasting(
            self._graph, source, target, link.lasts, link.minimum, link.kind, link.position
        )


def _calls_at(train: Train, named: set[str]) -> dict[int, int]:
    """The train's calls at these stations and at its ends, each with its place among them."""
    stations = train.timing.stations
    kept = {*named, stations[0], stations[-1]}
    calls = compress(count(), map(kept.__contains__, stations))
    return {call: place for place, call in enumerate(calls)}


def _outline(line: Line, kept: dict[int, int]) -> Line:
    stops = (line.stops[call] for call in kept)
    timed = tuple(Stop(stop.at, arr=stop.arr, dep=stop.dep, passes=stop.passes) for stop in stops)
    return Line(line.id, timed, one_way=True, every=line.every, position=line.position)
