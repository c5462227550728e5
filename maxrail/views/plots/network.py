"""`analyze --plot`: the network, with the critical circuit marked."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from maxrail.analysis.places.geography import geography_of
from maxrail.analysis.stability.verdict import Stability
from maxrail.graph.event_graph import EventGraph
from maxrail.views.plots.canvas import draw_labels, new_canvas
from maxrail.views.plots.style import GREY, INK, RED
from maxrail.views.scenes.network_map import LABEL_SIZE, WIDTH, MapScene, map_scene
from maxrail.views.wording.verdict import headline


def draw(graph: EventGraph, result: Stability) -> Figure:
    """A map of the network, by coordinates where they are known."""
    scene = map_scene(graph, geography_of(graph), result.critical_circuit or result.deadlock)
    figure, axes = new_canvas(
        WIDTH, scene.height, graph.network.name or "Network", headline(result)
    )
    circuit = "Deadlock" if result.deadlock else "Critical circuit"
    layers: tuple[tuple[str, Any, dict[str, Any]], ...] = (
        ("Track", [k for k in scene.legs if not k.critical], {"color": GREY, "lw": 1.3}),
        (circuit, [k for k in scene.legs if k.critical], {"color": RED, "lw": 4.5}),
        (
            "Single track",
            [k for k in scene.legs if k.single],
            {"color": INK, "lw": 1.3, "ls": (0, (3, 3))},
        ),
    )
    for label, legs, style in layers:
        if legs:
            axes.add_collection(
                LineCollection([(k.start, k.end) for k in legs], label=label, **style)
            )
    others = scene.points.keys() - scene.on_circuit
    for places, size, marker, edge, name in (
        (others, 4.5 if len(others) < 500 else 2, "o", INK, None),
        (scene.on_circuit - scene.handovers, 7, "o", RED, None),
        (scene.handovers, 7.5, "D", INK, "Where it turns or changes train"),
    ):
        if places:
            x, y = zip(*(scene.points[place] for place in sorted(places)), strict=True)
            face = RED if marker == "D" else "white"
            axes.plot(x, y, marker, ms=size, mfc=face, mec=edge, label=name, zorder=4)
    draw_labels(axes, scene.labels, LABEL_SIZE)
    draw_scale(axes, scene)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", ncols=4)
    return figure


def draw_scale(axes: Axes, scene: MapScene) -> None:
    """The scale bar and the caption, under a map."""
    note, base = scene.caption, scene.height - 10
    if scene.scale_bar:
        axes.plot([16, 16 + scene.scale_bar[0]], [base, base], "|-", color=INK, lw=1)
        note = f"{scene.scale_bar[1]}  {note}"
    axes.text(
        16 + (scene.scale_bar[0] + 8 if scene.scale_bar else 0), base, note, size=8.5, va="center"
    )
