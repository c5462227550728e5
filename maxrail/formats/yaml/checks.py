"""The `checks` of a network file: thresholds, named as the flags of `maxrail check` are."""

from maxrail.formats.yaml.tree import Node
from maxrail.formats.yaml.values import Values
from maxrail.network.checks import parse_code, parse_settling, parse_utilization
from maxrail.network.schema import Checks

CHECK_KEYS = (
    "min-margin",
    "min-buffer",
    "max-utilization",
    "max-settling",
    "max-occupation",
    "strict",
    "ignore",
)


def read_checks(values: Values, node: Node | None) -> Checks:
    """The thresholds that a file sets."""
    if node is None:
        return Checks()
    fields = values.fields(node, CHECK_KEYS, "the checks")
    return Checks(
        values.duration(fields.get("min-margin")),
        values.duration(fields.get("min-buffer")),
        values.parsed(fields.get("max-utilization"), parse_utilization, "a share such as 0.9"),
        values.parsed(fields.get("max-settling"), parse_settling, "DELAY=MINUTES"),
        values.flag(fields.get("strict")),
        tuple(
            values.parsed(code, parse_code, "a code") or ""
            for code in values.one_or_more(fields.get("ignore"))
        ),
        values.parsed(fields.get("max-occupation"), parse_utilization, "a share such as 75%"),
    )
