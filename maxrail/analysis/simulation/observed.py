"""Setting a forecast beside what was observed."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from maxrail.algebra.integers import Indices, Mask
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_names
from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex, counted, folded, list_text, quoted
from maxrail.network.observations import NO_STATION, Observations
from maxrail.network.tables import column
from maxrail.network.units import MINUTE, Millis


@dataclass(frozen=True, kw_only=True)
class ObservedPunctuality:
    """The observed arrivals and departures of a group, and the punctuality forecast for it."""

    punctuality: float
    mean_delay: float
    """Minutes. Early counts as on time."""
    events: int
    forecast: float | None
    """None for a line that the network does not have."""


@dataclass(frozen=True, kw_only=True)
class ObservedComparison(ObservedPunctuality):
    """Forecast and fact at the stations that both have. Lines go by their names in the table."""

    error: float
    """The mean over the stations of the difference in punctuality, from 0 to 1."""
    lines: Mapping[str, ObservedPunctuality] = field(repr=False)
    stations: Mapping[str, ObservedPunctuality] = field(repr=False)
    days: int
    hours: str
    left_out: Mapping[str, int]
    notes: tuple[str, ...]


def matching_stations(graph: EventGraph, observed: Observations) -> Indices:
    """For each station of the table, the one in the graph with that id or name, or `NO_STATION`.

    Raises `InputError` if no observed event is at a station of the graph.
    """
    used = np.unique(graph.event_station[graph.event_station >= 0]).tolist()
    ids = IdIndex("station", (graph.stations[n].id for n in used))
    names = IdIndex("station", (graph.stations[n].label for n in used))
    found = (
        next((used[n] for n in (ids.find(name), names.find(name)) if n is not None), NO_STATION)
        for name in observed.stations
    )
    matching = column([*found])
    if (matching[observed.station[observed.counts.any(axis=0)]] == NO_STATION).all():
        raise InputError(
            f"No observed station is in the network. The table has "
            f"{list_text([*map(quoted, observed.stations)], most=4)}, and the network "
            f"{list_text([*map(quoted, ids.ids)], most=4) or 'none'}. Give the network's stations "
            "the table's names, as their id or their 'name'.",
            observed.position,
        )
    return matching


def compare(
    graph: EventGraph,
    observed: Observations,
    late: Millis,
    overall: float,
    lines: Mapping[str, float],
    stations: Mapping[str, float],
) -> ObservedComparison:
    """`overall`, `lines` and `stations` are the forecast punctuality, by id."""
    station = matching_stations(graph, observed)[observed.station]
    in_network = observed.counts & (station != NO_STATION)
    once = in_network & ~observed.follows

    def groups(events: Mask, group: Indices) -> Iterator[tuple[int, float, float, int]]:
        delay, member = observed.delay[events], np.broadcast_to(group, events.shape)[events]
        count = np.bincount(member)
        punctual, total = (np.bincount(member, w) for w in (delay <= late, np.maximum(delay, 0)))
        for n in np.flatnonzero(count).tolist():
            yield n, float(punctual[n] / count[n]), float(total[n] / count[n]), int(count[n])

    def figures(row: list[float], forecast: float | None) -> ObservedPunctuality:
        return ObservedPunctuality(
            punctuality=row[0], mean_delay=row[1] / MINUTE, events=int(row[2]), forecast=forecast
        )

    by_station = {
        graph.stations[n].id: figures(row, stations[graph.stations[n].id])
        for n, *row in groups(once, station)
    }
    by_name = _line_forecasts(graph, observed, lines)
    by_line = {
        observed.lines[n]: figures(row, by_name.get(observed.lines[n]))
        for n, *row in groups(in_network, observed.line)
        if observed.lines[n]
    }
    [(_, *whole)] = groups(once, np.zeros_like(station))
    errors = [abs(group.punctuality - stations[at]) for at, group in by_station.items()]
    return ObservedComparison(
        **vars(figures(whole, overall)),
        error=float(np.mean(errors)),
        lines=by_line,
        stations=by_station,
        days=observed.day_count,
        hours=observed.hours_text,
        left_out=observed.left_out,
        notes=tuple(_notes(graph, observed, station, stations.keys() - by_station.keys())),
    )


def _line_forecasts(
    graph: EventGraph, observed: Observations, forecasts: Mapping[str, float]
) -> dict[str, float]:
    """An import makes several lines of one route, such as S1 and S1-2. They count together."""
    names = {folded(name): name for name in observed.lines}
    sizes = np.bincount(graph.event_line + 1, minlength=len(graph.lines) + 1)[1:]
    members: dict[str, list[tuple[float, int]]] = {}
    for line, size in zip(graph.lines, sizes.tolist(), strict=True):
        texts = [folded(line.id), folded(line.label)]
        starts = [text[: gap.start()] for text in texts for gap in re.finditer(r"[\W_]", text)]
        found = [text for text in (*texts, *sorted(starts, key=len)[::-1]) if text in names]
        if found and size:
            members.setdefault(names[found[0]], []).append((forecasts[line.id], size))
    return {
        name: sum(share * size for share, size in parts) / sum(size for _, size in parts)
        for name, parts in members.items()
    }


def _notes(
    graph: EventGraph, observed: Observations, station: Indices, unobserved: set[str]
) -> Iterator[str]:
    strange = np.unique(observed.station[observed.counts.any(axis=0) & (station == NO_STATION)])
    if len(strange):
        names = list_text([observed.stations[n] for n in strange], most=4)
        yield f"The network lacks {counted(len(strange), 'observed station')}: {names}."
    if unobserved:
        names = list_text(sorted(map(station_names(graph).__getitem__, unobserved)), most=4)
        yield f"Nothing was observed at {counted(len(unobserved), 'station')}: {names}."
