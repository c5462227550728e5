"""A railML 2 file as dated trips."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.railml.contents import Contents, read_contents
from maxrail.formats.railml.document import document_text
from maxrail.formats.railml.links import Connections, next_trips
from maxrail.formats.railml.points import read_stations, with_single_track_halts
from maxrail.formats.railml.rosters import Succession, rostered
from maxrail.formats.railml.trains import Train, read_train, running_trains, through_coaches
from maxrail.formats.railml.trips import TripReader
from maxrail.formats.source import Source
from maxrail.formats.trips.model import DatedTimetable
from maxrail.network.findings import InputError
from maxrail.network.names import counted, list_text, quoted


def read_railml(source: Source, progress: Callable[[float], None] | None = None) -> DatedTimetable:
    """Every train of the file, with its minima, tracks, portions, turns and connections."""
    with gc_paused():
        contents = read_contents(document_text(source), source.file, progress)
        stated = list(map(read_train, contents.trains))
        trains = running_trains(contents, stated)
        used = {part for train in trains if not train.cancelled for part in train.parts}
        successions, roster_notes = rostered(contents.rosterings, used)
        by_roster = {(step.part, step.next_part) for step in successions}
        by_coach = dict.fromkeys(through_coaches(stated))
        stations = read_stations(contents)
        trips = TripReader(contents, stations, (by_roster, by_coach))
        for train in trains:
            if not train.cancelled:
                trips.add(train)
    if not trips.trips:
        reasons = [f"{quoted(train)} ({why})" for train, why in trips.broken]
        message = f"None of its trains {'can be read: ' if reasons else 'runs'}"
        raise InputError(f"{message}{list_text(reasons, most=3)}.", source.position)

    turns, in_mid_run = next_trips(successions, trips)
    through, _ = next_trips(_portions_going_on(contents, trains, by_coach, by_roster), trips)
    connections = Connections(trips, stations)
    connections.read(contents.parts.values(), stated)
    notes = [_summary(contents, trains), *_left_out(contents, trains, trips), *roster_notes]
    if in_mid_run:
        changes = counted(in_mid_run, "rostered change")
        notes.append(f"Left out {changes} of vehicles in the middle of a train's run.")
    if connections.left_out:
        count = counted(len(connections.left_out), "connection")
        notes.append(f"Left out {count} ({'; '.join(connections.left_out[:3])}).")
    return DatedTimetable(
        name="railML" if source.is_standard_input else source.path.stem,
        position=source.position,
        stations=with_single_track_halts(contents, stations, trips.trips),
        trips=tuple(trips.trips),
        portions=tuple(trips.portions),
        next_trips=(*turns, *connections.turns, *through),
        transfers=tuple(dict.fromkeys(connections.rules)),
        broken=tuple(dict.fromkeys(trips.broken)),
        assumed=(*_assumed(trips), *_gaps(contents, trips)),
        notes=tuple(notes),
    )


def _portions_going_on(
    contents: Contents,
    trains: Sequence[Train],
    by_coach: Iterable[tuple[str, str]],
    by_roster: set[tuple[str, str]],
) -> Iterator[Succession]:
    """Where a commercial train joins or leaves another, and no roster says more."""
    coupled = {part for t in trains for stage in t.stages if len(stage) > 1 for part in stage}
    rostered_parts = {part for pair in by_roster for part in pair}
    for pair in by_coach:
        if not coupled.isdisjoint(pair) and rostered_parts.isdisjoint(pair):
            before, after = map(contents.parts.get, pair)
            if before and after:
                yield Succession(before.id, after.id, None, after.position)


def _summary(contents: Contents, trains: Sequence[Train]) -> str:
    counts = [counted(len(contents.points), "point"), counted(len(contents.parts), "train part")]
    kinds = Counter(train.kind for train in trains if train.kind != "bare")
    counts += [counted(count, f"{kind} train") for kind, count in kinds.items()]
    if coupled := sum(any(len(stage) > 1 for stage in train.stages) for train in trains):
        counts[-1] += f" ({coupled:,} with several parts at once)"
    if blocks := sum(len(roster.below("blocks", "block")) for roster in contents.rosterings):
        counts.append(counted(blocks, "block"))
    return f"The {f'railML {contents.version}'.strip()} file has {list_text(counts)}."


def _left_out(contents: Contents, trains: Sequence[Train], trips: TripReader) -> Iterator[str]:
    used = {part for train in trains for part in train.parts}
    parts = [part for name, part in contents.parts.items() if name in used]
    if spare := len(contents.parts) - len(parts):
        yield f"Left out {counted(spare, 'train part')} of no train, such as shunting moves."
    cancelled = [train.number or train.id for train in trains if train.cancelled]
    cancelled += [f"part {part.id}" for part in parts if part.cancelled]
    if cancelled:
        yield f"Left out what is cancelled: {list_text(cancelled, most=4)}."
    calls = [call for part in parts for call in part.calls]
    if at_signals := sum(call.point in trips.signals for call in calls):
        passes = counted(at_signals, "pass", "passes")
        yield f"Left out {passes} at block signals. The minimum times across them are added up."
    if untimed := sum(set(call.times.values()) <= {(None, None)} for call in calls):
        yield (
            f"Left out {counted(untimed, 'call')} with no time. A train whose first or last call "
            "has none does not turn at that end."
        )
    if undefined := list(dict.fromkeys(c.point for c in calls if c.point not in contents.points)):
        yield f"Points that are not defined keep their ids: {list_text(undefined, most=4)}."
    if (day := trips.calendar.undated_day) is not None:
        yield f"The calendar has no dates. Its busiest day is taken, which is day {day + 1}."


def _gaps(contents: Contents, trips: TripReader) -> Iterator[str]:
    apart = [
        quoted(trip)
        for trip, names in trips.parts_of.items()
        if any(
            contents.parts[a].calls[-1].point != contents.parts[b].calls[0].point
            for a, b in pairwise(names)
        )
    ]
    if apart:
        yield (
            "Where a part does not start at the end of the one before, the train runs directly "
            f"from one to the other: {list_text(apart, most=4)}."
        )


def _assumed(trips: TripReader) -> Iterator[str]:
    if others := sorted(trips.scopes - {"scheduled"}):
        yield f"Trains with no scheduled times run at their {list_text(others, last='or')} ones."
    one_time = sum(
        not call.passes and None in (call.arrival, call.departure)
        for trip in trips.trips
        for call in trip.calls[1:-1]
    )
    if one_time:
        yield (
            f"Where a stop has only one time ({one_time:,} in the file), its dwell counts as "
            "running time."
        )
