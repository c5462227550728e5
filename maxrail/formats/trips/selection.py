"""The trains of the chosen routes on the chosen day."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.calendar import choose_day, days_around, is_dated
from maxrail.formats.trips.model import DatedTimetable, TripRoute
from maxrail.formats.trips.trains import Train, prepare_trains
from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex, counted, folded, list_text, quoted
from maxrail.network.units import DAY

_Thing = TypeVar("_Thing")


@dataclass(frozen=True)
class ServiceDay:
    """The trains of one day, earliest first."""

    trains: list[Train]
    neighbours: list[Train]
    """The trains of the day before that start after midnight, and those of the day after."""
    date: date | None
    """None if the source has no dates."""
    name: str
    """As in `Monday 2024-01-01`, `a Monday`, or nothing if every day is the same."""
    notes: list[str]


def named(noun: str, asked: Sequence[str], names: Mapping[_Thing, Sequence[str]]) -> set[_Thing]:
    """The things that go by any name asked for; all of them if none was."""
    chosen = set() if asked else set(names)
    for text in asked:
        matches = {thing for thing, own in names.items() if folded(text) in map(folded, own)}
        if not matches:
            known = dict.fromkeys(name for own in names.values() for name in own if name)
            raise InputError(IdIndex(noun, known).complaint(text))
        chosen |= matches
    return chosen


def route_list(routes: Iterable[TripRoute]) -> str:
    """Routes as a phrase. All are named, unless there are very many."""
    return list_text(sorted({route.name for route in routes}), most=40)


def choose_trains(timetable: DatedTimetable, options: ReadingOptions) -> ServiceDay:
    """Raises `InputError` if there are none."""
    stations = {station.id: station for station in timetable.stations}
    trains, broken = prepare_trains(timetable.trips, stations)
    notes = []
    if reasons := [f"{quoted(trip)} ({why})" for trip, why in (*timetable.broken, *broken)]:
        notes.append(
            f"Left out {counted(len(reasons), 'broken trip')}: {list_text(reasons, most=6)}."
        )
    if not trains:
        raise InputError(" ".join(["No trip can be read.", *notes]), timetable.position)
    if timetable.day is None:
        names = {train.route: (*train.route[:2], *train.route.aliases) for train in trains}
        chosen = named("route", options.routes, names)
        trains = [train for train in trains if train.route in chosen]
        if len(chosen) < len(names):
            notes.append(f"Left out {counted(len(names) - len(chosen), 'route')} of other names.")

    counts = Counter(train.trip.days for train in trains if train.trip.days is not None)
    if not counts:
        if options.date is not None:
            notes.append("The source has no dates, so the date has no effect.")
        return ServiceDay(trains, _neighbours(trains, trains), None, "", notes)
    if options.date and any(train.trip.days is None for train in trains):
        day = options.date
    else:
        day = timetable.day or choose_day(counts, options.date, timetable.position)
    before, today, after = (
        [train for train in trains if train.trip.days is None or when in train.trip.days]
        for when in (days_around(day)[0], day, days_around(day)[1])
    )
    if not today:
        raise InputError(" ".join([f"No trip of {day} can be read.", *notes]), timetable.position)
    if options.date is None:
        # The day stands for any, though it may be the calendar's first or last.
        before, after = before or today, after or today
    dated = is_dated(counts)
    name = f"{day:%A} {day}" if dated else f"a {day:%A}"
    idle = {train.route for train in trains} - {train.route for train in today}
    if idle and timetable.day is None:
        notes.append(idle_note(idle))
    return ServiceDay(today, _neighbours(before, after), day if dated else None, name, notes)


def idle_note(routes: Iterable[TripRoute]) -> str:
    """Names the routes that run on other days only."""
    return f"Left out routes that do not run that day: {route_list(routes)}."


def _neighbours(before: list[Train], after: list[Train]) -> list[Train]:
    late = [replace(t, start=t.start - DAY, day=-1) for t in before if t.start >= DAY]
    return [*late, *(replace(train, start=train.start + DAY, day=1) for train in after)]
