"""The `disturbances` of a network file: laws of random extra time, by kind and by place."""

from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.tree import Node
from maxrail.formats.yaml.values import Values
from maxrail.network.laws import NO_SHARE_AT_START, START, disturbed_kind, parse_law
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Disturbance

DISTURBANCE_KEYS = ("kind", "law", "at", "from", "to", "slack")
_KEYS_BY_KIND = {
    "run": ("from", "to", "slack"),
    "dwell": ("at", "to", "slack"),
    START: ("at", "to"),
    "turn": ("at", "to"),
}


def read_disturbances(
    values: Values, node: Node | None, stations: StationBook
) -> tuple[Disturbance, ...]:
    """One place has one entry at most."""
    found: dict[object, Disturbance] = {}
    for item in values.items(node, "disturbances"):
        faults_before = len(values.faults.found)
        entry = _disturbance(values, item, stations)
        if entry is None or len(values.faults.found) > faults_before:
            continue
        if (earlier := found.setdefault(entry.place, entry)) is not entry:
            values.fault(item, f"Line {earlier.position.line} has a law for this too. Keep one.")
    return tuple(found.values())


def _disturbance(values: Values, node: Node, stations: StationBook) -> Disturbance | None:
    fields = values.fields(node, DISTURBANCE_KEYS, "a disturbance", ("kind", "law"))
    kind = values.parsed(fields.get("kind"), disturbed_kind, "a kind such as run")
    law = values.parsed(fields.get("law"), parse_law, "a law such as exp:30s")
    if kind is None or law is None:
        return None
    allowed = ("kind", "law", *_KEYS_BY_KIND.get(kind, ()))
    for key in (key for key in fields if key not in allowed):
        values.fault(
            fields[key],
            f"A disturbance of the kind {quoted(kind)} has no '{key}'. Its keys are "
            f"{list_text(allowed)}.",
        )
    station = "from" if kind == "run" else "at"
    if "to" in fields and "to" in allowed and not {"at", "from"} & set(fields):
        values.fault(node, f"With 'to', it needs '{station}' as well. Add it.")
    if kind == START and law.is_share:
        values.fault(fields["law"], NO_SHARE_AT_START)
    return Disturbance(
        kind,
        (values.text(fields["law"]) or "").strip(),
        stations.refer(fields.get(station)),
        stations.refer(fields.get("to")),
        values.duration(fields.get("slack")),
        values.at(node),
    )
