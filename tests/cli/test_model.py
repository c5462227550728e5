import networkx
import pytest

from tests.support import case_path, run, run_json


def test_json_lists_events_and_processes():
    result = run_json("model", case_path("shuttle"))
    assert result["events"][1] == {
        "id": "S/B/arr/out",
        "kind": "arrival",
        "line": "S",
        "station": "B",
        "time": 22,
    }
    assert [(p["kind"], p["min"], p["tokens"], p["slack"]) for p in result["processes"]] == [
        ("run", 20, 0, 2),
        ("turn", 5, 0, 3),
        ("run", 20, 0, 2),
        ("turn", 5, 1, 3),
    ]


def test_the_first_order_matrix_has_null_for_no_process():
    result = run_json("model", case_path("two-stations-extra-train"), "--first-order")
    assert result["matrix"] == [[2, 5, None], [None, 3, 3], [0, None, None]]


@pytest.mark.parametrize("flags", [[], ["--first-order"]])
def test_an_exported_model_has_the_same_cycle_time(folder, flags):
    assert run("model", case_path("helsinki-turku"), "-o", "out.yaml", *flags).exit_code == 0
    assert run_json("analyze", "out.yaml")["cycle_time_exact"] == "812/15"


def test_graphml_opens_in_networkx(folder):
    run("model", case_path("shuttle"), "-o", "out.graphml")
    graph = networkx.read_graphml("out.graphml")
    assert graph["S/A/dep/out"]["S/B/arr/out"]["min"] == 20


def test_dot_has_an_edge_for_each_process():
    assert run("model", case_path("shuttle"), "--format", "dot").stdout.count("->") == 4


def test_a_small_system_is_shown_as_matrices():
    assert (
        "A2: the processes with 2 tokens"
        in run("model", case_path("two-stations-extra-train")).stdout
    )
