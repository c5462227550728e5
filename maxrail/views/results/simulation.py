"""The result of `simulate`, for people and as JSON."""

from collections.abc import Callable, Iterator, Mapping

from rich.console import RenderableType

from maxrail.analysis.simulation.simulate import (
    Interval,
    Punctuality,
    Simulation,
    busiest_connections,
)
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_names, place, sentence, station_names, train_name
from maxrail.network.names import counted, list_text
from maxrail.views.json_output import Json
from maxrail.views.results.observed import (
    left_out_notes,
    observed_blocks,
    observed_json,
    observed_sentence,
)
from maxrail.views.terminal import Blocks, definitions, in_minutes, lines, plain, table
from maxrail.views.wording.baseline_notes import regular_timetable_note
from maxrail.views.wording.shares import percent

DEFAULT_ROWS = 6


def _delay(value: float) -> str:
    return f"{value:.2f}"


def _range(interval: Interval, text: Callable[[float], str]) -> str:
    return "-" if interval is None else " to ".join(map(text, interval))


def laws_text(disturb: Mapping[str, str], local_laws: int) -> str:
    """The disturbances, as a phrase."""
    if local_laws:
        return f"the file's disturbances for {counted(local_laws, 'place')}"
    return list_text([f"{kind}={law}" for kind, law in disturb.items()]) or "no disturbance"


def overload_warning(result: Simulation) -> str | None:
    """A warning that delays grow without bound, if they do."""
    if not result.overloaded:
        return None
    if result.reorder:
        return (
            f"In their planned order the trains would need "
            f"{_delay(result.stochastic_cycle_time or 0)} min, and the period is "
            f"{in_minutes(result.period)}. Delays may grow without bound in any order: see whether "
            "more --periods make the figures worse."
        )
    return (
        f"With these disturbances the trains need {_delay(result.stochastic_cycle_time or 0)} min, "
        f"and the period is {in_minutes(result.period)}. Delays grow without bound, so the longer "
        "the simulation, the worse its figures."
    )


def simulation_blocks(graph: EventGraph, result: Simulation, top: int | None) -> Blocks:
    """Punctuality, then the lines and stations that do worst, then the connections."""
    yield lines(
        plain(graph.network.name or "", "bold"),
        f"{percent(result.punctuality)} of arrivals and departures are at most "
        f"{in_minutes(result.late)} late. The mean delay is {_delay(result.mean_delay)} min.",
        observed_sentence(result.observed) if result.observed else None,
        plain(overload_warning(result) or "", "bold red"),
        f"That is over {counted(result.runs, 'run')} of {counted(result.periods, 'period')} with "
        f"{laws_text(result.disturb, result.local_laws)}, and seed {result.seed}.",
        *_notes(graph, result),
    )
    yield definitions(_figures(result))
    if result.observed:
        yield from observed_blocks(graph, result.observed, top)
    if result.lines and not result.observed:
        yield _group_table("Line", result.lines, line_names(graph), top)
    if result.stations and not result.observed:
        yield _group_table("Station", result.stations, station_names(graph), top)
    connections, total = busiest_connections(result, top)
    ends = [(graph.find_event(c.source), graph.find_event(c.target)) for c in connections]
    if connections:
        yield table(
            "Connections: how often each holds its train, or is missed",
            ("At", "From", "To", ">Holds", ">Missed"),
            (
                (
                    place(graph, receiver),
                    *(sentence(train_name(graph, end)) for end in (feeder, receiver)),
                    *map(percent, (rates.held, rates.missed)),
                )
                for rates, (feeder, receiver) in zip(connections, ends, strict=True)
            ),
            total=total,
        )


def _notes(graph: EventGraph, result: Simulation) -> Iterator[str]:
    yield from regular_timetable_note(graph, result.period)
    yield from result.notes
    if result.observed:
        yield from (*result.observed.notes, *left_out_notes(result.observed))


def _figures(result: Simulation) -> Iterator[tuple[str, str, str]]:
    for name, value, interval in (
        ("Punctuality", percent(result.punctuality), _range(result.punctuality_interval, percent)),
        (
            "Mean delay",
            f"{_delay(result.mean_delay)} min",
            _range(result.mean_delay_interval, _delay),
        ),
    ):
        yield name, value, f"95% interval: {interval}"
    if result.stochastic_cycle_time is not None and result.cycle_time is not None:
        yield (
            "Stochastic cycle time",
            f"{_delay(result.stochastic_cycle_time)} min",
            f"against {in_minutes(result.cycle_time)} with no disturbance",
        )


def worst_first(groups: Mapping[str, Punctuality]) -> list[tuple[str, Punctuality]]:
    """Lines or stations, least punctual first."""
    return sorted(groups.items(), key=lambda group: (group[1].punctuality, -group[1].mean_delay))


def _group_table(
    noun: str, groups: Mapping[str, Punctuality], names: Mapping[str, str], top: int | None
) -> RenderableType:
    rows = (
        (
            sentence(names[name]),
            percent(group.punctuality),
            _range(group.punctuality_interval, percent),
            _delay(group.mean_delay),
            _range(group.mean_delay_interval, _delay),
        )
        for name, group in worst_first(groups)
    )
    headers = (noun, ">Punctual", ">95% interval", ">Mean delay", ">95% interval")
    return table(f"{noun}s, least punctual first", headers, rows, total=len(groups), top=top)


def simulation_json(graph: EventGraph, result: Simulation) -> Json:
    """Every figure, for every line, station and connection."""
    return {
        **_punctuality_json(result),
        "period": result.period,
        "cycle_time": result.cycle_time,
        "stochastic_cycle_time": result.stochastic_cycle_time,
        "overloaded": result.overloaded,
        **{
            key: getattr(result, key)
            for key in ("disturb", "runs", "periods", "warmup", "seed", "late", "reorder")
        },
        "assumptions": [*graph.assumptions, *_notes(graph, result)],
        "lines": {name: _punctuality_json(line) for name, line in result.lines.items()},
        "stations": {name: _punctuality_json(stop) for name, stop in result.stations.items()},
        "connections": [
            {"from": rates.source, "to": rates.target, "held": rates.held, "missed": rates.missed}
            for rates in result.connections
        ],
        **({"observed": observed_json(result.observed)} if result.observed else {}),
    }


def _punctuality_json(group: Punctuality) -> Json:
    return {
        "mean_delay": group.mean_delay,
        "mean_delay_interval": group.mean_delay_interval,
        "punctuality": group.punctuality,
        "punctuality_interval": group.punctuality_interval,
    }
