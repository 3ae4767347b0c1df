import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.problem import changed, violation
from assortment.solvers.stochastic import auto, evaluate, restock, shortfall
from benchmarks.reference.shelves import make_shelf
from benchmarks.reference.shoppers import all_profits
from odd_shelves import odd_shelf
from tiny_shelves import fitting_plans, obeying, tiny_shelf

PLAIN = Options()


def objective(problem, units, options=PLAIN):
    outcome = evaluate(problem, units, options)
    return -np.inf if violation(problem, units) or shortfall(problem, units, outcome) else outcome.objective


@pytest.mark.parametrize("seed", range(40))
def test_plan_and_bound_against_every_plans_true_profit(seed):
    """The judge is the shoppers' Markov chain, not the forecast."""
    form = ["proportional", "dense"][seed % 2]
    shelf = make_shelf(4, seed, substitution=form, units_per_product=[0.5, 2, 4][seed % 3], fill=0.7)
    shelf |= {"traffic_cv": 0.3 * (seed % 5 == 0), "case_pack": np.ones(4, int), "max_products": None}
    shelf["capacity"] = min(shelf["capacity"], 20 * shelf["space"].min())
    plans = fitting_plans(shelf)
    profits = all_profits(shelf, plans.max(axis=0))
    plan, best = solve(Problem(**shelf)), profits[tuple(plans.T)].max()
    assert profits[tuple(plan.units)] >= 0.998 * best
    assert plan.upper_bound >= best - 1e-7


@pytest.mark.parametrize("seed", range(150))
def test_random_rules_against_enumeration(seed):
    """The plan obeys the rules and is within 0.5% of the best that does, or there is none. So for a fixed range."""
    shelf, rng = tiny_shelf(seed, most_rules=4), np.random.default_rng(seed)
    if seed % 3 == 0:
        shelf |= {"traffic_cv": 0.3, "dispersion": rng.uniform(1, 2.5, 4), "stockout_substitution": "random"}
    shelf["min_fill_rate"] = 0.7 * (seed % 5 == 0)
    problem, options = Problem(**shelf), Options(risk_aversion=0.5 * (seed % 7 == 0))
    plans = obeying(shelf, fitting_plans(shelf), shelf["rules"])
    values = np.array([objective(problem, units, options) for units in plans])
    solution = auto.solve(problem, options)
    if not np.isfinite(values).any():
        assert solution.units is None
        assert solution.infeasible or (problem.min_fill_rate and solution.message)
        return
    assert (plans == solution.units).all(axis=1).any()
    assert objective(problem, solution.units, options) >= values.max() - 0.005 * abs(values.max()) - 1e-6
    assert solution.bound >= values.max() - 1e-9

    carried = plans[rng.integers(len(plans))] > 0
    best = values[((plans > 0) == carried).all(axis=1)].max()
    units = restock(problem, carried, options)
    assert (units is None) == (best == -np.inf)
    if units is not None:
        assert ((units > 0) == carried).all()
        assert objective(problem, units, options) >= best - 0.005 * abs(best) - 1e-6


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(200))
def test_odd_shelves_get_a_sound_plan(seed):
    """Its books balance, and no plan, however strange, is forecast to beat the bound."""
    problem, rng = Problem(**odd_shelf(seed)), np.random.default_rng(seed)
    options = Options(risk_aversion=[0, 0, 0, 0.5, 1][seed % 5], risk_tail=[0.1, 0, 1][seed % 3])
    solution = auto.solve(problem, options)
    outcome = evaluate(problem, solution.units, options)
    assert np.isfinite(objective(problem, solution.units, options))
    assert outcome.sales.sum() + outcome.lost.sum() == pytest.approx(problem.first_choice.sum(), rel=1e-6)
    for units in (solution.units, *(np.roll(solution.units, 1) * rng.integers(3, size=(5, problem.size)))):
        assert objective(problem, units) <= solution.bound + 1e-9 * abs(solution.bound)


@pytest.mark.parametrize(
    ("n", "arguments"),
    [
        (30, {"units_per_product": 0.3, "fill": 0.3}),
        (30, {"substitution": "dense", "delta": 1.0}),
        (30, {"units_per_product": 5000, "fill": 1.3, "delta": 1.0}),
        (800, {"units_per_product": 0.1, "fill": 0.02}),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_longer_search_gains_next_to_nothing(n, arguments, seed):
    problem = Problem(**make_shelf(n, seed, **arguments))
    usual, longer = (objective(problem, auto.solve(problem, PLAIN, effort).units) for effort in (1, 20))
    assert usual >= 0.998 * longer


def test_of_two_perfect_substitutes_the_richer_is_carried():
    twin = np.arange(40) ^ 1
    margin = np.where(np.arange(40) % 2, 1.3, 1.0)
    problem = Problem(margin=margin, demand=1.0, min_units=4, capacity=80, delta=1, substitution=np.eye(40)[twin])
    assert solve(problem).units.tolist() == [0, 4] * 20


@pytest.mark.parametrize("cv", [0.0, 2.0])
def test_fast_sellers_fill_a_tight_shelf_to_the_last_unit(cv):
    problem = Problem(margin=[2, 1], demand=50_000, capacity=20_001, traffic_cv=cv)
    units = solve(problem).units
    assert units.sum() == 20_001
    splits = (np.array([first, 20_001 - first]) for first in range(1, 20_002, 500))
    assert objective(problem, units) >= 0.9995 * max(objective(problem, split) for split in splits)


def test_a_roomy_shelf_is_not_filled_with_stock_that_never_sells():
    plan = solve(Problem(margin=[1, 1, 0, 1], demand=[10, 0, 5, 50_000], capacity=1e9))
    assert plan.units[1:3].tolist() == [0, 0]
    assert 17 <= plan.units[0] <= 23
    assert 50_400 < plan.units[3] < 51_000


def test_ties_go_to_the_current_range():
    """Among identical products, and for one that neither earns nor costs."""
    current = np.arange(10) % 3 == 0
    plan = solve(Problem(margin=np.ones(10), demand=1, min_units=3, capacity=12, delta=0.5, current=current))
    assert ((plan.units > 0) == current).all()
    assert solve(Problem(margin=[1, 1], demand=[1, 0], capacity=99, current=[1, 1])).units[1] == 1


@pytest.mark.parametrize("changes", [0, 1, 4])
def test_max_changes_against_every_range_that_near(changes):
    shelf = make_shelf(10, changes, units_per_product=3)
    current = solve(Problem(**shelf | {"margin": shelf["margin"][::-1]})).units > 0
    problem = Problem(**shelf, current=current, rules=[Rule("max_changes", changes)])
    ranges = np.indices([2] * 10).reshape(10, -1).T > 0
    plans = (restock(problem, carried, PLAIN) for carried in ranges[(ranges != current).sum(axis=1) <= changes])
    assert solve(problem).profit >= 0.998 * max(objective(problem, units) for units in plans if units is not None)


def test_a_fill_rate_that_cannot_be_met_is_proven_so():
    """The one product's own demand would fit, but not with the shoppers of the one that is excluded."""
    rules = [Rule("must_carry", products=[0]), Rule("exclude", products=[1])]
    problem = Problem(margin=[1, 1], demand=10, capacity=15, delta=1, min_fill_rate=0.9, rules=rules)
    assert solve(problem).status == "infeasible"
    assert solve(changed(problem, delta=0)).fill_rate[0] >= 0.9


def test_risk_aversion_trades_profit_for_the_bad_periods():
    problem = Problem(**make_shelf(30, 0, fill=1.0), traffic_cv=0.3)
    averse = Options(risk_aversion=1.0)
    bold, careful = (evaluate(problem, auto.solve(problem, options).units, averse) for options in (PLAIN, averse))
    assert careful.profit < bold.profit
    assert careful.objective > 1.02 * bold.objective


def test_the_same_input_gives_the_same_plan_and_a_time_limit_a_plan():
    problem = Problem(**make_shelf(300, 0, substitution="dense", delta=1.0))
    plan = solve(problem)
    assert solve(problem).units.tolist() == plan.units.tolist()
    assert solve(problem, time_limit=1e-6).profit > 0.8 * plan.profit
