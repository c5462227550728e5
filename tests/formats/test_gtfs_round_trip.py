"""Random periodic timetables, written as GTFS and imported again. Times are in seconds."""

import random
from dataclasses import dataclass
from itertools import product

import pytest

import maxrail
from maxrail.graph.workings import fleet_size
from tests.support import write_files

WEEK = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
DAY = 86_400


@dataclass
class Route:
    """It runs from its own terminus through the hub to another, and back."""

    name: str
    every: int
    first: int
    runs: tuple[int, int]
    dwell: int
    layover: int
    trains: int
    style: str

    @property
    def trip_lasts(self):
        return sum(self.runs) + self.dwell

    def start(self, way, number):
        return self.first + number * self.every + way * (self.trip_lasts + self.layover)

    def calls(self, way):
        before = self.runs[way]
        stops = [f"{self.name}0", "Hub", f"{self.name}1"][:: -1 if way else 1]
        times = [(0, 0), (before, before + self.dwell), (self.trip_lasts,) * 2]
        return list(zip(stops, times, strict=True))

    def at_hub(self, way, number):
        return tuple(self.start(way, number) + time for time in self.calls(way)[1][1])


def random_route(rng, name, every):
    style = rng.choice(["plain", "frequencies", "blocks", "linked"])
    runs, dwell = (rng.randrange(4, 60) * 30, rng.randrange(4, 60) * 30), rng.choice([0, 30, 120])
    # Only a feed that says which vehicle goes on can have very short or very long layovers.
    stated = style in ("blocks", "linked")
    least = 30 if stated else 300
    layover = least + rng.randrange(every * (1 + stated) // 30) * 30
    trains = -(-(2 * (sum(runs) + dwell) + layover + least) // every) + stated * rng.randrange(2)
    return Route(name, every, rng.randrange(every // 30) * 30, runs, dwell, layover, trains, style)


def clock(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


class Timetable:
    def __init__(self, rng):
        self.rng = rng
        self.period = 60 * rng.choice([7, 12, 20, 30, 40, 45, 60, 60, 90, 120])
        counts = [n for n in (1, 2, 3, 4) if self.period % (30 * n) == 0]
        intervals = [self.period, *(self.period // rng.choice(counts) for _ in range(3))]
        self.routes = [random_route(rng, *r) for r in zip("ABCD", intervals, strict=True)]
        self.routes = self.routes[: rng.randint(2, 4)]
        self.opens = 3600 * rng.choice([5, 8, 13, 19])
        self.closes = self.opens + 3600 * rng.randint(7, 9)
        self.tables = {name: [] for name in ("trips", "stop_times", "frequencies", "transfers")}
        self.connections = set()
        for route, way in product(self.routes, (0, 1)):
            self.write_trips(route, way)
        self.write_transfers(*rng.sample(self.routes, 2))

    def numbers(self, route, way):
        return [n for n in range(-99, 1200) if self.opens <= route.start(way, n) < self.closes]

    def write_trips(self, route, way):
        numbers = self.numbers(route, way)
        for number in numbers[:1] if route.style == "frequencies" else numbers:
            trip, start = f"{route.name}{way}.{number}", route.start(way, number)
            block = f"{route.name}{number % route.trains}" * (route.style == "blocks")
            self.tables["trips"].append(f"{route.name},daily,{trip},{block}")
            for place, (stop, times) in enumerate(route.calls(way)):
                arrives, leaves = (clock(start + time) for time in times)
                self.tables["stop_times"].append(f"{trip},{arrives},{leaves},{stop},{place * 5}")
            if route.style == "frequencies":
                span = f"{clock(start)},{clock(self.closes)}"
                self.tables["frequencies"].append(f"{trip},{span},{route.every},1")
            following = number + way * route.trains
            if route.style == "linked" and following in self.numbers(route, 1 - way):
                self.tables["transfers"].append(f",,,,{trip},{route.name}{1 - way}.{following},5,")

    def write_transfers(self, feeder, receiver):
        by_trip = "frequencies" not in (feeder.style, receiver.style) and self.rng.random() < 0.5
        if not by_trip:
            self.tables["transfers"].append(f"Hub,Hub,{feeder.name},{receiver.name},,,1,0")
        for way, onward in [(0, 1)] if by_trip else product((0, 1), repeat=2):
            existing, later = set(self.numbers(receiver, onward)), by_trip * self.rng.randrange(2)
            for number in self.numbers(feeder, way):
                arrives = feeder.at_hub(way, number)[0]
                leaving = later - (receiver.at_hub(onward, 0)[1] - arrives) // receiver.every
                wait = receiver.at_hub(onward, leaving)[1] - arrives
                self.connections.add((feeder.name, receiver.name, arrives % self.period, wait))
                if by_trip and leaving in existing:
                    trips = f"{feeder.name}{way}.{number},{receiver.name}{onward}.{leaving}"
                    self.tables["transfers"].append(f"Hub,Hub,,,{trips},1,0")

    def files(self):
        sides = ",".join(f"from_{what}_id,to_{what}_id" for what in ("stop", "route", "trip"))
        headers = {
            "trips": "route_id,service_id,trip_id,block_id",
            "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
            "frequencies": "trip_id,start_time,end_time,headway_secs,exact_times",
            "transfers": f"{sides},transfer_type,min_transfer_time",
            "stops": "stop_id",
            "routes": "route_id,route_type",
            "calendar": f"service_id,{WEEK},start_date,end_date",
        }
        tables = self.tables | {
            "stops": ["Hub", *(f"{route.name}{end}" for route in self.routes for end in (0, 1))],
            "routes": [f"{route.name},2" for route in self.routes],
            "calendar": ["daily,1,1,1,1,1,1,1,20300107,20300203"],
        }
        return {
            f"{name}.txt": "\n".join([headers[name], *self.rng.sample(rows, len(rows))])
            for name, rows in tables.items()
        }


def connections_in(graph):
    def name(event):
        return graph.lines[graph.event_line[event]].name

    transfers = [
        p for p in range(graph.process_count) if graph.process_facts(p)["kind"] == "transfer"
    ]
    return {
        (
            name(graph.source[p]),
            name(graph.target[p]),
            graph.time_ms[graph.source[p]] % graph.period_ms // 1000,
            graph.scheduled_ms[p] // 1000,
        )
        for p in transfers
    }


@pytest.mark.parametrize("seed", [*range(20), 33, 181])
def test_a_feed_gives_back_its_period_routes_fleet_and_connections(tmp_path, seed):
    timetable = Timetable(random.Random(seed))
    feed = write_files(tmp_path, timetable.files())
    last = timetable.closes - timetable.period
    anywhere = timetable.rng.randrange(timetable.opens, last)
    # A time after midnight may be asked for either way, if that moves no minute of the period.
    anywhere %= DAY if DAY % timetable.period == 0 else 2 * DAY
    for start in (None, *map(clock, (timetable.opens, anywhere, last))):
        graph = maxrail.build_graph(maxrail.import_timetable(feed, start=start))
        assert graph.period * 60 == timetable.period
        assert {line.name for line in graph.lines} == {route.name for route in timetable.routes}
        assert fleet_size(graph) == sum(route.trains for route in timetable.routes)
        assert connections_in(graph) == timetable.connections
        assert maxrail.check(graph, strict=True).findings == ()
