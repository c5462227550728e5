"""`recovery --plot`: the matrix as a heat map."""

from itertools import product

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from maxrail.analysis.robustness.recovery import Recovery
from maxrail.graph.event_graph import EventGraph
from maxrail.views.plots.style import INK, new_figure
from maxrail.views.scenes.lettering import short_label

_MOST_NAMED, _MOST_NUMBERED, _MOST_CELLS = 40, 16, 700


def draw(graph: EventGraph, result: Recovery) -> Figure:
    """A heat map, darker for less recovery time. Where events outnumber the pixels, each cell
    shows the least of several."""
    matrix, size = result.matrix, graph.event_count
    blocks = np.arange(0, size, -(-size // _MOST_CELLS))
    shown = np.minimum.reduceat(np.minimum.reduceat(matrix, blocks, axis=0), blocks, axis=1)
    finite = shown[np.isfinite(shown)]
    most = float(np.percentile(finite, 100 if size <= _MOST_NAMED else 90)) if len(finite) else 1
    figure = new_figure(9, 8)
    axes = figure.add_subplot()
    image = axes.imshow(
        np.ma.masked_invalid(shown),
        cmap=colormaps["viridis"].with_extremes(bad="white"),
        vmin=0,
        vmax=most or 1,
        extent=(-0.5, size - 0.5, size - 0.5, -0.5),
        interpolation="nearest",
    )
    label = "Minutes of delay that do not get there (white: none ever does)"
    figure.colorbar(
        image, label=label, shrink=0.7, extend="neither" if size <= _MOST_NAMED else "max"
    )
    places, names, noun = _ticks(graph)
    axes.set_xticks(
        places, names, rotation=90 if max(map(len, names), default=0) > 3 else 0, size=8
    )
    axes.set_yticks(places, names, size=8)
    axes.set(xlabel=f"Delayed {noun}", ylabel=f"Affected {noun}")
    figure.suptitle(
        f"Recovery times: {short_label(graph.network.name or 'network', 60)}",
        x=0.02,
        ha="left",
        weight="bold",
    )
    for row, column in product(range(size if size <= _MOST_NUMBERED else 0), repeat=2):
        if np.isfinite(time := matrix[row, column]):
            colour = "white" if time < 0.6 * most else INK
            axes.text(column, row, f"{time:.3g}", ha="center", va="center", color=colour, size=8)
    return figure


def _ticks(graph: EventGraph) -> tuple[list[float], list[str], str]:
    """Axis labels: every event if they fit, else each line's first, else evenly spaced ones."""
    size = graph.event_count
    firsts = np.flatnonzero(np.diff(graph.event_line, prepend=-2))
    by_line = size > _MOST_NAMED and len(firsts) > 1 and graph.event_line.min() >= 0
    places: list[float] = []
    for event in firsts.tolist() if by_line else range(size):
        if not places or event - places[-1] >= size / _MOST_NAMED:
            places.append(event)
    if by_line:
        names = [graph.lines[graph.event_line[int(event)]].label for event in places]
        return (
            [place - 0.5 for place in places],
            [short_label(n, 18) for n in names],
            "events, by line",
        )
    return places, [short_label(graph.event_ids[int(event)], 24) for event in places], "event"
