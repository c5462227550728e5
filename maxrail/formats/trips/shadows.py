"""Trips that shadow one another: one train listed twice, not quite alike."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from maxrail.formats.trips.trains import Train
from maxrail.network.units import MINUTE, Millis

_NEAR = 2 * MINUTE
_FORWARDS, _BACKWARDS = 1, -1


class Shadow(NamedTuple):
    """A train keeps level with another, between two of its own calls."""

    train: Train
    other: Train
    first_call: int
    last_call: int


def find_shadows(trains: Sequence[Train], period: Millis) -> Iterator[Shadow]:
    """Trains that keep within two minutes of another from their origin, or up to their terminus.

    They must be exactly level somewhere, which two trains on one track cannot be: at both ends of
    the stretch, or once if it has three stations in common.
    """
    ends = {train.timing.stations[end] for train in trains for end in (0, -1)}
    at_ends = {
        timing: [call for call, station in enumerate(timing.stations) if station in ends]
        for timing in {train.timing for train in trains}
    }
    for step, time_of in ((_FORWARDS, Train.leaves), (_BACKWARDS, Train.arrives)):
        here: dict[str, list[tuple[Millis, int, int]]] = defaultdict(list)
        for number, train in enumerate(trains):
            # A train that ends here does not leave, and one that starts here does not arrive.
            useless = len(train.calls) - 1 if step == _FORWARDS else 0
            for call in (call for call in at_ends[train.timing] if call != useless):
                here[train.timing.stations[call]].append(
                    (time_of(train, call) % period, number, call)
                )
        for calls in here.values():
            calls.sort()
        for train in trains:
            start = 0 if step == _FORWARDS else len(train.calls) - 1
            time, calls = time_of(train, start), here[train.timing.stations[start]]
            for number, call, gap in _around(calls, time % period, period):
                other = trains[number]
                shift = time + gap - time_of(other, call)
                end = (
                    None if other is train else _level_until(train, start, other, call, shift, step)
                )
                if end is not None:
                    yield Shadow(train, other, min(start, end), max(start, end))


def _around(
    calls: list[tuple[Millis, int, int]], time: Millis, period: Millis
) -> Iterator[tuple[int, int, Millis]]:
    """The trains and calls near a time of the period, with how much later each is."""
    for middle in (time - period, time, time + period):
        if -_NEAR <= middle < period + _NEAR:
            first = bisect_left(calls, (middle - _NEAR,))
            for moment, number, call in calls[first : bisect_right(calls, (middle + _NEAR + 1,))]:
                yield number, call, moment - middle


def _level_until(
    train: Train, start: int, other: Train, call: int, shift: Millis, step: int
) -> int | None:
    """The last call to which a train stays level with another, whose times move by `shift`."""
    ours, theirs = train.timing.stations, other.timing.stations
    ahead = theirs[call + 1 :] if step == _FORWARDS else theirs[:call][::-1]
    if set(ahead).isdisjoint(ours):
        return None
    first_call, later = call, train.start - other.start - shift
    arrivals, departures = train.timing.arrivals, train.timing.departures

    def gap(own: int, place: int) -> Millis:
        """The smaller of those between the two arrivals and between the two departures."""
        least = _NEAR + 1
        if own > 0 and place > 0:
            least = abs(later + arrivals[own] - other.timing.arrivals[place])
        if own < len(ours) - 1 and place < len(theirs) - 1:
            least = min(least, abs(later + departures[own] - other.timing.departures[place]))
        return least

    level, end = [gap(start, call) == 0], start
    for own in range(start + step, len(ours) if step == _FORWARDS else -1, step):
        if ours[own] in ahead:
            place = first_call + step * (ahead.index(ours[own]) + 1)
            apart = gap(own, place)
            if apart > _NEAR or (place - call) * step <= 0:
                # They are still one at the start of a leg that both have next.
                end += step * (level[-1] and own - end == place - call == step)
                break
            level.append(apart == 0)
            end, call = own, place
    return end if sum(level) >= 2 or (len(level) >= 3 and any(level)) else None
