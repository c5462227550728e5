"""A Netzgrafik as a network."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from math import lcm
from pathlib import Path

from maxrail.compile.build import build_graph
from maxrail.compile.connections.pairs import calls_by_station
from maxrail.formats.naming import UniqueIds
from maxrail.formats.netzgrafik.chains import End, far_end, ports_of
from maxrail.formats.netzgrafik.records import Record, by_id, parse_json
from maxrail.formats.netzgrafik.trains import TrainReader
from maxrail.formats.options import ReadingOptions
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_COORDINATE, MAX_MINUTES, MAX_PLATFORMS
from maxrail.network.names import counted, list_text
from maxrail.network.schema import Defaults, Network, Station
from maxrail.network.units import MINUTE, Millis, parse_number
from maxrail.transform.added_processes import AddedProcess, with_added_processes
from maxrail.transform.supplement import slack_assumption
from maxrail.transform.transfers import hold_note, reachable_changes, sensible_change, stopping


def read_netzgrafik(text: str, file: str, options: ReadingOptions) -> Network:
    """The lines and connections. The option `turn` serves the categories that state no turn."""
    root = parse_json(text, file)
    nodes = by_id(root.children("nodes"), "node")
    sections = by_id(root.children("trainrunSections"), "section")
    stations, hold = _stations(nodes, options.platforms), options.hold
    trains = TrainReader(root, nodes, sections, stations, options.turn)
    if not trains.lines:
        raise InputError(
            " ".join(["There are no trains to read.", *trains.notes[:3]]), root.position
        )
    period = lcm(*(line.every or 1 for line in trains.lines))
    if period > MAX_MINUTES * MINUTE:
        message = f"The frequencies repeat only past the limit of {MAX_MINUTES:,} minutes."
        raise InputError(message, root.child("metadata").position)

    used = {stop.at for line in trains.lines for stop in line.stops}
    notes = trains.notes
    if unused := [station.label for station in stations.values() if station.id not in used]:
        notes.append(
            f"Left out {counted(len(unused), 'node')} with no train: {list_text(unused, most=4)}."
        )
    graph = build_graph(
        Network(
            name=None if file.startswith("<") else Path(file).stem,
            period_ms=period,
            defaults=Defaults(supplement=options.supplement),
            stations=tuple(station for station in stations.values() if station.id in used),
            lines=tuple(replace(x, every=None) if x.every == period else x for x in trains.lines),
            position=root.position,
        )
    )
    stated = list(_stated_connections(graph, nodes, sections, trains, notes))
    held = [] if hold is None else list(_held_changes(graph, nodes, stations, hold))
    joined = {(tie.source, tie.target) for tie in stated}
    held = [tie for tie in held if (tie.source, tie.target) not in joined]
    network = with_added_processes(graph, stated + held).noting(*notes)
    if options.platforms:
        counted_at = sum(station.platforms is not None for station in network.stations)
        network = network.assuming(
            f"Took the platforms of {counted(counted_at, 'station')} from 'perronkanten', which "
            "the editor sets to 5 until it is changed."
        )
    return network.assuming(
        slack_assumption(options.supplement), *trains.assumed, hold_note(len(held), hold)
    )


def _stations(nodes: Mapping[str, Record], platforms: bool) -> dict[str, Station]:
    ids, stations = UniqueIds(), {}
    namesakes = Counter(node.text("fullName") for node in nodes.values())
    for node_id, node in nodes.items():
        name = node.text("fullName") if namesakes[node.text("fullName")] == 1 else ""
        station_id = ids.claim(node.text("betriebspunktName") or name or f"node {node_id}")
        station = Station(
            station_id, None if name in ("", station_id) else name, position=node.position
        )
        x, y = parse_number(node.text("positionX")), parse_number(node.text("positionY"))
        if x is not None and y is not None and max(abs(x), abs(y)) <= MAX_COORDINATE:
            # The editor counts downwards.
            station = replace(station, x=float(x), y=float(-y))
        edges = parse_number(node.text("perronkanten")) if platforms else None
        if edges is not None and 1 <= edges <= MAX_PLATFORMS:
            station = replace(station, platforms=int(edges))
        stations[node_id] = station
    return stations


def _stated_connections(
    graph: EventGraph,
    nodes: Mapping[str, Record],
    sections: Mapping[str, Record],
    trains: TrainReader,
    notes: list[str],
) -> Iterator[AddedProcess]:
    routes = {route.line.id: route for route in graph.routes}

    def calls(entry: End, further: int) -> list[Call]:
        calls_at = (
            routes[line].directions[direction][leg + further]
            for line, direction, leg in trains.entries.get(entry, ())
        )
        return [call for call in calls_at if not call.stop.passes]

    for node in nodes.values():
        ports = ports_of(node, sections)
        for connection in node.children("connections"):
            ends = [ports.get(connection.text(key)) for key in ("port1Id", "port2Id")]
            # The editor gives a connection no direction.
            pairs = [
                pair
                for first, second in (ends, ends[::-1])
                if first and second
                for pair in product(calls(far_end(first), 1), calls(second, 0))
            ]
            if not pairs:
                notes.append(
                    f"Left out a connection at {node.text('betriebspunktName')} (line "
                    f"{connection.position.line}): one of its trains does not stop there."
                )
            for feeder, receiver in pairs:
                minimum = node.duration("connectionTime") or 0
                changes = reachable_changes(feeder, receiver, minimum, connection.position)
                yield from (tie for tie, _ in changes)


def _held_changes(
    graph: EventGraph, nodes: Mapping[str, Record], stations: Mapping[str, Station], hold: Millis
) -> Iterator[AddedProcess]:
    calls_at = calls_by_station(graph.routes)
    for node_id, node in nodes.items():
        for feeder, receiver in product(*stopping(calls_at.get(stations[node_id].id, []))):
            if sensible_change(feeder, receiver):
                minimum = node.duration("connectionTime") or 0
                changes = reachable_changes(feeder, receiver, minimum, node.position)
                yield from (tie for tie, lasts in changes if lasts <= hold)
