"""`capacity --plot --at STATION`: the platform chart."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from maxrail.analysis.capacity.platform_plan import PlatformPlan
from maxrail.graph.event_graph import EventGraph
from maxrail.views.plots.canvas import POINTS_A_PIXEL, draw_labels, new_canvas
from maxrail.views.plots.style import GREY, PALE, RED
from maxrail.views.scenes import platform_chart as chart


def draw(graph: EventGraph, plan: PlatformPlan) -> Figure:
    """A row for each platform, with a bar for each train."""
    scene = chart.platform_scene(graph, plan)
    title = f"Platforms at {plan.station}"
    figure, axes = new_canvas(chart.WIDTH, scene.height, title, chart.platform_summary(graph, plan))
    left, top, right, bottom = scene.frame
    text: dict[str, Any] = {"size": chart.LABEL_SIZE * POINTS_A_PIXEL, "va": "center"}
    for row in scene.rows:
        fill = "#fdeee5" if row.extra else "none"
        size = right - left, row.bottom - row.top
        axes.add_patch(Rectangle((left, row.top), *size, fc=fill, ec="#c5cad3", lw=0.7))
        axes.text(left - 8, row.label_y, row.name, ha="right", **text)
    for x, time in scene.ticks:
        axes.plot([x, x], [top, bottom], color=PALE, lw=0.7, zorder=1)
        axes.text(x, bottom + 13, time, ha="center", **text)
    for bar in scene.bars:
        for end, alpha in ((bar.clear, 0.25), (bar.right, 1)):
            size = end - bar.left, scene.bar_height
            axes.add_patch(
                Rectangle(
                    (bar.left, bar.top),
                    *size,
                    fc=bar.colour,
                    ec="white",
                    lw=0.5,
                    alpha=alpha,
                    zorder=2,
                )
            )
        if bar.conflict:
            size = bar.right - bar.left + 4, scene.bar_height + 4
            axes.add_patch(
                Rectangle((bar.left - 2, bar.top - 2), *size, fc="none", ec=RED, lw=1.8, zorder=3)
            )
    draw_labels(axes, scene.labels, chart.LABEL_SIZE)
    key = [Patch(fc=GREY, label="Train, in its line's colour")]
    if plan.clear:
        key.append(Patch(fc=GREY, alpha=0.25, label="Clearing"))
    if any(bar.conflict for bar in scene.bars):
        key.append(Patch(fc="none", ec=RED, lw=1.8, label="Finds no platform free"))
    axes.legend(handles=key, loc="lower left", ncols=3)
    return figure
