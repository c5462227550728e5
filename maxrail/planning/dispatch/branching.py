"""Branch and bound over which of two trains goes first on a track.

A node holds the longest path between every two events under the choices so far, so it can price
both ways of every open choice at once. A way that would close a circuit or pass the bound forces
the other. The search branches on the conflict whose cheaper way costs most.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import gcd, inf
from time import monotonic

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.network.units import Millis
from maxrail.planning.dispatch.layout import Layout, Train
from maxrail.planning.dispatch.lower_bounds import Floats, Queues
from maxrail.planning.dispatch.orders import (
    Orders,
    Situation,
    control_arcs,
    earliest_times,
    waits_of,
)

MOST_EVENTS = 2_000
_MOST_BYTES = 1_000_000_000


@dataclass(eq=False)
class _Node:
    longest: Floats
    """From the row's event to the column's. The last row is from time 0: the earliest times."""
    open: Indices


@dataclass
class Bounds:
    """What a plan may not pass to be of interest."""

    last: float = inf
    total: float = inf


class Branching:
    """Choice c is either arc `[0, c]` or arc `[1, c]` of `source` and `target`."""

    def __init__(self, layout: Layout, situation: Situation, deadline: float) -> None:
        self._layout, self._situation, self._deadline = layout, situation, deadline
        self.finished = False
        """Whether the last search covered everything."""
        clears = [track.clear for track in layout.tracks]
        self._unit = gcd(*layout.minimum, *clears, *situation.not_before) or 1
        uses = sum(len(track.uses) * track.clear for track in layout.tracks)
        horizon = (max(situation.not_before) + sum(layout.minimum) + uses) // self._unit
        # Whole numbers in floats, which bring their own minus infinity.
        self._type = np.float32 if horizon < 2**22 else np.float64
        self._finals = np.array([train.events[-1] for train in layout.trains])
        self._queues = Queues(layout, self._unit)
        self._fixed: list[tuple[int, int, Millis]] = []
        self._alone = earliest_times(waits_of(layout, ()), situation)
        choices = np.array(list(self._choices()), dtype=np.int64).reshape(-1, 7).T
        self._source, self._target, self._trains = choices[0:2], choices[2:4], choices[4:6]
        self._clear = (choices[6] // self._unit).astype(self._type)

    def _choices(self) -> Iterator[tuple[int, ...]]:
        trains = self._layout.trains
        leads = {
            (a, b)
            for a, b in combinations(sorted(range(len(trains)), key=self._progress), 2)
            if self._leads(trains[a], trains[b])
        }
        for track, fixed in zip(self._layout.tracks, self._situation.entered, strict=True):
            free = [use for use in track.uses if use not in fixed]
            self._fixed += control_arcs(track, fixed)
            for use in free:
                self._fixed += control_arcs(track, [*fixed[-1:], use])
            for a, b in combinations(free, 2):
                alike = (
                    a.entry - trains[a.train].events.start == b.entry - trains[b.train].events.start
                )
                if alike and ((a.train, b.train) in leads or (b.train, a.train) in leads):
                    self._fixed += control_arcs(
                        track, (a, b) if (a.train, b.train) in leads else (b, a)
                    )
                elif a.train != b.train:
                    yield a.exit, b.exit, b.entry, a.entry, a.train, b.train, track.clear

    def _progress(self, train: int) -> list[Millis]:
        return [self._alone[event] for event in self._layout.trains[train].events]

    def _leads(self, first: Train, second: Train) -> bool:
        """Of two like trains, one that is ahead everywhere gains nothing by being overtaken."""
        minimum = self._layout.minimum
        first_way, second_way = (
            [
                (stop.at, end - start)
                for stop, (start, end) in zip(t.trip.stops, t.calls, strict=True)
            ]
            for t in (first, second)
        )
        return first_way == second_way and all(
            minimum[a] == minimum[b] and self._alone[a] <= self._alone[b]
            for a, b in zip(first.events, second.events, strict=True)
        )

    def plans_within(self, bounds: Bounds, *, by_total: bool) -> Iterator[Orders]:
        """Feasible plans within `bounds`, which the caller tightens after each."""
        self.finished, root = False, self._root()
        stack: list[tuple[_Node, tuple[int, int] | None]] = [] if root is None else [(root, None)]
        while stack:
            if (
                monotonic() > self._deadline
                or len(stack) * stack[-1][0].longest.nbytes > _MOST_BYTES
            ):
                return
            node, way = stack.pop()
            if way is not None:
                self._choose(node, *way)
            outcome = self._narrow(node, bounds, by_total)
            if outcome is True:
                yield self._orders(node)
            elif outcome is not False:
                cheaper, choice = outcome
                node.open = node.open[node.open != choice]
                stack.append((_Node(node.longest.copy(), node.open), (1 - cheaper, choice)))
                stack.append((node, (cheaper, choice)))
        self.finished = True

    def _root(self) -> _Node | None:
        size, unit = len(self._alone), self._unit
        longest = np.full((size + 1, size), -inf, dtype=self._type)
        longest[size] = [time // unit for time in self._alone]
        for train in self._layout.trains:
            span = slice(train.events.start, train.events.stop)
            along = np.cumsum(self._layout.minimum[span]) // unit
            longest[span, span] = np.where(
                np.tri(len(along), dtype=bool).T, along - along[:, None], -inf
            )
        for source, target, clear in self._fixed:
            if longest[target, source] > -inf:
                return None
            _add_arc(longest, source, target, clear // unit)
        return _Node(longest, np.arange(len(self._clear)))

    def _choose(self, node: _Node, way: int, choice: int) -> None:
        _add_arc(
            node.longest, self._source[way, choice], self._target[way, choice], self._clear[choice]
        )

    def _narrow(self, node: _Node, bounds: Bounds, by_total: bool) -> bool | tuple[int, int]:
        """Make the forced choices. False for a dead end, True for a plan, else a way to try."""
        longest = node.longest
        most_last, most_total = (np.floor(b / self._unit) for b in (bounds.last, bounds.total))
        while True:
            times, finish = longest[-1], longest[-1, self._finals]
            if finish.max() > most_last or finish.sum(dtype=np.float64) > most_total:
                return False
            to_finish = longest[:, self._finals]
            if self._queues.last_arrival(times, to_finish.max(axis=1)) > most_last:
                return False
            if most_total < inf and self._queues.total_arrival(times, finish) > most_total:
                return False
            source, target, clear = (
                self._source[:, node.open],
                self._target[:, node.open],
                self._clear[node.open],
            )
            undecided = (longest[source, target] < clear).all(axis=0)
            node.open, source, target = (
                node.open[undecided],
                source[:, undecided],
                target[:, undecided],
            )
            ready = times[source] + clear[undecided]
            after = np.maximum(ready[..., None] + to_finish[target], finish)
            last, total = after.max(axis=2), after.sum(axis=2, dtype=np.float64)
            barred = (last > most_last) | (total > most_total) | (longest[target, source] > -inf)
            if barred.all(axis=0).any():
                return False
            forced = np.flatnonzero(barred.any(axis=0))
            if not len(forced):
                break
            ways = barred[0, forced].astype(np.intp)
            # The tightest first, since it implies most of the others.
            for place in np.argsort((times[target] - ready)[ways, forced]).tolist():
                way, choice = int(ways[place]), int(node.open[forced[place]])
                if longest[self._target[way, choice], self._source[way, choice]] > -inf:
                    return False
                self._choose(node, way, choice)

        # With no clearance, two trains could seem to swap places in no time.
        early = (times[target] < ready) | ((times[target] == ready) & (clear[undecided] == 0))
        conflicts = np.flatnonzero(early.all(axis=0))
        if not len(conflicts):
            return True
        if most_total < inf and self._disjoint_losses(
            node, conflicts, after - finish
        ) > most_total - finish.sum(dtype=np.float64):
            return False
        cost = total[:, conflicts] - finish.sum(dtype=np.float64)
        if not by_total:
            cost = cost / len(finish) + 4 * (last[:, conflicts] - finish.max())
        pick = int(np.argmax(cost.min(axis=0) + cost.max(axis=0) / 1000))
        return int(cost[:, pick].argmin()), int(node.open[conflicts[pick]])

    def _disjoint_losses(self, node: _Node, conflicts: Indices, losses: Floats) -> float:
        """Each conflict costs its two trains something, and those of other trains add to that."""
        first, second = self._trains[:, node.open[conflicts]]
        least = (losses[:, conflicts, first] + losses[:, conflicts, second]).min(axis=0)
        used: set[int] = set()
        total = 0.0
        for loss, *pair in sorted(
            zip(least.tolist(), first.tolist(), second.tolist(), strict=True), reverse=True
        ):
            if used.isdisjoint(pair):
                used.update(pair)
                total += loss
        return total

    def _orders(self, node: _Node) -> Orders:
        times, depth = node.longest[-1], (node.longest > -inf).sum(axis=0)
        return tuple(
            tuple(sorted(track.uses, key=lambda use: (times[use.entry], depth[use.entry])))
            for track in self._layout.tracks
        )


def _add_arc(longest: Floats, source: int, target: int, weight: float) -> None:
    gain = longest[:, source] + weight
    rows = np.flatnonzero(gain > longest[:, target])
    if len(rows):
        longest[rows] = np.maximum(longest[rows], gain[rows, None] + longest[target])
