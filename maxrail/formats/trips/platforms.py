"""The source's platforms, as far as the model can hold trains to them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from maxrail.formats.trips.lines import TrainLine
from maxrail.formats.trips.trains import Link
from maxrail.network.names import counted, list_text
from maxrail.network.schema import Network, Stop
from maxrail.network.units import Millis


def with_platforms(network: Network, lines: Sequence[TrainLine], turns: Iterable[Link]) -> Network:
    """Give each station the platforms that its trains name. A train that names none takes none."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for station in network.stations:
        names[station.id] = dict.fromkeys(station.platform_names)
    for line in network.lines:
        for stop in line.stops:
            if stop.platform is not None:
                names[stop.at][stop.platform] = None
    if not any(names.values()):
        return network.noting("The source names no platforms.")

    line_of = {train: line.line.id for line in lines for train in line.trains}
    moved = list(_moved_while_turning(lines, turns, network.period_ms or 1))
    ends = {(line_of[turn.feeder], turn.arrival) for turn in moved}
    ends |= {(line_of[turn.receiver], turn.departure) for turn in moved}

    def placed(line: str, number: int, stop: Stop) -> Stop:
        takes_none = names[stop.at] and (stop.platform is None or (line, number) in ends)
        return replace(stop, platform=None, no_platform=True) if takes_none else stop

    network = replace(
        network,
        stations=tuple(
            replace(station, platforms=tuple(sorted(names[station.id], key=_in_order)) or None)
            for station in network.stations
        ),
        lines=tuple(
            replace(line, stops=tuple(placed(line.id, *stop) for stop in enumerate(line.stops)))
            for line in network.lines
        ),
    ).noting(f"Took the platforms of {counted(sum(map(bool, names.values())), 'station')}.")
    if not moved:
        return network
    labels = {station.id: station.label for station in network.stations}
    places = sorted({labels[turn.receiver.timing.stations[0]] for turn in moved})
    return network.assuming(
        "Trains that turn onto another platform, or while others use theirs, stand in a siding "
        f"and take none: at {list_text(places, most=5)}."
    )


def _in_order(name: str) -> tuple[int, str]:
    return len(name), name


def _moved_while_turning(
    lines: Sequence[TrainLine], turns: Iterable[Link], period: Millis
) -> Iterable[Link]:
    uses: dict[tuple[str, str | None], list[Millis]] = defaultdict(list)
    for train in (train for line in lines for train in line.trains):
        for number, call in enumerate(train.calls):
            times = {train.arrives(number) % period, train.leaves(number) % period}
            uses[call.station, call.platform] += [t + n * period for t in times for n in (0, 1)]
    for times_used in uses.values():
        times_used.sort()
    for turn in turns:
        arrival, departure = turn.feeder.calls[-1], turn.receiver.calls[0]
        platform = arrival.station, arrival.platform
        if arrival.platform is None and departure.platform is None:
            continue
        since = turn.feeder.end % period
        between = bisect_left(uses[platform], since + turn.lasts) - bisect_right(
            uses[platform], since
        )
        if (
            platform != (departure.station, departure.platform)
            or between > 0
            or turn.lasts >= period
        ):
            yield turn
