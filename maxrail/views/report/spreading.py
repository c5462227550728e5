"""A delay's course over the map, as data for the time slider."""

from math import ceil, floor

from maxrail.analysis.delay.propagation import lateness_of
from maxrail.checking.overview import Overview
from maxrail.graph.labels import sentence, train_name
from maxrail.network.units import MINUTE
from maxrail.views.json_output import Json
from maxrail.views.scenes.network_map import MapScene
from maxrail.views.terminal import visible

_MOST_EVENTS = 20_000


def spreading_data(facts: Overview, scene: MapScene) -> Json:
    """Each of `moves` is a late train from one event to its next: two times, two places, its delay
    and its name. Times are minutes."""
    assert facts.delay is not None
    graph, place_of, period = facts.graph, facts.geography.place_of, float(facts.delay.period)
    late = lateness_of(facts.delay)[:_MOST_EVENTS]
    actual = {(e.event, e.period): (e.scheduled + e.usual + e.delay) / MINUTE for e in late}
    continuing, trains, moves = set(), dict[str, int](), []
    for entry in late:
        here = ahead = int(place_of[entry.event])
        leaves = arrives = actual[entry.event, entry.period]
        name = trains.setdefault(visible(sentence(train_name(graph, entry.event))), len(trains))
        delay = round(entry.delay / MINUTE, 2)
        if (entry.event, entry.period) not in continuing:
            moves.append(
                [round(leaves - entry.delay / MINUTE, 2), round(leaves, 2), here, here, delay, name]
            )
        if (process := graph.next_process[entry.event]) >= 0:
            following = int(graph.target[process]), entry.period + int(graph.tokens[process])
            arrives = actual.get(following, leaves + int(graph.minimum_ms[process]) / MINUTE)
            ahead = int(place_of[following[0]])
            continuing.add(following)
        moves.append([round(leaves, 2), round(arrives, 2), here, ahead, delay, name])
    used = {place for move in moves for place in move[2:4]}
    start = floor(min((move[0] for move in moves), default=0))
    return {
        "start": start,
        "end": ceil(max((move[1] for move in moves), default=start + period)) + 1,
        "places": {
            place: {"name": visible(scene.names[int(place)]), "at": scene.points.get(int(place))}
            for place in used
        },
        "trains": list(trains),
        "moves": moves,
    }
