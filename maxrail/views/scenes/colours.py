"""The colours of lines, and of how full a resource is."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import list_text
from maxrail.views.scenes.lettering import short_label

# Dark enough for a thin line on white. None is the orange-red that marks faults.
_PALETTE = (
    *("#0072b2", "#009e73", "#aa4499", "#b8860b", "#332288"),
    *("#3aa0c8", "#6b8e23", "#882255", "#5d6b7a", "#8c564b"),
)
NO_LINE = "#7b8494"
_BRIGHTEST, _LONGEST_KEY = 170, 14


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


def own_colours(graph: EventGraph) -> dict[int, str]:
    """The colours that the file gives, by line, darkened where they would not show on white."""
    given = {line.id: line.color for line in graph.network.lines}
    return {
        number: _dark_enough(colour)
        for number, line in enumerate(graph.lines)
        if (colour := given.get(line.id))
    }


def line_colours(graph: EventGraph, shown: Iterable[int] = ()) -> list[str]:
    """A colour for each line, and last the one for an event with no line.

    Where lines outnumber the colours, those that a drawing has `shown` choose first.
    """
    labels = [line.label for line in graph.lines]
    if len(set(labels)) > len(_PALETTE):
        labels = [labels[line] for line in sorted({*shown}) if line >= 0] + labels
    order = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    own = own_colours(graph)
    usual = (_PALETTE[order[line.label] % len(_PALETTE)] for line in graph.lines)
    return [*(own.get(number, colour) for number, colour in enumerate(usual)), NO_LINE]


def colour_key(graph: EventGraph, colours: Mapping[int, str]) -> list[tuple[str, str]]:
    """Each colour with the names of its lines. There is no key if it would be too long to use."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for line, colour in sorted(colours.items()):
        names[colour][short_label(graph.lines[line].label)] = None
    key = [(colour, list_text([*lines], most=3)) for colour, lines in names.items()]
    return key if len(key) <= _LONGEST_KEY else []


def _dark_enough(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    scale = min(1, _BRIGHTEST / max(0.299 * red + 0.587 * green + 0.114 * blue, 1))
    return "#" + bytes(round(part * scale) for part in (red, green, blue)).hex()
