"""`show --plot`: the timetable as a time-distance diagram, with its conflicts."""

from matplotlib.figure import Figure

from maxrail.analysis.schedule.printed import PrintedTimetable, drawing_of
from maxrail.network.names import counted
from maxrail.network.tables import RESOURCE_KINDS
from maxrail.network.units import MINUTE
from maxrail.views.plots.canvas import draw_labels, new_canvas
from maxrail.views.plots.diagram import draw_conflicts, draw_frame, draw_paths
from maxrail.views.scenes import diagram
from maxrail.views.terminal import in_minutes


def draw(result: PrintedTimetable, periods: int | None) -> Figure:
    """Each line has a colour, and red is kept for conflicts."""
    drawing = drawing_of(result)
    graph, geography, corridor = drawing.graph, drawing.geography, drawing.corridor
    start = int(result.start * MINUTE)
    window = diagram.usual_window(graph, geography, corridor, start=start, periods=periods)
    scene = diagram.diagram_scene(graph, geography, corridor, window, conflicts=drawing.conflicts)
    here = sum(corridor.distance.keys() >= set(span.places) for span in drawing.conflicts)
    found = f"{counted(here, 'conflict')} here in each period." if here else "No conflict here."
    if not len(graph.occupations) and not graph.of_kind(RESOURCE_KINDS).any():
        found = "With no headway, single track or platforms, nothing can conflict."
    if elsewhere := len(drawing.conflicts) - here:
        found += f" {elsewhere:,} elsewhere: --via picks other stations."
    if scene.left_out:
        found += " There are more trains than can be drawn."
    way = f"{scene.rows[0].name} to {scene.rows[-1].name}"
    figure, axes = new_canvas(
        diagram.WIDTH,
        scene.height,
        way,
        f"{f'{result.name}. ' if result.name else ''}Every {in_minutes(result.period)}. {found}",
    )
    draw_frame(axes, scene)
    paths, colours = [t.points for t in scene.traces], [t.colour for t in scene.traces]
    draw_paths(axes, scene, paths, colors=colours, lw=0.8 if scene.is_dense else 1.3)
    draw_conflicts(axes, scene)
    draw_labels(axes, scene.labels, diagram.TRAIN_LABEL_SIZE)
    if scene.single_track or scene.conflicts:
        axes.legend(loc="lower left", ncols=5)
    return figure
