"""The guards, on shelves small enough to work out by hand."""

import numpy as np
import pytest

from assortment import Problem, solve
from made_shelf import GUARDS, plan_shelf, random_shelf

# There is room for two of the three. The first sells most and earns least: 10, against 30 and 20.
TWO_OF_THREE = {"margin": [0.2, 3, 2], "demand": [50, 10, 10], "is_carried": [True, True, False], "max_products": 2}
TWO_OF_THREE |= {"capacity": 100, "model": "deterministic"}


@pytest.mark.parametrize(
    ("guard", "traits"),
    [("best_sellers", {}), ("segments", {"segments": [0, 1, 1]}), ("opening_price", {"prices": [1, 5, 1.11]})],
)
def test_a_guard_keeps_what_profit_would_drop_and_says_what_that_costs(guard, traits):
    assert plan_shelf(**TWO_OF_THREE, **traits)["range"] == {1, 2}
    row = plan_shelf(**TWO_OF_THREE, **traits, guards=(guard,))
    assert (row["range"], row["guard_cost"], row["rule_cost"]) == ({0, 1}, pytest.approx(10), None)
    assert row["lines"].decided_by.fillna("").tolist() == [guard, ""]


@pytest.mark.parametrize(
    ("guard", "traits"),
    [
        ("segments", {"segments": [0, 1, 0]}),
        ("segments", {"segments": [-1, 1, 1]}),
        ("opening_price", {"prices": [1, 5, 1.1]}),
        ("best_sellers", {"recent_sales": [9, 10, 0]}),
    ],
)
def test_a_guard_that_is_met_otherwise_costs_nothing(guard, traits):
    row = plan_shelf(**TWO_OF_THREE, **traits, guards=(guard,))
    assert (row["range"], row["guard_cost"]) == ({1, 2}, 0)


def test_no_guard_keeps_a_product_whose_season_is_over():
    traits = {"segments": [0, 1, 1], "prices": [1, 5, 5], "recent_sales": [500, 10, 0]}
    assert plan_shelf(**TWO_OF_THREE, **traits, guards=GUARDS)["range"] == {1, 2}


def test_guards_give_way_to_a_rule():
    traits = {"segments": [0, 1, 1], "prices": [1, 5, 5]}
    assert plan_shelf(**TWO_OF_THREE, **traits, guards=GUARDS, rules=[("exclude", None, [0])])["range"] == {1, 2}
    row = plan_shelf(**TWO_OF_THREE, **traits, guards=GUARDS, rules=[("must_carry", None, [1, 2])])
    assert row["range"] == {1, 2}
    assert "no room to keep 1 best seller, the segment Kind 0 and the opening price" in row["message"]


def test_rules_that_clash_are_named_without_the_guards():
    rules = [("must_carry", None, [1]), ("exclude", None, [1])]
    row = plan_shelf(**TWO_OF_THREE, guards=GUARDS, rules=rules)
    assert row["status"] == "infeasible"
    assert "best seller" not in row["message"]


def test_a_required_product_gets_its_stock_first():
    shelf = {"margin": [0.1, 2, 2], "demand": [30, 20, 20], "capacity": 50, "rules": [("must_carry", None, [0])]}
    assert plan_shelf(**shelf)["lines"].fill_rate[0] < 0.2
    lines = plan_shelf(**shelf, guards=("availability",))["lines"]
    assert lines.units[0] >= 25
    assert lines.fill_rate.min() >= 0.8


def test_a_product_that_would_be_starved_is_dropped():
    shelf = {"margin": [1, 2], "demand": [30, 20], "capacity": 30}
    assert plan_shelf(**shelf)["range"] == {0, 1}
    row = plan_shelf(**shelf, guards=("availability",))
    assert (row["range"], row["lines"].decided_by[0]) == ({1}, "availability")
    assert "The current range has no room" in row["message"]


def test_availability_gives_way_to_the_capacity():
    """Half of the demand fits, and a product that sells 100 a week hardly ever sells under 50."""
    for guards in (("availability",), GUARDS):
        row = plan_shelf([1], [100], guards, capacity=50)
        assert row["lines"].units[0] == 50
        assert "no room for the availability guard" in row["message"]


def test_todays_range_is_valued_under_the_same_guard():
    shelf = {"margin": [0.1, 2], "demand": [21, 21], "capacity": 40}
    assert plan_shelf(**shelf)["lines"].current_sales[0] < 0.7 * 21
    assert plan_shelf(**shelf, guards=("availability",))["lines"].current_sales[0] >= 0.8 * 21


@pytest.mark.parametrize("seed", range(30))
def test_guards_never_cost_a_shelf_its_plan_and_hold_unless_it_says_so(seed):
    shelf = random_shelf(seed)
    row = plan_shelf(**shelf, guards=GUARDS, change_cost=None)
    lines, now, message = row["lines"], shelf["is_carried"], row["message"] or ""
    carried = np.isin(np.arange(10), list(row["range"]))
    assert carried.any()
    facing = shelf["units_per_facing"][lines.index]
    assert (np.ceil(lines.units / facing) * facing).sum() <= shelf["capacity"]
    assert lines.fill_rate.min() >= 0.8 or "no room for the availability" in message

    ranked = sorted(np.flatnonzero(now), key=lambda product: -shelf["demand"][product])
    half = next(k for k in range(1, 11) if shelf["demand"][ranked[:k]].sum() >= shelf["demand"][now].sum() / 2)
    assert carried[ranked[:half]].all() or "best seller" in message
    for segment in set(shelf["segments"][now]) - set(shelf["segments"][carried]):
        assert f"the segment Kind {segment}" in message
    assert shelf["prices"][carried].min() <= 1.1 * shelf["prices"][now].min() or "the opening price" in message


@pytest.mark.parametrize(("model", "method"), [("scenario", "auto"), ("knapsack", "milp"), ("stochastic", "greedy")])
def test_every_model_and_method_keeps_the_guards(model, method):
    shelf = TWO_OF_THREE | {"model": model, "method": method, "segments": [0, 1, 1]}
    assert plan_shelf(**shelf, guards=("segments", "availability"))["range"] == {0, 1}


@pytest.mark.parametrize("seed", range(5))
def test_without_guards_and_change_cost_the_plan_is_that_of_profit_alone(seed):
    shelf = random_shelf(seed) | {"refill_days": None}
    same = {name: shelf[name] for name in ("margin", "demand", "delta", "capacity", "units_per_facing")}
    row = plan_shelf(**shelf)
    assert row["expected_profit"] == pytest.approx(solve(Problem(**same, current=shelf["is_carried"])).profit)
    assert row["guard_cost"] == row["change_cost"] == 0


def test_a_smaller_shelf_is_not_credited_with_the_guard_that_it_gives_up():
    """The best seller fills the shelf and earns 5. On a smaller one it cannot stay, and the other product earns 30."""
    row = plan_shelf([0.1, 3], [50, 10], ("best_sellers",), model="deterministic", capacity=50)
    assert [point["expected_profit"] for point in row["space_curve"]] == pytest.approx([5, 5, 5, 35, 35])
