import itertools

import numpy as np
import pytest
from scipy import stats

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.problem import changed, violation
from assortment.solvers.stochastic import auto, evaluate, expiry, shortfall, tabulate
from assortment.solvers.stochastic.forecast import new_forecast
from benchmarks.reference.perishables import play_perishables
from benchmarks.reference.shelves import make_shelf
from odd_shelves import odd_shelf
from tiny_shelves import fitting_plans, obeying, tiny_shelf

PLAIN = Options()
LIVES = [0.3, 0.5, 1, 10 / 7, 2, 2.5, 6, np.inf]


def alone(demand, life, units, **more):
    """One product, with a margin of 3 and a cost of 2."""
    problem = Problem(margin=[3], demand=demand, capacity=1e9, shelf_life=life, waste_cost=2, **more)
    return evaluate(problem, np.array([units]), PLAIN)


def objective(problem, units, options=PLAIN):
    outcome = evaluate(problem, units, options)
    return -np.inf if violation(problem, units) or shortfall(problem, units, outcome) else outcome.objective


def perishable_shelf(life, seed, units=4):
    rng, shelf = np.random.default_rng(seed), make_shelf(16, seed, units_per_product=units, fill=1.5)
    return shelf | {
        "shelf_life": life,
        "waste_cost": shelf["margin"] * rng.uniform(0.5, 2, 16),
        "case_pack": rng.choice([1, 2, 6], 16),
        "dispersion": rng.uniform(1, 2, 16),
        "traffic_cv": 0.2,
    }


@pytest.mark.parametrize("life", [0.25, 1])
def test_a_life_of_a_period_or_less_by_hand(life):
    """Poisson(2) requests while it is in date sell 2 - 4/e² of two units. Later shoppers find nothing."""
    outcome, sales = alone(2 / life, life, 2), 2 - 4 * np.exp(-2)
    assert (outcome.profit, *outcome.waste) == pytest.approx((3 * sales - 2 * (2 - sales), 2 - sales))
    assert (*outcome.requests, *outcome.lost) == pytest.approx((2, 2 / life - sales))


@pytest.mark.parametrize("life", [1.01, 10 / 7, 2, 3.5, 8, 52])
@pytest.mark.parametrize("requests_in_a_life", [0.05, 1, 3])
def test_a_single_unit_by_renewal(life, requests_in_a_life):
    """A unit is sold or expires, and the next delivery begins the same story again."""
    demand = requests_in_a_life / life
    expires, periods = np.exp(-requests_in_a_life), np.exp(-demand * np.arange(np.ceil(life))).sum()
    outcome = alone(demand, life, 1)
    assert (*outcome.waste, *outcome.sales) == pytest.approx((expires / periods, (1 - expires) / periods), rel=0.03)


@pytest.mark.parametrize(("demand", "units"), [(1, 4), (3, 6), (10, 18), (40, 100), (5000, 10_000)])
def test_a_life_of_two_periods_by_its_markov_chain(demand, units):
    """Each delivery is the greater of the last period's sales and the stock less the delivery before."""
    below = stats.poisson(demand).cdf(np.arange(units))
    delivered = (1 - below * (1 - below[::-1]) / (1 - below * below[::-1])).sum()
    assert alone(demand, 2, units).waste[0] == pytest.approx(delivered - (1 - below).sum(), rel=0.02)


def test_what_nobody_wants_is_thrown_away_once_a_span():
    assert [alone(0, life, 12).waste[0] for life in (0.5, 1, 2, 2.1, 3 + 1e-12)] == pytest.approx([12, 12, 6, 4, 4])


def test_a_year_of_life_costs_only_the_very_slow():
    shelf = make_shelf(30, 0) | {"waste_cost": 5.0}
    keeps, lasts = solve(Problem(**shelf)), solve(Problem(**shelf, shelf_life=52))
    assert (lasts.units.tolist(), lasts.profit) == (keeps.units.tolist(), pytest.approx(keeps.profit, rel=1e-5))
    assert alone(0.02, 52, 12).waste[0] == pytest.approx(12 / 52 - 0.02, rel=0.02)


@pytest.mark.parametrize("dispersion", [1, 2.5])
def test_waste_rises_with_the_stock_and_falls_with_the_life_and_the_demand(dispersion):
    axes = ([0.2, 1, 1.5, 4, 30], [0.5, 1, 1.2, 1.7, 2, 2.4, 5, 9], [1, 2, 3, 4, 6, 7, 12, 40, 90])
    waste = [alone(*point, dispersion=dispersion).waste[0] for point in itertools.product(*axes)]
    for axis, sign in enumerate((-1, -1, 1)):
        assert (sign * np.diff(np.reshape(waste, [len(values) for values in axes]), axis=axis) > -1e-6).all()


@pytest.mark.parametrize("cell", [(0, 1, 2, 1, 6), (3, 4, 5, 0, 4), (1, 2, 1, 3, 9)])
def test_the_table_is_what_its_recipe_makes(cell):
    axes = (expiry.SPANS, expiry.MOMENTS, expiry.STOCKS, expiry.LUMPS, expiry.LEFTOVERS)
    uniform = np.random.default_rng(1).random((200_000, 2))
    made = tabulate.cell(*(axis[node] for axis, node in zip(axes, cell, strict=True)), uniform)
    figures = [expiry.MORE_WASTE, expiry.HEAP] + [expiry.GAP] * (expiry.MOMENTS[cell[1]] < 1).item()
    assert expiry.expiry_table()[cell][figures] == pytest.approx(np.take(made, figures), abs=0.03)


@pytest.mark.parametrize("life", [0.5, 10 / 7, 3, np.resize(LIVES, 16)], ids=["0.5", "10/7", "3", "mixed"])
def test_forecast_and_gain_in_the_simulator(life):
    shelf = perishable_shelf(life, 1)
    problem = Problem(**shelf)
    plan, blind = solve(problem), solve(changed(problem, shelf_life=np.inf)).units
    played, played_blind = (play_perishables(shelf, units, 20_000) for units in (plan.units, blind))
    assert plan.profit == pytest.approx(played.profits.mean(), rel=0.03)
    assert plan.expected_waste.sum() == pytest.approx(played.waste.sum(), rel=0.03)
    assert evaluate(problem, blind, PLAIN).waste.sum() == pytest.approx(played_blind.waste.sum(), rel=0.03)
    assert plan.upper_bound > played.profits.mean() > 1.02 * played_blind.profits.mean()


@pytest.mark.parametrize(("lives", "sold"), [([0.5, 0.5], 0), ([0.25, 0.75], 10), ([0.25, np.inf], 15)])
def test_the_shoppers_of_an_expired_product_buy_only_what_is_still_in_date(lives, sold):
    problem = Problem(
        margin=[1, 1], demand=[20, 0], capacity=200, delta=1, substitution=[[0, 1], [0, 0]], shelf_life=lives
    )
    assert evaluate(problem, np.array([100, 100]), PLAIN).sales[1] == pytest.approx(sold, abs=1e-6)


def test_a_product_is_dropped_so_that_its_shoppers_keep_another_fresh():
    """The first earns more on a sale and never expires, but the second must be carried, in cases that go to waste."""
    n, pairs = 40, np.kron(np.eye(20), [[0, 1], [0, 0]])
    second = np.arange(n) % 2 == 1
    shelf = {"margin": np.where(second, 1, 1.5), "demand": 2, "capacity": 1e4, "delta": 1, "substitution": pairs}
    shelf |= {
        "case_pack": 12,
        "shelf_life": np.where(second, 2, np.inf),
        "rules": [Rule("must_carry", products=second)],
    }
    assert solve(Problem(**shelf)).units.all()
    assert ((solve(Problem(**shelf, waste_cost=2)).units > 0) == second).all()


def test_guests_bring_the_baskets_of_the_products_that_are_missing():
    """The third product is carried and never runs out, so its large baskets stay with it."""
    shelf = {"margin": np.ones(3), "demand": [1, 2, 50], "dispersion": [1, 1, 5], "capacity": 1e4, "delta": 1}
    problem = Problem(**shelf, substitution=[[0, 0, 0], [1, 0, 0], [1, 0, 0]], shelf_life=[3, np.inf, np.inf])
    assert evaluate(problem, np.array([8, 0, 999]), PLAIN).waste[0] == pytest.approx(alone(3, 3, 8).waste[0])


def test_a_shortlist_is_forecast_as_the_whole_shelf_is():
    problem = Problem(**perishable_shelf(np.resize(LIVES, 16), 3), min_fill_rate=0.5)
    kept = np.arange(16) % 3 > 0
    units = 6 * kept
    narrow = new_forecast(problem, PLAIN).among(kept).of(units[kept] * 1.0)
    assert narrow.profit == pytest.approx(evaluate(problem, units, PLAIN).profit, rel=1e-6)


@pytest.mark.parametrize("life", [1, 10 / 7, 3])
def test_bad_periods_match_the_simulated_ones(life):
    shelf = perishable_shelf(life, 2, units=8)
    problem = Problem(**shelf)
    units = solve(problem).units
    profits = np.sort(play_perishables(shelf, units, 10_000).profits)
    outcome = evaluate(problem, units, Options(risk_aversion=1.0, risk_tail=0.1))
    assert outcome.objective == pytest.approx(profits[:1000].mean(), abs=0.04 * profits.mean())


def test_the_fill_rate_counts_those_who_come_between_an_expiry_and_the_next_delivery():
    """One unit would serve 95% of the requests if it kept. But it is gone for 0.8 of every second period."""
    shelf = {"margin": np.ones(2), "demand": np.array([0.1, 0.1]), "visits": 1, "delta": 0, "substitution": "random"}
    shelf |= {"shelf_life": [1.2, 2], "waste_cost": 1}
    plan = solve(Problem(**shelf, capacity=50, min_fill_rate=0.8, rules=[Rule("must_carry", products=[0, 1])]))
    assert plan.units.tolist() == [3, 1]
    scant, enough = (play_perishables(shelf, [units, 1], 100_000) for units in (2, 3))
    assert scant.sales[0] / scant.requests[0] < 0.8
    assert plan.fill_rate[0] == pytest.approx(enough.sales[0] / enough.requests[0], abs=0.02)


def test_a_life_shorter_than_the_period_has_its_fill_rate_counted_while_it_lasts():
    plan = solve(Problem(margin=[1], demand=20, capacity=99, shelf_life=0.5, waste_cost=0.1, min_fill_rate=0.99))
    unmet = [stats.poisson(10).expect(lambda asked, u=u: np.maximum(asked - u, 0)) for u in plan.units[0] - [1, 0]]
    assert unmet[0] > 0.01 * 10 > unmet[1]
    assert (*plan.fill_rate, *plan.expected_lost_sales) == pytest.approx((1 - unmet[1] / 10, 10 + unmet[1]))


@pytest.mark.parametrize("seed", range(60))
def test_plan_and_bound_against_enumeration(seed):
    shelf, rng = tiny_shelf(seed, most_rules=2), np.random.default_rng([1, seed])
    shelf |= {"shelf_life": rng.choice(LIVES, 4), "waste_cost": rng.uniform(0, 3, 4)}
    shelf |= {"min_fill_rate": 0.8 * (seed % 4 == 0), "traffic_cv": 0.3 * (seed % 3 == 0)}
    problem, options = Problem(**shelf), Options(risk_aversion=0.5 * (seed % 7 == 0))
    plans = obeying(shelf, fitting_plans(shelf), shelf["rules"])
    best = max((objective(problem, units, options) for units in plans), default=-np.inf)
    solution = auto.solve(problem, options)
    assert (solution.units is None) == (best == -np.inf)
    if solution.units is not None:
        assert objective(problem, solution.units, options) >= best - 0.005 * abs(best) - 1e-6
        assert solution.bound >= best - 1e-9


@pytest.mark.parametrize("life", [0.5, 1, 1.5, 3])
def test_the_bound_knows_the_waste(life):
    """Of a case that is far too large, and so nearly all of it."""
    rules = [Rule("must_carry", products=[0])]
    plan = solve(Problem(margin=[1], demand=1, case_pack=24, capacity=99, shelf_life=life, waste_cost=1, rules=rules))
    assert plan.profit - 1e-9 <= plan.upper_bound <= 0.98 * plan.profit < 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(120))
def test_odd_shelves_get_a_sound_plan(seed):
    shelf, rng = odd_shelf(seed), np.random.default_rng([1, seed])
    shelf["shelf_life"] = rng.choice([*LIVES, 1e-12, 0.999, 1.001, 365.3, 1e300], len(shelf["margin"]))
    problem = Problem(**shelf, waste_cost=rng.choice([0, 0.1, 3]) * np.abs(shelf["margin"]))
    options = Options(risk_aversion=[0, 0, 0, 0.5, 1][seed % 5])
    solution = auto.solve(problem, options)
    assert np.isfinite(objective(problem, solution.units, options))
    for units in (solution.units, *(np.roll(solution.units, 1) * rng.integers(3, size=(3, problem.size)))):
        outcome = evaluate(problem, units, PLAIN)
        assert outcome.sales.sum() + outcome.lost.sum() == pytest.approx(problem.first_choice.sum(), rel=1e-6)
        assert ((outcome.waste >= 0) & (outcome.waste <= units + 1e-9)).all()
        assert objective(problem, units) <= solution.bound + 1e-9 * abs(solution.bound)
