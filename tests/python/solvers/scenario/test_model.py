import numpy as np
import pytest

from assortment import Problem
from assortment.options import Options
from assortment.solvers.scenario import evaluate
from assortment.solvers.scenario.model import evaluate_at, fill_floor
from assortment.solvers.scenario.traffic import Traffic, scenarios_of
from scenario_oracle import allowed_plans, play, random_case


def test_a_hand_calculation():
    """Of A's 4 or 12 shoppers, 0 or 6 find it sold out and try B (β); C's 2 or 6 try A (α); half of them bother."""
    problem = Problem(
        margin=[1, 3, 5],
        demand=[0.4, 0.1, 0.2],
        storage_cost=0.1,
        capacity=20,
        visits=20,
        delta=0.5,
        substitution=[[0, 0, 1], [0, 0, 1], [1, 0, 0]],
        stockout_substitution=[[0, 1, 0], [1, 0, 0], [0, 1, 0]],
    )
    traffic = Traffic(np.array([10.0, 30.0]), np.array([0.5, 0.5]))
    options = Options("scenario", risk_aversion=0.5, risk_tail=0)
    outcome, profits = evaluate_at(problem, np.array([6, 5, 0]), options, traffic)
    assert profits == pytest.approx([5 + 3 * 1 - 1.1, 6 + 3 * 5 - 1.1])
    assert (outcome.profit, outcome.objective) == pytest.approx((13.4, (13.4 + 6.9) / 2))
    assert outcome.requests == pytest.approx([(5 + 15) / 2, (1 + 6) / 2, 0])
    assert outcome.lost == pytest.approx([(0 + 4) / 2, 0, (1 + 6) / 2])


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_plain_loops(seed):
    """Profit, risk, sales and requests match an independent evaluation, and every shopper buys or is lost."""
    shelf, options = random_case(seed, most_rules=0, n=6)
    problem, units = Problem(**shelf), np.random.default_rng(seed).integers(0, 5, 6)
    outcome = evaluate(problem, units, options)
    for found, expected in zip(outcome[:4], play(shelf, options, units[None]), strict=True):
        assert found == pytest.approx(expected[0])
    assert outcome.sales.sum() + outcome.lost.sum() == pytest.approx(problem.first_choice.sum())


def test_no_plan_meets_the_fill_rate_below_the_floor():
    """The floor is used in proofs, so enumeration must find no plan beneath it."""
    raised = 0
    for seed in range(30):
        shelf, options = random_case(seed, most_rules=0)
        shelf["min_fill_rate"] = 0.85
        problem, plans = Problem(**shelf), allowed_plans(shelf, options)[0]
        floor = fill_floor(problem, scenarios_of(problem, options))
        assert ((plans == 0) | (plans >= floor)).all(), seed
        raised += (floor > problem.min_stock).sum()
    assert raised > 20


@pytest.mark.parametrize(("cv", "variance"), [(0, 100), (0.3, 100 + 30**2)])
def test_traffic_is_poisson_widened_by_its_cv(cv, variance):
    """Equal draws are merged, the mean is exact, and the seed decides the rest."""
    problem = Problem(margin=[1], demand=1, capacity=1, visits=100, traffic_cv=cv)
    visits, chance = scenarios_of(problem, Options(scenarios=20_000))
    assert len(visits) < 300
    assert (np.diff(visits) > 0).all()
    assert chance @ visits == pytest.approx(100)
    assert chance @ (visits - 100) ** 2 == pytest.approx(variance, rel=0.05)
    assert not np.array_equal(chance, scenarios_of(problem, Options(scenarios=20_000, seed=1)).chance)
