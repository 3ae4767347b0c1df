import pandas as pd
import pytest

from assortment import Problem, Rule
from assortment.options import Options
from assortment.solvers.scenario.traffic import scenarios_of
from assortment.studies import trials

# One product with room to spare is a newsvendor, whose figures can be worked out by hand.
NEWSVENDOR = {"margin": [1.0], "demand": 1, "visits": 20, "storage_cost": 0.2, "capacity": 100}


def test_more_scenarios_steady_the_plan():
    rows = pd.DataFrame(trials.stability(Problem(**NEWSVENDOR), Options()))
    few, many = rows[rows.scenarios <= 5], rows[rows.scenarios == 1000]
    assert (rows.expected_profit <= rows.reference_profit + 1e-9).all()
    assert many.units_changed.max() <= 1 < few.units_changed.max()
    assert many.forecast_profit.std() < few.forecast_profit.std() / 3


def test_foresight_stocks_each_period_exactly():
    """Knowing the traffic K, the best stock is K rounded up or down, and the bound proves it."""
    problem = Problem(**NEWSVENDOR, min_fill_rate=0.99)
    row = list(trials.foresight(problem, Options()))[-1]
    visits, chance = scenarios_of(problem, Options(scenarios=row["scenarios"]))
    best = chance @ [max(min(k, stock) - 0.2 * stock for stock in range(60)) for k in visits]
    assert (row["foresight_profit"], row["foresight_bound"]) == pytest.approx((best, best))
    assert row["expected_profit"] < 0.95 * best


def test_the_deterministic_plan_loses_the_busy_periods():
    """It stocks 20, and the scenario plan the 80% quantile of Poisson(20), which is 24."""
    rows = pd.DataFrame(trials.traffic(Problem(**NEWSVENDOR), Options(scenarios=20_000))).set_index("model")
    for model, stock in (("deterministic", 20), ("scenario", 24)):
        visits = rows.visits[model]
        assert rows.profit[model].tolist() == pytest.approx((visits.clip(upper=stock) - 0.2 * stock).tolist())
        assert rows.lost_sales[model].tolist() == pytest.approx((visits - stock).clip(lower=0).tolist())
    assert (rows.profit_with_random_demand <= rows.profit + 1e-9).all()


@pytest.mark.parametrize("study", [trials.stability, trials.foresight, trials.traffic])
def test_rules_that_clash_are_reported(study):
    problem = Problem(**NEWSVENDOR, rules=[Rule("min_products", 2)])
    assert {"cannot be met" in row["message"] for row in study(problem, Options())} == {True}
