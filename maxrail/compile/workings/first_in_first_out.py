"""Pairing the vehicles that are ready at a station with the departures there, round the period."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from maxrail.graph.route import Moment


def first_in_first_out(
    ready: Sequence[Moment], leaving: Sequence[Moment], period: Moment
) -> Iterator[tuple[int, int, int]]:
    """Indices into `ready` and `leaving`, with how many periods later the departure is taken.

    Where their numbers differ, those that would wait longest are left out.

    >>> list(first_in_first_out([10, 50], [5, 20], 60))
    [(0, 1, 0), (1, 0, 1)]
    """
    moments = sorted(
        [(time % period, False, index) for index, time in enumerate(ready)]
        + [(time % period, True, index) for index, time in enumerate(leaving)]
    )
    paired = _worth_pairing(moments)
    arrivals, departures = (
        [(phase, index) for phase, leaves, index in moments if leaves is side and index in kept]
        for side, kept in zip((False, True), paired, strict=True)
    )
    phases = [phase for phase, _ in departures]
    offset = max((bisect_left(phases, at) - n for n, (at, _) in enumerate(arrivals)), default=0)
    for place, (_, arrival) in enumerate(arrivals):
        later, index = divmod(place + offset, len(departures))
        departure = departures[index][1]
        yield (
            arrival,
            departure,
            int(later + ready[arrival] // period - leaving[departure] // period),
        )


def _worth_pairing(moments: list[tuple[Moment, bool, int]]) -> tuple[set[int], set[int]]:
    arrivals: set[int] = set()
    departures: set[int] = set()
    waiting: list[int] = []
    for second_round in (False, True):
        for _, leaves, index in moments:
            if not leaves and not second_round:
                waiting.append(index)
            elif leaves and waiting and index not in departures:
                arrivals.add(waiting.pop())
                departures.add(index)
    return arrivals, departures
