"""What punctuality can be expected?"""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial, reduce
from itertools import count
from operator import add

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.schedule.time_order import period_shifts
from maxrail.analysis.simulation.disturbances import chosen_disturbances, disturbed
from maxrail.analysis.simulation.engines import batch_sizes, plan_runs
from maxrail.analysis.simulation.noise import Doubles
from maxrail.analysis.simulation.notes import disturbance_notes, order_notes
from maxrail.analysis.simulation.observed import ObservedComparison, compare, matching_stations
from maxrail.analysis.simulation.stochastic_cycle_time import stochastic_cycle_time
from maxrail.analysis.simulation.tally import Experiment, Tally, run_batch
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.compile.as_graph import as_graph
from maxrail.compile.build import without_transfers
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_PERIODS, MAX_RUNS
from maxrail.network.observations import Observations
from maxrail.network.schema import Network
from maxrail.network.tables import ProcessKind
from maxrail.network.units import MINUTE, Minutes, minutes, optional_minutes, to_millis

Interval = tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class Punctuality:
    """Over all events of a group. Intervals are 95%, across runs; None for a single run."""

    mean_delay: float
    """Minutes."""
    mean_delay_interval: Interval
    punctuality: float
    """The share of occurrences that are no later than the threshold."""
    punctuality_interval: Interval


@dataclass(frozen=True, slots=True, kw_only=True)
class ConnectionRates:
    """The shares of periods in which a connection makes its train wait, and is missed."""

    source: str
    target: str
    held: float
    missed: float


@dataclass(frozen=True, kw_only=True)
class Simulation(Punctuality):
    """What `simulate` finds, for the whole network and by id for its parts. Times are minutes."""

    period: Fraction
    cycle_time: Fraction | None
    stochastic_cycle_time: float | None
    """With `max_wait`, this and `cycle_time` leave out the connections, which then give way.
    Both are for the planned order, even with `reorder`."""
    lines: Mapping[str, Punctuality] = field(repr=False)
    stations: Mapping[str, Punctuality] = field(repr=False)
    disturb: Mapping[str, str]
    """The laws for whole kinds."""
    local_laws: int
    """How many more the network has for single places."""
    reorder: bool
    notes: tuple[str, ...]
    """What was assumed of the order of trains, and which laws change nothing."""
    observed: ObservedComparison | None = None
    runs: int
    periods: int
    warmup: int
    seed: int
    late: Fraction
    _transfers: EventGraph = field(repr=False, compare=False)
    _rates: Doubles = field(repr=False, compare=False)

    @property
    def overloaded(self) -> bool:
        """Whether in the planned order the trains need the whole period, so that delays grow."""
        return (self.stochastic_cycle_time or 0) >= float(self.period)

    @cached_property
    def connections(self) -> tuple[ConnectionRates, ...]:
        """Each transfer, the most often missed or held first."""
        return busiest_connections(self, None)[0]


def simulate(
    graph: EventGraph | Network,
    disturb: Mapping[str, str] | None = None,
    *,
    runs: int = 1000,
    periods: int = 50,
    warmup: int = 20,
    seed: int = 0,
    late: Minutes = 3,
    max_wait: Minutes | None = None,
    reorder: bool = False,
    observed: Observations | None = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """Add a random time to each process of the chosen kinds in every period, and run the trains.

    `disturb` gives a law for each kind, as in `{"run": "exp:5%", "dwell": "weibull:30s:1.5"}`.
    Without it, the network's `disturbances` hold. Trains keep their planned order, but with
    `reorder` a resource goes to whichever is ready first, unless that could deadlock. With
    `observed`, the result sets its forecast beside those observations.

    Each run starts on time, and is measured for `periods` after `warmup`. The result depends on
    `seed` and not on `executor`. `progress` is told the share done. Raises `DeadlockError`.

    >>> graph = EventGraph.from_arrays([0], [0], [56], [1], period=60, times=[0])
    >>> round(simulate(graph, {"run": "exp:2"}).mean_delay, 1)
    0.5
    """
    graph = as_graph(graph)
    require_run_sizes(runs, periods, warmup, seed)
    if observed is not None:
        matching_stations(graph, observed)
    entries = chosen_disturbances(graph, disturb)
    model = disturbed(graph, entries)
    graph, schedule = model.graph, schedule_of(model.graph)
    plan, reordered = plan_runs(model, warmup + periods, reorder=reorder)
    groupings = (
        (np.zeros(graph.event_count, dtype=np.intp), 1),
        (graph.event_line, len(graph.lines)),
        (graph.event_station, len(graph.stations)),
    )
    limit = None if max_wait is None else to_millis(max_wait)
    experiment = Experiment(plan, warmup, periods, to_millis(late), limit, groupings)
    free_seed, batch_seed = np.random.SeedSequence(seed).spawn(2)
    tally = reduce(add, _batches(experiment, runs, batch_seed, executor, progress))

    binding, noise = graph, model.process_noise
    if limit is not None:
        binding, noise = without_transfers(graph), noise[graph.kind != ProcessKind.TRANSFER]
    shift = period_shifts(graph, schedule)
    needed = stochastic_cycle_time(binding, shift, noise, warmup + periods, free_seed)
    overall, *groups = _summaries(tally, runs)
    by_line, by_station = groups[: len(graph.lines)], groups[len(graph.lines) :]
    result = Simulation(
        **vars(overall),
        period=minutes(schedule.period),
        cycle_time=optional_minutes(spectrum_of(binding).value),
        stochastic_cycle_time=None if needed is None else needed / MINUTE,
        lines={graph.lines[n].id: by_line[n] for n in _present(graph.event_line)},
        stations={graph.stations[n].id: by_station[n] for n in _present(graph.event_station)},
        disturb={entry.kind: entry.law for entry in entries if entry.at is None},
        local_laws=sum(entry.at is not None for entry in entries),
        reorder=reorder,
        notes=(*order_notes(graph, reordered, reorder=reorder), *disturbance_notes(model)),
        runs=runs,
        periods=periods,
        warmup=warmup,
        seed=seed,
        late=minutes(experiment.late),
        _transfers=graph.unheld or graph.with_processes(plan.transfers),
        _rates=np.stack([tally.held, tally.missed]) / (runs * periods),
    )
    if observed is None:
        return result
    lines, stations = (
        {name: group.punctuality for name, group in groups.items()}
        for groups in (result.lines, result.stations)
    )
    beside = compare(graph, observed, experiment.late, result.punctuality, lines, stations)
    return replace(result, observed=beside)


def require_run_sizes(runs: int, periods: int, warmup: int, seed: int) -> None:
    """Refuse numbers that are too small, or past a limit."""
    for name, value, least, most in (
        ("runs", runs, 1, MAX_RUNS),
        ("periods", periods, 1, MAX_PERIODS),
        ("warm-up periods", warmup, 0, MAX_PERIODS),
    ):
        if not least <= value <= most:
            raise InputError(f"The number of {name} must be from {least} to the limit of {most:,}.")
    if seed < 0:
        raise InputError("The seed must be 0 or more.")


def busiest_connections(
    result: Simulation, most: int | None
) -> tuple[tuple[ConnectionRates, ...], int]:
    """The first `most` of `result.connections`, without making the others, and how many exist."""
    graph, (held, missed) = result._transfers, result._rates
    return tuple(
        ConnectionRates(
            source=graph.event_ids[graph.source[process]],
            target=graph.event_ids[graph.target[process]],
            held=float(held[process]),
            missed=float(missed[process]),
        )
        for process in np.lexsort((graph.target, graph.source, -held, -missed))[:most]
    ), len(held)


def _present(group: Indices) -> list[int]:
    return [number for number in np.unique(group).tolist() if number >= 0]


def _batches(
    experiment: Experiment,
    runs: int,
    seed: np.random.SeedSequence,
    executor: Executor | None,
    progress: Callable[[float], None] | None,
) -> Iterator[Tally]:
    sizes = batch_sizes(experiment.plan, runs)
    batches = len(sizes)
    report, done = progress or (lambda share: None), count(1)
    if executor is None:
        steps = batches * (experiment.warmup + experiment.periods)
        run = partial(run_batch, experiment, on_period=lambda: report(next(done) / steps))
        yield from map(run, sizes, seed.spawn(batches))
        return
    for tally in executor.map(partial(run_batch, experiment), sizes, seed.spawn(batches)):
        report(next(done) / batches)
        yield tally


def _summaries(tally: Tally, runs: int) -> list[Punctuality]:
    from scipy.special import stdtrit

    mean = tally.figures / runs
    spare = max(runs - 1, 1)
    half = stdtrit(spare, 0.975) * np.sqrt(np.maximum(tally.squares / runs - mean**2, 0) / spare)
    bounds = np.maximum(np.stack([mean, mean - half, mean + half], axis=2), 0)
    delays, shares = (bounds[0] / MINUTE).tolist(), np.minimum(bounds[1], 1).tolist()
    return [
        Punctuality(
            mean_delay=delay[0],
            mean_delay_interval=(delay[1], delay[2]) if runs > 1 else None,
            punctuality=share[0],
            punctuality_interval=(share[1], share[2]) if runs > 1 else None,
        )
        for delay, share in zip(delays, shares, strict=True)
    ]
