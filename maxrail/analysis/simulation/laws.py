"""The laws of random extra time, as in `exp:5%` or `weibull:30s:1.5`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import gamma

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Integers
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex, folded, quoted
from maxrail.network.process_kinds import process_kind
from maxrail.network.tables import ProcessKind
from maxrail.network.units import parse_duration, parse_number, parse_share

Floats = NDArray[np.float32]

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

    def means(self, minimum: Integers) -> Floats:
        """The mean extra milliseconds of processes with these minima."""
        base = np.maximum(minimum, 0) if self.is_share else np.ones(len(minimum))
        return np.asarray(base * float(self.mean), dtype=np.float32)

    def draw(self, random: np.random.Generator, size: tuple[int, int]) -> Floats:
        """Samples with a mean of 1."""
        if self.family == "lognormal":
            sample = random.standard_normal(size, dtype=np.float32)
            return np.asarray(np.exp(self.shape * sample - self.shape**2 / 2))
        sample = random.standard_exponential(size, dtype=np.float32)
        if self.family == "weibull":
            return np.asarray(sample ** (1 / self.shape) / gamma(1 + 1 / self.shape))
        return sample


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


def parse_disturbances(disturb: Mapping[str, str]) -> dict[ProcessKind, Law]:
    """A law for each kind of process. `all` stands for the kinds that have none of their own."""
    laws = {
        process_kind(kind): parse_law(law) for kind, law in disturb.items() if folded(kind) != "all"
    }
    for kind, law in disturb.items():
        if folded(kind) == "all":
            laws = dict.fromkeys(ProcessKind, parse_law(law)) | laws
    return laws


def idle_disturbances(graph: EventGraph, disturb: Mapping[str, str]) -> list[str]:
    """The kinds whose law adds no time to any process."""
    return [
        word
        for word, text in disturb.items()
        if not any(
            law.means(graph.minimum_ms[graph.kind == kind]).any()
            for kind, law in parse_disturbances({word: text}).items()
        )
    ]
