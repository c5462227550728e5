"""The commands, files and code shown in the README and the docs work as shown."""

import doctest
import re
import shlex

import pytest
from typer.main import get_command

import maxrail
from maxrail.cli.app import build_app
from maxrail.network import limits
from maxrail.network.checks import SEVERITIES
from tests.support import ROOT, run, words

PAGES = {
    path.name: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
}
REAL_FILES = (
    "netzgrafik/Demo_OL_LZ.json",
    "lintim/swiss-long-distance",
    "gtfs/bart-2023.zip",
    "gtfs/renfe-av-ld-md-2022.zip",
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)


def apply_diff(text, folder):
    """The first two lines name the file and its changed copy. Each hunk must match once."""
    head, *hunks = text.split("@@\n")
    old, new = (line[4:] for line in head.splitlines())
    content = (folder / old).read_text("utf-8")
    for hunk in hunks:
        rows = hunk.splitlines(keepends=True)
        before, after = ("".join(row[1:] for row in rows if row[0] != sign) for sign in "+-")
        assert content.count(before) == 1, hunk
        content = content.replace(before, after)
    (folder / new).write_text(content, "utf-8")


def run_commands(text, request):
    for step in text.split("$ maxrail ")[1:]:
        command, *shown = step.splitlines()
        arguments = [
            next(
                (
                    request.getfixturevalue("real_data") / f
                    for f in REAL_FILES
                    if f.endswith(f"/{word}")
                ),
                word,
            )
            for word in shlex.split(command)
        ]
        result = run(*arguments)
        assert result.exit_code == "".join(shown).startswith("FAIL"), command
        assert [line for line in shown if words(line) not in words(result.stdout)] == [], command


@pytest.mark.parametrize("page", [page for page in sorted(PAGES) if blocks(page, "console")])
def test_each_command_runs_and_prints_the_lines_shown(page, folder, request):
    """A block that names a file after its language is saved as that file, in its turn."""
    for language, file, text in re.findall(r"^```(\w+) ?(.*)\n((?s:.*?))^```", PAGES[page], re.M):
        if file:
            (folder / file).write_text(text, "utf-8")
        elif language == "diff" and "\n@@\n" in text:
            apply_diff(text, folder)
        elif language == "console":
            run_commands(text, request)
    if blocks(page, "pycon"):
        assert not doctest.testfile(str(ROOT / "docs" / page), False, encoding="utf-8").failed


@pytest.mark.parametrize(
    "text", [text for page in sorted(PAGES) for text in blocks(page, "yaml")], ids=len
)
def test_each_network_passes_the_check(text):
    assert run("check", "--strict", "-", stdin=text).exit_code == 0


def test_the_python_page_runs_and_names_the_whole_api(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(
        str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8"
    )
    assert outcome.attempted and not outcome.failed
    names = [*maxrail.__all__, *maxrail.algebra.__all__]
    assert [name for name in names if f"`{name}`" not in PAGES["python.md"]] == []
    assert all(getattr(maxrail, name).__doc__ for name in maxrail.__all__)


def test_every_code_has_a_row_with_its_severity():
    assert (
        dict(re.findall(r"^\| `([a-z-]+)` \| (error|warning) ", PAGES["check.md"], re.MULTILINE))
        == SEVERITIES
    )


def test_every_limit_is_stated():
    stated = {
        f"{value // limits.MEGABYTE:,} MB" if name.endswith("BYTES") else f"{value:,}"
        for name, value in vars(limits).items()
        if name.startswith("MAX_")
    }
    assert [value for value in stated if f" {value} " not in f" {words(PAGES['limits.md'])} "] == []


def test_every_flag_is_explained():
    commands = get_command(build_app()).commands.values()
    flags = {
        option.opts[0]
        for command in commands
        for option in command.params
        if option.opts[0][0] == "-"
    }
    assert [flag for flag in flags if f"`{flag}" not in "".join(PAGES.values())] == []


def test_every_link_leads_somewhere():
    for page, text in PAGES.items():
        for target, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
            path = ROOT / ("" if page == "README.md" else "docs") / target
            assert path.exists(), f"{page}: {target}"
            assert not heading or f"# {heading.replace('-', ' ')}\n" in PAGES[path.name].lower()
