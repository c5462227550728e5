"""From one number for each place to the entries of `disturbances`."""

import numpy as np

from maxrail.algebra.integers import Mask
from maxrail.analysis.simulation.noise import Doubles
from maxrail.analysis.simulation.places import minimum_left_out, places_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.laws import START
from maxrail.network.schema import Disturbance
from maxrail.network.units import SECOND

FITTED_KINDS = (START, "run", "dwell")
# Even a leg on which delay neither grows nor shrinks takes some trains longer, and some less long.
_SCATTER = 0.03
_MOST_SLACK_OF_A_RUN = 0.5


class PlaceLaws:
    """A place's *excess* is the time that a late train needs there on average, beyond its minimum,
    or beyond its scheduled time if the file gives no minimum. Only then can it be negative."""

    def __init__(self, graph: EventGraph) -> None:
        self.places = places = places_of(graph)
        self.kind = np.array([kind for kind, _, _ in places.names])
        size, free = len(places.names), minimum_left_out(graph)
        self._free = np.bincount(places.of_process, free, size) > 0
        lasts = np.zeros(size)
        if graph.scheduled_ms is not None:
            np.maximum.at(lasts, places.of_process[free], graph.scheduled_ms[free])
        self._scatter = np.where(self.kind == "run", _SCATTER, 0) * lasts
        most_slack = np.where(self.kind == "run", _MOST_SLACK_OF_A_RUN, 1) * lasts
        self.least_excess: Doubles = self._scatter - most_slack

    def extra_and_slack(self, excess: Doubles) -> tuple[Doubles, Doubles]:
        """The mean of each place's law, and its `slack`, which is NaN if the minimum is stated."""
        slack = np.where(self._free, self._scatter + np.maximum(-excess, 0), np.nan)
        return self._scatter + np.maximum(excess, 0), slack

    def entries(self, excess: Doubles, shape: float, fitted: Mask) -> tuple[Disturbance, ...]:
        """The median law of each kind, which serves where there is no other, then the `fitted`."""
        extra, slack = self.extra_and_slack(excess)
        typical = []
        for kind in FITTED_KINDS:
            if (own := fitted & (self.kind == kind)).any():
                usual = np.median(slack[own & self._free]) if (own & self._free).any() else np.nan
                typical.append(_entry((kind, None, None), np.median(extra[own]), usual, shape))
        rows = np.flatnonzero(fitted).tolist()
        return (*typical, *(_entry(self.places.names[n], extra[n], slack[n], shape) for n in rows))


def _entry(
    place: tuple[str, str | None, str | None], extra: float, slack: float, shape: float
) -> Disturbance:
    kind, at, to = place
    law = f"lognormal:{round(extra / SECOND)}s:{shape:.2f}"
    return Disturbance(
        kind, law, at, to, None if np.isnan(slack) else round(slack / SECOND) * SECOND
    )
