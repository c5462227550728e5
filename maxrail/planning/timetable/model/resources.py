"""Resources: each two trains go one before the other, and no station is overfull.

Occupations that recur at an interval are a series. Two series need one whole number for their
order, in units of the gcd of their intervals.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import gcd, lcm
from typing import Any

import numpy as np

from maxrail.compile.order.processes import INSTANT
from maxrail.compile.order.separations import separations
from maxrail.compile.order.sequence import Pairs
from maxrail.graph.resources import ALONE, Resource, ResourceKind
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_SEARCHED_PAIRS
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis
from maxrail.planning.fleet.bounds import busiest_track
from maxrail.planning.timetable.model.context import Context
from maxrail.planning.timetable.model.unknowns import Sum
from maxrail.planning.timetable.requirements import Requirement


@dataclass(frozen=True, slots=True)
class _Series:
    """A row of the occupations, and those that repeat it every `interval`."""

    row: int
    interval: Millis
    train: int


@dataclass(frozen=True, slots=True)
class _Separation:
    """`slack` is for the follower as its row has it, and must not be negative."""

    slack: Sum
    strict: bool
    """Whether it must be more than 0 too."""
    swap: bool
    buffer: Sum


def add_resources(context: Context) -> None:
    """Keep the trains of every resource apart."""
    occupations = context.graph.occupations
    used = [
        (resource, list(_series(context, occupations.rows(number))))
        for number, resource in enumerate(occupations.resources)
        if resource.capacity is not None
    ]
    if sum(len(series) ** 2 for _, series in used) > 2 * MAX_SEARCHED_PAIRS:
        raise InputError(
            f"Over {MAX_SEARCHED_PAIRS:,} pairs of trains share track or platforms, which is the "
            "limit for a search. Take a part of the network, or a shorter period.",
            context.graph.network.position,
        )
    if not (context.ignores(ProcessKind.MEET) or context.ignores(ProcessKind.HEADWAY)):
        _rule_out_overfull_track(context)
    apart = _separations(context, [series for _, series in used])
    for resource, series in used:
        why = context.words.of_resource(resource)
        if resource.capacity == 1:
            _add_orders(context, why, series, apart)
        elif not context.ignores(ProcessKind.PLATFORM):
            _add_counts(context, why, resource, series, apart)


def _rule_out_overfull_track(context: Context) -> None:
    """Adding up shows at once what the solver would have to try every order to see."""
    occupations, constraints = context.graph.occupations, context.constraints
    load = busiest_track(context.graph)
    if load is not None and load.millis > context.period:
        constraints.require_any([context.words.of_resource(load.track)], [])
    for number, resource in enumerate(occupations.resources):
        if resource.headway is None or resource.single_track:
            continue
        rows = np.array(occupations.rows(number))
        rows = rows[
            (occupations.way[rows] == occupations.way[rows[0]]) & (occupations.way[rows] != ALONE)
        ]
        trains = len(np.unique(occupations.train[rows]))
        if trains < 2:
            continue
        entries = [context.times.at(event) for event in occupations.entry[rows].tolist()]
        unit = gcd(context.period, *(n for at in entries for n in (at.constant, at.terms[0][1])))
        most_apart = context.period // unit // trains * unit
        why = context.words.of_resource(resource)
        constraints.require(why, context.least_buffer + resource.headway, None, most_apart)


def _series(context: Context, rows: range) -> Iterator[_Series]:
    occupations, times, period = context.graph.occupations, context.times, context.period
    parts = Counter(occupations.train[rows.start : rows.stop].tolist())
    columns = (occupations.way, occupations.lead, occupations.lag, occupations.comes_from)
    alike: dict[tuple[int, ...], list[tuple[int, int]]] = defaultdict(list)
    for row in rows:
        if parts[int(occupations.train[row])] > 1:
            yield _Series(row, period, int(occupations.train[row]))
            continue
        entry, leaving = int(occupations.entry[row]), int(occupations.exit[row])
        begins = times.at(entry, int(occupations.entry_period[row])).constant
        lasts = times.at(leaving, int(occupations.exit_period[row])).constant - begins
        points = times.point_of[entry], times.point_of[leaving]
        alike[*points, lasts, *(int(c[row]) for c in columns)].append((begins % period, row))
    for members in alike.values():
        members.sort()
        interval = period // len(members)
        if all(begins == members[0][0] + n * interval for n, (begins, _) in enumerate(members)):
            yield _Series(members[0][1], interval, int(occupations.train[members[0][1]]))
        else:
            yield from (_Series(row, period, int(occupations.train[row])) for _, row in members)


_Apart = dict[tuple[int, int], list[_Separation]]


def _separations(context: Context, resources: list[list[_Series]]) -> _Apart:
    """By leading and following row, what the compiler asks of them."""
    occupations = context.graph.occupations
    # A period later, even two parts of one train must keep apart.
    triples = [(a.row, b.row, 1) for series in resources for a, b in product(series, repeat=2)]
    made = separations(occupations, Pairs.of(triples))
    columns = (made.pair, made.source, made.target, made.minimum, made.tokens, made.kind, made.swap)
    entry, leaving = occupations.entry.tolist(), occupations.exit.tolist()
    implied = occupations.by_row(lambda resource: resource.implied).tolist()

    def turn(row: int, event: int) -> Sum:
        return Sum() if event == entry[row] else context.across_turn(entry[row], leaving[row])

    apart: _Apart = defaultdict(list)
    for pair, source, target, minimum, tokens, kind, swap in zip(
        *(values.tolist() for values in columns), strict=True
    ):
        if context.ignores(kind):
            continue
        leader, follower, _ = triples[pair]
        lasts = context.span(source, target, tokens - 1)
        lasts += turn(follower, target) - turn(leader, source)
        buffer = Sum() if implied[leader] else context.buffer_for(kind, source, target)
        at_a_place = kind in (ProcessKind.PLATFORM, ProcessKind.JUNCTION)
        instant = at_a_place and minimum == 0 and source == entry[leader]
        apart[leader, follower].append(_Separation(lasts - minimum, swap or instant, swap, buffer))
        if at_a_place and minimum == 0 and not (swap or instant):
            periods = occupations.entry_period[follower] - occupations.entry_period[leader]
            begins = context.span(entry[leader], entry[follower], int(periods))
            apart[leader, follower].append(_Separation(begins, True, False, Sum()))
    return apart


def _add_orders(context: Context, why: Requirement, series: list[_Series], apart: _Apart) -> None:
    constraints = context.constraints

    def keep_behind(
        leader: _Series, follower: _Series, later: Sum | int, only_if: Sequence[Any] = ()
    ) -> None:
        for separation in apart.get((leader.row, follower.row), ()):
            slack = separation.slack + later
            if separation.strict:
                constraints.require(why, slack, INSTANT, None, only_if)
            if separation.buffer.terms or not separation.strict:
                constraints.require(why, slack - separation.buffer, 0, None, only_if)

    for one in series:
        keep_behind(one, one, one.interval)
    for first, second in combinations(series, 2):
        modulus = gcd(first.interval, second.interval)
        if not (forward := apart.get((first.row, second.row))):
            continue
        only_if = []
        if first.train == second.train:
            # Two parts of one train need not keep apart, unless they are periods apart.
            together = constraints.choice()
            keep_behind(first, second, modulus, [together])
            keep_behind(second, first, modulus, [together])
            only_if = [~together]
        later = constraints.laps(forward[0].slack, modulus) * modulus
        keep_behind(first, second, later, only_if)
        keep_behind(second, first, later * -1 + modulus, only_if)


@dataclass(frozen=True, slots=True)
class _Stay:
    """A train at a station, from its first portion's arrival until its last has cleared."""

    begins: Sum
    until: Sum
    interval: Millis
    rows: list[int]


def _add_counts(
    context: Context, why: Requirement, resource: Resource, series: list[_Series], apart: _Apart
) -> None:
    """At each arrival, those that have come less those that have gone are within the capacity."""
    assert resource.kind is ResourceKind.STATION and resource.capacity is not None
    constraints, entry = context.constraints, context.graph.occupations.entry
    trains: dict[int, list[_Series]] = defaultdict(list)
    for one in series:
        trains[one.train].append(one)
    stays = [_stay(context, resource, parts) for parts in trains.values()]
    common = lcm(*(stay.interval for stay in stays))
    for arriving in stays:
        for later in range(0, common, arriving.interval):
            present = []
            for other in stays:
                since = arriving.begins + later - other.begins
                if other is arriving:
                    since, came = Sum(), Sum() - later
                else:
                    came = constraints.laps(since, other.interval) * other.interval
                    constraints.require(None, since + came, 0, other.interval - 1)
                count = constraints.integer(int(other is arriving), resource.capacity)
                gone = came + count * other.interval
                free = arriving.begins + later - other.until + gone
                events = (int(entry[row]) for row in (*arriving.rows, *other.rows))
                constraints.require(
                    why, free - context.buffer_for(ProcessKind.PLATFORM, *events), 0
                )
                if resource.clear == 0:
                    arrived = since + gone if other is not arriving else count
                    pairs = product(other.rows, arriving.rows)
                    swap = any(one.swap for pair in pairs for one in apart.get(pair, ()))
                    constraints.require(why, free if swap else arrived, INSTANT)
                present.append(count)
            constraints.require(why, Sum.total(present), None, resource.capacity)


def _stay(context: Context, resource: Resource, parts: list[_Series]) -> _Stay:
    occupations, times = context.graph.occupations, context.times
    begins, until = [], []
    for row in (part.row for part in parts):
        entry, leaving = int(occupations.entry[row]), int(occupations.exit[row])
        begins.append(
            times.at(entry, int(occupations.entry_period[row])) - int(occupations.lead[row])
        )
        ends = times.at(leaving, int(occupations.exit_period[row]))
        until.append(ends + context.across_turn(entry, leaving) + int(occupations.lag[row]))
    first, last = _least(context, begins), _least(context, [end * -1 for end in until]) * -1
    return _Stay(first, last + resource.clear, parts[0].interval, [part.row for part in parts])


def _least(context: Context, sums: list[Sum]) -> Sum:
    if len(sums) == 1:
        return sums[0]
    least = context.constraints.integer(min(s.low for s in sums), min(s.high for s in sums))
    context.constraints.model.add_min_equality(least.expression, [s.expression for s in sums])
    return least
