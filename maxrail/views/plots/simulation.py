"""`simulate --plot`: punctuality by line and by station."""

from matplotlib.figure import Figure

from maxrail.analysis.simulation.simulate import Simulation
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import line_names, sentence, station_names
from maxrail.views.plots.style import BLUE, INK, new_figure
from maxrail.views.results.simulation import laws_text, worst_first
from maxrail.views.scenes.lettering import short_label
from maxrail.views.terminal import in_minutes
from maxrail.views.wording.shares import percent

_MOST_BARS = 25


def draw(graph: EventGraph, result: Simulation) -> Figure:
    """Punctuality of lines and stations, the worst first, each with its 95% interval."""
    panels = [
        (title, [(sentence(names[name]), group) for name, group in worst_first(groups)])
        for title, groups, names in (
            ("Lines", result.lines, line_names(graph)),
            ("Stations", result.stations, station_names(graph)),
        )
        if groups
    ] or [("Network", [("All events", result)])]
    tallest = min(max(len(rows) for _, rows in panels), _MOST_BARS)
    figure = new_figure(10, 2 + 0.24 * tallest)
    for axes, (title, rows) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
    ):
        shown = rows[:_MOST_BARS]
        shares = [100 * group.punctuality for _, group in shown]
        bounds = [group.punctuality_interval or (group.punctuality,) * 2 for _, group in shown]
        errors = [
            [abs(100 * b[side] - s) for b, s in zip(bounds, shares, strict=True)] for side in (0, 1)
        ]
        axes.barh(range(len(shown)), shares, 0.7, xerr=errors, color=BLUE, alpha=0.85)
        for row, (_, group) in enumerate(shown):
            axes.text(102, row, percent(group.punctuality), va="center", size=8.5)
        whole = axes.axvline(100 * result.punctuality, color=INK, ls="--", lw=1)
        axes.set_yticks(range(len(shown)), [short_label(name, 24) for name, _ in shown])
        axes.set(xlim=(0, 116), xticks=range(0, 101, 20), ylim=(tallest - 0.4, -0.6))
        axes.set_xlabel(f"At most {in_minutes(result.late)} late (%)")
        axes.set_title(
            title if shown == rows else f"{title}: the {len(shown)} worst of {len(rows):,}", size=10
        )
        axes.grid(axis="x")
    laws = laws_text(result.disturb, result.local_laws)
    name = short_label(graph.network.name or "network", 60)
    figure.suptitle(f"Punctuality: {name}", x=0.01, ha="left", weight="bold")
    key = f"Whole network: {percent(result.punctuality)}, with {laws}. Whiskers are 95% intervals."
    figure.legend([whole], [short_label(key, 130)], loc="outside lower left")
    return figure
