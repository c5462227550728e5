"""What happens if every train leaves as soon as it can, with no timetable?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from hashlib import blake2b
from itertools import count

import numpy as np

from maxrail.algebra.integers import Integers, total_size
from maxrail.algebra.levelled_arcs import incoming_by_level
from maxrail.analysis.schedule.time_order import event_levels
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import renumbering, shifted_tokens
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_PERIODS, MAX_REMEMBERED
from maxrail.network.names import counted
from maxrail.network.schema import Network
from maxrail.network.units import Minutes, minutes, optional_minutes, to_millis

_NEVER = -(2**62)
_PERIODS_TO_SEARCH = 5_000
_PROCESSES_TO_SEARCH = 50_000_000


@dataclass(frozen=True, kw_only=True)
class Evolution:
    """What `evolve` finds. Times are minutes."""

    events: tuple[str, ...]
    times: tuple[tuple[Fraction | None, ...], ...]
    """A row for each period from 0. None where nothing holds an event back."""
    cycle_time: Fraction | None
    transient: int | None
    """The period from which the pattern repeats; None if that was too far ahead to find."""
    cyclicity: int | None
    """After how many periods it repeats, from this start."""


def evolve(
    graph: EventGraph | Network, start: Sequence[Minutes] | None = None, *, periods: int = 10
) -> Evolution:
    """Run the recursion from a time for each event, or from one time for all, by default 0.

    Trains that are a period or more behind stand ready at the same times. Raises `DeadlockError`.

    >>> graph = EventGraph.from_arrays([0, 1, 0, 1], [0, 0, 1, 1], [2, 5, 3, 3], [1, 1, 1, 1])
    >>> [[int(time) for time in row] for row in evolve(graph, [0, 0], periods=2).times]
    [[0, 0], [5, 3], [8, 8]]
    """
    graph = as_graph(graph)
    size, value = graph.event_count, spectrum_of(graph).value
    first = np.array([to_millis(time, signed=True) for time in ([0] if start is None else start)])
    if len(first) not in (1, size):
        raise InputError(
            f"The start has {counted(len(first), 'time')} for {counted(size, 'event')}. "
            "Give one for each, or one for all."
        )
    shift = renumbering(graph)
    memory = int(shifted_tokens(graph, shift).max(initial=1))
    ahead = int(shift.max(initial=0))
    room = MAX_REMEMBERED // max(size, 1) - ahead - 1
    longest = int(2**60 // (total_size(graph.minimum_ms) + 1))
    most = min(MAX_PERIODS, room, longest)
    if not 0 <= periods <= most:
        raise InputError(f"The number of periods must be from 0 to the limit of {most:,}.")

    affordable = min(_PERIODS_TO_SEARCH, _PROCESSES_TO_SEARCH // max(graph.process_count, 1), most)
    steps = np.empty((max(periods, affordable) + ahead + 1, size), dtype=np.int64)
    seen: dict[bytes, list[int]] = {}
    repeat = None
    for step in _run(graph, np.broadcast_to(first, size), shift, steps):
        if repeat is None and step >= ahead + memory:
            state = _without_growth(graph, steps[step - memory + 1 : step + 1], step)
            times = seen.setdefault(blake2b(state.tobytes()).digest(), [])
            times.append(step)
            # One repeat could be chance, while a faster part upstream is still falling behind.
            if len(times) > 2 and times[-1] - times[-2] == times[-2] - times[-3]:
                repeat = times[-1] - times[-2]
        if (repeat and step >= periods + ahead) or step + 1 == len(steps):
            break
    rows = steps[np.arange(step - ahead + 1)[:, None] + shift, np.arange(size)]
    transient, cyclicity = _pattern(graph, rows, repeat) if repeat else (None, None)
    return Evolution(
        events=tuple(graph.event_ids),
        times=tuple(
            tuple(None if time == _NEVER else minutes(time) for time in row)
            for row in rows[: periods + 1].tolist()
        ),
        cycle_time=optional_minutes(value),
        transient=transient,
        cyclicity=cyclicity,
    )


def _run(graph: EventGraph, start: Integers, shift: Integers, steps: Integers) -> Iterator[int]:
    """Fill `steps` a row at a time. In step s, an event is in its period s - shift.

    Only step 0 is free of the steps before it, so all later ones keep every process.
    """
    tokens = shifted_tokens(graph, shift)
    level = event_levels(graph, tokens)
    levels = incoming_by_level(graph.arcs, np.arange(graph.process_count), level).values()
    looping = (tokens == 0) & (level[graph.source] == level[graph.target])
    for step in count():
        now, period = steps[step], step - shift
        now[:] = np.where(period > 0, _NEVER, start)
        unborn = step < tokens
        silent = unborn & (step == 0)
        for incoming in levels:
            arcs, source = incoming.arcs, graph.source[incoming.arcs]
            while True:
                came = np.where(
                    unborn[arcs], start[source], steps[(step - tokens[arcs]).clip(0), source]
                )
                offers = np.where(
                    silent[arcs] | (came == _NEVER), _NEVER, came + graph.minimum_ms[arcs]
                )
                before = now[incoming.nodes]
                now[incoming.nodes] = np.maximum(before, incoming.reduce(np.maximum, offers))
                if not looping[arcs].any() or np.array_equal(now[incoming.nodes], before):
                    break
        yield step


def _without_growth(graph: EventGraph, rows: Integers, periods: int | Integers) -> Integers:
    """Times less `periods` times each event's cycle time: whole milliseconds, and what is left."""
    spectrum = spectrum_of(graph)
    ratios = [*(value.as_integer_ratio() for value in spectrum.values), (0, 1)]
    numerator, denominator = np.array(ratios, dtype=object).T
    growth = np.multiply.outer(np.atleast_1d(periods).astype(object), numerator)
    whole, rest = (
        part.astype(np.int64)[:, spectrum.upstream_rank]
        for part in (growth // denominator, growth % denominator)
    )
    return np.stack([np.where(rows == _NEVER, _NEVER, rows - whole), (rows != _NEVER) * rest], 2)


def _pattern(graph: EventGraph, rows: Integers, repeat: int) -> tuple[int, int]:
    """The first period from which the rows repeat, and the shortest interval at which they do."""
    flat = _without_growth(graph, rows, np.arange(len(rows)))
    last = flat[-repeat:]
    interval = next(
        length
        for length in range(1, repeat + 1)
        if repeat % length == 0 and np.array_equal(last, np.roll(last, length, axis=0))
    )
    differing = np.flatnonzero((flat[interval:] != flat[:-interval]).any(axis=(1, 2)))
    return int(differing.max(initial=-1)) + 1, interval
