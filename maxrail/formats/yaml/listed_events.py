"""The `events`, `processes` and `matrices` of a network file."""

from array import array
from dataclasses import replace
from functools import partial

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.tree import Items, Node, Scalar
from maxrail.formats.yaml.values import Values
from maxrail.network.limits import MAX_DENSE_STATES, MAX_TOKENS
from maxrail.network.names import IdIndex, counted, folded
from maxrail.network.schema import Defaults
from maxrail.network.tables import UNSET, EventKind, Events, Positions, Processes, ProcessKind
from maxrail.network.units import Millis, parse_duration

EVENT_KEYS = ("time", "kind", "station", "line")
PROCESS_KEYS = ("from", "to", "min", "tokens", "kind", "name")
EVENT_KINDS = {kind.word: kind for kind in EventKind}
PROCESS_KINDS = {kind.word: kind for kind in ProcessKind}
NO_PROCESS = frozenset((".", "null", "~", "", "-inf", "-.inf", "-infinity", "eps", "ε", "ϵ"))


def _columns(packed: "array[int]", count: int) -> Integers:
    return np.frombuffer(packed, dtype=np.int64).reshape(-1, count).T


def read_events(values: Values, node: Node | None, stations: StationBook, lines: IdIndex) -> Events:
    """The entries of `events`. Their `line` may be one of `lines`, or just a label."""
    ids: list[str] = []
    station_numbers: dict[str, int] = {}
    labels = IdIndex("line", lines.ids)
    packed = array("q")
    for key, details in values.entries(node, "event"):
        fields = values.fields(details, EVENT_KEYS, "an event")
        time = values.time(fields.get("time"))
        station, line = stations.use(fields.get("station")), values.identifier(fields.get("line"))
        line_number = -1 if line is None else labels.find(line)
        ids.append(key.text)
        packed.extend(
            (
                values.choice(fields.get("kind"), EVENT_KINDS, "kind") or EventKind.DEPARTURE,
                UNSET if time is None else time.millis,
                -1
                if station is None
                else station_numbers.setdefault(station, len(station_numbers)),
                labels.add(line or "") if line_number is None else line_number,
                key.line,
                key.column,
            )
        )
    kind, times, at, of_line, rows, columns = _columns(packed, 6)
    positions = Positions(values.file, rows, columns)
    return Events(ids, kind, times, at, of_line, list(station_numbers), labels.ids, positions)


class ProcessReader:
    """Gathers `processes` and `matrices` into one table."""

    def __init__(self, values: Values, defaults: Defaults) -> None:
        self._values = values
        self._usual_minimum = {
            ProcessKind.DWELL: defaults.dwell,
            ProcessKind.TURN: defaults.turn,
            ProcessKind.TRANSFER: defaults.transfer,
            ProcessKind.HEADWAY: defaults.headway,
            ProcessKind.MEET: defaults.clear,
        }
        self._numbers: dict[str, int] = {}
        self._mentions = array("q")
        self._packed = array("q")
        self._names: dict[int, str] = {}

    def table(self) -> Processes:
        """All that has been read."""
        source, target, minimum, tokens, kind, rows, columns = _columns(self._packed, 7)
        file = self._values.file
        return Processes(
            list(self._numbers),
            source,
            target,
            minimum,
            tokens,
            kind,
            self._names,
            Positions(file, rows, columns),
            Positions(file, *_columns(self._mentions, 2)),
        )

    def _number(self, event_id: str, node: Node) -> int:
        if event_id not in self._numbers:
            self._numbers[event_id] = len(self._numbers)
            self._mentions.extend((node.line, node.column))
        return self._numbers[event_id]

    def read_processes(self, node: Node | None) -> None:
        """Add the entries of `processes`."""
        values = self._values
        for item in values.items(node, "processes"):
            faults_before = len(values.faults.found)
            fields = values.fields(item, PROCESS_KEYS, "a process", required=("from", "to"))
            source, target = (
                values.identifier(fields.get("from")),
                values.identifier(fields.get("to")),
            )
            kind = values.choice(fields.get("kind"), PROCESS_KINDS, "kind") or ProcessKind.RUN
            minimum = (
                values.duration(fields["min"]) if "min" in fields else self._usual_minimum.get(kind)
            )
            tokens = values.integer(fields.get("tokens"), -MAX_TOKENS, MAX_TOKENS)
            name = values.text(fields.get("name"))
            if source is None or target is None or minimum is None:
                if len(values.faults.found) == faults_before:
                    values.fault(item, "A process needs 'min', its minimum duration. Add it.")
                continue
            if name is not None:
                self._names[len(self._packed) // 7] = name
            ends = self._number(source, fields["from"]), self._number(target, fields["to"])
            spans = UNSET if tokens is None else tokens
            self._packed.extend((*ends, minimum, spans, kind, item.line, item.column))

    def read_matrices(self, node: Node | None, events: Events) -> Events:
        """Add the entries of `matrices`. Returns the events, named x1, x2, ... if none were."""
        values = self._values
        if isinstance(node, Items):
            values.fault(node, "Put each matrix after its tokens, as in '1: [[2, 5], [3, 3]]'.")
            return events
        for key, matrix in values.entries(node, "matrix"):
            tokens = values.integer(key, -MAX_TOKENS, MAX_TOKENS)
            rows = values.items(matrix, "rows")
            if not len(events) and 0 < len(rows) <= MAX_DENSE_STATES:
                events = _numbered_events(len(rows), events)
            if len(rows) > MAX_DENSE_STATES:
                values.fault(key, f"The limit is {MAX_DENSE_STATES:,} rows. Use 'processes'.")
            elif len(rows) != len(events) or not rows:
                wanted = f"{counted(len(events), 'row')}, " if len(events) else ""
                values.fault(key, f"This matrix has {len(rows)} rows. Give {wanted}one an event.")
            else:
                numbers = [self._number(event_id, key) for event_id in events.ids]
                for target, row in zip(numbers, rows, strict=True):
                    self._read_row(row, target, numbers, tokens or 0)
        return events

    def _read_row(self, row: Node, target: int, sources: list[int], tokens: int) -> None:
        values = self._values
        if not isinstance(row, Items) or len(row.items) != len(sources):
            wanted = counted(len(sources), "entry", "entries")
            values.fault(row, f"Each row is a list of {wanted}, with '.' for no process.")
            return
        for source, entry in zip(sources, row.items, strict=True):
            minimum = self._entry(entry)
            if minimum is not None:
                self._packed.extend(
                    (source, target, minimum, tokens, ProcessKind.RUN, entry.line, entry.column)
                )

    def _entry(self, node: Node) -> Millis | None:
        if isinstance(node, Scalar) and folded(node.text).replace("−", "-") in NO_PROCESS:
            return None
        return self._values.parsed(node, partial(parse_duration, signed=True), "a number or '.'")


def _numbered_events(count: int, empty: Events) -> Events:
    return replace(
        empty,
        ids=[f"x{number}" for number in range(1, count + 1)],
        kind=np.full(count, EventKind.DEPARTURE),
        time=np.full(count, UNSET),
        station=np.full(count, -1),
        line=np.full(count, -1),
    )
