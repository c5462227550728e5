"""The changes that trains wait for: those that a source guarantees, and those held on request."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from maxrail.formats.trips.model import TransferRule, TransferSide
from maxrail.formats.trips.model_trains import ModelTrains
from maxrail.formats.trips.trains import Link, Timing, Train
from maxrail.network.tables import ProcessKind
from maxrail.network.units import DAY, HOUR, Millis

_ANY_CHANGE = TransferRule(TransferSide(""), TransferSide(""), waits=False)
_NO_CHANGE = _ANY_CHANGE._replace(possible=False)
# In a whole day, the first train of the morning is no connection for the last of the night.
_LONGEST_TIMED = 2 * HOUR


class _Call(NamedTuple):
    train: Train
    number: int


_Change = tuple[_Call, _Call, Millis]
"""An arrival, a departure, and how long after the one the other is."""


def find_transfers(
    model: ModelTrains, rules: Sequence[TransferRule], hold: Millis | None
) -> tuple[list[Link], list[Link]]:
    """The transfers that the source has trains wait for, and the others of up to `hold`."""
    if hold is None and not any(rule.waits for rule in rules):
        return [], []
    finder = _Finder(model, rules)
    timed = finder.timed()
    held = {} if hold is None else finder.held(hold)
    return list(timed.values()), [link for change, link in held.items() if change not in timed]


def _specificity(rule: TransferRule) -> tuple[int, int, int, bool, Millis]:
    """Trips count most, then routes, then stops. Of equals, the stricter rule counts."""
    sides = rule.feeder, rule.receiver
    return (
        sum(side.trip is not None for side in sides),
        sum(side.trip is None and side.route is not None for side in sides),
        sum(side.stop is not None for side in sides),
        rule.waits,
        rule.minimum,
    )


class _Finder:
    def __init__(self, model: ModelTrains, rules: Sequence[TransferRule]) -> None:
        self.model, self.period = model, model.period
        self.ranked: dict[tuple[str, str], dict[str | None, list[TransferRule]]] = {}
        """By the two stations, and by the arriving trip if the rule names one."""
        between_trips = []
        for rule in sorted(rules, key=_specificity, reverse=True):
            if self._is_one_train(rule.feeder) and self._is_one_train(rule.receiver):
                between_trips.append(rule)
            else:
                here = self.ranked.setdefault((rule.feeder.station, rule.receiver.station), {})
                here.setdefault(rule.feeder.trip, []).append(rule)
        self.for_pair = self._rules_for_pairs(between_trips)

        self.arrivals: dict[str, list[_Call]] = defaultdict(list)
        self.departures: dict[str, dict[tuple[str, str], list[tuple[Millis, _Call]]]] = {}
        """By station, then by route and next station, in the order of the period."""
        for train in model.trains:
            for number, call in enumerate(train.calls):
                if number and call.drop_off and not call.passes:
                    self.arrivals[call.station].append(_Call(train, number))
                if number < len(train.calls) - 1 and call.pickup and not call.passes:
                    service = train.route.id, train.timing.stations[number + 1]
                    leaving = self.departures.setdefault(call.station, {}).setdefault(service, [])
                    leaving.append((train.leaves(number) % self.period, _Call(train, number)))
        for services in self.departures.values():
            for leaving in services.values():
                leaving.sort(key=lambda departure: departure[0])
        self._sensible: dict[tuple[Timing, int, Timing, int, bool], bool] = {}

    def _is_one_train(self, side: TransferSide) -> bool:
        days = [train.day for train in self.model.named(side.trip or "")]
        return side.trip is not None and len(set(days)) == len(days)

    def _rules_for_pairs(self, rules: list[TransferRule]) -> dict[_Change, TransferRule]:
        """A rule for two trips holds if one is in the window, or if it is the usual thing."""
        own: dict[_Change, TransferRule] = {}
        others: dict[_Change, TransferRule] = {}
        times: Counter[_Change] = Counter()
        for rule in rules:
            for first, second in product(*(self.model.named(side.trip or "") for side in rule[:2])):
                change = self._change(rule, first, second) if first.day == second.day else None
                if change is not None:
                    times[change] += 1
                    is_own = not self.model.in_window.isdisjoint((first, second))
                    (own if is_own else others).setdefault(change, rule)
        return {
            change: rule
            for change, rule in others.items()
            if rule.waits and self._is_usual(change, times[change])
        } | own

    def _is_usual(self, change: _Change, times: int) -> bool:
        (feeder, arrival), (receiver, departure), lasts = change
        later = feeder.timing.arrivals[arrival] + lasts - receiver.timing.departures[departure]
        return self.model.is_usual(times, feeder, receiver, later)

    def _change(self, rule: TransferRule, first: Train, second: Train) -> _Change | None:
        feeder, receiver = self.model.model_of(first), self.model.model_of(second)
        arrivals = [n for n in range(1, len(first.calls)) if _is_at(rule.feeder, first, n)]
        departures = [n for n in range(len(second.calls) - 1) if _is_at(rule.receiver, second, n)]
        changes = [
            (second.leaves(departure) - first.arrives(arrival), arrival, departure)
            for arrival, departure in product(arrivals, departures)
        ]
        if feeder is None or receiver is None or feeder is receiver or not changes:
            return None
        lasts, arrival, departure = min(changes, key=lambda change: (change[0] < 0, abs(change[0])))
        # A departure long before the arrival is that of the next day.
        lasts += DAY if lasts < -DAY // 2 else 0
        return _Call(feeder, arrival), _Call(receiver, departure), lasts

    def timed(self) -> dict[_Change, Link]:
        """Each holds the very next train of a service, even if its minimum does not fit."""
        found = {
            change: _link(change, rule) for change, rule in self.for_pair.items() if rule.waits
        }
        for (start, end), by_trip in self.ranked.items():
            if not any(rule.waits for rules in by_trip.values() for rule in rules):
                continue
            for arrival in self.arrivals.get(start, ()):
                rules = self._rules_from(arrival, by_trip)
                for leaving in self.departures.get(end, {}).values():
                    found |= self._first_timed(arrival, leaving, rules)
        return found

    def _first_timed(
        self, arrival: _Call, leaving: list[tuple[Millis, _Call]], rules: list[TransferRule]
    ) -> dict[_Change, Link]:
        sides = [rule.receiver for rule in rules if rule.waits]
        reach = max(self.period, _LONGEST_TIMED) if self.period < DAY else _LONGEST_TIMED
        for change in self._changes(arrival, leaving, reach) if sides else ():
            rule = self._rule(change, rules)
            if any(self._fits(side, change[1]) for side in sides) and self._is_wanted(change, rule):
                # Times that are only examples cannot break a minimum.
                exact = arrival.train.trip.exact and change[1].train.trip.exact
                if exact or change[2] >= rule.minimum:
                    return {change: _link(change, rule)} if rule.waits else {}
        return {}

    def held(self, hold: Millis) -> dict[_Change, Link]:
        """From each arrival to the first train that can be reached, of each stopping pattern."""
        found: dict[_Change, Link] = {}
        ends = [(rule.feeder.station, rule.receiver.station) for rule in self.for_pair.values()]
        named = {*self.ranked, *ends}
        for start, end in dict.fromkeys([*self.ranked, *ends, *((s, s) for s in self.arrivals)]):
            services = self.departures.get(end, {})
            if (start, end) not in named and self._is_one_plain_route(start):
                continue
            for arrival in self.arrivals.get(start, ()):
                rules = self._rules_from(arrival, self.ranked.get((start, end), {}))
                rules += [_ANY_CHANGE] if start == end else []
                for leaving in services.values():
                    found |= self._reachable(arrival, leaving, rules, hold)
        return found

    def _is_one_plain_route(self, station: str) -> bool:
        """Whether all of a station's trains are of one route, and serve the same stations."""
        services = self.departures.get(station, {}).values()
        calls = (*self.arrivals[station], *(call for leaving in services for _, call in leaving))
        patterns = {(train.route.id, train.timing) for train, _ in calls}
        return len({(route, frozenset(timing.stations)) for route, timing in patterns}) == 1

    def _reachable(
        self,
        arrival: _Call,
        leaving: list[tuple[Millis, _Call]],
        rules: list[TransferRule],
        hold: Millis,
    ) -> dict[_Change, Link]:
        first: dict[tuple[str, ...], tuple[_Change, TransferRule]] = {}
        for change in self._changes(arrival, leaving, min(hold, self.period + DAY) + 1):
            rule, (train, number) = self._rule(change, rules), change[1]
            if rule.possible and rule.minimum <= change[2] and self._is_wanted(change, rule):
                first.setdefault(train.timing.stations[number:], (change, rule))
        return {change: _link(change, rule) for change, rule in first.values()}

    def _changes(
        self, arrival: _Call, leaving: list[tuple[Millis, _Call]], under: Millis
    ) -> Iterator[_Change]:
        """To each departure of a service that follows in under so long, soonest first."""
        time = arrival.train.arrives(arrival.number) % self.period
        place = bisect_left(leaving, time, key=lambda departure: departure[0])
        while True:
            periods, index = divmod(place, len(leaving))
            lasts = leaving[index][0] + periods * self.period - time
            if lasts >= under:
                return
            yield arrival, leaving[index][1], lasts
            place += 1

    def _rules_from(
        self, arrival: _Call, by_trip: dict[str | None, list[TransferRule]]
    ) -> list[TransferRule]:
        if not by_trip:
            return []
        trips = (None, *(train.trip.id for train in self.model.trips_of[arrival.train]))
        rules = (
            r for trip in trips for r in by_trip.get(trip, ()) if self._fits(r.feeder, arrival)
        )
        return sorted(rules, key=_specificity, reverse=True)

    def _rule(self, change: _Change, rules: list[TransferRule]) -> TransferRule:
        fitting = (rule for rule in rules if self._fits(rule.receiver, change[1]))
        return self.for_pair.get(change) or next(fitting, _NO_CHANGE)

    def _fits(self, side: TransferSide, call: _Call) -> bool:
        """A rule for a duplicate holds for the train that stands for it."""
        return any(
            (side.trip == train.trip.id if side.trip else side.route in (None, train.route.id))
            and side.stop in (None, train.calls[call.number].stop)
            for train in self.model.trips_of[call.train]
        )

    def _is_wanted(self, change: _Change, rule: TransferRule) -> bool:
        """Whether a rule names the onward train, or else whether anyone would change to it."""
        (feeder, arrival), (receiver, departure), _ = change
        if feeder is receiver:
            return False
        same_route = feeder.route == receiver.route
        if rule.receiver.trip or (rule.receiver.route and not same_route):
            return True
        key = feeder.timing, arrival, receiver.timing, departure, same_route
        if key not in self._sensible:
            ours, onward = feeder.timing.stations, receiver.timing.stations[departure + 1 :]
            goes_elsewhere = not same_route or not set(onward) <= set(ours)
            self._sensible[key] = goes_elsewhere and onward[0] != ours[arrival - 1]
        return self._sensible[key]


def _is_at(side: TransferSide, train: Train, number: int) -> bool:
    call = train.calls[number]
    return call.station == side.station and side.stop in (None, call.stop) and not call.passes


def _link(change: _Change, rule: TransferRule) -> Link:
    arrival, departure, lasts = change
    return Link(*arrival, *departure, lasts, rule.minimum, ProcessKind.TRANSFER, rule.position)
