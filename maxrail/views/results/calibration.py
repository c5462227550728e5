"""The result of `calibrate`, for people and as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

from rich.console import RenderableType

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_names
from maxrail.network.names import counted, list_text
from maxrail.planning.calibration.calibrate import Calibration, FittedPlace
from maxrail.views.json_output import Json
from maxrail.views.results.observed import left_out_notes, observed_json, observed_sentence, points
from maxrail.views.terminal import Blocks, bullets, figure, lines, plain, table
from maxrail.views.wording.shares import percent

DEFAULT_ROWS = 8
# Smaller changes, in minutes, are lost in the rounding of most tables.
_NOTICEABLE = 0.05
_POOR_FIT = 0.07


def calibration_summary(result: Calibration) -> str:
    """One sentence."""
    return (
        f"Fitted the disturbances of {counted(len(result.places), 'place')}. With them, "
        f"{percent(result.fit.forecast or 0)} of the simulated arrivals and departures are at most "
        f"{result.late:g} min late."
    )


def calibration_blocks(graph: EventGraph, result: Calibration, top: int | None) -> Blocks:
    """How good the fit is, where delay arises and is recovered, and the turns."""
    names = station_names(graph)
    yield lines(
        plain(graph.network.name or "", "bold"),
        calibration_summary(result),
        observed_sentence(result.fit),
    )
    arising = [place for place in result.places if place.extra >= _NOTICEABLE]
    if arising:
        note = "In minutes a train. Observed is the change in mean delay, with knock-on delay."
        yield _place_table("Where delay arises", arising, names, top, note)
    recovering = [place for place in result.places if place.observed_change <= -_NOTICEABLE]
    if recovering:
        recovering.sort(key=lambda place: place.observed_change)
        yield _place_table("Where it is recovered", recovering, names, top)
    if result.turns:
        yield table(
            "Turns that the data suggests: late arrivals hold up these departures",
            ("Station", "Line", ">Layover", ">Turn", ">In the file", ">Cases"),
            (
                (
                    names[turn.station],
                    turn.line,
                    *map(figure, (turn.layover, turn.minimum, turn.stated)),
                    f"{turn.cases:,}",
                )
                for turn in sorted(result.turns, key=lambda turn: -turn.cases)
            ),
            total=len(result.turns),
            top=top,
        )
    if notes := [*_notes(result, names, top), *left_out_notes(result.fit)]:
        yield bullets("Notes", notes)


def _place_text(kind: str, at: str, to: str | None, names: Mapping[str, str]) -> str:
    if kind == "run":
        return f"{names[at]} to {names.get(to or '', '')}"
    word = "Stop" if kind == "dwell" else "Start"
    return f"{word} at {names[at]}" + (f", for {names[to]}" if to else "")


def _place_table(
    title: str,
    places: Sequence[FittedPlace],
    names: Mapping[str, str],
    top: int | None,
    note: str = "",
) -> RenderableType:
    rows = (
        (
            _place_text(place.kind, place.at, place.to, names),
            f"{place.extra:.2f}",
            f"{place.slack:.2f}",
            f"{place.observed_change:+.2f}",
        )
        for place in places
    )
    headers = ("Place", ">Extra", ">Slack", ">Observed")
    return table(title, headers, rows, total=len(places), top=top, note=note)


def _notes(result: Calibration, names: Mapping[str, str], top: int | None) -> Iterator[str]:
    yield from result.notes
    if result.fit.error > _POOR_FIT:
        yield (
            f"A fit that is out by {points(result.fit.error)} is poor. Look for a turn, a headway "
            "or a minimum that is longer in the file than on the railway."
        )
    if lacking := dict.fromkeys(names[t.station] for t in result.turns if t.stated is None):
        yield (
            f"The file has no turn at {list_text([*lacking])}, so the laws of the starts there "
            "hold knock-on delay. Add the turns, as with --turn M, and fit again."
        )
    if result.unobserved:
        places = [_place_text(*place, names) for place in result.unobserved]
        shown = "; ".join(places[:top]) + ("; and more (--all)" if top and places[top:] else "")
        yield (
            f"With too few observations, {counted(len(places), 'place takes', 'places take')} the "
            f"typical law: {shown}."
        )


def calibration_json(graph: EventGraph, result: Calibration) -> Json:
    """Every place and every turn."""
    return {
        "observed": observed_json(result.fit),
        "same_timetable": result.same_timetable,
        "reorder": result.reorder,
        "late": result.late,
        "assumptions": [*graph.assumptions, *result.notes],
        "places": [asdict(place) for place in result.places],
        "unobserved": [{"kind": kind, "at": at, "to": to} for kind, at, to in result.unobserved],
        "turns": [asdict(turn) for turn in result.turns],
    }
