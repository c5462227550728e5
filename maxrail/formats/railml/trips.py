"""The dated trips of a railML file."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from maxrail.formats.naming import UniqueIds
from maxrail.formats.railml.calls import CallReader, best_scope
from maxrail.formats.railml.contents import Contents, require_few_calls
from maxrail.formats.railml.days import Calendar
from maxrail.formats.railml.elements import Element
from maxrail.formats.railml.parts import Part
from maxrail.formats.railml.points import plain_signals
from maxrail.formats.railml.trains import Links, Train, portions_of
from maxrail.formats.railml.values import reason
from maxrail.formats.trips.calendar import Days
from maxrail.formats.trips.model import DatedTrip, TripRoute
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_COUPLED_PARTS
from maxrail.network.names import quoted
from maxrail.network.schema import Station


class TripReader:
    """Makes a trip of each portion of each train. A train that cannot be read is set aside."""

    def __init__(
        self, contents: Contents, stations: Mapping[str, Station], evidence: Sequence[Links]
    ) -> None:
        self._contents, self._stations, self._evidence = contents, stations, evidence
        self.calendar, self.signals = Calendar(contents), plain_signals(contents)
        self._calls = CallReader(stations, contents.track_names, self.signals, self.calendar)
        self._ids, self._call_count = UniqueIds(), 0
        self._group_names: dict[Element, str] = {}
        self.trips: list[DatedTrip] = []
        self.portions: list[tuple[str, ...]] = []
        self.broken: list[tuple[str, str]] = []
        self.scopes: set[str] = set()
        self.parts_of: dict[str, list[str]] = {}
        """By trip, in order."""
        self.trips_with: dict[str, list[DatedTrip]] = defaultdict(list)
        """By part. There are several where a train is made up differently on different days."""

    def add(self, train: Train) -> None:
        """Read one train."""
        known = [self._contents.parts[p] for p in train.parts if p in self._contents.parts]
        try:
            self._require_readable(train)
            periods = (part.operating_period for part in known)
            variants = self.calendar.variants(periods, train.position)
        except InputError as error:
            self.broken.append((train.number or train.id, reason(error)))
            return
        self._call_count += len(variants) * sum(len(part.calls) for part in known)
        require_few_calls(self._call_count, train.position)
        for days, running in variants:
            stages = (map(self._contents.parts.__getitem__, stage) for stage in train.stages)
            on_day = (
                [part for part in stage if part.operating_period in running and not part.cancelled]
                for stage in stages
            )
            try:
                self._add_variant(train, [stage for stage in on_day if stage], days)
            except InputError as error:
                self.broken.append((train.number or train.id, reason(error)))

    def _require_readable(self, train: Train) -> None:
        if not train.stages:
            raise InputError("it has no train part", train.position)
        if max(map(len, train.stages)) > MAX_COUPLED_PARTS:
            message = f"its coupled parts are past the limit of {MAX_COUPLED_PARTS}"
            raise InputError(message, train.position)
        for name in train.parts:
            if (part := self._contents.parts.get(name)) is None:
                raise InputError(f"there is no trainPart {quoted(name)}", train.position)
            if part.fault:
                raise part.fault
            if not part.calls:
                raise InputError("one of its parts has no call", part.position)

    def _add_variant(self, train: Train, stages: list[list[Part]], days: Days | None) -> None:
        if not stages:
            return
        scope = best_scope([part for stage in stages for part in stage])
        portions = portions_of(stages, self._evidence)
        made = [self._trip(train, parts, scope, days, parts is portions[0]) for parts in portions]
        for trip, parts in zip(made, portions, strict=True):
            self.parts_of[trip.id] = [part.id for part in parts]
            for part in parts:
                self.trips_with[part.id].append(trip)
        self.trips += made
        self.scopes.add(scope)
        if len(made) > 1:
            self.portions.append(tuple(trip.id for trip in made))

    def _trip(
        self, train: Train, parts: list[Part], scope: str, days: Days | None, is_main: bool
    ) -> DatedTrip:
        category = self._contents.categories.get(parts[0].category)
        public, goods, kind = True, False, ""
        if category is not None:
            goods = category["trainUsage"] == "goods"
            public = not goods and not category.flag("deadrun")
            kind = category["code"] or category["abbreviation"] or category["name"]
        number = train.number or parts[0].number
        return DatedTrip(
            id=self._ids.claim(number or train.id or "train"),
            calls=self._calls.calls(parts, scope, public=public),
            route=self._route(train, parts, kind, is_main)._replace(goods=goods),
            number=number,
            days=days,
            position=parts[0].position,
        )

    def _route(self, train: Train, parts: list[Part], kind: str, is_main: bool) -> TripRoute:
        """The stated line; else the train's group; else its category and its two ends.

        Further portions come and go with demand, so they have a route of their own.
        """
        ends = parts[0].calls[0].point, parts[-1].calls[-1].point
        between = "-".join(sorted({self._stations[end].id for end in ends}))
        name = parts[0].line or f"{kind} {between}".strip()
        aliases = tuple(filter(None, (name, parts[0].line or kind)))
        if not parts[0].line and (group := self._contents.groups.get(train.id)):
            after_first_train = f"{name} {train.number or train.id}"
            name = self._group_names.setdefault(
                group, group["name"] or group["code"] or after_first_train
            )
        name += "" if is_main else " portion"
        return TripRoute(name, name, aliases=aliases)
