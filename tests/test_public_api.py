"""The rules that every public function keeps."""

import ast
import dataclasses
import inspect
import re

import numpy as np
import pytest

import maxrail
from tests.support import ROOT, case, case_path, network_from, run

FUNCTIONS = {
    name: function
    for name in maxrail.__all__
    if inspect.isfunction(function := getattr(maxrail, name))
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_type_of_a_result_is_exported(name):
    result = inspect.signature(FUNCTIONS[name]).return_annotation
    exported = [getattr(maxrail, public) for public in maxrail.__all__]
    assert not dataclasses.is_dataclass(result) or result in exported


@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_argument_is_only_for_a_graph(name):
    for parameter in inspect.signature(FUNCTIONS[name]).parameters.values():
        taken = str(parameter.annotation)
        assert ("EventGraph" in taken) <= ("Network" in taken), parameter.name


@pytest.mark.parametrize(
    "ask",
    [
        lambda source: maxrail.analyze(source),
        lambda source: maxrail.cycle_time(source),
        lambda source: maxrail.check(source, baseline=source),
        lambda source: maxrail.propagate(source, {"S/A/dep/out": 9}).delays,
        lambda source: maxrail.sensitivity(source).processes,
        lambda source: maxrail.recovery(source).matrix.tolist(),
        lambda source: maxrail.simulate(source, runs=3).mean_delay,
        lambda source: maxrail.evolve(source),
        lambda source: maxrail.html_report(source),
    ],
)
def test_a_network_gives_what_its_graph_gives(ask):
    assert ask(maxrail.load(case_path("shuttle"))) == ask(case("shuttle"))


def test_a_path_in_place_of_a_network_points_to_load():
    with pytest.raises(TypeError, match="`load` reads a file"):
        maxrail.analyze("net.yaml")


def test_check_takes_a_network_of_one_off_trips():
    network = network_from("{stations: {A: a, B: b, C: c}, trips: {1: {stops: [A, B], run: [5]}}}")
    assert [found.code for found in maxrail.check(network).findings] == ["unused-station"]


def test_a_check_is_true_only_if_it_passed():
    assert maxrail.check(case("shuttle"), min_margin=5)
    assert not maxrail.check(case("shuttle"), min_margin=6)


@pytest.mark.parametrize("name", ["source", "minimum_ms", "tokens", "time_ms", "slack_ms"])
def test_a_graph_cannot_be_changed_in_place(name):
    with pytest.raises(ValueError, match="read-only"):
        getattr(case("shuttle"), name)[0] = 1


def test_the_arrays_that_a_graph_was_made_from_stay_the_callers():
    minimum, tokens = np.array([20, 30]), np.array([0, 1])
    graph = maxrail.EventGraph.from_arrays([0, 1], [1, 0], minimum, tokens)
    minimum[0] = tokens[0] = 5
    assert maxrail.cycle_time(graph).value == 50


def test_the_same_error_names_an_argument_or_a_flag(folder):
    (folder / "taken.yaml").touch()
    assert "Add --force to" in run("timetable", case_path("shuttle"), "-o", "taken.yaml").stderr
    with pytest.raises(maxrail.InputError, match="Add `force=True` to"):
        maxrail.save(maxrail.load(case_path("shuttle")), "taken.yaml")


def flags_in_errors(module):
    for statement in ast.walk(ast.parse(module.read_text("utf-8"))):
        if isinstance(statement, ast.Raise):
            text = re.sub(r"flag=(['\"])\S+?\1", "", ast.unparse(statement))
            yield from re.findall(r"--[a-z][a-z-]+", text)


def test_no_library_error_spells_out_a_flag():
    """`option_names.option` names it to suit the caller."""
    modules = [path for path in ROOT.glob("maxrail/**/*.py") if "cli" not in path.parts]
    assert [(path.name, flag) for path in modules for flag in flags_in_errors(path)] == []
