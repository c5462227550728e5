"""Random extra times, drawn for many runs at once."""

from dataclasses import dataclass
from functools import cached_property
from math import gamma

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Indices, Mask
from maxrail.network.laws import Law

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
NO_LAW = -1


@dataclass(frozen=True, eq=False)
class Noise:
    """The extra time of each of some processes or events, in milliseconds.

    Row r has the family and shape of `laws[law[r]]`, or `NO_LAW`, and the mean `mean[r]`.
    """

    laws: tuple[Law, ...]
    law: Indices
    mean: Floats

    def __getitem__(self, rows: Indices | Mask) -> "Noise":
        return Noise(self.laws, self.law[rows], self.mean[rows])

    def without(self, rows: Mask) -> "Noise":
        """The same, with no extra time for these rows."""
        return Noise(self.laws, np.where(rows, NO_LAW, self.law), self.mean)

    @property
    def disturbed(self) -> Indices:
        """The rows that have a law."""
        return np.flatnonzero(self.law != NO_LAW)

    @cached_property
    def _rows_by_law(self) -> list[tuple[Law, Indices, Floats]]:
        numbers = np.unique(self.law[self.disturbed]).tolist()
        groups = ((self.laws[n], np.flatnonzero(self.law == n)) for n in numbers)
        return [(law, rows, self.mean[rows, None]) for law, rows in groups]

    def draw(self, random: np.random.Generator, runs: int) -> list[tuple[Indices, Floats]]:
        """For each law, its rows, and their extra times with a column for each run."""
        drawn = []
        for law, rows, means in self._rows_by_law:
            extra = with_mean_one(law, random, (len(rows), runs))
            drawn.append((rows, np.multiply(extra, means, out=extra)))
        return drawn

    def table(self, random: np.random.Generator, runs: int) -> Floats:
        """`draw` as one array, with zeros for the rows that have no law."""
        table = np.zeros((len(self.law), runs), dtype=np.float32)
        for rows, extra in self.draw(random, runs):
            table[rows] = extra
        return table


def with_mean_one(law: Law, random: np.random.Generator, size: tuple[int, int]) -> Floats:
    """Random values of a law's family and shape, scaled to a mean of 1."""
    if law.family == "lognormal":
        sample = random.standard_normal(size, dtype=np.float32)
        return np.asarray(np.exp(law.shape * sample - law.shape**2 / 2))
    sample = random.standard_exponential(size, dtype=np.float32)
    if law.family == "weibull":
        return np.asarray(sample ** (1 / law.shape) / gamma(1 + 1 / law.shape))
    return sample
