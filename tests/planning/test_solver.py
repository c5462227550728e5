from itertools import pairwise

from ortools.sat.python import cp_model

from maxrail.planning.budget import Budget
from maxrail.planning.solver import solve


def golomb_ruler(marks):
    """Marks whose distances all differ. The shortest with 5 is 11 long; 14 take days to prove."""
    model = cp_model.CpModel()
    at = [model.new_int_var(0, marks * marks * 4, "") for _ in range(marks)]
    for before, after in pairwise(at):
        model.add(after > before)
    model.add_all_different([b - a for n, b in enumerate(at) for a in at[:n]])
    model.minimize(at[-1])
    return model, at[-1].index


def test_it_proves_the_best():
    model, length = golomb_ruler(5)
    outcome = solve(model, Budget(60), effort=10)
    assert (outcome.solutions[-1][length], outcome.bound, outcome.proven) == (11, 11, True)


def test_ctrl_c_ends_the_search_and_spends_the_budget():
    def press(_):
        raise KeyboardInterrupt

    budget = Budget(600, press)
    assert not solve(golomb_ruler(14)[0], budget).proven
    assert (budget.interrupted, budget.left) == (True, 0)
