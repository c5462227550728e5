"""One direction of a train as stops with clock times."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from maxrail.formats.netzgrafik.chains import Chain, End, Link, far_end, node_id
from maxrail.formats.netzgrafik.records import Record
from maxrail.network.findings import InputError
from maxrail.network.schema import Station, Stop
from maxrail.network.units import HOUR, Millis, Time, duration_text


@dataclass(frozen=True)
class Timer:
    """Times the chains of one train. Raises `InputError` for a time that is missing or bad."""

    nodes: Mapping[str, Record]
    stations: Mapping[str, Station]
    links: Mapping[End, Link]
    category: Record
    every: Millis
    offset: Millis
    disagreements: list[str]
    """Grows by each leg whose clock times and travel time differ."""

    def first_departure(self, chain: Chain, not_before: Millis = 0) -> Millis:
        """The first time from then on at which the train starts."""
        section, side = chain.entries[0]
        written = section.child(f"{side}Departure")
        minute, consecutive = _minute(written), written.duration("consecutiveTime", signed=True)
        if consecutive is not None:
            start = minute + HOUR * round((consecutive - minute) / HOUR)
        elif not_before:
            start = not_before + (minute - not_before) % HOUR
        else:
            start = minute + self.offset
        return not_before + (start - not_before) % self.every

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
            arrival = section.child(f"{side}Arrival")
            clock += self._running_time(entry, _minute(arrival))
            stop = Stop(
                self.stations[node_id(end)].id, arr=Time(clock, True), position=arrival.position
            )
            if onward is not None:
                departure = onward[0].child(f"{onward[1]}Departure")
                stands = (_minute(departure) - _minute(arrival)) % HOUR
                clock += stands
                stop = replace(stop, dep=Time(clock, True), position=departure.position)
                passes = self.links[end].passes
                if not stands and passes is not False:
                    stop = replace(stop, arr=None, passes=True)
                elif not passes:
                    stop = replace(stop, dwell=self.minimum_dwell(end) or None)
            stops.append(stop)
        return tuple(stops)

    def minimum_dwell(self, end: End) -> Millis:
        """What the node states for this category of train."""
        by_category = self.nodes[node_id(end)].child("trainrunCategoryHaltezeiten")
        return by_category.child(self.category.text("fachCategory")).duration("haltezeit") or 0

    def _running_time(self, entry: End, arrival: Millis) -> Millis:
        section, side = entry
        stated = section.child("travelTime").duration("time")
        if side == "target" and section.child("backwardTravelTime").text("time"):
            stated = section.child("backwardTravelTime").duration("time")
        by_clock = (arrival - _minute(section.child(f"{side}Departure"))) % HOUR
        if stated is None:
            return by_clock
        running = by_clock + HOUR * max(0, round((stated - by_clock) / HOUR))
        if running != stated:
            start, end = (self.stations[node_id(end)].label for end in (entry, far_end(entry)))
            self.disagreements.append(
                f"{start} to {end} ({duration_text(running)} min, not {duration_text(stated)})"
            )
        return running


def _minute(written: Record) -> Millis:
    time = written.duration("time", signed=True)
    if time is None:
        raise InputError("A section lacks one of its times.", written.position)
    return time % HOUR
