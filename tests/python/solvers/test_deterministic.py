"""The deterministic model's methods against enumeration, each other and the reference scorer."""

import numpy as np
import pytest
from scipy.optimize import linprog

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.solvers import deterministic
from assortment.solvers.deterministic import auto
from assortment.solvers.deterministic.simplex import new_program, slack_basis, solve_program
from benchmarks.reference.shelves import deterministic_profit, make_shelf
from small_shelves import check_against_enumeration, enumerated, odd_shelf
from tiny_shelves import fitting_plans, tiny_shelf

AUTO = Options("deterministic")
MILPS = [
    Options("deterministic", "milp"),
    Options("deterministic", "milp", formulation="pairwise"),
    Options("deterministic", "milp", solver="CBC"),
]
KINDS = ["proportional", "random", "dense"]


def test_a_shelf_worked_by_hand():
    """Without the third product, half its 8 shoppers split 1:3: sales are 11 and 33, and 33 needs 3 cases of 12."""
    problem = Problem(
        margin=[2, 1, 0.1],
        demand=[10, 30, 8],
        storage_cost=0.25,
        case_pack=[1, 12, 1],
        capacity=50,
        delta=0.5,
    )
    plan = solve(problem, "deterministic")
    assert plan.units.tolist() == [11, 36, 0]
    assert plan.profit == pytest.approx(22 + 33 - 47 / 4)
    assert plan.expected_lost_sales == pytest.approx([0, 0, 4])


@pytest.mark.parametrize("kind", KINDS)
def test_reference_shelves_are_solved_and_scored_exactly(kind):
    for seed in range(3):
        shelf = make_shelf(15, seed, substitution=kind)
        plan = check_against_enumeration(Problem(**shelf), AUTO)
        assert plan.profit == pytest.approx(deterministic_profit(shelf, plan.units))
        assert plan.expected_sales.sum() + plan.expected_lost_sales.sum() == pytest.approx(15 * 20)


@pytest.mark.parametrize("rules", [0, 1, 3])
def test_auto_is_optimal_under_rules(rules):
    plans = [check_against_enumeration(odd_shelf(seed, rules=rules), AUTO) for seed in range(120)]
    assert {plan.status for plan in plans if plan} == {"optimal"}


@pytest.mark.parametrize("options", MILPS, ids=["compact", "pairwise", "cbc"])
def test_milps_are_optimal_under_rules(options):
    plans = [check_against_enumeration(odd_shelf(seed, rules=seed % 3), options) for seed in range(30)]
    assert {plan.status for plan in plans if plan} == {"optimal"}


@pytest.mark.parametrize("options", [AUTO, MILPS[0]], ids=["auto", "milp"])
def test_space_shares_against_every_possible_stock(options):
    """Stock beyond demand may be what meets a share, so all stock levels are enumerated."""
    for seed in range(100):
        shelf = tiny_shelf(seed, 2)
        kind = "min_space_share" if seed % 2 else "max_space_share"
        shelf["rules"] = [*shelf["rules"], Rule(kind, 0.55 if seed % 2 else 0.3, [0, 1])]
        check_against_enumeration(Problem(**shelf), options, within=0.002, plans=fitting_plans(shelf))


@pytest.mark.parametrize("method", ["auto", "milp", "greedy"])
def test_facings_are_filled_where_that_is_free_and_one_unit_takes_a_whole_one(method):
    """Demands of 5 take 8 places each. For 60% of the space the second needs 12, which 9 units are enough to take."""
    shelf = {"margin": [1, 1], "demand": 5, "units_per_facing": 4, "storage_cost": [0, 0.1], "capacity": 20}
    assert solve(Problem(**shelf), "deterministic", method).units.tolist() == [8, 5]
    share = Rule("min_space_share", 0.6, [1])
    assert solve(Problem(**shelf, rules=[share]), "deterministic", method).units.tolist() == [8, 9]


def test_a_share_is_met_with_facings_rather_than_by_dropping_a_product():
    rules = [Rule("min_space_share", 0.5, [0])]
    problem = Problem(margin=[1, 1], demand=[2, 10], storage_cost=0.1, capacity=30, rules=rules)
    assert solve(problem, "deterministic").units.tolist() == [10, 10]
    assert deterministic.restock(problem, np.array([True, True]), AUTO).tolist() == [10, 10]
    assert deterministic.restock(problem, np.array([False, True]), AUTO) is None


@pytest.mark.parametrize("work", [1e3, 1e4])
def test_a_search_cut_short_keeps_a_valid_bound(monkeypatch, work):
    monkeypatch.setattr(auto, "TURNS", 1)
    monkeypatch.setattr(auto, "TURN_WORK", work)
    monkeypatch.setattr(auto, "TURN_WORK_PER_PRODUCT", 0)
    plans = [check_against_enumeration(odd_shelf(seed, 11, seed % 3), AUTO, within=np.inf) for seed in range(60)]
    assert any(plan.status == "feasible" for plan in plans if plan)


@pytest.mark.parametrize("seed", range(5))
def test_auto_and_the_milp_agree_beyond_enumeration(seed):
    problem = odd_shelf(seed, 22, rules=2, shares=True)
    fast, exact = solve(problem, "deterministic"), solve(problem, "deterministic", "milp")
    assert (fast.status == "infeasible") == (exact.status == "infeasible")
    if exact.status != "infeasible":
        reached, best = (enumerated(problem, plans=plan.units[None]) for plan in (fast, exact))
        assert reached == pytest.approx(best, rel=0.002)
        assert fast.upper_bound - fast.profit >= best - reached - 1e-9 * abs(best)


@pytest.mark.parametrize(("kind", "n", "gap"), [("proportional", 10_000, 2e-4), ("dense", 200, 0.02)])
def test_large_shelves_are_repeatable_and_close_to_their_bound(kind, n, gap):
    shelf = make_shelf(n, 7, substitution=kind)
    plan = solve(Problem(**shelf), "deterministic")
    assert plan.gap <= gap
    assert plan.profit == pytest.approx(deterministic_profit(shelf, plan.units))
    assert (plan.units == solve(Problem(**shelf), "deterministic").units).all()


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    "oddity", [{"capacity": 0}, {"margin": [-1, -2]}, {"margin": [0, 0]}, {"demand": 0}, {"min_units": 99}]
)
def test_the_empty_plan_is_a_plan(method, oddity):
    shelf = {"margin": [1, 2], "demand": 3, "capacity": 10, "delta": 1.0, "storage_cost": 0.1}
    plan = solve(Problem(**shelf | oddity), "deterministic", method)
    assert (plan.units.tolist(), plan.profit, plan.status) == ([0, 0], 0, "optimal")


def test_identical_products_are_not_swapped():
    """Ten of forty twins are carried and there is room for twelve, so two adds are all that is needed."""
    current = np.arange(40) % 4 == 1
    plan = solve(Problem(margin=np.ones(40), demand=5, capacity=60, current=current), "deterministic")
    assert (plan.units > 0).sum() == 12
    assert (plan.units[current] > 0).all()


def test_sizes_that_cannot_be_built_are_refused():
    problem = Problem(**make_shelf(30_000, 0))
    assert "limited to 400 products" in solve(problem, "deterministic", "milp", formulation="pairwise").message
    assert "limited to 20,000 products" in solve(problem, "deterministic", "milp").message


def test_a_missing_solver_is_named():
    with pytest.raises(ValueError, match="'mipcl_cmd' is not installed"):
        solve(odd_shelf(0), "deterministic", "milp", solver="mipcl_cmd")


def test_the_simplex_agrees_with_scipy():
    """Small whole numbers, so that ties, empty rows and infeasible programs are common; each starts from the last."""
    rng = np.random.default_rng(0)
    program, verdicts = new_program(4, 12), set()
    basis = slack_basis(program)
    for _ in range(200):
        program.gain[:12], program.limit[:] = rng.integers(-3, 6, 12), rng.integers(-3, 4, 4)
        program.matrix[:, :12] = rng.integers(-2, 4, (4, 12)) * (rng.random((4, 12)) < 0.6)
        program.upper[:12], program.upper[12:] = rng.integers(0, 3, 12), np.inf
        bounds = [(0, most) for most in program.upper[:12]]
        truth = linprog(-program.gain[:12], program.matrix[:, :12], program.limit, bounds=bounds)
        assert solve_program(program, basis)[0] == pytest.approx(-truth.fun if truth.success else -np.inf, abs=1e-8)
        verdicts.add(truth.success)
    assert verdicts == {True, False}


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_no_time_still_gives_a_plan_as_good_as_the_current_range(method):
    problem = Problem(**make_shelf(60, 0, substitution="dense"), current=np.arange(60) < 5)
    plan = solve(problem, "deterministic", method, time_limit=1e-6)
    now = deterministic.evaluate(problem, deterministic.restock(problem, problem.current, AUTO), AUTO)
    assert plan.status == "feasible"
    assert plan.profit >= now.profit
