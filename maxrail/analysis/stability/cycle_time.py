"""The cycle time: the shortest period at which the trains could repeat."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal, get_args
from weakref import WeakKeyDictionary

from maxrail.algebra.howard import UnboundedCircuitError, largest_ratios
from maxrail.algebra.karp import karp_eigenvalue
from maxrail.algebra.power_method import power_eigenvalue
from maxrail.algebra.spectrum import Spectrum
from maxrail.analysis.stability.circuit import Circuit, circuit_of
from maxrail.compile.as_graph import as_graph
from maxrail.graph.deadlock import deadlock_error
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import first_order
from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex
from maxrail.network.schema import Network
from maxrail.network.units import optional_minutes

Method = Literal["howard", "karp", "power"]

_spectra: "WeakKeyDictionary[EventGraph, Spectrum]" = WeakKeyDictionary()


@dataclass(frozen=True, kw_only=True)
class CycleTime:
    """The largest duration/tokens over all circuits."""

    value: Fraction | None
    """The cycle time in minutes, or None if there is no circuit."""
    _graph: EventGraph = field(repr=False, compare=False)

    @cached_property
    def circuit(self) -> Circuit | None:
        """A critical circuit: one that attains the cycle time."""
        if self.value is None:
            return None
        return circuit_of(self._graph, spectrum_of(self._graph).circuit)


def cycle_time(graph: EventGraph | Network, *, method: Method = "howard") -> CycleTime:
    """The cycle time alone. Raises `DeadlockError` if there is none because of a deadlock.

    Howard's algorithm works on the graph. Karp's and the power algorithm work on the dense
    first-order matrix, so they suit smaller networks. All three are exact.

    >>> cycle_time(EventGraph.from_arrays([0, 1, 0], [1, 0, 0], [20, 75, 30], [0, 2, 1])).value
    Fraction(95, 2)
    """
    graph = as_graph(graph)
    if method not in get_args(Method):
        raise InputError(IdIndex("method", get_args(Method)).complaint(method))
    if method == "howard":
        try:
            millis = largest_ratios(graph.arcs, graph.minimum_ms, graph.tokens).ratio()
        except UnboundedCircuitError as error:
            raise deadlock_error(graph, error) from None
    else:
        eigenvalue = karp_eigenvalue if method == "karp" else power_eigenvalue
        millis = eigenvalue(first_order(graph).matrix_ms)
    return CycleTime(value=optional_minutes(millis), _graph=graph)


def spectrum_of(graph: EventGraph) -> Spectrum:
    """Each component's cycle time in milliseconds, solved once a graph. Raises `DeadlockError`."""
    if graph not in _spectra:
        try:
            _spectra[graph] = Spectrum(graph.arcs, graph.minimum_ms, graph.tokens)
        except UnboundedCircuitError as error:
            raise deadlock_error(graph, error) from error
    return _spectra[graph]
