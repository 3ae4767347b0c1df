import numpy as np
import pytest
from scipy.optimize import linprog

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.solvers.search import planning
from assortment.solvers.stochastic.forecast import new_forecast
from benchmarks.reference.shelves import make_shelf


def ruled_shelf(n, seed):
    shelf, brand = make_shelf(n, seed, units_per_product=3), np.arange(n) % 4
    rules = [
        Rule("max_changes", n // 10),
        Rule("min_space_share", 0.4, brand == 0),
        Rule("max_space_share", 0.2, brand == 1),
        Rule("min_products", n // 8, brand == 2),
    ]
    return Problem(**shelf, current=solve(Problem(**shelf)).units > 0, rules=rules)


@pytest.mark.parametrize("seed", range(5))
def test_the_prices_bound_is_that_of_the_menus_linear_programme(seed):
    """Moving one price at a time stalls above that, on the crease that a space share makes."""
    problem = ruled_shelf(60, seed)
    search = planning.new_search(problem, Options())
    search.make_menu(new_forecast(problem, Options()), None)
    entries, start = search.menu
    entries, owner = entries[: start[-1]], np.repeat(np.arange(60), np.diff(start))
    per_product, per_space = problem.limits.dense()
    use = per_product[:, owner] * (entries["units"] > 0) + per_space[:, owner] * entries["space"]
    exact = linprog(-entries["value"], use, problem.limits.limit, owner == np.arange(60)[:, None], np.ones(60))
    assert search.price() == pytest.approx(-exact.fun, rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_a_large_shelf_meets_its_rules_without_the_integer_programme(seed, monkeypatch):
    monkeypatch.setattr(planning, "rescue", lambda *_: pytest.fail("the search needed rescuing"))
    assert solve(ruled_shelf(600, seed)).status == "feasible"
