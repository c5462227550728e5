"""The laws of random extra time, as in `exp:5%` or `weibull:30s:1.5`."""

import re
from dataclasses import dataclass
from fractions import Fraction

from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex, folded, quoted
from maxrail.network.process_kinds import process_kind
from maxrail.network.units import parse_duration, parse_number, parse_share

START = "start"
"""The kind of disturbance that makes a trip's first departure late."""
NO_SHARE_AT_START = "A start has no minimum to take a share of. Give a duration, as in exp:30s."
EVERY_KIND = "all"
"""Stands for the kinds of process that have no law of their own."""

_USUAL_SHAPES = {"exp": 1.0, "lognormal": 1.0, "weibull": 1.5}
_SHAPE_BOUNDS = {"lognormal": (0, 3), "weibull": (0.2, 50)}
_SPELLINGS = {"exponential": "exp", "lognorm": "lognormal", "log-normal": "lognormal"}


@dataclass(frozen=True)
class Law:
    """A family, and a mean in milliseconds or as a share of the minimum duration."""

    family: str
    mean: Fraction
    is_share: bool
    shape: float


def parse_law(text: str) -> Law:
    """Read `FAMILY:MEAN`, with `:SHAPE` for the lognormal's sigma or the Weibull's shape."""
    name, _, rest = text.partition(":")
    family = _SPELLINGS.get(folded(name), folded(name))
    if family not in _USUAL_SHAPES:
        raise InputError(IdIndex("law", _USUAL_SHAPES).complaint(name))
    if not rest.strip():
        raise InputError(f"{quoted(text)} needs a mean, as in {family}:30s or {family}:5%.")
    mean, shape = rest, _USUAL_SHAPES[family]
    if family != "exp":
        if re.fullmatch(r"\s*\d+,\d+\s*", rest):
            raise InputError(
                f"{quoted(text)} is ambiguous. Write {rest.replace(',', '.')} for a mean, or "
                f"{rest.replace(',', ':')} for a mean and a shape."
            )
        mean, given, written = rest.partition(":" if ":" in rest else ",")
        if given:
            least, most = _SHAPE_BOUNDS[family]
            number = parse_number(written)
            if number is None or not least <= float(number) <= most:
                raise InputError(f"The shape {quoted(written)} must be from {least} to {most}.")
            shape = float(number)
    is_share = mean.strip().endswith("%")
    return Law(
        family, parse_share(mean) if is_share else Fraction(parse_duration(mean)), is_share, shape
    )


def disturbed_kind(word: str) -> str:
    """A kind of process, `start` or `all`. Raises `InputError` with the nearest one."""
    return folded(word) if folded(word) in (START, EVERY_KIND) else process_kind(word).word
