"""The result of `fleet`, for people and as JSON."""

from collections.abc import Iterator

from maxrail.graph.labels import sentence
from maxrail.graph.workings import trains_on_open_chains
from maxrail.network.names import counted
from maxrail.planning.fleet.plan import Fleet, FleetStep
from maxrail.views.json_output import Json, with_exact
from maxrail.views.terminal import Blocks, figure, in_minutes, lines, plain, table
from maxrail.views.wording.baseline_notes import circuit_json

DEFAULT_ROWS = 12


def fleet_blocks(result: Fleet, top: int | None) -> Blocks:
    """The answer, where its trains go, then cycle time against fleet size."""
    last = result.steps[-1]
    yield lines(plain(result.graph.network.name or "", "bold"), *_answer(result))
    if last.added:
        rows = ((sentence(result.labels[at]), f"{more:+}") for at, more in last.added.items())
        yield table(
            "Changes to the fleet", ("Where", ">Trains"), rows, total=len(last.added), top=top
        )
    steps = list(zip([None, *result.steps], result.steps, strict=False))
    yield table(
        "Cycle time against fleet size (minutes)",
        (">Trains", ">Cycle time", "Bottleneck"),
        (_step_cells(before, step) for before, step in steps[-(top or len(steps)) :]),
        total=len(steps),
        note=""
        if all(step.optimal for step in result.steps)
        else "* The best found in the time, not proven.",
    )


def _answer(result: Fleet) -> Iterator[str]:
    last = result.steps[-1]
    fleet = counted(last.trains, "train")
    if last.cycle_time is None:
        yield f"With {fleet}, no circuit limits the period."
        return
    proof = "the best possible" if last.optimal else "the best found in the time, but not proven"
    yield f"With {fleet}, the cycle time is {in_minutes(last.cycle_time)}: {proof}."
    now = (
        ""
        if result.cycle_time is None
        else f", and a cycle time of {in_minutes(result.cycle_time)}"
    )
    yield f"As it is, the network has {counted(result.trains, 'train')}{now}."
    if loose := trains_on_open_chains(result.graph):
        yield f"That leaves out {counted(loose, 'train')} on chains of trips that never come round."
    enough = next(step for step in result.steps if step.cycle_time == last.cycle_time)
    if enough is not last:
        yield f"{counted(enough.trains, 'train does', 'trains do')} just as well."
    if result.floor is not None and result.floor > 0:
        reached = result.floor == last.cycle_time
        opening = "No further train can help." if reached else "More trains help only so far."
        yield f"{opening} {result.floor_reason}"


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
        "assumptions": [*result.graph.assumptions, *result.network.notes],
        "steps": [
            {
                "trains": step.trains,
                **with_exact("cycle_time", step.cycle_time),
                "added": step.added,
                "optimal": step.optimal,
                "critical_circuit": circuit_json(step.critical_circuit),
            }
            for step in result.steps
        ],
    }
