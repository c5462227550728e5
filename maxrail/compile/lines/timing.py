"""Turning a line's written times into one unbroken run of times."""

from functools import cached_property
from itertools import pairwise

from maxrail.graph.route import Call, Route, fewest_trains
from maxrail.network.findings import InputError, Position
from maxrail.network.names import quoted
from maxrail.network.schema import Line, Stop
from maxrail.network.units import DAY, HOUR, Millis, Time, clock_text, duration_text, time_text


def time_route(route: Route, period: Millis, symmetry: Millis) -> None:
    """Give a route its times, the minima that follow from them, and its trains."""
    _Timer(route, period, symmetry).run()


class _Timer:
    def __init__(self, route: Route, period: Millis, symmetry: Millis) -> None:
        self.route, self.period, self.symmetry = route, period, symmetry
        self.interval = route.line.every or period
        # How much later than written the train is, once a turn has picked one of the line's trains.
        self.offset: Millis | None = 0
        self.times: list[Millis] = []

    @cached_property
    def dial(self) -> Millis:
        return minute_dial(self.route.line, self.period)

    def run(self) -> None:
        route, line = self.route, self.route.line
        assert line.stops[0].dep is not None
        self.times.append(line.stops[0].dep.millis)
        self._time_direction(route.directions[0])
        if len(route.directions) == 2:
            self.times.append(self._departure_back())
            written = route.directions[1][0].stop.dep or line.stops[-1].dep
            self.offset = None if written is None else self.times[-1] - written.millis
            if route.mirrored:
                self._mirror()
            else:
                self._time_direction(route.directions[1])
        route.times, route.interval = list(self.times), self.interval
        if route.closed:
            self._close()

    def _time_direction(self, calls: list[Call]) -> None:
        steps, times, terminus = self.route.steps, self.times, calls[-1]
        over, under = (1 + self.route.supplement).as_integer_ratio()
        for call in calls[1:]:
            stop, previous = call.stop, times[-1]
            turns_here = call is terminus and call.arrival < len(steps)
            stands = turns_here or call.departure > call.arrival
            standing = steps[call.arrival].minimum if stands else 0
            departure = None
            if stop.arr is not None:
                arrival = self._occurrence(stop.arr, previous, stop.run, stop)
            elif stop.dep is not None and not (turns_here and stop.run is not None):
                expected = None if stop.run is None else stop.run + standing
                departure = self._occurrence(stop.dep, previous, expected, stop)
                arrival = departure - standing if departure - standing > previous else previous
            else:
                arrival = previous + self.route.with_supplement(stop.run or 0)
            if stop.run is None:
                steps[call.arrival - 1].minimum = (arrival - previous) * under // over
            times.append(arrival)
            if call.departure > call.arrival:
                if departure is None and stop.dep is not None:
                    departure = self._occurrence(stop.dep, arrival, standing, stop)
                times.append(arrival + standing if departure is None else departure)

    def _occurrence(self, time: Time, previous: Millis, expected: Millis | None, stop: Stop) -> int:
        """The moment that a written time means, `expected` after `previous` if that is known."""
        if time.clock:
            moment = (
                time.millis if time.millis >= previous else _past_midnight(time.millis, previous)
            )
            if moment < previous:
                raise InputError(
                    f"{time_text(time)} at {quoted(stop.at)} is before the train's previous time, "
                    f"{clock_text(previous)}. Correct it, or for the next day write "
                    f"{clock_text(moment + DAY)}.",
                    stop.position,
                )
            self.offset = self.offset or 0
            return moment
        recurs = self.interval if self.offset is None else self.dial
        written = time.millis + (self.offset or 0) % recurs
        if expected is None and time.millis >= self.period and written >= previous:
            moment = written
        else:
            following = previous + (written - previous) % recurs
            too_early = previous + (expected or 0) - following
            moment = following + max(0, (2 * too_early + recurs) // (2 * recurs)) * recurs
        if self.offset is None:
            self.offset = moment - time.millis
        return moment

    def _departure_back(self) -> Millis:
        line, arrival = self.route.line, self.times[-1]
        ready = arrival + self.route.steps[len(self.times) - 1].minimum
        written = (line.back[0].dep if line.back else line.back_dep, line.stops[-1].dep)
        mirrored = Time(2 * self.symmetry - arrival) if line.symmetric else None
        moments = {
            _past_midnight(time.millis, arrival)
            if time.clock
            else ready + (time.millis - ready) % self.interval
            for time in (*written, mirrored)
            if time is not None
        }
        if len(moments) > 1:
            raise InputError(
                f"Line {quoted(line.id)} has two different times for leaving "
                f"{quoted(line.stops[-1].at)}: at its last stop and in 'return'. Keep one.",
                line.stops[-1].position,
            )
        return moments.pop() if moments else ready

    def _mirror(self) -> None:
        outward = self.times[:-1]
        durations = [end - start for start, end in pairwise(outward)]
        steps = self.route.steps
        for index in reversed(range(len(durations))):
            steps[len(self.times) - 1].minimum = steps[index].minimum
            self.times.append(self.times[-1] + durations[index])

    def _close(self) -> None:
        route, closing = self.route, self.route.steps[-1]
        last = route.directions[-1][-1].stop
        if last.dep is not None:
            self._require_first_departure(last.dep, last.position)
        trains = route.line.trains
        fewest = fewest_trains(self.times[-1] + closing.minimum - self.times[0], self.interval)
        closing.advance = trains if isinstance(trains, int) else fewest

    def _require_first_departure(self, time: Time, position: Position) -> None:
        if (time.millis - self.times[0]) % self.interval:
            raise InputError(
                f"The train leaves this last stop as line {quoted(self.route.line.id)}'s first "
                f"departure, every {duration_text(self.interval)} minutes, which "
                f"{time_text(time)} does not match. For the arrival, write 'arr'.",
                position,
            )


def minute_dial(line: Line, period: Millis) -> Millis:
    """After how long the minutes of a line's runs and dwells start again from 0.

    That is the line's interval if they are all below it, else the hour, else the period.
    """
    stops = line.stops + (line.back or ())
    written = (line.back_dep, *(stop.arr for stop in stops), *(stop.dep for stop in stops))
    highest = max((time.millis for time in written if time and not time.clock), default=0)
    dials = (line.every or period, HOUR, period)
    return next((dial for dial in dials if highest < dial), max(dials))


def _past_midnight(clock: Millis, previous: Millis) -> Millis:
    """A clock time over half a day before the previous one belongs to a later day."""
    return clock + max(0, -((clock - previous + DAY // 2) // DAY)) * DAY
