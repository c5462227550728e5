"""The codes of `maxrail check`, and how its thresholds are written."""

from fractions import Fraction

from maxrail.network.findings import Finding, InputError, Position, Severity
from maxrail.network.names import IdIndex, quoted
from maxrail.network.units import Millis, parse_duration, parse_number, parse_share

UNREADABLE = "invalid-input"
SEVERITIES: dict[str, Severity] = {
    UNREADABLE: "error",
    "deadlock": "error",
    "unstable": "error",
    "critical": "error",
    "short-run": "error",
    "short-dwell": "error",
    "short-turn": "error",
    "tight-connection": "error",
    "headway-conflict": "error",
    "single-track-conflict": "error",
    "platform-conflict": "error",
    "junction-conflict": "error",
    "coupling-mismatch": "error",
    "lost-connection": "error",
    "low-margin": "error",
    "low-buffer": "error",
    "high-utilization": "error",
    "high-occupation": "error",
    "slow-settling": "error",
    "regression": "error",
    "missed-turn": "warning",
    "no-circuit": "warning",
    "skipped-section": "warning",
    "ambiguous-section": "warning",
    "hidden-overtake": "warning",
    "unused-move": "warning",
    "unused-station": "warning",
}


def finding(
    code: str, position: Position, message: str, shortfall: Fraction | None = None
) -> Finding:
    """A finding with the severity of its code."""
    return Finding(message, position, code, SEVERITIES[code], shortfall)


def parse_code(text: str) -> str:
    """Read a code to ignore."""
    codes = IdIndex("code", SEVERITIES)
    number = codes.find(text.replace("_", "-"))
    if number is None:
        raise InputError(codes.complaint(text))
    if codes.ids[number] == UNREADABLE:
        raise InputError(f"'{UNREADABLE}' cannot be ignored: such a file is not checked at all.")
    return codes.ids[number]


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
