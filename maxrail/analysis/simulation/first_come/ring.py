"""The periods that a batch of first-come runs has open, with their random durations."""

import numpy as np

from maxrail.algebra.integers import Indices, Mask
from maxrail.analysis.simulation.first_come.holdings import Trains
from maxrail.analysis.simulation.first_come.plan import FirstComePlan
from maxrail.analysis.simulation.noise import Doubles, Floats


class PeriodRing:
    """Arrays by position. Those that differ between runs are flat: position x runs + run."""

    def __init__(self, plan: FirstComePlan, runs: int, seed: np.random.SeedSequence) -> None:
        self._plan, self._runs = plan, runs
        self._random = np.random.Generator(np.random.SFC64(seed))
        count, vehicles = len(plan.steps), plan.vehicles
        self.oldest = 0
        """The first period that is not over."""
        self.period, self.step = np.divmod(np.arange(plan.depth * count), count)
        self.next = plan.position(vehicles.next[self.step], self.period + vehicles.lag[self.step])
        self.automatic: Mask = plan.automatic[self.step]

        size = plan.depth * count * runs
        self.times: Doubles = np.empty(size)
        """Infinite until the step is taken."""
        self.separation: Doubles | None = np.zeros(size) if len(plan.replaced) else None
        """The random time that a train waits for another on a resource, beyond the rule."""
        self._earliest: Doubles = np.empty(size)
        self._duration: Doubles = np.empty(size)
        """From the vehicle's step before."""
        self._wait: Doubles = np.empty((plan.depth, len(plan.waited), runs))
        self._feeds = plan.waits_for_feeder.nonzero()[0]
        for period in range(-plan.behind, plan.depth - plan.behind):
            self._open(period)

    def ready(self, cells: Indices, left: Doubles) -> Doubles:
        """When vehicles are ready for these steps, if they took the ones before at `left`."""
        return np.asarray(np.maximum(left + self._duration.take(cells), self._earliest.take(cells)))

    def awaited(self, trains: Trains, patience: tuple[int, Doubles] | None) -> Doubles:
        """When other vehicles let these trains go. Infinite if that is not known yet.

        `patience` has the longest wait for a feeder, and each run's clock.
        """
        plan, steps = self._plan, self._plan.steps
        train, row = plan.waits.rows(trains.step)
        wait, period, run = plan.waits.columns[0].take(row), trains.period[train], trains.run[train]
        process = plan.waited.take(wait)
        source = plan.position(steps.source.take(process), period - steps.tokens.take(process))
        offer = self.times.take(source * self._runs + run)
        offer += self._wait[period % plan.depth, wait, run]
        if patience is not None:
            limit = plan.planned_end.take(process) + period * plan.period + patience[0]
            too_late = np.where(offer < np.inf, offer, patience[1].take(run)) > limit
            offer[too_late & plan.waits_for_feeder.take(wait)] = -np.inf
        latest = np.full(len(trains.step), -np.inf)
        np.maximum.at(latest, train, offer)
        return latest

    def unfinished(self) -> Mask:
        """The runs in which the oldest period is not over."""
        return np.asarray(self._of_period(self.times, self.oldest).max(axis=0) == np.inf)

    def read(self, delays: Floats, held: Mask, missed: Mask) -> None:
        """Fill in the oldest period's delays, and which connections held or were missed."""
        plan, steps, period = self._plan, self._plan.steps, self.oldest
        times = self.times.reshape(-1, self._runs)
        now = self._of_period(self.times, period)
        planned = steps.planned[:, None] + period * plan.period
        np.subtract(now.take(steps.of_event, axis=0), planned, out=delays, casting="same_kind")
        feeder, receiver, feeder_lag, receiver_lag, least = plan.unheld
        if len(feeder):
            arrives = times[plan.position(feeder, period - feeder_lag)] + least[:, None]
            np.greater(arrives, times[plan.position(receiver, period - receiver_lag)], out=missed)
        if not len(self._feeds):
            return
        process = plan.waited[self._feeds]
        receiver, before = steps.target[process], plan.vehicles.previous[steps.target[process]]
        offer = times[plan.position(steps.source[process], period - steps.tokens[process])]
        offer += self._wait[period % plan.depth, self._feeds]
        left = times[plan.position(before, period - plan.vehicles.lag[before])]
        cells = plan.position(receiver, period)[:, None] * self._runs + np.arange(self._runs)
        too_late = offer > now[receiver]
        latest = np.full_like(now, -np.inf)
        np.maximum.at(latest, receiver, np.where(too_late, -np.inf, offer))
        rows = np.searchsorted(plan.transfers, process)
        missed[rows] = too_late
        held[rows] = ~too_late & (offer > self.ready(cells, left)) & (latest == now)[receiver]

    def advance(self) -> None:
        """Forget the earliest period, and open a new one in its place."""
        self._open(self.oldest - self._plan.behind + self._plan.depth)
        self.oldest += 1

    def _of_period(self, values: Doubles, period: int) -> Doubles:
        return np.asarray(
            values.reshape(self._plan.depth, -1, self._runs)[period % self._plan.depth]
        )

    def _open(self, period: int) -> None:
        plan, steps, random, runs = self._plan, self._plan.steps, self._random, self._runs
        self.period.reshape(plan.depth, -1)[period % plan.depth] = period
        steady = steps.steady[:, None] + period * plan.period
        self._of_period(self.times, period)[:] = steady if period < 0 else np.inf
        if period < 0:
            return
        earliest = self._of_period(self._earliest, period)
        earliest[:] = steady
        planned = steps.planned[plan.late_starts, None] + period * plan.period
        late = planned + plan.start_noise.table(random, runs)
        _raise_to(earliest, steps.of_event[plan.late_starts], late)

        duration = self._of_period(self._duration, period)
        duration[:] = plan.least_duration[:, None]
        for rows, extra in plan.own_noise.draw(random, runs):
            process = plan.alongside[rows]
            _raise_to(duration, steps.target[process], plan.minimum[process, None] + extra)
        waits = plan.minimum[plan.waited, None] + plan.wait_noise.table(random, runs)
        self._wait[period % plan.depth] = waits
        if self.separation is not None:
            separation = self._of_period(self.separation, period)
            separation[:] = 0
            extra = plan.resource_noise.table(random, runs)
            _raise_to(separation, steps.target[plan.replaced], extra)


def _raise_to(table: Doubles, rows: Indices, values: Doubles | Floats) -> None:
    """As `np.maximum.at`, which is slow for whole rows."""
    twice = np.bincount(rows, minlength=1)[rows] > 1
    if twice.any():
        for row, value in zip(rows[twice], values[twice], strict=True):
            np.maximum(table[row], value, out=table[row])
        rows, values = rows[~twice], values[~twice]
    table[rows] = np.maximum(table[rows], values)
