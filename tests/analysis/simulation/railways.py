"""Seeded small railways, and a check of simulated times that knows only the rules of the track."""

import random
from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np

import maxrail
from maxrail.analysis.schedule.steady_state import schedule_of
from maxrail.analysis.schedule.time_order import period_shifts
from maxrail.analysis.simulation.disturbances import chosen_disturbances, disturbed
from maxrail.analysis.simulation.engines import plan_runs, start_runs
from tests.support import graph_from

# Delays are kept as 32-bit floats.
TOLERANCE = 0.001


class Railway:
    """Stations in a row, with lines over parts of it. All times are minutes."""

    def __init__(self, seed, *, single_track=False):
        draw = random.Random(seed)
        self.names = "ABCDE"[: draw.randint(3, 5)]
        self.clear = draw.choice((0, 0, 1))
        self.headway = draw.choice((None, 2) if single_track else (None, 0.5, 2, 2))
        self.platforms = {
            at: 2 if single_track else draw.choice((None, None, 1, 2, 2, 3)) for at in self.names
        }
        self.tracks = {
            leg: 1 if single_track else draw.choice((1, 2)) for leg in pairwise(self.names)
        }
        self.junction = draw.choice((None, self.names[1]))
        self.lines = {f"L{n}": self._line(draw) for n in range(draw.randint(2, 4))}
        self.connection = draw.choice(self.names) if draw.random() < 0.3 else None

    def _line(self, draw):
        first, last = sorted(draw.sample(range(len(self.names)), 2))
        stations = self.names[first : last + 1][:: draw.choice((1, -1))]
        time = draw.randrange(60)
        stops = [f"{{at: {stations[0]}, dep: {time}}}"]
        for at in stations[1:]:
            run, dwell = draw.randint(2, 6), draw.choice((0, 1, 1, 4))
            time += run + draw.choice((0, 1))
            onward = "" if at == stations[-1] else f", dep: {(time + dwell) % 60}"
            stops.append(f"{{at: {at}, run: {run}, arr: {time % 60}{onward}}}")
            time += dwell
        back = draw.choice(("none", f"{{dep: {(time + draw.randint(2, 12)) % 60}}}"))
        return f"{{stops: [{', '.join(stops)}], return: {back}}}"

    def text(self):
        headway = "" if self.headway is None else f", headway: {self.headway}"
        rows = ["period: 60", f"defaults: {{turn: 1, clear: {self.clear}{headway}}}", "stations:"]
        rows += [f"  {at}: {{platforms: {n or '~'}}}" for at, n in self.platforms.items()]
        rows += ["lines:", *(f"  {name}: {line}" for name, line in self.lines.items())]
        rows += ["sections:"]
        rows += [f"  - {{between: [{a}, {b}], tracks: {n}}}" for (a, b), n in self.tracks.items()]
        if self.junction:
            rows += ["junctions: [{at: B, moves: [{from: A}, {to: A}], clear: 1}]"]
        if self.connection:
            rows += [f"connections: [{{at: {self.connection}, from: L0, to: L1, time: 1}}]"]
        return "\n".join(rows)

    def breaches(self, graph, times):
        """What one run does that the track forbids. `times[k, e]` is event e of period k."""
        stands, runs = defaultdict(list), defaultdict(list)
        arrives, leaves = set(), set()
        for process in range(graph.process_count):
            facts = graph.process_facts(process)
            if facts["kind"] not in ("run", "dwell", "turn", "transfer"):
                continue
            ends = graph.source[process], graph.target[process]
            here, there = (graph.event_facts(end)["station"] for end in ends)
            spans = [
                (times[k - facts["tokens"], ends[0]], times[k, ends[1]])
                for k in range(max(facts["tokens"], 0), len(times) + min(facts["tokens"], 0))
            ]
            spans = [span for span in spans if np.isfinite(span).all()]
            if any(end - start < facts["min"] - TOLERANCE for start, end in spans):
                yield f"too fast: {facts}"
            if facts["kind"] == "run":
                runs[here, there] += spans
            elif facts["kind"] != "transfer":
                stands[here] += spans
                arrives.add(ends[0]), leaves.add(ends[1])
        for event in set(range(graph.event_count)) - arrives - leaves:
            known = times[np.isfinite(times[:, event]), event]
            stands[graph.event_facts(event)["station"]] += [(time, time) for time in known]

        for at, spans in stands.items():
            for start, _ in spans if self.platforms[at] else ():
                there = sum(
                    a < start - TOLERANCE < b + self.clear - 2 * TOLERANCE for a, b in spans
                )
                if there >= self.platforms[at]:
                    yield f"{at} is overfull at {start}"
        for (a, b), tracks in self.tracks.items():
            trains = sorted([(*s, 0) for s in runs[a, b]] + [(*s, 1) for s in runs[b, a]])
            for first, second in combinations(trains, 2):
                if first[2] == second[2] and self.headway is not None:
                    gap = min(second[0] - first[0], second[1] - first[1]) - self.headway
                else:
                    gap = second[0] - first[1] - self.clear if tracks == 1 else 0
                if gap < -TOLERANCE:
                    yield f"{a} - {b}: {first} and {second}"
        for _, arrival in runs["A", "B"] if self.junction else ():
            if any(abs(arrival - departure) < 1 - TOLERANCE for departure, _ in runs["B", "A"]):
                yield f"the junction at {arrival}"


def workable_railways(count, **options):
    """The first railways whose timetables pass `check`, each with its graph."""
    found = 0
    for seed in range(100_000):
        railway = Railway(seed, **options)
        try:
            graph = graph_from(railway.text())
        except maxrail.InputError:
            continue
        if maxrail.check(graph).passed:
            yield railway, graph
            if (found := found + 1) == count:
                return


def simulated_times(graph, disturb, *, periods, runs, reorder=True, max_wait=None, seed=0):
    """Minutes by run, period and event. NaN for what falls outside the simulated periods."""
    model = disturbed(graph, chosen_disturbances(graph, disturb))
    plan, _ = plan_runs(model, periods, reorder=reorder)
    batch = start_runs(plan, runs, np.random.SeedSequence(seed), max_wait)
    schedule = schedule_of(model.graph)
    shift = period_shifts(model.graph, schedule)
    times = np.full((runs, periods, graph.event_count), np.nan)
    for step in range(periods):
        batch.step()
        period = step - shift
        events = np.flatnonzero((period >= 0) & (period < periods))
        planned = schedule.planned[events] + period[events] * schedule.period
        times[:, period[events], events] = (planned + batch.delays[events].T.astype(float)) / 60_000
    return times
