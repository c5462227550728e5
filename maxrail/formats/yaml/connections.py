"""The `connections` and `sections` of a network file: what ties lines together."""

from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.tree import Items, Node, Pairs, Scalar
from maxrail.formats.yaml.values import Values
from maxrail.network.limits import MAX_TOKENS
from maxrail.network.names import IdIndex, folded, quoted
from maxrail.network.schema import Connection, Section, Service
from maxrail.network.tables import ProcessKind

CONNECTION_KEYS = ("at", "from", "to", "time", "max", "skip", "kind")
SERVICE_KEYS = ("line", "towards")
SECTION_KEYS = ("between", "tracks", "headway", "clear", "length")
CONNECTION_KINDS = {kind.word: kind for kind in (ProcessKind.TRANSFER, ProcessKind.TURN)}
_LONGEST_SECTION_KM = 100_000


def read_connections(
    values: Values, node: Node | None, stations: StationBook, lines: IdIndex
) -> tuple[Connection, ...]:
    """The entries of `connections`."""

    def services(side: Node | None) -> tuple[Service, ...]:
        if isinstance(side, Items) and not values.items(side, "lines"):
            values.fault(side, "This list is empty. Name a line, or leave it out to mean all.")
        found = []
        for item in values.one_or_more(side):
            fields = {"line": item}
            if isinstance(item, Pairs):
                fields = values.fields(item, SERVICE_KEYS, "a direction", required=("line",))
            line = values.reference(fields.get("line"), lines)
            found.append(
                Service(line or "", stations.refer(fields.get("towards")), values.at(item))
            )
        return tuple(found)

    connections = []
    for item in values.items(node, "connections"):
        fields = values.fields(item, CONNECTION_KEYS, "a connection", required=("at",))
        connection = Connection(
            stations.refer(fields.get("at")) or "",
            services(fields.get("from")),
            services(fields.get("to")),
            values.duration(fields.get("time")),
            values.duration(fields.get("max")),
            values.integer(fields.get("skip"), 0, MAX_TOKENS) or 0,
            values.choice(fields.get("kind"), CONNECTION_KINDS, "kind") or ProcessKind.TRANSFER,
            values.at(item),
        )
        if connection.maximum is not None and connection.maximum < (connection.time or 0):
            values.fault(fields["max"], "'max' is under 'time', the minimum. Raise it.")
        connections.append(connection)
    return tuple(connections)


def read_sections(values: Values, node: Node | None, stations: StationBook) -> tuple[Section, ...]:
    """The entries of `sections`."""
    sections: dict[frozenset[str], Section] = {}
    for item in values.items(node, "sections"):
        fields = values.fields(item, SECTION_KEYS, "a section", required=("between",))
        ends = [stations.refer(end) for end in values.items(fields.get("between"), "two stations")]
        tracks = values.integer(fields.get("tracks"), 1, 2) or 2
        written = fields.get("headway")
        no_headway = isinstance(written, Scalar) and folded(written.text) == "none"
        headway = None if no_headway else values.duration(written)
        clear = values.duration(fields.get("clear"))
        length = values.number(fields.get("length"), 0, _LONGEST_SECTION_KM)
        if length == 0:
            values.fault(fields["length"], "A length must be above 0 kilometres.")
        if clear and "tracks" not in fields:
            values.fault(fields["clear"], "'clear' is for single track. Add 'tracks: 1'.")
        named = [end for end in ends if end is not None]
        if not isinstance(fields.get("between"), Items) or len(named) < len(ends):
            continue
        if len(named) != 2 or named[0] == named[1]:
            values.fault(fields["between"], "'between' needs two different stations: [A, B].")
        elif other := sections.get(frozenset(named)):
            values.fault(
                item,
                f"The section between {quoted(named[0])} and {quoted(named[1])} is given twice, "
                f"on lines {other.position.line} and {item.line}. One covers both directions.",
            )
        else:
            sections[frozenset(named)] = Section(
                (named[0], named[1]), tracks, headway, clear, length, values.at(item), no_headway
            )
    return tuple(sections.values())
