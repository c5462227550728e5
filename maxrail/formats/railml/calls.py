"""The calls of some successive train parts as those of one trip."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maxrail.formats.railml.days import Calendar
from maxrail.formats.railml.parts import SCOPES, Part
from maxrail.formats.trips.model import TripCall
from maxrail.network.findings import InputError
from maxrail.network.schema import Station
from maxrail.network.units import DAY, SECOND, Millis

_ROUNDING = SECOND


def best_scope(parts: Sequence[Part]) -> str:
    """The best kind of time that every part has, or failing that, that any has."""
    timed = [
        {
            scope
            for call in part.calls
            for scope, times in call.times.items()
            if times != (None, None)
        }
        for part in parts
    ]
    for enough in (all, any):
        for scope in SCOPES:
            if enough(scope in scopes for scopes in timed):
                return scope
    raise InputError("it has no scheduled, published or calculated time", parts[0].position)


@dataclass(frozen=True)
class CallReader:
    """Turns the calls of parts into those of trips."""

    stations: Mapping[str, Station]
    track_names: Mapping[str, str]
    signals: Collection[str]
    """The points to leave out."""
    calendar: Calendar

    def calls(self, parts: Sequence[Part], scope: str, *, public: bool) -> tuple[TripCall, ...]:
        """One call for each timed point. A trip that is not `public` takes no passengers."""
        stated = _merged(call for part in parts for call in self._stated(part, scope, public))
        calls = _with_rounding_allowed(_without(stated, _has_no_time))
        calls = _without(calls, lambda call: call.station in self.signals)
        # A train goes on beyond its last time, so that is no terminus.
        for end in (0, -1):
            if calls and _has_no_time(stated[end]):
                calls[end] = calls[end]._replace(passes=True)
        return tuple(
            call._replace(station=self.stations[call.station].id) for call in _dwells_in_runs(calls)
        )

    def _stated(self, part: Part, scope: str, public: bool) -> Iterator[TripCall]:
        offset = self.calendar.offset(part.operating_period)
        for place, call in enumerate(part.calls):
            before = part.calls[place - 1] if place else None
            arrival, departure = (
                None if time is None else time + offset
                for time in call.times.get(scope, (None, None))
            )
            passes = call.passes
            if passes is None:
                passes = 0 < place < len(part.calls) - 1 and arrival in (None, departure)
            yield TripCall(
                station=call.point,
                arrival=arrival,
                departure=departure,
                passes=passes,
                pickup=public and call.pickup and not passes,
                drop_off=public and call.drop_off and not passes,
                min_run=before.min_run_onward if before else None,
                min_dwell=None if passes else call.min_dwell,
                platform=call.track_info
                or self.track_names.get(call.track_ref)
                or call.track_ref
                or None,
                track=before.track_onward if before else None,
            )


def _has_no_time(call: TripCall) -> bool:
    return call.arrival is None and call.departure is None


def _first_known(*times: Millis | None) -> Millis | None:
    return next((time for time in times if time is not None), None)


def _merged(calls: Iterable[TripCall]) -> list[TripCall]:
    """Where one part ends and the next begins, one call."""
    merged: list[TripCall] = []
    for call in calls:
        if not merged or merged[-1].station != call.station:
            merged.append(call)
            continue
        ending = merged[-1]
        dwells = [dwell for dwell in (ending.min_dwell, call.min_dwell) if dwell is not None]
        merged[-1] = ending._replace(
            arrival=_first_known(ending.arrival, call.arrival),
            departure=_first_known(call.departure, ending.departure),
            passes=ending.passes and call.passes,
            pickup=call.pickup,
            min_dwell=max(dwells, default=None),
            platform=call.platform or ending.platform,
        )
    return merged


def _without(calls: list[TripCall], unwanted: Callable[[TripCall], bool]) -> list[TripCall]:
    """The others, with the minima across those left out added up where all are stated."""
    kept: list[TripCall] = []
    skipped: list[TripCall] = []
    for call in calls:
        if unwanted(call):
            skipped.append(call)
            continue
        if skipped:
            legs = [*skipped, call]
            runs = [leg.min_run for leg in legs if leg.min_run is not None]
            total = sum(runs) + sum(leg.min_dwell or 0 for leg in skipped)
            same_track = all(leg.track == call.track for leg in skipped)
            call = call._replace(
                min_run=total if len(runs) == len(legs) else None,
                track=call.track if same_track else None,
            )
            skipped = []
        kept.append(call)
    return kept


def _with_rounding_allowed(calls: list[TripCall]) -> list[TripCall]:
    """Times and minima are each rounded to the second, so a run may seem a second short."""
    allowed = calls[:1]
    for before, call in pairwise(calls):
        leaves = _first_known(before.departure, before.arrival) or 0
        run = ((_first_known(call.arrival, call.departure) or 0) - leaves) % DAY
        rounded = call.min_run is not None and run < call.min_run <= run + _ROUNDING
        allowed.append(call._replace(min_run=run) if rounded else call)
    return allowed


def _dwells_in_runs(calls: list[TripCall]) -> list[TripCall]:
    """A stop with one time has no dwell of its own: it is part of the run on the untimed side."""
    for place in range(1, len(calls) - 1):
        call = calls[place]
        if call.min_dwell and (call.arrival is None or call.departure is None):
            calls[place] = call._replace(min_dwell=None)
            leg = place if call.arrival is None else place + 1
            if (run := calls[leg].min_run) is not None:
                calls[leg] = calls[leg]._replace(min_run=run + call.min_dwell)
    return calls
