"""Damaged files give a result or a clean error: `run` fails on a traceback."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import LINTIM_FILES, PERIODIC_CASES, case_path, run, write_files

PIECES = re.compile(r"\s+|[\w.]+|.")
STRANGE = (
    *("0", "-1", "1e6", "9999999", "0.0001", "1s", "24:10", ":", "none", "null", "true", '""', "é"),
    *("[", "]", "{", "}", ",", "[]", "{}", "&a ", "*a", "<<", "\n", "\t", "#", "'", "-", "?", ";"),
    *("pass", "every", "trains", "return", "turn", "arr", "dep", "tokens", "transfer", "headway"),
)
SAMPLES = [case_path(name).read_text("utf-8") for name in PERIODIC_CASES]


@st.composite
def mutations(draw, text):
    pieces = PIECES.findall(re.sub(r"^#.*\n", "", text, flags=re.MULTILINE))
    words = [place for place, piece in enumerate(pieces) if piece[0].isalnum()]
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.sampled_from(words) | st.integers(0, len(pieces) - 1))
        pieces[place] = draw(st.sampled_from(STRANGE) | st.sampled_from(pieces) | st.just(""))
    return "".join(pieces)


def assert_clean(result):
    assert result.exit_code in (0, 1, 2)
    assert result.exit_code != 2 or "error: " in result.output


@settings(max_examples=250)
@given(
    st.sampled_from([text for text in SAMPLES if len(text) < 2000]).flatmap(mutations),
    st.sampled_from(["check", "analyze", "model"]),
)
def test_a_damaged_network_file(text, command):
    assert_clean(run(command, "-", stdin=text))


@settings(max_examples=60)
@given(st.sampled_from(sorted(LINTIM_FILES)), st.data())
def test_a_damaged_lintim_table(tmp_path, name, data):
    write_files(tmp_path, LINTIM_FILES | {name: data.draw(mutations(LINTIM_FILES[name]))})
    assert_clean(run("check", tmp_path, "--hold", 20))
