"""The things that a timetable must satisfy, each as a planner would name it."""

from dataclasses import dataclass, field
from typing import Literal

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_names, line_title, process_label, station_names
from maxrail.graph.resources import Resource, ResourceKind
from maxrail.graph.route import Route
from maxrail.network.findings import NOWHERE, Position
from maxrail.network.names import counted, list_text
from maxrail.network.schema import Connection, Coupling, Junction, Section, Service, Station
from maxrail.network.tables import ProcessKind
from maxrail.network.units import length_text

Kind = Literal[
    "section",
    "platforms",
    "junction",
    "connection",
    "coupling",
    "process",
    "trains",
    "symmetry",
    "stretch",
    "keep",
    "max-shift",
    "stability",
    "min-buffer",
    "min-margin",
    "max-utilization",
]
Subject = Section | Station | Junction | Connection | Coupling | str | None


@dataclass(frozen=True, slots=True)
class Requirement:
    """Something that the file, or a limit of the search, asks of a timetable."""

    kind: Kind
    text: str
    position: Position = NOWHERE
    subject: Subject = field(default=None, compare=False, repr=False)
    """The part of the network that asks it. A line is given by its id."""


STABLE = Requirement("stability", "delays must die out, so every circuit needs time to spare")


class Requirements:
    """Words the requirements of one graph."""

    def __init__(self, graph: EventGraph) -> None:
        self._graph = graph
        self._stations, self._lines = station_names(graph), line_names(graph)
        self._positions = {line.id: line.position for line in graph.network.lines}

    def of_process(self, graph: EventGraph, process: int) -> Requirement | None:
        """What asks for a process of this graph, or of its network at other times.

        None for the runs, dwells and turns of lines, which are never in question.
        """
        rule = graph.rule(process)
        if rule is None:
            if graph.kind[process] in (ProcessKind.RUN, ProcessKind.DWELL):
                return None
            least = length_text(int(graph.minimum_ms[process]))
            text = f"{process_label(graph, process)}, for {least} or more"
            return Requirement("process", text, graph.position(process))
        if rule.resource is not None:
            return self.of_resource(rule.resource)
        if isinstance(rule.owner, Connection):
            return self.of_connection(rule.owner)
        if isinstance(rule.owner, Coupling):
            lines = list_text([self._lines[line] for line in rule.owner.lines])
            text = f"{lines} run as one {self._between(rule.owner.between)}"
            return Requirement("coupling", text, rule.position, rule.owner)
        return None

    def of_resource(self, resource: Resource) -> Requirement:
        """One requirement covers all the tracks of a section, or all the platforms of a station."""
        owner, place = resource.owner, self._stations.get(resource.stations[0], "")
        if isinstance(owner, Station) and resource.kind is ResourceKind.STATION:
            text = f"{place} has {counted(len(owner.platform_names), 'platform')}"
            return Requirement("platforms", text, owner.position, owner)
        if resource.kind is ResourceKind.JUNCTION:
            text = f"trains that cross at {place} keep {length_text(resource.clear)} apart"
            text = text if isinstance(owner, Junction) else f"trains cannot cross at {place}"
            return Requirement("junction", text, resource.position, owner)
        between = self._between(resource.stations)
        if resource.single_track or (isinstance(owner, Section) and owner.tracks == 1):
            text = f"there is one track {between}"
        elif isinstance(owner, Section) and owner.block:
            text = f"each track {between} holds one train"
        elif resource.headway is None:
            text = f"trains that turn {between} hold up the others"
        else:
            text = f"trains keep a headway of {length_text(resource.headway)} {between}"
        return Requirement("section", text, resource.position, owner)

    def of_connection(self, connection: Connection) -> Requirement:
        """One entry of `connections`."""

        def side(services: tuple[Service, ...]) -> str:
            names = dict.fromkeys(self._lines[service.line] for service in services)
            return list_text([*names]) or "every line"

        verb = "turns into" if connection.kind == ProcessKind.TURN else "connects to"
        limits = [
            f"{words} {length_text(limit)}"
            for words, limit in (
                ("at least", connection.time),
                ("at most", connection.maximum),
                ("within", connection.within),
            )
            if limit is not None
        ]
        text = (
            f"{side(connection.feeders)} {verb} {side(connection.receivers)} at "
            f"{self._stations[connection.at]}{f' ({list_text(limits)})' if limits else ''}"
        )
        return Requirement("connection", text, connection.position, connection)

    def of_fleet(self, routes: list[Route], trains: int) -> Requirement:
        """The trains that some lines have between them."""
        line = next((r.line for r in routes if r.line.trains is not None), routes[0].line)
        names = list_text([line_title(route.line) for route in routes], most=5)
        verb = "has" if len(routes) == 1 else "share"
        text = f"{names} {verb} {counted(trains, 'train')}"
        return Requirement("trains", text, line.trains_position, line.id)

    def of_line(self, kind: Kind, line: str, predicate: str) -> Requirement:
        """Something that is asked of one line."""
        position = self._positions.get(line, NOWHERE)
        return Requirement(kind, f"{self._lines[line]} {predicate}", position, line)

    def _between(self, ends: tuple[str, ...]) -> str:
        return f"between {' and '.join(self._stations.get(end, end) for end in ends)}"
