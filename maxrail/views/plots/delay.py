"""`delay --plot`: a time-distance diagram, scheduled against delayed."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maxrail.analysis.delay.propagation import Lateness, Propagation, lateness_of
from maxrail.analysis.places.corridor import corridor_of_train
from maxrail.analysis.places.geography import geography_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Occurrence
from maxrail.network.units import HOUR, MINUTE, Millis
from maxrail.planning.dispatch.late.plan import DelayDispatch
from maxrail.views.plots.canvas import draw_labels, new_canvas
from maxrail.views.plots.diagram import draw_frame, draw_paths
from maxrail.views.plots.style import BLUE, GREY, INK, PURPLE, RED
from maxrail.views.results.delay import given_delays, outcome
from maxrail.views.results.delay_dispatch import saving
from maxrail.views.scenes import diagram
from maxrail.views.scenes.diagram import DiagramScene

_STRIP = 120
_UNDER_STRIP = 98
"""Room for its times, and for two rows of the legend."""


def draw(graph: EventGraph, subject: Propagation | DelayDispatch) -> Figure:
    """A diagram along the first late train's way, with every late event of the network below.

    With a dispatcher's changes, it also shows how the trains would have run in their own order.
    """
    result = subject if isinstance(subject, Propagation) else subject.outcome
    caption = outcome(subject) if isinstance(subject, Propagation) else saving(graph, subject)
    kept = (
        lateness_of(subject.kept) if isinstance(subject, DelayDispatch) and subject.changes else ()
    )
    late, geography, period = lateness_of(result), geography_of(graph), int(result.period * MINUTE)
    corridor = corridor_of_train(graph, geography, late[0].event if late else 0)
    start = late[0].scheduled if late else 0
    end = max(
        (entry.scheduled + entry.usual + entry.delay for entry in (*late, *kept)), default=period
    )
    span = min(max(end - start, min(period, HOUR)), max(6 * HOUR, period))
    window = start - span // 16 - 1, start + span + span // 16
    scene = diagram.diagram_scene(graph, geography, corridor, window, late=_delays(late))
    figure, axes = new_canvas(
        diagram.WIDTH, scene.height, given_delays(graph, result), caption, _STRIP + _UNDER_STRIP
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
    if kept:
        in_order = diagram.diagram_scene(graph, geography, corridor, window, late=_delays(kept))
        traces = [trace.late for trace in in_order.traces if trace.late]
        draw_paths(axes, scene, traces, label="Keeping the order", color=PURPLE, lw=1.3, ls=":")
    for label, paths, style in layers:
        draw_paths(axes, scene, paths, label=label, **style)
    draw_labels(axes, scene.labels, diagram.TRAIN_LABEL_SIZE)
    axes.legend(loc="lower left", ncols=5)

    here = [int(geography.place_of[entry.event]) in corridor.distance for entry in late]
    points = [(entry.scheduled, entry.delay / MINUTE) for entry in late]
    _draw_strip(axes, scene, window, points, here, [(e.scheduled, e.delay / MINUTE) for e in kept])
    return figure


def _delays(late: Sequence[Lateness]) -> dict[Occurrence, Millis]:
    return {(entry.event, entry.period): entry.usual + entry.delay for entry in late}


def _draw_strip(
    axes: Axes,
    scene: DiagramScene,
    window: tuple[Millis, Millis],
    points: list[tuple[Millis, float]],
    here: list[bool],
    kept: list[tuple[Millis, float]],
) -> None:
    left, _, right, _ = scene.frame
    strip = axes.inset_axes(
        (left, scene.height + 18, right - left, _STRIP - 6), transform=axes.transData
    )
    if kept:
        style: dict[str, Any] = {"ms": 4, "mfc": "none", "color": PURPLE}
        strip.plot(*zip(*kept[:20_000], strict=True), "s", label="Keeping the order", **style)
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
    highest = max((delay for _, delay in points + kept), default=1)
    strip.set(xlim=window, ylim=(0, highest * 1.15), ylabel="Delay\n(minutes)")
    strip.set_xticks(diagram.time_ticks(*window), [time for _, time in scene.ticks])
    strip.grid(True)
    if points:
        strip.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=3, fontsize=8.5)
