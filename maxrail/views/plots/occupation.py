"""`capacity --plot`: the network, coloured by occupation."""

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maxrail.analysis.capacity.occupation import Capacity
from maxrail.analysis.places.geography import geography_of
from maxrail.graph.event_graph import EventGraph
from maxrail.views.plots.canvas import POINTS_A_PIXEL, draw_labels, new_canvas
from maxrail.views.plots.network import draw_scale
from maxrail.views.plots.style import GREY, INK
from maxrail.views.results.capacity import headline
from maxrail.views.scenes.colours import BANDS
from maxrail.views.scenes.network_map import LABEL_SIZE, WIDTH
from maxrail.views.scenes.occupation_map import occupation_scene
from maxrail.views.wording.title import title_of


def draw(graph: EventGraph, result: Capacity) -> Figure:
    """A map. A leg has the colour of its fullest track, and a station that of its platforms."""
    scene = occupation_scene(graph, geography_of(graph), result)
    title = f"Occupation: {title_of(graph)}"
    figure, axes = new_canvas(WIDTH, scene.map.height, title, headline(result), below=56)
    axes.add_collection(
        LineCollection([(k.start, k.end) for k in scene.map.legs], color=GREY, lw=0.8)
    )
    axes.add_collection(
        LineCollection(
            [(leg.start, leg.end) for leg, _ in scene.legs],
            colors=[band.colour for _, band in scene.legs],
            linewidths=[band.width * POINTS_A_PIXEL for _, band in scene.legs],
            capstyle="round",
        )
    )
    single = [(leg.start, leg.end) for leg in scene.map.legs if leg.single]
    axes.add_collection(LineCollection(single, color=INK, lw=1, ls=(0, (3, 3))))
    x, y = zip(*scene.map.points.values(), strict=True)
    axes.plot(x, y, "o", ms=4 if len(x) < 500 else 2, mfc="white", mec=INK, mew=0.8, zorder=4)
    for point, band in scene.places:
        axes.plot(*point, "s", ms=8.5, mfc=band.colour, mec=INK, mew=0.8, zorder=5)
    draw_labels(axes, scene.map.labels, LABEL_SIZE)
    draw_scale(axes, scene.map)
    key = [Line2D([], [], c=b.colour, lw=b.width * POINTS_A_PIXEL, label=b.name) for b in BANDS]
    if len(scene.legs) < len(scene.map.legs):
        key.append(Line2D([], [], c=GREY, lw=0.8, label="no figure"))
    if single:
        key.append(Line2D([], [], c=INK, lw=1, ls=(0, (3, 3)), label="single track"))
    if scene.places:
        key.append(Line2D([], [], ls="", marker="s", mfc=GREY, mec=INK, label="station, junction"))
    of = "the period" if result.period else "what the fullest needs"
    axes.legend(
        handles=key,
        loc="lower left",
        ncols=8,
        fontsize=8.5,
        columnspacing=1.2,
        handlelength=1.6,
        title=f"Share of {of}",
        alignment="left",
    )
    return figure
