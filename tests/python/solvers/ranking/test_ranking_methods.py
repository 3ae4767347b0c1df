import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.models import MODELS
from assortment.problem import changed
from benchmarks.reference.shelves import deterministic_profit, make_shelf, simulate_profit
from small_shelves import allowed, enumerated, odd_shelf

both_methods = pytest.mark.parametrize("method", ["greedy", "ml"])


@both_methods
@pytest.mark.parametrize("rules", [0, 2])
def test_plans_obey_random_rules_and_come_near_enumeration(method, rules):
    shares, refused = [], 0
    for seed in range(80):
        problem = odd_shelf(seed, rules=rules)
        plan, best = solve(problem, "deterministic", method), enumerated(problem)
        if plan.status == "infeasible":
            assert best == -np.inf
        elif plan.status == "failed":
            assert f"method {method} cannot honour" in plan.message
            refused += best > -np.inf
        else:
            assert len(allowed(problem, plan.units[None])) == 1
            reached = enumerated(problem, plans=plan.units[None])
            assert reached <= best + 1e-6 * (1 + abs(best))
            shares += [max(reached, 0) / best] if best > 0 else []
    assert refused <= rules
    assert np.mean(shares) > 0.95


@both_methods
@pytest.mark.parametrize("model", MODELS)
def test_every_model_gets_a_lawful_plan_or_a_reason(method, model):
    planned = 0
    for seed in range(15):
        problem = odd_shelf(seed, n=8, rules=seed % 3, shares=True)
        plan = solve(problem, model, method, scenarios=20)
        if plan.status == "failed":
            assert "cannot honour" in plan.message
        elif plan.status != "infeasible":
            assert len(allowed(problem, plan.units[None])) == 1
            planned += 1
    assert planned >= 9


@both_methods
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("changes", "carries"),
    [
        ({}, True),
        ({"capacity": 0}, False),
        ({"margin": [-1.0]}, False),
        ({"min_units": 99}, False),
        ({"max_products": 0}, False),
        ({"rules": [Rule("exclude", products=[0])]}, False),
        ({"margin": [-1.0], "rules": [Rule("must_carry", products=[0])]}, True),
    ],
)
def test_a_shelf_of_one_product(method, model, changes, carries):
    plan = solve(Problem(**{"margin": [2.0], "demand": 3, "capacity": 10, "delta": 0.5} | changes), model, method)
    assert plan.status in ("optimal", "feasible")
    assert (plan.units[0] > 0) == carries


@both_methods
def test_random_demand_stocks_part_of_a_demand_that_cannot_fit(method):
    problem = Problem(margin=[1, 2], demand=[100, 100], capacity=10)
    assert solve(problem, "stochastic", method).units.tolist() == [0, 10]


@both_methods
def test_the_default_model_earns_nearly_what_its_own_method_does(method):
    shelf = make_shelf(80, 3, units_per_product=4)
    ranked, best = (simulate_profit(shelf, solve(Problem(**shelf), method=m).units, 500)[0] for m in (method, "auto"))
    assert ranked > 0.97 * best


@both_methods
def test_a_minimum_fill_rate_is_met(method):
    plan = solve(Problem(**make_shelf(40, 0, units_per_product=8), min_fill_rate=0.95), method=method)
    assert np.count_nonzero(plan.units) > 3
    assert np.nanmin(plan.fill_rate) >= 0.95 - 1e-6


@both_methods
def test_few_places_go_to_the_most_profit_and_not_the_densest(method):
    problem = Problem(margin=[3, 2], demand=[1, 10], capacity=20, max_products=1)
    assert solve(problem, "deterministic", method).units.tolist() == [0, 10]


@both_methods
def test_the_current_range_wins_a_tie(method):
    problem = Problem(margin=[1] * 4, demand=5, capacity=10, current=[0, 0, 1, 1])
    assert solve(problem, "deterministic", method).units.tolist() == [0, 0, 5, 5]


@both_methods
def test_a_roomy_shelf_drops_a_product_whose_shoppers_trade_up(method):
    problem = Problem(margin=[5, 1], demand=10, capacity=100, delta=0.8)
    assert solve(problem, "deterministic", method).units.tolist() == [18, 0]


def test_rules_on_a_large_shelf_cost_the_ranking_little():
    shelf = make_shelf(300, 0)
    rules = [Rule("min_space_share", 0.4, np.arange(300) % 4 == 0), Rule("must_carry", products=[1, 2])]
    problem = changed(Problem(**shelf), rules=rules, max_products=70)
    plan = solve(problem, "deterministic", "greedy")
    assert len(allowed(problem, plan.units[None])) == 1
    assert deterministic_profit(shelf, plan.units) > 0.96 * solve(problem, "deterministic").upper_bound
