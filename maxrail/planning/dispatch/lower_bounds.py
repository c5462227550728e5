"""Lower bounds from each track taking its trains one at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxrail.planning.dispatch.layout import Layout

Floats = NDArray[Any]


class Queues:
    """Arrays have a row for each track and a column for each train. Times are in `unit`s."""

    def __init__(self, layout: Layout, unit: int) -> None:
        shape = len(layout.tracks), len(layout.trains)
        self._entry, self._exit = np.zeros((2, *shape), dtype=np.intp)
        self._used = np.zeros(shape, dtype=np.bool_)
        for number, track in enumerate(layout.tracks):
            for use in track.uses:
                cell = number, use.train
                self._entry[cell], self._exit[cell], self._used[cell] = use.entry, use.exit, True
        along = np.cumsum(layout.minimum) // unit
        finals = [train.events[-1] for train in layout.trains]
        self._clear = np.array([track.clear // unit for track in layout.tracks])[:, None]
        self._holds = (along[self._exit] - along[self._entry] + self._clear) * self._used * 1.0
        self._rest = (along[finals] - along[self._exit]) * self._used
        shortest = self._holds.min(axis=1, where=self._used, initial=np.inf, keepdims=True)
        self._stairs = shortest * np.arange(1, shape[1] + 1)
        self._shortest = shortest

    def last_arrival(self, times: Floats, to_finish: Floats) -> float:
        """Trains that enter after some time, and have some way still to go, must all fit between.

        `to_finish` is, for each event, the least time from it to the last arrival.
        """
        heads, tails = times[self._entry] * self._used, to_finish[self._exit] * self._used
        later = (heads[:, None, :] >= heads[:, :, None]) * self._holds[:, None, :]
        busy = later @ (tails[:, :, None] >= tails[:, None, :])
        ends = heads[:, :, None] + busy + (tails - self._clear)[:, None, :]
        return float(ends.max(where=busy > 0, initial=0))

    def total_arrival(self, times: Floats, finish: Floats) -> float:
        """The k-th train out of a track is no earlier than if all were as fast as the fastest."""
        heads = np.sort(np.where(self._used, times[self._entry], np.inf), axis=1)
        queued = np.maximum.accumulate(heads - self._stairs, axis=1) + self._stairs + self._shortest
        anyway = np.sort(np.where(self._used, finish - self._rest, np.inf), axis=1)
        lost = np.subtract(
            queued - self._clear, anyway, where=heads < np.inf, out=np.zeros(heads.shape)
        )
        return float(finish.sum(dtype=np.float64) + lost.clip(0).sum(axis=1).max(initial=0))
