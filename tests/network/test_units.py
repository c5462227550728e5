import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxrail import InputError
from maxrail.network.units import Time, duration_text, parse_duration, parse_time, time_text


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("4", 240),
        ("2.5", 150),
        ("2,5", 150),
        ("90s", 90),
        ("2 min", 120),
        ("1h05", 3900),
        ("4m30s", 270),
        ("4M30S", 270),
        (" 045 ", 2700),
        ("1e1", 600),
    ],
)
def test_durations(text, seconds):
    assert parse_duration(text) == seconds * 1000


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("2:30", "2m30s for minutes and seconds, or 2h30"),
        ("-1", "negative"),
        ("soon", "not a duration"),
        ("nan", "not a duration"),
        ("1e99", "limit"),
    ],
)
def test_what_is_not_a_duration(text, advice):
    with pytest.raises(InputError, match=advice):
        parse_duration(text)


@pytest.mark.parametrize(
    ("text", "seconds", "clock"),
    [
        ("8:02", 28_920, True),
        ("08:02", 28_920, True),
        ("08:02:30", 28_950, True),
        ("24:10", 87_000, True),
        ("045", 2_700, False),
        ("08", 480, False),
        (":08", 480, False),
    ],
)
def test_times(text, seconds, clock):
    assert parse_time(text) == Time(seconds * 1000, clock)


@pytest.mark.parametrize("text", ["8:75", "8:2", "-3", "noon"])
def test_what_is_not_a_time(text):
    with pytest.raises(InputError, match="is not a time"):
        parse_time(text)


@given(st.integers(0, 10**9), st.booleans())
def test_what_is_written_reads_back_exactly(millis, clock):
    assert parse_duration(duration_text(millis)) == millis
    assert parse_time(time_text(Time(millis, clock))) == Time(millis, clock)
