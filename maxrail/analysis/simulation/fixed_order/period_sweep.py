"""A graph compiled into the array operations of one period."""

from dataclasses import dataclass

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.algebra.levelled_arcs import IncomingArcs, incoming_by_level
from maxrail.analysis.schedule.time_order import event_levels
from maxrail.analysis.simulation.noise import Floats, Noise
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import shifted_tokens
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_REMEMBERED
from maxrail.network.tables import ProcessKind


@dataclass(frozen=True, eq=False)
class Inputs:
    """Some processes into one level."""

    incoming: IncomingArcs
    span: slice
    """Where they stand among the sweep's reads."""
    slack: Floats
    noise: Noise


@dataclass(frozen=True, eq=False)
class Level:
    """Events that wait only for earlier levels and periods, or, if simultaneous, for each other."""

    firm: Inputs | None
    transfers: Inputs | None
    simultaneous: Indices
    late_starts: Indices
    start_noise: Noise


@dataclass(frozen=True, eq=False)
class PeriodSweep:
    """The array operations that take many runs through one period, level by level.

    Delays live in one array with a column for each run. Its rows are this period's events, one of
    zeros, then a ring of past periods for each event that needs one. A read is an event and how
    many periods back.
    """

    event_count: int
    levels: list[Level]
    read_event: Indices
    read_lag: Integers
    transfer_count: int
    """The transfers' reads come first."""
    processes: Indices
    """The process behind each read, but for the last ones: both ends of each unheld transfer."""
    unheld_slack: Floats
    ring_start: Indices
    ring_length: Integers

    @property
    def row_count(self) -> int:
        """The rows of the array."""
        return self.event_count + 1 + int(self.ring_length.sum())

    @property
    def transfers(self) -> Indices:
        """The processes of the connections, in the order of a batch's `held` and `missed`."""
        return self.processes[: self.transfer_count]

    @property
    def values_a_run(self) -> int:
        """About how many numbers one run keeps."""
        return self.row_count + len(self.read_event) // 8

    def rows(self, period: int) -> Indices:
        """Where each read finds its value in a period."""
        rows, past = self.read_event.copy(), np.flatnonzero(self.read_lag)
        event, lag = rows[past], self.read_lag[past]
        in_ring = self.ring_start[event] + (period - lag) % np.maximum(self.ring_length[event], 1)
        rows[past] = np.where(lag > period, self.event_count, in_ring)
        return rows


def require_memory_for(remembered: int) -> None:
    """Refuse runs that would each keep more events than the limit."""
    if remembered > MAX_REMEMBERED:
        raise InputError(
            f"A run would have to remember over {MAX_REMEMBERED:,} past events, which is the "
            "limit. Simulate fewer periods."
        )


def plan_sweep(
    graph: EventGraph,
    slack: Integers,
    shift: Integers,
    noise: Noise,
    periods: int,
    unheld: tuple[EventGraph, Integers] | None = None,
    start_noise: Noise | None = None,
) -> PeriodSweep:
    """The sweep for `periods` periods. `unheld` has transfers to watch, and their slack."""
    tokens = shifted_tokens(graph, shift)
    level = event_levels(graph, tokens)
    # Extra time between simultaneous events would be a deadlock.
    looping = (tokens == 0) & (level[graph.source] == level[graph.target])
    noise = noise.without(looping)
    is_transfer = graph.kind == ProcessKind.TRANSFER
    order: list[Indices] = []
    count = 0

    def inputs(incoming: IncomingArcs) -> Inputs:
        nonlocal count
        order.append(incoming.arcs)
        count += len(incoming.arcs)
        column = slack[incoming.arcs, None].astype(np.float32)
        return Inputs(
            incoming, slice(count - len(incoming.arcs), count), column, noise[incoming.arcs]
        )

    transfers, firm = (
        {
            n: inputs(incoming)
            for n, incoming in incoming_by_level(graph.arcs, np.flatnonzero(part), level).items()
        }
        for part in (is_transfer, ~is_transfer)
    )
    simultaneous = incoming_by_level(graph.arcs, np.flatnonzero(looping), level)
    none = np.zeros(0, dtype=np.intp)
    start_noise = noise[none] if start_noise is None else start_noise
    late = start_noise.disturbed
    starts = {n: late[level[late] == n] for n in np.unique(level[late]).tolist()}
    levels = [
        Level(
            firm.get(n),
            transfers.get(n),
            simultaneous[n].nodes if n in simultaneous else none,
            starts.get(n, none),
            start_noise[starts.get(n, none)],
        )
        for n in sorted({*firm, *transfers, *starts})
    ]

    processes = np.concatenate([none, *order])
    event, lag = graph.source[processes], tokens[processes]
    if unheld is not None:
        apart = shifted_tokens(unheld[0], shift)
        event = np.concatenate([event, unheld[0].source, unheld[0].target])
        lag = np.concatenate([lag, np.maximum(apart, 0), np.maximum(-apart, 0)])
    length = np.zeros(graph.event_count, dtype=np.int64)
    np.maximum.at(length, event, np.where(lag < periods, lag, 0))
    require_memory_for(int(length.sum()))
    return PeriodSweep(
        graph.event_count,
        levels,
        event,
        lag,
        int(is_transfer.sum()),
        processes,
        (none if unheld is None else unheld[1])[:, None].astype(np.float32),
        graph.event_count + 1 + np.cumsum(length) - length,
        length,
    )
