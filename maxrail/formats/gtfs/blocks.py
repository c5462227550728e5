"""The turnarounds that a feed states through `block_id`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.formats.gtfs.journeys import Journey
from maxrail.formats.gtfs.patterns import Pattern
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import ProcessKind
from maxrail.network.units import DAY, Millis
from maxrail.transform.added_processes import AddedProcess


def block_turns(
    graph: EventGraph, patterns: Sequence[Pattern], day: Sequence[Journey], turn: Millis, cap: bool
) -> list[AddedProcess]:
    """Each trip into its block's next, where the model's trips close a circuit that way.

    With `cap`, a turn that is scheduled under `turn` needs only what it has.
    """
    period = graph.period_ms or DAY
    trains = [
        (route, train, journey)
        for route, pattern in zip(graph.routes, patterns, strict=True)
        for train, journey in enumerate(pattern.journeys)
        if not route.closed
    ]
    in_model = {(j.route.id, j.halts, j.start % period): n for n, (_, _, j) in enumerate(trains)}
    following = _next_in_block(day, period)
    pairs, ties = [], []
    for number, (route, train, journey) in enumerate(trains):
        onward, start = following.get(id(journey), (journey, -1))
        successor = in_model.get((onward.route.id, onward.halts, start % period))
        lasts = start - journey.start - journey.halts[-1].arrival
        if successor is not None and lasts >= 0:
            next_route, next_train, modelled = trains[successor]
            source = route.occurrence(len(route.points) - 1, train)[0]
            target, tokens = (
                next_route.occurrence(0, next_train)[0],
                (start - modelled.start) // period,
            )
            pairs.append((number, successor))
            ties.append(
                AddedProcess(
                    source, target, tokens, min(turn, lasts) if cap else turn, ProcessKind.TURN
                )
            )
    closed = Digraph(len(trains), *np.array(pairs, dtype=np.intp).reshape(-1, 2).T).on_circuit
    return [tie for tie, keep in zip(ties, closed, strict=True) if keep]


def _next_in_block(day: Sequence[Journey], period: Millis) -> dict[int, tuple[Journey, Millis]]:
    blocks = defaultdict(list)
    for journey in day:
        if journey.block:
            blocks[journey.block].append(journey)
    following: dict[int, tuple[Journey, Millis]] = {}
    for block in blocks.values():
        following |= {id(first): (second, second.start) for first, second in pairwise(block)}
        if period == DAY and block[-1].halts[-1].station == block[0].halts[0].station:
            following[id(block[-1])] = block[0], block[0].start + DAY
    return following
