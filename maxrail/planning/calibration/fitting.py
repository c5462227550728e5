"""Adjusting each place's law until the simulated delay there is the observed one.

Observed durations hold knock-on delay already, so they cannot be used as laws. Here the knock-on
delay arises in the simulation, and the laws take up only what it leaves unexplained.
"""

from collections.abc import Callable
from itertools import pairwise
from math import ceil

import numpy as np

from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.simulation.disturbances import disturbed
from maxrail.analysis.simulation.engines import plan_runs, start_runs
from maxrail.analysis.simulation.noise import Doubles
from maxrail.graph.event_graph import EventGraph
from maxrail.network.schema import Disturbance
from maxrail.network.units import HOUR, MINUTE, SECOND
from maxrail.planning.calibration.place_laws import PlaceLaws
from maxrail.planning.calibration.timing_points import NO_POINT, TimingPoints, trips_of

_ROUNDS, _ROUNDS_AVERAGED = 30, 10
# Large steps make the fit swing, since each delay spreads to the trains behind.
_FIRST_GAIN, _LONGEST_STEP = 0.7, 0.5 * MINUTE
# A step that mostly undoes the one before is such a swing, and lowers the gain.
_SWING, _DAMPING = 0.3, 0.7
_NEAR_LIMIT = SECOND
# Just under all, so that a mismatch which is the same everywhere fades too.
_LEFT_TO_EARLIER_PLACES = 0.95
_FIRST_SHAPE, _SHAPES = 1.0, (0.5, 2.0)
_SHAPE_GAIN, _LONGEST_SHAPE_STEP = 0.5, 0.05
# Lateness is the sum of the shares that are over 1, 2, ... minutes late. Whole minutes mean the
# same in a rounded table, and a few very late trains cannot sway it.
_MINUTES = np.arange(1, 16)
_LATENESS = _MINUTES <= 6
_WARM_UP = _MEASURED = 6 * HOUR
_MOST_PERIODS = 25
_VALUES_A_PERIOD, _FEWEST_RUNS, _MOST_RUNS = 2**17, 8, 256


class Fit:
    """A graph's laws on their way to matching the observations."""

    def __init__(self, graph: EventGraph, points: TimingPoints, *, reorder: bool) -> None:
        self._graph, self._points, self._reorder = graph, points, reorder
        self.laws = laws = PlaceLaws(graph)
        # One row for each process or start: its place, the points round it, and its share of them.
        rows: list[tuple[int, int, int, float]] = []
        start_place = dict(zip(laws.places.starts.tolist(), laws.places.of_start, strict=True))
        for trip in trips_of(graph):
            timed = [n for n, event in enumerate(trip) if points.of_event[event] != NO_POINT]
            if timed and timed[0] == 0:
                rows.append((start_place[trip[0]], NO_POINT, points.of_event[trip[0]], 1))
            for first, last in pairwise(timed):
                ends = points.of_event[trip[first]], points.of_event[trip[last]]
                places = laws.places.of_process[graph.next_process[trip[first:last]]]
                rows += [(place, *ends, 1 / len(places)) for place in places]
        table = np.array(rows).reshape(-1, 4)
        self._place, self._before, self._after = table[:, :3].T.astype(np.intp)
        self._share = table[:, 3]
        self.observations = self._by_place(points.count[self._after])
        """For each place, how many observations its law rests on. With 0 it has none."""
        self.excess = np.zeros(len(laws.places.names))
        self.shape = _FIRST_SHAPE

    def _by_place(self, values: Doubles) -> Doubles:
        size = len(self.laws.places.names)
        total, count = (np.bincount(self._place, w, size) for w in (values, None))
        return np.asarray(total / np.maximum(count, 1))

    def _change(self, after: Doubles, before: Doubles) -> Doubles:
        """By place, the value at the point after it less that at the point before."""
        earlier = np.where(self._before == NO_POINT, 0, before[self._before])
        return self._by_place((after[self._after] - earlier) * self._share)

    def _wanted(self, missing: Doubles) -> Doubles:
        """Each place answers for the lateness that is missing after it and not before it, and also
        for what the places just before it cannot remove, since they are at their limit."""
        at_limit = self.excess <= self.laws.least_excess + _NEAR_LIMIT
        rows = np.bincount(self._after, minlength=len(missing))
        stuck = np.bincount(self._after, at_limit[self._place], len(missing)) / np.maximum(rows, 1)
        mended = _LEFT_TO_EARLIER_PLACES * (1 - stuck * (missing < 0))
        return self._change(missing, missing * mended)

    @property
    def observed_change(self) -> Doubles:
        """By how much the mean observed delay grows at each place."""
        points = self._points
        delay = np.maximum(points.observed_delay, 0)
        mean = np.bincount(points.observed_point, delay) / points.count
        return self._change(mean, mean)

    def disturbances(self) -> tuple[Disturbance, ...]:
        """The laws as they stand."""
        return self.laws.entries(self.excess, self.shape, self.observations > 0)

    def run(self, seed: int, progress: Callable[[float], None]) -> None:
        """Simulate and adjust, round after round. The result is the mean of the last rounds."""
        points = self._points
        observed = _shares_later(points.observed_point, points.observed_delay, len(points.count))
        events = np.bincount(points.of_event + 1, minlength=len(points.count) + 1)[1:]
        history, gain, last = [], _FIRST_GAIN, np.zeros_like(self.excess)
        for number, own_seed in enumerate(np.random.SeedSequence(seed).spawn(_ROUNDS)):
            simulated = self._simulated(own_seed)
            lateness = (observed - simulated)[:, _LATENESS].sum(axis=1) * MINUTE
            wanted = self._wanted(lateness)
            if wanted @ last < -_SWING * np.linalg.norm(wanted) * np.linalg.norm(last):
                gain *= _DAMPING
            step, last = gain * wanted, wanted
            self.excess = np.maximum(
                self.excess + step.clip(-_LONGEST_STEP, _LONGEST_STEP), self.laws.least_excess
            )
            wider = _spread(events @ observed) / _spread(events @ simulated) - 1
            change = np.clip(_SHAPE_GAIN * wider, -_LONGEST_SHAPE_STEP, _LONGEST_SHAPE_STEP)
            self.shape = float(np.clip(self.shape + change, *_SHAPES))
            history.append((self.excess, self.shape))
            progress((number + 1) / _ROUNDS)
        excesses, shapes = zip(*history[-_ROUNDS_AVERAGED:], strict=True)
        self.excess, self.shape = np.mean(excesses, axis=0), float(np.mean(shapes))

    def _simulated(self, seed: np.random.SeedSequence) -> Doubles:
        warmup, periods, count = trial_size(self._graph)
        model = disturbed(self._graph, self.disturbances())
        plan, _ = plan_runs(model, warmup + periods, reorder=self._reorder)
        runs = start_runs(plan, count, seed)
        timed = np.flatnonzero(self._points.of_event != NO_POINT)
        delays = []
        for period in range(warmup + periods):
            runs.step()
            delays += [runs.delays[timed]] if period >= warmup else []
        point = np.repeat(self._points.of_event[timed], periods * count)
        return _shares_later(point, np.hstack(delays).ravel(), len(self._points.count))


def trial_size(graph: EventGraph) -> tuple[int, int, int]:
    """The warm-up periods, the measured periods and the runs of one round."""
    period = schedule_of(graph).period
    warmup, periods = (min(ceil(span / period), _MOST_PERIODS) for span in (_WARM_UP, _MEASURED))
    return (
        warmup,
        periods,
        min(max(_VALUES_A_PERIOD // graph.event_count, _FEWEST_RUNS), _MOST_RUNS),
    )


def _spread(later: Doubles) -> float:
    """The mean of `_MINUTES`, each weighted by the trains that are later. A long tail raises it."""
    return float(later @ _MINUTES / later.sum()) if later.any() else 1.0


def _shares_later(point: np.ndarray, delay: np.ndarray, point_count: int) -> Doubles:
    """For each point, the share of its delays that are over each of `_MINUTES`."""
    width = len(_MINUTES) + 1
    passed = np.clip(np.ceil(delay / MINUTE) - 1, 0, len(_MINUTES)).astype(np.intp)
    counts = np.bincount(point * width + passed, minlength=point_count * width).reshape(-1, width)
    later = counts[:, ::-1].cumsum(axis=1)[:, ::-1]
    return np.asarray(later[:, 1:] / np.maximum(later[:, :1], 1))
