"""Placing trains on lines with counts alone. Each count drafts another timetable, so no formula
gives the cycle time: placements are tried, but for those that a pool's own work rules out."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement
from math import ceil, floor, inf

import numpy as np

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.workings import fleet_size
from maxrail.planning.fleet.placed_network import placed_network
from maxrail.planning.fleet.search import Found, Search
from maxrail.planning.fleet.slots import Placement
from maxrail.planning.fleet.standing_room import StandingRoom
from maxrail.planning.timetable.drafts import settled_graph

# For a target, fleets are tried up to twice what the lines' own work needs, and this many more.
_MOST_SPARE_TRAINS = 20


class Redrafting(Search):
    """Each slot is the `trains` of one pool."""

    @cached_property
    def as_given(self) -> EventGraph:
        """The network's own graph, in a stable order of trains if its draft is not."""
        return settled_graph(self.graph)

    @cached_property
    def _room(self) -> StandingRoom:
        return StandingRoom(self.as_given, set())

    @cached_property
    def _trains(self) -> int:
        return fleet_size(self.graph)

    def graph_with(self, placement: Placement) -> EventGraph | None:
        if not any(placement):
            return self.as_given
        graph = settled_graph(self.compile(placed_network(self.graph, self.slots, placement)))
        full = self._room.without_room(graph)
        self.full_stations |= full
        return None if full or fleet_size(graph) != self._trains + sum(placement) else graph

    def best(self, total: int, seeds: Iterable[Placement]) -> Found:
        found = self.best_seed([*seeds, self._balanced(total)])
        placement, cycle = found.placement, found.cycle_ms
        improved = True
        while improved and cycle > max(self.floor, 0):
            improved = False
            for trial in self._placements(total, lambda work: floor(work / cycle) + 1):  # noqa: B023
                if not self.budget.left:
                    return Found(placement, cycle, False)
                if improved := self.cycle_ms(trial) < cycle:
                    placement, cycle = trial, self.cycle_ms(trial)
                    break
        return Found(placement, cycle, True)

    def fewest(self, target: Fraction) -> Found:
        least = sum(self._bounds(lambda work: ceil(work / target)))
        for total in range(least, 2 * least + self._trains + _MOST_SPARE_TRAINS):
            for trial in self._placements(total, lambda work: ceil(work / target)):
                if self.cycle_ms(trial) <= target:
                    return Found(trial, self.cycle_ms(trial), True)
                if not self.budget.left:
                    return Found(None, inf, False)
        return Found(None, inf, False)

    def _bounds(self, needed: Callable[[int], int]) -> list[int]:
        pools = (slot.pool for slot in self.slots)
        return [
            max(least, needed(pool.work_ms) - pool.trains)
            for least, pool in zip(self.least, pools, strict=True)
        ]

    def _placements(self, total: int, needed: Callable[[int], int]) -> Iterator[Placement]:
        """All that give each pool the trains that its own work needs."""
        bounds = self._bounds(needed)
        if total >= sum(bounds):
            for pools in combinations_with_replacement(range(len(bounds)), total - sum(bounds)):
                extra = np.bincount(np.array(pools, dtype=np.intp), minlength=len(bounds))
                yield tuple((extra + bounds).tolist())

    def _balanced(self, total: int) -> Placement:
        """Each train to the pool with most work for each of its trains."""
        added, pools = list(self.least), [slot.pool for slot in self.slots]
        for _ in range(total - sum(added)):
            rows = zip(pools, added, strict=True)
            added[int(np.argmax([p.work_ms / max(1, p.trains + more) for p, more in rows]))] += 1
        return tuple(added)
