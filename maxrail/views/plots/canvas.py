"""Axes in a scene's own pixels, so that its labels fit as they were laid out."""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from maxrail.views.scenes.lettering import Label, short_label

PIXELS_AN_INCH = 96
POINTS_A_PIXEL = 72 / PIXELS_AN_INCH
_HEADING = 62


def new_canvas(
    width: int, height: int, title: str, subtitle: str, below: int = 40
) -> tuple[Figure, Axes]:
    """A figure for a scene, with room for a heading above it and `below` pixels under it."""
    figure = Figure(figsize=(width / PIXELS_AN_INCH, (_HEADING + height + below) / PIXELS_AN_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height + below, -_HEADING))
    axes.set_axis_off()
    axes.text(14, -42, short_label(title, 80), size=12, weight="bold", va="center")
    axes.text(14, -19, short_label(subtitle, 125), size=9.5, va="center")
    return figure, axes


def draw_labels(axes: Axes, labels: Iterable[Label], size: float) -> None:
    """Draw labels with a white edge, so that they can be read across lines."""
    for label in labels:
        axes.text(
            label.x,
            label.y,
            label.text,
            size=size * POINTS_A_PIXEL,
            weight="bold" if label.strong else "normal",
            va="center_baseline",
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            zorder=6,
        )
