"""A station's platforms as resources: all of them together, and each one that trains name."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from maxrail.compile.resources.stands import Stand
from maxrail.compile.resources.table import Hold, OccupationTable
from maxrail.compile.resources.tracks import Tracks
from maxrail.graph.resources import Resource, ResourceKind
from maxrail.network.schema import Defaults, Station


def add_platforms(
    table: OccupationTable,
    station: Station,
    stands: Sequence[Stand],
    tracks: Tracks,
    defaults: Defaults,
) -> None:
    """A station with no `platforms` holds any number, but shows how many it would need."""
    count = station.platforms
    whole = Resource(
        ResourceKind.STATION,
        (station.id,),
        station,
        clear=defaults.clear if station.clear is None else station.clear,
        capacity=len(count) if isinstance(count, tuple) else count,
    )
    holds = []
    named: dict[str, list[list[Hold]]] = defaultdict(list)
    for stand in stands:
        stops = [call.stop for call in stand.calls]
        names = {stop.platform for stop in stops} - {None}
        in_siding = any(stop.no_platform for stop in stops)
        # A vehicle that is shunted holds each of the two tracks only for its dwell.
        apart = [Stand(stand.arrival, None), Stand(None, stand.departure)]
        shunted = len(names) > 1 or (in_siding and names)
        for part in apart if shunted else [stand]:
            for name in {call.stop.platform for call in part.calls}:
                if name is not None:
                    named[name].append([part.hold(tracks)])
                    if in_siding:
                        holds.append([part.hold(tracks)])
        if not in_siding:
            holds.append([stand.hold(tracks)])
    table.add(whole, holds)
    # With one platform, its name says nothing more.
    for name in sorted(named) if whole.capacity != 1 else ():
        table.add(replace(whole, name=name, capacity=1), named[name])
