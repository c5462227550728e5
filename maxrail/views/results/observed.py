"""A forecast beside what was observed, for people and as JSON."""

from collections.abc import Iterator, Mapping

from rich.console import RenderableType

from maxrail.analysis.simulation.observed import ObservedComparison, ObservedPunctuality
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_names
from maxrail.network.names import counted
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, table
from maxrail.views.wording.shares import percent


def points(share: float) -> str:
    """A difference between two shares."""
    return f"{100 * share:.1f} points"


def observed_sentence(observed: ObservedComparison) -> str:
    """What was observed, and how far the forecast is from it."""
    return (
        f"Observed {observed.hours} on {counted(observed.days, 'day')}: "
        f"{percent(observed.punctuality)} of {observed.events:,} arrivals and departures. By "
        f"station, the simulation is out by {points(observed.error)} on average."
    )


def left_out_notes(observed: ObservedComparison) -> Iterator[str]:
    """What the table has that could not be used."""
    if observed.left_out:
        parts = "; ".join(f"{count:,} {what}" for what, count in observed.left_out.items())
        yield f"Left out of the whole table: {parts}."


def furthest_first(
    groups: Mapping[str, ObservedPunctuality],
) -> list[tuple[str, ObservedPunctuality]]:
    """Lines or stations, those with the worst forecast first."""

    def error(group: ObservedPunctuality) -> float:
        return -1 if group.forecast is None else abs(group.forecast - group.punctuality)

    return sorted(groups.items(), key=lambda pair: (-error(pair[1]), pair[0]))


def observed_blocks(graph: EventGraph, observed: ObservedComparison, top: int | None) -> Blocks:
    """A table of lines, and one of stations."""
    if observed.lines:
        yield _table("Line", observed.lines, {}, top)
    yield _table("Station", observed.stations, station_names(graph), top)


def _table(
    noun: str, groups: Mapping[str, ObservedPunctuality], names: Mapping[str, str], top: int | None
) -> RenderableType:
    rows = (
        (
            names.get(name, name),
            "-" if group.forecast is None else percent(group.forecast),
            percent(group.punctuality),
            "-" if group.forecast is None else f"{100 * (group.forecast - group.punctuality):+.1f}",
            f"{group.events:,}",
        )
        for name, group in furthest_first(groups)
    )
    headers = (noun, ">Simulated", ">Observed", ">Points", ">Observations")
    return table(
        f"{noun}s, furthest from the observed first", headers, rows, total=len(groups), top=top
    )


def observed_json(observed: ObservedComparison) -> Json:
    """Shares are from 0 to 1, and so is `error`."""
    return {
        **_group_json(observed),
        "error": observed.error,
        "days": observed.days,
        "left_out": dict(observed.left_out),
        "lines": {name: _group_json(line) for name, line in observed.lines.items()},
        "stations": {name: _group_json(stop) for name, stop in observed.stations.items()},
    }


def _group_json(group: ObservedPunctuality) -> Json:
    return {key: getattr(group, key) for key in ("punctuality", "mean_delay", "events", "forecast")}
