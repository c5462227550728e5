"""Which way a train on a sheet runs: down its rows, or up."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from maxrail.formats.sheets.cells import read_time
from maxrail.formats.sheets.words import Heading
from maxrail.formats.sheets.written import Entry, Reading, WrittenTrain
from maxrail.network.names import counted
from maxrail.network.units import DAY, Millis

HALF_DAY = DAY // 2


@dataclass(frozen=True)
class Clock:
    """How a sheet's times come round again."""

    minutes_wrap: Millis | None
    """After how long minutes with no hour start again. None if the sheet has none."""
    twelve_hours: bool

    def wrap(self, train: WrittenTrain, entry: Entry) -> Millis:
        """The time of an entry is known but for a multiple of this."""
        row, column = entry.cell
        if self.minutes_wrap and not read_time(train.sheet.rows[row][column]):
            return self.minutes_wrap
        return HALF_DAY if self.twelve_hours and not entry.time.half_day else DAY


def read_upwards(reading: Reading, tables: list[list[WrittenTrain]], clock: Clock) -> list[bool]:
    """For each train of these tables in turn, whether it reads upwards."""
    upward = [is_up for trains in tables for is_up in _upward(trains, clock)]
    if not clock.minutes_wrap:
        return upward
    return _with_mirror_images(reading, [t for table in tables for t in table], upward, clock)


def in_travel_order(train: WrittenTrain, clock: Clock, is_up: bool) -> list[list[Entry]]:
    """The times of each call, if the train is read this way."""
    ordered = []
    for call in train.written[::-1] if is_up else train.written:
        entries = call.entries
        if len(entries) == 2:
            first, second = entries
            if is_up and not train.own_labels:
                # A column of labels may be meant for the trains that read down only.
                wrap = clock.wrap(train, second)
                swap = (second.time.millis - first.time.millis) % wrap > wrap // 2
            else:
                swap = (first.heading, second.heading) == (Heading.DEPARTURE, Heading.ARRIVAL)
            entries = entries[::-1] if swap else entries
        ordered.append(entries)
    return ordered


def time_steps(train: WrittenTrain, clock: Clock, entries: list[Entry]) -> list[Millis]:
    """From each time to the next, going forwards on the clock."""
    return [
        (b.time.millis - a.time.millis) % min(clock.wrap(train, a), clock.wrap(train, b))
        for a, b in pairwise(entries)
    ]


def _length(train: WrittenTrain, clock: Clock, is_up: bool) -> Millis:
    entries = [entry for call in in_travel_order(train, clock, is_up) for entry in call]
    return sum(time_steps(train, clock, entries))


def _upward(trains: list[WrittenTrain], clock: Clock) -> list[bool]:
    """Which trains read upwards: those that are quicker so, where that is sure."""
    upward, doubtful = [], []
    for train in trains:
        down, up = (_length(train, clock, way) for way in (False, True))
        ends = [[entry.heading for entry in train.written[n].entries] for n in (0, -1)]
        if train.in_order or (
            ends == [[Heading.DEPARTURE], [Heading.ARRIVAL]] and train.own_labels
        ):
            upward.append(False)
        elif ends == [[Heading.ARRIVAL], [Heading.DEPARTURE]] and (train.own_labels or up < down):
            upward.append(True)
        elif up < down and (len(train.written) < 3 or (clock.minutes_wrap and 2 * up >= down)):
            doubtful.append((len(upward), down > 3 * up))
            upward.append(False)
        else:
            upward.append(up + (0 if clock.minutes_wrap else HALF_DAY) < down)
    others_read_up = any(upward)
    for place, is_much_quicker in doubtful:
        train = trains[place]
        if not clock.minutes_wrap:
            # Of two times, the lower may be the earlier through a slip.
            upward[place] = others_read_up or 4 * len(doubtful) >= len(trains)
        elif others_read_up or (is_much_quicker and all(len(t.written) < 3 for t in trains)):
            cause = "With minutes alone, this train could run either way."
            train.refuse(train.entries[0].cell, f"{cause} Give the hour of its first time.")
    return upward


def _with_mirror_images(
    reading: Reading, trains: list[WrittenTrain], upward: list[bool], clock: Clock
) -> list[bool]:
    """Minutes alone can be read either way. A train reads upwards if it is quicker so, and then
    takes about as long as one that reads down, as the two halves of a symmetric timetable do."""

    def ends(train: WrittenTrain) -> tuple[str, str]:
        return train.written[0].station, train.written[-1].station

    lengths = [(_length(train, clock, False), _length(train, clock, True)) for train in trains]
    downward = defaultdict(set)
    for train, (down, up) in zip(trains, lengths, strict=True):
        if down < up:
            downward[ends(train)].add(down)
    mirrored = [
        not (is_up or train.in_order or train.own_labels or train.fault)
        and up < down
        and any(4 * abs(up - other) < abs(down - other) for other in downward[ends(train)])
        for train, is_up, (down, up) in zip(trains, upward, lengths, strict=True)
    ]
    if any(mirrored):
        cell = trains[mirrored.index(True)].entries[0].cell
        reading.assumed.append(
            f"Read {counted(sum(mirrored), 'train')} upwards, as at {reading.sheet.where(*cell)}, "
            "since the runs then take as long as those that read down."
        )
    return [is_up or is_mirrored for is_up, is_mirrored in zip(upward, mirrored, strict=True)]
