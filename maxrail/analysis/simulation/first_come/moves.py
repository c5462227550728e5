"""A graph's occupations as moves: a step enters a resource, leaves it, or both."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maxrail.analysis.simulation.first_come.steps import Steps
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.resources import ALONE, Resource, ResourceKind
from maxrail.network.units import Millis


class Stay(NamedTuple):
    """An occupation that begins in period 0. `exit` counts steps on through later periods."""

    entry: int
    exit: int
    way: int
    lead: Millis
    lag: Millis


class Move(NamedTuple):
    """What one step does to one resource."""

    step: int
    enters: bool
    leaves: bool
    stay: Stay


@dataclass(frozen=True, eq=False)
class Queue:
    """A resource with its trains, in their planned order."""

    resource: Resource
    stays: list[Stay]
    moves: list[Move]
    ways: list[int]

    @property
    def is_station(self) -> bool:
        """Whether it is a number of platforms."""
        return self.resource.kind is ResourceKind.STATION

    @property
    def room(self) -> int:
        """How many trains that exclude one another it holds."""
        return self.resource.capacity or 1

    def excludes(self, way: int, other: int) -> bool:
        """Whether trains of these two ways each need a place of their own."""
        return way != other or way == ALONE or not self.resource.shared

    def keeps_headway(self, way: int) -> bool:
        """Whether trains of this way follow one another at a headway, with no overtaking."""
        return way != ALONE and self.resource.headway is not None


def reorderable_queues(graph: EventGraph, steps: Steps) -> list[Queue]:
    """The resources on which trains may change order.

    The others keep the processes that the compiler gave them: those that the planned order
    overfills, and those that a train holds in several parts, as when portions join at a platform.
    """
    occupations = graph.occupations
    entry = steps.number(occupations.entry, occupations.entry_period)
    start = entry - entry % len(steps)
    leaving = steps.number(occupations.exit, occupations.exit_period) - start
    columns = (entry - start, leaving, occupations.way, occupations.lead, occupations.lag)
    stays = [Stay(*row) for row in zip(*(c.tolist() for c in columns), strict=True)]
    trains = occupations.train.tolist()
    tied = {graph.resource(process) for process in np.flatnonzero(steps.within_a_step).tolist()}
    queues = []
    for number, resource in enumerate(occupations.resources):
        rows = occupations.rows(number)
        own = sorted({stays[row] for row in rows})
        whole = len(own) == len({trains[row] for row in rows})
        if resource.capacity is None or resource in tied or not whole:
            continue
        ways = sorted({stay.way for stay in own})
        queue = Queue(resource, own, _moves(own, len(steps)), ways)
        if _can_be_run(queue, len(steps)):
            queues.append(queue)
    return queues


def _moves(stays: list[Stay], step_count: int) -> list[Move]:
    entries = (Move(stay.entry, True, stay.exit == stay.entry, stay) for stay in stays)
    exits = (Move(s.exit % step_count, False, True, s) for s in stays if s.exit != s.entry)
    return sorted([*entries, *exits])


def _can_be_run(queue: Queue, step_count: int) -> bool:
    """Whether each train finds room, and leaves in its turn, when all go in the planned order."""
    if len({move.step for move in queue.moves}) < len(queue.moves):
        return False
    if any(stay.exit < stay.entry for stay in queue.stays):
        return False
    exits = [stay.exit for stay in queue.stays if queue.keeps_headway(stay.way)]
    if exits and any(a >= b for a, b in pairwise([*exits, exits[0] + step_count])):
        return False
    inside: Counter[int] = Counter()
    for stay in queue.stays:
        inside[stay.way] += stay.exit // step_count
    for _, enters, leaves, stay in queue.moves:
        in_the_way = sum(count for way, count in inside.items() if queue.excludes(stay.way, way))
        if enters and in_the_way >= queue.room:
            return False
        inside[stay.way] += enters - leaves
    return True
