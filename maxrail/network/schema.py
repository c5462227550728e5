"""A network as its author described it. Durations are milliseconds; None means left out."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from maxrail.network.findings import NOWHERE, Position
from maxrail.network.tables import UNSET, Events, Processes, ProcessKind
from maxrail.network.units import Millis, Time, optional_minutes

FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Defaults:
    """Values that hold wherever a line, stop, connection or section gives none."""

    dwell: Millis = 0
    turn: Millis = 0
    transfer: Millis = 0
    clear: Millis = 0
    supplement: Fraction = Fraction(0)
    headway: Millis | None = None


@dataclass(frozen=True, slots=True)
class Station:
    """A place where trains stop or pass."""

    id: str
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    junction: bool = False
    position: Position = field(default=NOWHERE, compare=False)
    x: float | None = None
    y: float | None = None
    """With `x`, its place on a diagram that is not a map. It counts upwards."""
    platforms: int | tuple[str, ...] | None = None
    """How many trains it holds at once, or the names of its tracks. None: any number."""
    clear: Millis | None = None
    """How long after a train has left its track is free again."""
    km: Fraction | None = None
    """Its place along the line, which gives the length between neighbours."""

    @property
    def platform_names(self) -> tuple[str, ...]:
        """What a stop may call its tracks. Counted ones are numbered from 1."""
        if isinstance(self.platforms, int):
            return tuple(str(number + 1) for number in range(self.platforms))
        return self.platforms or ()

    @property
    def label(self) -> str:
        """What people call it."""
        return self.name or self.id


@dataclass(frozen=True, slots=True)
class Stop:
    """One call of a line or a trip at a station."""

    at: str
    run: Millis | None = None
    dwell: Millis | None = None
    turn: Millis | None = None
    arr: Time | None = None
    dep: Time | None = None
    passes: bool = False
    position: Position = field(default=NOWHERE, compare=False)
    run_position: Position | None = field(default=None, compare=False)
    """Where its `run` is written, if not with the stop."""
    platform: str | None = None
    """One of its station's `platform_names`."""
    no_platform: bool = False
    """Whether it takes none, as on a through line or in a siding."""
    track: str | None = None
    """The line track of the leg that ends here."""


@dataclass(frozen=True, slots=True)
class Line:
    """A service that repeats. With no `back` and not `one_way`, it returns the way it came."""

    id: str
    stops: tuple[Stop, ...]
    back: tuple[Stop, ...] | None = None
    back_dep: Time | None = None
    """When it starts back the way it came."""
    one_way: bool = False
    trains: int | tuple[int, ...] | None = None
    every: Millis | None = None
    name: str | None = None
    dwell: Millis | None = None
    turn: Millis | None = None
    supplement: Fraction | None = None
    position: Position = field(default=NOWHERE, compare=False)
    trains_position: Position = field(default=NOWHERE, compare=False)
    return_position: Position = field(default=NOWHERE, compare=False)
    symmetric: bool = False
    """Whether its way back mirrors its times about the network's `symmetry`."""
    color: str | None = None
    """For drawings, as `#1a2b3c`."""

    @property
    def is_ring(self) -> bool:
        """Whether it ends where it began and goes round again.

        With `return: none` it does so only if it states its trains or its turn.
        """
        first, last = self.stops[0], self.stops[-1]
        if first.at != last.at or self.back or self.back_dep or self.symmetric:
            return False
        stated = (self.trains, self.turn, first.turn, last.turn)
        return not self.one_way or any(value is not None for value in stated)

    @property
    def has_timetable(self) -> bool:
        """Whether its first departure has a time."""
        return self.stops[0].dep is not None

    @property
    def has_times(self) -> bool:
        """Whether any of its arrivals and departures has a time."""
        stops = self.stops + (self.back or ())
        return self.back_dep is not None or any(stop.arr or stop.dep for stop in stops)


@dataclass(frozen=True, slots=True)
class Service:
    """A line, or only its trains that head for one station."""

    line: str
    towards: str | None = None
    position: Position = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Connection:
    """Departures that wait for arrivals. An empty side means every other line that stops there."""

    at: str
    feeders: tuple[Service, ...] = ()
    receivers: tuple[Service, ...] = ()
    time: Millis | None = None
    maximum: Millis | None = None
    skip: int = 0
    kind: ProcessKind = ProcessKind.TRANSFER
    position: Position = field(default=NOWHERE, compare=False)
    within: Millis | None = None
    """If given, it holds only the arrivals whose departure follows this soon."""


@dataclass(frozen=True, slots=True)
class Section:
    """Track that trains share between two stations."""

    between: tuple[str, str]
    tracks: int = 2
    headway: Millis | None = None
    clear: Millis | None = None
    length: Fraction | None = None
    """Kilometres."""
    position: Position = field(default=NOWHERE, compare=False)
    no_headway: bool = False
    """Whether trains may overtake here, so that the default headway does not hold."""
    via: tuple[str, ...] | None = None
    """The stations inside it, from the first end. None: those that trains list between its ends."""
    block: bool = False
    """Whether each of its tracks holds one train at a time, whatever the default headway."""


@dataclass(frozen=True, slots=True)
class Move:
    """A way through a junction, by the stations before and after it. One may be left out."""

    before: str | None
    after: str | None
    position: Position = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Junction:
    """Moves at a station that cross one another."""

    at: str
    moves: tuple[Move, ...]
    clear: Millis | None = None
    position: Position = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Coupling:
    """Lines whose trains run as one between two stations."""

    lines: tuple[str, ...]
    between: tuple[str, str]
    join: Millis | None = None
    split: Millis | None = None
    position: Position = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Trip:
    """A train that runs once."""

    id: str
    stops: tuple[Stop, ...]
    start: Millis = 0
    dwell: Millis | None = None
    name: str | None = None
    position: Position = field(default=NOWHERE, compare=False)
    clock: bool = False
    """Whether its start is written as a time of day."""


@dataclass(frozen=True, slots=True)
class Disturbance:
    """A law of random extra time for a whole kind, or for that kind at one place."""

    kind: str
    """A kind of process, `start` or `all`."""
    law: str
    """As in `exp:30s`."""
    at: str | None = None
    """The station, or for a run the one that it leaves."""
    to: str | None = None
    """The train's next station."""
    slack: Millis | None = None
    """If the file leaves the minimum out, by how much that is under the scheduled duration."""
    position: Position = field(default=NOWHERE, compare=False)

    @property
    def place(self) -> tuple[str, str | None, str | None]:
        """What it is a law for."""
        return self.kind, self.at, self.to


@dataclass(frozen=True, slots=True)
class Checks:
    """Thresholds for `maxrail check`."""

    min_margin: Millis | None = None
    min_buffer: Millis | None = None
    max_utilization: Fraction | None = None
    max_settling: tuple[Millis, Millis] | None = None
    """A delay, and the time within which it must settle."""
    strict: bool = False
    ignore: tuple[str, ...] = ()
    max_occupation: Fraction | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Network:
    """A railway as a planner wrote it. `maxrail.load` makes one; `maxrail.build_graph` uses it."""

    name: str | None = None
    period_ms: Millis | None = None
    defaults: Defaults = Defaults()
    stations: tuple[Station, ...] = ()
    lines: tuple[Line, ...] = ()
    connections: tuple[Connection, ...] = ()
    sections: tuple[Section, ...] = ()
    junctions: tuple[Junction, ...] = ()
    couplings: tuple[Coupling, ...] = ()
    symmetry: Millis | None = None
    """The minute about which symmetric lines mirror their times. None: minute 0."""
    events: Events = field(default_factory=Events)
    processes: Processes = field(default_factory=Processes)
    trips: tuple[Trip, ...] = ()
    checks: Checks = Checks()
    disturbances: tuple[Disturbance, ...] = ()
    assumed: tuple[str, ...] = ()
    """What an import assumed. It is saved with the file, and every verdict repeats it."""
    reading_notes: tuple[str, ...] = ()
    """What was left out or noticed in reading it. It is saved only as a comment."""
    position: Position = NOWHERE
    """Its file, at the line that gives the period if there is one."""

    @property
    def period(self) -> Fraction | None:
        """The minutes after which the timetable repeats."""
        return optional_minutes(self.period_ms)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out or assumed in reading it."""
        return *self.reading_notes, *self.assumed

    def noting(self, *notes: str) -> "Network":
        """The same network with more notes."""
        return replace(self, reading_notes=(*self.reading_notes, *notes))

    def assuming(self, *assumed: str) -> "Network":
        """The same network with more assumptions."""
        return replace(self, assumed=tuple(dict.fromkeys((*self.assumed, *assumed))))

    @property
    def has_timetable(self) -> bool:
        """Whether its lines or events have times."""
        timed_events = bool((self.events.time != UNSET).any())
        return timed_events or any(line.has_timetable for line in self.lines)

    @property
    def repeats(self) -> bool:
        """Whether it has anything other than one-off trips."""
        return bool(self.lines or len(self.events) or len(self.processes))
