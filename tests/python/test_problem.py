import re

import numpy as np
import pytest
from scipy import sparse

from assortment import Problem, Rule, solve
from assortment.dispatch import as_plan, solve_with
from assortment.limits import MAX_DENSE_PRODUCTS, MAX_PRODUCTS
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import changed, violation
from assortment.rule_kinds import describe
from dbt_project import ROOT

GOOD = {"margin": [2.0, 1.0, 3.0], "demand": [0.4, 0.3, 0.1], "capacity": 8.0, "visits": 10.0}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("margin", []),
        ("margin", 3.0),
        ("margin", [1.0, np.nan, 2.0]),
        ("margin", np.ones(MAX_PRODUCTS + 1)),
        ("demand", [0.1, 0.2]),
        ("demand", [0.1, -0.2, 0.1]),
        ("demand", ["a", "b", "c"]),
        ("space", [1.0, 0.0, 1.0]),
        ("storage_cost", -1.0),
        ("min_units", [1, 1.5, 2]),
        ("case_pack", 0),
        ("dispersion", 0.5),
        ("capacity", -1),
        ("capacity", "ten"),
        ("capacity", np.inf),
        ("visits", np.nan),
        ("delta", 1.2),
        ("traffic_cv", -0.1),
        ("min_fill_rate", 1.0),
        ("max_products", 2.5),
        ("substitution", "similar"),
        ("substitution", np.ones((2, 2))),
        ("substitution", np.ones((3, 3))),
        ("stockout_substitution", -np.eye(3)),
        ("current", [True]),
        ("rules", ["must_carry"]),
        ("rules", [Rule("exclude", products=[3])]),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        Problem(**GOOD | {name: value})


@pytest.mark.parametrize(
    "arguments",
    [
        {"model": "magic"},
        {"method": "best"},
        {"method": "milp"},
        {"time_limit": 0},
        {"seed": -1},
        {"scenarios": 10**7},
        {"risk_aversion": 0.5, "model": "knapsack"},
    ],
)
def test_a_bad_option_is_named(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        solve(Problem(**GOOD), **arguments)


def test_a_large_matrix_must_be_sparse():
    n = MAX_DENSE_PRODUCTS + 1
    shelf = {"margin": np.ones(n), "demand": 0.1, "capacity": 5}
    with pytest.raises(ValueError, match="sparse"):
        Problem(**shelf, substitution=np.broadcast_to(0.0, (n, n)))
    assert len(Problem(**shelf, substitution=sparse.eye_array(n, k=1)).alpha.rate) == n - 1


def test_the_callers_arrays_are_copied():
    margin = np.array(GOOD["margin"])
    problem = Problem(**GOOD | {"margin": margin})
    margin[0] = 99
    assert problem.margin[0] == 2


def test_least_stock_is_whole_cases_covering_the_minimum_facing():
    problem = Problem(**GOOD, min_units=[0, 5, 6], case_pack=[1, 4, 6])
    assert problem.min_stock.tolist() == [1, 8, 6]


def test_a_changed_copy_derives_everything_anew():
    copy = changed(Problem(**GOOD, max_products=1), demand=[0.2, 0.2, 0.6], max_products=None)
    assert copy.alpha.dense()[0].tolist() == pytest.approx([0, 0.25, 0.75])
    assert not violation(copy, np.array([1, 1, 1]))


@pytest.mark.parametrize(
    ("rule", "obeys", "breaks"),
    [
        (Rule("must_carry", products=[1]), [0, 1, 0], [1, 0, 1]),
        (Rule("exclude", products=[False, True, False]), [1, 0, 1], [0, 1, 0]),
        (Rule("min_products", 2), [1, 1, 0], [3, 0, 0]),
        (Rule("max_products", 1, [0, 1]), [1, 0, 1], [1, 1, 0]),
        (Rule("min_space_share", 0.5, [0]), [2, 1, 1], [2, 2, 1]),
        (Rule("max_space_share", 0.25, [0]), [1, 3, 0], [1, 2, 0]),
        (Rule("max_changes", 1), [1, 1, 1], [1, 0, 1]),
        (Rule("min_demand_coverage", 0.875), [1, 1, 0], [1, 0, 1]),
    ],
    ids=str,
)
def test_each_rule_by_hand(rule, obeys, breaks):
    problem = Problem(**GOOD, current=[True, True, False], rules=[rule])
    assert not violation(problem, np.array(obeys))
    assert violation(problem, np.array(breaks))


@pytest.mark.parametrize(
    ("solution", "status"),
    [
        (Solution(np.array([4, 3, 1]), bound=14.0), "optimal"),
        (Solution(np.array([4, 3, 1]), bound=14.01), "feasible"),
        (Solution(np.array([4, 3, 1])), "feasible"),
        (Solution(np.array([4, 3, 1]), bound=13.0), "failed"),
        (Solution(np.array([5, 3, 1])), "failed"),
        (Solution(np.array([3, 3, 1])), "failed"),
        (Solution(None), "failed"),
    ],
)
def test_no_method_is_taken_at_its_word(solution, status):
    """Stocking all demand earns 2·4 + 1·3 + 3·1 = 14. Overfull, understocked or under-bounded answers are refused."""
    assert as_plan(Problem(**GOOD), solution, Options("deterministic")).status == status


def test_the_manuals_example_runs():
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    names = {}
    exec(example, names)
    assert names["plan"].units[0] >= 3
    assert names["plan"].profit > 0


@pytest.mark.parametrize("products", [[0, 0, 1], [1, 1, 1], np.array([1, 0, 1], np.uint8)])
def test_a_mask_of_whole_numbers_is_refused_and_not_read_as_positions(products):
    with pytest.raises(ValueError, match=r"looks like a mask.*Give booleans"):
        Problem(**GOOD, rules=[Rule("exclude", products=products)])


@pytest.mark.parametrize(("n", "products"), [(2, [1, 0]), (3, [0, 1]), (3, [1, 1]), (3, [2, 0, 2])])
def test_positions_stay_positions(n, products):
    problem = Problem(margin=np.ones(n), demand=1, capacity=1, rules=[Rule("exclude", products=products)])
    assert set(np.flatnonzero(~problem.constraints.allowed)) == set(products)


@pytest.mark.parametrize(
    ("kind", "value", "subject", "words"),
    [
        ("must_carry", None, "Milk, product 7", "Carry Milk, product 7 (must_carry)"),
        ("max_changes", 1, None, "At most 1 change (max_changes)"),
        ("min_products", 1200, "brand X", "At least 1,200 products for brand X (min_products)"),
        ("min_space_share", 0.07, "brand X", "At least 7% of the space for brand X (min_space_share)"),
    ],
)
def test_a_rule_reads_in_a_buyers_words(kind, value, subject, words):
    assert describe(kind, value, subject) == words


def test_a_second_solve_sees_a_margin_that_was_written_over():
    problem = Problem(**GOOD)
    solve(problem)
    problem.margin[0] = -1.0
    assert solve(problem).profit == solve(Problem(**GOOD | {"margin": [-1.0, 1.0, 3.0]})).profit


@pytest.mark.parametrize("change", [{"delta": 0.9}, {"capacity": 3.0}, {"rules": [Rule("exclude", products=[0])]}])
@pytest.mark.parametrize("risk_aversion", [0.0, 0.7])
def test_a_changed_copy_takes_over_nothing_that_the_change_affects(change, risk_aversion):
    shelf = GOOD | {"delta": 0.2, "traffic_cv": 0.3}
    problem, options = Problem(**shelf), Options(risk_aversion=risk_aversion)
    solve_with(problem, Options())
    copied, new = solve_with(changed(problem, **change), options), solve_with(Problem(**shelf | change), options)
    assert (copied.units.tolist(), copied.profit, copied.gap) == (new.units.tolist(), new.profit, new.gap)
