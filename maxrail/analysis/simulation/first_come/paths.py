"""How far a train goes in one piece: through what needs no decision, and when out of turn."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from maxrail.algebra.integers import Mask
from maxrail.analysis.simulation.first_come.moves import Move, Queue
from maxrail.analysis.simulation.first_come.steps import NO_PROCESS, Steps, Vehicles
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import ProcessKind

# A path out of turn is reserved all at once, which a dispatcher does only so far ahead.
_LONGEST_PATH = 24


class PathMove(NamedTuple):
    """A move on a path, `periods` after the path's first step."""

    queue: Queue
    move: Move
    periods: int
    whole: bool
    """Whether the path both enters and leaves the resource."""


class Path(NamedTuple):
    """The steps that a train out of turn takes together, up to a place where it may wait."""

    length: int
    moves: list[PathMove]


class Paths:
    """A resource is `contested` if a train may have to wait while it holds it.

    Only there can trains deadlock, so only there does it matter whose turn it is. On the others, a
    train that enters goes on through `automatic` steps until it has left.
    """

    def __init__(
        self,
        graph: EventGraph,
        steps: Steps,
        vehicles: Vehicles,
        queues: Sequence[Queue],
        waits: Mask,
        crowded: set[Queue],
    ) -> None:
        """`waits` has the steps that wait for another vehicle. `crowded` is contested anyway."""
        self._count = len(steps)
        self._next, self._lag = vehicles.next.tolist(), vehicles.lag.tolist()
        led_to = vehicles.process != NO_PROCESS
        kind = graph.kind[np.where(led_to, vehicles.process, 0)]
        self._follows = (led_to & ~waits).tolist()
        self._turns = (led_to & (kind == ProcessKind.TURN)).tolist()
        self.moves_at: dict[int, list[tuple[Queue, Move]]] = defaultdict(list)
        for queue in queues:
            for move in queue.moves:
                self.moves_at[move.step].append((queue, move))

        self.contested = {queue for queue in queues if queue in crowded or queue.room > 1}
        while more := {q for q in queues if q not in self.contested and self._may_wait_in(q)}:
            self.contested |= more
        self.automatic = led_to & (kind == ProcessKind.RUN)
        self.automatic[self.automatic] = ~graph.is_listed[vehicles.process[self.automatic]]
        for queue in (queue for queue in queues if queue not in self.contested):
            for stay in queue.stays:
                inside = list(self._until(stay.entry, stay.exit))
                self.automatic[np.array(inside, dtype=np.intp) % self._count] = True
        self.automatic &= [self._needs_no_decision(step) for step in range(self._count)]

    def _after(self, number: int) -> int:
        period, step = divmod(number, self._count)
        return int((period + self._lag[step]) * self._count + self._next[step])

    def _until(self, first: int, last: int) -> Iterator[int]:
        while first < last:
            first = self._after(first)
            yield first

    def _needs_no_decision(self, step: int) -> bool:
        moves = self.moves_at.get(step, ())
        return self._follows[step] and not any(m.enters or q in self.contested for q, m in moves)

    def _may_wait_in(self, queue: Queue) -> bool:
        for stay in queue.stays:
            number = stay.entry
            for number in self._until(stay.entry, stay.exit):
                if not self._needs_no_decision(number % self._count):
                    return True
            if number != stay.exit:
                return True
        return False

    def out_of_turn(self, step: int) -> Path | None:
        """The path to the first loop or free place; failing that, to the first lone platform."""
        made: list[tuple[Queue, Move, int]] = []
        held: dict[tuple[Queue, int], int] = {}
        whole: set[int] = set()
        number, fallback = step, None
        for length in range(1, _LONGEST_PATH + 1):
            period, at = divmod(number, self._count)
            for queue, move in self.moves_at.get(at, ()):
                if move.enters:
                    held[queue, period * self._count + move.stay.exit] = len(made)
                if move.leaves and (queue, number) in held:
                    whole |= {held.pop((queue, number)), len(made)}
                made.append((queue, move, period))
            holding = [queue for queue, _ in held if queue in self.contested]
            if all(queue.is_station for queue in holding):
                path = Path(length, [PathMove(*m, n in whole) for n, m in enumerate(made)])
                if all(queue.room > 1 for queue in holding):
                    return path
                fallback = fallback or path
            number = self._after(number)
            if not self._follows[number % self._count] or self._turns[number % self._count]:
                break
        return fallback

    def periods_spanned(self, step: int, length: int) -> int:
        """How many periods on a vehicle is after `length` steps, and the automatic ones next."""
        while length > 0 or self.automatic[step % self._count]:
            step, length = self._after(step), length - 1
        return step // self._count
