import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.dispatch import run_method
from assortment.solvers.scenario import restock
from benchmarks.reference.shelves import make_shelf
from scenario_oracle import allowed_plans, random_case


def test_matches_enumeration():
    """Under random rules, risk and fill rates: a plan within 0.5% and a valid bound, or a proof that none exists."""
    impossible = 0
    for seed in range(100):
        shelf, options = random_case(seed)
        plans, objective = allowed_plans(shelf, options)
        found = run_method(Problem(**shelf), options)
        assert found.infeasible == (len(plans) == 0), seed
        impossible += found.infeasible
        if len(plans):
            best = objective.max()
            assert objective[plans.tolist().index(found.units.tolist())] >= best - 0.005 * abs(best) - 1e-9, seed
            assert found.bound >= best - 1e-9, seed
    assert 5 < impossible < 50


def test_restock_finds_the_best_units_for_a_range():
    """It matches enumeration over that range, and gives None where the range cannot fit or obey."""
    stocked = 0
    for seed in range(50):
        shelf, options = random_case(seed, most_rules=1)
        plans, objective = allowed_plans(shelf, options)
        in_range = ((plans > 0) == shelf["current"]).all(axis=1)
        units = restock(Problem(**shelf), shelf["current"], options)
        assert (units is not None) == in_range.any(), seed
        if units is not None:
            assert objective[plans.tolist().index(units.tolist())] == pytest.approx(objective[in_range].max()), seed
            stocked += 1
    assert stocked > 15


@pytest.mark.parametrize("units_per_product", [5, 50_000])
@pytest.mark.parametrize("extra", ["none", "rules", "fill rate"])
def test_a_large_shelf_comes_near_its_bound(units_per_product, extra):
    """With 300 products the proven gap is small, whatever the volume and the limits."""
    brand = np.arange(300) % 4
    rules = [Rule("min_space_share", 0.35, brand == 0), Rule("min_demand_coverage", 0.6), Rule("max_products", 120)]
    arguments = {"none": {}, "rules": {"rules": rules}, "fill rate": {"min_fill_rate": 0.95}}[extra]
    shelf = make_shelf(300, 1, units_per_product=units_per_product)
    assert solve(Problem(**shelf, traffic_cv=0.15, **arguments), "scenario").gap < 0.05


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"capacity": 0}, [0, 0]),
        ({"visits": 0}, [0, 0]),
        ({"demand": 0}, [0, 0]),
        ({"margin": [-1, 0]}, [0, 0]),
        ({"min_units": 50}, [0, 0]),
        ({"margin": [2], "demand": 0.1}, [10]),
        ({"delta": 1, "margin": [1, 3]}, [0, 20]),
        ({"capacity": 1e12, "space": 1e-6}, [10, 10]),
        ({"max_products": 1, "current": [0, 1]}, [0, 10]),
        ({"max_products": 1, "current": [1, 0]}, [10, 0]),
    ],
)
def test_odd_shelves(method, change, expected):
    """With one scenario each product has 10 shoppers, and the answer is plain. Ties go to the current range."""
    shelf = {"margin": [2, 2], "demand": 0.1, "visits": 100, "storage_cost": 0.1, "capacity": 30}
    assert solve(Problem(**shelf | change), "scenario", method, scenarios=1).units.tolist() == expected


def test_risk_aversion_stocks_for_the_quiet_periods():
    """A lone product is a newsvendor: in the worst case it stocks for the quietest scenario, and earns less."""
    problem = Problem(margin=[1], demand=1, visits=100, storage_cost=0.2, capacity=500)
    neutral = solve(problem, "scenario", scenarios=5000)
    wary = solve(problem, "scenario", scenarios=5000, risk_aversion=1, risk_tail=0.1)
    robust = solve(problem, "scenario", scenarios=5000, risk_aversion=1, risk_tail=0)
    # The 80% and 8% quantiles of Poisson(100) are 108 and 86.
    assert (neutral.units[0], wary.units[0]) == pytest.approx((108, 86), abs=1)
    assert robust.units[0] < 75
    assert neutral.profit > wary.profit > robust.profit


def test_a_fill_rate_that_diverted_demand_puts_out_of_reach_is_named():
    """Milk's own 10 shoppers would fit, but not the 10 more whom the excluded Cream sends it."""
    rules = [Rule("must_carry", products=[0], label="carry Milk")]
    problem = Problem(margin=[1, 1], demand=0.1, visits=100, delta=1, capacity=15, min_fill_rate=0.9, rules=rules)
    plan = solve(problem, "scenario")
    assert plan.status == "infeasible"
    assert (
        "“carry Milk” cannot be met on this shelf with a capacity of 15 and a minimum fill rate of 90%" in plan.message
    )


def test_the_same_seed_gives_the_same_plan_and_a_time_limit_still_gives_one():
    problem = Problem(**make_shelf(60, 2, substitution="dense"))
    first = solve(problem, "scenario", seed=3)
    assert first.units.tolist() == solve(problem, "scenario", seed=3).units.tolist()
    assert solve(problem, "scenario", seed=3, time_limit=1e-6).profit > 0.9 * first.profit


def test_bands_of_scenarios_do_not_blur_a_fill_rate():
    """With widely varying traffic, a plan that only seems to meet the fill rate must not crowd out the best one."""
    problem = Problem(**make_shelf(12, 4), traffic_cv=0.5, min_fill_rate=0.9)
    assert solve(problem, "scenario").profit > 0.995 * solve(problem, "scenario", "milp", time_limit=2).profit
