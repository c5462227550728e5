"""By how much an unstable timetable's critical circuit is too long for the period."""

from fractions import Fraction

from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.stability.circuit import Circuit, circuit_of
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import minutes


def unstable_circuit_and_excess(graph: EventGraph) -> tuple[Circuit, Fraction] | tuple[None, None]:
    """The critical circuit and the minutes by which it is too long, if it is."""
    schedule = schedule_of(graph)
    if not schedule.growing.any():
        return None, None
    circuit = circuit_of(graph, spectrum_of(graph).circuit)
    return circuit, circuit.duration - circuit.tokens * minutes(schedule.period)
