"""Simulating variants with common random numbers: run n meets the same luck in each of them."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from zlib import crc32

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.schedule.time_order import period_shifts
from maxrail.analysis.simulation.disturbances import disturbed
from maxrail.analysis.simulation.engines import batch_sizes, plan_runs, start_runs
from maxrail.analysis.simulation.noise import Doubles, Floats, Noise, with_mean_one
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import shifted_tokens
from maxrail.network.laws import Law
from maxrail.network.schema import Disturbance
from maxrail.network.tables import column
from maxrail.network.units import MINUTE, Millis
from maxrail.planning.comparison.shared_places import SharedPlaces


class _Luck:
    """A random number for each key, period and run, which depends on nothing else."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._numbers: dict[Hashable, int] = {}
        self._tables: dict[tuple[Law, int], Floats] = {}
        self._batch = self._period = 0

    def number(self, keys: Iterable[Hashable]) -> Indices:
        """New keys get later rows, which leaves the earlier rows of a table as they were."""
        return column([self._numbers.setdefault(key, len(self._numbers)) for key in keys])

    def turn_to(self, batch: int, period: int, longest_lag: int) -> None:
        """Make this the period that `draw` counts back from."""
        self._batch, self._period = batch, period
        self._tables = {
            key: table for key, table in self._tables.items() if 0 < period <= key[1] + longest_lag
        }

    def draw(self, law: Law, numbers: Indices, lags: Integers, runs: int) -> Floats:
        """Values with a mean of 1: a row for each of `numbers`, and a column for each run."""
        drawn = np.zeros((len(numbers), runs), dtype=np.float32)
        # A train that set out before the run began is left alone, wherever it is timed.
        for lag in set(lags[lags <= self._period].tolist()):
            key = law, self._period - lag
            if key not in self._tables:
                entropy = self._seed, self._batch, key[1], crc32(repr(law).encode())
                random = np.random.Generator(np.random.SFC64(entropy))
                self._tables[key] = with_mean_one(law, random, (len(self._numbers), runs))
            drawn[lags == lag] = self._tables[key][numbers[lags == lag]]
        return drawn


@dataclass(frozen=True, eq=False)
class _KeyedNoise(Noise):
    """Noise that takes its random numbers from `luck`, by each row's key."""

    luck: _Luck
    key: Indices
    lag: Integers

    def __getitem__(self, rows: Indices | Mask) -> "_KeyedNoise":
        columns = self.law[rows], self.mean[rows], self.luck, self.key[rows], self.lag[rows]
        return _KeyedNoise(self.laws, *columns)

    def without(self, rows: Mask) -> "_KeyedNoise":
        return replace(self, law=super().without(rows).law)

    def draw(self, random: np.random.Generator, runs: int) -> list[tuple[Indices, Floats]]:
        return [
            (rows, self.luck.draw(law, self.key[rows], self.lag[rows], runs) * means)
            for law, rows, means in self._rows_by_law
        ]


@dataclass(frozen=True, eq=False)
class Outcomes:
    """For each run of one variant, its figures over the shared stops."""

    delay: Doubles
    """The mean, in minutes."""
    punctuality: Doubles
    growth: Doubles
    """The mean delay in the second half of the run, less that in the first."""


@dataclass(eq=False, kw_only=True)
class PairedRuns:
    """One experiment, to be made on each variant in turn."""

    places: SharedPlaces
    disturbances: Sequence[Disturbance]
    runs: int
    periods: int
    warmup: int
    seed: int
    late: Millis
    max_wait: Millis | None

    def __post_init__(self) -> None:
        self._luck = _Luck(self.seed)
        self._batches: list[int] = []

    def outcomes(self, graph: EventGraph) -> Outcomes:
        """Run one variant. Raises `DeadlockError`."""
        model = disturbed(graph, self.disturbances)
        graph = model.graph
        tokens = shifted_tokens(graph, period_shifts(graph, schedule_of(graph)))
        process_noise = self._keyed(model.process_noise, self.places.process_keys(graph, tokens))
        start_noise = self._keyed(model.start_noise, [(name, 0) for name in graph.event_ids])
        model = replace(model, process_noise=process_noise, start_noise=start_noise)
        plan, _ = plan_runs(model, self.warmup + self.periods, reorder=False)
        self._batches = self._batches or batch_sizes(plan, self.runs)

        weights = self.places.weights(graph)
        stops, longest_lag = np.flatnonzero(weights), int(process_noise.lag.max(initial=0))
        weights = weights[stops].astype(np.float32)
        parts = []
        for batch, count in enumerate(self._batches):
            runs = start_runs(plan, count, np.random.SeedSequence(0), self.max_wait)
            halves, tardy = np.zeros((2, count)), np.zeros(count)
            for period in range(self.warmup + self.periods):
                self._luck.turn_to(batch, period, longest_lag)
                runs.step()
                if period >= self.warmup:
                    delays = runs.delays[stops]
                    halves[2 * (period - self.warmup) // self.periods] += weights @ delays
                    tardy += weights @ (delays > self.late)
            second = self.periods // 2
            growth = halves[1] / max(second, 1) - halves[0] / (self.periods - second)
            mean = halves.sum(axis=0) / self.periods
            parts.append([mean / MINUTE, (1 - tardy / self.periods).clip(0), growth / MINUTE])
        return Outcomes(*np.concatenate(parts, axis=1))

    def _keyed(self, noise: Noise, keys: Sequence[tuple[Hashable, int]]) -> _KeyedNoise:
        rows = noise.disturbed.tolist()
        number, lag = np.zeros((2, len(keys)), dtype=np.int64)
        number[rows] = self._luck.number(keys[row][0] for row in rows)
        lag[rows] = [keys[row][1] for row in rows]
        return _KeyedNoise(noise.laws, noise.law, noise.mean, self._luck, number, lag)
