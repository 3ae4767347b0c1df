import numpy as np
import pytest
from scipy.optimize import linprog

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.solvers.stochastic import auto
from assortment.solvers.stochastic.descent import Descent
from assortment.solvers.stochastic.flows import no_flows
from assortment.solvers.stochastic.prices import set_prices
from assortment.solvers.stochastic.shelf import as_search_shelf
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
def test_prices_promise_what_the_menus_linear_programme_does(seed):
    """Moving one price at a time stalls above that, on the crease that a space share makes."""
    search = Descent(*as_search_shelf(ruled_shelf(60, seed), Options()), Options(), 0.0, 32)
    search.list_menu(no_flows(search.shelf), search.shelf.strata, None)
    menu, owner = search.menu[: search.starts[-1]], np.repeat(np.arange(60), np.diff(search.starts))
    per_product, per_unit, limit = search.limits
    use = per_product[:, owner] * (menu["level"] > 0) + per_unit[:, owner] * menu["level"]
    exact = linprog(-menu["value"], use, limit, owner == np.arange(60)[:, None], np.ones(60))
    assert set_prices(search.menu, search.starts, search.limits, search.prices) == pytest.approx(-exact.fun, rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_a_large_shelf_meets_its_rules_without_the_integer_programme(seed, monkeypatch):
    monkeypatch.setattr(auto, "rescue", lambda *_: pytest.fail("the search needed rescuing"))
    assert solve(ruled_shelf(600, seed)).status == "feasible"
