"""The `checks` of a network file: thresholds, named as the flags of `maxrail check` are."""

from fractions import Fraction

from maxrail.formats.yaml_tree import Node
from maxrail.formats.yaml_values import Values
from maxrail.network.findings import InputError
from maxrail.network.names import folded, quoted
from maxrail.network.schema import Checks
from maxrail.network.units import Millis, parse_duration, parse_number, parse_share

CHECK_KEYS = ("min-margin", "min-buffer", "max-utilization", "max-settling", "strict", "ignore")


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
        tuple(folded(values.text(code) or "") for code in values.one_or_more(fields.get("ignore"))),
        values.at(node),
    )


def parse_utilization(text: str) -> Fraction:
    """Read a share of the period: `0.9` or `90%`."""
    share = parse_share(text) if text.strip().endswith("%") else parse_number(text)
    if share is None or not 0 < share <= 1:
        raise InputError(f"{quoted(text)} is not a share of the period. Write 0.9 or 90%.")
    return share


def parse_settling(text: str) -> tuple[Millis, Millis]:
    """Read a delay and the time within which it must settle: `5=90`."""
    delay, equals, within = text.partition("=")
    if not equals:
        raise InputError(f"{quoted(text)} needs a delay and a settling time, as in 5=90.")
    return parse_duration(delay), parse_duration(within)
