"""The result of `delay`, for people and as JSON."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from maxrail.analysis.delay.late_trains import LateTrain
from maxrail.analysis.delay.propagation import Lateness, Propagation, given_in, lateness_of
from maxrail.analysis.delay.waiting import MissedConnection
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import event_label, is_labelled, line_name, place, sentence, train_name
from maxrail.network.names import counted, list_text
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, minutes
from maxrail.views.json_output import Json, with_exact
from maxrail.views.terminal import Blocks, clock, figure, in_minutes, lines, plain, table
from maxrail.views.wording.baseline_notes import regular_timetable_note

DEFAULT_ROWS = 12
TRAIN_HEADERS = ("Train", "Late from", ">Due", ">Worst", "Until", "Because")
_OWN_CAUSES = {
    ProcessKind.RUN: "still late",
    ProcessKind.DWELL: "still late",
    ProcessKind.TURN: "late turn",
}
_OTHER_CAUSES = {
    ProcessKind.TURN: "turn from",
    ProcessKind.TRANSFER: "waits for",
    ProcessKind.HEADWAY: "behind",
    ProcessKind.MEET: "meets",
    ProcessKind.PLATFORM: "platform after",
    ProcessKind.JUNCTION: "junction after",
    ProcessKind.COUPLING: "coupled to",
}


def delay_blocks(
    graph: EventGraph,
    result: Propagation,
    trains: Sequence[LateTrain],
    top: int | None,
    instructions: Blocks | None = None,
) -> Blocks:
    """Whether and when the delay settles, any `instructions`, the late trains and each event."""
    late = lateness_of(result)
    labelled = bool(late) and is_labelled(graph, *{entry.event for entry in late})
    heading, style = ("SETTLES", "bold green") if result.settles else ("NEVER SETTLES", "bold red")
    yield lines(
        plain(graph.network.name or "", "bold"),
        given_delays(graph, result),
        Text.assemble((f"{heading}.", style), " ", plain(outcome(result))),
        *remarks(graph, result, trains if labelled else ()),
        *regular_timetable_note(graph, result.period),
        None if instructions else order_note(graph),
    )
    yield from instructions or ()
    if labelled:
        yield table(
            "Late trains (minutes)",
            TRAIN_HEADERS,
            (train_cells(graph, train) for train in trains),
            total=len(trains),
            top=top,
        )
    if missed := result.missed_connections:
        yield table(
            "Missed connections (minutes)",
            (">Due", "At", "From", "To", ">Missed by"),
            (_missed_cells(graph, connection) for connection in missed),
            total=len(missed),
            top=top,
        )
    if late:
        always = any(entry.usual for entry in late)
        yield table(
            "Late events (minutes)",
            (">Due", "Event", ">Late", *([">Usually"] if always else []), "Because"),
            (
                (
                    _due(entry),
                    sentence(event_label(graph, entry.event)),
                    figure(minutes(entry.delay)),
                    *([figure(minutes(entry.usual))] if always else []),
                    _cause(graph, entry),
                )
                for entry in late
            ),
            total=len(late),
            top=top,
            note="Late is on top of what is usual in this timetable." if always else "",
        )


def order_note(graph: EventGraph) -> str:
    """The assumption that `--dispatch` lifts."""
    if any(resource.capacity for resource in graph.occupations.resources):
        return "Trains keep their order. --dispatch finds a better one, if there is one."
    return "Trains keep their order."


def _due(late: Lateness) -> str:
    return clock(minutes(late.scheduled))


def _missed_cells(graph: EventGraph, missed: MissedConnection) -> tuple[str, ...]:
    feeder, receiver = graph.find_event(missed.source), graph.find_event(missed.target)
    return (
        "always" if missed.period is None else clock(missed.scheduled),
        place(graph, receiver),
        sentence(train_name(graph, feeder)),
        sentence(train_name(graph, receiver)),
        figure(missed.missed_by),
    )


def _given(graph: EventGraph, due: Millis, event: int, delay: Millis) -> str:
    verb = "" if is_labelled(graph, event) else " is"
    amount = in_minutes(minutes(delay))
    return f"{event_label(graph, event)}{verb} {amount} late (due {clock(minutes(due))})"


def given_delays(graph: EventGraph, result: Propagation) -> str:
    """What was made late, in a sentence."""
    given = [_given(graph, *entry) for entry in given_in(result)]
    return sentence(f"{list_text(given, most=4)}.") if given else "Nothing is late."


def outcome(result: Propagation) -> str:
    """Whether and when the delay settles."""
    if result.growth is not None:
        return (
            "The timetable is unstable here: with or without this delay, trains get "
            f"{in_minutes(result.growth)} later every period."
        )
    if result.lasting_delay is not None:
        return (
            f"A delay of {in_minutes(result.lasting_delay)} stays for ever, on a circuit that has "
            "no time to spare."
        )
    if result.settling_time is None:
        count = len(lateness_of(result))
        return f"The delay does die out, but only after more than {count:,} late events."
    periods = counted(result.settling_periods or 0, "period")
    return f"All is back to normal after {in_minutes(result.settling_time)}, within {periods}."


def remarks(
    graph: EventGraph, result: Propagation, trains: Sequence[LateTrain] = ()
) -> Iterator[str]:
    """How far it reaches, and what it is measured from."""
    late = lateness_of(result)
    if result.total_delay:
        reach = ""
        if trains:
            line_count = len({graph.event_line[train.first.event] for train in trains})
            reach = f" of {counted(len(trains), 'train')} on {counted(line_count, 'line')}"
        yield (
            f"It delays {counted(len(late), 'event')}{reach}, "
            f"by {in_minutes(result.total_delay)} in all."
        )
    elif late:
        yield f"It is followed until {_due(late[-1])}."
    if broken := sum(missed.period is not None for missed in result.missed_connections):
        yield f"{counted(broken, 'connection is', 'connections are')} missed."
    if result.usual_delay:
        yield (
            "The timetable is not realizable: some trains are always up to "
            f"{in_minutes(result.usual_delay)} late. The delay is measured from that."
        )


def train_cells(graph: EventGraph, train: LateTrain) -> tuple[str, ...]:
    """One row under `TRAIN_HEADERS`."""
    return (
        sentence(train_name(graph, train.first.event)),
        place(graph, train.first.event),
        _due(train.first),
        figure(minutes(train.worst)),
        place(graph, train.last.event),
        _cause(graph, train.first),
    )


def _cause(graph: EventGraph, late: Lateness) -> str:
    if late.cause is None or late.kind is None:
        return "given"
    kind, source = late.kind, late.cause
    if not is_labelled(graph, source, late.event):
        return f"{kind.word} from {graph.event_ids[source]}"
    if kind == ProcessKind.COUPLING and graph.event_kind[source] != graph.event_kind[late.event]:
        # From an arrival to a departure, it is the time to join or split.
        if graph.event_line[source] == graph.event_line[late.event]:
            return _OWN_CAUSES[ProcessKind.DWELL]
        return f"joins or splits with {line_name(graph, source)}"
    if kind in _OWN_CAUSES and graph.event_line[source] == graph.event_line[late.event]:
        return _OWN_CAUSES[kind]
    return f"{_OTHER_CAUSES.get(kind, 'after')} {line_name(graph, source)}"


def delay_json(graph: EventGraph, result: Propagation, notes: Sequence[str] = ()) -> Json:
    """Every figure and every late event."""
    return {
        "period": result.period,
        "settles": result.settles,
        **with_exact("settling_time", result.settling_time),
        "settling_periods": result.settling_periods,
        "total_delay": result.total_delay,
        "arrival_delay": result.arrival_delay,
        "lasting_delay": result.lasting_delay,
        "growth": result.growth,
        "usual_delay": result.usual_delay,
        "complete": result.complete,
        "assumptions": [*graph.assumptions, *notes],
        "missed_connections": [
            {
                "from": missed.source,
                "to": missed.target,
                "period": missed.period,
                "scheduled": missed.scheduled,
                "missed_by": missed.missed_by,
            }
            for missed in result.missed_connections
        ],
        "delays": [
            {
                "event": late.event,
                "period": late.period,
                "scheduled": late.scheduled,
                "delay": late.delay,
                "usual_delay": late.usual_delay,
                "cause": late.cause,
                "cause_kind": late.cause_kind,
            }
            for late in result.delays
        ],
    }
