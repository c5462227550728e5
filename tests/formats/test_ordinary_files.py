"""Files as people really save them give the same figures, or a message that names the cause."""

import re
import unicodedata

import pytest

import maxrail
from maxrail.formats.text import decode
from tests.support import LINTIM_FILES, PERIODIC_CASES, case_path, write_files


def encoded(encoding, mark=""):
    return lambda text: (mark + text).encode(encoding)


def edited(pattern, replacement):
    return lambda text: re.sub(pattern, replacement, text, flags=re.MULTILINE).encode()


ANY_TEXT = {
    "utf-8 with a mark": encoded("utf-8-sig"),
    "utf-16": encoded("utf-16-le", "\ufeff"),
    "utf-16 big-endian": encoded("utf-16-be", "\ufeff"),
    "windows-1252": encoded("cp1252"),
    "crlf": edited("\n", "\r\n"),
    "cr": edited("\n", "\r"),
    "trailing spaces": edited("$", "  "),
    "blank lines": edited("\n", "\n\n"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
}
YAML_ONLY = {
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "stray spaces": edited(r"(?<=\w)([:,]) ", r" \1   "),
    "empty entries": edited(r"^( +)- ", r"\1-\n\1- "),
    "no-break spaces": edited(r"(?<=[:,]) |^ ", "\xa0"),
    "trailing commas": edited(r"(?<=\w)\}", ", }"),
    "decimal commas": edited(r"(?<=: )(-?\d+)\.(\d+)(?=[,}\n])", r"\1,\2"),
    "another script": lambda text: text.translate(str.maketrans("KSU", "Ж駅Ü")).encode(),
}
LINTIM_ONLY = {
    "upper case": lambda text: text.upper().encode(),
    "stray spaces": edited(";", " ;  "),
    "quoted twice": edited(r'; "(\w+)"', r';" ""\1"""'),
    "no quotes": edited('"', ""),
    "empty rows": edited("\n", "\n;;;\n"),
    "trailing separators": edited("$", ";"),
    "decimal commas": edited(r"; (18|22|50)\b", r"; \1,0"),
    "commas": edited(";", ","),
    "tabs": edited("; ", "\t"),
}


def figures(path):
    graph = maxrail.build_graph(maxrail.load(path))
    result = maxrail.analyze(graph)
    return result.verdict, result.cycle_time, result.margin, graph.minimum_ms.tolist()


@pytest.mark.parametrize("way", ANY_TEXT | YAML_ONLY)
def test_every_example_gives_the_same_figures(tmp_path, way):
    for name in PERIODIC_CASES:
        text = case_path(name).read_text("utf-8")
        (tmp_path / "net.yaml").write_bytes((ANY_TEXT | YAML_ONLY)[way](text))
        assert figures(tmp_path / "net.yaml") == figures(case_path(name)), name
    trips = case_path("three-trains").read_text("utf-8")
    (tmp_path / "net.yaml").write_bytes((ANY_TEXT | YAML_ONLY)[way](trips))
    assert maxrail.plan_dispatch(maxrail.load(tmp_path / "net.yaml")).last_arrival == 43


@pytest.mark.parametrize("way", ANY_TEXT | LINTIM_ONLY)
def test_a_lintim_folder_gives_the_same_figures(tmp_path, way):
    clean = figures(write_files(tmp_path, LINTIM_FILES))
    for name, text in LINTIM_FILES.items():
        (tmp_path / name).write_bytes((ANY_TEXT | LINTIM_ONLY)[way](text))
    assert figures(tmp_path) == clean


def test_windows_1252_keeps_its_accents():
    assert decode("Genève – Zürich".encode("cp1252"), "") == "Genève – Zürich"


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"a: 1\nb: \x07", r"f:2:4: Control character U\+0007"),
        ("a: Москва".encode("cp1251"), "f:1:4: .* other than UTF-8"),
        ("a: 1".encode("utf-16-le"), "UTF-16 with no byte-order mark"),
        ("Zürich\n".encode() + "Genève".encode("cp1252"), "f:2:4: The text changes encoding"),
    ],
)
def test_an_ambiguous_file_names_the_cause(data, complaint):
    with pytest.raises(maxrail.InputError, match=complaint):
        decode(data, "f")
