"""The way from dated trips to a network, whatever their source. Figures are by hand, in minutes."""

from datetime import date

import pytest

import maxrail
from maxrail.formats.options import ReadingOptions
from maxrail.formats.trips.calendar import Days, Weeks, choose_day
from maxrail.formats.trips.model import (
    DatedTimetable,
    DatedTrip,
    NextTrip,
    TransferRule,
    TransferSide,
    TripCall,
    TripRoute,
)
from maxrail.formats.trips.pipeline import network_from_trips
from maxrail.formats.yaml.writer import network_text
from maxrail.graph.workings import fleet_size
from maxrail.network.findings import NOWHERE
from maxrail.network.units import HOUR, MINUTE
from maxrail.transform.headways import with_headways
from tests.support import graph_from, processes_of


def call(station, arrival, departure=None, **details):
    times = (None if t is None else int(t * MINUTE) for t in (arrival, departure or arrival))
    return TripCall(station, *times, **details)


def service(route, first, *calls, every=60, until=18 * 60, **details):
    """Trips from a minute of the day. A call is a `TripCall`, or a station and its times."""
    made = tuple(c if isinstance(c, TripCall) else call(*c) for c in calls)
    starts = range(int(first * MINUTE), until * MINUTE, int(every * MINUTE))
    prefix = f"{route}-{made[0].station}"
    return [
        DatedTrip(f"{prefix}{n}", made, TripRoute(route, route), start=start, **details)
        for n, start in enumerate(starts)
    ]


def shuttle(route, first, ends="AB", run=20, **timing):
    out = service(route, first, (ends[0], 0), (ends[1], run), **timing)
    return out + service(route, first + run + 7, (ends[1], 0), (ends[0], run), **timing)


def graph_of(trips, options=None, **facts):
    """The graph of the file that an import writes."""
    timetable = DatedTimetable(name="t", position=NOWHERE, stations=(), trips=tuple(trips), **facts)
    network = network_from_trips(timetable, ReadingOptions(**options or {}))
    return graph_from(network_text(network)), " ".join((*network.assumed, *network.notes))


def codes(graph, headway=None):
    network = graph.network if headway is None else with_headways(graph, headway * MINUTE)
    return [found.code for found in maxrail.check(network, ignore=["no-circuit"]).findings]


def lasting(graph, kind):
    return sorted(p["min"] + p["slack"] for p in processes_of(graph, kind))


def test_the_period_is_the_least_common_multiple():
    graph, _ = graph_of(shuttle("R", 360, every=10) + shuttle("S", 360, "CD", every=45))
    assert graph.period == 90


def test_routes_that_share_no_period_get_the_whole_day_and_one_alone_gets_its_own():
    trips = shuttle("R", 360, every=7) + shuttle("S", 360, "CD")
    graph, said = graph_of(trips)
    assert graph.period == 1440
    assert (
        "share no period of up to 120 min: R every 7 min and S every 60 min. With --route" in said
    )
    assert "the night counts as margin" in " ".join(graph.network.assumed)
    assert graph_of(trips, {"routes": ("r",)})[0].period == 7


def test_routes_that_do_not_repeat_or_miss_the_window_are_named():
    once = service("X", 605, ("E", 0), ("F", 9), every=1440)
    late = service("Y", 1000, ("E", 0), ("F", 9), every=1440)
    graph, said = graph_of(shuttle("R", 360, every=30) + once + late)
    assert (graph.period, {line.name for line in graph.lines}) == (30, {"R", "X"})
    assert "do not repeat every 30 min in the source, but do in the model: X." in said
    assert "no trip that starts from 10:00 to 10:30: Y." in said


def test_uneven_gaps_are_not_taken_for_a_period():
    trips = [
        t for first in (0, 45, 90) for t in service("R", 360 + first, ("A", 0), ("B", 9), every=120)
    ]
    assert graph_of(trips)[0].period == 120


def test_a_quiet_night_does_not_stand_for_a_day_that_never_repeats():
    night = shuttle("R", 0, every=60, until=300)
    day = [service("R", 360 + 9 * n, ("A", 0), ("B", 9 + n / 60), every=1440)[0] for n in range(70)]
    assert graph_of(night + day)[0].period == 1440
    assert graph_of(night + day, {"start": HOUR})[0].period == 60


def test_two_hours_of_trains_are_enough_and_minutes_alone_are_one_period():
    assert graph_of(shuttle("R", 390, until=510))[0].period == 60
    graph, _ = graph_of(shuttle("R", 5, until=60), period=HOUR)
    assert (graph.period, fleet_size(graph)) == (60, 1)


TO_C = ("A", 0), ("B", 10, 12), ("C", 20)
TO_D = ("A", 0), ("B", 10, 15), ("D", 25)
DIVIDING = service("P", 360, *TO_C) + service("Q", 360, *TO_D)


def test_a_draft_keeps_its_clashes_unless_it_states_portions():
    twice = service("P", 360, *TO_C) + service("Q", 360, *TO_C)
    assert (len(graph_of(twice)[0].lines), len(graph_of(twice, draft=True)[0].lines)) == (1, 2)
    assert codes(graph_of(DIVIDING, draft=True)[0], 2) == ["headway-conflict"]
    stated = tuple((f"P-A{n}", f"Q-A{n}") for n in range(12))
    graph, _ = graph_of(DIVIDING, draft=True, portions=stated)
    assert (len(graph.network.couplings), codes(graph, 2)) == (1, [])


@pytest.mark.parametrize(
    ("trips", "facts"),
    [
        (
            service("P", 360, ("E", 0), ("A", 5), ("B", 15), ("C", 20))
            + service("Q", 360, ("F", 0), ("A", 5), ("B", 15), ("D", 20)),
            {},
        ),
        (
            service("P", 360, call("A", 0, platform="1"), *TO_C[1:])
            + service("Q", 360, call("A", 0, platform="2"), *TO_D[1:]),
            {},
        ),
        (
            DIVIDING,
            {
                "transfers": (
                    TransferRule(TransferSide("B", route="P"), TransferSide("B", route="Q")),
                )
            },
        ),
    ],
    ids=["on the way only", "other platforms", "a transfer between them"],
)
def test_other_trips_at_the_same_times_are_parallel_trains(trips, facts):
    graph, said = graph_of(trips, **facts)
    assert (graph.network.couplings, codes(graph, 2)) == ((), [])
    assert "parallel trains, on separate tracks: A to B." in said


@pytest.mark.parametrize(("behind", "found"), [(0, set()), (1, {"headway-conflict"})])
def test_a_train_listed_twice_is_no_conflict_but_one_a_minute_behind_is(behind, found):
    first = service("P", 360, ("A", 0), ("B", 10), ("C", 20), ("D", 30))
    second = service("Q", 360 + behind, ("A", 0), ("B", 10.5), ("C", 20.5))
    assert set(codes(graph_of(first + second)[0], 2)) == found


def test_stated_minima_are_kept_and_add_up_over_calls_with_no_time():
    calls = (
        call("A", 0),
        call("Signal", None, min_run=4 * MINUTE, passes=True),
        call("B", 10, 11, min_run=5 * MINUTE, min_dwell=2 * MINUTE),
        call("C", 20),
    )
    graph, _ = graph_of(service("R", 360, *calls))
    assert [(p["min"], p["slack"]) for p in processes_of(graph)] == [(9, 1), (2, -1), (9, 0)]


def test_a_train_that_crosses_the_models_edge_does_not_turn_there():
    out = service("R", 360, ("A", 0), call("Edge", 20, passes=True))
    back = service("R", 390, call("Edge", 0, passes=True), ("A", 20))
    graph, said = graph_of(out + back)
    assert (lasting(graph, "turn"), "unpaired" in said) == ([10], False)


def test_both_trips_that_a_train_divides_into_wait_for_it():
    trips = service("T", 360, ("A", 0), ("B", 20))
    trips += service("U", 384, ("B", 0), ("C", 9)) + service("V", 386, ("B", 0), ("D", 9))
    links = tuple(NextTrip(f"T-A{n}", f"{to}-B{n}") for n in range(12) for to in "UV")
    graph, _ = graph_of(trips, next_trips=links)
    assert (lasting(graph, "turn"), lasting(graph, "coupling"), codes(graph)) == ([4], [6], [])


def test_a_ring_that_never_stands_still_is_not_critical_through_our_guess():
    graph, said = graph_of(service("O", 360, ("A", 0), ("B", 30), ("A", 60), block="one"))
    assert (fleet_size(graph), codes(graph), "given 1% of slack" in said) == (1, [], True)


def test_one_evenings_transfer_is_not_held_every_hour():
    rule = TransferRule(TransferSide("B", "R-A11"), TransferSide("B", "S-B11"), MINUTE)
    trips = shuttle("R", 360) + shuttle("S", 383, "BC")
    assert lasting(graph_of(trips, transfers=(rule,))[0], "transfer") == []
    evening = graph_of(trips, {"start": 17 * HOUR, "period": HOUR}, transfers=(rule,))[0]
    assert lasting(evening, "transfer") == [3]


@pytest.mark.parametrize(("platform", "found"), [("2", []), ("1", ["platform-conflict"])])
def test_platforms_are_taken_on_request(platform, found):
    trips = service("P", 360, ("A", 0), call("B", 10, 15, platform="1"), ("C", 20))
    trips += service("Q", 360, ("D", 0), call("B", 12, 13, platform=platform), ("E", 20))
    assert codes(graph_of(trips)[0]) == []
    assert codes(graph_of(trips, {"platforms": True})[0]) == found


def test_an_assumed_turn_does_not_block_a_platform_that_others_use():
    trips = service("R", 360, ("A", 0), call("B", 20, platform="1"))
    trips += service("R", 390, call("B", 0, platform="1"), ("A", 20))
    trips += service("S", 360, ("C", 0), call("B", 24, 25, platform="1"), ("D", 40))
    graph, said = graph_of(trips, {"platforms": True})
    assert (codes(graph), "stand in a siding and take none: at B." in said) == ([], True)


def days(weekdays, first, last):
    flags = tuple(flag == "1" for flag in weekdays)
    return Days((Weeks(flags, date(2030, *first), date(2030, *last)),))


@pytest.mark.parametrize(
    ("trips", "chosen"),
    [
        ({days("1111111", (1, 7), (2, 24)): 90, days("1111111", (2, 4), (4, 1)): 99}, (2, 25)),
        ({days("1111111", (1, 7), (2, 24)): 90, days("0010000", (1, 16), (1, 16)): 40}, (1, 7)),
        ({days("1111110", (1, 5), (2, 24)): 90, days("0000011", (1, 5), (2, 24)): 20}, (1, 7)),
        ({days("0000011", (1, 7), (2, 24)): 20}, (1, 12)),
    ],
    ids=["calendars overlap for weeks", "a special day", "Saturday has both", "weekends only"],
)
def test_the_day_is_an_ordinary_one(trips, chosen):
    assert choose_day(trips, None, NOWHERE) == date(2030, *chosen)


def test_weekdays_with_no_dates_are_enough():
    sundays = Days((Weeks((False,) * 6 + (True,)),))
    graph, said = graph_of(shuttle("R", 360, days=sundays))
    assert (graph.network.name, "trips on a Sunday" in said) == ("t", True)
