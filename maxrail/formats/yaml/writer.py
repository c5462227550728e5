"""Writing a network file that a person can edit, and that reads back the same."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from textwrap import wrap

import numpy as np

from maxrail.formats.yaml.tree import has_too_many_values
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_FILE_BYTES, MAX_VALUES, MEGABYTE
from maxrail.network.schema import (
    FORMAT_VERSION,
    Checks,
    Connection,
    Coupling,
    Defaults,
    Disturbance,
    Junction,
    Line,
    Network,
    Section,
    Service,
    Station,
    Stop,
    Trip,
)
from maxrail.network.tables import UNSET, EventKind, Events, Processes, ProcessKind
from maxrail.network.units import Millis, Time, decimal_text, duration_text, time_text

_COMMENT_WIDTH = 98
_LONGEST_KEY = 250
_REMEMBERED = 100_000
# Text goes without quotes only if every YAML tool would read it back as the same characters.
_PLAIN = re.compile(r"[^\W\d][\w ./()+-]*(?<! )|[1-9]\d{0,14}|0|\d[\w-]*/[\w/-]+")
_GUESSED = frozenset(("y", "n", "yes", "no", "on", "off", "true", "false", "null"))
_NEEDS_ESCAPE = re.compile(r'["\\\x00-\x1f\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]')


def network_text(network: Network, comment: Iterable[str] = ()) -> str:
    """The network as YAML, after the lines of `comment`."""
    unsaid = (line for line in comment if line not in network.assumed)
    head = [f"# {part}" for line in unsaid for part in wrap(_printable(line), _COMMENT_WIDTH)]
    names = {s.id: f"  # {_printable(s.name).strip()}" for s in network.stations if s.name}
    top = {
        "maxrail": str(FORMAT_VERSION),
        "name": _text(network.name),
        "period": _duration(network.period_ms),
        "symmetry": _duration(network.symmetry),
        "defaults": _defaults(network.defaults),
        "checks": _checks(network.checks),
    }
    blocks = {
        "assumed": (f"- {_text(text)}" for text in network.assumed),
        "stations": map(_station, network.stations),
        "lines": (row for line in network.lines for row in _line(line, names)),
        "connections": map(_connection, network.connections),
        "sections": map(_section, network.sections),
        "junctions": map(_junction, network.junctions),
        "couplings": map(_coupling, network.couplings),
        "trips": (row for trip in network.trips for row in _trip(trip, names)),
        "events": _events(network.events),
        "matrices": _negative_entries(network.events, network.processes),
        "processes": _processes(network.processes),
        "disturbances": (f"- {_flow(disturbance_fields(d))}" for d in network.disturbances),
    }
    rows = [*head, *_keys(top)]
    for key, block in blocks.items():
        if body := list(block):
            rows.append("\n  ".join([f"{key}:", *body]))
    text = "\n".join(rows) + "\n"
    if len(text.encode()) > MAX_FILE_BYTES or has_too_many_values(text):
        limit = f"{MAX_FILE_BYTES // MEGABYTE} MB or {MAX_VALUES:,} values"
        raise InputError(f"The file would be past the limit of {limit}, so it could not be read.")
    return text


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


@lru_cache(maxsize=_REMEMBERED)
def _text(text: str | None) -> str | None:
    if text is None or (_PLAIN.fullmatch(text) and text.lower() not in _GUESSED):
        return text
    escaped = _NEEDS_ESCAPE.sub(
        lambda match: "\\" + (match[0] if match[0] in '"\\' else f"u{ord(match[0]):04x}"), text
    )
    return f'"{escaped}"'


def _key(text: str) -> str:
    """An id before its colon. YAML allows a long one only in the explicit form."""
    written = _text(text) or ""
    return written if len(written) < _LONGEST_KEY else f"? {written}\n  "


def _duration(millis: Millis | None) -> str | None:
    return None if millis is None else duration_text(millis)


def _time(time: Time | None) -> str | None:
    return None if time is None else _time_text(time.millis, time.clock)


@lru_cache(maxsize=_REMEMBERED)
def _time_text(millis: Millis, clock: bool) -> str:
    return time_text(Time(millis, clock))


def _number(value: Fraction | float | None) -> str | None:
    return None if value is None else decimal_text(Fraction(str(value)), 24)


def _share(share: Fraction | None) -> str | None:
    return None if share is None else f"{_number(share * 100)}%"


def _keys(fields: dict[str, str | None], indent: str = "") -> list[str]:
    return [f"{indent}{key}: {value}" for key, value in fields.items() if value not in (None, "{}")]


def _flow(fields: dict[str, str | None]) -> str:
    return "{" + ", ".join(_keys(fields)) + "}"


def _list(items: Iterable[object]) -> str:
    return "[" + ", ".join(map(str, items)) + "]"


def _names(names: Iterable[str]) -> str:
    return _list(map(_text, names))


def _defaults(defaults: Defaults) -> str:
    return _flow(
        {
            "dwell": _duration(defaults.dwell or None),
            "turn": _duration(defaults.turn or None),
            "transfer": _duration(defaults.transfer or None),
            "clear": _duration(defaults.clear or None),
            "supplement": _share(defaults.supplement or None),
            "headway": _duration(defaults.headway),
        }
    )


def _checks(checks: Checks) -> str:
    settling = checks.max_settling
    return _flow(
        {
            "min-margin": _duration(checks.min_margin),
            "min-buffer": _duration(checks.min_buffer),
            "max-utilization": _number(checks.max_utilization),
            "max-settling": "=".join(map(duration_text, settling)) if settling else None,
            "max-occupation": _share(checks.max_occupation),
            "strict": "true" if checks.strict else None,
            "ignore": _names(checks.ignore) if checks.ignore else None,
        }
    )


def _station(station: Station) -> str:
    platforms = station.platforms
    details = {
        "lat": _number(station.lat),
        "lon": _number(station.lon),
        "x": _number(station.x),
        "y": _number(station.y),
        "km": _number(station.km),
        "junction": "true" if station.junction else None,
        "platforms": _names(platforms) if isinstance(platforms, tuple) else _number(platforms),
        "clear": _duration(station.clear),
    }
    name = _text(station.name)
    value = name if name and not any(details.values()) else _flow({"name": name, **details})
    return f"{_key(station.id)}: {value}"


def stop_fields(stop: Stop) -> dict[str, str | None]:
    """A stop's keys and their values, before any quotes."""
    passes_at = _time(stop.arr) if stop.passes and stop.dep is None else None
    return {
        "at": stop.at,
        "run": _duration(stop.run),
        "arr": None if passes_at else _time(stop.arr),
        "dep": _time(stop.dep),
        "dwell": _duration(stop.dwell),
        "turn": _duration(stop.turn),
        "pass": passes_at or ("true" if stop.passes else None),
        "platform": "none" if stop.no_platform else stop.platform,
        "track": stop.track,
    }


def _stop_rows(key: str, stops: tuple[Stop, ...], names: dict[str, str]) -> Iterator[str]:
    yield f"  {key}:"
    for stop in stops:
        if _has_only_times(stop):
            arrival = f", arr: {_time(stop.arr)}" if stop.arr else ""
            departure = f", dep: {_time(stop.dep)}" if stop.dep else ""
            yield f"    - {{at: {_text(stop.at)}{arrival}{departure}}}{names.get(stop.at, '')}"
            continue
        fields = stop_fields(stop)
        fields.update({key: _text(fields[key]) for key in ("at", "platform", "track")})
        yield f"    - {_flow(fields)}{names.get(stop.at, '')}"


def _has_only_times(stop: Stop) -> bool:
    """As nearly all stops of a large file have."""
    stated = stop.run, stop.dwell, stop.turn, stop.platform, stop.track
    return stated == (None,) * 5 and not (stop.passes or stop.no_platform)


def _stops(stops: tuple[Stop, ...], names: dict[str, str]) -> Iterator[str]:
    runs = (_duration(stop.run) for stop in stops[1:])
    if any(stop.run is None for stop in stops[1:]) or any(s != Stop(s.at, s.run) for s in stops):
        yield from _stop_rows("stops", stops, names)
    else:
        yield f"  stops: {_list(_text(stop.at) for stop in stops)}"
        yield f"  run: {_list(runs)}"


def _line(line: Line, names: dict[str, str]) -> Iterator[str]:
    trains = line.trains
    yield f"{_key(line.id)}:"
    yield from _keys(
        {
            "name": _text(line.name),
            "color": _text(line.color),
            "trains": _list(trains) if isinstance(trains, tuple) else _number(trains),
            "every": _duration(line.every),
            "dwell": _duration(line.dwell),
            "turn": _duration(line.turn),
            "supplement": _share(line.supplement),
        },
        "  ",
    )
    yield from _stops(line.stops, names)
    if line.back:
        yield from _stop_rows("return", line.back, names)
    elif line.symmetric:
        yield "  return: symmetric"
    else:
        way_back = "none" if line.one_way else _flow({"dep": _time(line.back_dep)})
        yield from _keys({"return": way_back}, "  ")


def _trip(trip: Trip, names: dict[str, str]) -> Iterator[str]:
    fields = {
        "name": _text(trip.name),
        "start": _time(Time(trip.start, trip.clock)),
        "dwell": _duration(trip.dwell),
    }
    return iter([f"{_key(trip.id)}:", *_keys(fields, "  "), *_stops(trip.stops, names)])


def _services(services: tuple[Service, ...]) -> str | None:
    written = [
        _text(service.line)
        if service.towards is None
        else _flow({"line": _text(service.line), "towards": _text(service.towards)})
        for service in services
    ]
    return _list(written) if len(written) > 1 else next(iter(written), None)


def _connection(connection: Connection) -> str:
    return "- " + _flow(
        {
            "at": _text(connection.at),
            "from": _services(connection.feeders),
            "to": _services(connection.receivers),
            "time": _duration(connection.time),
            "max": _duration(connection.maximum),
            "within": _duration(connection.within),
            "skip": _number(connection.skip or None),
            "kind": None if connection.kind == ProcessKind.TRANSFER else connection.kind.word,
        }
    )


def _section(section: Section) -> str:
    return "- " + _flow(
        {
            "between": _names(section.between),
            "via": None if section.via is None else _names(section.via),
            "tracks": str(section.tracks) if section.tracks == 1 or section.clear else None,
            "block": "true" if section.block else None,
            "headway": "none" if section.no_headway else _duration(section.headway),
            "clear": _duration(section.clear),
            "length": _number(section.length),
        }
    )


def _junction(junction: Junction) -> str:
    moves = (_flow({"from": _text(m.before), "to": _text(m.after)}) for m in junction.moves)
    return "- " + _flow(
        {"at": _text(junction.at), "moves": _list(moves), "clear": _duration(junction.clear)}
    )


def _coupling(coupling: Coupling) -> str:
    return "- " + _flow(
        {
            "lines": _names(coupling.lines),
            "between": _names(coupling.between),
            "join": _duration(coupling.join),
            "split": _duration(coupling.split),
        }
    )


def disturbance_fields(entry: Disturbance) -> dict[str, str | None]:
    """Its keys, with their values as YAML text. None is for a key that is left out."""
    return {
        "kind": entry.kind,
        "from" if entry.kind == "run" else "at": _text(entry.at),
        "to": _text(entry.to),
        "law": _text(entry.law),
        "slack": _duration(entry.slack),
    }


def _events(events: Events) -> Iterator[str]:
    # The extra last entry is what -1 picks.
    stations = [*map(_text, events.station_ids), None]
    lines = [*map(_text, events.line_ids), None]
    columns = (events.time, events.kind, events.station, events.line)
    for event_id, time, kind, station, line in zip(
        events.ids, *(column.tolist() for column in columns), strict=True
    ):
        fields = {
            "time": None if time == UNSET else duration_text(time),
            "kind": None if kind == EventKind.DEPARTURE else EventKind(kind).word,
            "station": stations[station],
            "line": lines[line],
        }
        yield f"{_key(event_id)}: {_flow(fields)}"


def _processes(processes: Processes) -> Iterator[str]:
    ids = [_text(event_id) for event_id in processes.event_ids]
    columns = (
        processes.source,
        processes.target,
        processes.minimum,
        processes.tokens,
        processes.kind,
    )
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for row, (source, target, minimum, tokens, kind) in enumerate(rows):
        if minimum >= 0:
            yield "- " + _flow(
                {
                    "name": _text(processes.names.get(row)),
                    "from": ids[source],
                    "to": ids[target],
                    "min": duration_text(minimum),
                    "tokens": None if tokens == UNSET else str(tokens),
                    "kind": None if kind == ProcessKind.RUN else ProcessKind(kind).word,
                }
            )


def _negative_entries(events: Events, processes: Processes) -> Iterator[str]:
    """Only a matrix may hold a negative minimum."""
    negative = np.flatnonzero(processes.minimum < 0)
    if not len(negative):
        return
    number = {event_id: index for index, event_id in enumerate(events.ids)}
    index = np.array([number.get(event_id, -1) for event_id in processes.event_ids])
    for tokens in np.unique(processes.tokens[negative]):
        rows = negative[processes.tokens[negative] == tokens]
        matrix = np.full((len(events), len(events)), UNSET)
        cells = index[processes.target[rows]], index[processes.source[rows]]
        np.maximum.at(matrix, cells, processes.minimum[rows])
        yield f"{tokens}:"
        for entries in matrix.tolist():
            yield "  - " + _list(
                "." if entry == UNSET else duration_text(entry) for entry in entries
            )
