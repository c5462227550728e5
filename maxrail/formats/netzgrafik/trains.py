"""The trains of a Netzgrafik as lines."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from maxrail.formats.naming import UniqueIds
from maxrail.formats.netzgrafik.chains import Chain, End, chains_of, links_at_nodes
from maxrail.formats.netzgrafik.records import Record, by_id
from maxrail.formats.netzgrafik.timing import Timer
from maxrail.network.findings import InputError
from maxrail.network.names import list_text
from maxrail.network.schema import Line, Station, Stop
from maxrail.network.units import HOUR, MINUTE, Millis

_USUAL_TURN = 8 * MINUTE


class TrainReader:
    """A train that cannot be read becomes a note, and the others are kept."""

    def __init__(
        self,
        root: Record,
        nodes: Mapping[str, Record],
        sections: Mapping[str, Record],
        stations: Mapping[str, Station],
        turn: Millis | None,
    ) -> None:
        self._nodes, self._stations, self._turn = nodes, stations, turn
        self._links = links_at_nodes(nodes, sections)
        metadata = root.child("metadata")
        self._categories = by_id(metadata.children("trainrunCategories"), "category")
        self._frequencies = by_id(metadata.children("trainrunFrequencies"), "frequency")
        self._ids = UniqueIds()
        self._late_turns: list[str] = []
        self.lines: list[Line] = []
        self.notes: list[str] = []
        self.headways: set[Millis] = set()
        self.entries: dict[End, list[tuple[str, int, int]]] = defaultdict(list)
        """The line, direction and leg of each train that enters a section by an end."""

        trains = by_id(root.children("trainruns"), "trainrun")
        of_train = defaultdict(list)
        for section in sections.values():
            for key in ("sourceNodeId", "targetNodeId"):
                section.refer(key, nodes, "node")
            of_train[section.refer("trainrunId", trains, "trainrun")].append(section)
        for train in trains.values():
            self._read(train, of_train[train])
        if self._late_turns:
            self.notes.append(
                "A turn is too short for the next departure, which costs a train: "
                f"{list_text(self._late_turns, most=6)}."
            )

    def _read(self, train: Record, sections: list[Record]) -> None:
        category = self._categories.get(train.text("categoryId"), Record({}, train.position))
        label = f"{category.text('shortName')} {train.text('name')}".strip() or "train"
        try:
            if not sections:
                raise InputError("It has no sections.", train.position)
            frequency = Record({}, train.position)
            if self._frequencies:
                frequency = train.refer("frequencyId", self._frequencies, "frequency")
            every, offset = frequency.duration("frequency") or HOUR, frequency.duration("offset")
            timer = Timer(
                self._nodes, self._stations, self._links, category, every, offset or 0, []
            )
            one_way = train.text("direction").lower() == "one_way"
            made = [
                made
                for chain in chains_of(sections, self._links)
                for made in self._lines(timer, chain, label, one_way)
            ]
        except InputError as error:
            [fault] = error.findings
            self.notes.append(f"Left out {label} (line {fault.position.line}): {fault.message}")
            return
        for line, chains in made:
            line = replace(
                line, id=self._ids.claim(label.replace(" ", "")), name=label, every=every
            )
            self.lines.append(replace(line, position=train.position))
            for direction, chain in enumerate(chains):
                for leg, entry in enumerate(chain.entries):
                    self.entries[entry].append((line.id, direction, leg))
        if headway := category.duration("sectionHeadway"):
            self.headways.add(headway)
        if timer.disagreements:
            legs = list_text(timer.disagreements, most=4)
            self.notes.append(f"{label} follows its clock times, not its travel time: {legs}.")

    def _lines(
        self, timer: Timer, chain: Chain, label: str, one_way: bool
    ) -> Iterator[tuple[Line, list[Chain]]]:
        turn = timer.category.duration("minimalTurnaroundTime")
        if turn is None:
            turn = _USUAL_TURN if self._turn is None else self._turn
        if chain.closed or one_way:
            for way in (chain, chain.reversed())[: 2 - one_way]:
                stops = timer.stops(way, timer.first_departure(way))
                line = Line("", stops, one_way=True, trains_position=stops[-1].position)
                if chain.closed:
                    dwell = timer.minimum_dwell(way.entries[0])
                    line = replace(line, turn=dwell, trains=_trains(stops, 0, timer.every))
                elif line.is_ring:
                    line = replace(line, turn=turn, trains=_trains(stops, turn, timer.every))
                yield line, [way]
            return

        out, way_back = timer.stops(chain, timer.first_departure(chain)), chain.reversed()
        back = timer.stops(way_back, timer.first_departure(way_back, _arrival(out[-1]) + turn))
        trains = _trains((out[0], back[-1]), turn, timer.every)
        for stop, leaves in ((out[-1], _departure(back[0])), (back[-1], _departure(out[0]))):
            if (leaves - _arrival(stop)) % timer.every < turn:
                self._late_turns.append(f"{label} at {stop.at}")
        line = Line("", out, back, trains=trains, turn=turn)
        yield (
            replace(line, trains_position=back[-1].position, return_position=back[0].position),
            [chain, way_back],
        )


def _departure(stop: Stop) -> Millis:
    assert stop.dep is not None
    return stop.dep.millis


def _arrival(stop: Stop) -> Millis:
    assert stop.arr is not None
    return stop.arr.millis


def _trains(stops: tuple[Stop, ...], turn: Millis, every: Millis) -> int:
    return max(1, -((_departure(stops[0]) - _arrival(stops[-1]) - turn) // every))
