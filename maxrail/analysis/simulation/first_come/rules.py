"""The rules of all resources, as tables that a step looks up.

A *gate* holds, for each run, the time from which it may be passed, and a count of the trains that
close it. Each way through a resource has a gate in, and with a headway one out. Each platform of a
station has one too.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from maxrail.analysis.simulation.first_come.moves import Move, Queue
from maxrail.analysis.simulation.first_come.paths import Path, Paths
from maxrail.analysis.simulation.first_come.step_table import StepTable
from maxrail.network.tables import column

_Row = tuple[str, *tuple[int, ...]]
"""The name of a table, and a row for it."""


class ResourceRules:
    """Tables by step. Their comments name the columns."""

    def __init__(self, queues: Sequence[Queue], paths: Paths, step_count: int) -> None:
        self.queue_count = len(queues)
        self.has_platforms = any(queue.room > 1 for queue in queues)
        self._number = {queue: number for number, queue in enumerate(queues)}
        self._contested = paths.contested
        gates = count()
        self._gate_in, self._gate_out = {}, {}
        for queue in queues:
            for way in queue.ways:
                self._gate_in[queue, way], *_ = [next(gates) for _ in range(queue.room)]
                if queue.keeps_headway(way):
                    self._gate_out[queue, way] = next(gates)
        self.gate_count = next(gates)

        moves = [(queue, move) for queue in queues for move in queue.moves]
        self._move = {pair: number for number, pair in enumerate(moves)}
        self.move_queue = column([self._number[queue] for queue, _ in moves])
        self.move_step = column([move.step for _, move in moves])
        self.enters = np.array([move.enters for _, move in moves], dtype=np.bool_)
        self.leaves = np.array([move.leaves for _, move in moves], dtype=np.bool_)
        self.move_count = column([len(queue.moves) for queue in queues])
        self.first_move = self.move_count.cumsum() - self.move_count

        rows: dict[str, list[tuple[int, ...]]] = defaultdict(list)
        for queue, move in moves:
            for name, *values in (*self._timing(queue, move), *self._turn_taking(queue, move)):
                rows[str(name)].append((move.step, *map(int, values)))
        self.path_length = np.zeros(step_count, dtype=np.int64)
        """How many steps a train takes at once when it goes out of turn. With 0, it never does."""
        for step in {
            move.step for queue, move in moves if move.enters and queue in paths.contested
        }:
            if path := paths.out_of_turn(step):
                self.path_length[step] = path.length
                for name, *values in dict.fromkeys(self._path_rows(path)):
                    rows[str(name)].append((step, *map(int, values)))

        def table(name: str, width: int) -> StepTable:
            return StepTable(rows[name], width, step_count)

        self.gates_passed = table("passed", 2)  # gate, milliseconds after its time
        self.gates_set = table("set", 2)  # gate, milliseconds after the step
        self.platforms_taken = table("taken", 3)  # first gate, platforms, milliseconds
        self.platforms_freed = table("freed", 3)
        self.claims = table("claims", 1)  # queue
        self.gates_closed = table("closed", 2)  # gate, change in its count
        self.room_needed = table("room", 2)  # gate, count at which it is shut
        self.turns = table("turns", 2)  # move, whether it leaves in its turn
        self.path_claims = table("path claims", 1)
        self.path_room = table("path room", 2)
        self.path_exits = table("path exits", 2)  # move, periods
        self.path_stands = table("path stands", 4)  # move, periods, gate, platforms

        self.closed_at_start = np.zeros(self.gate_count, dtype=np.int32)
        self.taken_at_start = np.zeros(self.gate_count, dtype=np.bool_)
        for queue in self._contested:
            for stay in queue.stays:
                self.closed_at_start[self._closed_by(queue, stay.way)] += stay.exit // step_count
            if queue.room > 1:
                gate = self._gate_in[queue, queue.ways[0]]
                self.taken_at_start[gate:][: self.closed_at_start[gate]] = True

    def _excluded(self, queue: Queue, way: int) -> list[int]:
        return [self._gate_in[queue, other] for other in queue.ways if queue.excludes(way, other)]

    def _closed_by(self, queue: Queue, way: int) -> list[int]:
        """A gate out counts the trains that one out of turn would have to follow."""
        behind = [self._gate_out[queue, way]] if queue.keeps_headway(way) else []
        return [*self._excluded(queue, way), *behind]

    def _timing(self, queue: Queue, move: Move) -> Iterator[_Row]:
        stay, headway = move.stay, queue.resource.headway or 0
        gate, cleared = self._gate_in[queue, stay.way], stay.lag + queue.resource.clear
        if move.enters and queue.room > 1:
            yield "taken", gate, queue.room, stay.lead
        elif move.enters:
            yield "passed", gate, stay.lead
        if move.leaves and queue.room > 1:
            yield "freed", gate, queue.room, cleared
        elif move.leaves:
            yield from (("set", other, cleared) for other in self._excluded(queue, stay.way))
        if move.enters and queue.keeps_headway(stay.way):
            yield "set", gate, headway
        if move.leaves and queue.keeps_headway(stay.way):
            yield "passed", self._gate_out[queue, stay.way], 0
            yield "set", self._gate_out[queue, stay.way], headway

    def _turn_taking(self, queue: Queue, move: Move) -> Iterator[_Row]:
        way = move.stay.way
        if move.enters or queue in self._contested:
            yield "claims", self._number[queue]
        if queue not in self._contested:
            return
        yield "turns", self._move[queue, move], move.leaves and queue.keeps_headway(way)
        if move.enters:
            yield "room", self._gate_in[queue, way], queue.room
        if change := move.enters - move.leaves:
            yield from (("closed", gate, change) for gate in self._closed_by(queue, way))

    def _path_rows(self, path: Path) -> Iterator[_Row]:
        for queue, move, periods, whole in path.moves:
            yield "path claims", self._number[queue]
            if queue not in self._contested:
                continue
            way, number = move.stay.way, self._move[queue, move]
            if move.enters:
                yield "path room", self._gate_in[queue, way], queue.room
            if move.enters and not whole:
                yield "path stands", number, periods, self._gate_in[queue, way], queue.room
            if move.enters and queue.keeps_headway(way):
                yield "path room", self._gate_out[queue, way], 1
            if not move.enters and not whole and queue.keeps_headway(way):
                yield "path exits", number, periods
