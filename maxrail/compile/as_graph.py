"""Lets a public function take a network wherever it takes a graph."""

import maxrail
from maxrail.graph.event_graph import EventGraph
from maxrail.network.schema import Network


def as_graph(source: EventGraph | Network) -> EventGraph:
    """A graph as it is, or a network compiled with no options."""
    if isinstance(source, Network):
        # The public function, which goes on to seek a better order if a draft's is unstable.
        return maxrail.build_graph(source)
    if not isinstance(source, EventGraph):
        raise TypeError(
            f"Expected a Network or an EventGraph, not {type(source).__name__}. "
            "`load` reads a file."
        )
    return source
