"""The report's tables, with the cells that the terminal shows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from maxrail.analysis.delay.late_trains import late_trains
from maxrail.analysis.robustness.bottleneck import Step
from maxrail.analysis.robustness.sensitivity import limit_counts, limit_rows
from maxrail.checking.overview import MOST_ROWS, Overview
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_name, place, sentence, which_train
from maxrail.network.tables import TRIP_KINDS
from maxrail.views.results import capacity
from maxrail.views.results.delay import TRAIN_HEADERS, train_cells
from maxrail.views.results.sensitivity import LIMIT_MEANING, limit_table, negative_limit_note
from maxrail.views.results.stability import circuit_sum, step_cells
from maxrail.views.terminal import figure

_MOST_SINGLE_STEPS = 12


@dataclass(frozen=True)
class Table:
    """A table of the report. A header that starts with > marks a column of numbers."""

    caption: str
    headers: Sequence[str]
    rows: list[Sequence[str]]
    total: int
    note: str


def _table(
    caption: str, headers: Sequence[str], rows: Iterable[Sequence[str]], total: int, note: str = ""
) -> Table | None:
    return Table(caption, headers, list(islice(rows, MOST_ROWS)), total, note) if total else None


def circuit_table(facts: Overview) -> Table | None:
    """The critical circuit or the deadlock, step by step. A long one has a row for each trip."""
    circuit = facts.stability.critical_circuit or facts.stability.deadlock
    if circuit is None:
        return None
    graph, steps = facts.graph, facts.bottleneck.steps
    runs: list[list[Step]] = []
    for step in steps:
        onward = runs and all(graph.kind[s.process] in TRIP_KINDS for s in (runs[-1][-1], step))
        if onward and len(steps) > _MOST_SINGLE_STEPS:
            runs[-1].append(step)
        else:
            runs.append([step])
    return _table(
        f"{circuit_sum(circuit)}. Times are minutes.",
        (">Step", "Process", ">Minimum", ">Slack", ">Limit"),
        ((str(n), *_run_cells(graph, run)) for n, run in enumerate(runs, 1)),
        len(runs) + len(circuit.processes) - len(steps),
        f"Slack: minutes scheduled beyond the minimum. {LIMIT_MEANING}"
        + negative_limit_note(step.limit for step in steps),
    )


def _run_cells(graph: EventGraph, run: list[Step]) -> tuple[str, ...]:
    """One step, or a train's runs and stops in a row, with the least of their limits."""
    if len(run) == 1:
        return step_cells(graph, run[0])
    start, end = int(graph.source[run[0].process]), int(graph.target[run[-1].process])
    way = f"{line_name(graph, start) or 'A train'} runs from {place(graph, start)}"
    slacks = [step.slack for step in run if step.slack is not None]
    return (
        f"{sentence(way)} to {place(graph, end)}{which_train(graph, start)}",
        figure(sum(step.minimum for step in run)),
        figure(sum(slacks) if slacks else None),
        figure(min((step.limit for step in run if step.limit is not None), default=None)),
    )


def occupation_table(facts: Overview) -> Table | None:
    """The resources, fullest first."""
    uses = facts.capacity.resources
    headers, rows = capacity.occupation_table(uses[:MOST_ROWS])
    return _table("The fullest first.", headers, rows, len(uses), capacity.METHOD)


def findings_table(facts: Overview) -> Table | None:
    """What `check` finds, errors first."""
    findings = sorted(facts.checked.findings, key=lambda found: found.severity)
    rows = (
        (
            f.severity.capitalize(),
            f.code,
            f.message,
            figure(f.shortfall),
            str(f.position.line or "-"),
        )
        for f in findings
    )
    headers = ("Severity", "Kind", "What is wrong", ">Minutes", ">Line in file")
    return _table("What must be mended, and what deserves a look.", headers, rows, len(findings))


def limits_table(facts: Overview) -> Table | None:
    """The processes that have a limit, tightest first."""
    if facts.limits is None:
        return None
    total = limit_counts(facts.limits)[1]
    shown = list(islice(limit_rows(facts.limits), min(total, MOST_ROWS)))
    headers, rows, note = limit_table(facts.graph, shown)
    return _table(
        "How much slower each process may become, in minutes.", headers, rows, total, note
    )


def late_trains_table(facts: Overview) -> Table | None:
    """The trains that the delay reaches."""
    trains = [] if facts.delay is None else late_trains(facts.graph, facts.delay)
    rows = (train_cells(facts.graph, train) for train in trains)
    return _table("The late trains. Delays are minutes.", TRAIN_HEADERS, rows, len(trains))
