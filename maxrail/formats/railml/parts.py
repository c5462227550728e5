"""Train parts as the file states them."""

from dataclasses import dataclass
from typing import NamedTuple

from maxrail.formats.railml.elements import Element
from maxrail.formats.railml.values import Clock, duration, in_order
from maxrail.network.findings import InputError, Position
from maxrail.network.units import Millis

SCOPES = ("scheduled", "published", "calculated")
"""The kinds of time that are read, best first."""


class PartCall(NamedTuple):
    """One `ocpTT`."""

    point: str
    passes: bool | None
    """None if it does not say."""
    times: dict[str, tuple[Millis | None, Millis | None]]
    """The arrival and the departure, by scope."""
    pickup: bool
    drop_off: bool
    min_dwell: Millis | None
    min_run_onward: Millis | None
    track_onward: str | None
    track_info: str
    track_ref: str


@dataclass(frozen=True, eq=False, slots=True)
class Part:
    """A `trainPart`: some vehicles over a stretch of a train's run."""

    id: str
    number: str
    line: str
    category: str
    operating_period: str
    cancelled: bool
    calls: tuple[PartCall, ...]
    connections: tuple[tuple[str, Element], ...]
    """Each with the point at which it is stated."""
    fault: InputError | None
    """Why it cannot be read, if so. That matters only once a train uses it."""
    position: Position


def read_part(element: Element, clock: Clock) -> Part:
    """A `trainPart` element."""
    points = in_order(element.below("ocpsTT", "ocpTT"))
    try:
        calls, fault = tuple(_call(point, clock) for point in points), None
    except InputError as error:
        calls, fault = (), error
    return Part(
        id=element["id"],
        number=element["trainNumber"] or element["name"] or element["code"],
        line=element["line"],
        category=element["categoryRef"],
        operating_period=element.first("operatingPeriodRef")["ref"],
        cancelled=bool(element.flag("cancellation")),
        calls=calls,
        connections=tuple(
            (point["ocpRef"], connection)
            for point in points
            for connection in point.below("connections", "connection")
        ),
        fault=fault,
        position=element.position,
    )


def _call(point: Element, clock: Clock) -> PartCall:
    if not point["ocpRef"]:
        raise InputError("a call has no ocpRef", point.position)
    stop, section = point.first("stopDescription"), point.first("sectionTT")
    times = {
        scope: (clock.time(stated, "arrival"), clock.time(stated, "departure"))
        for stated in point.below("times")
        if (scope := stated["scope"].lower() or SCOPES[0]) in SCOPES
    }
    kind, open_to = point["ocpType"].lower(), stop["onOff"].lower()
    public = stop.flag("commercial") is not False
    passes = kind == "pass" if kind else (False if stop.name else None)
    tracks = sorted({track["ref"] for track in section.below("trackRef")} - {""})
    return PartCall(
        point=point["ocpRef"],
        passes=passes,
        times=times,
        pickup=public and open_to != "off",
        drop_off=public and open_to != "on",
        min_dwell=duration(stop.first("stopTimes"), "minimalTime"),
        min_run_onward=duration(section.first("runTimes"), "minimalTime"),
        track_onward="+".join(tracks) or None,
        track_info=point["trackInfo"],
        track_ref=point["trackRef"],
    )
