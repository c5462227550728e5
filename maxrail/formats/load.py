"""Opening a network, whatever form it is in, and saving one."""

import datetime
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from maxrail.formats.sniffing import is_feed, is_netzgrafik
from maxrail.formats.text import read_stream, read_text, write_text
from maxrail.network.findings import InputError, Position
from maxrail.network.option_names import function_or_command, option
from maxrail.network.schema import Network
from maxrail.network.units import Millis, Minutes, decimal_text, parse_share, parse_time, to_millis

STANDARD_INPUT = "-"

PathLike = str | os.PathLike[str]
Percent = str | int | float | Fraction


@dataclass(frozen=True)
class _Assumed:
    """What the user adds to a source."""

    hold: Millis | None
    turn: Millis | None
    headway: Millis | None
    supplement: Fraction


def load(
    source: PathLike,
    *,
    hold: Minutes | None = None,
    supplement: Percent | None = None,
    turn: Minutes | None = None,
    headway: Minutes | None = None,
    timetable: PathLike | None = None,
) -> Network:
    """Read a network file, Netzgrafik-Editor JSON, a LinTim or TimPassLib folder, or `"-"` for
    standard input. Raises `InputError`.

    Trains wait for the source's possible transfers that are scheduled at `hold` minutes or less.
    Scheduled runs are `supplement` per cent (`7` or `"7%"`) longer than their minimum, unless a
    lower one is stated. `turn` and `headway` add turnarounds and headways where there are none.
    `timetable` picks among a folder's timetables.
    """
    assumed = _assumed(hold, supplement, turn, headway)
    name, path = os.fspath(source), Path(source)
    if name != STANDARD_INPUT and is_feed(path):
        importer = function_or_command("import_timetable", "import FEED -o net.yaml")
        message = f"A GTFS feed or a zip must be imported first: {importer}."
        raise InputError(message, Position(name))
    if name != STANDARD_INPUT and os.path.isdir(path):  # noqa: PTH112, never raises
        from maxrail.formats.lintim.reader import read_lintim

        chosen = Path(timetable) if timetable else None
        return _completed(read_lintim(path, hold=assumed.hold, timetable=chosen), assumed)
    if timetable is not None:
        raise InputError(
            f"{option('timetable')} is for a LinTim or TimPassLib folder.", Position(name)
        )

    file = "<stdin>" if name == STANDARD_INPUT else name
    text = read_stream(sys.stdin.buffer, file) if name == STANDARD_INPUT else read_text(path)
    if is_netzgrafik(text):
        from maxrail.formats.netzgrafik.reader import read_netzgrafik

        network = read_netzgrafik(
            text, file, hold=assumed.hold, turn=assumed.turn, supplement=assumed.supplement
        )
        return _completed(network, assumed, supplemented=True)
    from maxrail.formats.yaml.reader import read_network

    network = read_network(text, file)
    if assumed.hold is not None:
        network = network.noting("--hold has no effect: a network file states its connections.")
    return _completed(network, assumed)


def import_timetable(
    source: PathLike,
    *,
    hold: Minutes | None = None,
    supplement: Percent | None = None,
    turn: Minutes | None = None,
    headway: Minutes | None = None,
    timetable: PathLike | None = None,
    date: datetime.date | str | None = None,
    start: str | None = None,
    period: Minutes | None = None,
    routes: Sequence[str] = (),
    route_types: Sequence[str | int] = (),
    agencies: Sequence[str] = (),
    progress: Callable[[float], None] | None = None,
) -> Network:
    """Like `load`, but a GTFS zip or folder will do too. The result's `notes` say what was assumed.

    Of a feed, it takes the trips on `date` that start within `period` minutes of `start`, a clock
    time. They default to the busiest day, the shortest period that recurs, and `"10:00"`.
    """
    if os.fspath(source) == STANDARD_INPUT or not is_feed(Path(source)):
        if date or start or period or routes or route_types or agencies:
            message = "A date, start, route or agency can be chosen only in a GTFS feed."
            raise InputError(message, Position(os.fspath(source)))
        return load(
            source,
            hold=hold,
            supplement=supplement,
            turn=turn,
            headway=headway,
            timetable=timetable,
        )
    from maxrail.formats.gtfs.calendar import parse_date
    from maxrail.formats.gtfs.reader import Selection, read_gtfs
    from maxrail.graph.event_graph import period_millis

    assumed = _assumed(hold, supplement, turn, headway)
    selection = Selection(
        parse_date(date) if isinstance(date, str) else date,
        parse_clock(start or "10:00"),
        None if period is None else period_millis(period),
        *(
            [v] if isinstance(v, str) else list(map(str, v))
            for v in (routes, route_types, agencies)
        ),
    )
    network = read_gtfs(
        Path(source),
        selection,
        hold=assumed.hold,
        turn=assumed.turn,
        supplement=assumed.supplement,
        progress=progress,
    )
    return _completed(network, _Assumed(None, None, assumed.headway, Fraction(0)))


def save(network: Network, path: PathLike, *, force: bool = False) -> None:
    """Write a network file, whole or not at all, with the network's notes as a comment.

    Raises `InputError` if the file exists, unless `force` is true.
    """
    from maxrail.formats.yaml.writer import network_text

    write_text(Path(path), network_text(network, network.notes), force=force)


def parse_percent(supplement: Percent) -> Fraction:
    """Read `7` or `7%` as a share of 1."""
    text = decimal_text(supplement, 24) if isinstance(supplement, Fraction) else str(supplement)
    return parse_share(f"{text.strip().removesuffix('%')}%")


def parse_clock(text: str) -> Millis:
    """Read a time of day."""
    time = parse_time(text)
    if not time.clock:
        raise InputError("Write hours and minutes, as in 10:00.")
    return time.millis


def _assumed(
    hold: Minutes | None, supplement: Percent | None, turn: Minutes | None, headway: Minutes | None
) -> _Assumed:
    held, turning, apart = (None if v is None else to_millis(v) for v in (hold, turn, headway))
    return _Assumed(held, turning, apart, parse_percent(0 if supplement is None else supplement))


def _completed(network: Network, assumed: _Assumed, *, supplemented: bool = False) -> Network:
    from maxrail.compile.build import build_graph

    if assumed.supplement and not supplemented:
        from maxrail.transform.rewrite import with_supplement

        network = with_supplement(network, assumed.supplement)
    if assumed.turn is not None:
        from maxrail.transform.turns import with_turns

        network = with_turns(build_graph(network), assumed.turn)
    if assumed.headway is not None:
        from maxrail.transform.headways import with_headways

        network = with_headways(build_graph(network), assumed.headway)
    return network
