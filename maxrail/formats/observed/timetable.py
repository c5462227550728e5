"""The planned times of a table of observed running, as dated trips."""

import datetime
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from maxrail.formats.observed.reader import read_observed
from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.calendar import Days, choose_day
from maxrail.formats.trips.model import DatedTimetable, DatedTrip, TripCall, TripRoute
from maxrail.network.observations import ARRIVAL, DEPARTURE
from maxrail.network.schema import Station


def read_planned_trips(paths: Sequence[Path], options: ReadingOptions) -> DatedTimetable:
    """Those of one day, with the cancelled ones, since they were planned too."""
    observed = read_observed(paths, dict(options.columns), options.progress)
    firsts = np.flatnonzero(np.diff(observed.trip, prepend=-1))
    ordinals, counts = np.unique(observed.day[firsts], return_counts=True)
    calendar = {
        Days(added=frozenset([datetime.date.fromordinal(ordinal)])): count
        for ordinal, count in zip(ordinals.tolist(), counts.tolist(), strict=True)
    }
    day = choose_day(calendar, options.date, observed.position)
    days = next(days for days in calendar if day in days)
    trips: list[DatedTrip] = []
    for rows in np.split(np.arange(len(observed.trip)), firsts[1:]):
        if observed.day[rows[0]] != day.toordinal():
            continue
        calls = tuple(
            TripCall(
                observed.stations[observed.station[row]],
                _time(observed.planned[ARRIVAL, row]),
                _time(observed.planned[DEPARTURE, row]),
                platform=observed.platforms[observed.platform[row]] or None,
            )
            for row in rows
        )
        line, train = (
            observed.lines[observed.line[rows[0]]],
            observed.trains[observed.train[rows[0]]],
        )
        route = TripRoute(line, line) if line else None
        trips.append(
            DatedTrip(
                f"{train}/{len(trips)}", calls, route, train, days=days, position=observed.position
            )
        )
    return DatedTimetable(
        name=paths[0].name.removesuffix(".gz").rsplit(".", 1)[0],
        position=observed.position,
        stations=tuple(Station(name) for name in observed.stations if name),
        trips=tuple(trips),
        day=day,
        notes=(
            "Took the planned times of a table of observed running.",
            *(
                f"Left out {what}: {count:,}."
                for what, count in observed.left_out.items()
                if what.startswith(("rows", "repeated", "unreadable"))
            ),
        ),
    )


def _time(millis: float) -> int | None:
    return None if np.isnan(millis) else int(millis)
