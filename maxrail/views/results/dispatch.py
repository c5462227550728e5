"""The result of `dispatch`, for people and as JSON."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import factorial, prod

from maxrail.graph.labels import sentence
from maxrail.network.names import counted, list_text
from maxrail.network.units import decimal_text, minutes
from maxrail.planning.dispatch.trips.infeasible import circuit_text
from maxrail.planning.dispatch.trips.layout import Layout
from maxrail.planning.dispatch.trips.results import Dispatch, ListedPlan, Plan, movement_of
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, bullets, clock, figure, in_minutes, lines, plain, table

DEFAULT_ROWS = 24


def dispatch_blocks(result: Dispatch, top: int | None) -> Blocks:
    """The last arrival and the energy, the order on each track, then each train's times."""
    layout = movement_of(result)[0].layout
    yield lines(plain(layout.network.name or "", "bold"), *_answer(result))
    when, unit = partial(time_cell, layout), "" if layout.in_clock_time else " (minutes)"
    names = {train.trip.id: train.trip.name or train.trip.id for train in layout.trains}
    if any(len(track.order) > 1 for track in result.plan):
        rows = (
            (_span(layout, t.between), ", ".join(map(names.__getitem__, t.order)))
            for t in result.plan
        )
        yield table(
            "Who goes first",
            ("Single track", "Trains, in turn"),
            rows,
            total=len(result.plan),
            top=top,
        )
    if kept := result.kept_plan:
        arrivals = [
            (names[trip], time, kept.arrivals[trip]) for trip, time in result.arrivals.items()
        ]
        arrivals.append(("Last", result.last_arrival, kept.last_arrival))
        yield table(
            f"Arrivals{unit}",
            ("Train", ">Replanning", ">Keeping the first plan"),
            ((name, when(now), when(before)) for name, now, before in arrivals),
        )
    waiting = any(stop.waits_for for stops in result.trips.values() for stop in stops)
    stops = (
        (
            "" if place else names[trip],
            layout.place(stop.at),
            *map(when, (stop.earliest, stop.latest, stop.time)),
            *["" if stop.speed is None else f"{stop.speed * 60:.0f}"] * layout.has_lengths,
            *[sentence(stop.waits_for or "")] * waiting,
        )
        for trip, passings in result.trips.items()
        for place, stop in enumerate(passings)
    )
    optional = [">Then km/h"] * layout.has_lengths + ["Waits for"] * waiting
    yield table(
        f"When each train leaves, passes or arrives{unit}",
        ("Train", "At", ">Earliest", ">Latest", ">Time", *optional),
        stops,
        total=sum(map(len, result.trips.values())),
        top=top,
        note="Latest: the last time that delays neither its own arrival nor any other train.",
    )
    if result.plans:
        yield from _plan_blocks(layout, result, top)


def time_cell(layout: Layout, time: Fraction | None) -> str:
    """A time as the file writes its starts: on the clock, or in minutes."""
    return clock(time) if layout.in_clock_time and time is not None else figure(time)


def last_arrival_text(result: Dispatch) -> str:
    """The answer in a sentence."""
    layout = movement_of(result)[0].layout
    return f"The last train arrives at {_moment(layout, result.last_arrival)}."


def _moment(layout: Layout, time: Fraction) -> str:
    return clock(time) if layout.in_clock_time else f"minute {figure(time)}"


def _span(layout: Layout, between: tuple[str, str]) -> str:
    return " - ".join(map(layout.place, between))


def _answer(result: Dispatch) -> Iterator[str]:
    movement, blockages = movement_of(result)
    layout = movement.layout
    for blockage in blockages:
        start, end = (
            _moment(layout, minutes(blockage.start)),
            time_cell(layout, minutes(blockage.end)),
        )
        yield f"Blocked: {layout.trains[blockage.train].label}, from {start} to {end}."
    last = last_arrival_text(result)
    if result.switches:
        first, *later = (switch.time for switch in result.switches)
        times = list_text([_moment(layout, first), *(time_cell(layout, time) for time in later)])
        kept = "a trip would be in the way of a line"
        if result.kept_plan:
            kept = f"it would be {time_cell(layout, result.kept_plan.last_arrival)}"
        yield f"{last} The plan changes at {times}; keeping the first, {kept}."
    elif blockages:
        yield f"{last} The first plan is kept."
    else:
        yield f"{last} No plan is better." if result.optimal else last
    if not result.optimal:
        gap = f" It is within {in_minutes(result.gap)} of the best." if result.gap else ""
        yield f"The search was cut short, so the plan is not proven the best.{gap}"
    if layout.timetable:
        yield "The lines keep their times."
    used, most = (decimal_text(Fraction(e), 1) for e in (result.energy, result.energy_at_top_speed))
    saving = Fraction(1 - result.energy / (result.energy_at_top_speed or 1)) if result.energy else 0
    share = decimal_text(100 * saving, 1)
    if used == most:
        yield f"Energy is {used}, the same as for top speed and waiting."
    else:
        yield f"Energy is {used}, against {most} for top speed and waiting: {share}% less."


def _plan_blocks(layout: Layout, result: Dispatch, top: int | None) -> Blocks:
    free = [len(track.claims) - len(track.standing_in) for track in layout.tracks]

    orders = prod(map(factorial, free))

    def choices(entry: ListedPlan) -> str:
        open_tracks = (track for track, count in zip(entry.plan, free, strict=False) if count > 1)
        text = "; ".join(f"{_span(layout, t.between)}: {', '.join(t.order)}" for t in open_tracks)
        return text or "The only order"

    yield table(
        f"{counted(len(result.plans), 'feasible plan')} of {orders:,}, best first",
        ("Order, where there is a choice", ">Last arrival"),
        ((choices(entry), time_cell(layout, entry.last_arrival)) for entry in result.plans),
        total=len(result.plans),
        top=top,
    )
    if blocked := result.blocked_plans:
        reasons = [
            f"{choices(e)}. The circuit is {circuit_text(layout, e.circuit)}."
            if e.circuit
            else f"{choices(e)}. No way was found through the stations and junctions."
            for e in blocked[:top]
        ]
        more = [f"... and {len(blocked) - len(reasons):,} more."] * (len(blocked) > len(reasons))
        yield bullets("Orders in which trains wait for one another in a circle", reasons + more)


def dispatch_json(result: Dispatch) -> Json:
    """The plan, and every train's times."""
    kept = result.kept_plan
    document: Json = {
        **_outcome_json(result),
        "optimal": result.optimal,
        "gap": result.gap,
        "energy_at_top_speed": result.energy_at_top_speed,
        "assumptions": movement_of(result)[0].layout.notes,
        "switches": [{"time": s.time, "plan": _plan_json(s.plan)} for s in result.switches],
        "kept_plan": _outcome_json(kept) if kept else None,
        "trips": {
            trip: [
                {
                    key: getattr(stop, key)
                    for key in ("at", "earliest", "latest", "time", "arrival", "speed", "waits_for")
                }
                for stop in stops
            ]
            for trip, stops in result.trips.items()
        },
    }
    if result.plans:
        document["plans"] = [
            {"plan": _plan_json(e.plan), "last_arrival": e.last_arrival} for e in result.plans
        ]
        document["blocked_plans"] = [
            {"plan": _plan_json(e.plan), "circuit": [{"trip": t, "at": at} for t, at in e.circuit]}
            for e in result.blocked_plans
        ]
    return document


def _outcome_json(result: Dispatch) -> Json:
    return {
        "last_arrival": result.last_arrival,
        "arrivals": result.arrivals,
        "plan": _plan_json(result.plan),
        "energy": result.energy,
    }


def _plan_json(plan: Plan) -> list[Json]:
    return [{"between": track.between, "order": track.order} for track in plan]
