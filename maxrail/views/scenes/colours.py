"""The colours of lines, and of how full a resource is."""

from dataclasses import dataclass
from fractions import Fraction

from maxrail.graph.event_graph import EventGraph

# Dark enough for a thin line on white. None is the orange-red that marks faults.
_PALETTE = (
    *("#0072b2", "#009e73", "#aa4499", "#b8860b", "#332288"),
    *("#3aa0c8", "#6b8e23", "#882255", "#5d6b7a", "#8c564b"),
)
NO_LINE = "#7b8494"


@dataclass(frozen=True, slots=True)
class Band:
    """A range of occupation, and how it is drawn. Width repeats what colour says."""

    up_to: Fraction | None
    name: str
    colour: str
    width: float


BANDS = (
    Band(Fraction(40, 100), "up to 40%", "#9ecae1", 2.5),
    Band(Fraction(60, 100), "to 60%", "#3182bd", 3.5),
    Band(Fraction(75, 100), "to 75%", "#e6a800", 5),
    Band(Fraction(1), "to 100%", "#d55e00", 6.5),
    Band(None, "over 100%", "#7a0033", 8),
)


def band_of(occupation: Fraction) -> Band:
    """The band that an occupation falls in."""
    return next(band for band in BANDS if band.up_to is None or occupation <= band.up_to)


def line_colours(graph: EventGraph) -> list[str]:
    """A colour for each line, and last the one for an event with no line."""
    order = {label: n for n, label in enumerate(dict.fromkeys(line.label for line in graph.lines))}
    own = {line.id: line.color for line in graph.network.lines}
    usual = (
        own.get(line.id) or _PALETTE[order[line.label] % len(_PALETTE)] for line in graph.lines
    )
    return [*usual, NO_LINE]
