"""The regular timetable for a network's order of trains."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from maxrail.analysis.schedule.regular import regular_times
from maxrail.analysis.schedule.steady_state import shortest_period
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.analysis.stability.margin import counted_processes, stability_margin
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label
from maxrail.network.findings import InfeasibleError, InputError
from maxrail.network.limits import MAX_MINUTES
from maxrail.network.option_names import function_or_command, option
from maxrail.network.schema import Network
from maxrail.network.units import MINUTE, Minutes, minutes, minutes_text, optional_minutes
from maxrail.planning.timetable.retiming import retimed_network


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """What `plan_timetable` makes. Times are minutes."""

    period: Fraction
    cycle_time: Fraction | None
    margin: Fraction | None
    times: Mapping[str, Fraction] = field(repr=False)
    network: Network = field(repr=False, compare=False)
    """The network with these times, for `save`."""
    graph: EventGraph = field(repr=False, compare=False)


def plan_timetable(
    network: Network, *, period: Minutes | None = None, fastest: bool = False, no_wait: bool = False
) -> Timetable:
    """The earliest times that keep the order of trains and give each departure the margin.

    The period is `period`, else the network's. With neither, or with `fastest`, it is the cycle
    time. Raises `InfeasibleError` if it is under that.
    """
    graph = build_graph(network, period=period, no_wait=no_wait)
    spectrum = spectrum_of(graph)
    length = shortest_period(graph) if fastest else graph.period_ms or shortest_period(graph)
    if length is None:
        raise InputError(
            f"No circuit sets a shortest period here. Give one with {option('period')}."
        )
    if spectrum.value is not None and spectrum.value > length:
        raise InfeasibleError(
            f"No timetable repeats every {minutes_text(minutes(length))} min: the circuit "
            f"{circuit_label(graph, spectrum.circuit.tolist())} needs "
            f"{minutes_text(minutes(spectrum.value))} min. "
            f"Try {option('fastest', True)}, or {function_or_command('plan_fleet', 'fleet')}."
        )
    times = regular_times(graph, length)
    if times.max(initial=0) > MAX_MINUTES * MINUTE:
        raise InputError(f"The times would be past the limit of {MAX_MINUTES:,} minutes.")
    timed = replace(graph, time_ms=times.astype(graph.tokens.dtype), period_ms=length)
    margin = stability_margin(graph, length, counted_processes(graph))
    return Timetable(
        period=minutes(length),
        cycle_time=optional_minutes(spectrum.value),
        margin=minutes(margin.millis) if margin else None,
        times=dict(zip(graph.event_ids, map(minutes, times.tolist()), strict=True)),
        network=retimed_network(timed),
        graph=timed,
    )
