"""Putting edits into the user's own text."""

import json
import re
from collections.abc import Sequence

import numpy as np

from maxrail.formats.text import decode, encoding_of
from maxrail.formats.yaml.document import Document, Part
from maxrail.formats.yaml.reader import read_network
from maxrail.formats.yaml.values import key_name
from maxrail.formats.yaml.writer import disturbance_fields, stop_fields
from maxrail.network.edits import Edit, Keys
from maxrail.network.findings import InputError
from maxrail.network.schema import Disturbance, Line, Network
from maxrail.network.units import HOUR, MINUTE, Time, clock_text, parse_time, time_text

_TIME_KEYS = ("arr", "dep", "pass", "time")
_PLAN_PARTS = (
    "period_ms",
    "defaults",
    "lines",
    "connections",
    "stations",
    "sections",
    "couplings",
    "disturbances",
)


def spliced(data: bytes, edits: Sequence[Edit], result: Network) -> bytes | None:
    """A network file with only the edited values changed, in its own encoding.

    None if that would not read as `result`, as when a plan changes more than edits can say.
    """
    encoding, mark = encoding_of(data)
    try:
        document = Document(data[len(mark) :].decode(encoding))
        _Splicer(document.root, result).apply(edits)
        edited = mark + document.text().encode(encoding, errors="backslashreplace")
    except (LookupError, RecursionError):
        return None
    return edited if reads_as(edited, result) else None


def reads_as(data: bytes, network: Network) -> bool:
    """Whether these bytes are a network file with that network's trains and track."""
    try:
        read = read_network(decode(data, ""))
    except InputError:
        return False
    return (
        all(getattr(read, part) == getattr(network, part) for part in _PLAN_PARTS)
        and np.array_equal(read.events.time, network.events.time)
        and np.array_equal(read.processes.minimum, network.processes.minimum)
        and np.array_equal(read.processes.tokens, network.processes.tokens)
    )


class _Splicer:
    def __init__(self, root: Part, result: Network) -> None:
        self._root, self._result = root, result
        self._lines = {line.id: line for line in result.lines}
        self._times = _written_times(root)
        self._entries: dict[Part, dict[str | None, Part]] = {}

    def apply(self, edits: Sequence[Edit]) -> None:
        """Make the edits."""
        for line_id in dict.fromkeys(e.path[1] for e in edits if e.path[2:3] == ("return",)):
            way_back = ("lines", line_id, "return")
            own = [edit for edit in edits if edit.path[:3] == way_back]
            if self._write_way_back(self._lines[str(line_id)], own):
                edits = [edit for edit in edits if edit.path[:3] != way_back]
        for edit in edits:
            if edit.path == ("disturbances",):
                rows = map(_disturbance_row, self._result.disturbances)
                _child(self._root, "disturbances").become(Part(children=[*rows]))
                continue
            *path, key = edit.path
            owner = self._owner(tuple(path))
            if isinstance(key, int):
                owner.items[key].become(Part(edit.new))
            else:
                self._set(owner, key, edit.new)

    def _write_way_back(self, line: Line, edits: list[Edit]) -> bool:
        """List the stops back, if the text leaves them implied and more than their start moves."""
        written = _child(self._owner(("lines", line.id)), "return")
        if written.items or line.back is None:
            return False
        if [edit.path[3:] for edit in edits] == [(0, "dep")] and self._lists_runs_back(line):
            self._set(_as_mapping(written), "dep", edits[0].new)
            return True
        example = _value(written, "dep")
        rows = []
        for stop in line.back:
            rows.append(Part(is_mapping=True))
            for key, text in stop_fields(stop).items():
                if text is not None:
                    rows[-1].children += Part(key), self._spelled(key, text, example)
        written.become(Part(children=rows))
        return True

    def _lists_runs_back(self, line: Line) -> bool:
        runs = _value(self._owner(("lines", line.id)), "run")
        return runs is not None and len(runs.items) >= len(line.stops)

    def _owner(self, path: Keys) -> Part:
        """What a path leads to. A value that stands for a mapping becomes one."""
        part = self._root
        for before, key in zip((None, *path), path, strict=False):
            if before == "processes":
                # The entries of matrices come first among the network's processes.
                row = int(key) - len(self._result.processes) + len(part.items)
                if row < 0:
                    raise LookupError("an entry of a matrix has no tokens of its own")
                part = part.items[row]
            elif isinstance(key, int):
                part = _as_mapping(part.items[key], scalar_key="at")
            elif len(path) > 1 and part in self._id_tables():
                part = _as_mapping(self._entry(part, key))
            else:
                part = _child(part, key)
        return part

    def _id_tables(self) -> list[Part | None]:
        return [_value(self._root, "lines"), _value(self._root, "events")]

    def _entry(self, table: Part, name: str) -> Part:
        """The details of an id, in a mapping of ids or a list of them."""
        if table not in self._entries:
            pairs = (pair for part in (table, *table.items) for pair in part.pairs)
            self._entries[table] = {key.text: value for key, value in pairs}
        if found := self._entries[table].get(name) or table.find(name.__eq__):
            return found
        bare = {item.text: item for item in table.items}[name]
        bare.become(Part(children=[bare.copy(), Part(is_mapping=True)], is_mapping=True))
        return bare.children[1]

    def _set(self, owner: Part, key: str, text: str | None) -> None:
        passing = _value(_as_mapping(owner), "pass")
        if key == "arr" and passing and not _value(owner, "arr") and not _value(owner, "dep"):
            passes = (passing.text or "").lower() not in ("false", "no", "off", "", "~", "null")
            key = "pass" if passes else key
        elif key == "arr" and passing and _is_time(passing):
            key = "pass"
        value = _child(owner, key)
        if text is None:
            value.become(Part("null"))
        elif text.startswith("["):
            value.become(Part(children=[Part(count) for count in re.findall(r"\d+", text)]))
        else:
            value.become(self._spelled(key, text, value))

    def _spelled(self, key: str, text: str, old: Part | None) -> Part:
        """A value in the manner of the one that it replaces, or else of the file's first."""
        if key not in _TIME_KEYS or not _is_time(Part(text)):
            return Part(text, quote=old.quote if old and key not in _TIME_KEYS and old.text else "")
        time = parse_time(text)
        if old is None or not _is_time(old):
            old = next((t for t in self._times if _is_clock(t) == time.clock), Part(text))
        if key == "time":
            time = Time(time.millis, _is_clock(old))
        padded = any(
            re.match(r"0\d", t.text or "") for t in self._times if _is_clock(t) == time.clock
        )
        return Part(_time_like(time, old.text or "", padded), quote=old.quote)


def _disturbance_row(entry: Disturbance) -> Part:
    row = Part(is_mapping=True)
    for key, text in disturbance_fields(entry).items():
        if text is not None:
            value = Part(json.loads(text), quote='"') if text.startswith('"') else Part(text)
            row.children += Part(key), value
    return row


def _time_like(time: Time, example: str, padded: bool) -> str:
    """A time spelled as `example` is: `8:05`, `08:05:00`, `8h05`, `:05`, `05` or `5`."""
    whole = time.millis % MINUTE == 0
    hours, minute = time.millis // HOUR, time.millis % HOUR // MINUTE
    if time.clock and whole and "h" in example.lower():
        return f"{hours}h{minute:02}"
    if time.clock:
        pad = padded and hours < 10 and not re.match(r"\d:", example)
        seconds = whole and example.count(":") == 2
        return "0" * pad + clock_text(time.millis) + ":00" * seconds
    if example.startswith(":") and not hours:
        return clock_text(time.millis)[1:]
    if whole and padded and len(example) > 1:
        return f"{time.millis // MINUTE:02}"
    return time_text(time)


def _is_time(part: Part) -> bool:
    return any(map(str.isdigit, part.text or ""))


def _is_clock(part: Part) -> bool:
    return bool(re.match(r"\d+ ?[:hH]", part.text or ""))


def _written_times(root: Part) -> list[Part]:
    """The first time in the text of each spelling."""
    found: dict[tuple[bool, bool], Part] = {}
    waiting = [part for key in ("events", "lines") if (part := _value(root, key))]
    while waiting:
        part = waiting.pop()
        waiting += reversed(part.children)
        for key, value in part.pairs:
            if key_name(key.text or "") in _TIME_KEYS and _is_time(value):
                zero = bool(re.match(r"0\d", value.text or ""))
                found.setdefault((_is_clock(value), zero), value.copy())
    return list(found.values())


def _value(mapping: Part, key: str) -> Part | None:
    return mapping.find(lambda text: key_name(text) == key, to_change=False)


def _child(mapping: Part, key: str) -> Part:
    """The value of a key, which is added if it is missing."""
    found = mapping.find(lambda text: key_name(text) == key)
    if found is None:
        found = Part("")
        mapping.children += Part(key), found
    return found


def _as_mapping(part: Part, scalar_key: str | None = None) -> Part:
    if not part.is_mapping:
        children = [Part(scalar_key), part.copy()] if scalar_key else []
        part.become(Part(children=children, is_mapping=True))
    return part
