"""A damaged file is refused with the place of its fault, or else is read whole."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

import maxrail
from tests.support import LINTIM_FILES, PERIODIC_CASES, case_path, processes_of, run, write_files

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


def assert_refused_with_a_place_or_read_whole(source, scratch, command, **options):
    """The command and the library agree, and what was accepted survives being saved."""
    flags = [part for name, value in options.items() for part in (f"--{name}", value)]
    result = run(command, source, *flags)
    try:
        network = maxrail.load(source, **options)
        graph = maxrail.build_graph(network)
    except maxrail.InputError as error:
        assert result.exit_code == 2
        for fault in error.findings:
            assert fault.position.file.startswith(str(source))
            assert f"{fault.position}: error: " in result.output
        return
    fails = {
        "check": lambda: not maxrail.check(graph).passed,
        "analyze": lambda: maxrail.analyze(graph).verdict == "deadlock",
        "model": lambda: False,
    }
    assert result.exit_code == int(fails[command]())
    maxrail.save(network, scratch / "saved.yaml", force=True)
    saved = maxrail.build_graph(maxrail.load(scratch / "saved.yaml"))
    assert processes_of(saved) == processes_of(graph)


@settings(max_examples=250)
@given(
    st.sampled_from([text for text in SAMPLES if len(text) < 2000]).flatmap(mutations),
    st.sampled_from(["check", "analyze", "model"]),
)
def test_a_damaged_network_file(tmp_path, text, command):
    write_files(tmp_path, {"net.yaml": text})
    assert_refused_with_a_place_or_read_whole(tmp_path / "net.yaml", tmp_path, command)


@settings(max_examples=60)
@given(st.sampled_from(sorted(LINTIM_FILES)), st.data())
def test_a_damaged_lintim_table(tmp_path, name, data):
    tables = LINTIM_FILES | {name: data.draw(mutations(LINTIM_FILES[name]))}
    source = write_files(tmp_path / "tables", tables)
    assert_refused_with_a_place_or_read_whole(source, tmp_path, "check", hold=20)
