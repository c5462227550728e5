"""`recovery --plot`: the matrix as a heat map."""

from itertools import product

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maxrail.algebra.integers import Indices
from maxrail.analysis.robustness.recovery import Recovery
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import is_labelled, place, station_name, which_train
from maxrail.network.tables import EventKind
from maxrail.views.plots.style import INK, new_figure
from maxrail.views.scenes.lettering import short_label
from maxrail.views.wording.title import title_of

_MOST_NAMED, _MOST_NUMBERED, _MOST_CELLS = 52, 16, 700
_SIDES = {EventKind.DEPARTURE: "dep", EventKind.ARRIVAL: "arr", EventKind.PASS: "pass"}


def draw(graph: EventGraph, result: Recovery) -> Figure:
    """A heat map, darker for less recovery time, with a block for each line. Where events outnumber
    the pixels, each cell shows the least of several."""
    size, events = graph.event_count, np.argsort(graph.event_line, kind="stable")
    blocks = np.arange(0, size, -(-size // _MOST_CELLS))
    rows = np.stack([result.matrix[part].min(axis=0) for part in np.split(events, blocks[1:])])
    shown = np.minimum.reduceat(rows[:, events], blocks, axis=1)
    finite = shown[np.isfinite(shown)]
    most = float(np.percentile(finite, 100 if size <= _MOST_NAMED else 90)) if len(finite) else 1
    figure = new_figure(*((9, 8) if size <= _MOST_NUMBERED else (11, 10)))
    axes = figure.add_subplot()
    image = axes.imshow(
        np.ma.masked_invalid(shown),
        cmap=colormaps["viridis"].with_extremes(bad="white"),
        vmin=0,
        vmax=most or 1,
        extent=(-0.5, size - 0.5, size - 0.5, -0.5),
        interpolation="nearest",
        aspect="auto",
    )
    label = "Minutes of delay that do not get there (white: none ever does)"
    figure.colorbar(
        image, label=label, shrink=0.7, extend="neither" if size <= _MOST_NAMED else "max"
    )
    places, names = _station_ticks(graph, events)
    axes.set_xticks(places, names, rotation=90 * (max(map(len, names)) > 3), size=7.5)
    axes.set_yticks(places, names, size=7.5)
    axes.set(xlabel="Where the delay starts", ylabel="Where it is felt")
    _mark_lines(axes, graph, events)
    title = f"Recovery times: {short_label(title_of(graph), 60)}"
    figure.suptitle(title, x=0.02, ha="left", weight="bold")
    for row, column in product(range(size if size <= _MOST_NUMBERED else 0), repeat=2):
        if np.isfinite(time := shown[row, column]):
            colour = "white" if time < 0.6 * most else INK
            axes.text(column, row, f"{time:.3g}", ha="center", va="center", color=colour, size=8)
    return figure


def _station_ticks(graph: EventGraph, events: Indices) -> tuple[list[int], list[str]]:
    """Every event if they fit. Else evenly spaced ones, by their station alone."""
    places = list(range(0, len(events), -(-len(events) // _MOST_NAMED)))
    names = []
    for event in events[places].tolist():
        name = short_label(place(graph, event), 24)
        if len(events) <= _MOST_NAMED and is_labelled(graph, event):
            name += f" {_SIDES[EventKind(graph.event_kind[event])]}"
            towards = int(graph.event_towards[event])
            heading = towards >= 0 and towards != graph.event_station[event]
            way = f" to {short_label(station_name(graph, towards), 16)}" if heading else ""
            name += which_train(graph, event) if graph.time_ms is not None else way
        names.append(name)
    return places, names


def _mark_lines(axes: Axes, graph: EventGraph, events: Indices) -> None:
    """Rule off each line's block, and name it above and on the right, while room lasts."""
    lines, firsts, counts = np.unique(
        graph.event_line[events], return_index=True, return_counts=True
    )
    if lines[-1] < 0:
        return
    for edge in (firsts[1:] - 0.5).tolist() if len(lines) <= 2 * _MOST_NAMED else ():
        for rule in (axes.axhline, axes.axvline):
            rule(edge, color="white", lw=1.2 if len(lines) < 20 else 0.4)
    middles: dict[float, str] = {}
    last = -float(len(events))
    for line, middle in zip(lines.tolist(), (firsts + (counts - 1) / 2).tolist(), strict=True):
        if line >= 0 and middle - last >= len(events) / (_MOST_NAMED + 8):
            middles[middle], last = short_label(graph.lines[line].label, 24), middle
    room = 110 * counts.min() / len(events)
    upright = 90 * (max(map(len, middles.values())) > room)
    above, right = axes.secondary_xaxis("top"), axes.secondary_yaxis("right")
    above.set_xticks(list(middles), middles.values(), size=8, weight="bold", rotation=upright)
    right.set_yticks(list(middles), middles.values(), size=8, weight="bold")
