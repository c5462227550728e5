"""How far a search's answers are proven, and the words for that."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from math import ceil, inf

from maxrail.graph.labels import circuit_label, place, station_names
from maxrail.graph.workings import VehiclePool, vehicle_pools
from maxrail.network.names import list_text
from maxrail.network.option_names import function_or_command
from maxrail.network.tables import RESOURCE_KINDS, ProcessKind
from maxrail.network.units import minutes, minutes_text
from maxrail.planning.fleet.bounds import trains_to_beat
from maxrail.planning.fleet.redrafting import Redrafting
from maxrail.planning.fleet.search import CycleMillis, Search


class Claims:
    """A search keeps one order of trains, or drafts one. Only a bound says more than that."""

    def __init__(self, search: Search, untried: list[int]) -> None:
        self._search, self._graph = search, search.graph
        self._drafted = isinstance(search, Redrafting)
        graph = self._graph
        paired = graph.of_kind((ProcessKind.TRANSFER, ProcessKind.COUPLING))
        self.order_matters = bool(
            len(graph.occupations)
            or graph.of_kind(RESOURCE_KINDS).any()
            or (paired.any() and (self._drafted or graph.time_ms is not None))
            or untried
            or any(route.shared_fleet for route in graph.routes)
        )
        self.untried = tuple(dict.fromkeys(place(graph, graph.target[p]) for p in untried))
        """The stations at which some turn was given no spare train."""
        self.in_this_order = ""
        """What a claim must add, unless a bound proves it."""
        if self.order_matters:
            orders = "the orders that were drafted" if self._drafted else "this order of trains"
            self.in_this_order = f" in {orders}"

    @cached_property
    def _pools(self) -> list[VehiclePool]:
        return vehicle_pools(self._graph)

    def _track_allows_no_less(self, cycle_ms: CycleMillis) -> bool:
        track = self._search.busiest_track
        return track is not None and cycle_ms <= track.millis

    def is_best_in_any_order(self, trains: int, cycle_ms: CycleMillis) -> bool:
        """Whether a cycle time that is the best in the search's order is the best in all."""
        if not self.order_matters or cycle_ms <= 0 or self._track_allows_no_less(cycle_ms):
            return True
        afresh = self._search.afresh
        return (
            cycle_ms < inf
            and trains_to_beat(self._pools, Fraction(cycle_ms), afresh=afresh) > trains
        )

    def fewest_in_any_order(self, target: Fraction) -> int:
        """A lower bound on the trains for a cycle time."""
        return sum(ceil(pool.work_ms / target) for pool in self._pools)

    @property
    def floor_holds_in_any_order(self) -> bool:
        """Whether there is a floor that no other order of trains gets under."""
        floor = self._search.floor
        return -inf < floor < inf and (not self.order_matters or self._track_allows_no_less(floor))

    def floor_reason(self) -> str | None:
        """What sets the floor, in a sentence."""
        search = self._search
        if not -inf < search.floor < inf:
            return None
        needs = f"{minutes_text(minutes(Fraction(search.floor)))} min"
        if search.floor_circuit is None:
            assert search.busiest_track is not None
            names = station_names(self._graph)
            ends = " and ".join(names.get(at, at) for at in search.busiest_track.track.stations)
            return f"Track is the limit: the trains between {ends} need {needs}."
        graph, circuit = search.floor_circuit
        cause = "Connections are" if ProcessKind.TRANSFER in graph.kind[circuit] else "Track is"
        order = "" if self.floor_holds_in_any_order else self.in_this_order
        return (
            f"{cause} the limit: the circuit {circuit_label(graph, circuit)} needs {needs}{order}."
        )

    def no_room(self) -> str | None:
        """Where more trains were found to have no room."""
        names = station_names(self._graph)
        full = list_text([names[at] for at in sorted(self._search.full_stations)], most=5)
        return f"There is no room for more trains to stand at {full}." if full else None

    def left_out(self) -> str | None:
        """Where no spare train was tried, and why."""
        if not self.untried:
            return None
        return (
            f"No spare train was tried at some turns at {list_text(self.untried, most=5)}, as the "
            "file could not say that it stands there (as with 'return: symmetric'), or a 'max' "
            "forbids it."
        )

    def other_orders(self) -> str:
        """What to try where an answer holds for one order only."""
        search = function_or_command("search_timetable", "timetable --search")
        return f"Another order may do better: {search} looks for one."

    def assumptions(self, *, all_proven: bool) -> Iterator[str]:
        """The limits of the search. The order is none if bounds have proven every answer."""
        if self.order_matters and not all_proven:
            yield (
                "Each fleet is judged by the timetable that maxrail drafts for it. "
                if self._drafted
                else "Trains keep their order on shared track, and their connections. "
            ) + self.other_orders()
        if (untried := self.left_out()) and not all_proven:
            yield untried
        if full := self.no_room():
            yield full
