"""`dispatch --plot`: the trips among the lines, in one time-distance diagram."""

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from maxrail.network.units import MINUTE
from maxrail.planning.dispatch.trips.results import Dispatch, movement_of
from maxrail.views.plots.canvas import draw_labels, new_canvas
from maxrail.views.plots.diagram import draw_frame, draw_paths
from maxrail.views.plots.style import BLUE, GREY, INK, PURPLE, RED, SKY
from maxrail.views.results.dispatch import last_arrival_text
from maxrail.views.scenes import diagram
from maxrail.views.scenes.trip_diagram import TripDiagram


def draw(result: Dispatch) -> Figure:
    """Each trip inside its corridor, with the blockages and the changes of plan."""
    movement, blockages = movement_of(result)
    layout, numbers = movement.layout, range(len(movement.layout.trains))
    kept = movement_of(result.kept_plan)[0] if result.kept_plan and result.switches else None
    start = min(train.trip.start for train in layout.trains)
    end = max(*movement.times.values(), *(kept.times.values() if kept else ()))
    margin = max(end - start, 8 * MINUTE) // 16
    plan = TripDiagram(layout, (start - margin, end + margin))
    scene = plan.scene(movement)
    title = layout.network.name or "Dispatch"
    figure, axes = new_canvas(diagram.WIDTH, scene.height, title, last_arrival_text(result), 56)
    draw_frame(axes, scene)

    outlines = [outline for number in numbers for outline in plan.corridors(movement, number)]
    axes.add_collection(PolyCollection(outlines, fc=(SKY, 0.35), lw=0, label="Earliest to latest"))
    _, top, _, bottom = scene.frame
    switches = (plan.across(float(switch.time * MINUTE)) for switch in result.switches)
    standing = (plan.standstill(movement, b.train, b.start, b.end) for b in blockages)
    for label, paths, style in (
        ("Lines", [trace.points for trace in scene.traces], {"color": GREY, "lw": 0.9}),
        (
            "Keeping the first plan",
            [path for number in numbers for path in plan.paths(kept, number)] if kept else [],
            {"color": PURPLE, "lw": 1.2, "ls": "--"},
        ),
        (
            "Trips",
            [path for number in numbers for path in plan.paths(movement, number)],
            {"color": BLUE, "lw": 2},
        ),
        ("Blocked", [path for path in standing if path], {"color": RED, "lw": 4}),
        ("Change of plan", [[(x, top), (x, bottom)] for x in switches], {"color": INK, "ls": ":"}),
    ):
        if paths:
            draw_paths(axes, scene, paths, label=label, **style)
    draw_labels(axes, scene.labels, diagram.TRAIN_LABEL_SIZE)
    axes.legend(loc="lower left", ncols=4)
    return figure
