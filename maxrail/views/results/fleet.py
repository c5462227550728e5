"""The result of `fleet`, for people and as JSON."""

from collections.abc import Iterator

from maxrail.graph.labels import sentence
from maxrail.graph.workings import trains_on_open_chains
from maxrail.network.names import counted, list_text
from maxrail.planning.fleet.results import Fleet, FleetStep
from maxrail.views.json_output import Json, with_exact
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table
from maxrail.views.wording.baseline_notes import circuit_json

DEFAULT_ROWS = 12


def fleet_blocks(result: Fleet, top: int | None) -> Blocks:
    """The answer, where its trains go, then cycle time against fleet size."""
    last = result.steps[-1]
    yield lines(plain(result.graph.network.name or "", "bold"), *_answer(result))
    if last.places and not _gains_nothing(result):
        rows = ((sentence(where), f"{more:+}") for where, more in last.places.items())
        yield table(
            "Changes to the fleet", ("Where", ">Trains"), rows, total=len(last.places), top=top
        )
    steps = list(zip([None, *result.steps], result.steps, strict=False))
    yield table(
        "Cycle time against fleet size (minutes)",
        (">Trains", ">Cycle time", "Bottleneck"),
        (_step_cells(before, step) for before, step in steps[-(top or len(steps)) :]),
        total=len(steps),
        note="" if all(step.optimal for step in result.steps) else "* The best found, not proven.",
    )


def _gains_nothing(result: Fleet) -> bool:
    last = result.steps[-1]
    if last.cycle_time is None or result.cycle_time is None:
        return False
    return last.cycle_time >= result.cycle_time and last.trains > result.trains


def _answer(result: Fleet) -> Iterator[str]:
    last = result.steps[-1]
    fleet = counted(last.trains, "train")
    if last.cycle_time is None:
        yield f"With {fleet}, no circuit limits the period."
        return
    order = "" if last.any_order else _in_this_order(result, last.cycle_time != result.floor)
    cycle_time = in_minutes(last.cycle_time)
    if _gains_nothing(result):
        more = counted(last.trains - result.trains, "more train gains", "more trains gain")
        doubt = order if last.optimal else " in any place that was tried"
        yield f"{more} nothing{doubt}."
        now = result.cycle_time or 0
        against = "as it is" if now == last.cycle_time else f"against {in_minutes(now)}"
        yield f"With {fleet}, the cycle time is {cycle_time}, {against} with {result.trains:,}."
    else:
        proof = f"the best{order or ' possible'}" if last.optimal else "the best found, not proven"
        yield f"With {fleet}, the cycle time is {cycle_time}: {proof}."
        yield from _compared(result)
    if loose := trains_on_open_chains(result.graph):
        yield f"That leaves out {counted(loose, 'train')} on chains of trips that never come round."
    if result.floor is not None and result.floor > 0:
        reached = result.floor == last.cycle_time
        opening = "No further train can help." if reached else "More trains help only so far."
        yield f"{opening} {result.floor_reason}"


def _in_this_order(result: Fleet, above_floor: bool) -> str:
    network = result.graph.network
    counts = any(not isinstance(line.trains, tuple) for line in network.lines)
    drafted = counts and not network.has_timetable
    order = " in the orders that were drafted" if drafted else " in this order of trains"
    # A floor holds wherever a spare train stands.
    if result.untried and above_floor:
        return f"{order}, with no more trains standing at {list_text(result.untried, most=3)}"
    return order


def _compared(result: Fleet) -> Iterator[str]:
    """The answer against smaller fleets, and against the network as it is."""
    last, bound = result.steps[-1], result.lower_bound
    if result.target is not None and last.optimal:
        none = f"No fewer reach {in_minutes(result.target)}"
        if bound is None or bound >= last.trains:
            yield f"{none}."
        else:
            yield f"{none}{_in_this_order(result, True)}, and no order needs under {bound:,}."
    if last.places or last.trains != result.trains:
        now = f", and a cycle time of {in_minutes(result.cycle_time)}" if result.cycle_time else ""
        yield f"As it is, the network has {counted(result.trains, 'train')}{now}."
    else:
        yield "That is the network as it is."
    enough = next(step for step in result.steps if step.cycle_time == last.cycle_time)
    if enough is not last:
        yield f"{counted(enough.trains, 'train does', 'trains do')} just as well."


def written_notes(result: Fleet) -> Iterator[str]:
    """What to know about the file that `-o` writes. Its findings follow the last sentence."""
    yield from result.retimed
    if result.findings:
        yield "With this fleet the network does not pass 'maxrail check':"


def _step_cells(before: FleetStep | None, step: FleetStep) -> tuple[str, str, str]:
    same = before is not None and before.bottleneck == step.bottleneck
    return (
        f"{step.trains:,}",
        figure(step.cycle_time) + ("" if step.optimal else "*"),
        "the same" if same else step.bottleneck or "-",
    )


def fleet_json(result: Fleet) -> Json:
    """A step for each size of fleet."""
    return {
        "trains": result.trains,
        **with_exact("floor", result.floor),
        "floor_any_order": result.floor_any_order,
        "assumptions": [
            *result.graph.assumptions,
            *result.assumptions,
            *result.network.reading_notes,
        ],
        "untried": list(result.untried),
        "edits": [{"path": e.path, "from": e.old, "to": e.new} for e in result.edits],
        "retimed": bool(result.retimed),
        "passes": not result.findings,
        "steps": [
            {
                "trains": step.trains,
                **with_exact("cycle_time", step.cycle_time),
                "added": step.added,
                "optimal": step.optimal,
                "any_order": step.any_order,
                "critical_circuit": circuit_json(step.critical_circuit),
            }
            for step in result.steps
        ],
    }
