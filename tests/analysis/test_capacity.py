"""Occupation, against hand calculations and a linear program."""

import csv
import io
import random
from fractions import Fraction
from itertools import combinations, pairwise

import pytest
from scipy.optimize import linprog

import maxrail
from maxrail.analysis.capacity.platform_plan import platform_plan
from maxrail.network.units import MINUTE
from tests.support import case, case_path, graph_from, network_from, run, run_json, words


def one_way(name, *calls):
    stops = ", ".join(f"{{at: {call}}}" for call in calls)
    return f"  {name}: {{return: none, stops: [{stops}]}}\n"


def network(*lines, rest=""):
    return "period: 60\nlines:\n" + "".join(lines) + rest


def occupied(text, **options):
    return {u.name: u.occupied for u in maxrail.capacity(graph_from(text), **options).resources}


SINGLE = "sections: [{between: [A, B], tracks: 1, clear: 1}]\n"
OPPOSING = network(
    one_way("U", "A, dep: 0", "B, arr: 20"), one_way("D", "B, dep: 30", "A, arr: 50"), rest=SINGLE
)


def at_quay(platforms, *stands):
    lines = (
        one_way(f"T{n}", f"A, dep: 7:{n:02}", f"Q, arr: {arr}, dep: {dep}", "B, arr: 12:00")
        for n, (arr, dep) in enumerate(stands)
    )
    return network(*lines, rest=f"stations: {{A: A, B: B, Q: {{{platforms}}}}}\n")


def test_two_runs_of_20_on_single_track_take_70_per_cent():
    (use,) = maxrail.capacity(network_from(OPPOSING)).resources
    assert (use.kind, use.stations, use.trains) == ("section", ("A", "B"), 2)
    assert (use.occupied, use.occupation, use.conflict) == (42, Fraction(7, 10), False)


def test_it_needs_no_timetable_and_no_period():
    shuttle = "lines: {S: {stops: [A, B], run: [20], turn: 5, trains: 1}}\n" + SINGLE
    for period, share in (("period: 60\n", Fraction(7, 10)), ("", None)):
        (use,) = maxrail.capacity(network_from(period + shuttle)).resources
        assert (use.occupied, use.occupation) == (42, share)


def test_another_period_keeps_the_durations():
    (use,) = maxrail.capacity(graph_from(OPPOSING, period=40)).resources
    assert use.occupation == Fraction(42, 40)


def test_a_fast_and_a_slow_train_with_headway_3_take_16_minutes():
    text = network(
        one_way("F", "A, dep: 0", "B, arr: 10"),
        one_way("S", "A, dep: 25", "B, arr: 45"),
        one_way("R", "B, dep: 5", "A, arr: 25"),
        rest="sections: [{between: [A, B], headway: 3}]\n",
    )
    assert occupied(text) == {"A to B": 16, "B to A": 3}


def test_a_train_that_joins_inside_a_section_is_compressed_with_the_others():
    # U1 takes 20. U2 arrives 3 after it, D enters 1 later and takes 20, and U1 enters 1 later.
    text = network(
        one_way("U1", "A, dep: 0", "M, pass: 10", "B, arr: 20"),
        one_way("U2", "M, dep: 16", "B, arr: 26"),
        one_way("D", "B, dep: 30", "M, pass: 40", "A, arr: 50"),
        rest="sections: [{between: [A, B], tracks: 1, clear: 1, headway: 3}]\n",
    )
    assert occupied(text) == {"A - B": 45}


def test_the_quay_is_40_per_cent_occupied():
    (quay,) = run_json("capacity", case_path("stations/one-platform"))["resources"]
    assert (quay["kind"], quay["stations"], quay["occupation"]) == ("station", ["Quay"], 0.4)


@pytest.mark.parametrize(
    ("platforms", "stands", "minutes", "conflict"),
    [
        (2, [("8:00", "8:10"), ("8:15", "8:25"), ("8:30", "8:40")], 15, False),
        (2, [("8:50", "10:20")], 45, False),
        (1, [("8:00", "8:30"), ("8:10", "8:15")], 35, True),
        (1, [("8:00", "8:40"), ("8:30", "9:10")], 80, True),
    ],
    ids=["in turn", "longer than a period", "one within another", "too many"],
)
def test_platforms(platforms, stands, minutes, conflict):
    (use,) = maxrail.capacity(graph_from(at_quay(f"platforms: {platforms}", *stands))).resources
    assert (use.occupied, use.conflict) == (minutes, conflict)


def test_a_junction_needs_clear_between_different_moves():
    text = network(
        one_way("Main", "W, dep: 0", "F, pass: 10", "E, arr: 20"),
        one_way("Branch", "H, dep: 1", "F, pass: 11", "W, arr: 21"),
        rest="junctions: [{at: F, moves: [{from: W, to: E}, {from: H, to: W}], clear: 3}]\n",
    )
    (use,) = maxrail.capacity(graph_from(text)).resources
    assert (use.kind, use.occupied, use.conflict) == ("junction", 6, True)


def test_coupled_portions_are_one_train():
    text = network(
        one_way("N", "C, dep: 5", "F, arr: 25, dep: 28", "N, arr: 48"),
        one_way("S", "C, dep: 5", "F, arr: 25, dep: 31", "S, arr: 46"),
        rest="defaults: {headway: 3}\ncouplings: [{lines: [N, S], between: [C, F]}]\n",
    )
    assert occupied(text)["C to F"] == 3


def test_a_corridor_keeps_each_path_rigid():
    # The fast train gains 5 in each section: 3 + 5 + 3 in one, and 3 + 10 + 3 over both.
    text = network(
        one_way("F", "A, dep: 50", "B, pass: 55", "C, arr: 0"),
        one_way("S", "A, dep: 10", "B, pass: 20", "C, arr: 30"),
        rest="defaults: {headway: 3}\n",
    )
    assert occupied(text, via=["A", "C"]) == {"A - C as a whole": 16, "A to B": 11, "B to C": 11}


def test_an_overtaking_on_open_line_fits_no_period():
    text = network(
        one_way("F", "A, dep: 15", "B, pass: 18", "C, arr: 22"),
        one_way("S", "A, dep: 10", "B, pass: 20", "C, arr: 30"),
        rest="defaults: {headway: 3}\n",
    )
    result = maxrail.capacity(graph_from(text), via=["A", "C"])
    assert result.corridor.conflict
    assert any("No period cures" in note for note in result.assumptions)


STATIONS = "ABCD"


def random_path(generator):
    """For each section that a train runs on, its direction and its times in and out."""
    way, time, path = generator.choice((1, -1)), generator.randrange(60), {}
    for section in range(3)[::way]:
        lasts = generator.randint(3, 9)
        path[section] = (way, time, time + lasts)
        time += lasts + generator.choice((0, 1, 5, 12, 40))
    return path


def gaps(first, second):
    """The least time by which the second train enters a single track after the first."""
    if first[0] != second[0]:
        return first[2] - first[1] + 1
    return 2 + max(0, (first[2] - first[1]) - (second[2] - second[1]))


def least_period(paths, sections):
    """A linear program in a shift for each train and the period, over all pairs of trains."""
    rows, bounds = [], []
    for section in sections:
        runs = [(p[section][1] + 60 * k, n, k) for n, p in enumerate(paths) for k in range(-3, 3)]
        for (early, a, i), (late, b, j) in combinations(sorted(runs), 2):
            first, second = paths[a][section], paths[b][section]
            if late - early < gaps(first, second):
                return None
            row = [0] * len(paths) + [i - j]
            row[a] += 1
            row[b] -= 1
            rows.append(row)
            bounds.append(second[1] - first[1] - gaps(first, second))
    return linprog([0] * len(paths) + [1], rows, bounds, bounds=(None, None)).fun


def line_of(number, path):
    def clock(time):
        return f"{8 + time // 60}:{time % 60:02}"

    runs = list(path.values())
    times = [
        f"dep: {clock(runs[0][1])}",
        *(f"arr: {clock(a[2])}, dep: {clock(b[1])}" for a, b in pairwise(runs)),
        f"arr: {clock(runs[-1][2])}",
    ]
    return one_way(f"T{number}", *map("{}, {}".format, STATIONS[:: runs[0][0]], times))


def test_sections_and_corridors_agree_with_a_linear_program():
    generator, tried = random.Random(406), 0
    while tried < 60:
        paths = [random_path(generator) for _ in range(generator.randint(2, 4))]
        if (whole := least_period(paths, range(3))) is None:
            continue
        tried += 1
        text = network(
            *(line_of(number, path) for number, path in enumerate(paths)),
            rest="sections: [{between: [A, B, C, D], tracks: 1, clear: 1, headway: 2}]\n",
        )
        expected = {
            f"{a} - {b}": least_period(paths, [n]) for n, (a, b) in enumerate(pairwise(STATIONS))
        }
        found = occupied(text, via=["A", "D"])
        assert found == pytest.approx(expected | {"A - D as a whole": whole}), text


def test_check_finds_what_is_over_the_threshold_and_no_more():
    graph = graph_from(OPPOSING)
    assert maxrail.check(graph, max_occupation="70%").passed
    (found,) = maxrail.check(graph, max_occupation=0.6).findings
    assert (found.code, found.shortfall, found.position.line) == ("high-occupation", 6, 5)
    in_file = OPPOSING + "checks: {max-occupation: 60%}\n"
    assert run("check", "-", stdin=in_file).exit_code == 1
    assert run("check", "-", "--max-occupation", "75%", stdin=in_file).exit_code == 0


def test_check_says_when_there_is_no_occupation_to_check():
    notes = maxrail.check(case("shuttle"), max_occupation=0.5).notes
    assert any(note.startswith("Occupation is not checked") for note in notes)


@pytest.mark.parametrize(("platforms", "conflicts"), [("", 0), ("platforms: 2", 1)])
def test_a_plan_puts_trains_that_overlap_on_different_platforms(platforms, conflicts):
    text = at_quay(platforms, ("8:55", "9:10"), ("8:05", "8:20"), ("8:08", "8:09"))
    plan = platform_plan(graph_from(text), "Q")
    shown = [(t.arrives // MINUTE, t.leaves // MINUTE, t.platform) for t in plan.trains]
    assert shown == [(-5, 10, 0), (5, 20, 1), (8, 9, 2), (55, 70, 0)]
    assert (plan.needed, sum(train.conflict for train in plan.trains)) == (3, conflicts)


def test_a_train_stands_at_the_platform_that_it_names():
    text = at_quay("platforms: [a, b]", ("8:00", "8:10, platform: b"), ("8:05", "8:20"))
    found = run_json("capacity", "-", "--at", "Q", stdin=text)
    assert [(t["from"], t["platform"]) for t in found["station"]["trains"]] == [
        (480, "b"),
        (485, "a"),
    ]
    assert [(r["name"], r["occupied"]) for r in found["resources"]] == [
        ("Q", 15),
        ("Q, platform b", 10),
    ]


@pytest.mark.parametrize("period", [None, 50])
def test_counting_a_stations_platforms_does_not_change_its_plan(period):
    text = case_path("branch").read_text("utf-8")
    counted, uncounted = (
        platform_plan(graph_from(text, period=period), "Hubley")
        for text in (text, text.replace("Hubley, platforms: 4,", "Hubley,"))
    )
    assert (uncounted.platforms, uncounted.needed, uncounted.trains) == ((), 4, counted.trains)


def test_the_table_as_text_json_and_csv():
    assert "A - B single track 2 42 70%" in words(run("capacity", "-", stdin=OPPOSING).stdout)
    (row,) = run_json("capacity", "-", stdin=OPPOSING)["resources"]
    assert row.items() >= {"stations": ["A", "B"], "occupied": 42, "occupation": 0.7}.items()
    text = run("capacity", "-", "-o", "-", stdin=OPPOSING.replace("A", "'=A'")).stdout
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["from"], row["occupation"]) == ("'=A", "0.7")


@pytest.mark.parametrize("flags", [(), ("--at", "Hubley"), ("--at", "Eastwick")])
def test_plots_name_what_they_show(folder, flags):
    assert run("capacity", case_path("branch"), "--plot", "plot.svg", *flags).exit_code == 0
    assert (f"Platforms at {flags[1]}" if flags else "over 100%") in (
        folder / "plot.svg"
    ).read_text()


@pytest.mark.parametrize("flag", ["--at", "--via"])
def test_an_unknown_station_gets_the_nearest(flag):
    result = run("capacity", case_path("branch"), flag, "Hubly")
    assert (result.exit_code, "Did you mean 'Hubley'?" in result.stderr) == (2, True)
