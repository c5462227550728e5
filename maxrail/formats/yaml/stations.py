"""The `stations` of a network file, and references to them."""

from maxrail.formats.yaml.tree import Items, Node, Scalar
from maxrail.formats.yaml.values import Values, says
from maxrail.network.limits import MAX_COORDINATE, MAX_KILOMETRES, MAX_PLATFORMS
from maxrail.network.names import IdIndex, list_text, quoted
from maxrail.network.schema import Station

STATION_KEYS = ("name", "lat", "lon", "x", "y", "km", "junction", "platforms", "clear")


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
        self._platforms = {
            station.id: IdIndex(f"platform at {quoted(station.id)}:", station.platform_names)
            for station in self.declared
            if station.platforms
        }
        self._readable = len(values.faults.found) == faults_before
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
            self._tracks(fields.get("platforms")),
            values.duration(fields.get("clear")),
            values.number(fields.get("km"), -MAX_KILOMETRES, MAX_KILOMETRES),
        )

    def _tracks(self, node: Node | None) -> int | tuple[str, ...] | None:
        values = self._values
        if not isinstance(node, Items):
            return values.integer(node, 1, MAX_PLATFORMS)
        items = values.items(node, "platforms")
        if not 1 <= len(items) <= MAX_PLATFORMS:
            values.fault(node, f"Name from 1 to {MAX_PLATFORMS:,} platforms, or give their number.")
            return None
        names: list[str] = []
        for item in items:
            name = values.identifier(item)
            if says(item, "none"):
                values.fault(item, "'none' means that a stop takes no platform. Use another name.")
            elif name in names:
                values.fault(item, f"The platform {quoted(name or '')} is given twice. Remove one.")
            elif name is not None:
                names.append(name)
        return tuple(names)

    def platform(self, station: str | None, node: Node | None) -> str | None:
        """The track of a station that a stop names."""
        if node is None or station is None or not self._readable:
            return None
        if station in self._platforms:
            return self._values.reference(node, self._platforms[station])
        if (name := self._values.identifier(node)) is not None:
            self._values.fault(
                node,
                f"Station {quoted(station)} has no 'platforms', so {quoted(name)} names none. "
                "Under 'stations', give it their number or a list of their names.",
            )
        return None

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
