"""The trains of a Netzgrafik as lines."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from maxrail.formats.naming import UniqueIds, parse_color
from maxrail.formats.netzgrafik.chains import Chain, End, chains_of, links_at_nodes
from maxrail.formats.netzgrafik.records import Record, by_id
from maxrail.formats.netzgrafik.timing import Timer, left, reached
from maxrail.graph.route import fewest_trains
from maxrail.network.findings import InputError
from maxrail.network.names import counted, list_text
from maxrail.network.schema import Line, Station, Stop
from maxrail.network.units import HOUR, MINUTE, Millis, duration_text, length_text
from maxrail.transform.turns import turn_that_fits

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
        self._time_categories = {
            c.text("id"): c for c in metadata.children("trainrunTimeCategories")
        }
        self._colors = {
            entry.text("colorRef").upper(): parse_color(entry.text("color"))
            for entry in metadata.children("netzgrafikColors")
        }
        self._ids = UniqueIds()
        self._late_turns: list[str] = []
        self._turn_guessed: list[str] = []
        self._part_time: list[str] = []
        self._headways: set[Millis] = set()
        self.lines: list[Line] = []
        self.notes: list[str] = []
        self.entries: dict[End, list[tuple[str, int, int]]] = defaultdict(list)
        """The line, direction and leg of each train that enters a section by an end."""

        trains = by_id(root.children("trainruns"), "trainrun")
        of_train = defaultdict(list)
        for section in sections.values():
            of_train[section.text("trainrunId")].append(section)
        for train_id, train in trains.items():
            self._read(train, of_train.pop(train_id, []))
        if strays := [section for group in of_train.values() for section in group]:
            lines = list_text([str(section.position.line) for section in strays], most=4)
            self.notes.append(
                f"Left out {counted(len(strays), 'section')} of no trainrun (line {lines})."
            )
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
            for section, key in product(sections, ("sourceNodeId", "targetNodeId")):
                section.refer(key, self._nodes, "node")
            frequency = Record({}, train.position)
            if self._frequencies:
                frequency = train.refer("frequencyId", self._frequencies, "frequency")
            every, offset = frequency.duration("frequency") or HOUR, frequency.duration("offset")
            timer = Timer(self._nodes, self._stations, self._links, category, every, offset or 0)
            headway = category.duration("sectionHeadway")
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
        color = self._colors.get(category.text("colorRef").upper())
        for line, chains in made:
            line = replace(
                line, id=self._ids.claim(label.replace(" ", "")), name=label, every=every
            )
            self.lines.append(replace(line, position=train.position, color=color))
            for direction, chain in enumerate(chains):
                for leg, entry in enumerate(chain.entries):
                    self.entries[entry].append((line.id, direction, leg))
        if headway:
            self._headways.add(headway)
        if timer.disagreements:
            legs = list_text(timer.disagreements, most=4)
            self.notes.append(f"{label} follows its clock times, not its travel time: {legs}.")
        if timer.split_passes:
            stations = list_text(list(dict.fromkeys(timer.split_passes)), most=4)
            self.notes.append(
                f"{label} does not stop at {stations}, where its two times differ. It passes at "
                "its arrival time, and its stops keep theirs."
            )
        if self._turn is None and not one_way and not category.text("minimalTurnaroundTime"):
            self._turn_guessed.append(label)
        if self._runs_part_time(train):
            self._part_time.append(label)

    def _runs_part_time(self, train: Record) -> bool:
        times = self._time_categories.get(train.text("trainrunTimeCategoryId"))
        if times is None:
            return False
        return (
            bool(times.get("dayTimeInterval"))
            or times.text("linePatternRef").upper() == "ZEITWEISE"
        )

    @property
    def assumed(self) -> Iterator[str]:
        """What was assumed of the trains."""
        if self._turn_guessed:
            yield (
                f"Trains get the editor's usual {length_text(_USUAL_TURN)} to turn, where "
                f"the category states none: {list_text(self._turn_guessed, most=4)}."
            )
        if self._part_time:
            trains = list_text(self._part_time, most=4)
            yield f"Trains that run only at some hours are taken to run in every period: {trains}."
        if self._headways:
            yield (
                "The categories' headways are left out, since the file does not count tracks. "
                f"--headway {duration_text(min(self._headways))} applies the least of them."
            )

    def _lines(
        self, timer: Timer, chain: Chain, label: str, one_way: bool
    ) -> Iterator[tuple[Line, list[Chain]]]:
        turn = stated = timer.category.duration("minimalTurnaroundTime")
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
        back = timer.stops(way_back, timer.first_departure(way_back, reached(out[-1]) + turn))
        trains = _trains((out[0], back[-1]), turn, timer.every)
        for stop, leaves in ((out[-1], left(back[0])), (back[-1], left(out[0]))):
            if (leaves - reached(stop)) % timer.every < turn:
                self._late_turns.append(f"{label} at {stop.at}")
        layovers = (
            left(back[0]) - reached(out[-1]),
            left(out[0]) + trains * timer.every - reached(back[-1]),
        )
        if stated is None and self._turn is None:
            turn = turn_that_fits(turn, min(layovers))
        line = Line("", out, back, trains=trains, turn=turn)
        yield (
            replace(line, trains_position=back[-1].position, return_position=back[0].position),
            [chain, way_back],
        )


def _trains(stops: tuple[Stop, ...], turn: Millis, every: Millis) -> int:
    return fewest_trains(reached(stops[-1]) + turn - left(stops[0]), every)
