"""The verdict, and what to do about it, in plain words."""

from fractions import Fraction

from maxrail.analysis.robustness.bottleneck import TRIAL_DELAY, Bottleneck
from maxrail.analysis.stability.verdict import Stability
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import circuit_label, if_late, process_label
from maxrail.network.names import counted
from maxrail.network.tables import ProcessKind
from maxrail.network.units import decimal_text, minutes, minutes_text
from maxrail.views.terminal import in_minutes

VERDICT_STYLES = {
    "stable": "bold green",
    "critical": "bold yellow",
    "no-circuit": "bold yellow",
    "unrealizable": "bold red",
    "unstable": "bold red",
    "deadlock": "bold red",
    None: "bold",
}


def verdict_word(result: Stability) -> str:
    """The verdict as a heading."""
    return (result.verdict or "no period").upper().replace("-", " ")


def headline(result: Stability) -> str:
    """The verdict and the main figures in one line."""
    parts = [] if result.cycle_time is None else [f"cycle time {cycle_text(result)}"]
    for name, value in (("period", result.period), ("margin", result.margin)):
        parts += [] if value is None else [f"{name} {in_minutes(value)}"]
    return ": ".join(filter(None, [verdict_word(result).capitalize(), ", ".join(parts)])) + "."


def verdict_sentences(graph: EventGraph, result: Stability, bottleneck: Bottleneck) -> list[str]:
    """The answer, then what limits the timetable, then how much it can take."""
    sentences = [_answer(result, bottleneck)]
    if result.deadlock:
        sentences.append(f"The circle is {circuit_label(graph, result.deadlock.processes)}.")
    if graph.unmet is not None and result.verdict == "unrealizable":
        sentences.append(f"The first without room: {process_label(graph.unmet, 0)}.")
    elif result.verdict == "unrealizable":
        worst = bottleneck.too_short[0]
        sentences.append(
            f"The worst is {in_minutes(-(worst.slack or 0))} short: "
            f"{process_label(graph, worst.process)}."
        )
    if result.critical_circuit:
        others = " Other circuits are just as slow." if result.tied else ""
        route = circuit_label(graph, result.critical_circuit.processes)
        sentences.append(f"The bottleneck is the circuit {route}.{others}")
    if bottleneck.trial_event is not None:
        sentences.append(_trial(graph, bottleneck))
    return sentences


def cycle_text(result: Stability) -> str:
    """The cycle time, with as many decimals as it takes to tell it from the period."""
    value, period = result.cycle_time or Fraction(0), result.period
    if period is None or value == period or minutes_text(value) != minutes_text(period):
        return in_minutes(value)
    places = next(n for n in range(3, 40) if decimal_text(value, n) != decimal_text(period, n))
    return f"{decimal_text(value, places)} min"


def _answer(result: Stability, bottleneck: Bottleneck) -> str:
    if result.verdict == "deadlock":
        return "Trains wait for one another in a circle, so none of them can ever leave."
    if result.verdict == "unrealizable" and not bottleneck.too_short_count:
        return "Trains are timed to meet where there is no room for them, so they cannot run."
    if result.verdict == "unrealizable":
        count = bottleneck.too_short_count
        return (
            f"Some trains are always late, because {counted(count, 'process is', 'processes are')} "
            "scheduled under the minimum time. The lateness does not grow."
        )
    if result.cycle_time is None:
        return (
            "No delay can come back to the train that caused it, so nothing here limits the "
            "period. That says little about the real railway."
        )
    if result.period is None:
        return f"The trains could repeat every {cycle_text(result)} at best."
    period = in_minutes(result.period)
    if result.verdict == "unstable":
        return (
            f"Delays grow by {in_minutes(result.cycle_time - result.period)} every period. The "
            f"timetable repeats every {period}, but its trains need {cycle_text(result)}."
        )
    if result.verdict == "critical":
        return (
            f"Some delays never die out. The timetable repeats every {period}, and its trains "
            "need all of that."
        )
    return (
        f"Delays die out. The timetable repeats every {period}, and its trains need only "
        f"{cycle_text(result)}."
    )


def _trial(graph: EventGraph, bottleneck: Bottleneck) -> str:
    trial, event = bottleneck.trial, bottleneck.trial_event
    assert trial is not None and event is not None
    cause = if_late(graph, event, minutes(TRIAL_DELAY))
    if not trial.settles:
        pace = "" if graph.period_ms else " at that pace"
        return f"{cause}, the delay never settles{pace}."
    if trial.settling_time is None:
        return f"{cause}, the delay takes very long to settle; 'maxrail delay' follows it further."
    return f"{cause}, the delay settles in {in_minutes(trial.settling_time)}."


def next_step(graph: EventGraph, result: Stability, *, commands: bool = True) -> str:
    """One sentence on what to do next. `commands` is for a reader who has a terminal."""
    circuit = result.critical_circuit
    if result.verdict == "deadlock":
        return (
            "Break the circle: drop one of its connections, change the order of its trains, "
            "or add a train to it."
        )
    if result.verdict == "unrealizable" and graph.unmet is not None:
        return "Let these trains meet elsewhere, or give that place another track."
    if result.verdict == "unrealizable":
        return "Give the processes that are too short more time, or lower their minimum."
    if circuit is None:
        return "Add the turnarounds, headways or connections that tie the trains together."
    if result.period is None:
        return "Give a period, in the file or with --period, to learn whether it is stable."
    if result.verdict == "stable":
        hint = "Try a late train with 'maxrail delay'. " if commands else ""
        if result.margin_circuit is None or result.margin_circuit == circuit:
            return f"{hint}To gain margin, shorten the bottleneck."
        other = circuit_label(graph, result.margin_circuit.processes)
        which = "the margin's circuit" if commands else f"the circuit {other}"
        return f"{hint}To gain margin, shorten {which}."
    kinds = set(graph.kind[list(circuit.processes)].tolist())
    remedies = [
        remedy
        for kind, remedy in (
            (ProcessKind.TURN, "add a train to it"),
            (ProcessKind.TRANSFER, "drop one of its connections"),
            (ProcessKind.MEET, "move where its trains meet"),
            (ProcessKind.PLATFORM, "add a platform"),
        )
        if kind in kinds
    ]
    excess = circuit.duration - result.period * circuit.tokens
    amount = f" by more than {in_minutes(excess)}" if excess else ""
    return ", ".join([f"Shorten the bottleneck{amount}", *remedies, "or lengthen the period."])
