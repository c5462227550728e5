"""The result of `evolve`, for people and as JSON."""

from maxrail.analysis.schedule.evolution import Evolution
from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import counted
from maxrail.network.tables import EventKind
from maxrail.views.json_output import Json, with_exact
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table

DEFAULT_ROWS = 20
_PERIODS_ACROSS = 6
_WIDEST_HEADERS = 50


def evolution_blocks(graph: EventGraph, result: Evolution, top: int | None) -> Blocks:
    """When the pattern repeats, then the departures period by period."""
    answer = "The pattern does not repeat within the periods that could be searched."
    if result.cycle_time is None:
        answer = "There is no circuit, so after the start nothing holds any train back."
    elif result.cyclicity is not None:
        start = (
            f"After {counted(result.transient, 'period')} of settling in (its transient),"
            if result.transient
            else "From the start,"
        )
        answer = (
            f"{start} the pattern repeats every {counted(result.cyclicity, 'period')} (its "
            f"cyclicity), at {in_minutes(result.cycle_time)} a period."
        )
    yield lines(plain(graph.network.name or "", "bold"), answer)
    events = range(graph.event_count)
    shown = [e for e in events if graph.event_kind[e] == EventKind.DEPARTURE] or list(events)
    title = "Departures, each as early as it can be (minutes from the start)"
    if sum(max(len(result.events[event]), 5) + 2 for event in shown) <= _WIDEST_HEADERS:
        headers = (">Period", *(f">{result.events[event]}" for event in shown))
        rows = ((str(k), *(figure(row[e]) for e in shown)) for k, row in enumerate(result.times))
        yield table(title, headers, rows)
        return
    for first in range(0, len(result.times), _PERIODS_ACROSS):
        part = result.times[first : first + _PERIODS_ACROSS]
        yield table(
            f"{title}, by period",
            ("Event", *(f">{first + k}" for k in range(len(part)))),
            ((result.events[event], *(figure(row[event]) for row in part)) for event in shown),
            total=len(shown),
            top=top,
        )


def evolution_json(graph: EventGraph, result: Evolution) -> Json:
    """Every event in every period."""
    return {
        **with_exact("cycle_time", result.cycle_time),
        "transient": result.transient,
        "cyclicity": result.cyclicity,
        "assumptions": graph.assumptions,
        "events": result.events,
        "times": result.times,
    }
