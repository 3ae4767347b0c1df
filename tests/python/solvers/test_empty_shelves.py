"""An empty shelf meets no space share, and a plan that empties a shelf says why."""

import pytest

from assortment import Problem, Rule, solve
from assortment.dispatch import as_plan
from assortment.models import METHODS, MODELS
from assortment.options import Options
from assortment.solvers.group import solve_together

EVERY_WAY = [(model, method) for model in MODELS for method in METHODS if method != "milp" or MODELS[model].milp]
SHELF = {"margin": [1.5, 1.5, 1.5], "demand": 2, "capacity": 12, "current": [1, 1, 1]}
CLASHES = {
    "share of an excluded brand": [Rule("min_space_share", 0.25, [2], "A"), Rule("exclude", products=[2], label="B")],
    "minimums above 100%": [Rule("min_space_share", 0.6, [0], "A"), Rule("min_space_share", 0.6, [1, 2], "B")],
    "maximums below 100%": [Rule("max_space_share", 0.4, [0], "A"), Rule("max_space_share", 0.4, [1, 2], "B")],
}
HARMLESS = Rule("max_products", 2, [0, 1], "C")


@pytest.mark.parametrize(("model", "method"), EVERY_WAY)
@pytest.mark.parametrize("clash", CLASHES)
def test_clashing_shares_are_infeasible_and_named(model, method, clash):
    plan = solve(Problem(**SHELF, rules=[HARMLESS, *CLASHES[clash]]), model, method, scenarios=5)
    assert plan.status == "infeasible"
    assert plan.message.startswith("The rules “A” and “B” cannot be met together on this shelf.")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("clash", CLASHES)
def test_shares_that_clash_between_stores_leave_no_shared_range(model, clash):
    """Shares that clash only on units do not: each store stocks the range in its own way."""
    stores = [Problem(**SHELF, rules=[rule]) for rule in CLASHES[clash]]
    for solution in solve_together(stores, Options(model, scenarios=5)):
        if solution.units is None:
            assert solution.infeasible
            assert "the rules “A” and “B”" in solution.message
        else:
            assert clash != "share of an excluded brand"
            assert solution.units.any()


@pytest.mark.parametrize("model", MODELS)
def test_a_share_that_any_plan_meets_does_not_force_a_loss(model):
    rules = [Rule("min_space_share", 0, [0]), Rule("max_space_share", 1, [0]), Rule("max_space_share", 0.1, [])]
    assert solve(Problem(**SHELF | {"margin": [-1, -1, -1]}, rules=rules), model).profit == 0


@pytest.mark.parametrize("model", ["stochastic", "scenario", "deterministic"])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"capacity": 0.5}, "the smallest minimum facing takes 1, and the capacity is 0.5"),
        ({"margin": [-1, -1, -2]}, "no product has a margin above 0"),
        ({"storage_cost": 2}, "no product is expected to earn more than the storage cost of its least stock"),
        ({"max_products": 0}, "no range was found that makes a profit with a limit of 0 products"),
        (
            {"margin": [1, -1, 1], "rules": [HARMLESS, Rule("exclude", products=[0, 2], label="B")]},
            "no range was found that makes a profit with the rule “B”",
        ),
    ],
)
def test_a_plan_that_empties_a_shelf_says_why(model, change, reason):
    plan = solve(Problem(**SHELF | change), model, scenarios=5)
    assert not plan.units.any()
    assert plan.message == f"The plan carries nothing: {reason}."


def test_a_fill_rate_that_empties_a_shelf_is_named_with_the_capacity():
    message = solve(Problem(**SHELF | {"demand": 50}, min_fill_rate=0.9)).message
    assert "with a capacity of 12 and a minimum fill rate of 90%" in message


def test_a_shelf_that_is_empty_today_needs_no_reason():
    assert solve(Problem(**SHELF | {"capacity": 0, "current": [0, 0, 0]})).message == ""


def test_a_shared_range_that_is_empty_says_so():
    stores = [Problem(**SHELF, rules=[Rule("exclude", products=excluded)]) for excluded in ([0], [1, 2])]
    plan = as_plan(stores[0], solve_together(stores, Options())[0], Options())
    assert plan.message.startswith("The plan carries nothing: that is the best range found for the stores that share")
