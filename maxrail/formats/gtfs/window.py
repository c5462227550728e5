"""The one period of the day that stands for all of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maxrail.formats.gtfs.journeys import Journey
from maxrail.network.findings import InputError, Position
from maxrail.network.option_names import option
from maxrail.network.units import DAY, MINUTE, Millis, clock_text, duration_text

_USUAL_PERIODS = tuple(length * MINUTE for length in (10, 15, 20, 30, 60, 120))
_ENOUGH_RECURRING = 0.9


@dataclass(frozen=True)
class Window:
    """The trips that start in one period."""

    period: Millis
    journeys: list[Journey]
    note: str


def choose_window(
    journeys: Sequence[Journey], start: Millis, period: Millis | None, feed: Position
) -> Window:
    """The period asked for; else the shortest at which most departures recur; else the day."""
    departures = {departure for journey in journeys for departure in _departures(journey)}
    last_start = journeys[-1].start

    def recurring(length: Millis) -> float:
        # Two hours are judged, so that a short period cannot pass by missing the rarer lines.
        end = start + max(length, _USUAL_PERIODS[-1])
        outcomes = [
            (*leg, time + (length if journey.start + length <= last_start else -length))
            in departures
            for journey in journeys
            if start <= journey.start < end
            for *leg, time in _departures(journey)
        ]
        return sum(outcomes) / max(len(outcomes), 1)

    found = (length for length in _USUAL_PERIODS if recurring(length) >= _ENOUGH_RECURRING)
    length = period or next(found, DAY)
    if length == DAY:
        reason = "" if period else ", since under 90% of its departures recur within 120 min"
        return Window(DAY, list(journeys), f"The whole day repeats in the model{reason}.")

    chosen = [journey for journey in journeys if start <= journey.start < start + length]
    span = f"from {clock_text(start)} to {clock_text(start + length)}"
    if not chosen:
        raise InputError(
            f"No trip starts {span}. They start from {clock_text(journeys[0].start)} to "
            f"{clock_text(last_start)}: change {option('start', flag='--from')}.",
            feed,
        )
    modelled = {(*leg, time % length) for journey in chosen for *leg, time in _departures(journey)}
    kept = sum((*leg, time % length) in modelled for *leg, time in departures) / len(departures)
    return Window(
        length,
        chosen,
        f"The trips that start {span} repeat in the model. In the feed, {recurring(length):.0%} of "
        f"departures around then recur after {duration_text(length)} min, and {kept:.0%} of the "
        "day's are in the model.",
    )


def _departures(journey: Journey) -> Iterator[tuple[str, str, Millis]]:
    for halt, following in pairwise(journey.halts):
        yield halt.station, following.station, journey.start + halt.departure
