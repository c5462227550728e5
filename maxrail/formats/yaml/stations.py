"""The `stations` of a network file, and references to them."""

from maxrail.formats.yaml.tree import Node, Scalar
from maxrail.formats.yaml.values import Values
from maxrail.network.limits import MAX_COORDINATE
from maxrail.network.names import IdIndex, list_text, quoted
from maxrail.network.schema import Station

STATION_KEYS = ("name", "lat", "lon", "x", "y", "junction")


class StationBook:
    """The stations that a file declares, or with no `stations`, those that it has used so far."""

    def __init__(self, values: Values, node: Node | None) -> None:
        self._values = values
        faults_before = len(values.faults.found)
        entries = values.entries(node, "station")
        # If the block is unreadable, calling every station unknown would only bury that fault.
        self._closed = bool(entries) and len(values.faults.found) == faults_before
        self.declared = tuple(self._station(key, details) for key, details in entries)
        self._index = IdIndex("station", (station.id for station in self.declared))
        self._respelled: dict[str, str] = {}

    def _station(self, key: Scalar, details: Node | None) -> Station:
        values = self._values
        if details is None or isinstance(details, Scalar):
            return Station(key.text, values.text(details), position=values.at(key))
        fields = values.fields(details, STATION_KEYS, "a station")
        for first, second in (("lat", "lon"), ("x", "y")):
            if (first in fields) != (second in fields):
                values.fault(details, f"A station needs both '{first}' and '{second}', or neither.")

        def coordinate(name: str, farthest: int) -> float | None:
            number = values.number(fields.get(name), -farthest, farthest)
            return None if number is None else float(number)

        return Station(
            key.text,
            values.text(fields.get("name")),
            coordinate("lat", 90),
            coordinate("lon", 180),
            values.flag(fields.get("junction")),
            values.at(key),
            coordinate("x", MAX_COORDINATE),
            coordinate("y", MAX_COORDINATE),
        )

    def use(self, node: Node | None) -> str | None:
        """The station of a stop or event. With no `stations`, this may introduce it."""
        if self._closed:
            return self.refer(node)
        name = self._values.identifier(node)
        if name is None:
            return None
        number = self._index.find(name)
        known = self._index.ids[self._index.add(name) if number is None else number]
        if known != name:
            self._respelled[name] = known
        return known

    def refer(self, node: Node | None) -> str | None:
        """A station that must be known already."""
        if not self._closed and self._values.faults.found:
            # The stop that would have introduced it may be the one at fault.
            return self.use(node)
        return self._values.reference(node, self._index)

    def notes(self) -> list[str]:
        """Says which spellings were taken for one station."""
        pairs = [f"{quoted(typed)} as {quoted(known)}" for typed, known in self._respelled.items()]
        advice = "To keep such stations apart, list them under 'stations'."
        return [f"Read {list_text(pairs)}. {advice}"] if pairs else []
