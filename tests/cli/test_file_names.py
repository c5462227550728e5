"""No command writes YAML into a file that is named otherwise."""

import json

import pytest

import maxrail
from tests.support import PERIODIC_CASES, case_path, processes_of, run

SHUTTLE = case_path("shuttle")


@pytest.mark.parametrize("name", ["a.xlsx", "a.CSV", "a.html", "a.png"])
@pytest.mark.parametrize(
    "command",
    [
        ("init",),
        ("import", SHUTTLE),
        ("timetable", SHUTTLE),
        ("fleet", SHUTTLE),
        ("model", SHUTTLE, "--format", "yaml"),
    ],
)
def test_a_name_that_promises_another_format_is_refused(command, name, folder):
    result = run(*command, "-o", name)
    assert result.exit_code == 2 and "A network file is YAML" in result.stderr
    assert not list(folder.iterdir())


def test_save_refuses_it_too(folder):
    with pytest.raises(maxrail.InputError, match="`save_timetable` writes"):
        maxrail.save(maxrail.load(SHUTTLE), "a.xlsx")


@pytest.mark.parametrize("name", ["a.yml", "a.txt", "a", "plan.v2"])
def test_other_names_will_do(name, folder):
    assert run("init", "-o", name).exit_code == run("analyze", name).exit_code == 0


@pytest.mark.parametrize("name", PERIODIC_CASES)
def test_a_json_name_gets_json_of_the_same_network(name, folder):
    network = maxrail.load(case_path(name))
    maxrail.save(network, "a.json")
    assert json.loads((folder / "a.json").read_text("utf-8"))["maxrail"] == 1
    graphs = map(maxrail.build_graph, (network, maxrail.load("a.json")))
    assert processes_of(next(graphs)) == processes_of(next(graphs))


@pytest.mark.parametrize("name", ["old.csv", "old.xlsx", "old.json"])
def test_yaml_that_an_earlier_release_wrote_under_such_a_name_still_opens(name, folder):
    maxrail.save(maxrail.load(SHUTTLE), "a.yaml")
    (folder / "a.yaml").rename(name)
    assert maxrail.load(name).period == maxrail.load(SHUTTLE).period
