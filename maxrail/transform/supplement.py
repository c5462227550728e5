"""The slack in scheduled runs, which few sources state."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from maxrail.compile.build import build_graph
from maxrail.compile.lines.layout import laid_out_routes
from maxrail.network.schema import Network
from maxrail.network.tables import ProcessKind
from maxrail.network.units import decimal_text
from maxrail.transform.rewrite import spelled_out

_NO_SLACK = "Runs have no slack"


def slack_assumption(share: Fraction, *, some_stated: bool = False) -> str:
    """Says how much longer than their minimum the scheduled runs are taken to be."""
    if share:
        return f"Scheduled runs are taken to be {decimal_text(share * 100, 3)}% over their minimum."
    return (
        f"{_NO_SLACK}{' where the source states no minimum' * some_stated}, so a late train never "
        "gains time on the way. --supplement 5% gives them some."
    )


def with_supplement(network: Network, share: Fraction) -> Network:
    """Lower each minimum running time until the scheduled one is `share` longer.

    One that the timetable breaks is kept, so that it is still found.
    """
    graph = build_graph(network)
    if graph.scheduled_ms is None:
        return network.noting("The supplement has no effect, since there is no timetable.")

    routes, _ = laid_out_routes(network, network.period_ms)
    for route in routes:
        for index, step in enumerate(route.steps):
            if step.kind == ProcessKind.RUN:
                run = route.times[index + 1] - route.times[index]
                if step.minimum <= run:
                    step.minimum = min(step.minimum, run // (1 + share))

    listed = graph.is_listed
    scheduled = np.maximum(graph.scheduled_ms[listed], 0)
    minimum = network.processes.minimum.copy()
    runs = np.flatnonzero((network.processes.kind == ProcessKind.RUN) & (minimum <= scheduled))
    factor = 1 + share
    allowed = scheduled[runs].astype(object) * factor.denominator // factor.numerator
    minimum[runs] = np.minimum(minimum[runs], allowed)
    others = (text for text in network.assumed if not text.startswith(_NO_SLACK))
    return replace(
        network,
        lines=tuple(map(spelled_out, routes)),
        processes=replace(network.processes, minimum=minimum),
        assumed=tuple(others),
    ).assuming(slack_assumption(share))
