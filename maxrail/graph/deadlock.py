"""Naming a circuit of events that can never happen."""

from maxrail.algebra.critical import from_lowest_node
from maxrail.algebra.howard import UnboundedCircuitError, largest_ratios
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import DeadlockError
from maxrail.network.names import list_text


def deadlock_error(graph: EventGraph, cause: UnboundedCircuitError) -> DeadlockError:
    """The error for a circuit of the graph's processes that no period can hold."""
    circuit = from_lowest_node(graph.arcs, cause.arcs)
    events = tuple(graph.event_ids[event] for event in graph.source[circuit].tolist())
    return DeadlockError(
        f"Deadlock: these events wait for one another in a circle: {list_text(events)}. "
        "'maxrail analyze' shows the circuit.",
        events,
    )


def has_deadlock(graph: EventGraph) -> bool:
    """Whether some events wait for one another in a circle."""
    return _unbounded_circuit(graph) is not None


def require_no_deadlock(graph: EventGraph) -> None:
    """Raise `DeadlockError` if there is one."""
    if cause := _unbounded_circuit(graph):
        raise deadlock_error(graph, cause)


def _unbounded_circuit(graph: EventGraph) -> UnboundedCircuitError | None:
    try:
        largest_ratios(graph.arcs, graph.minimum_ms, graph.tokens)
    except UnboundedCircuitError as error:
        return error
    return None
