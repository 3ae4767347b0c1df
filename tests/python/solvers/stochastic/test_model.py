import numpy as np
import pytest

from assortment import Problem, solve
from assortment.options import Options
from assortment.solvers.stochastic import evaluate
from assortment.substitution import layered
from benchmarks.reference.shelves import make_shelf, simulate_profit
from benchmarks.reference.shoppers import all_profits, play_baskets


def test_one_product_by_hand():
    """Poisson(2) demand for two units sells 2 - 4/e²."""
    problem = Problem(margin=[3], demand=2, capacity=9, storage_cost=0.1, delta=1)
    outcome, sales = evaluate(problem, np.array([2]), Options()), 2 - 4 * np.exp(-2)
    assert (outcome.profit, *outcome.requests, *outcome.lost) == pytest.approx((3 * sales - 0.2, 2, 2 - sales))


@pytest.mark.parametrize(
    ("n", "units", "fill", "delta", "cv", "substitution"),
    [
        (15, 0.3, 0.5, 0.6, 0.0, "dense"),
        (15, 20, 0.9, 1.0, 0.0, "dense"),
        (15, 3, 0.1, 1.0, 0.0, "proportional"),
        (15, 300, 0.8, 0.6, 0.0, "random"),
        (15, 3, 1.0, 1.0, 0.4, "proportional"),
        (120, 1, 0.6, 0.6, 0.15, "dense"),
    ],
)
def test_forecast_matches_the_simulator(n, units, fill, delta, cv, substitution):
    shelf = make_shelf(n, 1, substitution=substitution, units_per_product=units, fill=fill, delta=delta)
    plan = solve(Problem(**shelf, traffic_cv=cv))
    mean, error = simulate_profit(shelf, plan.units, int(1.5e6 / n / units), traffic_cv=cv)
    assert plan.profit == pytest.approx(mean, abs=0.004 * mean + 3 * error)


def test_late_stock_outs_are_allowed_for():
    """The first product runs out halfway and the second at 3/4, by when a quarter of its own shoppers are to come.

    Were the diverted shoppers spread over the period, it would be a third. The forecast is nearer the truth.
    """
    onward = [[0, 1, 0], [0, 0, 1], [0, 0, 0]]
    problem = Problem(margin=[1, 1, 1], demand=[40_000, 40_000, 0], capacity=1e6, delta=1, substitution=onward)
    sales = evaluate(problem, np.array([20_000, 40_000, 40_000]), Options()).sales
    assert sales[:2] == pytest.approx([20_000, 40_000])
    assert abs(sales[2] - 40_000 / 4) < abs(sales[2] - 40_000 / 3)


def test_baskets_and_a_separate_beta():
    """Each product's sales and requests match shoppers who buy several units, which Poisson demand does not."""
    shelf = make_shelf(20, 2, substitution="dense", units_per_product=4, fill=0.8)
    shelf |= {"dispersion": np.linspace(1, 3, 20), "stockout_substitution": "random", "traffic_cv": 0.2}
    units = solve(Problem(**shelf)).units
    profits, sales, requests = play_baskets(shelf, units, 30_000)
    outcome = evaluate(Problem(**shelf), units, Options())
    assert outcome.profit == pytest.approx(profits.mean(), rel=0.01)
    assert outcome.sales == pytest.approx(sales, rel=0.04)
    assert outcome.requests == pytest.approx(requests * (units > 0), rel=0.04)
    assert evaluate(Problem(**shelf | {"dispersion": 1}), units, Options()).profit > 1.03 * profits.mean()


def test_a_layered_matrix_gives_what_it_would_written_out():
    shelf, rng = make_shelf(12, 3, units_per_product=3), np.random.default_rng(0)
    matrix = layered(shelf["demand"], [(rng.integers(3, size=12), 4.0)], 0.3 * np.eye(12)[::-1], 0.7)
    layers, dense = (solve(Problem(**shelf | {"substitution": form})) for form in (matrix, matrix.dense()))
    assert layers.units.tolist() == dense.units.tolist()
    assert layers.expected_lost_sales == pytest.approx(dense.expected_lost_sales)


def test_lost_sales_fall_to_the_products_whose_shoppers_leave():
    """The first product's shoppers all find the third, and the second's find nothing."""
    matrix = [[0, 0, 1], [1, 0, 0], [0, 0, 0]]
    problem = Problem(margin=[1, 1, 1], demand=[2, 3, 1], capacity=99, delta=1, substitution=matrix)
    assert evaluate(problem, np.array([1, 0, 60]), Options()).lost[[0, 2]] == pytest.approx([0, 0], abs=1e-6)
    assert evaluate(problem, np.array([0, 0, 60]), Options()).lost == pytest.approx([0, 3, 0], abs=1e-6)


@pytest.mark.parametrize(("units", "cv", "fill"), [(3, 0.0, 0.3), (3, 0.3, 1.2), (0.6, 0.1, 1.0), (20, 0.0, 0.8)])
def test_bad_periods_match_the_simulated_ones(units, cv, fill):
    shelf = make_shelf(20, 4, units_per_product=units, fill=fill) | {"traffic_cv": cv}
    problem = Problem(**shelf)
    stock = solve(problem, risk_aversion=0.5).units
    profits = np.sort(play_baskets(shelf, stock, 10_000)[0])
    outcome = evaluate(problem, stock, Options(risk_aversion=1.0, risk_tail=0.1))
    assert outcome.objective == pytest.approx(profits[:1000].mean(), abs=0.025 * profits.mean())


def test_the_worst_case_is_the_worst_of_so_many_periods():
    problem = Problem(**make_shelf(15, 0), traffic_cv=0.1)
    units = solve(problem).units
    worst, rare, every = (evaluate(problem, units, Options(risk_aversion=1, risk_tail=t)) for t in (0, 1 / 500, 1))
    assert worst.objective == rare.objective < 0.9 * every.objective
    assert every.objective == pytest.approx(every.profit, rel=1e-3)


def test_the_exact_judge_agrees_with_the_simulator():
    shelf = make_shelf(3, 0, units_per_product=3, fill=3, delta=0.8) | {"traffic_cv": 0.3}
    mean, error = simulate_profit(shelf, np.array([6, 0, 6]), 100_000, traffic_cv=0.3)
    assert all_profits(shelf, [6, 1, 7])[6, 0, 6] == pytest.approx(mean, abs=4 * error)
