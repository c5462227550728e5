"""A network's own timetable as planners read it: stations down, and trains across."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from maxrail.analysis.delay.departures import find_named
from maxrail.analysis.places.conflict_spans import ConflictSpan, conflict_spans
from maxrail.analysis.places.corridor import Corridor, corridor_along, corridor_via
from maxrail.analysis.places.geography import Geography, geography_of
from maxrail.analysis.places.paths import TrainPath, paths_of_a_period, written_start
from maxrail.analysis.schedule.printed_tables import PrintedTable, TableMaker
from maxrail.analysis.schedule.steady_state import schedule_of, shortest_period
from maxrail.compile.as_graph import as_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_CELLS
from maxrail.network.names import folded
from maxrail.network.option_names import option
from maxrail.network.schema import Network
from maxrail.network.units import Millis, duration_text, minutes, parse_time


@dataclass(frozen=True, slots=True)
class PrintedConflict:
    """Two trains that are too close from `start` to `end`, in the first period that is shown."""

    kind: str
    stations: tuple[str, ...]
    start: Fraction
    end: Fraction
    text: str


@dataclass(frozen=True)
class Drawing:
    """What the diagram of a printed timetable is made from."""

    graph: EventGraph
    geography: Geography
    corridor: Corridor
    conflicts: list[ConflictSpan]


@dataclass(frozen=True)
class PrintedTimetable:
    """The trains that set out within `periods` periods of `start`. Times are minutes."""

    name: str | None
    period: Fraction
    start: Fraction
    periods: int
    tables: tuple[PrintedTable, ...]
    conflicts: tuple[PrintedConflict, ...]
    """Those of the trains and stations shown, earliest first."""
    assumptions: tuple[str, ...]
    km: Mapping[str, Fraction]
    """For the stations that have it, by their names in the tables."""
    _drawing: Drawing = field(repr=False, compare=False)


def drawing_of(printed: PrintedTimetable) -> Drawing:
    """The graph and corridor behind a result."""
    return printed._drawing


def show_timetable(
    graph: EventGraph | Network,
    *,
    via: Sequence[str] = (),
    lines: Sequence[str] = (),
    start: str | None = None,
    periods: int = 1,
) -> PrintedTimetable:
    """The network's own times, with a table for each line and direction.

    With `via`, two stations or more, there is one for each direction of that corridor instead.
    `lines` picks some by id or name. `start` is a clock time, by default the file's own. A network
    with no timetable gets the regular one.
    """
    if periods < 1:
        raise InputError(f"{option('periods')}: It must be 1 or more.")
    graph = as_graph(graph)
    geography = geography_of(graph)
    spans = conflict_spans(graph, geography)
    begin = written_start(graph) if start is None else _clock_time(start)
    graph = _timed(graph)
    period = graph.period_ms or 0
    corridor = corridor_via(graph, geography, via) if via else None
    chosen = _chosen_lines(graph, [lines] if isinstance(lines, str) else lines)
    paths = [
        path
        for path in paths_of_a_period(graph, geography, corridor.distance if corridor else None)
        if not chosen or graph.event_line[path.occurrences[0][0]] in chosen
    ]
    if not paths:
        raise InputError("No train runs there." if via else "No train runs between two places.")
    if sum(len(path.times) for path in paths) * periods > MAX_CELLS // 4:
        raise InputError(f"That is over {MAX_CELLS // 4:,} times. Show fewer lines or periods.")
    shown = {event for path in paths for event, _ in path.occurrences}
    spans = [
        span
        for span in spans
        if not shown.isdisjoint(span.events)
        and (corridor is None or corridor.distance.keys() >= set(span.places))
    ]
    names = _distinct_names(graph, geography)
    builder = TableMaker(graph, geography, names, begin, periods)
    conflicts = (_printed_conflict(span, names, begin, period) for span in spans)
    return PrintedTimetable(
        graph.network.name,
        minutes(period),
        minutes(begin),
        periods,
        tuple(builder.along(corridor, paths) if corridor else builder.by_line(paths)),
        tuple(sorted(conflicts, key=lambda conflict: conflict.start)),
        graph.assumptions,
        {names[n]: s.km for n, s in enumerate(graph.stations) if s.km is not None},
        Drawing(graph, geography, corridor or _telling(graph, geography, paths, spans), spans),
    )


def _clock_time(text: str) -> Millis:
    time = parse_time(text)
    if not time.clock:
        raise InputError(f"{option('start', flag='--from')}: Write hours and minutes, as in 10:00.")
    return time.millis


def _timed(graph: EventGraph) -> EventGraph:
    if graph.time_ms is not None:
        return graph
    schedule = schedule_of(graph)
    period = max(schedule.period, shortest_period(graph) or 0)
    note = f"The network has no timetable, so this is a regular one, every {duration_text(period)}"
    note += "." if note.endswith("s") else " min."
    assumptions = (*graph.assumptions, note)
    return replace(graph, time_ms=schedule.planned, period_ms=period, assumptions=assumptions)


def _chosen_lines(graph: EventGraph, wanted: Sequence[str]) -> set[int]:
    """A name stands for all the lines that have it, as those of one imported route do."""
    chosen: set[int] = set()
    for name in wanted:
        named = {n for n, line in enumerate(graph.lines) if folded(line.label) == folded(name)}
        chosen |= named or {find_named("line", graph.lines, name)}
    return chosen


def _distinct_names(graph: EventGraph, geography: Geography) -> list[str]:
    names, counts = list(geography.names), Counter(map(folded, geography.names))
    for number, station in enumerate(graph.stations):
        if counts[folded(names[number])] > 1:
            names[number] += f" ({station.id})"
    return names


def _printed_conflict(
    span: ConflictSpan, names: list[str], begin: Millis, period: Millis
) -> PrintedConflict:
    start = begin + (span.start - begin) % period
    stations, end = tuple(names[place] for place in span.places), start + span.end - span.start
    return PrintedConflict(span.kind.word, stations, minutes(start), minutes(end), span.text)


def _telling(
    graph: EventGraph, geography: Geography, paths: list[TrainPath], spans: list[ConflictSpan]
) -> Corridor:
    """The way of the train that has the most conflicts along it, and then the most stations."""
    at_place = Counter(span.places[0] for span in spans)

    def interest(path: TrainPath) -> tuple[int, int]:
        places = {int(geography.place_of[event]) for event, _ in path.occurrences}
        return sum(at_place[place] for place in places), len(places)

    return corridor_along(graph, geography, max(paths, key=interest).processes)
