"""`analyze --plot`: the network, with the critical circuit marked."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from maxrail.analysis.places.geography import geography_of
from maxrail.analysis.stability.verdict import Stability
from maxrail.graph.event_graph import EventGraph
from maxrail.views.plots.canvas import POINTS_A_PIXEL, draw_labels, new_canvas
from maxrail.views.plots.style import GREY, INK, RED
from maxrail.views.scenes.lettering import short_label
from maxrail.views.scenes.network_map import LABEL_SIZE, STRAND, WIDTH, MapScene, map_scene
from maxrail.views.wording.title import title_of
from maxrail.views.wording.verdict import headline


def draw(graph: EventGraph, result: Stability) -> Figure:
    """A map of the network, by coordinates where they are known."""
    scene = map_scene(graph, geography_of(graph), result.critical_circuit or result.deadlock)
    figure, axes = new_canvas(
        WIDTH, scene.height, title_of(graph), headline(result), 40 + 20 * -(-len(scene.key) // 3)
    )
    circuit = "Deadlock" if result.deadlock else "Critical circuit"
    strands = [strand for leg in scene.legs for strand in leg.strands]
    critical = [leg for leg in scene.legs if leg.critical]
    # Among coloured lines the circuit is a dark edge, since any colour could be a line's.
    edged = {
        "color": INK,
        "lw": [(leg.width + 5) * POINTS_A_PIXEL for leg in critical],
        "capstyle": "round",
        "zorder": 1,
    }
    layers: tuple[tuple[str, Any, dict[str, Any]], ...] = (
        ("Track", [k for k in scene.legs if not k.colours], {"color": GREY, "lw": 1.3}),
        (circuit, critical, edged if strands else {"color": RED, "lw": 4.5}),
        (
            "Single track",
            [k for k in scene.legs if k.single],
            {"color": INK, "lw": 1.3, "ls": (0, (3, 3)), "zorder": 3},
        ),
    )
    axes.add_collection(
        LineCollection(
            [ends for _, *ends in strands],
            colors=[colour for colour, *_ in strands],
            lw=STRAND * POINTS_A_PIXEL,
            capstyle="round",
        )
    )
    for label, legs, style in layers:
        if legs:
            axes.add_collection(
                LineCollection([(k.start, k.end) for k in legs], label=label, **style)
            )
    for colour, name in scene.key:
        axes.plot([], [], color=colour, lw=2, label=short_label(name, 34))
    others = scene.points.keys() - scene.on_circuit
    for places, size, marker, edge, meaning in (
        (others, 4.5 if len(others) < 500 else 2, "o", INK, None),
        (scene.on_circuit - scene.handovers, 7, "o", RED, None),
        (scene.handovers, 7.5, "D", INK, "Where it turns or changes train"),
    ):
        if places:
            x, y = zip(*(scene.points[place] for place in sorted(places)), strict=True)
            face = RED if marker == "D" else "white"
            axes.plot(x, y, marker, ms=size, mfc=face, mec=edge, label=meaning, zorder=4)
    draw_labels(axes, scene.labels, LABEL_SIZE)
    draw_scale(axes, scene)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", ncols=3 if scene.key else 4)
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
