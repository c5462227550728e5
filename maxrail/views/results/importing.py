"""What an import read, left out and assumed."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.workings import fleet_size, trains_on_open_chains
from maxrail.network.names import counted, list_text
from maxrail.network.tables import ProcessKind
from maxrail.transform.turns import UNPAIRED
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, bullets, in_minutes, lines, plain


@lru_cache(maxsize=1)
def _fleet(graph: EventGraph) -> tuple[int | None, int]:
    closed, loose = fleet_size(graph), trains_on_open_chains(graph)
    known = closed or (graph.kind == ProcessKind.TURN).any()
    return closed + loose if known else None, loose


def _what_was_read(graph: EventGraph, sources: Sequence[str]) -> list[str]:
    period = "" if graph.period is None else f" in a period of {in_minutes(graph.period)}"
    runs = counted(int((graph.kind == ProcessKind.RUN).sum()), "run")
    trains, loose = _fleet(graph)
    fleet = f"The timetable needs {counted(trains or 0, 'train')}"
    if trains is None:
        fleet = "No train turns round, so the fleet is unknown"
        if not any(note.startswith(UNPAIRED) for note in graph.assumptions):
            fleet += ". --turn 5 adds turnarounds"
    elif loose:
        fleet += f", {loose:,} of them on chains of trips that never come back to their start"
    return [
        f"Read {counted(len(graph.lines), 'line')}, {counted(len(graph.stations), 'station')} and "
        f"{runs}{period} from {list_text([Path(name).resolve().name for name in sources])}.",
        f"{fleet}.",
    ]


def import_report(graph: EventGraph, sources: Sequence[str]) -> list[str]:
    """The whole report as sentences, for the top of the file."""
    return [*_what_was_read(graph, sources), *graph.assumptions]


def import_blocks(graph: EventGraph, sources: Sequence[str]) -> Blocks:
    """What was read, then the notes, and the assumptions that stay with the file."""
    yield lines(plain(graph.network.name or "", "bold"), *_what_was_read(graph, sources))
    assumed = graph.network.assumed
    if notes := [note for note in graph.assumptions if note not in assumed]:
        yield bullets("Notes", notes)
    if assumed:
        yield bullets("Assumed", assumed)


def import_json(graph: EventGraph, file: str) -> Json:
    """The sizes of what was read, and the notes."""
    return {
        "file": file,
        "name": graph.network.name,
        "period": graph.period,
        "line_count": len(graph.lines),
        "station_count": len(graph.stations),
        "event_count": graph.event_count,
        "process_count": graph.process_count,
        "trains": _fleet(graph)[0],
        "assumed": graph.network.assumed,
        "assumptions": graph.assumptions,
    }
