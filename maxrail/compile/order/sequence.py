"""The order in which occupations begin, and the pairs of trains that it makes neighbours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.graph.resources import ALONE, Occupations, ResourceKind
from maxrail.network.tables import column
from maxrail.network.units import Millis


@dataclass(frozen=True, eq=False)
class Pairs:
    """Row `leader` of some occupations goes before row `follower`, taken `periods` later."""

    leader: Indices
    follower: Indices
    periods: Integers

    def __len__(self) -> int:
        return len(self.leader)

    def __getitem__(self, keep: Indices | Mask) -> "Pairs":
        return Pairs(self.leader[keep], self.follower[keep], self.periods[keep])

    @staticmethod
    def joined(*parts: "Pairs") -> "Pairs":
        """All of them, one part after the other."""
        columns = ([getattr(part, name) for part in parts] for name in Pairs.__dataclass_fields__)
        return Pairs(*(np.concatenate([column(), *values]) for values in columns))

    @staticmethod
    def of(triples: list[tuple[int, int, int]]) -> "Pairs":
        """From a leader, a follower and periods for each pair."""
        return Pairs(*np.array(triples, dtype=np.int64).reshape(-1, 3).T)


@dataclass(frozen=True, eq=False)
class Order:
    """The occupations of each resource as they begin, within one period.

    `rows` lists them, resource by resource. By row, `periods` moves each into that period, where
    it lasts from `begins` to `ends`.
    """

    occupations: Occupations
    period: Millis
    rows: Indices
    periods: Integers
    begins: Integers
    ends: Integers

    def pairs(self, leader: Indices, follower: Indices, later: Integers) -> Pairs:
        """Rows of this period, each with a row `later` periods on."""
        return Pairs(leader, follower, later + self.periods[follower] - self.periods[leader])

    @cached_property
    def on_lines(self) -> Indices:
        """`rows` without those of stations, whose trains are counted and not paired."""
        occupations = self.occupations
        at_station = occupations.by_row(lambda resource: resource.kind is ResourceKind.STATION)
        return np.asarray(self.rows[at_station[self.rows] == 0])


def order_of(
    occupations: Occupations, times: Integers, period: Millis, rank: Integers | None = None
) -> Order:
    """The order that these event times give. Ties go to the entry event of the lower `rank`."""
    begins, ends = occupations.held(times, period)
    periods = -(begins // period)
    begins, ends = begins + periods * period, ends + periods * period
    ties = occupations.entry if rank is None else rank[occupations.entry]
    rows = np.lexsort((occupations.way, ties, ends, begins, occupations.resource))
    return Order(occupations, period, rows, periods, begins, ends)


def neighbours(order: Order) -> Pairs:
    """On sections and junctions, each train with the next that must keep apart from it.

    Trains in a row that need not keep apart are a group, and all of one group go before all of the
    next. That orders every other pair too.
    """
    occupations, rows = order.occupations, order.on_lines
    if not len(rows):
        return Pairs.of([])
    resource, way = occupations.resource[rows], occupations.way[rows]
    free = occupations.by_row(lambda r: r.shared and r.headway is None)[rows] == 1
    train, periods = occupations.train[rows], order.periods[rows]
    first, size = _extent(resource)
    wraps = np.arange(len(rows)) == first
    before = np.arange(len(rows)) - 1 + np.where(wraps, size, 0)
    one_train = (train == train[before]) & (periods + wraps == periods[before])
    grouped = np.where(free, (way == way[before]) & (way != ALONE), one_train)

    # A group may reach over the edge of the period, so each resource is read from a group's start.
    starts = np.flatnonzero(~grouped)
    start = np.full(len(occupations.resources), -1)
    start[resource[starts[::-1]]] = starts[::-1]
    kept = np.flatnonzero(start[resource] >= 0)
    later, place = np.divmod(kept - first[kept] + start[resource[kept]] - first[kept], size[kept])
    place += first[kept]
    rows, (group, group_size) = rows[place], _extent(np.cumsum(~grouped[place]))

    first, size = _extent(resource[place])
    lap, next_group = np.divmod(group + group_size - first, size)
    next_group += first
    counts = group_size[next_group]
    leader = np.repeat(np.arange(len(rows)), counts)
    follower = next_group[leader] + np.arange(len(leader)) - (np.cumsum(counts) - counts)[leader]
    return order.pairs(rows[leader], rows[follower], lap[leader] + later[follower] - later[leader])


def close_pairs(order: Order, most: int) -> Pairs:
    """On sections and junctions, every pair that is near enough to conflict, up to about `most`."""
    occupations, rows = order.occupations, order.on_lines
    first, size = _extent(occupations.resource[rows])
    apart = occupations.by_row(lambda resource: max(resource.clear, resource.headway or 0))
    until = (np.maximum(order.ends, order.begins) + apart)[rows]
    leader, parts, step, count = np.arange(len(rows)), [], 0, 0
    while len(leader) and count < most:
        step += 1
        later, follower = np.divmod(leader - first[leader] + step, size[leader])
        follower = rows[first[leader] + follower]
        near = order.begins[follower] + later * order.period <= until[leader]
        parts.append(order.pairs(rows[leader[near]], follower[near], later[near]))
        count += len(parts[-1]) if step > 1 else 0
        leader = leader[near & (step < size[leader])]
    return Pairs.joined(*parts)


def _extent(labels: Integers) -> tuple[Indices, Indices]:
    """For each entry of a sorted column, where its run of equal ones begins, and how long it is."""
    starts = np.flatnonzero(np.diff(labels, prepend=labels[:1] - 1))
    sizes = np.diff(starts, append=len(labels))
    return np.repeat(starts, sizes), np.repeat(sizes, sizes)
