"""`simulate --observed --plot`: the forecast beside the observed punctuality."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maxrail.analysis.simulation.observed import ObservedPunctuality
from maxrail.analysis.simulation.simulate import Simulation
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_names
from maxrail.views.plots.style import BLUE, GREY, INK, RED, new_figure
from maxrail.views.results.observed import furthest_first, points
from maxrail.views.scenes.lettering import short_label
from maxrail.views.terminal import in_minutes
from maxrail.views.wording.shares import percent

_MOST_ROWS = 16


def draw(graph: EventGraph, result: Simulation) -> Figure:
    """Every station as a dot, then the lines and the stations whose forecast is furthest out."""
    observed = result.observed
    assert observed is not None
    figure = new_figure(13, 5.4)
    widths = [1.5, *[1] * bool(observed.lines), 1]
    dots, *panels = figure.subplots(1, len(widths), width_ratios=widths)
    stations = observed.stations.values()
    dots.plot([0, 100], [0, 100], color=GREY, lw=1)
    dots.scatter(
        [100 * station.punctuality for station in stations],
        [100 * (station.forecast or 0) for station in stations],
        s=22,
        color=BLUE,
        alpha=0.7,
        clip_on=False,
        zorder=3,
    )
    dots.set(xlim=(0, 100), ylim=(0, 100), xlabel="Observed (%)", ylabel="Simulated (%)")
    dots.set_title(f"All stations: out by {points(observed.error)} on average", size=10)
    dots.grid()
    if observed.lines:
        _pairs(panels[0], "Lines", observed.lines, {})
    _pairs(panels[-1], "Stations", observed.stations, station_names(graph))
    name = short_label(graph.network.name or "network", 60)
    title = f"At most {in_minutes(result.late)} late, simulated and observed: {name}"
    figure.suptitle(title, x=0.01, ha="left", weight="bold")
    keys = (
        f"Observed {observed.hours}: {percent(observed.punctuality)}",
        f"Simulated: {percent(result.punctuality)}",
    )
    figure.legend(panels[-1].lines, keys, loc="outside lower right", ncols=2)
    return figure


def _pairs(
    axes: Axes, title: str, groups: Mapping[str, ObservedPunctuality], names: Mapping[str, str]
) -> None:
    shown = furthest_first(groups)[:_MOST_ROWS]
    rows = range(len(shown))
    facts = [100 * group.punctuality for _, group in shown]
    forecasts = [float("nan") if g.forecast is None else 100 * g.forecast for _, g in shown]
    axes.hlines(rows, facts, forecasts, color=GREY, lw=1.5)
    axes.plot(facts, rows, "D", color=RED, ms=5, clip_on=False)
    axes.plot(forecasts, rows, "o", color=BLUE, ms=6, clip_on=False)
    labels = [short_label(names.get(name, name), 24) for name, _ in shown]
    axes.set_yticks(rows, labels, color=INK)
    axes.set(xlim=(0, 100), ylim=(len(shown) - 0.4, -0.6), xlabel="Punctual (%)")
    cut = f": the {len(shown)} furthest out" if len(shown) < len(groups) else ""
    axes.set_title(title + cut, size=10)
    axes.grid(axis="x")
