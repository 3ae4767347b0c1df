"""The search under a fill rate, with required products and segments: the path that dbt's defaults take."""

import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.problem import changed
from assortment.solvers.search import planning, rescue
from assortment.solvers.stochastic import auto
from assortment.solvers.stochastic.forecast import new_forecast
from benchmarks.guarded import behind, guarded_shelf


@pytest.mark.parametrize("seed", range(6))
def test_a_longer_search_gains_next_to_nothing(seed):
    problem = guarded_shelf(30, seed)
    assert behind(problem, auto.solve(problem, Options()), auto.solve(problem, Options(), 10)) < 0.005


def test_a_required_product_that_fits_only_beside_a_wide_range():
    """Alone it gets the other's shoppers too, and needs a second facing, for which there is no room."""
    shelf = {"margin": [9, 0.1], "demand": [3, 6], "space": [2, 0.1], "units_per_facing": [6, 1], "delta": 0.9}
    plan = solve(Problem(**shelf, capacity=14, min_fill_rate=0.8, rules=[Rule("must_carry", products=[0])]))
    assert plan.units.all()
    assert (plan.fill_rate >= 0.8).all()


def test_rules_with_room_to_spare_are_not_priced():
    problem = guarded_shelf(60, 0)
    rules = [Rule("min_products", 1, np.arange(60) % 3 == k) for k in range(3)]
    for binding, tight_rows in (([], 1), ([Rule("max_changes", 1)], 2)):
        shelf = changed(problem, rules=rules + binding)
        search = planning.new_search(shelf, Options())
        search.balance(new_forecast(shelf, Options()), [(1.0, 0.0)])
        assert search.tight_rows == tight_rows


def test_floors_that_cannot_fit_are_refused_by_arithmetic(monkeypatch):
    monkeypatch.setattr(rescue, "find_feasible", lambda *_: pytest.fail("the integer programme was asked"))
    problem = guarded_shelf(60, 2)
    assert auto.solve(changed(problem, capacity=0.1 * problem.capacity), Options()).infeasible
