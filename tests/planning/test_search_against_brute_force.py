"""The search against trying every timetable, and against timetables that are known to pass."""

import random
from dataclasses import replace
from itertools import product

import pytest

import maxrail
from maxrail.network.units import MINUTE, Time
from maxrail.planning.budget import Budget
from maxrail.planning.solver import solve
from maxrail.planning.timetable.limits import Limits
from maxrail.planning.timetable.model.problem import Problem
from maxrail.planning.timetable.start import start_of, without_times
from tests.railways.drawing import as_data, as_text, draw_railway
from tests.support import network_from


def tiny(random):
    """Two or three one-way trains of one leg, in a period of 12. Returns the text and the times."""
    rows, times = [], []
    for name in "XYZ"[: random.choice((2, 2, 3))]:
        start, end = random.choice(["AB", "BA", "AB", "BC"])
        run, leaves = random.randint(1, 3), random.randint(0, 11) + 60
        every = random.choice([12, 12, 6])
        stops = f"[{{at: {start}, dep: %s}}, {{at: {end}, arr: %s, run: {run}}}]"
        rows.append(f"{name}: {{return: none, dwell: 1, every: {every}, stops: {stops}}}")
        times += leaves, leaves + run + random.randint(0, 1)
    platforms = random.choice(["", "platforms: 1", "platforms: 2"])
    section = random.choice(["tracks: 1", "tracks: 1, headway: 1", "headway: 2", "block: true"])
    return (
        f"{{period: 12, defaults: {{clear: {random.randint(0, 1)}}}, "
        f"stations: {{A: {{}}, B: {{{platforms}}}, C: {{}}}}, lines: {{{', '.join(rows)}}}, "
        f"sections: [{{between: [A, B], {section}}}]}}"
    ), times


def at_times(text, times):
    return network_from(text % tuple(f"{time // 60}:{time % 60:02}" for time in times))


@pytest.mark.parametrize("seed", range(24))
def test_moved_is_what_trying_every_timetable_gives(seed):
    text, times = tiny(random.Random(seed))
    network, most = at_times(text, times), 2 if len(times) == 4 else 1
    runs = [line.stops[1].run // MINUTE for line in network.lines]
    least = None
    for shifts in sorted(product(range(-most, most + 1), repeat=len(times)), key=size):
        moved = [time + shift for time, shift in zip(times, shifts, strict=True)]
        lasts = [
            (moved[n + 1] - moved[n], times[n + 1] - times[n]) for n in range(0, len(times), 2)
        ]
        allowed = all(run <= new <= old + 1 for run, (new, old) in zip(runs, lasts, strict=True))
        if allowed and maxrail.check(at_times(text, moved)):
            least = size(shifts)
            break
    result = maxrail.repair(network, stretch=1, max_shift=most)
    assert (result.moved, result.optimal, result.none_exists) == (
        least,
        least is not None,
        least is None,
    )


def size(shifts):
    return sum(map(abs, shifts))


def railway(random):
    """Lines over a single track with loops, with platforms, a junction and perhaps a connection."""
    rows = []
    for name, way in zip(
        "XYZ", random.sample(["ABCD", "ABC", "EBCD", "DCBE", "BCD"], 3), strict=True
    ):
        runs = [random.randint(2, 4) for _ in way[1:]]
        back = random.choice(["", "", ", return: none", ", return: symmetric"])
        every = random.choice([60, 60, 30])
        rows.append(f"{name}: {{stops: [{', '.join(way)}], run: {runs}, every: {every}{back}}}")
    junction = "{at: B, moves: [{from: A}, {to: E}], clear: 2}"
    return network_from(
        f"{{period: 60, defaults: {{dwell: 1, turn: 3, transfer: 2, headway: 2, "
        f"clear: {random.randint(0, 1)}}}, lines: {{{', '.join(rows)}}}, "
        f"stations: {{A: {{}}, B: {{platforms: 3}}, C: {{platforms: 2}}, D: {{}}, E: {{}}}}, "
        f"sections: [{{between: [B, C, D], tracks: 1}}], "
        f"junctions: [{junction if 'E, B' in ''.join(rows) and '[A' in ''.join(rows) else ''}], "
        f"connections: [{random.choice(['', '{at: B, from: X, time: 1, within: 9}'])}]}}"
    )


def passing_timetable(random):
    """Found by trying start minutes, and so with no help from the search."""
    while True:
        network = railway(random)
        for _ in range(15):
            lines = []
            for line in network.lines:
                first = replace(line.stops[0], dep=Time(random.randrange(60) * MINUTE))
                back = (
                    None if line.one_way or line.symmetric else Time(random.randrange(60) * MINUTE)
                )
                lines.append(replace(line, stops=(first, *line.stops[1:]), back_dep=back))
            try:
                graph = maxrail.build_graph(replace(network, lines=tuple(lines)))
            except maxrail.InputError:
                break
            if maxrail.check(graph):
                counted = (replace(r.line, trains=r.trains) for r in graph.routes)
                return replace(graph.network, lines=tuple(counted))


@pytest.mark.parametrize("seed", range(6))
def test_a_knock_is_undone_and_stripped_times_are_found_again(seed):
    chance = random.Random(seed)
    network = passing_timetable(chance)
    graph = maxrail.build_graph(network)
    for number, shift in product(range(3), (-2, 3)):
        line = network.lines[number]
        first = replace(
            line.stops[0], dep=Time((line.stops[0].dep.millis + shift * MINUTE) % (60 * MINUTE))
        )
        lines = list(network.lines)
        lines[number] = replace(line, stops=(first, *line.stops[1:]))
        # A knock may hand a connection to another train, which a repair would keep.
        result = maxrail.repair(replace(network, lines=tuple(lines), connections=()))
        knocked = len(graph.routes[number].points) // (1 if line.one_way or line.symmetric else 2)
        assert result.repaired and result.moved <= knocked * abs(shift)
        assert maxrail.check(result.network)
    found = maxrail.search_timetable(without_times(graph), buffer=0)
    assert found.passed and maxrail.check(found.network)


@pytest.mark.parametrize("first", [0, 120, 230])
def test_the_model_holds_just_the_timetables_that_pass(first):
    """With platforms, junctions, portions and workings. Stability is left to the exact check."""
    outcomes, unstable = set(), ("critical", "unstable", "deadlock")
    for seed in range(first, first + 35):
        network = network_from(as_text(as_data(draw_railway(seed, stations=True))))
        buffer = int(seed % 3 == 0)
        checks = replace(network.checks, min_buffer=buffer * MINUTE, ignore=unstable)
        limits = Limits(checks=checks, step=MINUTE, stretch=0, max_shift=0)
        model = Problem(start_of(network), limits).constraints.with_only()
        passes = maxrail.check(network, min_buffer=buffer, ignore=unstable).passed
        assert bool(solve(model, Budget(60), effort=1).solutions) == passes, seed
        outcomes.add(passes)
    assert outcomes == {True, False}
