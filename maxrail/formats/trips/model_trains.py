"""The trains of the model, and which of them each of the day's trains repeats."""

from collections import defaultdict

from maxrail.formats.trips.model import DatedTimetable, TripCall
from maxrail.formats.trips.trains import Timing, Train
from maxrail.formats.trips.window import Window
from maxrail.network.names import counted, list_text
from maxrail.network.units import DAY, Millis


class ModelTrains:
    """The window's trains, less duplicates: trips that are the same as another throughout."""

    def __init__(self, window: Window, timetable: DatedTimetable) -> None:
        self.period, self.day = window.period, window.all_trains
        self.in_window = set(window.trains)
        self.trains: list[Train] = []
        self.trips_of: dict[Train, list[Train]] = {}
        """Each train of the model, and after it its duplicates."""
        self._kept: dict[Train, Train] = {}
        portions = {trip for group in timetable.portions for trip in group}
        alike: dict[tuple[Timing, Millis], list[Train]] = defaultdict(list)
        for train in window.trains:
            twins = alike[train.timing, train.start % self.period]
            apart = timetable.draft or train.trip.id in portions
            kept = next((twin for twin in twins if not apart and _is_same(twin, train)), train)
            if kept is train:
                twins.append(train)
                self.trains.append(train)
            self._kept[train] = kept
            self.trips_of.setdefault(kept, []).append(train)

        repeated = {self.slot(train): kept for train, kept in reversed(self._kept.items())}
        self._by_trip: dict[str, list[Train]] = defaultdict(list)
        for train in self.day:
            self._by_trip[train.trip.id].append(train)
            if (model := repeated.get(self.slot(train))) is not None:
                self._kept.setdefault(train, model)
        self._starts: dict[Train, set[Millis]] = defaultdict(set)
        for train, model in self._kept.items():
            self._starts[model].add(train.start)
        self._is_one_period = timetable.period is not None or self.period >= DAY

    def slot(self, train: Train) -> tuple[str, Timing, Millis]:
        """What a train has in common with those that repeat it in other periods."""
        return train.route.id, train.timing, train.start % self.period

    def model_of(self, train: Train) -> Train | None:
        """The train of the model that one of the day's repeats, if any."""
        return self._kept.get(train)

    def really_runs(self, train: Train, later: Millis) -> bool:
        """Whether the source, and not just the model, has a train again so much later."""
        return self._is_one_period or train.start + later in self._starts[train]

    def named(self, trip: str) -> list[Train]:
        """The day's trains with a trip's id."""
        return self._by_trip.get(trip, [])

    def is_usual(self, times: int, first: Train, second: Train, later: Millis) -> bool:
        """Whether `times` is half of the times that `second` starts `later` than `first`."""
        return 2 * times >= sum(s + later in self._starts[second] for s in self._starts[first])

    @property
    def notes(self) -> list[str]:
        """Names the duplicates."""
        dropped = [
            train.label + ("" if train.route == kept.route else f" (as {kept.route.name})")
            for kept, trips in self.trips_of.items()
            for train in trips[1:]
        ]
        note = f"Left out {counted(len(dropped), 'duplicate trip')}: {list_text(dropped, most=6)}."
        return [note] if dropped else []


def _is_same(first: Train, second: Train) -> bool:
    """Of two at the same times. Those that keep to other platforms all the way are two trains."""
    if not (first.trip.exact and second.trip.exact):
        return first.route == second.route
    return not all(map(TripCall.is_apart_from, first.calls, second.calls))
