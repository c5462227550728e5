"""Variants side by side, and upgrades."""

import csv
import io

import pytest

import maxrail
from maxrail.planning.comparison.upgrades import candidates
from tests.support import case, case_path, graph_from, network_from, run, run_json, words

LINE = """
period: 60
defaults: {turn: 5}
lines:
  S:
    trains: 1
    stops: [{at: A, dep: 50}, {at: C, arr: 14}]
    return: [{at: C, dep: 20}, {at: A, arr: 44}]
"""
QUICK = {"runs": 40, "periods": 10, "warmup": 5}


def queue(minimum):
    return maxrail.EventGraph.from_arrays([0], [0], [minimum], [1], period=60, times=[0])


def test_delay_and_punctuality_are_those_of_a_dm1_queue():
    # With slack s and mean 2, the share of late events solves p = exp(-s (1 - p) / 2), and the mean
    # delay is 2 p / (1 - p): 0.510 for s = 4, and 0.127 for s = 6.
    result = maxrail.compare([queue(56), queue(54)], disturb={"run": "exp:2"}, runs=2000)
    tight, loose = result.variants
    assert tight.mean_delay == pytest.approx(0.510, abs=0.02)
    assert tight.punctuality == pytest.approx(0.9385, abs=0.004)
    low, high = loose.delay_change.interval
    assert low - 0.005 < 0.127 - 0.510 < high + 0.005
    assert not loose.delay_change.is_noise


def test_the_same_luck_shows_a_difference_far_below_the_spread():
    result = maxrail.compare([queue(56), queue(55.99)], disturb={"run": "exp:2"}, **QUICK)
    change = result.variants[1].delay_change
    assert -0.02 < change.interval[0] < change.interval[1] < 0


def test_the_interval_covers_no_difference_as_often_as_it_says():
    """Events with other names get other luck, so these two differ by chance alone."""
    text = (
        "{period: 60, events: {ID: {time: 0, station: A, line: L}}, "
        "processes: [{from: ID, to: ID, kind: turn, min: 57, tokens: 1}]}"
    )
    twins = [graph_from(text.replace("ID", name)) for name in "xy"]
    results = (
        maxrail.compare(twins, disturb={"turn": "exp:2"}, seed=n, **QUICK) for n in range(100)
    )
    changes = [result.variants[1].delay_change for result in results]
    assert all(change.value for change in changes)
    assert 88 <= sum(change.is_noise for change in changes) < 100


@pytest.mark.parametrize("point", ["pass: 58", "pass: 03", "arr: 03, dep: 03"])
def test_a_further_timing_point_changes_nothing(point):
    cut = LINE.replace("{at: C, arr", f"{{at: B, {point}}}, {{at: C, arr")
    result = maxrail.compare([network_from(LINE), network_from(cut)], **QUICK)
    first, second = result.variants
    assert result.arrivals == 2
    assert first.mean_delay > 1
    assert second.mean_delay == pytest.approx(first.mean_delay, rel=1e-5)
    assert second.delay_change.is_noise


def test_a_line_that_only_one_variant_has_does_not_count():
    other = "  T: {trains: 1, stops: [{at: X, dep: 0}, {at: C, arr: 24}], return: {dep: 30}}\n"
    ahead = LINE.replace("lines:\n", "lines:\n" + other)
    first, second = maxrail.compare([network_from(LINE), network_from(ahead)], **QUICK).variants
    assert (second.mean_delay, second.trains) == (pytest.approx(first.mean_delay, rel=1e-5), 2)


def test_renamed_lines_are_matched_by_their_stations():
    renamed = network_from(LINE.replace("  S:", "  T:"))
    result = maxrail.compare([network_from(LINE), renamed], **QUICK)
    assert (result.arrivals, result.variants[1].delay_change.value) == (2, 0)


def test_variants_with_no_delays_to_compare_keep_their_other_figures():
    stuck = graph_from("{period: 60, processes: [{from: a, to: a, min: 2, tokens: 0}]}")
    result = maxrail.compare({"good": case("shuttle"), "stuck": stuck}, **QUICK)
    assert [(v.verdict, v.cycle_time, v.mean_delay) for v in result.variants] == [
        ("stable", 50, None),
        ("deadlock", None, None),
    ]
    assert result.notes[0].startswith("The variants share no stop")


def test_delays_that_grow_are_marked():
    result = maxrail.compare([queue(50), queue(59)], disturb={"run": "exp:2"})
    assert [variant.growing for variant in result.variants] == [False, True]


def test_with_no_period_upgrades_rank_by_cycle_time():
    base, *tried = maxrail.compare([case("two-stations")], upgrades=True).variants
    assert (base.cycle_time, tried[0].cycle_time, tried[0].upgrade.lines) == (4, 3, ("inner",))
    assert {(variant.cycle_time, variant.trains) for variant in tried[1:]} == {(4, base.trains + 1)}


def test_an_upgrade_has_the_figures_of_the_file_edited_by_hand():
    text = case_path("branch").read_text("utf-8")
    edits = {
        "Double Birch - Cedar": ("BIR, CED, SEA]", "BIR], tracks: 1}\n  - {between: [CED, SEA]"),
        "Extra platform at Hubley": ("platforms: 4", "platforms: 5"),
        "Extra train on RB": ("trains: 3", "trains: 4"),
    }
    ranked = maxrail.compare([graph_from(text)], upgrades=True, **QUICK).variants
    found = {variant.name: variant for variant in ranked}
    for name, edit in edits.items():
        edited = maxrail.compare([graph_from(text), graph_from(text.replace(*edit))], **QUICK)
        expected, upgrade = edited.variants[1], found[name]
        for figure in ("verdict", "cycle_time", "margin", "trains"):
            assert getattr(upgrade, figure) == getattr(expected, figure), (name, figure)
        assert upgrade.mean_delay == pytest.approx(expected.mean_delay, rel=1e-5)
    assert ranked[-1].verdict == "unrealizable"


def test_a_second_track_lets_trains_cross_but_not_follow_more_closely():
    text = """
        period: 60
        lines:
          U: {return: none, every: 15, stops: [{at: A, dep: 0}, {at: B, arr: 20}]}
          D: {return: none, stops: [{at: B, dep: 0}, {at: A, arr: 20}]}
        sections: [{between: [A, B], tracks: 1}]
    """
    (doubled,) = candidates(graph_from(text))
    assert maxrail.cycle_time(doubled.network).value == 80


def test_only_a_station_that_is_ever_full_gets_a_platform():
    text = LINE + "stations: {A: {platforms: [x]}, C: {platforms: 2}}"
    (platform, train) = candidates(graph_from(text))
    assert (platform.network.stations[0].platforms, train.upgrade.lines) == (("x", "1"), ("S",))


def test_the_best_upgrade_does_not_hide_a_bad_verdict():
    short = LINE.replace("{at: C, arr", "{at: C, run: 25, arr")
    result = run("compare", "-", "--upgrades", "--runs", 20, stdin=short)
    assert "The verdict is still unrealizable." in words(result.stdout)


def test_the_time_limit_says_what_it_left_out():
    result = run("compare", case_path("helsinki-turku"), "--upgrades", "--time-limit", 0)
    assert "The time limit left 3 upgrades untried." in result.stdout


def test_the_table_as_text_json_and_csv(folder):
    for name, text in (("one", LINE), ("two", LINE.replace("trains: 1", "trains: 2"))):
        (folder / f"{name}.yaml").write_text(text)
    files = "one.yaml", "two.yaml"
    assert "Cycle time 58 29 Margin 1 31 Trains 1 2" in words(run("compare", *files).stdout)
    variants = run_json("compare", *files)["variants"]
    keys = "file", "verdict", "cycle_time", "margin", "trains"
    assert [[variant[key] for key in keys] for variant in variants] == [
        ["one.yaml", "stable", 58, 1, 1],
        ["two.yaml", "stable", 29, 31, 2],
    ]
    assert variants[1]["mean_delay"] < variants[0]["mean_delay"]
    rows = csv.DictReader(io.StringIO(run("compare", *files, "-o", "-").stdout))
    assert [float(row["punctuality"]) for row in rows] == pytest.approx(
        [variant["punctuality"] for variant in variants], abs=1e-6
    )


@pytest.mark.parametrize("more", [(), (case_path("shuttle"), "--upgrades")])
def test_it_takes_two_files_or_one_with_upgrades(more):
    result = run("compare", case_path("shuttle"), *more)
    assert (result.exit_code, "or one with --upgrades" in result.stderr) == (2, True)


def test_a_table_has_no_rows_or_columns_with_nothing_in_them(tmp_path):
    (untimed := tmp_path / "untimed.yaml").write_text(
        "lines: {S: {stops: [A, B], run: [9], trains: 1}}"
    )
    for arguments in ([untimed], ["--upgrades"]):
        said = run("compare", untimed, *arguments).stdout
        assert "Cycle" in said and "Punctual" not in said
    one_way = "period: 60\nlines: {S: {stops: [{at: A, dep: 0}, {at: B, arr: 9}], return: none}}"
    assert words(run("compare", "-", "--upgrades", stdin=one_way).stdout).endswith("to upgrade.")
