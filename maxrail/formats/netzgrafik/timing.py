"""One direction of a train as stops with clock times."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from maxrail.formats.netzgrafik.chains import Chain, End, Link, far_end, node_id
from maxrail.formats.netzgrafik.records import Record
from maxrail.network.findings import InputError
from maxrail.network.schema import Station, Stop
from maxrail.network.units import HOUR, Millis, Time, duration_text, length_text, parse_number


@dataclass(frozen=True)
class Timer:
    """Times the chains of one train. Raises `InputError` for a time that is missing or bad."""

    nodes: Mapping[str, Record]
    stations: Mapping[str, Station]
    links: Mapping[End, Link]
    category: Record
    every: Millis
    offset: Millis
    disagreements: list[str] = field(default_factory=list)
    """Grows by each leg whose clock times and travel time differ."""
    split_passes: list[str] = field(default_factory=list)
    """Grows by each station that it passes with an arrival and a departure that differ."""

    def first_departure(self, chain: Chain, not_before: Millis = 0) -> Millis:
        """The first time from then on at which the train starts.

        Sections have only minutes. As in the editor, the hour is the frequency's offset at the
        left or top end, and the way back mirrors that.
        """
        start = _departure_minute(chain.entries[0])
        if HOUR % self.every == 0 or self._starts_left_or_top(chain):
            start += self.offset
        else:
            start += self._mirrored_hour(chain.reversed())
        return not_before + (start - not_before) % self.every

    def _starts_left_or_top(self, chain: Chain) -> bool:
        first, last = (
            self.nodes[node_id(e)] for e in (chain.entries[0], far_end(chain.entries[-1]))
        )
        right, down = (
            float(parse_number(last.text(key)) or 0) - float(parse_number(first.text(key)) or 0)
            for key in ("positionX", "positionY")
        )
        onwards = down if abs(down) > abs(right) else right
        return onwards > 0 if onwards else chain.as_drawn

    def _mirrored_hour(self, way_out: Chain) -> Millis:
        if not way_out.has_times:
            return self.offset
        unheard = replace(self, disagreements=[], split_passes=[])
        last = unheard.stops(way_out, _departure_minute(way_out.entries[0]) + self.offset)[-1]
        assert last.arr is not None
        repeats, within = divmod(last.arr.millis, self.every)
        return ((repeats + 1) * self.every - within) // HOUR * HOUR

    def stops(self, chain: Chain, start: Millis) -> tuple[Stop, ...]:
        """The stops of a train that leaves at `start`."""
        section, side = chain.entries[0]
        first = self.stations[node_id(chain.entries[0])].id
        stops = [
            Stop(first, dep=Time(start, True), position=section.child(f"{side}Departure").position)
        ]
        clock = start
        for entry, onward in zip(chain.entries, [*chain.entries[1:], None], strict=True):
            section, side = end = far_end(entry)
            arrival, station = section.child(f"{side}Arrival"), self.stations[node_id(end)]
            clock += self._running_time(entry, _minute(arrival))
            stop = Stop(station.id, arr=Time(clock, True), position=arrival.position)
            if onward is not None:
                stop = replace(stop, position=onward[0].child(f"{onward[1]}Departure").position)
                stands = (_departure_minute(onward) - _minute(arrival)) % HOUR
                passes = self.links[end].passes
                if passes or (passes is None and not stands):
                    stop = replace(stop, arr=None, dep=stop.arr, passes=True)
                    if stands:
                        self.split_passes.append(station.label)
                    # The next leg takes up the difference, so that the stops keep their times.
                    clock += (stands + HOUR // 2) % HOUR - HOUR // 2
                else:
                    clock += stands
                    stop = replace(
                        stop, dep=Time(clock, True), dwell=self.minimum_dwell(end) or None
                    )
            stops.append(stop)
        return _in_order(stops)

    def minimum_dwell(self, end: End) -> Millis:
        """What the node states for this category of train."""
        by_category = self.nodes[node_id(end)].child("trainrunCategoryHaltezeiten")
        stated = by_category.child(self.category.text("fachCategory"))
        return 0 if stated.flag("no_halt") else stated.duration("haltezeit") or 0

    def _running_time(self, entry: End, arrival: Millis) -> Millis:
        section, side = entry
        stated = section.child("travelTime").duration("time")
        if side == "target" and section.child("backwardTravelTime").text("time"):
            stated = section.child("backwardTravelTime").duration("time")
        by_clock = (arrival - _departure_minute(entry)) % HOUR
        if stated is None:
            return by_clock
        running = by_clock + HOUR * max(0, round((stated - by_clock) / HOUR))
        if running != stated:
            start, end = (self.stations[node_id(end)].label for end in (entry, far_end(entry)))
            self.disagreements.append(
                f"{start} to {end} ({length_text(running)}, not {duration_text(stated)})"
            )
        return running


def _in_order(stops: list[Stop]) -> tuple[Stop, ...]:
    """The stops, with no pass after the time that follows it."""
    for place in reversed(range(1, len(stops) - 1)):
        if stops[place].passes:
            latest = min(reached(stops[place]), reached(stops[place + 1]))
            stops[place] = replace(stops[place], dep=Time(latest, True))
    for before, after in pairwise(stops):
        if reached(after) < left(before):
            raise InputError("Its times run backwards where it does not stop.", after.position)
    return tuple(stops)


def reached(stop: Stop) -> Millis:
    """When a train arrives or passes."""
    time = stop.arr or stop.dep
    assert time is not None
    return time.millis


def left(stop: Stop) -> Millis:
    """When a train leaves or passes."""
    assert stop.dep is not None
    return stop.dep.millis


def _departure_minute(entry: End) -> Millis:
    section, side = entry
    return _minute(section.child(f"{side}Departure"))


def _minute(written: Record) -> Millis:
    time = written.duration("time", signed=True)
    if time is None:
        raise InputError("A section lacks one of its times.", written.position)
    return time % HOUR
