"""Who holds each resource in each run, and whether a train may have it."""

from typing import NamedTuple

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.analysis.simulation.first_come.plan import FirstComePlan
from maxrail.analysis.simulation.first_come.step_table import StepTable
from maxrail.analysis.simulation.noise import Doubles


class Trains(NamedTuple):
    """Some trains, each in one run, with the step that it is to take."""

    step: Indices
    period: Integers
    run: Indices

    def only(self, keep: Indices) -> "Trains":
        """Some of them."""
        return Trains(*(values.take(keep) for values in self))


class _Earlier(NamedTuple):
    """The moves planned before some others, with a row for each of `of` that may have any left."""

    of: Indices
    move: Indices
    period: Integers
    pending: Mask


class Holdings:
    """The gates of `ResourceRules`. Each array has its runs side by side: row x runs + run."""

    def __init__(self, plan: FirstComePlan, times: Doubles, runs: int) -> None:
        """`times` has the time of each position, which is infinite until the step is taken."""
        self._plan, self._rules, self._times, self._runs = plan, plan.rules, times, runs
        rules = plan.rules
        self._opens = np.repeat(np.where(rules.taken_at_start, np.inf, -np.inf), runs)
        self._closed = np.repeat(rules.closed_at_start, runs)
        self._done = np.zeros(rules.queue_count * runs, dtype=np.int64)
        """How many moves of each queue, in the planned order, are known to have been made."""
        self._claimant = np.zeros(rules.queue_count * runs, dtype=np.intp)

    def has_room(self, trains: Trains, table: StepTable) -> Mask:
        """Whether every gate that the table gives for a train's step is open."""
        has_room, (gate, room) = np.ones(len(trains.step), dtype=np.bool_), table.columns
        for some, row in table.rounds(trains.step):
            cells = gate.take(row) * self._runs + trains.run[some]
            has_room[some] &= self._closed.take(cells) < room.take(row)
        return has_room

    def whose_turn(self, trains: Trains) -> tuple[Mask, Doubles]:
        """Which trains are out of turn, and the latest time by which a move that is planned before
        each should have been made, if it has not."""
        rules = self._rules
        train, row = rules.turns.rows(trains.step)
        move, in_order = (values.take(row) for values in rules.turns.columns)
        out_of_turn, due = (
            np.zeros(len(trains.step), dtype=np.bool_),
            np.full(len(trains.step), -np.inf),
        )
        earlier = self._earlier(move, trains.period.take(train), trains.run.take(train))
        if len(earlier.of):
            train, move, in_order = train[earlier.of], move[earlier.of], in_order[earlier.of]
            entries = (earlier.pending & rules.enters.take(earlier.move)).any(axis=1)
            exits = (earlier.pending & rules.leaves.take(earlier.move)).any(axis=1)
            out_of_turn[train[(entries & rules.enters[move]) | (exits & (in_order == 1))]] = True
            first = np.arange(len(train)), earlier.pending.argmax(axis=1)
            planned = self._plan.steps.steady.take(rules.move_step.take(earlier.move[first]))
            np.maximum.at(due, train, planned + earlier.period[first] * self._plan.period)
        return out_of_turn, due

    def has_safe_path(self, trains: Trains) -> Mask:
        """Whether a train may go out of turn: its path is clear, and where that ends, the trains
        that are planned before it can do without the platform."""
        rules = self._rules
        safe = (rules.path_length.take(trains.step) > 0) & self.has_room(trains, rules.path_room)
        for table in (rules.path_exits, rules.path_stands):
            clear = safe.nonzero()[0]
            train, row = table.rows(trains.step.take(clear))
            if not len(row):
                continue
            train, (move, periods, *station) = clear.take(train), table.columns
            run = trains.run.take(train)
            earlier = self._earlier(move.take(row), trains.period.take(train) + periods[row], run)
            leaves = earlier.pending & rules.leaves.take(earlier.move)
            if station:
                gate, platforms = (values.take(row[earlier.of]) for values in station)
                others = self._closed.take(gate * self._runs + run[earlier.of])
                enters = earlier.pending & rules.enters.take(earlier.move)
                more = enters.cumsum(axis=1) - leaves.cumsum(axis=1) + leaves
                unsafe = others + (more * enters).max(axis=1, initial=0) >= platforms
            else:
                unsafe = leaves.any(axis=1)
            safe[train[earlier.of[unsafe]]] = False
        return np.asarray(safe)

    def _earlier(self, move: Indices, period: Integers, run: Indices) -> _Earlier:
        rules, plan = self._rules, self._plan
        queue = rules.move_queue.take(move)
        size, first = rules.move_count.take(queue), rules.first_move.take(queue)
        own, cells = period * size + move - first, queue * self._runs + run
        done = self._done.take(cells)
        of = (done < own).nonzero()[0]
        if not len(of):
            none = np.zeros((0, 0), dtype=np.intp)
            return _Earlier(of, none, none, none > 0)
        own, done = own.take(of), done.take(of)
        numbers = done[:, None] + np.arange((own - done).max())
        periods, moves = np.divmod(numbers, size.take(of)[:, None])
        moves += first.take(of)[:, None]
        positions = plan.position(rules.move_step.take(moves), periods)
        pending = self._times.take(positions * self._runs + run.take(of)[:, None]) == np.inf
        pending &= numbers < own[:, None]
        left = pending.any(axis=1)
        self._done[cells.take(of)] = np.where(left, done + pending.argmax(axis=1), own)
        return _Earlier(of[left], moves[left], periods[left], pending[left])

    def periods_finished(self, count: int) -> None:
        """Every move of so many periods has been made."""
        done = self._done.reshape(-1, self._runs)
        np.maximum(done, count * self._rules.move_count[:, None], out=done)

    def losers(self, trains: Trains, ready: Doubles, out_of_turn: Mask) -> Indices:
        """Those that want a resource which another of them was ready for first."""
        train, cells = [], []
        for table, among in (
            (self._rules.claims, np.arange(len(ready))),
            (self._rules.path_claims, out_of_turn.nonzero()[0]),
        ):
            for some, row in table.rounds(trains.step.take(among)) if len(among) else ():
                train.append(among[some])
                cells.append(table.columns[0].take(row) * self._runs + trains.run.take(train[-1]))
        if not train:
            return np.zeros(0, dtype=np.intp)
        claimant, cell = np.concatenate(train), np.concatenate(cells)
        self._claimant[cell] = claimant
        beaten = cell[self._claimant.take(cell) != claimant]
        if not len(beaten):
            return np.asarray(beaten)
        unclaimed = len(ready) + len(cell)
        self._claimant[beaten] = unclaimed
        rivals = (self._claimant.take(cell) == unclaimed).nonzero()[0]
        rivals = rivals[np.lexsort((claimant[rivals], ready[claimant[rivals]]))]
        claimant, cell = claimant[rivals], cell[rivals]
        np.minimum.at(self._claimant, cell, np.arange(len(cell)))
        return np.asarray(claimant[claimant[self._claimant.take(cell)] != claimant])

    def take(self, step: Indices, run: Indices, ready: Doubles, extra: Doubles | None) -> Doubles:
        """Make the moves of these steps, each as soon as its gates allow, and give those times.

        `extra` is added to whatever a train waits for another.
        """
        rules, opens, runs = self._rules, self._opens, self._runs
        time = ready if extra is None else np.full(len(step), -np.inf)
        gate, offset = rules.gates_passed.columns
        for some, row in rules.gates_passed.rounds(step):
            after = opens.take(gate.take(row) * runs + run[some]) + offset.take(row)
            time[some] = np.maximum(time[some], after)
        for some, row in rules.platforms_taken.rounds(step):
            cells = self._platform(rules.platforms_taken, row, run[some], np.less)
            after = opens.take(cells) + rules.platforms_taken.columns[2].take(row)
            time[some] = np.maximum(time[some], after)
            opens[cells] = np.inf
        if extra is not None:
            time = np.maximum(time + extra, ready)

        gate, offset = rules.gates_set.columns
        for some, row in rules.gates_set.rounds(step):
            cells = gate.take(row) * runs + run[some]
            opens[cells] = np.maximum(opens.take(cells), time[some] + offset.take(row))
        for some, row in rules.platforms_freed.rounds(step):
            cells = self._platform(rules.platforms_freed, row, run[some], np.greater)
            opens[cells] = time[some] + rules.platforms_freed.columns[2].take(row)
        gate, change = rules.gates_closed.columns
        for some, row in rules.gates_closed.rounds(step):
            self._closed[gate.take(row) * runs + run[some]] += change.take(row)
        return time

    def made_in_turn(self, trains: Trains) -> None:
        """Note that nothing which is planned before these steps is left on their resources."""
        rules = self._rules
        for some, row in rules.turns.rounds(trains.step):
            cells = rules.move_queue.take(rules.turns.columns[0].take(row)) * self._runs
            self._done[cells + trains.run[some]] += 1

    def _platform(self, table: StepTable, row: Indices, run: Indices, better: np.ufunc) -> Indices:
        """The platform that is free soonest, or latest: one that a train holds is never free."""
        first, count = table.columns[0].take(row) * self._runs + run, table.columns[1].take(row)
        best, most = first, int(count.max())
        for platform in range(1, most):
            other = first + (np.minimum(platform, count - 1) if most > 2 else 1) * self._runs
            best = np.where(better(self._opens.take(other), self._opens.take(best)), other, best)
        return np.asarray(best)
