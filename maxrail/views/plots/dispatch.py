"""`dispatch --plot`: each train's path inside its corridor."""

from itertools import accumulate

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maxrail.graph.labels import sentence
from maxrail.network.units import MINUTE
from maxrail.planning.dispatch.trips.movement import Movement
from maxrail.planning.dispatch.trips.results import Dispatch, movement_of
from maxrail.views.plots.style import BLUE, GREY, INK, RED, SKY, new_figure
from maxrail.views.scenes.lettering import short_label, spaced
from maxrail.views.terminal import figure as rounded

_MOST_TRAINS, _ACROSS = 12, 3
_NAMES_THAT_FIT = 18


def draw(result: Dispatch) -> Figure:
    """A panel for each train, with its blockages and the changes of plan."""
    movement, blockages = movement_of(result)
    trains = movement.layout.trains[:_MOST_TRAINS]
    columns = min(len(trains), _ACROSS)
    rows = -(-len(trains) // columns)
    figure = new_figure(max(8, 4.2 * columns), 1.2 + 3.4 * rows)
    keys: dict[str, Artist] = {}
    first = None
    for number, train in enumerate(trains):
        axes = figure.add_subplot(rows, columns, number + 1, sharex=first)
        first = first or axes
        along = dict(
            zip(
                train.events,
                accumulate(movement.layout.length[e] for e in train.events),
                strict=True,
            )
        )
        _draw_track(axes, movement, number, along)
        _draw_corridor(axes, movement, along)
        for blockage in (blockage for blockage in blockages if blockage.train == number):
            span = blockage.start / MINUTE, min(blockage.end / MINUTE, float(result.last_arrival))
            if span[0] < span[1]:
                axes.axvspan(*span, fc="none", ec=RED, hatch="//", lw=0, alpha=0.5, label="Blocked")
        for switch in result.switches:
            axes.axvline(float(switch.time), color=INK, ls=":", label="Change of plan")
        if result.kept_plan and result.switches:
            kept = _path(movement_of(result.kept_plan)[0], number, along)
            axes.plot(*kept, color=GREY, ls="--", label="Keeping the first plan")
        axes.plot(*_path(movement, number, along), color=BLUE, lw=2, label="As it runs")
        arrival = rounded(result.arrivals[train.trip.id])
        name = sentence(train.label) if train.trip.name else train.label.replace("t", "T", 1)
        axes.set_title(f"{short_label(name, 22)}, arriving at {arrival}", size=10)
        axes.set_xlabel("Time (minutes)")
        handles, labels = axes.get_legend_handles_labels()
        keys.update(zip(labels, handles, strict=True))
    title = short_label(movement.layout.network.name or "Dispatch", 60)
    if len(trains) < len(movement.layout.trains):
        title += f": the first {len(trains)} of {len(movement.layout.trains):,} trains"
    figure.suptitle(title, x=0.01, ha="left", weight="bold")
    figure.legend([*keys.values()], [*keys], loc="outside lower left", ncols=2 * columns)
    return figure


def _draw_track(axes: Axes, movement: Movement, number: int, along: dict[int, float]) -> None:
    layout, train = movement.layout, movement.layout.trains[number]
    for claim in (
        c for track in layout.tracks for c in track.claims if layout.train_of(c) is train
    ):
        ends = layout.claims.entry(claim), layout.claims.exit(claim)
        first, last = (along[event - layout.first_event] for event, _ in ends)
        axes.axhspan(first, last, fc="#fdf3d9", lw=0, label="Single track", zorder=0)
    heights = [along[arrival] for arrival, _ in train.calls]
    room = spaced(heights, heights[-1] / _NAMES_THAT_FIT)
    names = [short_label(layout.place(stop.at), 14) for stop in train.trip.stops]
    named = [
        (km, f"{name} ({km:.3g} km)")
        for km, name, y in zip(heights, names, room, strict=True)
        if y == km
    ]
    axes.set_yticks(*zip(*named, strict=True), size=8)
    axes.grid(True, color="#d5d9e0")


def _draw_corridor(axes: Axes, movement: Movement, along: dict[int, float]) -> None:
    """Shade the band between a train's earliest and latest paths."""
    minimum, events = movement.layout.minimum, list(along)
    early = [(movement.earliest[events[0]], 0.0)]
    late = [(movement.latest[events[0]], 0.0)]
    for event in events[1:]:
        here, latest = along[event], movement.latest[event]
        early += [(early[-1][0] + minimum[event], here), (movement.earliest[event], here)]
        late += [(latest - minimum[event], along[event - 1]), (latest, here)]
    times, places = zip(*early, *late[::-1], strict=True)
    axes.fill(
        [time / MINUTE for time in times],
        places,
        color=SKY,
        alpha=0.45,
        lw=0,
        label="Earliest to latest",
    )


def _path(
    movement: Movement, number: int, along: dict[int, float]
) -> tuple[list[float], list[float]]:
    path, length = movement.paths[number], movement.layout.length
    return [time / MINUTE for time, _, _ in path], [
        along[e] - left * length[e] for _, e, left in path
    ]
