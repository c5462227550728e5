"""Input that is legal, or nearly so, but probably not what was meant. None passes in silence."""

import pytest

from tests.support import case_path, run, words


def line(stops, more=""):
    return f"period: 60\nlines: {{L: {{{more} stops: [{stops}]}}}}\n"


@pytest.mark.parametrize(
    ("text", "flags", "exit_code", "said"),
    [
        (line("{at: A, dep: 0850}, {at: B, arr: 0910}"), [], 2, "For a clock time, write 08:50"),
        (line("{at: A, dep: 8.05}, {at: B, arr: 8.45}"), [], 0, "'8.05' are read as minutes"),
        (line("A, {at: B, run: 27, dwell: 10}"), [], 0, "'dwell' at a terminus is not used"),
        (
            line("{at: A, dep: 0}, {at: B, arr: 12, dep: 11}, {at: C, arr: 20}"),
            [],
            0,
            "at B (59 min)",
        ),
        (line("{at: A, dep: 0}, {at: B, run: 25, arr: 22}"), ["--supplement", 5], 1, "3 min short"),
        (line("{at: A, dep: 0}, {at: B, arr: 22}"), ["--turn", 20], 0, "--turn has no effect"),
        (
            line("{at: A, dep: 0}, {at: B, arr: 20}", "trains: 1, turn: 5, return: {dep: 24},"),
            [],
            1,
            "At B it misses a departure by 1 min.",
        ),
    ],
)
def test_check_says_so(text, flags, exit_code, said):
    result = run("check", "-", *flags, stdin=text)
    assert (result.exit_code, said in result.output) == (exit_code, True)


def test_analyze_points_to_a_lost_connection():
    text = """
period: 60
lines:
  F: {stops: [{at: A, dep: 0}, {at: X, arr: 10}]}
  R: {stops: [{at: X, dep: 9}, {at: B, arr: 20}]}
connections: [{at: X, from: F, to: R}]
"""
    assert "1 connection lasts too long" in words(run("analyze", "-", stdin=text).stdout)


@pytest.mark.parametrize("command", ["check", "dispatch"])
def test_a_trip_that_jumps_over_single_track_is_warned_of(command):
    text = """
sections: [{between: [A, B], tracks: 1}]
trips: {1: {stops: [A, B, C], run: [5, 5]}, 2: {stops: [C, A], run: [8]}}
"""
    assert ":3:60: warning: Trip '2' runs from 'C' to 'A'" in run(command, "-", stdin=text).output


def test_a_disturbance_that_touches_nothing_is_named():
    result = run("simulate", case_path("shuttle"), "--runs", 2, "--disturb", "transfer=exp:2")
    assert "transfer=exp:2 adds nothing" in result.stdout
