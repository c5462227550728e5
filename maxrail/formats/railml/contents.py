"""What a railML file holds, by id."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from maxrail.formats.railml.elements import Element, stream_elements
from maxrail.formats.railml.parts import Part, read_part
from maxrail.formats.railml.values import Clock
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_XML_CALLS
from maxrail.network.names import quoted

_Item = TypeVar("_Item", Element, Part)
_WANTED = {
    ("operationControlPoints", "ocp"),
    ("tracks", "track"),
    ("timetablePeriods", "timetablePeriod"),
    ("operatingPeriods", "operatingPeriod"),
    ("categories", "category"),
    ("trainParts", "trainPart"),
    ("trains", "train"),
    ("trainGroups", "trainGroup"),
    ("rosterings", "rostering"),
}


@dataclass
class Contents:
    """The elements that a timetable is made of."""

    version: str
    points: dict[str, Element] = field(default_factory=dict)
    track_names: dict[str, str] = field(default_factory=dict)
    timetable_periods: dict[str, Element] = field(default_factory=dict)
    operating_periods: dict[str, Element] = field(default_factory=dict)
    categories: dict[str, Element] = field(default_factory=dict)
    parts: dict[str, Part] = field(default_factory=dict)
    trains: list[Element] = field(default_factory=list)
    groups: dict[str, Element] = field(default_factory=dict)
    """By train, the `trainGroup` of those that run like it at other times."""
    rosterings: list[Element] = field(default_factory=list)


def read_contents(text: str, file: str, progress: Callable[[float], None] | None) -> Contents:
    """One pass over the document. Train parts, which are most of it, are kept in a compact form."""
    elements = stream_elements(text, file, _WANTED, progress)
    contents, clock, calls = Contents(_version(next(elements))), Clock(), 0
    by_id = {
        "ocp": contents.points,
        "timetablePeriod": contents.timetable_periods,
        "operatingPeriod": contents.operating_periods,
        "category": contents.categories,
    }
    for element in elements:
        if element.name == "trainPart":
            part = read_part(element, clock)
            _add(contents.parts, element, part)
            calls += len(part.calls)
            require_few_calls(calls, part.position)
        elif element.name == "track":
            contents.track_names[element["id"]] = element["name"] or element["code"]
        elif element.name == "train":
            contents.trains.append(element)
        elif element.name == "trainGroup":
            members = element.below("trainRef") if element["type"] in ("", "interval") else []
            contents.groups.update((member["ref"], element) for member in members)
        elif element.name == "rostering":
            contents.rosterings.append(element)
        else:
            _add(by_id[element.name], element, element)
    if not contents.parts:
        raise InputError(
            "This railML has no trainPart, and so no timetable. Export it with its trains.",
            Position(file),
        )
    return contents


def require_few_calls(count: int, position: Position) -> None:
    """Refuse more calls than the limit."""
    if count > MAX_XML_CALLS:
        message = f"The calls are past the limit of {MAX_XML_CALLS:,}. Export fewer trains."
        raise InputError(message, position)


def _version(root: Element) -> str:
    if root.name.lower() not in ("railml", "timetable"):
        message = f"This is XML, but not railML: its root is {quoted(root.name)}."
        raise InputError(message, root.position)
    version = root["version"]
    if not version and any("railml.org/schemas/3" in value for value in root.attributes.values()):
        version = "3"
    if version and version.partition(".")[0] != "2":
        raise InputError(
            f"This is railML {version[:10]}. Only versions 2.0 to 2.5 are read: export one.",
            root.position,
        )
    return version


def _add(known: dict[str, _Item], element: Element, item: _Item) -> None:
    other = known.setdefault(element["id"] or f"line {element.line}:{element.column}", item)
    if other is not item:
        raise InputError(
            f"The {element.name} id {quoted(element['id'])} is given twice, on lines "
            f"{other.position.line} and {element.line}. Change one.",
            element.position,
        )
