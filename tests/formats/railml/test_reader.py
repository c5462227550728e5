"""From railML to dated trips. Every document is invented, and its figures worked out by hand."""

from datetime import date

import pytest

from tests.formats.railml.documents import (
    call,
    calls_of,
    document,
    hop,
    part,
    point,
    read,
    rostering,
    tag,
    train,
)

TIMES = "station", "arrival", "departure"


def only_trip(folder, *calls, **details):
    [trip] = read(folder, document([part("p", *calls)], **details)).trips
    return trip


def runs(timetable):
    return {trip.id: "".join(each.station for each in trip.calls) for trip in timetable.trips}


def turns(timetable):
    return [(link.trip, link.next_trip) for link in timetable.next_trips]


def test_stations_take_their_short_and_long_names(folder):
    points = [
        point("A", code=None, abbrevation="AS", name="Ash"),
        point("B", name="B", description="Birch"),
        point("C", tag("designator", entry="CE"), code=None, name="Depot"),
        point("D", tag("geoCoord", coord="47.5 8.25", epsgCode="4326"), code="as", name="Depot"),
    ]
    timetable = read(folder, document([hop("p", "A", "X", 0)], points=points))
    assert [(station.id, station.name) for station in timetable.stations] == [
        *(("AS", "Ash"), ("B", "Birch"), ("CE", "Depot (CE)"), ("as-2", "Depot (as-2)")),
        ("ocp_X", None),
    ]
    assert (timetable.stations[3].lat, timetable.stations[3].lon) == (47.5, 8.25)
    assert "not defined keep their ids: ocp_X" in timetable.notes[-1]


@pytest.mark.parametrize(
    ("leaves", "arrives", "minutes"),
    [
        ("08:38:18", "08:40:00.0", (518.3, 520)),
        ("05:10:00.0000000+01:00", "05:10:30.0000000+01:00", (310, 310.5)),
        ("05:10:00+01:00", "04:30:00Z", (310, 330)),
        ("5:10", " 05:12:00 ", (310, 312)),
    ],
)
def test_the_spellings_of_a_time(folder, leaves, arrives, minutes):
    trip = only_trip(folder, call("A", dep=leaves), call("B", arrives))
    assert calls_of(trip, *TIMES) == [("A", None, minutes[0]), ("B", minutes[1], None)]


def test_days_after_the_start_count(folder):
    late = tag("times", scope="scheduled", arrival="00:10:00", arrivalDay=1)
    trip = only_trip(folder, call("A", dep="23:50:00"), tag("ocpTT", late, ocpRef="ocp_B"))
    assert calls_of(trip, "arrival")[1] == (1450,)


def test_one_scope_serves_a_whole_train(folder):
    def scoped(at, key, **minutes):
        times = (tag("times", scope=s, **{key: f"08:{m}:00"}) for s, m in minutes.items())
        return tag("ocpTT", *times, ocpRef=f"ocp_{at}")

    parts = [
        part(
            "p",
            scoped("A", "departure", published=10, scheduled=11),
            scoped("B", "arrival", scheduled=21, published=22),
        ),
        part(
            "q",
            scoped("B", "departure", calculated=24, published=23),
            scoped("C", "arrival", published=30),
        ),
        part("r", scoped("A", "departure", actual=10), scoped("B", "arrival", actual=20)),
    ]
    timetable = read(folder, document(parts, [train(1, "p", "q"), train(2, "p"), train(3, "r")]))
    assert calls_of(timetable.trips[0], *TIMES) == [
        ("A", None, 490),
        ("B", 502, 503),
        ("C", 510, None),
    ]
    assert calls_of(timetable.trips[1], *TIMES) == [("A", None, 491), ("B", 501, None)]
    assert "published" in timetable.assumed[0]
    assert "no scheduled, published or calculated time" in dict(timetable.broken)["3"]


def test_the_type_of_a_call_counts_ahead_of_commercial(folder):
    public, private = (tag("stopDescription", commercial=flag) for flag in ("true", "false"))
    calls = call("A", dep=0), call("B", 5, 5, public, kind="pass"), call("C", 9, 12, private)
    trip = only_trip(folder, *calls, call("D", 20, kind="end"))
    assert calls_of(trip, "passes", "pickup")[1:3] == [(True, False), (False, False)]


def test_calls_follow_their_sequence_numbers(folder):
    trip = only_trip(folder, call("B", 20, sequence=10), call("A", dep=0, sequence=9))
    assert calls_of(trip, "station") == [("A",), ("B",)]


def test_a_minimum_run_is_to_the_next_point_and_may_be_rounded_up_by_a_second(folder):
    trip = only_trip(
        folder,
        call("A", dep=0, run="PT9M", track="up"),
        call("B", 10, 12, run="PT5M1S", dwell="PT90S", trackInfo="2"),
        call("C", 17, 17, run="P0DT0H3M6S", trackRef="t7"),
        call("D", 20),
    )
    assert calls_of(trip, "min_run", "min_dwell", "track", "platform") == [
        *((None, None, None, None), (9, 1.5, "up", "2")),
        *((5, None, None, "t7"), (3.1, None, None, None)),
    ]


@pytest.mark.parametrize(("second_run", "minimum"), [("PT5M", 9), (None, None)])
def test_minima_add_up_across_a_block_signal(folder, second_run, minimum):
    signal = point("S", tag("propOperational", operationalType="blockSignal"))
    calls = call("A", dep=0, run="PT4M"), call("S", dep=4, kind="pass", run=second_run)
    trip = only_trip(folder, *calls, call("B", 10), points=[point("A"), signal, point("B")])
    assert calls_of(trip, "station", "min_run") == [("A", None), ("B", minimum)]


def test_a_signal_at_which_a_train_stops_is_kept_for_all(folder):
    signal = point("S", tag("propOperational", operationalType="blockSignal"))
    parts = [
        part(kind, call("A", dep=0), call("S", 4, 4, kind=kind), call("B", 10))
        for kind in ("stop", "pass")
    ]
    timetable = read(folder, document(parts, points=[point("A"), signal, point("B")]))
    assert list(runs(timetable).values()) == ["ASB", "ASB"]


def test_a_train_goes_on_beyond_its_last_time(folder):
    calls = call("A", dep=0, run="PT2M"), call("B", kind="pass", run="PT3M"), call("C", 6, 7)
    trip = only_trip(folder, *calls, call("D"))
    assert calls_of(trip, "station", "min_run", "passes") == [("A", None, False), ("C", 5, True)]


@pytest.mark.parametrize(("times", "minima"), [((None, 10), [9, 8]), ((10, None), [8, 9])])
def test_a_stop_with_one_time_has_its_dwell_in_a_run(folder, times, minima):
    calls = call("A", dep=0, run="PT8M"), call("B", *times, dwell="PT1M", run="PT8M")
    trip = only_trip(folder, *calls, call("C", 20))
    assert calls_of(trip, "min_run", "min_dwell")[1:] == [(minimum, None) for minimum in minima]


def test_parts_meet_in_one_call(folder):
    parts = [
        part("p", call("A", dep=0, kind="begin"), call("B", 10, kind="end")),
        part("q", call("B", dep=14, kind="begin", run="PT5M"), call("C", dep=20, kind="pass")),
        part("r", call("C", dep=20, kind="pass"), call("D", 30, kind="end")),
    ]
    [trip] = read(folder, document(parts[::-1], [train(1, "p", "q", "r")])).trips
    assert calls_of(trip, *TIMES, "passes", "min_run")[1:3] == [
        *(("B", 10, 14, False, None), ("C", None, 20, True, 5))
    ]


def test_operational_trains_come_first_then_commercial_ones_then_parts(folder):
    parts = [hop("p", "A", "B", 0), hop("q", "B", "C", 30), hop("shunt", "C", "D", 55)]
    commercial = train(7, "p", "q", kind="commercial")
    timetable = read(folder, document(parts, [commercial, train(1, "p"), train(2, "q")]))
    assert runs(timetable) == {"1": "AB", "2": "BC"}
    assert "Left out 1 train part of no train" in timetable.notes[1]
    assert runs(read(folder, document(parts, [commercial]))) == {"7": "ABC"}
    assert runs(read(folder, document(parts))) == {"p": "AB", "q": "BC", "shunt": "CD"}


def splitting(*more, **details):
    """Two parts leave A as train 1. One goes on to C, and the other from B to D as train 2."""
    parts = [hop("front", "A", "B", 0), hop("rear", "A", "B", 0)]
    parts += [hop("main", "B", "C", 25), hop("branch", "B", "D", 28)]
    return document(parts, [train(1, "front rear", "main"), train(2, "branch"), *more], **details)


@pytest.mark.parametrize(
    "text",
    [
        splitting(rosterings=[rostering("front branch", "rear main")]),
        splitting(
            *(train(9, *way, kind="commercial") for way in (("front", "branch"), ("rear", "main")))
        ),
    ],
    ids=["rostered", "commercial"],
)
def test_each_portion_is_a_trip_that_follows_its_vehicles(folder, text):
    timetable = read(folder, text)
    assert runs(timetable) == {"1": "ABC", "1-2": "AB", "2": "BD"}
    assert (timetable.portions, turns(timetable)) == ((("1", "1-2"),), [("1-2", "2")])


def test_blocks_and_circulations_give_turns_through_shunting_moves(folder):
    parts = [hop("p", "A", "B", 0), hop("shunt", "B", "D", 21, 1), hop("q", "B", "A", 30)]
    blocks = "p shunt q", "shunt", "r"
    roster = rostering(
        *blocks,
        circulations=[(0, 1), (1, 1), (1, 2)],
        defaultPreProcessingTime="PT3M",
        defaultPostProcessingTime="PT1M",
    )
    trains = [train(1, "p"), train(2, "q"), train(3, "r")]
    timetable = read(
        folder, document([*parts, hop("r", "A", "B", 60)], trains, rosterings=[roster])
    )
    assert turns(timetable) == [("1", "2"), ("2", "3")]
    assert {link.minimum for link in timetable.next_trips} == {240_000}


def test_a_change_of_vehicles_in_mid_run_is_named(folder):
    parts = [hop("p", "A", "B", 0), hop("q", "B", "C", 30), hop("r", "B", "A", 40)]
    text = document(parts, [train(1, "p", "q"), train(2, "r")], rosterings=[rostering("p r")])
    timetable = read(folder, text)
    assert turns(timetable) == []
    assert "1 rostered change of vehicles in the middle" in timetable.notes[-1]


@pytest.mark.parametrize(
    ("operation", "expected"),
    [
        ("IsWaitingFor", [("2", "1", True)]),
        ("IsExpectedBy", [("1", "2", True)]),
        ("meet", [("2", "1", True), ("1", "2", True)]),
        (None, [("2", "1", False), ("1", "2", False)]),
    ],
)
@pytest.mark.parametrize("other", [{"trainRef": "tr_2"}, {"trainPartRef": "q"}])
def test_connections(folder, operation, expected, other):
    stated = tag(
        "connections", tag("connection", connOperation=operation, minConnTime="PT3M", **other)
    )
    parts = [
        part("p", call("A", dep=0), call("B", 10, 15, stated), call("C", 25)),
        part("q", call("D", dep=0), call("B", 10, 15), call("A", 25)),
    ]
    rules = read(folder, document(parts, [train(1, "p"), train(2, "q")])).transfers
    assert [(rule.feeder.trip, rule.receiver.trip, rule.waits) for rule in rules] == expected
    assert {(rule.feeder.station, rule.minimum) for rule in rules} == {("B", 180_000)}


def test_a_connection_to_an_unknown_train_is_a_note(folder):
    stated = tag("connections", tag("connection", connOperation="meet", trainRef="elsewhere"))
    timetable = read(folder, document([part("p", call("A", dep=0), call("B", 10, None, stated))]))
    assert timetable.notes[-1].startswith("Left out 1 connection (line ")


def calendar(**periods):
    dates = {"startDate": "2024-05-06", "endDate": "2024-05-19"}
    written = [
        tag("operatingPeriod", *rules, id=name, timetablePeriodRef="year", **details)
        for name, (details, *rules) in periods.items()
    ]
    year = tag("timetablePeriods", tag("timetablePeriod", id="year", **dates))
    return year + tag("operatingPeriods", *written)


def days_in_may(trip):
    return [day for day in range(1, 32) if date(2024, 5, day) in trip.days]


WEEKENDS = tag("operatingDay", operatingCode="0000011")


@pytest.mark.parametrize(
    ("period", "days"),
    [
        (({"bitMask": "10000001000001"}, WEEKENDS), [6, 13, 19]),
        (({"bitMask": "011", "startDate": "2024-05-10"},), [11, 12]),
        (({}, WEEKENDS), [11, 12, 18, 19]),
        (
            (
                {},
                WEEKENDS,
                tag("specialService", type="include", singleDate="2024-05-09"),
                tag("specialService", type="exclude", startDate="2024-05-12", endDate="2024-05-18"),
            ),
            [9, 11, 19],
        ),
    ],
)
def test_operating_days(folder, period, days):
    [trip] = read(
        folder, document([hop("p", "A", "B", 0, days="d")], more=calendar(d=period))
    ).trips
    assert days_in_may(trip) == days


def test_a_train_is_made_up_of_the_parts_that_run_on_the_day(folder):
    parts = [hop("p", "A", "B", 0), hop("q", "B", "C", 30, days="d")]
    timetable = read(folder, document(parts, [train(1, "p", "q")], more=calendar(d=({}, WEEKENDS))))
    by_length = {len(trip.calls): days_in_may(trip) for trip in timetable.trips}
    assert by_length[3] == [11, 12, 18, 19]
    assert by_length[2] == [day for day in range(1, 32) if day not in by_length[3]]


def test_masks_with_no_date_give_their_busiest_day(folder):
    masks = [tag("operatingPeriod", id=mask, bitMask=mask) for mask in ("10", "01", "11")]
    parts = [hop(f"p{n}", "A", "B", n, days=d) for n, d in enumerate(["10", "01", "01", "11"])]
    timetable = read(folder, document(parts, more=tag("operatingPeriods", *masks)))
    assert list(runs(timetable)) == ["p1", "p2", "p3"]


def test_what_is_cancelled_is_named(folder):
    parts = [
        hop("p", "A", "B", 0),
        hop("q", "B", "C", 30, cancellation="true"),
        hop("r", "B", "A", 0),
    ]
    timetable = read(folder, document(parts, [train(1, "p", "q"), train(2, "r", cancellation=1)]))
    assert runs(timetable) == {"1": "AB"}
    assert "cancelled: 2 and part q" in timetable.notes[1]


@pytest.mark.parametrize(
    ("broken", "complaint"),
    [
        (part("q", call("A", dep="8h"), call("B", 9)), "departure '8h' is not a time"),
        (part("q", call("A", dep=0, run="5"), call("B", 9)), "minimalTime '5' is not a duration"),
        (hop("q", "A", "B", 0, days="never defined"), "no operatingPeriod 'never defined'"),
        (part("q"), "has no call"),
        ("", "no trainPart 'q'"),
    ],
)
def test_a_broken_train_is_set_aside_and_a_broken_part_of_none_is_nothing(
    folder, broken, complaint
):
    parts = [hop("p", "A", "B", 0), broken]
    timetable = read(folder, document(parts, [train(1, "p"), train(2, "q")]))
    [(number, why)] = timetable.broken
    assert (list(runs(timetable)), number, complaint in why) == (["1"], "2", True)
    assert read(folder, document(parts, [train(1, "p")])).broken == ()


@pytest.mark.parametrize(("way_back", "platforms"), [("single", 1), ("down", None)])
def test_a_halt_on_single_track_holds_one_train(folder, way_back, platforms):
    halt = point("B", tag("propOperational", orderChangeable="false"))
    parts = [
        part(a, call(a, dep=0, track=track), call("B", 5, 6, track=track), call(c, 10))
        for a, c, track in (("A", "C", "single"), ("C", "A", way_back))
    ]
    stations = read(folder, document(parts, points=[point("A"), halt, point("C")])).stations
    assert [station.platforms for station in stations] == [None, platforms, None]
