"""From dated trips to a network: choose a day and a period, group into lines, and turn."""

from collections import Counter, defaultdict

from maxrail.compile.build import build_graph
from maxrail.formats.naming import UniqueIds
from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.calendar import choose_day
from maxrail.formats.trips.model import DatedTimetable
from maxrail.formats.trips.trains import Train, prepare_trains
from maxrail.network.findings import InputError
from maxrail.network.names import counted, list_text, quoted
from maxrail.network.schema import Defaults, Line, Network, Stop
from maxrail.network.units import DAY, HOUR, MINUTE, Time
from maxrail.transform.turns import with_turns


def network_from_trips(timetable: DatedTimetable, options: ReadingOptions) -> Network:
    """The trips of one period as one-way lines, joined by turnarounds."""
    trips = list(timetable.trips)
    if counts := Counter(trip.days for trip in trips if trip.days is not None):
        day = timetable.day or choose_day(counts, options.date, timetable.position)
        trips = [trip for trip in trips if trip.days is None or day in trip.days]
    stations = {station.id: station for station in timetable.stations}
    trains, broken = prepare_trains(trips, stations)
    period = timetable.period or options.period or DAY
    if period < DAY and timetable.period is None:
        start = 10 * HOUR if options.start is None else options.start
        trains = [train for train in trains if start <= train.start < start + period]
    if not trains:
        raise InputError("No trip can be read.", timetable.position)
    by_route = defaultdict(list)
    for train in trains:
        by_route[train.route].append(train)
    ids = UniqueIds()
    lines = [
        Line(ids.claim("-".join(route.name.split())), _stops(train), one_way=True, name=route.name)
        for route, own in by_route.items()
        for train in own
    ]
    used = {station for train in trains for station in train.timing.stations}
    reasons = [f"{quoted(trip)} ({reason})" for trip, reason in (*timetable.broken, *broken)]
    note = f"Left out {counted(len(reasons), 'broken trip')}: {list_text(reasons, most=6)}."
    network = Network(
        name=timetable.name,
        period_ms=period,
        defaults=Defaults(supplement=options.supplement),
        stations=tuple(station for station in timetable.stations if station.id in used),
        lines=tuple(lines),
        assumed=timetable.assumed,
        notes=(*timetable.notes, *([note] if reasons else [])),
        position=timetable.position,
    )
    turn = 5 * MINUTE if options.turn is None else options.turn
    families = {line.id: line.name or line.id for line in lines}
    return with_turns(build_graph(network), turn, families=families)


def _stops(train: Train) -> tuple[Stop, ...]:
    timing, last = train.timing, len(train.calls) - 1
    return tuple(
        Stop(
            call.station,
            run=call.min_run if place else None,
            dwell=call.min_dwell if 0 < place < last and not call.passes else None,
            arr=Time(train.start + arrival, True)
            if place == last or arrival != departure
            else None,
            dep=None if place == last else Time(train.start + departure, True),
            passes=call.passes and 0 < place < last and arrival == departure,
        )
        for place, (call, arrival, departure) in enumerate(
            zip(train.calls, timing.arrivals, timing.departures, strict=True)
        )
    )
