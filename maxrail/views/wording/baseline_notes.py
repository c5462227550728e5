"""Notes on which times delays and limits count from, where those are not the scheduled ones."""

from collections.abc import Iterator
from fractions import Fraction

from rich.text import Text

from maxrail.analysis.stability.circuit import Circuit
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label
from maxrail.views.json_output import Json
from maxrail.views.terminal import in_minutes, lines, plain


def regular_timetable_note(graph: EventGraph, period: Fraction) -> Iterator[str]:
    """A note that the regular timetable is used, if the network has no times."""
    if graph.time_ms is None:
        yield (
            "The network gives no times, so it runs on the regular timetable with a period of "
            f"{in_minutes(period)}."
        )


def baseline_notes(graph: EventGraph, period: Fraction) -> Iterator[str]:
    """A note if the network has no times, and one if its times cannot be kept."""
    yield from regular_timetable_note(graph, period)
    if graph.slack_ms is not None and (graph.slack_ms < 0).any():
        yield (
            "The timetable is not realizable, so some trains are always late. Delays and limits "
            "hold for the steady state that it runs in."
        )


def unstable_block(graph: EventGraph, circuit: Circuit, excess: Fraction, missing: str) -> Text:
    """Says that an unstable timetable has none of the `missing` figures, and why."""
    answer = f" There are no {missing}, since delays grow even if nothing goes wrong."
    return lines(
        plain(graph.network.name or "", "bold"),
        Text.assemble(("UNSTABLE.", "bold red"), answer),
        f"The circuit {circuit_label(graph, circuit.processes)} is {in_minutes(excess)} too long.",
        "'maxrail analyze' shows it step by step.",
    )


def unstable_json(circuit: Circuit | None, excess: Fraction | None) -> Json:
    """The circuit that is too long and by how much, or null."""
    return {"unstable_circuit": circuit_json(circuit), "excess": excess}


def circuit_json(circuit: Circuit | None) -> Json | None:
    """A circuit's events, duration and tokens."""
    if circuit is None:
        return None
    return {"events": circuit.events, "duration": circuit.duration, "tokens": circuit.tokens}
