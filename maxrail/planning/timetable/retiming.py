"""Writing new times into a network, with as little change to what the planner wrote as will do."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.compile.lines.layout import lay_out
from maxrail.compile.lines.timing import minute_dial, time_route
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call, Route
from maxrail.network.findings import InputError
from maxrail.network.schema import Line, Network, Stop
from maxrail.network.tables import UNSET, column
from maxrail.network.units import DAY, HOUR, Millis, Time


def returns_on_the_clock(line: Line) -> bool:
    """Whether a line's time back names one departure, and not just the next at that minute."""
    written = (line.back[0].dep if line.back else line.back_dep) or line.stops[-1].dep
    time = written or line.stops[0].dep
    return not line.symmetric and time is not None and time.clock


def with_times(
    graph: EventGraph,
    times: Integers,
    later_back: Mapping[str, Millis] | None = None,
    *,
    in_full: Collection[str] = (),
    step: Millis = 1,
) -> Network:
    """The network of a timed graph, with its events at `times`. No minimum changes.

    The trains of each line must be evenly spaced. `later_back` says, by line, how much later than
    at those times a vehicle starts back. The lines `in_full` get every time written
    that is a multiple of `step`.
    """
    network, period = graph.network, graph.period_ms
    assert graph.time_ms is not None and period is not None
    compiled, lines = times.copy(), []
    for route in graph.routes:
        first, size = route.first_event, len(route.points)
        retimer = _Retimer(network, route, times[first : first + size].tolist(), period, step)
        line, written = retimer.line(
            (later_back or {}).get(route.line.id, 0), route.line.id in in_full
        )
        lines.append(line)
        compiled[first : first + size * route.copies] += np.tile(
            column(written) - times[first : first + size], route.copies
        )
    listed = slice(graph.event_count - len(network.events), None)
    compiled[listed] = np.where(times[listed] < 0, times[listed] % period, times[listed])
    return replace(
        network,
        lines=tuple(lines),
        events=replace(network.events, time=compiled[listed]),
        processes=replace(network.processes, tokens=_tokens(graph, times, compiled)),
    )


def _tokens(graph: EventGraph, times: Integers, compiled: Integers) -> Integers:
    """Those that give the listed processes their durations, left out where they still can be."""
    assert graph.period_ms is not None
    listed, written = graph.is_listed, graph.network.processes.tokens.copy()
    source, target, rows = graph.source[listed], graph.target[listed], graph.listed_row[listed]
    laps = (compiled - times) // graph.period_ms
    tokens = graph.tokens[listed] + laps[source] - laps[target]
    implied = -((compiled[target] - compiled[source]) // graph.period_ms)
    follows = (written[rows] == UNSET) & (tokens == np.where(source == target, 1, implied))
    written[rows] = np.where(follows, UNSET, tokens)
    return written


class _Retimer:
    """Tries the line's own spelling of times, and falls back on the clock, which can say any."""

    def __init__(
        self, network: Network, route: Route, times: list[Millis], period: Millis, step: Millis
    ) -> None:
        self._network, self._route, self._period, self._step = network, route, period, step
        self._old, self._new = [int(time) for time in route.times], times
        self._on_clock = times
        self._dial: Millis | None = None
        self._in_full = False
        # Listed processes name particular trains, which must keep their numbers.
        self._names_trains = len(network.processes) > 0

    def line(self, later_back: Millis, in_full: bool) -> tuple[Line, Sequence[Millis]]:
        """The line, and the times that it compiles to."""
        route, line = self._route, self._route.line
        if self._new == self._old and not later_back and not in_full:
            return line, self._old
        turn = route.directions[0][-1].arrival
        self._on_clock = [time + later_back * (n > turn) for n, time in enumerate(self._new)]
        self._in_full = in_full
        dial = minute_dial(line, self._period)
        recurs = self._period if self._names_trains else int(route.interval)
        for wraps_at in dict.fromkeys((max(dial, min(self._period, HOUR)), dial, self._period)):
            self._dial = wraps_at
            candidate = self._written()
            if (times := self._compiled(candidate)) and not (times[0] - self._new[0]) % recurs:
                return candidate, times
        ahead = -(min(*self._on_clock, 0) // self._period) * self._period
        self._on_clock = [time + ahead for time in self._on_clock]
        self._dial, self._in_full = None, True
        return self._written(), self._on_clock

    def _compiled(self, line: Line) -> list[Millis] | None:
        """A line's times, if it has the wanted durations and the old minima."""
        route = lay_out(line, self._network.defaults)
        try:
            time_route(route, self._period, self._network.symmetry or 0)
        except InputError:
            return None
        times = [int(time) for time in route.times]
        minima = [[step.minimum for step in one.steps] for one in (route, self._route)]
        durations, wanted = _durations(times), _durations(self._on_clock)
        turn = route.directions[0][-1].arrival
        if turn < len(wanted) and self._route.steps[turn].replaced and not self._names_trains:
            # Another line's vehicle forms the way back, so any of its trains can stand for all.
            wanted[turn] += (
                (durations[turn] - wanted[turn]) // int(route.interval) * int(route.interval)
            )
        return times if minima[0] == minima[1] and durations == wanted else None

    def _written(self) -> Line:
        route, line = self._route, self._route.line
        out = route.directions[0]
        line = replace(line, stops=tuple(self._stops(out, line.stops, self._in_full)))
        if len(route.directions) == 1 or line.symmetric:
            return line
        back, leaves = route.directions[1], out[-1].arrival + 1
        durations = _durations(self._new)
        if line.back is not None:
            return replace(line, back=tuple(self._stops(back, line.back, self._in_full)))
        if durations[leaves:] != durations[: leaves - 1][::-1]:
            stops = [replace(back[0].stop, dep=line.back_dep), *(call.stop for call in back[1:])]
            return replace(line, back=tuple(self._stops(back, stops, True)), back_dep=None)
        needed = self._back_departure_needed(line.back_dep, self._in_full)
        return replace(line, back_dep=self._time(leaves, line.back_dep) if needed else None)

    def _back_departure_needed(self, written: Time | None, in_full: bool) -> bool:
        route = self._route
        arrives = route.directions[0][-1].arrival
        turn = self._on_clock[arrives + 1] - self._on_clock[arrives]
        follows = turn == route.steps[arrives].minimum and not in_full
        return written is not None or not (follows or route.line.stops[-1].dep)

    def _stops(self, calls: list[Call], stops: Sequence[Stop], in_full: bool) -> Iterator[Stop]:
        route = self._route
        pairs = ((call, stop) for call, stop in zip(calls, stops, strict=True))
        written = [(c.departure, s.dep) for c, s in pairs if s.dep and c.leaves]
        anchor = written[0] if written else None
        first = stops[0]
        if calls[0].direction == 0 or self._back_departure_needed(first.dep, in_full):
            first = replace(first, dep=self._time(calls[0].departure, first.dep, anchor))
        yield first
        for call, stop in zip(calls[1:], stops[1:], strict=True):
            writes_arr, writes_dep = self._needed(call, stop, in_full)
            turns = not call.leaves and call.arrival < len(route.steps)
            departure = (call.arrival + 1) % len(route.points) if turns else call.departure
            minimum = route.steps[call.arrival - 1].minimum
            derived = self._lasts(call.arrival - 1) // (1 + route.supplement)
            drifts = stop.run is None and (writes_arr or writes_dep) and derived != minimum
            yield replace(
                stop,
                arr=self._time(call.arrival, stop.arr, anchor) if writes_arr else None,
                dep=self._time(departure, stop.dep, anchor) if writes_dep else None,
                run=minimum if drifts else stop.run,
            )

    def _needed(self, call: Call, stop: Stop, in_full: bool) -> tuple[bool, bool]:
        """Whether to write a stop's arrival, and its departure. A time that follows from the
        others is left out, unless it is there already, or is round and all are wanted."""
        route, arrival = self._route, call.arrival
        has_arr, has_dep = stop.arr is not None, stop.dep is not None
        round_arr, round_dep = (not self._new[p] % self._step for p in (arrival, call.departure))
        run = call.stop.run
        by_run = run is not None and self._lasts(arrival - 1) == route.with_supplement(run)
        if call.departure == arrival:
            if has_dep and not call.leaves and arrival < len(route.steps):
                return has_arr or not by_run, True
            return has_arr or not (has_dep or (by_run and not (in_full and round_arr))), has_dep
        by_dwell = self._lasts(arrival) == route.steps[arrival].minimum
        dep = has_dep or not by_dwell or (round_dep and (in_full or not (by_run or round_arr)))
        return has_arr or not (by_dwell if dep else by_run) or (in_full and round_arr), dep

    def _lasts(self, step: int) -> Millis:
        return self._new[step + 1] - self._new[step]

    def _time(self, point: int, old: Time | None, anchor: tuple[int, Time] | None = None) -> Time:
        """A point's time, spelled as it was, or else as another of its direction is."""
        if self._dial is None:
            return Time(self._on_clock[point], clock=True)
        known, written = (point, old) if old else anchor or (0, self._route.line.stops[0].dep)
        assert written is not None
        if written.clock:
            millis = written.millis + self._on_clock[point] - self._old[known]
            return Time(millis % DAY if millis < 0 else millis, clock=True)
        millis = written.millis + self._new[point] - self._old[known]
        counts_on = written.millis >= self._period and millis >= 0
        return Time(millis if counts_on else millis % self._dial)


def _durations(times: Sequence[Millis]) -> list[Millis]:
    return [end - start for start, end in pairwise(times)]
