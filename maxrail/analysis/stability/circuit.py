"""A closed chain of processes."""

from dataclasses import dataclass, field
from fractions import Fraction

from maxrail.algebra.critical import from_lowest_node
from maxrail.algebra.integers import Indices, exact_sum
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import minutes


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """Processes that lead from an event back to that event, `tokens` periods later."""

    events: tuple[str, ...]
    """The events' ids, in order. The last leads back to the first."""
    duration: Fraction
    """The sum of the minimum durations, in minutes."""
    tokens: int
    processes: tuple[int, ...] = field(repr=False)
    """The processes' numbers in the graph. The nth starts at the nth of `events`."""


def circuit_of(graph: EventGraph, processes: Indices) -> Circuit:
    """The circuit that these processes form, starting from its first event in the graph."""
    ordered = from_lowest_node(graph.arcs, processes)
    return Circuit(
        events=tuple(graph.event_ids[event] for event in graph.source[ordered].tolist()),
        duration=minutes(exact_sum(graph.minimum_ms[ordered])),
        tokens=exact_sum(graph.tokens[ordered]),
        processes=tuple(ordered.tolist()),
    )
