"""From written times to a journey: at what hour of which day a train runs."""

from collections import Counter
from itertools import accumulate, pairwise

from maxrail.formats.sheets.cells import Notation, in_half_day, read_time
from maxrail.formats.sheets.directions import (
    HALF_DAY,
    Clock,
    in_travel_order,
    read_upwards,
    time_steps,
)
from maxrail.formats.sheets.repeats import stated_period
from maxrail.formats.sheets.words import Heading
from maxrail.formats.sheets.written import Entry, Reading, WrittenCall, WrittenTrain
from maxrail.formats.trips.model import TripCall
from maxrail.network.names import counted, quoted
from maxrail.network.units import DAY, HOUR, MINUTE, Millis

_LONGEST_STEP = 11 * HOUR
"""A longer one between two times of a train is taken for a time that runs backwards."""
_NEAR_MIDNIGHT = 3 * HOUR


def settle_times(reading: Reading, period: Millis | None) -> None:
    """Give each train its `calls`, or its `fault`."""
    _drop_zeros(reading)
    clock = _clock_of(reading, period)
    tables = [[t for t in table if not t.fault and _is_whole(t)] for table in reading.tables]
    ways = iter(read_upwards(reading, tables, clock))
    for trains in tables:
        previous = None
        for train in trains:
            _time(train, clock, next(ways), previous)
            previous = train if train.calls else previous
        if not clock.twelve_hours and not clock.minutes_wrap:
            _doubt_half_days(reading, trains)


def _drop_zeros(reading: Reading) -> None:
    """Take 0:00 for no stop, if the sheet has it where no train can be at midnight."""
    if reading.notation is Notation.MINUTES or stated_period(reading.sheet):
        return
    misplaced, doubtful = 0, []
    for train in reading.trains:
        zeros = [call for call in train.written if not all(e.time.millis for e in call.entries)]
        others = [entry.time.millis % DAY for entry in train.entries if entry.time.millis]
        if zeros and (len(zeros) > 1 or not any(min(t, DAY - t) < _NEAR_MIDNIGHT for t in others)):
            misplaced += len(zeros)
        timed = [(n, entry) for n, entry in enumerate(train.entries) if entry.time.millis]
        doubtful += [
            train.entries[m + 1].cell
            for (m, a), (n, b) in pairwise(timed)
            if n > m + 1 and abs(a.time.millis - b.time.millis) > HALF_DAY
        ]
    if misplaced < 2:
        return
    for train in reading.trains:
        for call in train.written:
            reading.used.update(entry.cell for entry in call.entries if not entry.time.millis)
            call.entries = [entry for entry in call.entries if entry.time.millis]
        train.written = [call for call in train.written if call.entries]
    reading.tables = [[t for t in table if t.written or t.fault] for table in reading.tables]
    reading.found.append("0:00 for no stop")
    if doubtful:
        reading.assumed.append(
            f"0:00 is taken for no stop, even in {counted(len(doubtful), 'train')} under way at "
            f"midnight, as in {reading.sheet.where(*doubtful[0])}. For a stop, write 24:00."
        )


def _clock_of(reading: Reading, period: Millis | None) -> Clock:
    entries = [entry for train in reading.trains for entry in train.entries]
    latest = max((e.time.millis for e in entries if not e.time.half_day), default=0)
    if reading.notation is Notation.MINUTES:
        rows = reading.sheet.rows
        bare = [e.time.millis for e in entries if not read_time(rows[e.cell[0]][e.cell[1]])]
        latest, period = max(bare, default=0), period or HOUR
        if latest < min(period, HOUR):
            return Clock(min(period, HOUR), False)
        return Clock(HOUR if latest <= HOUR else period if latest <= period else DAY - 1, False)
    if latest < 13 * HOUR and any(entry.time.footnote == "p" for entry in entries):
        for call in (call for train in reading.trains for call in train.written):
            call.entries = list(map(_with_half_day, call.entries))
        return Clock(None, True)
    marked = any(t.half_day for t in reading.trains) or any(e.time.half_day for e in entries)
    return Clock(None, marked and latest < 13 * HOUR)


def _with_half_day(entry: Entry) -> Entry:
    if entry.time.footnote not in ("a", "p"):
        return entry
    half_day = f"{entry.time.footnote}m"
    millis = in_half_day(entry.time.millis, half_day)
    return entry._replace(time=entry.time._replace(millis=millis, half_day=half_day, footnote=""))


def _is_whole(train: WrittenTrain) -> bool:
    """Whether it has the calls of one journey. If not, it is refused."""
    stations = [call.station for call in train.written]
    if len(stations) < 2:
        cell = train.entries[0].cell if stations else train.first_cell
        train.refuse(cell, "This train has a time at one station only.")
    legs: Counter[tuple[str, str]] = Counter()
    for before, call in pairwise(train.written):
        legs[before.station, call.station] += 1
        if legs[before.station, call.station] > 1 and not train.fault:
            leg = f"{quoted(before.station)} to {quoted(call.station)}"
            train.refuse(call.entries[0].cell, f"One train runs from {leg} twice. Are they two?")
    for call in train.written:
        if len(call.entries) > 2:
            cause = f"This is a third time of one train at {quoted(call.station)}."
            train.refuse(call.entries[2].cell, f"{cause} Is the name of a station missing?")
    return not train.fault


def _time(train: WrittenTrain, clock: Clock, is_up: bool, previous: WrittenTrain | None) -> None:
    calls = in_travel_order(train, clock, is_up)
    entries = [entry for call in calls for entry in call]
    steps = time_steps(train, clock, entries)
    for (before, entry), step in zip(pairwise(entries), steps, strict=True):
        wrap = min(clock.wrap(train, before), clock.wrap(train, entry))
        falls = entry.time.millis < before.time.millis
        if step >= _LONGEST_STEP or (falls and step >= wrap * 11 // 12):
            train.refuse(entry.cell, _backwards(train, before, entry))
    after = list(accumulate(steps, initial=0))
    start = _start(train, clock, entries, after, previous)
    if train.fault:
        return
    times = iter(after)
    written = train.written[::-1] if is_up else train.written
    train.calls = tuple(
        _call(
            call,
            [start + next(times) for _ in own],
            is_inner=0 < place < len(calls) - 1,
            labels_hold=train.own_labels or not is_up,
        )
        for place, (call, own) in enumerate(zip(written, calls, strict=True))
    )


def _backwards(train: WrittenTrain, before: Entry, entry: Entry) -> str:
    first, second = (quoted(train.sheet.rows[r][c]) for r, c in (before.cell, entry.cell))
    cause = f"{second} cannot follow {first} in {train.sheet.address(*before.cell)}."
    if before.time.millis // HOUR in (11, 12) and entry.time.millis // HOUR in (1, 2):
        return f"{cause} If the clock has 12 hours, write am and pm, or use 24."
    return f"{cause} A train's times must be in order."


def _start(
    train: WrittenTrain,
    clock: Clock,
    entries: list[Entry],
    after: list[Millis],
    previous: WrittenTrain | None,
) -> Millis:
    """The first time, from midnight."""
    first = entries[0].time.millis
    for entry, later in zip(entries, after, strict=True):
        if clock.wrap(train, entry) == DAY:
            return first if entry is entries[0] else (entry.time.millis - later) % DAY
    if not clock.twelve_hours:
        return first
    if train.half_day:
        return in_half_day(first, train.half_day)
    # With neither am nor pm, it follows the train before.
    wait = None if previous is None else (first - previous.start + 30 * MINUTE) % HALF_DAY
    if previous is None or wait is None or wait > 6 * HOUR:
        train.refuse(entries[0].cell, "Other trains have am or pm. Which is this?")
        return first
    return (previous.start + wait - 30 * MINUTE) % DAY


def _call(call: WrittenCall, times: list[Millis], *, is_inner: bool, labels_hold: bool) -> TripCall:
    (entry, *others) = call.entries
    arrives_only = entry.heading is Heading.ARRIVAL and call.can_depart and labels_hold
    marked = all(own.time.passes or own.heading is Heading.PASS for own in call.entries)
    passes = is_inner and times[0] == times[-1] and (marked or (arrives_only and not others))
    return TripCall(call.station, times[0], times[-1], passes=passes, platform=call.platform)


def _doubt_half_days(reading: Reading, trains: list[WrittenTrain]) -> None:
    """Look for a 12-hour clock with no am or pm: the hours stop at 12, and then start again."""
    if not all(HOUR <= e.time.millis < 13 * HOUR for train in trains for e in train.entries):
        return
    last: dict[object, Millis] = {}
    for train in trains:
        if not train.calls:
            continue
        service = train.calls[0].station, train.calls[1].station, train.weekdays, train.date
        before, cell = last.get(service, 0), train.entries[0].cell
        last[service] = train.start
        if before >= 10 * HOUR and train.start < 4 * HOUR:
            cause = "The clock seems to have 12 hours. Write am and pm, or use 24."
            for own in trains:
                own.calls = ()
                own.refuse(cell, cause)
            return
        if before - train.start > 2 * HOUR:
            reading.assumed.append(
                f"The clock is taken to have 24 hours, though no time is past 12:59 and "
                f"{reading.sheet.where(*cell)} is hours before the train that it follows."
            )
            return
