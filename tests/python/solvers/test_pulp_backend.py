"""The shared MILP pieces: solver names, the shelf's limits, and what is claimed about a result."""

import highspy
import numpy as np
import pulp
import pytest

from assortment import Problem, Rule
from assortment.options import Options
from assortment.solvers import pulp_backend as backend

SOLVERS = ["HiGHS", "cbc"]


def most_margin(problem, options, offset=0.0, **limits):
    milp = backend.new_milp()
    _, units = backend.add_shelf(milp, problem)
    return backend.maximise(milp, backend.dot(problem.margin, units) + offset, units, options, **limits)


def hard_knapsacks():
    """Many tight rows: plans are easy to find, and a proof takes minutes."""
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (20, 150)).astype(float)
    worth = weights.mean(axis=0) + rng.uniform(0, 500, 150)
    milp = backend.new_milp()
    chosen = [milp.add_variable(f"x{i}", 0, 1, pulp.LpInteger) for i in range(150)]
    for row in weights:
        milp += backend.dot(row, chosen) <= row.sum() / 4
    return milp, worth, chosen


def test_names_match_whatever_their_case():
    assert backend.check_solver("highs") == backend.check_solver(" HIGHS ") == "HiGHS"
    assert backend.check_solver("Cbc") in ("COIN_CMD", "PULP_CBC_CMD")


def test_unknown_and_missing_solvers_are_named():
    with pytest.raises(ValueError, match=r"solver must be HiGHS.*not 'simplex'"):
        backend.check_solver("simplex")
    with pytest.raises(ValueError, match=r"'mipcl_cmd' is not installed.*use HiGHS"):
        backend.check_solver("mipcl_cmd")


@pytest.mark.parametrize("solver", SOLVERS)
def test_limits_hold_and_the_bound_keeps_sign_and_constant(solver):
    """The best product is excluded, the worst is required, and the other comes in fours: 8 + 3 of 12 places."""
    rules = [Rule("exclude", products=[0]), Rule("must_carry", products=[2])]
    problem = Problem(margin=[9, 5, -1], demand=1, capacity=12, case_pack=[1, 4, 1], min_units=[1, 1, 3], rules=rules)
    solution = most_margin(problem, Options(solver=solver), offset=100.0)
    assert solution.units.tolist() == [0, 8, 3]
    assert solution.bound == pytest.approx(137, rel=1e-6)


@pytest.mark.parametrize("solver", SOLVERS)
def test_infeasibility_is_reported(solver):
    problem = Problem(margin=[1, 1], demand=1, capacity=1, rules=[Rule("min_products", 2)])
    assert most_margin(problem, Options(solver=solver)).infeasible


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_empty_objective_gives_a_plan(solver):
    solution = most_margin(Problem(margin=[0], demand=1, capacity=0), Options(solver=solver))
    assert solution.units.tolist() == [0]
    assert solution.bound == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_stopped_search_reports_its_true_gap(solver):
    """PuLP says "Optimal" here."""
    milp, worth, chosen = hard_knapsacks()
    for variable in chosen:
        variable.setInitialValue(0)
    options, nodes = (Options(time_limit=1.0), None) if solver == "HiGHS" else (Options(solver=solver), 1)
    solution = backend.maximise(milp, backend.dot(worth, chosen), chosen, options, node_limit=nodes)
    assert pulp.LpStatus[milp.status] == "Optimal"
    assert solution.bound is None or solution.bound > 1.001 * (worth @ solution.units)
    assert solution.bound is not None or solver == "HiGHS"


def test_highs_runs_after_the_caller_has_used_more_threads():
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.silent()
    other.setOptionValue("threads", 2)
    other.maximize(other.addIntegral(0, 3))
    assert most_margin(Problem(margin=[1], demand=1, capacity=2), Options()).units.tolist() == [2]
