"""Finding the period at which a day's routes repeat, and where it should start."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maxrail.formats.trips.model import TripRoute
from maxrail.formats.trips.recurrence import LONGEST_PERIOD, Recurrence
from maxrail.formats.trips.trains import Train
from maxrail.network.tables import column
from maxrail.network.units import HOUR, MINUTE, Millis

USUAL_START = 10 * HOUR
_HALF_HOUR = 30 * MINUTE
_NEARLY_ALL = 0.9
_FEW = 0.05


@dataclass(frozen=True)
class Pattern:
    """A window, and the routes that repeat around it."""

    start: Millis
    period: Millis
    repeating: dict[TripRoute, int]
    """How many trains of each it stands for."""

    @property
    def trains(self) -> int:
        """How many it stands for in all."""
        return sum(self.repeating.values())


class PeriodSearch:
    """Tries a window at every half hour, or only at `start`, and every period, or only `period`."""

    def __init__(self, trains: Sequence[Train], start: Millis | None, period: Millis | None):
        self._starts = column([train.start for train in trains])
        self._departures = column([len(train.calls) - 1 for train in trains])
        first, last = trains[0].start, trains[-1].start
        self._free = start is None
        self._moments = [start] if start is not None else _moments_between(first, last)
        self._trains: dict[TripRoute, list[Train]] = defaultdict(list)
        for train in trains:
            self._trains[train.route].append(train)
        self._route_of = [train.route for train in trains]

        # For each moment: the routes that repeat at each period, and each route's own period.
        self._found: list[dict[Millis, dict[TripRoute, int]]] = [{} for _ in self._moments]
        self._own: list[dict[TripRoute, Millis]] = [{} for _ in self._moments]
        for route, own in self._trains.items():
            recurrence = Recurrence(own, column(self._moments), last - first)
            for length in [period] if period else recurrence.periods():
                counts, lasts = recurrence.stretch(length)
                # Two trips alike are a coincidence, unless the gap is a round one.
                is_pattern = length % _HALF_HOUR == 0 or last - first < 3 * length
                for moment in np.flatnonzero(counts).tolist():
                    self._found[moment].setdefault(length, {})[route] = int(counts[moment])
                    if is_pattern or lasts[moment] > 3 * length:
                        self._own[moment].setdefault(route, length)

    def shortest(self) -> Pattern | None:
        """The best window at which the routes that repeat share a period and make half the day."""
        found = (self._shared_period(moment) for moment in range(len(self._moments)))
        return _best([pattern for pattern in found if pattern and self._is_half(pattern)])

    def at(self, period: Millis) -> Pattern:
        """The best window of a given period, among those in which trains run."""
        patterns = [
            Pattern(start, period, found.get(period, {}))
            for start, found in zip(self._moments, self._found, strict=True)
        ]
        sizes = [len(self._between(p.start, p.start + period)) for p in patterns]
        if self._starts[-1] - self._starts[0] < period:
            return patterns[0]
        busy = [p for p, size in zip(patterns, sizes, strict=True) if 2 * size >= max(sizes)]
        return _best(busy) or patterns[0]

    def own_periods(self) -> dict[TripRoute, Millis]:
        """Each route's shortest period, if most of the trains repeat though not all together."""
        nearest = sorted(
            range(len(self._moments)), key=lambda n: abs(self._moments[n] - USUAL_START)
        )
        for moment in nearest:
            own = self._own[moment]
            pattern = Pattern(self._moments[moment], LONGEST_PERIOD, dict.fromkeys(own, 0))
            if len(set(own.values())) > 1 and self._is_half(pattern):
                return own
        return {}

    def _shared_period(self, moment: int) -> Pattern | None:
        own, start = self._own[moment], self._moments[moment]
        patterns = [Pattern(start, *item) for item in sorted(self._found[moment].items())]
        shared = [pattern for pattern in patterns if own and own.keys() <= pattern.repeating.keys()]
        if not shared:
            shared = [pattern for pattern in patterns if own and self._nearly_shared(pattern, own)]
        for pattern in shared:
            # Uneven gaps can look like a period for a while.
            rivals = (other for other in shared if other.period % pattern.period)
            if all(other.trains * _NEARLY_ALL <= pattern.trains for other in rivals):
                return pattern
        return None

    def _nearly_shared(self, pattern: Pattern, own: dict[TripRoute, Millis]) -> bool:
        """A few odd routes do not cost the rest their pattern, if each has a trip a period."""
        around = self._between(pattern.start, pattern.start + LONGEST_PERIOD)
        odd_routes = own.keys() - pattern.repeating.keys()
        odd = [n for n in around if self._route_of[n] in odd_routes]
        if self._departures[odd].sum() > _FEW * self._departures[around.start : around.stop].sum():
            return False
        counts = Counter(self._route_of[n] for n in odd)
        return all(count * pattern.period >= LONGEST_PERIOD for count in counts.values())

    def _is_half(self, pattern: Pattern) -> bool:
        around = self._between(pattern.start, pattern.start + LONGEST_PERIOD)
        departures = self._departures[around.start : around.stop]
        repeating = departures[[self._route_of[n] in pattern.repeating for n in around]].sum()
        # A quiet night does not stand for the day, unless the user asks for it.
        day_lasts = max(int(self._starts[-1] - self._starts[0]), LONGEST_PERIOD)
        usual = self._departures.sum() * LONGEST_PERIOD / day_lasts if self._free else 0
        return bool(2 * repeating >= max(departures.sum(), usual))

    def _between(self, start: Millis, end: Millis) -> range:
        return range(*np.searchsorted(self._starts, [start, end]))


def _moments_between(first: Millis, last: Millis) -> list[Millis]:
    return [first, *range(first - first % _HALF_HOUR + _HALF_HOUR, last + 1, _HALF_HOUR)]


def _best(patterns: list[Pattern]) -> Pattern | None:
    """Nearest the usual start, of those that stand for nearly the most trains and most routes."""
    most = max((pattern.trains for pattern in patterns), default=0)
    good = (pattern for pattern in patterns if pattern.trains >= _NEARLY_ALL * most)
    return min(good, key=lambda p: (-len(p.repeating), abs(p.start - USUAL_START)), default=None)
