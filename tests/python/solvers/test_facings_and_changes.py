"""Whole facings and the cost of change, on shelves worked by hand. Enumeration draws both at random elsewhere."""

import numpy as np
import pytest
from scipy.stats import poisson

from assortment import Problem, Rule, solve
from assortment.models import METHODS, MODELS
from assortment.options import Options
from assortment.solvers.core.facings import best_stock
from assortment.solvers.group import solve_together

EVERY_WAY = [(model, method) for model in MODELS for method in METHODS if method != "milp" or MODELS[model].milp]
# Room for one of two products that each sell one unit. The newcomer earns 1 more, which takes an add and a drop.
SWAP = {"margin": [2, 3], "demand": 0.001, "visits": 1000, "units_per_facing": 8, "capacity": 15, "current": [1, 0]}
SWAPS = pytest.mark.parametrize(("change_cost", "carried"), [(0.45, [False, True]), (0.55, [True, False])])


@SWAPS
@pytest.mark.parametrize(("model", "method"), EVERY_WAY)
def test_a_swap_must_earn_two_changes_and_the_profit_does_not_pay_them(model, method, change_cost, carried):
    plan = solve(Problem(**SWAP, change_cost=change_cost), model, method, scenarios=1)
    assert (plan.units > 0).tolist() == carried
    assert plan.profit == pytest.approx(np.dot(SWAP["margin"], carried), abs=1e-3)


@SWAPS
@pytest.mark.parametrize("model", MODELS)
def test_stores_that_share_a_range_each_count_the_changes(model, change_cost, carried):
    for solution in solve_together([Problem(**SWAP, change_cost=change_cost)] * 2, Options(model, scenarios=1)):
        assert (solution.units > 0).tolist() == carried


@pytest.mark.parametrize(("model", "method"), EVERY_WAY)
def test_a_loss_that_is_less_than_the_cost_of_a_drop_is_borne(model, method):
    problem = Problem(margin=[-0.1, -0.5, 5], demand=1, capacity=9, current=[1, 1, 0], change_cost=0.3)
    assert (solve(problem, model, method, scenarios=1).units > 0).tolist() == [True, False, True]


@pytest.mark.parametrize(("model", "method"), EVERY_WAY)
def test_one_unit_in_a_wide_facing_meets_a_space_share(model, method):
    """Were space linear in the units, the share would call for nine costly ones, and the bound would fall too low."""
    shelf = {"margin": [0.1, 5], "demand": [0, 1], "storage_cost": [0.2, 0], "capacity": 12}
    rules = [Rule("min_space_share", 0.7, [0]), Rule("must_carry", products=[1])]
    plan = solve(Problem(**shelf, units_per_facing=[9, 3], rules=rules), model, method, scenarios=1)
    assert plan.units.tolist() == [1, 1 if model == "knapsack" else 3]


@pytest.mark.parametrize(("per_facing", "pack"), [(12, 1), (40, 1), (10, 4), (4, 6), (500, 1)])
@pytest.mark.parametrize("demand", [0.7, 9, 33])
def test_a_facing_is_filled_if_that_is_free_and_else_as_far_as_it_pays(demand, per_facing, pack):
    shelf = {"margin": [4], "demand": demand, "units_per_facing": per_facing, "case_pack": pack, "capacity": 2000}
    (free,) = solve(Problem(**shelf)).units
    assert -free % per_facing < pack
    levels = np.arange(pack, 100, pack)
    newsvendor = 4 * poisson.sf(np.arange(100), demand).cumsum()[levels - 1] - 0.1 * levels
    assert solve(Problem(**shelf, storage_cost=0.1)).units[0] == levels[newsvendor.argmax()]


def test_the_best_stock_is_found_at_any_price_of_facings():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        (low, high), per_facing, (gain, cost) = np.sort(rng.integers(1, 40, 2)), rng.integers(1, 9), rng.normal(size=2)
        values = {units: gain * units - cost * (units + -units % per_facing) for units in range(low, high + 1)}
        assert values[best_stock(low, high, per_facing, gain, cost)] == pytest.approx(max(values.values()))


def test_a_shelf_that_the_change_cost_keeps_empty_says_so():
    problem = Problem(margin=[1, -9], demand=1, capacity=9, current=[0, 1], change_cost=2)
    assert "no product is expected to earn the change cost of adding it" in solve(problem).message
