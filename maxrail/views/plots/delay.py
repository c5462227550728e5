"""`delay --plot`: a time-distance diagram, scheduled against delayed."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maxrail.analysis.delay.propagation import Propagation, lateness_of
from maxrail.analysis.places.corridor import corridor_of_train
from maxrail.analysis.places.geography import geography_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.units import HOUR, MINUTE, Millis
from maxrail.views.plots.canvas import draw_labels, new_canvas
from maxrail.views.plots.diagram import draw_frame, draw_paths
from maxrail.views.plots.style import BLUE, GREY, INK, RED
from maxrail.views.results.delay import given_delays, outcome
from maxrail.views.scenes import diagram
from maxrail.views.scenes.diagram import DiagramScene

_STRIP = 120


def draw(graph: EventGraph, result: Propagation) -> Figure:
    """A diagram along the first late train's way, with every late event of the network below."""
    late, geography, period = lateness_of(result), geography_of(graph), int(result.period * MINUTE)
    corridor = corridor_of_train(graph, geography, late[0].event if late else 0)
    start = late[0].scheduled if late else 0
    end = max((entry.scheduled + entry.usual + entry.delay for entry in late), default=period)
    span = min(max(end - start, min(period, HOUR)), max(6 * HOUR, period))
    window = start - span // 16 - 1, start + span + span // 16
    delays = {(entry.event, entry.period): entry.usual + entry.delay for entry in late}
    scene = diagram.diagram_scene(graph, geography, corridor, window, late=delays)
    figure, axes = new_canvas(
        diagram.WIDTH, scene.height, given_delays(graph, result), outcome(result), _STRIP + 76
    )
    draw_frame(axes, scene)
    layers: tuple[tuple[str, Any, dict[str, Any]], ...] = (
        ("Scheduled", [t.points for t in scene.traces if not t.late], {"color": GREY, "lw": 0.8}),
        (
            "Late train, as scheduled",
            [t.points for t in scene.traces if t.late],
            {"color": INK, "lw": 1, "ls": "--"},
        ),
        ("As it runs", [t.late for t in scene.traces if t.late], {"color": RED, "lw": 2.2}),
    )
    for label, paths, style in layers:
        draw_paths(axes, scene, paths, label=label, **style)
    draw_labels(axes, scene.labels, diagram.TRAIN_LABEL_SIZE)
    axes.legend(loc="lower left", ncols=4)

    here = [int(geography.place_of[entry.event]) in corridor.distance for entry in late]
    points = [(entry.scheduled, entry.delay / MINUTE) for entry in late]
    _draw_strip(axes, scene, window, points, here)
    return figure


def _draw_strip(
    axes: Axes,
    scene: DiagramScene,
    window: tuple[Millis, Millis],
    points: list[tuple[Millis, float]],
    here: list[bool],
) -> None:
    left, _, right, _ = scene.frame
    strip = axes.inset_axes(
        (left, scene.height + 18, right - left, _STRIP - 6), transform=axes.transData
    )
    for wanted, label, marker, colour in (
        (True, "at these stations", "o", RED),
        (False, "elsewhere", "x", BLUE),
    ):
        chosen = [point for point, inside in zip(points, here, strict=True) if inside == wanted]
        if chosen:
            strip.plot(
                *zip(*chosen[:20_000], strict=True),
                marker,
                ms=3.5,
                color=colour,
                label=f"Late events {label}",
            )
    highest = max((delay for _, delay in points), default=1)
    strip.set(xlim=window, ylim=(0, highest * 1.15), ylabel="Delay\n(minutes)")
    strip.set_xticks(diagram.time_ticks(*window), [time for _, time in scene.ticks])
    strip.grid(True)
    if points:
        strip.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, fontsize=8.5)
