"""The parts of a time-distance diagram that every plot of one has."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from maxrail.views.plots.canvas import POINTS_A_PIXEL
from maxrail.views.plots.style import GREY, INK, PALE, RED
from maxrail.views.scenes import diagram
from maxrail.views.scenes.diagram import DiagramScene
from maxrail.views.scenes.lettering import Point


def draw_frame(axes: Axes, scene: DiagramScene) -> None:
    """Stations, times and single track."""
    left, top, right, bottom = scene.frame
    text: dict[str, Any] = {"size": diagram.LABEL_SIZE * POINTS_A_PIXEL, "va": "center"}
    for number, (first, last) in enumerate(scene.single_track):
        band = Rectangle((left, first + 1.5), right - left, last - first - 3, fc="#fdf3d9", lw=0)
        axes.add_patch(band).set_label("" if number else "Single track")
    for row in scene.rows:
        axes.plot([left, right], [row.y, row.y], color="#c5cad3", lw=0.7, zorder=1)
        axes.text(left - 6, row.y, row.name, ha="right", **text)
        axes.text(right + 6, row.y, row.distance, color=GREY, **text)
    for is_open, marker, label in ((True, "o", "Trains can cross"), (False, "x", "No loop")):
        if ys := [row.y for row in scene.rows if row.loop is is_open]:
            xs = [diagram.WIDTH - 14] * len(ys)
            axes.plot(xs, ys, marker, ms=5.5, color=INK, mfc="white", label=label)
    for x, time in scene.ticks:
        axes.plot([x, x], [top, bottom], color=PALE, lw=0.7, zorder=1)
        axes.text(x, bottom + 12, time, ha="center", **text)
    axes.text(
        diagram.WIDTH - 12, top - 14, f"Distance ({scene.unit})", ha="right", color=GREY, **text
    )
    axes.text((left + right) / 2, bottom + 32, "Time (hours:minutes)", ha="center", **text)


def draw_paths(
    axes: Axes, scene: DiagramScene, paths: Sequence[Sequence[Point]], **style: Any
) -> None:
    """Trains, cut off at the frame."""
    left, top, right, bottom = scene.frame
    frame = Rectangle((left, top), right - left, bottom - top, transform=axes.transData)
    axes.add_collection(LineCollection(paths, **style)).set_clip_path(frame)


def draw_conflicts(axes: Axes, scene: DiagramScene) -> None:
    """A red box over each."""
    for number, mark in enumerate(scene.conflicts):
        left, top, right, bottom = mark.box
        box = Rectangle((left, top), right - left, bottom - top, fc=(RED, 0.16), ec=RED, lw=1.3)
        axes.add_patch(box).set(zorder=5, label="" if number else "Conflict")
