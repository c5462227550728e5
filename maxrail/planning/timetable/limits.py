"""What a search for times may change, and how far."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex
from maxrail.network.option_names import option
from maxrail.network.schema import Checks, Network
from maxrail.network.tables import UNSET
from maxrail.network.units import MINUTE, SECOND, Millis, Minutes, to_millis

STEPS = (MINUTE, 30 * SECOND, 6 * SECOND, SECOND)
ALL_LINES = "all"


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The freedom of one search. Durations are milliseconds."""

    checks: Checks
    step: Millis
    stretch: Millis
    max_shift: Millis | None = None
    kept: frozenset[str] = frozenset()
    """The lines whose times stay."""
    planned_afresh: frozenset[str] = frozenset()
    """The lines whose present times do not say which train feeds which."""
    other_events: Literal["near", "kept", "afresh"] = "near"
    """What becomes of the listed events that belong to no line."""
    more_trains: bool = False
    no_wait: bool = False
    buffer: Millis = 0
    """The slack worth having, where a line is planned afresh."""


def usual_step(network: Network) -> Millis:
    """The coarsest step that fits the times in the file."""
    stops = [stop for line in network.lines for stop in line.stops + (line.back or ())]
    written = (
        *(time for stop in stops for time in (stop.arr, stop.dep)),
        *(line.back_dep for line in network.lines),
    )
    listed = network.events.time[network.events.time != UNSET].tolist()
    times = {time.millis for time in written if time}.union(listed)
    return next((step for step in STEPS if not any(time % step for time in times)), STEPS[-1])


def step_millis(step: Minutes) -> Millis:
    """A step given to the API, which must be above 0."""
    if (millis := to_millis(step)) <= 0:
        raise InputError(f"{option('step')} must be above 0.")
    return millis


def line_ids(network: Network) -> list[str]:
    """Its lines, and those that label its listed events."""
    return list(dict.fromkeys((*(line.id for line in network.lines), *network.events.line_ids)))


def named_lines(network: Network, names: Iterable[str], argument: str) -> frozenset[str]:
    """The ids of some lines. `all` means every line, unless one has that id."""
    index = IdIndex("line", line_ids(network))
    found = set()
    for name in [names] if isinstance(names, str) else map(str, names):
        if (number := index.find(name)) is not None:
            found.add(index.ids[number])
        elif name.lower() == ALL_LINES:
            found.update(index.ids)
        else:
            raise InputError(f"{option(argument)}: {index.complaint(name)}")
    return frozenset(found)
