"""From dated trips to a network: choose a day and a period, couple, group into lines, and turn."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.lines import TrainLine, couplings_of, group_into_lines
from maxrail.formats.trips.linking import Linker
from maxrail.formats.trips.model import DatedTimetable
from maxrail.formats.trips.model_trains import ModelTrains
from maxrail.formats.trips.platforms import with_platforms
from maxrail.formats.trips.selection import ServiceDay, choose_trains
from maxrail.formats.trips.sharing import find_sharing
from maxrail.formats.trips.trains import Link, Train
from maxrail.formats.trips.transfers import find_transfers
from maxrail.formats.trips.vehicles import stated_turns, without_slack
from maxrail.formats.trips.window import choose_window
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_STOPS
from maxrail.network.names import counted, list_text
from maxrail.network.option_names import option
from maxrail.network.schema import Defaults, Network, Station
from maxrail.network.tables import ProcessKind
from maxrail.transform.supplement import slack_assumption
from maxrail.transform.transfers import hold_note

_LEAST_SUPPLEMENT = Fraction(1, 100)


def network_from_trips(timetable: DatedTimetable, options: ReadingOptions) -> Network:
    """The trips of one period as one-way lines, joined by turns, couplings and transfers."""
    with gc_paused():
        day = choose_trains(timetable, options)
        window = choose_window(day, timetable, options)
        model = ModelTrains(window, timetable)
        sharing = find_sharing(model, timetable)
        lines = group_into_lines(model.trains, model.period, sharing, options)
        _require_few_stops(lines, timetable)
        stated = stated_turns(model, timetable, options.turn)
        timed, held = find_transfers(model, timetable.transfers, options.hold)
        network = Network(
            name=_name(timetable, day, model.trains),
            period_ms=model.period,
            defaults=Defaults(supplement=options.supplement),
            stations=_stations(timetable, model.trains),
            lines=tuple(line.line for line in lines),
            couplings=couplings_of(lines, sharing),
            assumed=(*_minima_assumed(model.trains, options), *window.assumed),
            reading_notes=(
                *window.notes,
                *timetable.notes,
                *day.notes,
                *model.notes,
                *sharing.notes,
            ),
            position=timetable.position,
        ).noting(*_link_notes(stated, timed))
        network, turns = Linker(network, lines, [*stated, *timed, *held]).linked(options.turn)
    network = network.assuming(*sharing.assumed, *timetable.assumed)
    network = network.assuming(hold_note(len(held), options.hold))
    if not options.supplement:
        network = _with_least_slack(network, lines, without_slack(stated))
    return with_platforms(network, lines, turns) if options.platforms else network


def _name(timetable: DatedTimetable, day: ServiceDay, trains: Sequence[Train]) -> str:
    agencies = [name for name in dict.fromkeys(train.route.agency for train in trains) if name]
    name = list_text(agencies, most=3) or timetable.name
    return name if day.date is None else f"{name}, {day.date}"


def _require_few_stops(lines: Sequence[TrainLine], timetable: DatedTimetable) -> None:
    if sum(len(line.line.stops) for line in lines) > MAX_STOPS:
        raise InputError(
            f"The stops are past the limit of {MAX_STOPS:,}. Choose with "
            f"{option('routes', flag='--route')}, or give a shorter {option('period')}.",
            timetable.position,
        )


def _stations(timetable: DatedTimetable, trains: Sequence[Train]) -> tuple[Station, ...]:
    timings = dict.fromkeys(train.timing for train in trains)
    used = dict.fromkeys(station for timing in timings for station in timing.stations)
    known = {station.id: station for station in timetable.stations if station.id in used}
    return (*known.values(), *(Station(station) for station in used if station not in known))


def _minima_assumed(trains: Sequence[Train], options: ReadingOptions) -> list[str]:
    patterns = {train.timing: train.calls for train in trains}.values()
    runs = {call.min_run is None for calls in patterns for call in calls[1:]}
    stops = {c.min_dwell is None for calls in patterns for c in calls[1:-1] if not c.passes}
    assumed = []
    if True in runs or options.supplement:
        assumed.append(slack_assumption(options.supplement, some_stated=False in runs))
    if True in stops:
        assumed.append(
            f"A stop{' with no stated minimum' * (False in stops)} may be cut to nothing."
        )
    return assumed


def _link_notes(stated: Sequence[Link], timed: Sequence[Link]) -> list[str]:
    turns = sum(link.kind == ProcessKind.TURN for link in stated)
    counts = (
        (turns, f"The source states {counted(turns, 'turnaround')}."),
        (len(stated) - turns, f"It also joins or divides {counted(len(stated) - turns, 'trip')}."),
        (len(timed), f"Trains wait for {counted(len(timed), 'timed transfer')}."),
    )
    return [note for count, note in counts if count]


def _with_least_slack(network: Network, lines: Sequence[TrainLine], trains: set[Train]) -> Network:
    """A circuit that never stands still would be critical, only because we gave it no slack."""
    if not trains:
        return network
    routes = list_text(sorted({train.route.name for train in trains}))
    eased = (
        line.line
        if trains.isdisjoint(line.trains)
        else replace(line.line, supplement=_LEAST_SUPPLEMENT)
        for line in lines
    )
    return replace(network, lines=tuple(eased)).assuming(
        f"The trains of {routes} never stand still, so their runs are given 1% of slack."
    )
