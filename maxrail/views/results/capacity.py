"""The result of `capacity`, for people, as JSON and as a table."""

from collections.abc import Sequence

from maxrail.analysis.capacity.occupation import Capacity, ResourceUse, facility_of
from maxrail.analysis.capacity.platform_plan import PlatformPlan
from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import counted
from maxrail.network.units import minutes, percent_text
from maxrail.views.files.csv_table import csv_text
from maxrail.views.json_output import Json
from maxrail.views.scenes.platform_chart import platform_summary, row_name, time_in, train_names
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table

DEFAULT_ROWS, DEFAULT_TRAINS = 12, 40
METHOD = (
    "Occupied: the minutes that the trains need if they are pushed together, in their order, until "
    "each just clears the one before. This is timetable compression as in UIC 406, with headways "
    "in place of blocking times."
)
_ADD_TRACK = "Add them to the file, or try --headway 2."
_NEEDS_LINES = "This network lists its events one by one, and only trains of 'lines' hold track."


def headline(result: Capacity) -> str:
    """The fullest resource, or the corridor, in a sentence."""
    if not result.resources:
        return "Nothing here can be full: no line has a section, headway, platforms or junction."
    use = result.resources[0]
    subject = use.name if result.corridor else f"The fullest is {use.name}, which"
    if result.period is None or use.occupation is None:
        return f"{subject} needs {in_minutes(use.occupied)} for {counted(use.trains, 'train')}."
    return (
        f"{subject} is {percent_text(use.occupation)} occupied: {figure(use.occupied)} of every "
        f"{in_minutes(result.period)}."
    )


def capacity_blocks(graph: EventGraph, result: Capacity, top: int | None) -> Blocks:
    """The answer, then the table."""
    overfull = sum((use.occupation or 0) > 1 for use in result.resources)
    conflicts = sum(use.conflict for use in result.resources if use is not result.corridor)
    yield lines(
        plain(graph.network.name or "", "bold"),
        headline(result),
        None if result.resources else _ADD_TRACK if graph.routes else _NEEDS_LINES,
        f"{counted(overfull, 'resource needs', 'resources need')} more than the period."
        if overfull
        else None,
        f"Trains conflict on {counted(conflicts, 'resource')}; 'maxrail check' says which trains."
        if conflicts
        else None,
    )
    if result.resources:
        headers, cells = occupation_table(result.resources[:top])
        title = "Occupation, fullest first"
        yield table(title, headers, cells, total=len(result.resources), note=METHOD)


def occupation_table(uses: Sequence[ResourceUse]) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The headers and the cells."""
    cells: list[tuple[str, ...]] = [
        (
            use.name,
            _nature(use) + (", conflict" if use.conflict else ""),
            str(use.trains),
            figure(use.occupied),
            "-" if use.occupation is None else percent_text(use.occupation),
        )
        for use in uses
    ]
    return ("Resource", "What it is", ">Trains", ">Occupied", ">Share"), cells


def _nature(use: ResourceUse) -> str:
    facility = facility_of(use)
    if facility is None:
        return "corridor"
    if use.kind == "station":
        return counted(facility.resource.capacity or 0, "platform")
    if use.kind == "junction":
        return "junction"
    return "single track" if facility.single_track else "track"


def use_json(use: ResourceUse) -> Json:
    """One resource."""
    return {
        "kind": use.kind,
        "stations": use.stations,
        "name": use.name,
        "trains": use.trains,
        "occupied": use.occupied,
        "occupation": use.occupation,
        "conflict": use.conflict,
    }


def capacity_json(result: Capacity) -> Json:
    """Every resource, fullest first."""
    return {
        "period": result.period,
        "method": METHOD,
        "assumptions": result.assumptions,
        "corridor": result.corridor and use_json(result.corridor),
        "resources": [*map(use_json, result.resources)],
    }


def capacity_csv(result: Capacity) -> str:
    """Every resource, with the keys of the JSON. The stations are the first and the last."""
    headers = ("kind", "name", "from", "to", "trains", "occupied", "occupation", "conflict")
    rows = (
        (
            *(use.kind, use.name, use.stations[0], use.stations[-1]),
            *(use.trains, use.occupied, use.occupation, use.conflict),
        )
        for use in result.resources
    )
    return csv_text(headers, rows)


def plan_blocks(graph: EventGraph, result: Capacity, plan: PlatformPlan, top: int | None) -> Blocks:
    """One station: what it needs, its trains in the order of their arrival, and its occupation."""
    yield lines(plain(f"Platforms at {plan.station}", "bold"), platform_summary(graph, plan))
    cells = [
        (
            train_names(graph, train)[0],
            *(time_in(plan, time) for time in (train.arrives, train.leaves)),
            row_name(plan, train.platform) + (", conflict" if train.conflict else ""),
        )
        for train in plan.arrivals
    ]
    note = "A train that names no platform is given one that is free."
    headers = ("Train", ">From", ">Until", "Where")
    yield table("Its trains in a period", headers, cells, total=len(cells), top=top, note=note)
    if uses := [use for use in result.resources if use.stations == (plan.station_id,)]:
        yield table("Occupation", *occupation_table(uses), note=METHOD)


def plan_json(graph: EventGraph, plan: PlatformPlan) -> Json:
    """A station's trains. One that fits on none of its platforms has none."""
    names = plan.platforms
    return {
        "id": plan.station_id,
        "platforms": len(names) or None,
        "needed": plan.needed,
        "trains": [
            {
                "first_event": graph.event_ids[train.first_events[0]],
                "last_event": graph.event_ids[train.last_events[0]],
                "from": minutes(plan.start + train.arrives),
                "until": minutes(plan.start + train.leaves),
                "platform": names[train.platform] if train.platform < len(names) else None,
                "conflict": train.conflict,
            }
            for train in plan.arrivals
        ],
    }
