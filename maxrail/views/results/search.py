"""The results of `repair` and of a search for a timetable, for people and as JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, islice

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import (
    VERBS,
    event_label,
    is_labelled,
    line_names,
    place,
    sentence,
    train_name,
)
from maxrail.network.findings import Position
from maxrail.network.names import counted, list_text
from maxrail.network.tables import EventKind
from maxrail.network.units import DAY, MINUTE, moment_text
from maxrail.planning.timetable.results import Repair, SearchResult, TimetableSearch
from maxrail.views.json_output import Json
from maxrail.views.results.check import finding_json
from maxrail.views.results.timetable import departure_board, failure_blocks, timetable_json
from maxrail.views.terminal import Blocks, Unwrapped, bullets, in_minutes, lines, plain

DEFAULT_ROWS = 20


def repair_summary(result: Repair) -> str:
    """What was found, and how much of that is proven."""
    if result.moved is None or result.bound is None:
        return _nothing_found(result)
    if not result.edits:
        return (
            "No change of times mends what fails here."
            if result.findings
            else "The timetable passes as it is."
        )
    moves = f"Moving {counted(len(result.changes), 'time')} by {in_minutes(result.moved)} in all"
    outcome = "mends all that the search can steer by" if result.findings else "makes it pass"
    if result.optimal:
        return f"{moves} {outcome}. No smaller change does."
    least = in_minutes(result.bound)
    return f"{moves} {outcome}. {_stopped(result)}: the least may be as low as {least}."


def search_summary(result: TimetableSearch) -> str:
    """The buffer, and how much is proven."""
    if result.timetable is None or result.buffer is None or result.buffer_bound is None:
        return _nothing_found(result)
    if not result.planned and not result.changes and result.before.network.lines:
        return "Every line has its times, and keeps them. --move LINE or --move all frees them."
    names = line_names(result.before)
    some = 0 < len(result.planned) < len(names)
    whose = f" of {list_text([names[line] for line in result.planned], most=5)}" if some else ""
    text = (
        f"This timetable repeats every {in_minutes(result.timetable.period)}. Each turn, "
        f"connection and use of shared track{whose} has {in_minutes(result.buffer)} "
        "or more to spare"
    )
    if not result.optimal:
        return (
            f"{text}. {_stopped(result)}: up to {in_minutes(result.buffer_bound)} may be possible."
        )
    text += ", as asked." if result.buffer_is_full else ", which is the most possible."
    return f"{text} With that, no journeys are shorter." if result.shortest else text


def _stopped(result: SearchResult) -> str:
    return "The search was stopped" if result.interrupted else "That is not proven the best"


def _nothing_found(result: SearchResult) -> str:
    if result.none_exists:
        return f"No timetable exists with {list_text(result.limits, most=12)}."
    advice = "" if result.interrupted else " Try a longer --time-limit."
    return f"The search found no timetable, but has not shown that none exists.{advice}"


def repair_blocks(result: Repair, top: int | None, *, saved: bool) -> Blocks:
    """What changes, or else why nothing is enough."""
    yield plain(repair_summary(result), "bold")
    yield from _change_blocks(result, top)
    yield from failure_blocks(result.findings)
    yield from _clash_blocks(result)
    if result.edits and not saved:
        yield plain("No file has changed. --diff shows the edit, and --write makes it.", "dim")


def search_blocks(result: TimetableSearch, top: int | None) -> Blocks:
    """The departures of the planned lines, or else why there are none."""
    yield lines(plain(result.before.network.name or "", "bold"), search_summary(result))
    if result.timetable is not None:
        yield departure_board(result.timetable, top, result.planned)
    yield from _change_blocks(result, top)
    yield from failure_blocks(result.findings)
    yield from _clash_blocks(result)


def _change_blocks(result: SearchResult, top: int | None) -> Blocks:
    for title, sentences in (
        ("Times", list(_change_sentences(result))),
        ("Order of trains", list(result.reordered)),
    ):
        if sentences:
            hidden = len(sentences) - (top or len(sentences))
            more = [f"... and {hidden:,} more. Use --top N or --all."] * (hidden > 0)
            yield bullets(title, [*islice(sentences, top), *more])


def _change_sentences(result: SearchResult) -> Iterator[str]:
    """For each trip, the places at which it comes to be earlier or later than before."""
    graph = result.before
    shifts = {graph.find_event(change.event): change.new - change.old for change in result.changes}
    led_to = set(graph.next_event[graph.next_process >= 0].tolist())
    seen: set[int] = set()
    for first in (event for event in range(graph.event_count) if event not in led_to):
        trip = []
        while first not in seen:
            seen.add(first)
            trip.append(first)
            first = int(graph.next_event[first])
        if shifts.keys() & trip and is_labelled(graph, *trip):
            yield _trip_sentence(graph, trip, shifts)
            for event in trip:
                shifts.pop(event, None)
    for event, shift in shifts.items():
        yield sentence(f"{event_label(graph, event)} is {_shift_text(graph, event, shift)}.")


def _trip_sentence(graph: EventGraph, trip: Sequence[int], shifts: dict[int, Fraction]) -> str:
    stretches = [(shift, next(events)) for shift, events in groupby(trip, shifts.get)]
    clauses = [
        f"{VERBS[EventKind(graph.event_kind[event])]} {place(graph, event)} "
        + (_shift_text(graph, event, shift) if shift else "as before")
        for shift, event in stretches[stretches[0][0] is None :]
    ]
    if stretches[-1][0] and stretches[-1][1] != trip[-1]:
        clauses[-1] += ", as at every later stop"
    return sentence(f"{train_name(graph, trip[0])} {'; '.join(clauses)}.")


def _shift_text(graph: EventGraph, event: int, shift: Fraction) -> str:
    """With the new time: on the clock if the file's is, and else each minute that it recurs at."""
    period = graph.period_ms
    assert graph.time_ms is not None and period is not None
    time, located = int(graph.time_ms[event] + shift * MINUTE), graph.locate(event)
    first = located[0].line.stops[0].dep if located else None
    if first.clock if first else time >= period:
        when = moment_text(time % DAY if time < 0 else time)
    else:
        interval = int(located[0].interval) if located else period
        recurring = range(time % interval, period, interval)
        when = ", ".join(map(moment_text, recurring[:2]))
        when += ", ..." * (len(recurring) > 2)
    return f"{in_minutes(abs(shift))} {'later' if shift > 0 else 'earlier'} ({when})"


def _clash_blocks(result: SearchResult) -> Blocks:
    if not result.none_exists:
        return
    if result.clash:
        title = "These cannot all hold" if result.clash[1:] else "This cannot hold"
        title += "" if result.clash_is_minimal else ", though fewer may clash already"
        yield _placed(
            title, [(r.position, f"{r.text[0].upper()}{r.text[1:]}.") for r in result.clash]
        )
    if result.remedies:
        title = "With any one of these, there is a timetable"
        yield _placed(title, [(remedy.position, remedy.text) for remedy in result.remedies])
    else:
        yield plain("No single change was found to be enough.")


def _placed(title: str, items: list[tuple[Position, str]]) -> Unwrapped:
    """Unwrapped, so that editors can follow each position."""
    rows = (f"- {position}: {text}" if position.line else f"- {text}" for position, text in items)
    return Unwrapped(lines(plain(title, "bold"), *rows))


def repair_json(result: Repair) -> Json:
    """How far the times moved, and each change."""
    return {
        "repaired": result.repaired,
        "moved": result.moved,
        "optimal": result.optimal,
        "bound": result.bound,
        **_search_json(result),
        "assumptions": result.notes,
    }


def search_json(result: TimetableSearch) -> Json:
    """The keys of the regular timetable, with the buffer."""
    return {
        **(timetable_json(result.timetable) if result.timetable else {"times": None}),
        "buffer": result.buffer,
        "optimal": result.optimal,
        "buffer_bound": result.buffer_bound,
        "shortest": result.shortest,
        **_search_json(result),
        "assumptions": result.notes,
    }


def _search_json(result: SearchResult) -> Json:
    def placed(kind: str, text: str, position: Position) -> Json:
        where = {"file": position.file or None, "line": position.line or None}
        return {"kind": kind, "message": text, **where}

    return {
        "changes": [{"event": c.event, "from": c.old, "to": c.new} for c in result.changes],
        "findings": list(map(finding_json, result.findings)),
        "limits": result.limits,
        "none_exists": result.none_exists,
        "clash": [placed(r.kind, r.text, r.position) for r in result.clash],
        "remedies": [placed(r.kind, r.text, r.position) for r in result.remedies],
    }
