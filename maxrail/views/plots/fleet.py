"""`fleet --plot`: cycle time against trains."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from maxrail.planning.fleet.results import Fleet, FleetStep
from maxrail.views.plots.style import BLUE, GREY, RED, new_figure
from maxrail.views.scenes.lettering import short_label
from maxrail.views.terminal import figure as rounded
from maxrail.views.terminal import in_minutes

_MOST_FIGURES = 13
_BEST, _BEST_IN_ORDER, _FOUND = "The best possible", "The best in this order", "Not proven"
_MARKERS = {_BEST: ("o", BLUE), _BEST_IN_ORDER: ("s", BLUE), _FOUND: ("o", "white")}


def _proof(step: FleetStep) -> str:
    return _BEST if step.any_order else _BEST_IN_ORDER if step.optimal else _FOUND


def draw(result: Fleet) -> Figure:
    """Cycle time against trains, with the period and the floor that no fleet gets under."""
    figure = new_figure(8, 4.8)
    axes = figure.add_subplot()
    steps = [
        (step.trains, step.cycle_time, _proof(step))
        for step in result.steps
        if step.cycle_time is not None
    ]
    axes.plot([step[0] for step in steps], [float(step[1]) for step in steps], color=BLUE)
    for label, (marker, fill) in _MARKERS.items():
        if points := [(trains, float(time)) for trains, time, proof in steps if proof == label]:
            axes.plot(*zip(*points, strict=True), marker, color=BLUE, mfc=fill, label=label)
    for trains, time, _ in steps[:: -max(1, -(-len(steps) // _MOST_FIGURES))]:
        axes.annotate(
            rounded(time), (trains, float(time)), (4, 7), textcoords="offset points", size=8.5
        )
    if (period := result.graph.period) is not None:
        axes.axhline(float(period), color=GREY, ls="--", label=f"Period, {in_minutes(period)}")
    if result.floor is not None and result.floor > 0:
        order = "" if result.floor_any_order else " in this order"
        label = f"No fleet gets under {in_minutes(result.floor)}{order}"
        axes.axhline(float(result.floor), color=RED, ls=":", label=label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.margins(x=0.08, y=0.12)
    axes.set(xlabel="Trains", ylabel="Cycle time (minutes)")
    axes.set_title(f"Fleet: {short_label(result.graph.network.name or 'network', 60)}")
    axes.grid(True)
    if steps:
        figure.legend(loc="outside lower left", ncols=2)
    return figure
