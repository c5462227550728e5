"""Which variant is better, and which single upgrade buys most?"""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf, sqrt

from maxrail.analysis.capacity.occupation import ResourceUse, capacity
from maxrail.analysis.simulation.disturbances import chosen_disturbances
from maxrail.analysis.simulation.noise import Doubles
from maxrail.analysis.simulation.simulate import require_run_sizes
from maxrail.analysis.stability.verdict import Verdict, analyze
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.workings import trains_in_service
from maxrail.network.findings import InputError
from maxrail.network.names import counted, list_text
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.units import Minutes, minutes, to_millis
from maxrail.planning.comparison.paired_runs import Outcomes, PairedRuns
from maxrail.planning.comparison.shared_places import SharedPlaces
from maxrail.planning.comparison.upgrades import Upgrade, candidates
from maxrail.planning.timetable.drafts import build_graph

_BEST_FIRST = ("stable", "no-circuit", None, "critical", "unrealizable", "unstable", "deadlock")
# Delays are summed in 32-bit floats, so two variants that run alike may differ by rounding.
_ROUNDING = 1e-5
_GROWING = 0.2


@dataclass(frozen=True, kw_only=True)
class Difference:
    """A variant's figure less the first variant's, run by run."""

    value: float
    interval: tuple[float, float]
    """95%."""

    @property
    def is_noise(self) -> bool:
        """Whether chance could account for it."""
        return self.interval[0] <= _ROUNDING and self.interval[1] >= -_ROUNDING


@dataclass(frozen=True, kw_only=True)
class Variant:
    """One network's figures. Times are minutes. With a deadlock or no period, it has no delays."""

    name: str
    verdict: Verdict | None
    period: Fraction | None
    cycle_time: Fraction | None
    margin: Fraction | None
    trains: int
    fullest: ResourceUse | None
    mean_delay: float | None = None
    """Of the arrivals at the stops that all variants share."""
    punctuality: float | None = None
    delay_change: Difference | None = None
    punctuality_change: Difference | None = None
    growing: bool = False
    """Whether delays still grew during the runs, so that longer runs would give worse figures."""
    upgrade: Upgrade | None = None
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The variants as given. With `upgrades`, the network and then its upgrades, best first."""

    variants: tuple[Variant, ...]
    arrivals: int
    """How many arrivals of a period count towards delay and punctuality."""
    disturb: Mapping[str, str]
    """The laws for whole kinds."""
    local_laws: int
    """How many more the first variant has for single places."""
    runs: int
    periods: int
    seed: int
    late: Fraction
    untried: int = 0
    """The upgrades that the time limit left out."""
    notes: tuple[str, ...] = ()


def compare(
    variants: Mapping[str, EventGraph | Network] | Sequence[EventGraph | Network],
    *,
    upgrades: bool = False,
    disturb: Mapping[str, str] | None = None,
    runs: int = 200,
    periods: int = 50,
    warmup: int = 20,
    seed: int = 0,
    late: Minutes = 3,
    max_wait: Minutes | None = None,
    time_limit: float = 120,
    progress: Callable[[float], None] | None = None,
) -> Comparison:
    """Set networks side by side, each measured against the first. A mapping gives their names.

    All are simulated as by `simulate`, with the same random numbers in the same places, and only
    the stops that all share count. Without `disturb`, the first network's disturbances hold.

    With `upgrades`, give one network. Each single track is doubled, each full station given a
    platform and each line a train, one at a time, for up to `time_limit` seconds.
    """
    graphs = _named_graphs(variants, upgrades)
    require_run_sizes(runs, periods, warmup, seed)
    if runs < 2:
        raise InputError("It takes 2 runs or more to tell a difference from noise.")
    base = next(iter(graphs.values()))
    disturbances = chosen_disturbances(base, disturb)
    experiment = PairedRuns(
        places=SharedPlaces(list(graphs.values())),
        disturbances=disturbances,
        runs=runs,
        periods=periods,
        warmup=warmup,
        seed=seed,
        late=to_millis(late),
        max_wait=None if max_wait is None else to_millis(max_wait),
    )
    offered = candidates(base) if upgrades else []
    deadline, total = time.monotonic() + time_limit, len(graphs) + len(offered)
    notes, found = list(_notes(graphs, experiment, disturb)), list[Variant]()
    first: Outcomes | None = None

    def measure(name: str, graph: EventGraph, upgrade: Upgrade | None = None) -> None:
        nonlocal first
        variant = replace(_exact_figures(name, graph), upgrade=upgrade)
        if variant.verdict != "deadlock" and graph.period_ms and experiment.places.arrivals:
            outcomes = experiment.outcomes(graph)
            variant = _with_delays(variant, outcomes, first, periods)
            first = first if found else outcomes
        found.append(variant)
        if progress is not None:
            progress(len(found) / total)

    for name, graph in graphs.items():
        measure(name, graph)
    while offered and time.monotonic() < deadline:
        tried = offered.pop(0)
        try:
            graph = build_graph(tried.network, period=base.period, no_wait=base.unheld is not None)
        except InputError as error:
            notes.append(f"{tried.name} cannot be tried: {error.findings[0].message}")
        else:
            measure(tried.name, graph, tried.upgrade)
    return Comparison(
        variants=(found[0], *(sorted(found[1:], key=worth) if upgrades else found[1:])),
        arrivals=experiment.places.arrivals,
        disturb={entry.kind: entry.law for entry in disturbances if entry.at is None},
        local_laws=sum(entry.at is not None for entry in disturbances),
        runs=runs,
        periods=periods,
        seed=seed,
        late=minutes(experiment.late),
        untried=len(offered),
        notes=tuple(notes),
    )


def _named_graphs(
    variants: Mapping[str, EventGraph | Network] | Sequence[EventGraph | Network], upgrades: bool
) -> dict[str, EventGraph]:
    if not isinstance(variants, Mapping):
        listed = [variants] if isinstance(variants, EventGraph | Network | str) else variants
        variants = {f"Variant {number}": variant for number, variant in enumerate(listed, 1)}
    if (len(variants) != 1) if upgrades else (len(variants) < 2):
        raise InputError(f"Give two networks or more, or one with {option('upgrades', True)}.")
    return {name: as_graph(variant) for name, variant in variants.items()}


def _exact_figures(name: str, graph: EventGraph) -> Variant:
    result = analyze(graph)
    return Variant(
        name=name,
        verdict=result.verdict,
        period=result.period,
        cycle_time=result.cycle_time,
        margin=result.margin,
        trains=trains_in_service(graph),
        fullest=next(iter(capacity(graph).resources), None),
        assumptions=graph.assumptions,
    )


def _with_delays(variant: Variant, own: Outcomes, first: Outcomes | None, periods: int) -> Variant:
    mean, growth = float(own.delay.mean()), _estimate(own.growth)
    return replace(
        variant,
        mean_delay=mean,
        punctuality=float(own.punctuality.mean()),
        delay_change=None if first is None else _estimate(own.delay - first.delay),
        punctuality_change=None
        if first is None
        else _estimate(own.punctuality - first.punctuality),
        growing=variant.verdict == "unstable"
        or (periods > 1 and growth.interval[0] > _GROWING * mean / 2 + _ROUNDING),
    )


def _estimate(by_run: Doubles) -> Difference:
    from scipy.special import stdtrit

    runs, mean = len(by_run), float(by_run.mean())
    half = float(stdtrit(runs - 1, 0.975) * by_run.std(ddof=1)) / sqrt(runs)
    return Difference(value=mean, interval=(mean - half, mean + half))


def worth(variant: Variant) -> tuple[int, float, Fraction | float, Fraction]:
    """A key that is lower for a better verdict, then less delay, more margin, less cycle time.

    A change in delay counts only beyond noise, and to a hundredth of a minute.
    """
    change = variant.delay_change
    return (
        _BEST_FIRST.index(variant.verdict),
        0 if change is None or change.is_noise else round(change.value, 2),
        -inf if variant.margin is None else -variant.margin,
        variant.cycle_time or Fraction(0),
    )


def _notes(
    graphs: Mapping[str, EventGraph], experiment: PairedRuns, disturb: Mapping[str, str] | None
) -> Iterator[str]:
    (base_name, base), *others = graphs.items()
    if not experiment.places.arrivals:
        yield "The variants share no stop, so their delays cannot be compared."
    if unpaced := [name for name, graph in graphs.items() if graph.period_ms is None]:
        yield f"With no period, no train can be late, so there are no delays: {list_text(unpaced)}."
    if untimed := [name for name, g in graphs.items() if g.time_ms is None and g.period_ms]:
        yield f"With no times, delays count from the regular timetable: {list_text(untimed)}."
    own = base.network.disturbances
    differing = [name for name, g in others if g.network.disturbances not in ((), own)]
    if disturb is None and differing:
        yield (
            f"All variants are disturbed as {base_name} is. The disturbances in "
            f"{counted(len(differing), 'other')} are not used."
        )
