"""Small timetabled railways, against writing out every placement and every timetable."""

import random
from itertools import product
from math import inf

import pytest

import maxrail
from maxrail.formats.yaml.writer import network_text
from tests.support import network_from

CONFLICTS = {"headway-conflict", "single-track-conflict", "platform-conflict", "junction-conflict"}


def clock(minute):
    return f"{minute // 60}:{minute % 60:02}"


class Railway:
    """Two lines from X, whose text can be written with any spare trains at either end."""

    def __init__(self, seed, feature):
        draw = random.Random(f"{feature}{seed}")
        self.feature = feature
        self.lines = {}
        coupled = feature == "coupling"
        for name in "PQ":
            every = draw.choice((30, 60))
            start, runs = draw.randrange(60), [draw.choice((4, 7, 12)), draw.choice((3, 9, 22))]
            turns = [draw.choice((2, 6, 15)), draw.choice((2, 6, 15))]
            back = 600 + start + sum(runs) + 1 + turns[1] + draw.randrange(15)
            if coupled and self.lines:
                every, start, (runs[0], far_run), _, other_back, _ = self.lines["P"]
                back = other_back + far_run - runs[1] + every
            lasts = back + sum(runs) + 1 + turns[0] - 600 - start
            self.lines[name] = every, start, runs, turns, back, -(-lasts // every)
        counted = f"X: {{platforms: 2}}, PE: {{platforms: {draw.choice((1, 2))}}}"
        stations = {"platforms": f"M: {{}}, QE: {{}}, {counted}"}
        self.rest = (
            f"stations: {{{stations.get(feature, '')}}}\n"
            + {
                "connections": "connections: [{at: X, max: 200}, {at: M, from: P, max: 200}]",
                "single-track": "sections: [{between: [M, PE], tracks: 1, clear: 1}]\n"
                "connections: [{at: X, max: 200}]",
                "headways": "defaults: {headway: 3}",
                "platforms": "defaults: {clear: 1}",
                "junction": "junctions: [{at: M, moves: [{from: X, to: PE}, {from: QE, to: X}],"
                " clear: 3}]\nconnections: [{at: X, max: 200}]",
                "coupling": "couplings: [{lines: [P, Q], between: [X, M], join: 1, split: 1}]",
                "turn-inside": "sections: [{between: [X, QE], via: [M, PE], tracks: 1}]",
            }[feature]
        )

    def text(self, spare):
        """`spare` has the trains added at X and at the far end, for each line."""
        rows = []
        for (name, line), at_x, far in zip(
            self.lines.items(), spare[::2], spare[1::2], strict=True
        ):
            every, start, runs, turns, back, trains = line
            rows.append(
                f"  {name}: {{every: {every}, trains: {trains + at_x + far}, dwell: 1, stops: ["
                f"{{at: X, dep: {clock(600 + start)}, turn: {turns[0]}}},"
                f" {{at: M, run: {runs[0]}}},"
                f" {{at: {name}E, run: {runs[1]}, turn: {turns[1]}}}],"
                f" return: {{dep: {clock(back + far * every)}}}}}"
            )
        return "\n".join(["period: 60", "lines:", *rows, self.rest])

    def keeps_a_train_on_each_line(self, spare):
        counts = [line[-1] for line in self.lines.values()]
        pairs = zip(counts, spare[::2], spare[1::2], strict=True)
        return all(min(at_x, far, at_x + far) > -trains for trains, at_x, far in pairs)


def judged(text):
    """The cycle time, and whether the times as written keep all trains apart."""
    result = maxrail.check(network_from(text))
    if result.stability.deadlock:
        return inf, False
    return result.stability.cycle_time, CONFLICTS.isdisjoint(f.code for f in result.findings)


FEATURES = ("connections", "single-track", "headways", "junction", "coupling", "turn-inside")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("feature", [*FEATURES, "platforms"])
def test_more_trains_stand_at_whichever_end_is_best(feature, seed):
    railway = Railway(seed, feature)
    tried = {
        spare: judged(railway.text(spare))
        for spare in product(range(3), repeat=4)
        if sum(spare) <= 2
    }
    result = maxrail.plan_fleet(network_from(railway.text([0] * 4)), add=2, retime=False)
    for more, step in enumerate(result.steps):
        rivals = [outcome for spare, outcome in tried.items() if sum(spare) == more]
        best = min(cycle_time for cycle_time, _ in rivals)
        best_with_room = min((cycle_time for cycle_time, clear in rivals if clear), default=inf)
        assert step.optimal
        if feature in ("platforms", "turn-inside"):
            assert best <= step.cycle_time <= best_with_room
        else:
            assert step.cycle_time == best
        assert result.floor is None or result.floor <= best_with_room
    assert judged(network_text(result.network))[0] == result.steps[-1].cycle_time


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("feature", ["connections", "single-track", "coupling"])
def test_trains_placed_afresh_may_leave_either_end(feature, seed):
    railway = Railway(seed, feature)
    tried = {
        spare: judged(railway.text(spare))[0]
        for spare in product(range(-1, 2), repeat=4)
        if sum(spare) <= 0 and railway.keeps_a_train_on_each_line(spare)
    }
    target = min(tried.values())
    result = maxrail.plan_fleet(network_from(railway.text([0] * 4)), target=target, retime=False)
    last = result.steps[-1]
    assert last.trains - result.trains <= min(sum(s) for s in tried if tried[s] <= target)
    assert judged(network_text(result.network))[0] == last.cycle_time <= target


def shuttles(draw):
    """Two lines over one track. The text has fields for their trains and for three departures."""
    runs, turn = [draw.choice((5, 10)), draw.choice((5, 10))], draw.choice((0, 5, 20))
    section = draw.choice(("tracks: 1", "tracks: 1, headway: 5", "headway: 5", "block: true"))
    rows = [
        f"  {name}: {{{{trains: {{}}, turn: {turn}, stops: [{{{{at: A, dep: {{}}}}}},"
        f" {{{{at: B, run: {run}}}}}], return: {{{{dep: {{}}}}}}}}}}"
        for name, run in zip("PQ", runs, strict=True)
    ]
    return "\n".join(
        ["period: 40", "lines:", *rows, f"sections: [{{{{between: [A, B], {section}}}}}]"]
    )


@pytest.mark.parametrize("seed", range(4))
def test_what_is_claimed_for_every_order_is_beaten_by_no_timetable(seed):
    draw = random.Random(seed)
    template, best, clear_ones = shuttles(draw), {}, []
    for p, q in ((1, 1), (1, 2), (2, 1)):
        for p_back, q_out, q_turn in product((10, 20, 30, 70), (10, 20, 30), (10, 20, 30, 70)):
            times = clock(p_back), q, clock(q_out), clock(q_out + q_turn)
            text = template.format(p, clock(0), *times)
            cycle_time, clear = judged(text)
            if clear:
                best[p + q] = min(best.get(p + q, inf), cycle_time)
                clear_ones += [text] * (p + q == 2)
    for text in draw.sample(clear_ones, 3):
        result = maxrail.plan_fleet(network_from(text), add=1, retime=False)
        for step in result.steps:
            assert not step.any_order or step.cycle_time <= best[step.trains]
        assert not result.floor_any_order or result.floor <= min(best.values())
        if not all(step.any_order for step in result.steps):
            assert "Another order may do better" in result.assumptions[0]
        assert result.floor_any_order or result.floor_reason.endswith("in this order of trains.")
