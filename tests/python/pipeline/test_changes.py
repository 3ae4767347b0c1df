"""What changes are worth, how sure that is, and what the manager's own changes cost."""

import numpy as np
import pytest
from scipy import stats

from made_shelf import GUARDS, plan_shelf, random_shelf

# Each takes 10 of space, and they earn 30, 10, 12 and 25. The first two are carried.
FOUR = {"margin": [3, 1, 1.2, 2.5], "demand": [10] * 4, "is_carried": [True, True, False, False]}
FOUR |= {"model": "deterministic"}


def test_a_swap_is_worth_its_difference_and_each_side_has_half():
    lines = plan_shelf(**FOUR, capacity=20)["lines"]
    assert lines.change_value.dropna().to_dict() == pytest.approx({1: 7.5, 3: 7.5})
    assert lines.partner_id.dropna().to_dict() == {1: "3", 3: "1"}


def test_adds_into_free_space_are_worth_their_own_profit():
    lines = plan_shelf(**FOUR, capacity=100)["lines"]
    assert lines.change_value.dropna().to_dict() == pytest.approx({2: 12, 3: 25})


def test_a_forced_drop_bears_its_own_cost():
    lines = plan_shelf(**FOUR, capacity=100, rules=[("exclude", None, [0])])["lines"]
    assert lines.change_value.dropna().to_dict() == pytest.approx({0: -30, 2: 12, 3: 25})


@pytest.mark.parametrize(("cost", "carried"), [(0, {0, 2, 3}), (0.9, {0, 2, 3}), (1.1, {0, 1, 3}), (26, {0, 1})])
def test_a_change_must_earn_its_cost(cost, carried):
    """Swapping the second for the third gains 2, in two changes."""
    assert plan_shelf(**FOUR, capacity=30, change_cost=cost)["range"] == carried


def test_the_automatic_cost_scales_with_the_shelf():
    """The mean margin is 2, and weekly sales of 9 and 100 vary by 3 and 10."""
    assert plan_shelf(**FOUR | {"demand": [9] * 4}, change_cost=None)["change_cost"] == pytest.approx(0.6)
    assert plan_shelf(**FOUR | {"demand": [100] * 4}, change_cost=None)["change_cost"] == pytest.approx(2)
    monthly = plan_shelf(**FOUR | {"demand": [100] * 4}, change_cost=None, period_days=28)
    assert monthly["change_cost"] == pytest.approx(8)


@pytest.mark.parametrize("seed", range(20))
def test_values_add_up_to_the_gain(seed):
    row = plan_shelf(**random_shelf(seed), guards=GUARDS[: seed % 5], change_cost=None)
    lines = row["lines"]
    changes = lines[(lines.units > 0) != lines.is_carried]
    if row["current_profit"] is None:
        assert changes.change_value.isna().all()
        return
    assert changes.change_value.sum() == pytest.approx(row["expected_profit"] - row["current_profit"], abs=1e-9)
    assert lines.current_profit.sum() == pytest.approx(row["current_profit"])
    assert changes.chance_of_gain.between(0, 1).all()
    assert (lines.expected_sales.between(lines.expected_sales_low, lines.expected_sales_high)).all()


@pytest.mark.parametrize("error", [0.1, 0.3, 0.6])
def test_interval_and_chance_agree_with_drawn_demands(error):
    """One place on the shelf: a known product that earns about 20, or one that should earn 24 but may not."""
    shelf = {"margin": [1, 1.2], "demand": [20, 20], "is_carried": [True, False], "max_products": 1, "capacity": 40}
    lines = plan_shelf(**shelf, demand_variance=[0, error**2])["lines"]
    rng, spread = np.random.default_rng(0), np.sqrt(np.log1p(error**2))
    means = 20 * rng.lognormal(-(spread**2) / 2, spread, 4000)
    sales = stats.poisson.sf(np.arange(lines.units[1])[:, None], means).sum(axis=0)
    ends = [lines.expected_sales_low[1], lines.expected_sales_high[1]]
    assert ends == pytest.approx(np.quantile(sales, [0.05, 0.95]), rel=0.04)
    assert lines.chance_of_gain[1] == pytest.approx((1.2 * sales > lines.current_profit[0]).mean(), abs=0.04)


def test_a_decision_is_honoured_and_costed_apart_from_the_rules():
    row = plan_shelf(**FOUR, capacity=20, rules=[("exclude", None, [3], "decision")])
    assert (row["range"], row["decision_cost"], row["rule_cost"]) == ({0, 2}, pytest.approx(13), None)


def test_keep_adds_nothing_by_force():
    assert plan_shelf(**FOUR, capacity=20, rules=[("keep", None, [1, 2])])["range"] == {0, 1}


def test_a_what_if_can_be_a_change_to_the_plan():
    what_ifs = [("less", 3, "drop"), ("swap", 3, "drop"), ("swap", 2, "add"), ("more", 2, "add"), ("bad", 0, "drop")]
    row = plan_shelf(**FOUR, capacity=20, rules=[("must_carry", None, [0])], what_ifs=what_ifs)
    found = {line["range_name"]: line for line in row["what_ifs"]}
    assert {name: line["profit"] for name, line in found.items()} == {"less": 30, "swap": 42, "more": None, "bad": 25}
    assert not found["bad"]["obeys_rules"]
    assert "It breaks the rule “must_carry [0]”" in found["bad"]["message"]


def test_refills_twice_a_week_earn_twice_what_half_a_week_does():
    shelf = random_shelf(3) | {"guards": GUARDS, "shelf_life_days": 5, "waste_cost": 1, "what_ifs": [("x", 0, "drop")]}
    week = plan_shelf(**shelf | {"refill_days": 3.5}, storage_cost=0.02, change_cost=0.2)
    half = shelf | {"refill_days": None, "period_days": 3.5, "recent_sales": shelf["demand"] / 2}
    half = plan_shelf(**half, storage_cost=0.01, change_cost=0.1)
    assert week["lines"].change_value.count()

    def check(weekly, halved, within=""):
        """Money and units sold double, and all else is alike."""
        for name, value in halved.items():
            if isinstance(value, list):
                for one, other in zip(weekly[name], value, strict=True):
                    check(one, other, name)
            elif isinstance(value, float) and name != "solve_seconds":
                is_flow = any(word in name for word in ("profit", "sales", "waste", "cost", "value", "bound", "choice"))
                is_flow |= (within, name) == ("transfers", "units")
                assert weekly[name] == pytest.approx(value * (1 + is_flow)), name

    check(week, half)
