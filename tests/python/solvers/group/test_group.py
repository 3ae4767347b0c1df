import itertools

import numpy as np
import pytest

from assortment import Problem, Rule
from assortment.dispatch import model_of, run_method
from assortment.options import Options
from assortment.problem import changed, violation
from assortment.solvers.group import solve_together
from benchmarks.reference.shelves import make_shelf
from tiny_shelves import random_rule, tiny_shelf


def total(stores, plans, options):
    """The group's objective, or -inf if a store has no plan."""
    if any(units is None for units in plans):
        return -np.inf
    model = model_of(options)
    return sum(model.evaluate(store, units, options).objective for store, units in zip(stores, plans, strict=True))


def total_of_range(stores, carried, options):
    return total(stores, [model_of(options).restock(store, np.array(carried), options) for store in stores], options)


def unlike_stores(shelf, count, seed, rules=lambda rng: []):
    rng = np.random.default_rng(seed)
    return [
        changed(
            Problem(**shelf),
            demand=shelf["demand"] * rng.lognormal(0, 0.6, len(shelf["demand"])),
            capacity=shelf["capacity"] * rng.uniform(1, 2),
            rules=shelf.get("rules", []) + rules(rng),
        )
        for _ in range(count)
    ]


@pytest.mark.parametrize(
    ("model", "seed"),
    [
        (model, seed)
        for model, seeds in {"stochastic": 24, "deterministic": 8, "knapsack": 8, "scenario": 2}.items()
        for seed in range(seeds)
    ],
)
def test_against_every_range(model, seed):
    """Under shared rules and each store's own, the range is within 0.5% of the best, or there is none."""
    shelf, options = tiny_shelf(seed, most_rules=seed % 3, n=5), Options(model=model)
    shelf["min_fill_rate"] = 0.8 * (model in ("stochastic", "scenario") and seed % 4 == 0)
    stores = unlike_stores(shelf, 3, seed, lambda rng: [random_rule(rng, 5, "own")] * (seed % 2))
    stores = [store for store in stores if run_method(store, options).units is not None]
    plans = [solution.units for solution in solve_together(stores, options)]
    best = max(total_of_range(stores, carried, options) for carried in itertools.product([False, True], repeat=5))
    assert total(stores, plans, options) >= best - 0.005 * abs(best) - 1e-6
    if best > -np.inf:
        assert not any(violation(store, units) for store, units in zip(stores, plans, strict=True))
        assert len({tuple(units > 0) for units in plans}) <= 1


def test_no_single_change_improves_a_larger_group_and_a_start_is_kept():
    stores, options = unlike_stores(make_shelf(25, 0, units_per_product=3, fill=0.3), 12, 0), Options()
    plans = [solution.units for solution in solve_together(stores, options)]
    found, carried = total(stores, plans, options), plans[0] > 0
    assert found >= 0.999 * max(total_of_range(stores, other, options) for other in carried ^ np.eye(25, dtype=bool))
    assert total(stores, [solution.units for solution in solve_together(stores, options, carried)], options) >= found


def store(*rules, capacity=6):
    return Problem(margin=[3, 2, 1], demand=1, min_units=2, capacity=capacity, rules=rules)


def test_a_store_with_no_plan_does_not_stop_the_others():
    impossible = store(Rule("min_products", 3), capacity=4)
    first, second, third = solve_together([store(), impossible, store(capacity=4)], Options())
    assert second.infeasible
    assert (first.units > 0).tolist() == (third.units > 0).tolist() == [True, True, False]


@pytest.mark.parametrize(
    "second",
    [Rule("exclude", products=[0], label="B"), Rule("max_space_share", 0.1, products=[0], label="B")],
)
def test_rules_that_clash_between_stores_are_named(second):
    stores = [store(Rule("must_carry", products=[0], label="A"), Rule("min_products", 1, label="C")), store(second)]
    for solution in solve_together(stores, Options()):
        assert solution.infeasible
        assert "the rules “A” and “B”." in solution.message


def test_ties_go_to_the_range_that_all_carry_now():
    current = np.arange(9) % 3 == 1
    stores = [Problem(margin=np.ones(9), demand=k, min_units=4, capacity=12, current=current) for k in (0.5, 1)]
    assert ((solve_together(stores, Options())[0].units > 0) == current).all()
