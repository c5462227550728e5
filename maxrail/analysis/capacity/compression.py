"""Pushing trains together, in their order, until each just clears the one before.

Each train is one node that moves as a whole. A circuit of the waits between trains then needs the
period less its mean slack, so the shortest period is the cycle time of that small graph.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.howard import UnboundedCircuitError, least_periods
from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.compile.order.platform_queue import PlatformQueue
from maxrail.compile.order.processes import INSTANT
from maxrail.compile.order.separations import separations
from maxrail.compile.order.sequence import Order, Pairs, neighbours
from maxrail.graph.resources import ResourceKind
from maxrail.network.tables import column

LEFT_OUT = -1
"""The group of a resource that is not compressed."""

EventLink = tuple[int, int, int]
"""Two events of one train, and how many periods later the second is."""


@dataclass(frozen=True, eq=False)
class Compressed:
    """The figures of each group of resources."""

    occupied: list[Fraction]
    """The shortest period, in milliseconds."""
    trains: Integers
    conflict: Mask
    """Whether the given times bring two of its trains too close."""
    incurable: Mask
    """Whether no period cures that, so that `occupied` leaves the conflicts as they are."""


def compress(
    order: Order,
    times: Integers,
    group_of: Indices,
    paths: Iterable[EventLink] | None = None,
) -> Compressed:
    """Compress each group of resources on its own. `group_of` has a number for each resource.

    The `times` give the durations, and need not be those that gave the order.
    With `paths`, the runs and dwells of a corridor, a train moves as a whole along them, and only
    the order on the track counts.
    """
    occupations, period = order.occupations, order.period
    group, count = group_of[occupations.resource], int(group_of.max(initial=-1)) + 1
    train, shift = _rigid_trains(order, group_of, paths)
    parts = [_on_lines(order, times), _at_stations(order, group_of, in_order=paths is None)]
    pairs = Pairs.joined(*(pairs for pairs, _ in parts))
    slack = np.concatenate([slack for _, slack in parts])
    wanted = group[pairs.leader] != LEFT_OUT
    pairs, slack = pairs[wanted], slack[wanted]

    arcs = Digraph(len(occupations), train[pairs.leader], train[pairs.follower])
    tokens = pairs.periods + shift[pairs.leader] - shift[pairs.follower]
    arc_group = group[pairs.leader]
    incurable = np.zeros(count, dtype=np.bool_)
    while True:
        weight = tokens * period - np.where(incurable[arc_group], np.maximum(slack, 0), slack)
        try:
            ratios = least_periods(arcs, weight, tokens, np.where(group == LEFT_OUT, count, group))
            break
        except UnboundedCircuitError as error:
            # With no slack negative, the given period itself is a solution.
            incurable[arc_group[error.arcs[0]]] = True
    return Compressed(
        [max(ratios.ratio(number) or Fraction(0), Fraction(0)) for number in range(count)],
        np.bincount(group[np.unique(train[group != LEFT_OUT])], minlength=count),
        np.bincount(arc_group[slack < 0], minlength=count) > 0,
        incurable,
    )


def _on_lines(order: Order, times: Integers) -> tuple[Pairs, Integers]:
    """The waits on sections and junctions, with their slack."""
    occupations, pairs = order.occupations, neighbours(order)
    waits = separations(occupations, pairs)
    # A vehicle that never leaves its section waits for no other, and still fills it.
    alone = order.on_lines[occupations.by_row(lambda r: not r.shared)[order.on_lines] == 1]
    clear = occupations.by_row(lambda resource: resource.clear)
    begins, ends = occupations.held(times, order.period)
    own_slack = order.period - (ends - begins + clear)[alone]
    return (
        Pairs.joined(pairs[waits.pair], Pairs(alone, alone, np.ones_like(alone))),
        np.concatenate([waits.slack(times, order.period), own_slack]),
    )


def _at_stations(order: Order, group_of: Indices, *, in_order: bool) -> tuple[Pairs, Integers]:
    """The waits for platforms, with their slack. `in_order` also keeps the order of arrivals."""
    triples, slack = [], []
    for number, resource in enumerate(order.occupations.resources):
        if resource.kind is ResourceKind.STATION and resource.capacity and group_of[number] >= 0:
            queue = PlatformQueue(order, number)
            for triple, spare in _platform_waits(queue, resource.capacity, order.period, in_order):
                triples.append(triple)
                slack.append(spare)
    return Pairs.of(triples), column(slack)


def _platform_waits(
    queue: PlatformQueue, platforms: int, period: int, in_order: bool
) -> Iterator[tuple[tuple[int, int, int], int]]:
    stays = queue.stays()
    size = len(stays)

    def arrived_before(train: int, places: int) -> tuple[int, int]:
        return (train - places) % size, (train - places) // size

    leaders = [queue.leaves_before(train) for train in range(size)]
    # At an overfull station a train could wait for itself. Trains then take the platforms in turn.
    if any(leader + later * size >= train for train, (leader, later) in enumerate(leaders)):
        leaders = [arrived_before(train, platforms) for train in range(size)]
    for train, stay in enumerate(stays):
        for (leader, later), until_free in (
            (leaders[train], True),
            *[(arrived_before(train, 1), False)] * in_order,
        ):
            first = stays[leader]
            lasts = first.free - first.begins
            ready = first.begins + later * period + (lasts if until_free and lasts > INSTANT else 0)
            periods = first.periods_back - later - stay.periods_back
            yield (first.rows[0], stay.rows[0], periods), stay.begins - ready


def _rigid_trains(
    order: Order, group_of: Indices, paths: Iterable[EventLink] | None
) -> tuple[Indices, Integers]:
    """For each occupation, the one that stands for its train, and the periods by which it must be
    shifted to belong to the same journey."""
    occupations = order.occupations
    trains = occupations.resource * (int(occupations.train.max(initial=0)) + 1) + occupations.train
    _, first, inverse = np.unique(trains, return_index=True, return_inverse=True)
    train = first[inverse]
    shift = order.periods[train]

    # Where a group has several resources, its trains are known by the events that they share.
    sizes = np.bincount(group_of[group_of != LEFT_OUT])
    for group in np.flatnonzero((sizes > 1) | (paths is not None)).tolist():
        links: list[EventLink] = list(paths or ())
        rows = np.flatnonzero(group_of[occupations.resource] == group).tolist()
        for row in rows:
            entry, period = int(occupations.entry[row]), int(occupations.entry_period[row])
            for event, its_period in (
                (occupations.exit[row], occupations.exit_period[row]),
                (occupations.entry[train[row]], occupations.entry_period[train[row]]),
            ):
                links.append((entry, int(event), int(its_period) - period))
        journeys = _Journeys(links)
        for row in rows:
            entry, period = int(occupations.entry[row]), int(occupations.entry_period[row])
            journeys.start(entry, row, period + int(order.periods[row]))
            train[row], shift[row] = journeys.row[entry], journeys.period[entry] - period
    return train, shift


class _Journeys:
    """Events that are linked into one train's journey, each with its period on that journey."""

    def __init__(self, links: Iterable[EventLink]) -> None:
        self._linked: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for first, second, later in links:
            self._linked[first].append((second, later))
            self._linked[second].append((first, -later))
        self.row: dict[int, int] = {}
        self.period: dict[int, int] = {}

    def start(self, event: int, row: int, period: int) -> None:
        """Let `row` stand for the journey of an event, unless that has one already."""
        if event in self.row:
            return
        self.row[event], self.period[event], reached = row, period, [event]
        for here in reached:
            for other, later in self._linked[here]:
                if other not in self.row:
                    self.row[other], self.period[other] = row, self.period[here] + later
                    reached.append(other)
