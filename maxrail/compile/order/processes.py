"""From an order to the processes that keep it, and to the conflicts in it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maxrail.algebra.integers import Integers, Mask
from maxrail.compile.order.platform_queue import PlatformQueue, Wait
from maxrail.compile.order.separations import Separations, separations
from maxrail.compile.order.sequence import Order, Pairs, close_pairs, neighbours
from maxrail.graph.resources import Occupations, ResourceKind
from maxrail.network.limits import MAX_COMPARED_PAIRS
from maxrail.network.tables import ProcessKind

INSTANT = 1
"""The minimum, in milliseconds, of a wait that needs no set time but cannot take none."""


@dataclass(frozen=True, eq=False)
class Waits:
    """Processes between the trains of `pairs`, with their slack in the order that made them."""

    pairs: Pairs
    processes: Separations
    slack: Integers
    resource: Integers
    crowds: dict[int, Wait]
    """By pair, the trains that an arrival finds at a full station."""

    def only(self, keep: Mask) -> "Waits":
        """Some of the processes."""
        return replace(
            self,
            processes=self.processes[keep],
            slack=self.slack[keep],
            resource=self.resource[keep],
        )

    def needed(self, occupations: Occupations) -> "Waits":
        """Without those that other resources imply, unless the times break them."""
        implied = np.array([resource.implied for resource in occupations.resources], dtype=bool)
        return self.only(~implied[self.resource] | (self.slack < 0))

    def without_swaps(self) -> "Waits":
        """The same, such that an order in which two trains change places is a deadlock.

        Times that keep the order show a swap by themselves. A draft's need not keep it.
        """
        minimum = np.maximum(self.processes.minimum, self.processes.swap * INSTANT)
        return replace(self, processes=replace(self.processes, minimum=minimum))


def neighbour_waits(order: Order, times: Integers) -> Waits:
    """The processes that keep the trains of every resource in this order."""
    return _waits(order, times, neighbours(order))


def conflicts_in(order: Order, times: Integers) -> Waits:
    """What these times break, for every pair of trains and not only for neighbours."""
    waits = _waits(order, times, close_pairs(order, MAX_COMPARED_PAIRS))
    broken = waits.slack < 0
    # Portions wait pair by pair, but a train finds the station full once.
    told = set()
    crowded = np.flatnonzero(broken & np.isin(waits.processes.pair, list(waits.crowds)))
    for process in crowded[np.argsort(waits.slack[crowded], kind="stable")].tolist():
        crowd = waits.crowds[int(waits.processes.pair[process])]
        broken[process] = crowd not in told
        told.add(crowd)
    return waits.only(broken)


def _waits(order: Order, times: Integers, on_lines: Pairs) -> Waits:
    occupations = order.occupations
    triples: list[tuple[int, int, int]] = []
    crowds: dict[int, Wait] = {}
    for wait in _platform_waits(order):
        if wait.others:
            first = len(on_lines) + len(triples)
            crowds |= dict.fromkeys(range(first, first + len(wait.pairs)), wait)
        triples += wait.pairs
    pairs = Pairs.joined(on_lines, Pairs.of(triples))
    processes = separations(occupations, pairs)
    slack = processes.slack(times, order.period)

    begins = order.begins - order.periods * order.period
    at_once = begins[pairs.follower] + pairs.periods * order.period == begins[pairs.leader]
    crowded = np.isin(processes.pair, list(crowds))
    crossing = (processes.kind == ProcessKind.JUNCTION) & (processes.swap | at_once[processes.pair])
    tight = (slack == 0) & (crossing | crowded)
    processes = replace(processes, minimum=processes.minimum + tight * INSTANT)
    resource = occupations.resource[pairs.leader[processes.pair]]
    return Waits(pairs, processes, slack - tight * INSTANT, resource, crowds)


def _platform_waits(order: Order) -> Iterator[Wait]:
    for number, resource in enumerate(order.occupations.resources):
        if resource.kind is ResourceKind.STATION and resource.capacity is not None:
            yield from PlatformQueue(order, number).waits()
