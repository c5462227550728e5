"""The regular timetable for a network's order of trains."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

import numpy as np

from maxrail.analysis.schedule.steady_state import shortest_period
from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.analysis.stability.margin import counted_processes, stability_margin
from maxrail.checking.gate import check
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label, place
from maxrail.network.edits import edits_between
from maxrail.network.findings import InfeasibleError, InputError
from maxrail.network.limits import MAX_MINUTES
from maxrail.network.names import list_text
from maxrail.network.option_names import function_or_command, option
from maxrail.network.schema import Connection, Line, Network
from maxrail.network.tables import ProcessKind, column
from maxrail.network.units import MINUTE, Millis, Minutes, length_text, minutes, optional_minutes
from maxrail.planning.timetable.drafts import in_any_order, is_drafted, settled_graph
from maxrail.planning.timetable.in_order import Wait, evenly_spaced_period, times_in_order, waits_of
from maxrail.planning.timetable.limits import ALL_LINES
from maxrail.planning.timetable.requirements import Requirements
from maxrail.planning.timetable.results import Timetable
from maxrail.planning.timetable.retiming import with_times
from maxrail.planning.timetable.search import search_timetable
from maxrail.planning.timetable.start import start_of, untimed_lines, without_times
from maxrail.transform.added_processes import AddedProcess, with_added_processes


def plan_timetable(
    network: Network, *, period: Minutes | None = None, fastest: bool = False, no_wait: bool = False
) -> Timetable:
    """The earliest times that keep the order of trains and give each departure the margin.

    The period is `period`, else the network's. With neither, or with `fastest`, it is the shortest
    that this order allows. Lines stay evenly spaced, and connections within their `max`. Raises
    `InfeasibleError` if that cannot be. Where the network's order is not enough to go by, as with
    symmetric lines or only some lines timed, the times are those of `search_timetable`.
    """
    if not fastest and (move := lines_to_search_for(network, period)) is not None:
        return _searched(network, move, period, no_wait)
    graph = settled_graph(build_graph(network, period=period, no_wait=no_wait))
    may_search = is_drafted(network) and graph.period_ms is not None and not fastest
    try:
        regular = _regular(graph, fastest, no_wait)
    except InfeasibleError as error:
        if not may_search or _too_slow(graph, graph.period_ms):
            raise _with_advice(error, graph) from None
        return _searched(network, (), period, no_wait)
    if may_search and any(found.code != "critical" for found in regular.findings):
        found = search_timetable(network, period=period, no_wait=no_wait)
        return found.timetable if found.timetable and found.passed else regular
    return regular


def lines_to_search_for(network: Network, period: Minutes | None) -> tuple[str, ...] | None:
    """What a search must be told to move, if there is no regular timetable without one."""
    if network.has_timetable and untimed_lines(network):
        return ()
    symmetric = any(line.symmetric for line in network.lines)
    return (ALL_LINES,) if symmetric and period is None and network.period_ms else None


def _searched(
    network: Network, move: tuple[str, ...], period: Minutes | None, no_wait: bool
) -> Timetable:
    found = search_timetable(network, move=move, period=period, no_wait=no_wait)
    if found.timetable is None:
        outcome = "exists" if found.none_exists else "was found in the time"
        search = function_or_command("search_timetable", "timetable --search")
        raise InfeasibleError(
            f"No timetable {outcome} within the usual limits. {search} says more."
        )
    return found.timetable


def _too_slow(graph: EventGraph, period: Millis | None) -> bool:
    cycle_time = spectrum_of(graph).value
    return cycle_time is not None and period is not None and cycle_time > period


def _with_advice(error: InfeasibleError, graph: EventGraph) -> InfeasibleError:
    if type(error) is not InfeasibleError:
        return error
    more_trains = f"{option('fastest', True)}, or {function_or_command('plan_fleet', 'fleet')}"
    if _too_slow(in_any_order(graph), graph.period_ms):
        return InfeasibleError(f"{error} Try {more_trains}.")
    other_orders = (
        function_or_command("repair", "repair")
        if graph.time_ms is not None
        else function_or_command("search_timetable", "timetable --search --move all")
    )
    return InfeasibleError(f"{error} {other_orders} tries other orders.")


def _regular(graph: EventGraph, fastest: bool, no_wait: bool) -> Timetable:
    if graph.unmet is not None:
        places = list_text(
            list(dict.fromkeys(place(graph, e) for e in graph.unmet.target.tolist()))
        )
        raise InfeasibleError(f"In this order of trains, there is no room for those at {places}.")
    spectrum = spectrum_of(graph)
    length = None if fastest else graph.period_ms
    if length is None and (shortest := shortest_period(graph)) is not None:
        length = evenly_spaced_period(graph, shortest)
    if length is None:
        raise InputError(
            f"No circuit sets a shortest period here. Give one with {option('period')}."
        )
    if _too_slow(graph, length):
        fixed = in_any_order(graph)
        slow = fixed if _too_slow(fixed, length) else graph
        circuit = spectrum_of(slow)
        raise InfeasibleError(
            f"{'No' if slow is fixed else 'In this order of trains, no'} timetable repeats every "
            f"{length_text(length)}: the circuit {circuit_label(slow, circuit.circuit.tolist())} "
            f"needs {length_text(circuit.value or 0)}."
        )
    symmetric = [line.id for line in graph.network.lines if line.symmetric]
    keeps_period = graph.time_ms is not None and length == graph.period_ms and not symmetric
    times, spare = times_in_order(graph, length, may_list_waits=not keeps_period)
    if times.max(initial=0) > MAX_MINUTES * MINUTE:
        raise InputError(f"The times would be past the limit of {MAX_MINUTES:,} minutes.")
    timed = replace(graph, time_ms=times.astype(graph.tokens.dtype), period_ms=length)
    assert timed.time_ms is not None
    network = with_times(graph, timed.time_ms) if keeps_period else _timed_afresh(timed)
    network = _with_waits(_with_fleets(replace(network, reading_notes=()), timed), timed)
    if symmetric:
        network = network.noting(f"These lines are no longer symmetric: {list_text(symmetric)}.")
    margin = stability_margin(graph, length, counted_processes(graph))
    in_full = margin is not None and margin.millis - spare < 1
    return Timetable(
        period=minutes(length),
        cycle_time=optional_minutes(spectrum.value),
        margin=minutes(margin.millis) if margin else None,
        spare=minutes(margin.millis if margin and in_full else Fraction(spare)) if margin else None,
        times=dict(zip(graph.event_ids, map(minutes, times.tolist()), strict=True)),
        network=network,
        graph=timed,
        edits=edits_between(graph.network, network),
        findings=check(build_graph(network, no_wait=no_wait)).failures,
        before=graph if graph.time_ms is not None else None,
    )


def _timed_afresh(timed: EventGraph) -> Network:
    """The network with these times, where it had none or those of another period."""
    times, period = timed.time_ms, timed.period_ms
    assert times is not None and period is not None
    # A line that places its trains counts periods along them.
    laps = np.zeros(timed.event_count, dtype=np.int64)
    for route in timed.routes:
        laps[route.first_event :][: len(route.points)] = column(
            route.advances()[: len(route.points)]
        )
    bare, listed = without_times(timed), timed.is_listed
    tokens = bare.processes.tokens.copy()
    tokens[timed.listed_row[listed]] += laps[timed.source[listed]] - laps[timed.target[listed]]
    lines = tuple(
        replace(line, every=line.every and period // route.copies, symmetric=False)
        for line, route in zip(bare.lines, timed.routes, strict=True)
    )
    processes = replace(bare.processes, tokens=tokens)
    start = start_of(replace(bare, period_ms=period, lines=lines, processes=processes))
    return with_times(start.graph, times + laps * period, in_full=start.untimed)


def _with_fleets(network: Network, timed: EventGraph) -> Network:
    """State the trains, since the fewest that fit the new times may be another number."""
    lines: list[Line] = []
    for line, route in zip(network.lines, timed.routes, strict=True):
        first = route.closed and route.fleet_lines[0].id == line.id
        stated = any(other.trains is not None for other in route.fleet_lines)
        states = first and (not stated or route.shared_fleet is None)
        lines.append(replace(line, trains=route.trains) if states else line)
    return replace(network, lines=tuple(lines))


def _with_waits(network: Network, timed: EventGraph) -> Network:
    """Say, with a note, where a connection lasts longer than its entry would let it."""
    assert timed.period_ms is not None and timed.scheduled_ms is not None
    lasts = timed.scheduled_ms
    by_entry: dict[Connection, list[Wait]] = defaultdict(list)
    for wait in waits_of(timed, timed.period_ms):
        if wait.connection is not None:
            by_entry[wait.connection].append(wait)
    words, kept, listed, notes = Requirements(timed), [], [], []
    for connection in network.connections:
        waits, text = by_entry[connection], words.of_connection(connection).text
        if any(not wait.least <= lasts[wait.process] <= wait.most for wait in waits):
            listed += [wait.process for wait in waits]
            notes.append(f"This waits for a later train than the next, so it is restated: {text}.")
        elif any(wait.usual is not None and lasts[wait.process] > wait.usual for wait in waits):
            longest = max(int(lasts[wait.process]) for wait in waits)
            kept.append(replace(connection, maximum=longest))
            notes.append(
                f"This lasts unusually long, and gets a 'max' of {length_text(longest)}: {text}."
            )
        else:
            kept.append(connection)
    network = replace(network, connections=tuple(kept))
    if listed:
        graph = build_graph(network)
        columns = (timed.source, timed.target, lasts, timed.minimum_ms, timed.kind)
        rows = zip(*(values[listed].tolist() for values in columns), strict=True)
        added = [
            AddedProcess.lasting(graph, source, target, wait, minimum, ProcessKind(kind))
            for source, target, wait, minimum, kind in rows
        ]
        network = with_added_processes(graph, added)
    return network.noting(*notes)
