"""All that first-come runs of a graph have in common, worked out once."""

from itertools import pairwise
from math import ceil

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.analysis.schedule.steady_state import Schedule
from maxrail.analysis.simulation.disturbances import DisturbedGraph
from maxrail.analysis.simulation.first_come.moves import Queue
from maxrail.analysis.simulation.first_come.paths import Paths
from maxrail.analysis.simulation.first_come.rules import ResourceRules
from maxrail.analysis.simulation.first_come.step_table import StepTable
from maxrail.analysis.simulation.first_come.steps import NO_PROCESS, Steps, vehicles_of
from maxrail.analysis.simulation.fixed_order.period_sweep import require_memory_for
from maxrail.network.tables import ProcessKind, column
from maxrail.network.units import HOUR, MINUTE

# Trains that are ready within one tick are dealt with together.
# It is shorter than most runs and most gaps between trains, within these bounds.
_TICKS, _FEWEST_TICKS = (MINUTE, 2 * MINUTE), 10
# A train may be overtaken by those planned up to this long after it, within so many periods.
_HORIZON, _MOST_PERIODS_AHEAD = 2 * HOUR, 16


class FirstComePlan:
    """The steps, what each waits for, and the rules of the resources.

    Runs keep `depth` periods in a ring: `behind` past ones, the oldest that is unfinished, `ahead`
    in which trains may move, and those that such moves can reach. A *position* is a step of one
    period in that ring.
    """

    def __init__(
        self,
        model: DisturbedGraph,
        schedule: Schedule,
        steps: Steps,
        queues: list[Queue],
        periods: int,
    ) -> None:
        graph, self.steps, self.period = model.graph, steps, schedule.period
        gaps = {queue: self._least_gap(queue) for queue in queues}
        runs = graph.minimum_ms[graph.kind == ProcessKind.RUN]
        shortest = min(np.quantile(spans, 0.1) for spans in (runs, [*gaps.values()]))
        self.tick = min(float(np.clip(shortest, *_TICKS)), self.period / _FEWEST_TICKS)
        self.ahead = min(ceil(_HORIZON / self.period), _MOST_PERIODS_AHEAD)
        self.overrun = min(_HORIZON, self.ahead * self.period) / 2
        """How far runs go past a period's end before it is read, so that late trains are in."""
        self.vehicles = vehicles = vehicles_of(graph, steps, self.period, self.overrun / 2)
        self.planned_end = steps.planned[graph.target]
        self.minimum = graph.minimum_ms.astype(np.float64)

        free = {queue.resource for queue in queues}
        replaced = graph.by_rule(lambda rule: rule.resource in free, False)
        is_transfer = graph.kind == ProcessKind.TRANSFER
        self.transfers: Indices = np.flatnonzero(is_transfer)
        firm = ~replaced & ~steps.within_a_step
        previous = vehicles.previous[steps.target]
        alongside = firm & ~is_transfer & (vehicles.process[steps.target] != NO_PROCESS)
        alongside &= (steps.source == previous) & (steps.tokens == vehicles.lag[previous])
        self.alongside: Indices = np.flatnonzero(alongside)
        """The processes from each vehicle's step to its next."""
        self.least_duration = np.full(len(steps), -np.inf)
        np.maximum.at(self.least_duration, steps.target[alongside], self.minimum[alongside])
        # What lies further back than the runs are long has happened on time.
        self.waited: Indices = np.flatnonzero(firm & ~alongside & (steps.tokens < periods))
        columns = (steps.target[self.waited], np.arange(len(self.waited)))
        self.waits = StepTable(np.stack(columns, axis=1).tolist(), 1, len(steps))
        self.waits_for_feeder = is_transfer[self.waited]

        noise = model.process_noise.without(steps.within_a_step)
        self.own_noise, self.wait_noise = noise[self.alongside], noise[self.waited]
        self.replaced: Indices = noise.without(~replaced).disturbed
        """The disturbed processes that the rules of the resources stand in for."""
        self.resource_noise = noise[self.replaced]
        self.late_starts = model.start_noise.disturbed
        self.start_noise = model.start_noise[self.late_starts]

        crowded = {queue for queue in queues if gaps[queue] < self.tick}
        paths = Paths(graph, steps, vehicles, queues, self.waits.count > 0, crowded)
        self.automatic = paths.automatic
        self.rules = ResourceRules(queues, paths, len(steps))

        self.unheld = self._unheld(model, periods)
        decided = np.flatnonzero(~self.automatic).tolist()
        lengths = np.maximum(self.rules.path_length, 1).tolist()
        reach = max(paths.periods_spanned(step, lengths[step]) for step in decided)
        receivers = vehicles.previous[steps.target[self.transfers]]
        lags = [steps.tokens[self.waited], vehicles.lag[receivers], *self.unheld[2:4]]
        self.behind = int(np.concatenate(lags).max(initial=0))
        self.depth = self.behind + 1 + self.ahead + max(reach, int(vehicles.lag.max()))
        require_memory_for(self.values_a_run)

    @property
    def values_a_run(self) -> int:
        """About how many numbers one run keeps."""
        return self.depth * (len(self.steps) + len(self.waited))

    def position(self, step: Indices, period: Integers | int) -> Indices:
        """Where the ring keeps these steps."""
        return np.asarray(period % self.depth * len(self.steps) + step)

    def _least_gap(self, queue: Queue) -> float:
        entries = self.steps.steady[[stay.entry for stay in queue.stays]].tolist()
        return float(min(b - a for a, b in pairwise([*entries, entries[0] + self.period])))

    def _unheld(self, model: DisturbedGraph, periods: int) -> tuple[Integers, ...]:
        """Transfers that no train waits for: both steps, how far back each is, and the least
        time from the one to the other as they are read."""
        graph, steps = model.graph.unheld, self.steps
        if graph is None:
            return (column(),) * 5
        apart = graph.tokens + steps.shift[graph.target] - steps.shift[graph.source]
        lags = np.clip([apart, -apart], 0, periods)
        least = graph.minimum_ms - (apart - lags[0] + lags[1]) * self.period
        return steps.of_event[graph.source], steps.of_event[graph.target], *lags, least
