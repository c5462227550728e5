"""A batch of first-come runs. Each has its own clock, and all tick together."""

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.analysis.simulation.first_come.holdings import Holdings, Trains
from maxrail.analysis.simulation.first_come.plan import FirstComePlan
from maxrail.analysis.simulation.first_come.ring import PeriodRing
from maxrail.analysis.simulation.noise import Doubles, Floats


class FirstComeRuns:
    """In each tick, every train that is due and may move takes its step, in all runs at once.

    The clock decides only who goes first. Each time follows from the times that it waits for, so
    the outcome keeps every rule however the ticks fall. A train here is a vehicle in one run.
    """

    def __init__(
        self, plan: FirstComePlan, count: int, seed: np.random.SeedSequence, max_wait: int | None
    ) -> None:
        self._plan, self._runs, self._max_wait = plan, count, max_wait
        self.ring = ring = PeriodRing(plan, count, seed)
        self._holdings = Holdings(plan, ring.times, count)
        self.delays: Floats = np.zeros((len(plan.steps.of_event), count), dtype=np.float32)
        """Of each event in the last period."""
        self.held = np.zeros((len(plan.transfers) or len(plan.unheld[0]), count), dtype=np.bool_)
        """Whether each connection made its train wait in the last period."""
        self.missed = np.zeros_like(self.held)
        self._simple = (plan.waits.count == 0) & (plan.rules.turns.count == 0)
        self._last_clock = np.full(count, -np.inf)

        vehicles = plan.vehicles
        last = np.repeat(np.arange(len(vehicles.lag)), vehicles.lag)
        period = np.arange(len(last)) - (vehicles.lag.cumsum() - vehicles.lag)[last]
        position = plan.position(vehicles.next[last], period)
        left = plan.steps.steady[last] + (period - vehicles.lag[last]) * plan.period
        self._position = np.repeat(position, count)
        self._run = np.tile(np.arange(count), len(last))
        self._due = ring.ready(self._position * count + self._run, np.repeat(left, count))
        """When each train is ready for its next step, as far as that is known."""
        self._unblocked = self._due.copy()
        """The same, but infinite for a train that could not move when it last tried."""
        self._finish_steps_under_way()

    def step(self) -> None:
        """Run until one more period is over in every run."""
        plan, ring = self._plan, self.ring
        until = np.full(self._runs, (ring.oldest + 1) * plan.period + plan.overrun)
        while True:
            while self._tick(until):
                pass
            unfinished = ring.unfinished()
            if not unfinished.any():
                break
            assert np.isfinite(until[unfinished]).all(), "trains in the planned order always move"
            clock = np.maximum(self._clock(), until) + plan.overrun / 4
            until = np.where(unfinished, clock, until)
        ring.read(self.delays, self.held, self.missed)
        ring.advance()
        self._holdings.periods_finished(ring.oldest)
        np.copyto(self._unblocked, self._due)

    def _clock(self) -> Doubles:
        return np.asarray(self._unblocked.reshape(-1, self._runs).min(axis=0))

    def _tick(self, until: Doubles) -> bool:
        """Says whether anything changed."""
        plan, ring = self._plan, self.ring
        horizon = np.minimum(self._clock() + plan.tick, until)
        chosen = (self._due.reshape(-1, self._runs) < horizon).ravel().nonzero()[0]
        position, ready = self._position.take(chosen), self._due.take(chosen)
        trains = Trains(ring.step.take(position), ring.period.take(position), self._run[chosen])
        simple = self._simple.take(trains.step) & (trains.period <= ring.oldest + plan.ahead)
        if simple.all():
            going = np.ones(len(chosen), dtype=np.bool_)
            going[self._holdings.losers(trains, ready, chosen[:0])] = False
            self._go(chosen, position, trains.run, ready, going, None)
            return bool(len(chosen))

        hard, before = (~simple).nonzero()[0], self._unblocked.take(chosen)
        going, (out_of_turn, first_in_line) = simple, np.zeros((2, len(chosen)), dtype=np.bool_)
        clock, going[hard], out_of_turn[hard], first_in_line[hard] = self._decide(
            chosen[hard], trains.only(hard)
        )
        ready = self._due.take(chosen)
        going &= ready < (clock + plan.tick).take(trains.run)
        if not len(able := going.nonzero()[0]):
            return bool((before != self._unblocked.take(chosen)).any())
        jumping = out_of_turn.take(able).nonzero()[0]
        going[able[self._holdings.losers(trains.only(able), ready.take(able), jumping)]] = False
        self._holdings.made_in_turn(trains.only((first_in_line & going).nonzero()[0]))
        length = np.where(out_of_turn, plan.rules.path_length.take(trains.step), 1)
        self._go(chosen, position, trains.run, ready, going, length)
        return True

    def _decide(self, chosen: Indices, trains: Trains) -> tuple[Doubles, Mask, Mask, Mask]:
        """The clocks, and which trains can move, would be out of turn, and are first in line."""
        plan, holdings = self._plan, self._holdings
        can_move = trains.period <= self.ring.oldest + plan.ahead
        if len(waiting := (plan.waits.count.take(trains.step) > 0).nonzero()[0]):
            patience = None if self._max_wait is None else (self._max_wait, self._last_clock)
            awaited = self.ring.awaited(trains.only(waiting), patience)
            known = awaited < np.inf
            can_move[waiting] &= known
            cells = chosen[waiting[known]]
            self._due[cells] = np.maximum(self._due[cells], awaited[known])
        can_move &= holdings.has_room(trains)
        out_of_turn, others_due = np.zeros_like(can_move), np.full(len(chosen), np.inf)
        free = can_move.nonzero()[0]
        out_of_turn[free], others_due[free] = holdings.whose_turn(trains.only(free))

        first_in_line, ready = others_due == -np.inf, self._due.take(chosen)
        self._unblocked[chosen] = np.where(first_in_line, ready, np.inf)
        clock = self._clock()
        # What is planned earlier and not yet overdue may just not have come up in this tick.
        can_move &= others_due < clock.take(trains.run)
        if len(jumping := (can_move & out_of_turn).nonzero()[0]):
            can_move[jumping] = holdings.has_safe_path(trains.only(jumping))
        early = (can_move & ~first_in_line).nonzero()[0]
        self._unblocked[chosen[early]] = ready[early]
        np.minimum.at(clock, trains.run[early], ready[early])
        self._last_clock = np.where(clock < np.inf, clock, self._last_clock)
        return clock, can_move, out_of_turn, first_in_line

    def _go(
        self,
        chosen: Indices,
        position: Indices,
        run: Indices,
        ready: Doubles,
        going: Mask,
        length: Integers | None,
    ) -> None:
        """Take `length` steps, and the automatic ones that follow. None is one uncontested step."""
        while len(keep := going.nonzero()[0]):
            if len(keep) < len(going):
                chosen, position = chosen.take(keep), position.take(keep)
                run, ready = run.take(keep), ready.take(keep)
                length = None if length is None else length.take(keep)
            position, ready = self._take_step(position, run, ready, contested=length is not None)
            going = self.ring.automatic.take(position)
            if length is not None:
                going |= (on_path := length > 1)
                length = length - 1 if on_path.any() else None
            self._position[chosen] = position
            self._due[chosen] = self._unblocked[chosen] = ready

    def _take_step(
        self, position: Indices, run: Indices, ready: Doubles, *, contested: bool = False
    ) -> tuple[Indices, Doubles]:
        """Gives each train's next position, and when it is ready for that."""
        ring, cells = self.ring, position * self._runs + run
        extra = None if ring.separation is None else ring.separation.take(cells)
        ring.times[cells] = time = self._holdings.take(
            ring.step.take(position), run, ready, extra, contested
        )
        position = ring.next.take(position)
        return position, ring.ready(position * self._runs + run, time)

    def _finish_steps_under_way(self) -> None:
        """Trains that begin part of the way through a resource leave it in their planned order."""
        ring, run = self.ring, np.arange(self._runs)
        position, due = self._position.reshape(-1, len(run)), self._due.reshape(-1, len(run))
        while len(under_way := ring.automatic[position[:, 0]].nonzero()[0]):
            first = under_way[position[under_way, 0].argmin()]
            position[first], due[first] = self._take_step(position[first], run, due[first])
        np.copyto(self._unblocked, self._due)
