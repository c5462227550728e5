"""A batch of runs, stepped together one period at a time."""

import numpy as np
from numpy.typing import NDArray

from maxrail.algebra.integers import Indices
from maxrail.analysis.simulation.fixed_order.period_sweep import Inputs, Level, PeriodSweep
from maxrail.analysis.simulation.noise import Floats


class FixedOrderRuns:
    """Runs in which every process holds.

    Delays are milliseconds in 32-bit floats, which hold whole ones exactly up to 4.6 hours.
    """

    def __init__(
        self, sweep: PeriodSweep, count: int, seed: np.random.SeedSequence, max_wait: int | None
    ) -> None:
        self._sweep, self._max_wait, self._period = sweep, max_wait, 0
        self._random = np.random.Generator(np.random.SFC64(seed))
        self._state: Floats = np.zeros((sweep.row_count, count), dtype=np.float32)
        self._remembered = np.flatnonzero(sweep.ring_length)
        self.delays = self._state[: sweep.event_count]
        """Of each event in the last period."""
        connections = sweep.transfer_count or len(sweep.unheld_slack)
        self.held = np.zeros((connections, count), dtype=np.bool_)
        """Whether each connection made its train wait in the last period."""
        self.missed = np.zeros_like(self.held)

    def step(self) -> None:
        """Run one more period."""
        sweep, state = self._sweep, self._state
        rows = sweep.rows(self._period)
        for level in sweep.levels:
            self._run_level(level, rows)
        if len(sweep.unheld_slack):
            feeder, receiver = np.split(rows[len(sweep.processes) :], 2)
            np.greater(state[feeder] - sweep.unheld_slack, state[receiver], out=self.missed)
        events = self._remembered
        state[sweep.ring_start[events] + self._period % sweep.ring_length[events]] = state[events]
        self._period += 1

    def _run_level(self, level: Level, rows: Indices) -> None:
        state, together = self._state, level.simultaneous
        firm_noise, transfer_noise = self._draw(level.firm), self._draw(level.transfers)
        starts = level.late_starts
        late = level.start_noise.table(self._random, state.shape[1]) if len(starts) else None
        if len(together):
            state[together] = 0
        for _ in range(len(together) + 1):
            before = state[together] if len(together) else None
            firm = self._offers(level.firm, rows, firm_noise) if level.firm else None
            asked = self._offers(level.transfers, rows, transfer_noise) if level.transfers else None
            if level.transfers is not None:
                state[level.transfers.incoming.nodes] = 0
            if late is not None:
                state[starts] = 0
            if level.firm is not None and firm is not None:
                latest = level.firm.incoming.reduce(np.maximum, firm)
                state[level.firm.incoming.nodes] = np.maximum(latest, 0, out=latest)
            if late is not None:
                state[starts] = np.maximum(state[starts], late)
            if level.transfers is not None and asked is not None:
                self._wait(level.transfers, asked)
            if before is None:
                return
            state[together] = np.maximum(state[together], before)
            if np.array_equal(state[together], before):
                return

    def _draw(self, inputs: Inputs | None) -> list[tuple[Indices, Floats]]:
        return inputs.noise.draw(self._random, self._state.shape[1]) if inputs else []

    def _offers(self, inputs: Inputs, rows: Indices, noise: list[tuple[Indices, Floats]]) -> Floats:
        """The delay that each process would pass on."""
        offers: Floats = self._state.take(rows[inputs.span], axis=0)
        offers -= inputs.slack
        for disturbed, extra in noise:
            offers[disturbed] += extra
        return offers

    def _wait(self, transfers: Inputs, offers: Floats) -> None:
        incoming = transfers.incoming
        otherwise = self._state.take(incoming.nodes, axis=0)
        held: NDArray[np.bool_] = self.held[transfers.span]
        for nodes, arcs in incoming.rounds:
            np.greater(offers[arcs], otherwise[nodes], out=held[arcs])
        if self._max_wait is not None:
            missed = np.logical_and(held, offers > self._max_wait, out=self.missed[transfers.span])
            held ^= missed
            offers *= held
        self._state[incoming.nodes] = np.maximum(
            otherwise, incoming.reduce(np.maximum, offers), out=otherwise
        )
