"""The result of `analyze`, for people and as JSON."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, islice

from rich.console import RenderableType
from rich.text import Text

from maxrail.analysis.robustness.bottleneck import TRIAL_DELAY, Bottleneck, Step
from maxrail.analysis.stability.circuit import Circuit
from maxrail.analysis.stability.verdict import Component, Stability
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import (
    circuit_label,
    event_row,
    place,
    process_row,
)
from maxrail.network.names import counted, list_text
from maxrail.network.units import decimal_text, minutes
from maxrail.views.json_output import Json, with_exact
from maxrail.views.results.sensitivity import negative_limit_note
from maxrail.views.terminal import (
    Blocks,
    bullets,
    definitions,
    figure,
    in_minutes,
    lines,
    plain,
    table,
)
from maxrail.views.wording.baseline_notes import circuit_json
from maxrail.views.wording.verdict import (
    VERDICT_STYLES,
    cycle_text,
    next_step,
    verdict_sentences,
    verdict_word,
)

DEFAULT_STEPS = 24
DEFAULT_SIDE_ROWS = 4


def stability_blocks(
    graph: EventGraph,
    result: Stability,
    bottleneck: Bottleneck,
    *,
    margin_on_all: bool = False,
    side_rows: int | None = DEFAULT_SIDE_ROWS,
) -> Blocks:
    """The answer first, then the figures, the circuit, and what the model lacks."""
    answer, *details = verdict_sentences(graph, result, bottleneck)
    verdict = plain(f"{verdict_word(result)}.", VERDICT_STYLES[result.verdict])
    name = plain(graph.network.name or "", "bold")
    yield lines(name, Text.assemble(verdict, " ", plain(answer)), *details)
    yield definitions(main_figures(graph, result, "event" if margin_on_all else "departure"))
    if bottleneck.too_short:
        rows = (
            (
                *step_cells(graph, step)[:2],
                figure(step.minimum + (step.slack or 0)),
                figure(-(step.slack or 0)),
            )
            for step in bottleneck.too_short
        )
        headers = ("Process", ">Minimum", ">Scheduled", ">Short by")
        yield table(
            "Scheduled too short (minutes)", headers, rows, total=bottleneck.too_short_count
        )
    if circuit := result.critical_circuit or result.deadlock:
        yield _circuit_table(graph, result, circuit, bottleneck)
    if result.margin_circuit and result.margin_circuit != result.critical_circuit:
        circuit = result.margin_circuit
        yield lines(
            plain("The margin is set by another circuit", "bold"),
            f"{circuit_label(graph, circuit.processes)}: {circuit_sum(circuit)}.",
        )
    if len(result.components) > 1:
        # The trains of a frequent line may each go round by themselves.
        alike = groupby(_component_cells(graph, component) for component in result.components)
        counts = ((cells, sum(1 for _ in group)) for cells, group in alike)
        shown = list(islice(counts, side_rows))
        parts = [(f"{c[0]}, {n:,} times" if n > 1 else c[0], *c[1:]) for c, n in shown]
        yield table(
            "Components: parts of the network with a cycle time of their own",
            ("Part", ">Events", ">Cycle time"),
            parts,
            total=len(result.components) - sum(n - 1 for _, n in shown),
        )
    if result.eigenvector:
        yield table(
            "Eigenvector: minutes between events if all trains ran at the cycle time",
            ("Event", ">After the first"),
            (
                (event_row(graph, graph.find_event(event)), figure(time))
                for event, time in result.eigenvector.items()
            ),
            total=len(result.eigenvector),
            top=side_rows,
        )
    if notes := [*result.lacks, *result.assumptions, *_timetable_note(graph, bottleneck)]:
        yield bullets("What the model lacks or assumes", notes)
    yield Text.assemble(("Next: ", "bold"), plain(next_step(graph, result)))


def _with_fraction(text: str, value: Fraction) -> str:
    rounded = (value * 100).denominator > 1
    return f"{text} ({value})" if rounded and value.denominator < 100 else text


def main_figures(
    graph: EventGraph, result: Stability, losing_event: str
) -> Iterator[tuple[str, str, str]]:
    """Each figure's name, value and meaning. `losing_event` is what loses time in the margin."""
    if result.cycle_time is not None:
        value = _with_fraction(cycle_text(result), result.cycle_time)
        yield "Cycle time", value, "the shortest period that could be run (the eigenvalue)"
    if result.utilization is not None and result.period is not None:
        share = f"{decimal_text(result.utilization * 100, 1)}%"
        yield "Utilization", share, f"of the period of {in_minutes(result.period)}"
    if result.margin is not None:
        value = _with_fraction(in_minutes(result.margin), result.margin)
        verb = "can lose" if result.margin >= 0 else "must gain"
        yield "Margin", value, f"what every {losing_event} {verb}, all at once"
        lower, upper = result.margin_bounds
        if upper is not None and upper != result.margin:
            bounds = f"{'up' if lower is None else figure(lower)} to {in_minutes(upper)}"
            yield "Margin bounds", bounds, "judging by the critical circuit alone"
    if result.realizable is not None:
        meaning = (
            f"{'nothing' if result.realizable else 'something'} is scheduled under its minimum"
        )
        yield "Realizable", "yes" if result.realizable else "no", meaning
    if result.cyclicity is not None:
        yield "Cyclicity", f"{result.cyclicity:,}", "periods until flat-out running repeats"
    size = f"with {counted(graph.process_count, 'process', 'processes')} between them"
    yield "Model", counted(graph.event_count, "event"), size


def circuit_sum(circuit: Circuit) -> str:
    """A circuit's duration and tokens in words."""
    return f"{in_minutes(circuit.duration)} of work in {counted(circuit.tokens, 'period')}"


def step_cells(graph: EventGraph, step: Step) -> tuple[str, str, str, str]:
    """A process with its minimum, slack and limit."""
    label = process_row(graph, step.process)
    return label, figure(step.minimum), figure(step.slack), figure(step.limit)


def _circuit_table(
    graph: EventGraph, result: Stability, circuit: Circuit, bottleneck: Bottleneck
) -> RenderableType:
    title = f"{'Deadlock' if result.deadlock else 'Critical circuit'}: {circuit_sum(circuit)}"
    if result.verdict == "unstable" and result.period is not None:
        title += f", {in_minutes(circuit.duration - result.period * circuit.tokens)} too long"
    gloss = "A circuit is a chain of waits that comes back to its start, and this is the slowest."
    has_slack = any(step.slack is not None for step in bottleneck.steps)
    has_limits = any(step.limit is not None for step in bottleneck.steps)
    width = 2 + has_slack + has_limits
    meanings = (
        "Slack: minutes scheduled beyond the minimum.",
        "Limit: how much longer than scheduled it could take every time, with all else at its "
        "minimum." + negative_limit_note(step.limit for step in bottleneck.steps),
    )
    return table(
        title,
        ("Process", ">Minimum", ">Slack", ">Limit")[:width],
        (step_cells(graph, step)[:width] for step in bottleneck.steps),
        total=len(circuit.processes),
        note=" ".join([gloss] * (not result.deadlock) + [*meanings[: width - 2]]),
    )


def _component_cells(graph: EventGraph, component: Component) -> tuple[str, str, str]:
    events = [graph.find_event(event) for event in component.events]
    line_numbers = [line for line in dict.fromkeys(graph.event_line[events].tolist()) if line >= 0]
    names = list(dict.fromkeys(graph.lines[line].label for line in line_numbers))
    if names:
        label = f"{'Line' if len(names) == 1 else 'Lines'} {list_text(names)}"
    else:
        label = list_text(list(dict.fromkeys(place(graph, event) for event in events)))
    return label, f"{len(events):,}", figure(component.cycle_time)


def _timetable_note(graph: EventGraph, bottleneck: Bottleneck) -> list[str]:
    if graph.time_ms is not None or bottleneck.trial is None:
        return []
    return [
        "Slack, limits and delays are those of the regular timetable with a period of "
        f"{in_minutes(bottleneck.trial.period)}, since the network gives no times."
    ]


def stability_json(graph: EventGraph, result: Stability, bottleneck: Bottleneck) -> Json:
    """Every figure. `bottleneck` must hold all steps."""
    critical = circuit_json(result.critical_circuit)
    if critical is not None:
        critical["tied"] = result.tied
        critical["processes"] = [_step_json(graph, step) for step in bottleneck.steps]
    trial = None
    if bottleneck.trial is not None and bottleneck.trial_event is not None:
        trial = {
            "event": graph.event_ids[bottleneck.trial_event],
            "delay": minutes(TRIAL_DELAY),
            "settles": bottleneck.trial.settles,
            "settling_time": bottleneck.trial.settling_time,
        }
    return {
        "name": graph.network.name,
        "verdict": result.verdict,
        "period": result.period,
        **with_exact("cycle_time", result.cycle_time),
        "utilization": result.utilization,
        "cyclicity": result.cyclicity,
        "realizable": result.realizable,
        **with_exact("margin", result.margin),
        "margin_bounds": result.margin_bounds,
        "event_count": graph.event_count,
        "process_count": graph.process_count,
        "order": graph.order,
        "deadlock": result.deadlock.events if result.deadlock else None,
        "trial_delay": trial,
        "lacks": result.lacks,
        "assumptions": [*result.assumptions, *_timetable_note(graph, bottleneck)],
        "warnings": [str(warning) for warning in graph.warnings],
        "too_short": [_step_json(graph, step) for step in bottleneck.too_short],
        "critical_circuit": critical,
        "margin_circuit": circuit_json(result.margin_circuit),
        "components": [
            {**with_exact("cycle_time", component.cycle_time), "events": component.events}
            for component in result.components
        ],
        "eigenvector": dict(result.eigenvector),
    }


def _step_json(graph: EventGraph, step: Step) -> Json:
    return {**graph.process_facts(step.process), "slack": step.slack, "limit": step.limit}
