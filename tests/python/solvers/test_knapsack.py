"""The knapsack model's methods against enumeration and the textbook dynamic program."""

import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.solvers.knapsack import exact, greedy
from benchmarks.reference.knapsacks import KINDS, make_knapsack
from small_shelves import check_against_enumeration, odd_shelf


def textbook_optimum(shelf):
    """The best margin for every whole capacity, one product at a time."""
    best = np.zeros(int(shelf["capacity"]) + 1)
    for size, margin in zip(shelf["space"].astype(int), shelf["margin"], strict=True):
        best[size:] = np.maximum(best[size:], best[:-size] + margin)
    return best[-1]


@pytest.mark.parametrize("method", ["auto", "milp", "greedy"])
def test_a_shelf_worked_by_hand(method):
    """Facings take 6, 5 and 5 of 10 places. The densest product alone earns 7, and the other two earn 10."""
    problem = Problem(margin=[7, 5, 5], demand=1, space=[3, 1, 5], min_units=[2, 5, 1], storage_cost=1, capacity=10)
    plan = solve(problem, "knapsack", method)
    expected = ([2, 0, 0], 7, 11) if method == "greedy" else ([0, 5, 1], 10, 10)
    assert (plan.units.tolist(), plan.profit, round(plan.upper_bound, 4)) == expected


@pytest.mark.parametrize(("method", "seeds"), [("auto", 200), ("milp", 40)])
def test_optimal_under_rules(method, seeds):
    shelves = [odd_shelf(seed, rules=seed % 4, shares=True) for seed in range(seeds)]
    plans = [check_against_enumeration(problem, Options("knapsack", method)) for problem in shelves]
    assert {plan.status for plan in plans if plan} == {"optimal"}


@pytest.mark.parametrize("kind", KINDS)
def test_auto_matches_the_textbook(kind):
    for seed in range(25):
        shelf = make_knapsack(20 + 4 * seed, seed, kind, largest=100 + 20 * seed)
        plan = solve(Problem(**shelf), "knapsack")
        assert (plan.profit, plan.status) == (textbook_optimum(shelf), "optimal")


@pytest.mark.parametrize("kind", KINDS)
def test_auto_matches_enumeration_with_fractional_sizes(kind):
    for seed in range(10):
        check_against_enumeration(Problem(**make_knapsack(11, seed, kind, whole=False)), Options("knapsack"), 1e-9)


def test_a_search_cut_short_keeps_a_valid_bound(monkeypatch):
    monkeypatch.setattr(exact, "WIDTHS", (4,))
    shelves = [make_knapsack(40, seed, kind) for seed in range(10) for kind in KINDS]
    plans = [solve(Problem(**shelf), "knapsack") for shelf in shelves]
    assert all(plan.upper_bound >= textbook_optimum(shelf) for plan, shelf in zip(plans, shelves, strict=True))
    assert any(plan.status == "feasible" for plan in plans)


@pytest.mark.parametrize("kind", KINDS)
def test_20_000_products_are_proven_and_greedy_is_close(kind):
    problem = Problem(**make_knapsack(20_000, 0, kind))
    plan, quick = solve(problem, "knapsack"), solve(problem, "knapsack", "greedy")
    assert plan.status == "optimal"
    assert 0.99 * plan.profit <= quick.profit <= plan.profit <= quick.upper_bound * (1 + 1e-12)


def test_greedy_obeys_or_says_that_it_cannot():
    options, refusals = Options("knapsack", "greedy"), 0
    for seed in range(100):
        problem = odd_shelf(seed, rules=seed % 3, shares=True)
        if "cannot honour" in greedy.solve(problem, options).message:
            assert problem.constraints.has_rule_rows
            refusals += 1
        else:
            check_against_enumeration(problem, options, within=np.inf)
    assert refusals


def test_a_product_is_not_swapped_for_a_smaller_one_that_earns_the_same():
    shelf = {"margin": [3, 3, 1], "demand": 1, "space": [1, 2, 1], "capacity": 3, "current": [False, True, False]}
    plan = solve(Problem(**shelf, rules=[Rule("max_products", 1, [0, 1])]), "knapsack")
    assert plan.units.tolist() == [0, 1, 1]


def test_a_milp_with_no_time_gives_the_greedy_plan_and_says_so():
    problem = Problem(**make_knapsack(500, 0))
    plan = solve(problem, "knapsack", "milp", time_limit=1e-6)
    assert "plan of method greedy" in plan.message
    assert plan.profit <= solve(problem, "knapsack").profit <= plan.upper_bound
