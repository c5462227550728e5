"""Giving each process and each start of a graph the law that holds for it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.analysis.simulation.noise import NO_LAW, Noise
from maxrail.analysis.simulation.places import Place, minimum_left_out, places_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.workings import following_portions
from maxrail.network.findings import InputError
from maxrail.network.laws import (
    EVERY_KIND,
    NO_SHARE_AT_START,
    START,
    Law,
    disturbed_kind,
    parse_law,
)
from maxrail.network.schema import Disturbance
from maxrail.network.tables import UNSET, ProcessKind, column

USUAL_DISTURBANCE = {"run": "exp:5%"}


@dataclass(frozen=True, eq=False)
class DisturbedGraph:
    """A graph with the minima that its disturbances set, and with their random extra times."""

    graph: EventGraph
    process_noise: Noise
    start_noise: Noise
    """By event. It makes a trip's first departure late, whatever else that waits for."""
    idle: tuple[Disturbance, ...]
    """The laws for whole kinds that change nothing, unless places have laws of their own."""
    unmatched: tuple[Disturbance, ...]
    """The entries for a place that it does not have."""
    given_slack: int
    """How many processes take their minimum from a `slack`."""


def chosen_disturbances(
    graph: EventGraph, disturb: Mapping[str, str] | None
) -> tuple[Disturbance, ...]:
    """A law for each kind in `disturb`; without that, the file's, or else the usual ones."""
    if disturb is None and graph.network.disturbances:
        return graph.network.disturbances
    by_kind = USUAL_DISTURBANCE if disturb is None else disturb
    return tuple(Disturbance(disturbed_kind(kind), law) for kind, law in by_kind.items())


def disturbed(graph: EventGraph, entries: Sequence[Disturbance]) -> DisturbedGraph:
    """Each place takes the entry that names it most exactly."""
    places = places_of(graph)
    number = {entry.place: row for row, entry in enumerate(entries)}
    none = len(entries)
    entry_of = column(
        [next((number[p] for p in _wider(name) if p in number), none) for name in places.names]
    )
    of_process, of_event = entry_of[places.of_process], np.full(graph.event_count, none)
    of_event[places.starts] = entry_of[places.of_start]

    slack = column([*(UNSET if e.slack is None else e.slack for e in entries), UNSET])[of_process]
    eased = (slack != UNSET) & (graph.scheduled_ms is not None)
    if eased.any() and graph.scheduled_ms is not None:
        eased &= minimum_left_out(graph)
        least = np.maximum(graph.scheduled_ms - np.where(eased, slack, 0), 0)
        graph = replace(graph, minimum_ms=np.where(eased, least, graph.minimum_ms))

    laws = [parse_law(entry.law) for entry in entries]
    if any(e.kind == START and law.is_share for e, law in zip(entries, laws, strict=True)):
        raise InputError(NO_SHARE_AT_START)
    process_noise = _noise(entries, laws, of_process, graph.minimum_ms)
    if any(entry.kind == EVERY_KIND for entry in entries):
        process_noise = _kind_after_kind(process_noise, graph.kind)
    start_noise = _noise(entries, laws, of_event, np.zeros_like(of_event))
    used = {
        *np.unique(of_process[eased | (process_noise.mean > 0)]).tolist(),
        *np.unique(of_event[start_noise.mean > 0]).tolist(),
    }
    if graph.portion_of is not None:
        process_noise = process_noise.without(following_portions(graph))
        carried = np.ones(graph.event_count, dtype=np.bool_)
        _, first = np.unique(graph.portion_of[places.starts], return_index=True)
        carried[places.starts[first]] = False
        start_noise = start_noise.without(carried)
    by_kind = all(entry.at is None for entry in entries)
    idle = tuple(entry for row, entry in enumerate(entries) if row not in used and by_kind)
    present = {place for name in places.names for place in _wider(name)}
    unmatched = tuple(entry for entry in entries if entry.place not in present)
    return DisturbedGraph(graph, process_noise, start_noise, idle, unmatched, int(eased.sum()))


def _wider(place: Place) -> Iterator[Place]:
    kind, station, _ = place
    yield from (place, (kind, station, None), (kind, None, None))
    if kind != START:
        yield EVERY_KIND, None, None


def _noise(
    entries: Sequence[Disturbance], laws: Sequence[Law], entry: Indices, minimum: Integers
) -> Noise:
    """Entries of one kind, family and shape are drawn together."""
    groups: dict[tuple[str, Law], int] = {}
    numbers = [
        groups.setdefault((e.kind, replace(law, mean=Fraction(1), is_share=False)), len(groups))
        if law.mean
        else NO_LAW
        for e, law in zip(entries, laws, strict=True)
    ]
    means = np.array([*(float(law.mean) for law in laws), 0])[entry]
    is_share = np.array([*(law.is_share for law in laws), False])[entry]
    means *= np.where(is_share, np.maximum(minimum, 0), 1)
    shapes = tuple(law for _, law in groups)
    return Noise(shapes, column([*numbers, NO_LAW])[entry], means.astype(np.float32))


def _kind_after_kind(noise: Noise, kind: Integers) -> Noise:
    """The order of the draws decides what a seed gives, which must not change between releases."""
    law = np.where(noise.law == NO_LAW, NO_LAW, kind.astype(np.intp) * len(noise.laws) + noise.law)
    return replace(noise, laws=noise.laws * len(ProcessKind), law=law)
