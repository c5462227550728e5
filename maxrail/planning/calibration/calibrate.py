"""Which disturbances explain the punctuality that really happened?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from maxrail.analysis.simulation.observed import ObservedComparison
from maxrail.analysis.simulation.places import places_of
from maxrail.analysis.simulation.simulate import require_run_sizes, simulate
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.observations import Observations
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.tables import TRIP_KINDS
from maxrail.network.units import MINUTE, Minutes, to_millis
from maxrail.planning.calibration.fitting import Fit, trial_size
from maxrail.planning.calibration.observed_timetable import (
    has_observed_timetable,
    observed_timetable,
)
from maxrail.planning.calibration.place_laws import FITTED_KINDS
from maxrail.planning.calibration.timing_points import FEWEST_OBSERVATIONS, timing_points
from maxrail.planning.calibration.turns import ObservedTurn, observed_turns

_SHARE_OF_FITTING = 0.9


@dataclass(frozen=True, kw_only=True)
class FittedPlace:
    """A run, a dwell or a start, at or from the station `at` and towards `to`. In minutes."""

    kind: str
    at: str
    to: str | None
    extra: float
    """The mean of its law: the delay that arises here, and is not passed on by other trains."""
    slack: float
    """What a late train can regain here."""
    observed_change: float
    """By how much the mean observed delay grows here, from all causes."""
    observations: int


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """What `calibrate` finds. `network` is the one given, with the fitted `disturbances`."""

    network: Network = field(repr=False)
    fit: ObservedComparison
    """The observations beside a simulation of their timetable with the fitted laws."""
    places: tuple[FittedPlace, ...] = field(repr=False)
    """Those that add most delay first."""
    unobserved: tuple[tuple[str, str, str | None], ...] = field(repr=False)
    """The kind, station and next station of each place that takes the typical law of its kind."""
    turns: tuple[ObservedTurn, ...] = field(repr=False)
    same_timetable: bool
    """Whether the network has the observed timetable. If not, that one was run on its track."""
    reorder: bool
    late: float
    notes: tuple[str, ...]


def calibrate(
    graph: EventGraph | Network,
    observed: Observations,
    *,
    reorder: bool = True,
    late: Minutes = 3,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Calibration:
    """Fit a law to each leg, stop and start, so that `simulate` gives the observed delays.

    The network may have a later timetable than the one observed. `reorder` is as for `simulate`,
    and forecasts should use the same. `late` bears only on the figures of `fit`.
    """
    graph, threshold = as_graph(graph), to_millis(late)
    require_run_sizes(1, 1, 0, seed)
    same = has_observed_timetable(graph, observed)
    model = graph if same else observed_timetable(graph, observed) or graph
    fit = Fit(model, timing_points(model, observed), reorder=reorder)
    if not fit.observations.any():
        raise InputError(
            f"No leg, stop or start of the network has {FEWEST_OBSERVATIONS} observations "
            f"{observed.hours_text}. Give more days, or widen {option('hours')}.",
            observed.position,
        )
    report = progress or (lambda share: None)
    fit.run(seed, lambda share: report(share * _SHARE_OF_FITTING))

    entries = fit.disturbances()
    warmup, periods, runs = trial_size(model)
    check = simulate(
        replace(model, network=replace(model.network, disturbances=entries)),
        runs=runs,
        periods=2 * periods,
        warmup=2 * warmup,
        seed=seed,
        late=late,
        reorder=reorder,
        observed=observed,
        progress=lambda share: report(_SHARE_OF_FITTING + share * (1 - _SHARE_OF_FITTING)),
    )
    assert check.observed is not None
    own, fitted = set(places_of(graph).names), {entry.place for entry in entries}
    places = [
        place for place in _fitted_places(fit, model) if (place.kind, place.at, place.to) in own
    ]
    network = replace(
        graph.network, disturbances=tuple(e for e in entries if e.at is None or e.place in own)
    )
    return Calibration(
        network=network,
        fit=check.observed,
        places=tuple(
            sorted(places, key=lambda place: min(place.slack, place.extra / 2) - place.extra)
        ),
        unobserved=tuple(
            (kind, at, to)
            for kind, at, to in sorted(own - fitted, key=str)
            if kind in FITTED_KINDS and at is not None
        ),
        turns=tuple(observed_turns(graph, observed)),
        same_timetable=same,
        reorder=reorder,
        late=threshold / MINUTE,
        notes=(*_notes(graph, model, same=same), *check.observed.notes),
    )


def _fitted_places(fit: Fit, model: EventGraph) -> Iterator[FittedPlace]:
    extra, slack = fit.laws.extra_and_slack(fit.excess)
    places, change = fit.laws.places, fit.observed_change
    stated = np.zeros(len(extra))
    if model.slack_ms is not None:
        spare = np.where(model.of_kind(TRIP_KINDS), model.slack_ms, 0)
        total, count = (np.bincount(places.of_process, w, len(extra)) for w in (spare, None))
        stated += total / np.maximum(count, 1)
    for number in np.flatnonzero(fit.observations).tolist():
        kind, at, to = places.names[number]
        yield FittedPlace(
            kind=kind,
            at=at or "",
            to=to,
            extra=float(extra[number] / MINUTE),
            slack=float((stated if np.isnan(slack[number]) else slack)[number] / MINUTE),
            observed_change=float(change[number] / MINUTE),
            observations=round(fit.observations[number]),
        )


def _notes(graph: EventGraph, model: EventGraph, *, same: bool) -> Iterator[str]:
    if graph.network.disturbances:
        yield "The fit replaces the disturbances that the file has."
    if model is not graph:
        yield (
            "The file's timetable is not the observed one. So the fit ran the observed trains on "
            "the file's track, with its minima and no connections."
        )
    elif not same:
        yield (
            "The file's timetable is not the observed one, which could not be run in its place. "
            "So the laws hold the difference in knock-on delay between the two."
        )
