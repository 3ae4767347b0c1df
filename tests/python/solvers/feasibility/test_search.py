import numpy as np
import pytest

from assortment import Problem, Rule
from assortment.options import Options
from assortment.problem import violation
from assortment.solvers.feasibility.search import find_feasible
from benchmarks.reference.shelves import make_shelf
from tiny_shelves import fitting_plans, obeying, tiny_shelf


def test_finds_a_plan_exactly_when_enumeration_does():
    """Under random rules, preferences and floors, the plan is one that enumeration lists, or there is none."""
    verdicts = []
    for seed in range(250):
        shelf, rng = tiny_shelf(seed, most_rules=5), np.random.default_rng(seed)
        prefer = rng.integers(0, 7, 4) if seed % 2 else None
        floor = rng.integers(0, 5, 4) if seed % 3 == 0 else None
        plans = obeying(shelf, fitting_plans(shelf), shelf["rules"])
        if floor is not None:
            plans = plans[((plans == 0) | (plans >= floor)).all(axis=1)]
        found = find_feasible(Problem(**shelf), Options(), prefer, floor)
        assert found.infeasible == (len(plans) == 0), seed
        assert found.infeasible or found.units.tolist() in plans.tolist(), seed
        verdicts.append(found.infeasible)
    assert 50 < sum(verdicts) < 200


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (Rule("min_products", 2), [4, 4, 0]),
        (Rule("min_products", 3), [4, 4, 1]),
        (Rule("max_space_share", 0.45, [0]), [3, 4, 0]),
    ],
)
def test_stays_near_the_preferred_plan(rule, expected):
    """The preferred plan is changed only as far as the rule demands."""
    problem = Problem(margin=[1, 1, 1], demand=1, space=[1, 1.2, 1], capacity=10, rules=[rule])
    assert find_feasible(problem, Options(), np.array([4, 4, 0])).units.tolist() == expected


def test_a_plan_that_only_the_solvers_tolerance_admits_is_not_returned():
    """Two products that overfill the shelf by a ten-millionth do not fit."""
    rules = [Rule("must_carry", products=[0]), Rule("min_space_share", 0.1, [1])]
    problem = Problem(margin=[1, 1], demand=1, space=[0.5, 0.5000001], capacity=1, rules=rules)
    assert find_feasible(problem, Options()).units is None


def test_a_large_shelf_keeps_most_of_the_preferred_plan():
    """With 500 products and rules of each kind, the repair is small."""
    brand = np.arange(500) % 5
    rules = [Rule("min_space_share", 0.25, brand == 0), Rule("min_products", 60, brand == 1)]
    problem = Problem(**make_shelf(500, 0), rules=[*rules, Rule("min_demand_coverage", 0.6)])
    prefer = np.maximum(problem.min_stock, problem.first_choice.astype(int)) * (np.arange(500) % 2)
    units = find_feasible(problem, Options(), prefer).units
    assert not violation(problem, units)
    assert problem.space @ np.minimum(units, prefer) > 0.8 * problem.capacity
