"""Augmenting the higher-order system to x(k) = A x(k - 1)."""

from dataclasses import dataclass

import numpy as np

from maxrail.algebra.howard import token_shifts
from maxrail.algebra.integers import Indices, Integers
from maxrail.algebra.iteration import Matrix
from maxrail.algebra.paths import least_solution
from maxrail.graph.deadlock import require_no_deadlock
from maxrail.graph.event_graph import NO_ROW, NO_RULE, EventGraph
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_DENSE_STATES
from maxrail.network.schema import Network
from maxrail.network.tables import ProcessKind


@dataclass(frozen=True, eq=False)
class FirstOrder:
    """The events come first among the states, in order; the auxiliary states follow."""

    states: list[str]
    matrix_ms: Matrix
    """Whole milliseconds, which floats hold exactly within the limits; -inf for no process."""
    state_event: Indices
    state_lag: Integers
    """State s in step k is event `state_event[s]` in period k - `state_lag[s]`."""


def shifted_tokens(graph: EventGraph, shift: Integers) -> Integers:
    """The tokens once each event's numbering is delayed by `shift` periods."""
    return np.asarray(graph.tokens + shift[graph.target] - shift[graph.source])


def renumbering(graph: EventGraph) -> Integers:
    """The fewest periods by which to delay each event's numbering so no tokens are negative."""
    everyone = np.arange(graph.event_count)
    shift = token_shifts(graph.arcs, graph.tokens)
    if not shift.any():
        return shift
    gap = shifted_tokens(graph, shift)
    return least_solution(graph.arcs, shift, gap, everyone, np.zeros_like(everyone))[0]


def first_order(graph: EventGraph, step: str = "k") -> FirstOrder:
    """Renumber away negative tokens, eliminate A0 by its star, and add auxiliary states."""
    require_no_deadlock(graph)
    shift = renumbering(graph)
    tokens = shifted_tokens(graph, shift)

    size = graph.event_count
    extra = np.zeros(size, dtype=np.int64)
    np.maximum.at(extra, graph.source, tokens - 1)
    require_dense(size + int(extra.sum()), "The first-order matrix")
    first_extra = size + np.cumsum(extra) - extra
    owner = np.repeat(np.arange(size), extra)
    auxiliary = size + np.arange(len(owner))
    age = auxiliary - first_extra[owner] + 1

    matrix = np.full((size + len(owner),) * 2, -np.inf)
    matrix[auxiliary, np.where(age == 1, owner, auxiliary - 1)] = 0
    lagged = np.flatnonzero(tokens > 0)
    source = graph.source[lagged]
    column = np.where(tokens[lagged] == 1, source, first_extra[source] + tokens[lagged] - 2)
    np.maximum.at(matrix, (graph.target[lagged], column), graph.minimum_ms[lagged])
    _apply_star(matrix, graph, np.flatnonzero(tokens == 0))

    state_event = np.concatenate([np.arange(size), owner])
    state_lag = np.concatenate([shift, shift[owner] + age])
    states = [
        graph.event_ids[event] + (f"({step}-{lag})" if lag else "")
        for event, lag in zip(state_event.tolist(), state_lag.tolist(), strict=True)
    ]
    return FirstOrder(states, matrix, state_event, state_lag)


def require_dense(states: int, what: str) -> None:
    """Refuse a dense matrix that would be too large."""
    if states > MAX_DENSE_STATES:
        raise InputError(
            f"{what} would have {states:,} states, and the limit for a dense matrix is "
            f"{MAX_DENSE_STATES:,}. 'maxrail analyze' with its default method needs none."
        )


def _apply_star(matrix: Matrix, graph: EventGraph, instant: Indices) -> None:
    """Multiply by A0* in place, passing rows along the processes that have no tokens."""
    arcs = graph.arcs.with_arcs(instant)
    order = instant[np.argsort(arcs.forward_ranks()[arcs.source], kind="stable")]
    steps = list(
        zip(
            *(c[order].tolist() for c in (graph.source, graph.target, graph.minimum_ms)),
            strict=True,
        )
    )
    # One pass is enough unless there are simultaneous events.
    changed = True
    while changed:
        changed = False
        for source, target, minimum in steps:
            offer = matrix[source] + minimum
            if (offer > matrix[target]).any():
                np.maximum(matrix[target], offer, out=matrix[target])
                changed = True


def first_order_graph(graph: EventGraph, system: FirstOrder) -> EventGraph:
    """The first-order matrix as a graph of its states, with one token on each process."""
    target, source = np.nonzero(np.isfinite(system.matrix_ms))
    size, count = len(system.states), len(source)
    return EventGraph(
        source=source,
        target=target,
        minimum_ms=system.matrix_ms[target, source].astype(np.int64),
        tokens=np.ones(count, dtype=np.int64),
        kind=np.full(count, ProcessKind.RUN),
        origin=np.full(count, NO_RULE),
        listed_row=np.full(count, NO_ROW),
        event_ids=system.states,
        event_kind=graph.event_kind[system.state_event],
        event_station=np.full(size, -1),
        event_line=np.full(size, -1),
        period_ms=graph.period_ms,
        network=Network(name=graph.network.name),
    )


def token_matrices(graph: EventGraph) -> dict[int, Matrix]:
    """The matrices of the higher-order system by their tokens, in milliseconds."""
    require_dense(graph.event_count, "Each matrix")
    matrices = {}
    for tokens in np.unique(graph.tokens).tolist():
        part = graph.with_processes(graph.tokens == tokens)
        matrices[tokens] = np.full((graph.event_count,) * 2, -np.inf)
        np.maximum.at(matrices[tokens], (part.target, part.source), part.minimum_ms)
    return matrices
