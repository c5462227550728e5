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


class _Pending(NamedTuple):
    """The moves that are planned before some others and not yet made, in order for each."""

    before: Indices
    """Which of the others."""
    move: Indices
    period: Integers
    is_first: Mask


class Holdings:
    """The gates of `ResourceRules`. Each array has its runs side by side: row x runs + run."""

    def __init__(self, plan: FirstComePlan, times: Doubles, runs: int) -> None:
        """`times` has the time of each position, which is infinite until the step is taken."""
        self._plan, self._rules, self._times, self._runs = plan, plan.rules, times, runs
        rules = plan.rules
        # One more gate, which is always open, fills up the tables of steps that have few.
        spare = rules.gate_count
        taken = np.append(rules.taken_at_start, False)
        self._opens = np.repeat(np.where(taken, np.inf, -np.inf), runs)
        self._closed = np.repeat(np.append(rules.closed_at_start, 0), runs)
        self._passed, self._set, self._closing, self._room = (
            (gates * runs, values)
            for gates, values in (
                rules.gates_passed.padded(spare, -np.inf),
                rules.gates_set.padded(spare, -np.inf),
                rules.gates_closed.padded(spare, 0),
                rules.room_needed.padded(spare, 1),
            )
        )
        self._done = np.zeros(rules.queue_count * runs, dtype=np.int64)
        """How many moves of each queue, in the planned order, are known to have been made."""
        self._claimant = np.zeros(rules.queue_count * runs, dtype=np.intp)

    def has_room(self, trains: Trains) -> Mask:
        """Whether nothing that a train's step enters is full."""
        gates, room = (table.take(trains.step, axis=1) for table in self._room)
        return np.asarray((self._closed.take(gates + trains.run) < room).all(axis=0))

    def whose_turn(self, trains: Trains) -> tuple[Mask, Doubles]:
        """Which trains are out of turn, and the latest time by which a move that is planned before
        each should have been made, if it has not."""
        rules, count = self._rules, len(trains.step)
        out_of_turn, due = np.zeros(count, dtype=np.bool_), np.full(count, -np.inf)
        train, row = rules.turns.rows(trains.step)
        move = rules.turns.columns[0].take(row)
        pending = self._pending(move, trains.period.take(train), trains.run.take(train))
        if pending is not None:
            train, row, move = (values.take(pending.before) for values in (train, row, move))
            passes = rules.enters.take(pending.move) & rules.enters.take(move)
            passes |= rules.leaves.take(pending.move) & (rules.turns.columns[1].take(row) == 1)
            out_of_turn[train[passes]] = True
            first = pending.is_first
            planned = self._plan.steps.steady.take(rules.move_step.take(pending.move[first]))
            np.maximum.at(due, train[first], planned + pending.period[first] * self._plan.period)
        return out_of_turn, due

    def has_safe_path(self, trains: Trains) -> Mask:
        """Whether a train may go out of turn: its path is clear, and where that ends, the trains
        that are planned before it can do without the platform."""
        rules = self._rules
        safe: Mask = rules.path_length.take(trains.step) > 0
        train, row = rules.path_room.rows(trains.step)
        gate, room = (values.take(row) for values in rules.path_room.columns)
        safe[train[self._closed.take(gate * self._runs + trains.run.take(train)) >= room]] = False
        for table in (rules.path_exits, rules.path_stands):
            clear = safe.nonzero()[0]
            train, row = table.rows(trains.step.take(clear))
            train, (move, periods, *station) = clear.take(train), table.columns
            run = trains.run.take(train)
            pending = self._pending(move.take(row), trains.period.take(train) + periods[row], run)
            if pending is None:
                continue
            unsafe = leaves = rules.leaves.take(pending.move)
            if station:
                gate, platforms = (values.take(row[pending.before]) for values in station)
                others = self._closed.take(gate * self._runs + run[pending.before])
                enters = rules.enters.take(pending.move)
                change = enters.astype(np.intp) - leaves
                earlier = change.cumsum() - change
                others += earlier - earlier[pending.is_first][pending.is_first.cumsum() - 1]
                unsafe = enters & (others + 1 >= platforms)
            safe[train[pending.before[unsafe]]] = False
        return safe

    def _pending(self, move: Indices, period: Integers, run: Indices) -> _Pending | None:
        rules, plan = self._rules, self._plan
        queue = rules.move_queue.take(move)
        size, first = rules.move_count.take(queue), rules.first_move.take(queue)
        own, cells = period * size + move - first, queue * self._runs + run
        unknown = np.maximum(own - self._done.take(cells), 0)
        before = np.arange(len(move)).repeat(unknown)
        if not len(before):
            return None
        numbers = np.arange(len(before)) + (own - unknown.cumsum()).take(before)
        periods, moves = np.divmod(numbers, size.take(before))
        moves += first.take(before)
        positions = plan.position(rules.move_step.take(moves), periods)
        left = (self._times.take(positions * self._runs + run.take(before)) == np.inf).nonzero()[0]
        before = before.take(left)
        is_first = np.diff(before, prepend=-1) != 0
        own[before[is_first]] = numbers[left[is_first]]
        np.maximum.at(self._done, cells, own)
        return _Pending(before, moves[left], periods[left], is_first) if len(left) else None

    def periods_finished(self, count: int) -> None:
        """Every move of so many periods has been made."""
        done = self._done.reshape(-1, self._runs)
        np.maximum(done, count * self._rules.move_count[:, None], out=done)

    def made_in_turn(self, trains: Trains) -> None:
        """Note that nothing which is planned before these steps is left on their resources."""
        rules = self._rules
        train, row = rules.turns.rows(trains.step)
        queue = rules.move_queue.take(rules.turns.columns[0].take(row))
        self._done[queue * self._runs + trains.run.take(train)] += 1

    def losers(self, trains: Trains, ready: Doubles, out_of_turn: Indices) -> Indices:
        """Those that want a resource which another of them was ready for first."""
        rules = self._rules
        claimant, row = rules.claims.rows(trains.step)
        queue = rules.claims.columns[0].take(row)
        if len(out_of_turn):
            train, row = rules.path_claims.rows(trains.step.take(out_of_turn))
            claimant = np.concatenate([claimant, out_of_turn.take(train)])
            queue = np.concatenate([queue, rules.path_claims.columns[0].take(row)])
        cell = queue * self._runs + trains.run.take(claimant)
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

    def take(
        self, step: Indices, run: Indices, ready: Doubles, extra: Doubles | None, contested: bool
    ) -> Doubles:
        """Make the moves of these steps, each as soon as its gates allow, and give those times.

        `extra` is added to whatever a train waits for another. Unless `contested`, no step is on
        a contested resource.
        """
        opens, rules = self._opens, self._rules
        gates, offsets = (table.take(step, axis=1) for table in self._passed)
        time = (opens.take(gates + run) + offsets).max(axis=0, initial=-np.inf)
        if contested and rules.has_platforms:
            train, cells, lead = self._platforms(rules.platforms_taken, step, run, np.less)
            np.maximum.at(time, train, opens.take(cells) + lead)
            opens[cells] = np.inf
        time = np.maximum(time if extra is None else time + extra, ready)

        gates, offsets = (table.take(step, axis=1) for table in self._set)
        gates += run
        opens[gates] = np.maximum(opens.take(gates), time + offsets)
        if contested and rules.has_platforms:
            train, cells, lag = self._platforms(rules.platforms_freed, step, run, np.greater)
            opens[cells] = time.take(train) + lag
        if contested:
            gates, changes = (table.take(step, axis=1) for table in self._closing)
            self._closed[gates + run] += changes
        return np.asarray(time)

    def _platforms(
        self, table: StepTable, step: Indices, run: Indices, better: np.ufunc
    ) -> tuple[Indices, Indices, Integers]:
        """The platform that is free soonest, or latest: one that a train holds is never free."""
        train, row = table.rows(step)
        gate, count, millis = (values.take(row) for values in table.columns)
        best = first = gate * self._runs + run.take(train)
        for platform in range(1, int(count.max(initial=0))):
            other = first + np.minimum(platform, count - 1) * self._runs
            best = np.where(better(self._opens.take(other), self._opens.take(best)), other, best)
        return train, best, millis
