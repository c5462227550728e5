"""The `connections` and `couplings` of a network file: what ties lines together."""

from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.tree import Items, Node, Pairs
from maxrail.formats.yaml.values import Values
from maxrail.network.limits import MAX_TOKENS
from maxrail.network.names import IdIndex
from maxrail.network.schema import Connection, Coupling, Service
from maxrail.network.tables import ProcessKind

CONNECTION_KEYS = ("at", "from", "to", "time", "max", "within", "skip", "kind")
SERVICE_KEYS = ("line", "towards")
COUPLING_KEYS = ("lines", "between", "join", "split")
CONNECTION_KINDS = {kind.word: kind for kind in (ProcessKind.TRANSFER, ProcessKind.TURN)}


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
            values.duration(fields.get("within")),
        )
        if connection.maximum is not None and connection.maximum < (connection.time or 0):
            values.fault(fields["max"], "'max' is under 'time', the minimum. Raise it.")
        connections.append(connection)
    return tuple(connections)


def read_couplings(
    values: Values, node: Node | None, stations: StationBook, lines: IdIndex
) -> tuple[Coupling, ...]:
    """The entries of `couplings`."""
    couplings = []
    for item in values.items(node, "couplings"):
        faults_before = len(values.faults.found)
        fields = values.fields(item, COUPLING_KEYS, "a coupling", required=("lines", "between"))
        named = [values.reference(n, lines) or "" for n in values.one_or_more(fields.get("lines"))]
        ends = [stations.refer(n) or "" for n in values.one_or_more(fields.get("between"))]
        join, split = values.duration(fields.get("join")), values.duration(fields.get("split"))
        if len(values.faults.found) > faults_before:
            continue
        if len(set(named)) < max(2, len(named)):
            values.fault(fields["lines"], "A coupling needs two or more different lines: [N, S].")
        elif len(ends) != 2 or ends[0] == ends[1]:
            values.fault(fields["between"], "'between' needs the two ends of the stretch: [A, B].")
        else:
            couplings.append(
                Coupling(tuple(named), (ends[0], ends[1]), join, split, values.at(item))
            )
    return tuple(couplings)
