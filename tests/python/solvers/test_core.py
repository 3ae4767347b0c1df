import ast
from graphlib import TopologicalSorter

import numpy as np
import pytest

from assortment import Problem, Rule
from assortment.solvers.core.clock import Clock
from assortment.solvers.core.highs import range_programme
from dbt_project import ROOT

SHELF = {"margin": [1, 1, 1], "demand": [5, 3, 2], "space": [1, 2, 4], "capacity": 20}
RULES = [Rule("must_carry", products=[0]), Rule("max_space_share", 0.25, [1]), Rule("min_products", 2, [0, 2])]


def test_the_rows_by_hand():
    """2, 3 and 1 units take 2 + 6 + 4 of space, so the second product has 6 − 0.25 · 12 more than its share."""
    problem, units = Problem(**SHELF, rules=RULES), np.array([2, 3, 1])
    limits, space = problem.limits, problem.stock.space_of(units)
    assert limits.use(units > 0, space).tolist() == [12, 3, -2]
    assert limits.broken(units > 0, space).tolist() == [False, True, False]
    per_product, per_space = limits.dense()
    assert (per_product @ (units > 0) + per_space @ space).tolist() == [12, 3, -2]
    assert [charge.tolist() for charge in limits.charges(np.array([1.0, 4.0, 2.0]))] == [[-2, 0, -2], [0, 4, 0]]


def test_the_rows_for_some_of_the_products_and_some_of_the_rows():
    limits, carried, space = Problem(**SHELF, rules=RULES).limits, np.ones(3, bool), np.array([2.0, 6.0, 4.0])
    assert limits.among(np.array([False, True, True])).use(carried[1:], space[1:]).tolist() == [10, 3.5, -1]
    assert limits.only(np.array([True, False, True])).use(carried, space).tolist() == [12, -2]


def test_highs_prices_the_capacity_at_the_marginal_products_density():
    limits = Problem(**SHELF).limits
    found = range_programme(np.array([30.0, 20.0, 5.0]), np.full(3, 15.0), limits, 0, 1, whole=False).maximise(
        Clock(None)
    )
    assert found.x == pytest.approx([1, 1 / 3, 0])
    assert found.prices == pytest.approx([20 / 15])


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too."""
    source = ROOT / "src"
    paths = {".".join(path.relative_to(source).with_suffix("").parts): path for path in source.rglob("*.py")}
    modules = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    imports = {
        name: {
            f"{node.module}.{alias.name}" if f"{node.module}.{alias.name}" in modules else node.module
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        for name, path in modules.items()
    }
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("assortment.solvers.feasibility.clash") < order.index("assortment.dispatch")
