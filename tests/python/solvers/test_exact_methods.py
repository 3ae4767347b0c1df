"""The deterministic and knapsack methods against enumeration, on random shelves under random rules.

One file, so that the compiled code is built once.
"""

import numpy as np
import pytest

from assortment.dispatch import as_plan, run_method
from assortment.options import Options
from small_shelves import enumerated, obeys, odd_shelf


def check(problem, options, within=1e-6):
    """Infeasible only if enumeration finds nothing; else a plan that obeys, is as good, and has a valid bound."""
    optimum, solution = enumerated(problem, options.model), run_method(problem, options)
    if solution.units is None:
        assert solution.infeasible
        assert optimum == -np.inf
        return None
    plan = as_plan(problem, solution, options)
    assert obeys(problem, plan.units[None])[0]
    assert plan.profit >= optimum - within * abs(optimum)
    assert plan.upper_bound >= optimum - 1e-9 * abs(optimum)
    return plan


@pytest.mark.parametrize("model", ["deterministic", "knapsack"])
@pytest.mark.parametrize("rules", [0, 1, 3])
def test_auto_is_optimal_under_rules(model, rules):
    for seed in range(100):
        problem = odd_shelf(seed, rules=rules, shares=model == "knapsack")
        if plan := check(problem, Options(model)):
            assert plan.status == "optimal"
            assert plan.profit == pytest.approx(enumerated(problem, model), rel=1e-6)
