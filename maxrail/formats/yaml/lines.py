"""The `lines` and `trips` of a network file."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from maxrail.formats.naming import parse_color
from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.stop_rows import StopRows
from maxrail.formats.yaml.tree import Items, Node, Pairs, Scalar
from maxrail.formats.yaml.values import Values, says, split_decimal
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_STOPS, MAX_TOKENS
from maxrail.network.names import counted, quoted
from maxrail.network.schema import Line, Stop, Trip

LINE_KEYS = (
    *("stops", "run", "trains", "every", "return"),
    *("name", "color", "dwell", "turn", "supplement"),
)
STOP_KEYS = ("at", "run", "dwell", "turn", "arr", "dep", "pass", "platform", "track")
RETURN_KEYS = ("dep",)
TRIP_KEYS = ("stops", "run", "start", "dwell", "name")
TRIP_STOP_KEYS = ("at", "run", "dwell", "pass", "platform", "track")

Stops = tuple[Stop, ...]


class LineReader:
    """Reads whatever has stops. Anything with a fault gives None."""

    def __init__(self, values: Values, stations: StationBook, rows: StopRows | None = None) -> None:
        self._values, self._stations = values, stations
        self._stop_count = 0
        self._rows_of = rows and rows.reader(values, stations)

    def line(self, key: Scalar, node: Node | None) -> Line | None:
        """One entry of `lines`."""
        values = self._values
        fields = values.fields(node or _empty(key), LINE_KEYS, "a line", required=("stops",))
        out = self._stops(fields.get("stops"), STOP_KEYS)
        way_back = fields.get("return")
        back = back_dep = None
        if isinstance(way_back, Items):
            back = self._stops(way_back, STOP_KEYS)
            self._require_way_back(way_back, out, back)
        elif isinstance(way_back, Pairs):
            back_dep = values.time(values.fields(way_back, RETURN_KEYS, "a return").get("dep"))
        elif way_back is not None and not says(way_back, "none", "symmetric"):
            values.fault(
                way_back,
                f"{quoted(way_back.text)} is not a way back. Write 'none' for a one-way line, "
                "'{dep: 34}' for the same stops backwards, 'symmetric' to mirror the times too, "
                "or a list of stops.",
            )
        line = Line(
            key.text,
            out,
            back,
            back_dep,
            one_way=isinstance(way_back, Scalar) and not says(way_back, "symmetric"),
            symmetric=says(way_back, "symmetric"),
            trains=self._trains(fields.get("trains")),
            every=values.interval(fields.get("every")),
            name=values.text(fields.get("name")),
            color=self._color(fields.get("color")),
            dwell=values.duration(fields.get("dwell")),
            turn=values.duration(fields.get("turn")),
            supplement=values.share(fields.get("supplement")),
            position=values.at(key),
            trains_position=values.at(fields.get("trains", key)),
            return_position=out[-1].position
            if out and not way_back
            else values.at(way_back or key),
        )
        if not out or back == ():
            self._check_runs_alone(fields.get("run"))
            return None
        return self._with_runs(line, fields["run"]) if "run" in fields else line

    def trip(self, key: Scalar, node: Node | None) -> Trip | None:
        """One entry of `trips`."""
        values = self._values
        fields = values.fields(node or _empty(key), TRIP_KEYS, "a trip", required=("stops",))
        stops = self._stops(fields.get("stops"), TRIP_STOP_KEYS)
        start = values.time(fields.get("start"))
        dwell, name = values.duration(fields.get("dwell")), values.text(fields.get("name"))
        if not stops:
            self._check_runs_alone(fields.get("run"))
            return None
        if "run" in fields:
            runs = values.one_or_more(fields["run"])
            if self._fits(fields["run"], runs, [len(stops) - 1]):
                stops = self._assign_runs(stops, runs)
        for before, stop in pairwise(stops):
            if stop.run is None and not values.faults.found:
                values.faults.add(
                    stop.position,
                    f"Trip {quoted(key.text)} has no running time from {quoted(before.at)} to "
                    f"{quoted(stop.at)}. Give 'run'.",
                )
        ready, clock = (start.millis, start.clock) if start else (0, False)
        return Trip(key.text, stops, ready, dwell, name, values.at(key), clock)

    def _color(self, node: Node | None) -> str | None:
        text = self._values.text(node)
        if node is None or text is None:
            return None
        if (color := parse_color(text)) is None:
            advice = 'Write six hexadecimal digits in quotes, as in "#1a2b3c".'
            self._values.fault(node, f"{quoted(text)} is not a colour. {advice}")
        return color

    def _check_runs_alone(self, node: Node | None) -> None:
        for run in self._values.one_or_more(node):
            self._values.duration(run)

    def _trains(self, node: Node | None) -> int | tuple[int, ...] | None:
        values = self._values
        if isinstance(node, Items):
            counts = values.items(node, "trains")
            return tuple(values.integer(count, 0, MAX_TOKENS) or 0 for count in counts)
        return values.integer(node, 1, MAX_TOKENS)

    def _stops(self, node: Node | None, keys: tuple[str, ...]) -> Stops:
        values = self._values
        items = values.items(node, "stops")
        rows = self._rows_of(node) if self._rows_of and keys is STOP_KEYS else []
        self._stop_count += len(rows or items)
        if node is not None and self._stop_count > MAX_STOPS:
            raise InputError(f"The stops are past the limit of {MAX_STOPS:,}.", values.at(node))
        read: Sequence[Stop | None] = rows or [self._stop(item, keys) for item in items]
        stops = tuple(filter(None, read))
        if isinstance(node, Items) and len(read) < 2:
            values.fault(node, "This needs at least two stops. For a loop, repeat the first.")
        if len(stops) < max(len(read), 2):
            return ()
        if stops[0].run:
            values.faults.add(
                stops[0].position,
                "'run' is the time from the previous stop, and the first stop has none. "
                "Put it on the stop that the run leads to.",
            )
        if stops[0].track is not None:
            values.faults.add(
                stops[0].position,
                "'track' is that of the leg from the previous stop, and the first stop has none. "
                "Put it on the stop that the leg leads to.",
            )
        for stop in (stops[0], stops[-1]):
            if stop.passes:
                values.faults.add(stop.position, "The first and last stop cannot be a 'pass'.")
        for stop in stops[1:-1]:
            if stop.turn is not None:
                values.faults.add(
                    stop.position,
                    "'turn' belongs at a terminus. For a stop on the way, use 'dwell'.",
                )
        return stops

    def _stop(self, node: Node, keys: tuple[str, ...]) -> Stop | None:
        values = self._values
        if isinstance(node, Scalar):
            at = self._stations.use(node)
            return None if at is None else Stop(at, position=values.at(node))
        fields = values.fields(node, keys, "a stop", required=("at",))
        at = self._stations.use(fields.get("at"))
        arrival, passing = values.time(fields.get("arr")), fields.get("pass")
        timed_pass = "arr" in keys and _is_time(passing)
        passes_at = values.time(passing) if timed_pass else None
        if passes_at and arrival not in (None, passes_at):
            values.fault(node, "This pass has two times, in 'pass' and in 'arr'. Keep one.")
        no_platform = says(fields.get("platform"), "none")
        stop = Stop(
            at or "",
            values.duration(fields.get("run")),
            values.duration(fields.get("dwell")),
            values.duration(fields.get("turn")),
            passes_at or arrival,
            values.time(fields.get("dep")),
            timed_pass or values.flag(passing),
            values.at(node),
            platform=None if no_platform else self._stations.platform(at, fields.get("platform")),
            no_platform=no_platform,
            track=values.track(fields.get("track")),
        )
        if stop.passes and (stop.dwell or (stop.arr and stop.dep and stop.arr != stop.dep)):
            values.fault(node, "A train that passes does not stand: give one time and no 'dwell'.")
        return None if at is None else stop

    def _require_way_back(self, node: Node, out: Stops, back: Stops) -> None:
        if out and back and (back[0].at, back[-1].at) != (out[-1].at, out[0].at):
            self._values.fault(
                node,
                f"The way back must run from {quoted(out[-1].at)} to {quoted(out[0].at)}, "
                f"not from {quoted(back[0].at)} to {quoted(back[-1].at)}.",
            )

    def _with_runs(self, line: Line, node: Node) -> Line:
        """Spread a `run` list over the legs out, and over those back if it is that long."""
        runs = self._values.one_or_more(node)
        legs = len(line.stops) - 1
        returns = not (line.is_ring or line.one_way or line.symmetric)
        lengths = [legs, legs + len(line.back or line.stops) - 1][: 1 + returns]
        # `[2,5]` on one leg is more likely two and a half than 2 out and 5 back.
        if not self._fits(node, runs, lengths[:1] if _has_split_decimal(runs) else lengths):
            return line
        line = replace(line, stops=self._assign_runs(line.stops, runs[:legs]))
        if len(runs) == legs:
            return line
        back = line.back or (
            replace(line.stops[-1], run=None, arr=None, dep=line.back_dep, track=None),
            *(
                replace(stop, run=None, arr=None, dep=None, track=leg.track)
                for leg, stop in pairwise(reversed(line.stops))
            ),
        )
        return replace(line, back=self._assign_runs(back, runs[legs:]), back_dep=None)

    def _fits(self, node: Node, runs: list[Node], lengths: list[int]) -> bool:
        if len(runs) not in lengths:
            advice = "Give one for each leg."
            if _has_split_decimal(runs):
                advice = "For a decimal, write 2.5, not 2,5. Between two times, add a space."
            self._values.fault(
                node,
                f"'run' has {counted(len(runs), 'time')} for {counted(lengths[0], 'leg')}. "
                + advice,
            )
        return len(runs) in lengths

    def _assign_runs(self, stops: Stops, runs: list[Node]) -> Stops:
        assigned = [stops[0]]
        for stop, node in zip(stops[1:], runs, strict=True):
            run = self._values.duration(node)
            if None not in (run, stop.run) and run != stop.run:
                self._values.fault(
                    node, f"The stop at {quoted(stop.at)} has another 'run' of its own. Keep one."
                )
            assigned.append(replace(stop, run=run, run_position=self._values.at(node)))
        return tuple(assigned)


def _is_time(passing: Node | None) -> bool:
    """Whether a `pass` is meant as a time, however badly it is written."""
    return isinstance(passing, Scalar) and any(map(str.isdigit, passing.text))


def _empty(key: Scalar) -> Pairs:
    return Pairs([], key.line, key.column)


def _has_split_decimal(runs: list[Node]) -> bool:
    return any(split_decimal(*neighbours) for neighbours in pairwise(runs))
