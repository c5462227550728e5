"""However a timetable is written down, its figures are the same."""

from dataclasses import replace
from itertools import pairwise

import pytest

import maxrail
from maxrail.graph.workings import fleet_size
from tests.railways.drawing import TURN, Call, as_data, as_text, clock, draw_railway, stops_of
from tests.support import graph_from


def figures(data):
    graph = graph_from(as_text(data))
    result = maxrail.check(graph)
    stability = result.stability
    slacks = sorted(graph.slack_ms.tolist())
    return (
        result.passed,
        stability.verdict,
        stability.cycle_time,
        stability.margin,
        fleet_size(graph),
        slacks,
    )


def later(trip, minutes):
    return [replace(c, arr=c.arr and c.arr + minutes, dep=c.dep and c.dep + minutes) for c in trip]


def there_and_back(railway):
    return [line for line in railway.lines if len(line.trips) == 2]


def on_their_own(railway):
    tied = {line.id for pair in (*railway.interworked, *railway.coupled) for line in pair[:2]}
    return [line for line in there_and_back(railway) if line.id not in tied]


def turn_at_once(lines):
    """Only a clock time, or `trains`, can say that a train lets a departure go by."""
    for line in lines:
        spare = line.trips[1][0].dep - line.trips[0][-1].arr - TURN
        line.trips[1] = later(line.trips[1], -(spare // line.every) * line.every)


def from_the_other_end(railway):
    turn_at_once(line for pair in railway.interworked for line in pair)
    before, after = as_data(railway), as_data(railway)
    for line in there_and_back(railway):
        out, back = later(line.trips[0], line.trains * line.every), line.trips[1]
        after["lines"][line.id] |= {"stops": stops_of(line, back), "return": stops_of(line, out)}
    return before, after


def as_rings(railway):
    before, after = as_data(railway), as_data(railway)
    for line in on_their_own(railway):
        written = after["lines"][line.id]
        first, *back = written.pop("return")
        written["stops"][-1] |= {"dep": first["dep"], "dwell": TURN}
        written["stops"] += back
    return before, after


def in_minutes(railway):
    turn_at_once(there_and_back(railway))
    return as_data(railway), as_data(railway, time=lambda minute: minute % 60)


def with_return(railway):
    for line in on_their_own(railway):
        out, axis = line.trips[0], line.trips[0][-1].arr + line.trips[1][0].dep
        back = [Call(out[-1].at, None, line.trips[1][0].dep, platform=out[-1].platform)]
        for leg, call in pairwise(reversed(out)):
            times = {"arr": axis - call.dep, "dep": call.arr and axis - call.arr}
            back.append(replace(call, run=leg.run, **times))
        line.trips[1] = back
    before, after = as_data(railway), as_data(railway)
    for line in on_their_own(railway):
        after["lines"][line.id]["return"] = {"dep": clock(line.trips[1][0].dep)}
    return before, after


def in_another_order(railway):
    before = as_data(railway)
    lists = {key: before[key][::-1] for key in ("sections", "connections")}
    tables = {key: dict(reversed(before[key].items())) for key in ("stations", "lines")}
    couplings = [{key: pair[::-1] for key, pair in entry.items()} for entry in before["couplings"]]
    return before, before | lists | tables | {"couplings": couplings}


@pytest.mark.parametrize(
    "rewritten", [from_the_other_end, as_rings, in_minutes, with_return, in_another_order]
)
def test_no_figure_changes(rewritten):
    differing = 0
    for seed in range(60):
        before, after = rewritten(draw_railway(seed, stations=seed % 2))
        assert figures(before) == figures(after), seed
        differing += as_text(before) != as_text(after)
    assert differing > 20


def test_nor_does_saving(tmp_path):
    for seed in range(30):
        data = as_data(draw_railway(seed, stations=True))
        maxrail.save(graph_from(as_text(data)).network, tmp_path / "net.yaml", force=True)
        saved = maxrail.build_graph(maxrail.load(tmp_path / "net.yaml"))
        assert sorted(saved.slack_ms.tolist()) == figures(data)[-1], seed
