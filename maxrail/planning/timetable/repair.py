"""The nearest timetable that passes `check`."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from maxrail.checking.gate import check_with, with_thresholds
from maxrail.network.findings import InputError
from maxrail.network.option_names import function_or_command
from maxrail.network.schema import Network
from maxrail.network.units import Minutes, minutes, to_millis
from maxrail.planning.timetable.limits import Limits, named_lines, step_millis, usual_step
from maxrail.planning.timetable.results import Repair
from maxrail.planning.timetable.start import start_of, untimed_lines

_EFFORT_FOR_TIES = 0.1


def repair(
    network: Network,
    *,
    keep: Iterable[str] = (),
    stretch: Minutes = 10,
    max_shift: Minutes | None = None,
    step: Minutes | None = None,
    more_trains: bool = False,
    no_wait: bool = False,
    min_margin: Minutes | None = None,
    min_buffer: Minutes | None = None,
    max_utilization: float | Fraction | str | None = None,
    max_occupation: float | Fraction | str | None = None,
    max_settling: tuple[Minutes, Minutes] | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
    time_limit: float = 60,
    progress: Callable[[float], None] | None = None,
) -> Repair:
    """Move a timetable's times by as few minutes as will make it pass `check`.

    The lines in `keep` stay. No train takes over `stretch` minutes longer from end to end, no time
    moves over `max_shift`, and times are multiples of `step`. A line with no `trains` needs no more
    than now, unless `more_trains`. The thresholds are those of `check`. After `time_limit` seconds
    or Ctrl-C, the best so far is returned.
    """
    if network.repeats and (untimed_lines(network) or not network.has_timetable):
        search = function_or_command("search_timetable", "timetable --search")
        lacking = "Some lines have" if network.has_timetable else "This network has"
        raise InputError(f"{lacking} no times to repair. {search} finds some.", network.position)
    limits = Limits(
        checks=with_thresholds(
            network.checks,
            min_margin=min_margin,
            min_buffer=min_buffer,
            max_utilization=max_utilization,
            max_occupation=max_occupation,
            max_settling=max_settling,
            strict=strict,
            ignore=ignore,
        ),
        step=usual_step(network) if step is None else step_millis(step),
        stretch=to_millis(stretch),
        max_shift=None if max_shift is None else to_millis(max_shift),
        kept=named_lines(network, keep, "keep"),
        more_trains=more_trains,
        no_wait=no_wait,
    )
    start = start_of(network, no_wait=no_wait)
    if check_with(start.graph, limits.checks):
        nothing, notes = Fraction(0), start.graph.assumptions
        return Repair(
            network=network,
            moved=nothing,
            bound=nothing,
            optimal=True,
            notes=notes,
            before=start.graph,
        )

    from maxrail.planning.budget import Budget
    from maxrail.planning.timetable.explain.outcome import result_fields
    from maxrail.planning.timetable.optimize import (
        BY_CORES,
        BY_PROPAGATION,
        BY_RELAXATION,
        minimize,
    )

    budget = Budget(time_limit, progress)
    # The relaxation settles small cases at once, and cores settle large ones.
    methods = (BY_RELAXATION, 0.1), (BY_CORES, 15)
    nearest, (reshaped,) = minimize(
        start,
        limits,
        lambda problem: [problem.moved(), problem.reshaped()],
        budget,
        methods,
    )
    if nearest.best is None:
        return Repair(**result_fields(network, nearest, budget))
    # Of equally near timetables, one that moves whole trains is the smallest edit.
    chosen = nearest.then(reshaped, budget, _EFFORT_FOR_TIES, **BY_PROPAGATION)
    fields = result_fields(network, chosen, budget)
    moved = sum((abs(change.new - change.old) for change in fields["changes"]), Fraction(0))
    bound = minutes(max(nearest.bound or 0, 0))
    return Repair(moved=moved, bound=bound, optimal=moved <= bound, **fields)
