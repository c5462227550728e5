"""The one period of the day that stands for all of it."""

from dataclasses import dataclass

from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.model import DatedTimetable
from maxrail.formats.trips.period_search import Pattern, PeriodSearch
from maxrail.formats.trips.recurrence import LONGEST_PERIOD
from maxrail.formats.trips.selection import ServiceDay, route_list
from maxrail.formats.trips.trains import Train
from maxrail.network.findings import InputError, Position
from maxrail.network.names import counted, list_text
from maxrail.network.option_names import option
from maxrail.network.units import (
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    Millis,
    clock_text,
    length_text,
)

_NIGHT = "The whole day repeats in the model, so the night counts as margin."
# How far from a window the trains of the days before and after still tell how it repeats.
_NEAR = 4 * HOUR


@dataclass(frozen=True)
class Window:
    """The trains that start in one period."""

    period: Millis
    trains: list[Train]
    all_trains: list[Train]
    """Those of the whole day."""
    assumed: list[str]
    notes: list[str]


def choose_window(day: ServiceDay, timetable: DatedTimetable, options: ReadingOptions) -> Window:
    """The period asked for; else the shortest at which the routes repeat; else the whole day."""
    on_day = f" on {day.name}" if day.name else ""
    count = f"{counted(len(day.trains), 'trip')}{on_day}."
    period = timetable.period or options.period
    if timetable.period or (period and period >= DAY):
        assert period is not None
        return Window(period, day.trains, day.trains, [_NIGHT] * (period >= DAY), [count])

    trains, start = day.trains, options.start
    if start is not None:
        near = (
            train for train in day.neighbours if abs(train.start - start) < _NEAR + (period or 0)
        )
        trains = sorted([*trains, *near], key=lambda train: train.start)
        start = _start_with_trains(trains, start, period or LONGEST_PERIOD, timetable.position)
    search = PeriodSearch(trains, start, period)
    pattern = search.at(period) if period else search.shortest()
    if pattern is None:
        reason = _why_whole_day(search, start)
        return Window(DAY, day.trains, day.trains, [_NIGHT], [f"{count} {reason}"])

    chosen = [train for train in trains if 0 <= train.start - pattern.start < pattern.period]
    span = f"from {clock_text(pattern.start)} to {clock_text(pattern.start + pattern.period)}"
    assumed = [f"The trips that start {span}{on_day} repeat all day."]
    in_window = {train.route for train in chosen}
    if irregular := route_list(in_window - pattern.repeating.keys()):
        assumed.append(
            f"These routes do not repeat every {length_text(pattern.period)} in the source, "
            f"but do in the model: {irregular}."
        )
    notes = [f"{count} {_share_modelled(day.trains, chosen, pattern)}"]
    if left_out := route_list({train.route for train in day.trains} - in_window):
        notes.append(f"Left out routes with no trip that starts {span}: {left_out}.")
    return Window(pattern.period, chosen, trains, assumed, notes)


def _start_with_trains(trains: list[Train], start: Millis, length: Millis, at: Position) -> Millis:
    """The start asked for, or the same time of the night that follows the day."""
    for moment in (start, start + DAY):
        if any(0 <= train.start - moment < length for train in trains):
            return moment
    own = [train.start for train in trains if not train.day]
    raise InputError(
        f"No trip starts from {clock_text(start)} to {clock_text(start + length)}. They start from "
        f"{clock_text(own[0])} to {clock_text(own[-1])}: change {option('start', flag='--from')}.",
        at,
    )


def _why_whole_day(search: PeriodSearch, start: Millis | None) -> str:
    longest = length_text(LONGEST_PERIOD)
    if own := search.own_periods():
        periods = sorted({f"{route.name} every {_interval_text(p)}" for route, p in own.items()})
        return (
            f"The routes share no period of up to {longest}: {list_text(periods)}. With --route, "
            "one gets its own."
        )
    when = "" if start is None else f" from {clock_text(start)}"
    return (
        f"Routes that repeat within {longest}{when} make under half of the departures. --period 60 "
        "takes one hour as it is."
    )


def _interval_text(period: Millis) -> str:
    return f"{period / SECOND:g} s" if period % MINUTE else length_text(period)


def _share_modelled(day: list[Train], chosen: list[Train], pattern: Pattern) -> str:
    modelled = {(train.timing, train.start % pattern.period) for train in chosen}
    same = sum((train.timing, train.start % pattern.period) in modelled for train in day)
    return f"{100 * same // len(day)}% of them run exactly as in the model."
