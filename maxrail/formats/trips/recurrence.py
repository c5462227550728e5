"""Where in the day, and after how long, a route's trains repeat exactly."""

from collections.abc import Sequence

import numpy as np

from maxrail.algebra.integers import Integers, Mask
from maxrail.formats.trips.trains import Timing, Train
from maxrail.network.units import HOUR, Millis

LONGEST_PERIOD = 2 * HOUR
_LEAST_STRETCH = 2 * HOUR
# Further apart than any two starts, so that one number can hold a timing and a start.
_TIMING_STEP = 2**42


class Recurrence:
    """One route's trains, seen from each of the moments at which a window might start.

    A train repeats another if it has the same stops and times, arrivals included, a period later.
    """

    def __init__(self, trains: Sequence[Train], moments: Integers, service_lasts: Millis) -> None:
        numbers: dict[Timing, int] = {}
        self._keys = np.unique(
            [numbers.setdefault(t.timing, len(numbers)) * _TIMING_STEP + t.start for t in trains]
        )
        self._key_starts = (self._keys + _TIMING_STEP // 2) % _TIMING_STEP - _TIMING_STEP // 2
        self._order = np.argsort(self._key_starts, kind="stable")
        self._starts = self._key_starts[self._order]
        self._moments = moments
        # A source of under two hours is judged by what it has.
        self._least_stretch = min(_LEAST_STRETCH, service_lasts)

    def periods(self) -> list[Millis]:
        """Those worth trying: the gaps between a window's first train and others like it."""
        firsts = np.searchsorted(self._starts, self._moments)
        gaps: set[Millis] = set()
        for key in self._keys[self._order[np.unique(firsts[firsts < len(self._keys)])]]:
            near = np.searchsorted(self._keys, [key - LONGEST_PERIOD, key + LONGEST_PERIOD + 1])
            gaps.update(abs(self._keys[near[0] : near[1]] - key).tolist())
        return sorted(gaps - {0})

    def stretch(self, period: Millis) -> tuple[Integers, Integers]:
        """For each window, the trains in the stretch of the day that repeats it, and its length.

        Both are 0 unless the stretch lasts two hours and two periods.
        """
        starts, ends = self._key_starts, self._moments + period
        differences = np.concatenate(
            [
                starts[~self._has(self._keys + period)] + period,
                starts[~self._has(self._keys - period)],
            ]
        )
        differences.sort()
        place = np.searchsorted(differences, ends).clip(1, len(differences) - 1)
        since, until = differences[place - 1] - period, differences[place]
        runs = np.searchsorted(self._starts, ends) > np.searchsorted(self._starts, self._moments)
        repeats = runs & (until - since > max(self._least_stretch, 2 * period))
        trains = np.searchsorted(self._starts, until) - np.searchsorted(
            self._starts, since, side="right"
        )
        return trains * repeats, (until - since) * repeats

    def _has(self, keys: Integers) -> Mask:
        places = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        return np.asarray(self._keys[places] == keys)
