import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.dispatch import fault_of, model_of, resolve, run_method
from assortment.models import MODELS
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import changed
from benchmarks.reference.families import REAL, shelf
from tiny_shelves import tiny_shelf


def variants(problem):
    resized = [{"capacity": share * problem.capacity} for share in (0.75, 1.5)]
    return [changed(problem, **change) for change in (*resized, {"delta": 0.0}, {"delta": 0.8}, {"rules": ()})]


@pytest.mark.parametrize("keeps_search", [True, False])
@pytest.mark.parametrize(
    ("model", "arguments"),
    [
        ("stochastic", {"n": 60, "rules": 4}),
        ("stochastic", {"n": 400, "rules": 1, "units": 1, "fill": 0.08}),
        ("scenario", {"n": 40, "rules": 1}),
    ],
)
def test_a_quick_plan_is_near_a_full_solve(model, arguments, keeps_search):
    """From the finished search, even one on a shortlist, or from its units alone."""
    problem, options = Problem(**shelf(seed=1, **arguments, **REAL)), Options(model)
    start = run_method(problem, options)
    for other in variants(problem):
        quick, full = resolve(other, options, start if keeps_search else Solution(start.units)), solve(other, model)
        assert (quick.units is None) == (full.status == "infeasible")
        assert quick.units is None or quick.profit >= 0.985 * full.profit


@pytest.mark.parametrize("model", MODELS)
def test_a_quick_plan_obeys_is_valued_rightly_and_is_no_worse_than_a_start_that_is_allowed(model):
    options, evaluate = Options(model, scenarios=20), model_of(Options(model)).evaluate
    for seed in range(12):
        problem = Problem(**tiny_shelf(seed, most_rules=2, n=6), min_fill_rate=0.6 * (seed % 3 == 0))
        if (start := run_method(problem, options)).units is None:
            continue
        for other in variants(problem):
            quick, before = resolve(other, options, start), evaluate(other, start.units, options)
            if not fault_of(other, start.units, before, options):
                assert quick.objective >= before.objective - 1e-3
            if quick.units is not None:
                outcome = evaluate(other, quick.units, options)
                assert not fault_of(other, quick.units, outcome, options)
                assert (quick.profit, quick.objective) == pytest.approx(outcome[:2], rel=1e-4, abs=1e-4)


def test_a_start_can_be_used_again():
    problem, options = Problem(**shelf(50, 0, **REAL)), Options()
    start, smaller = run_method(problem, options), changed(problem, capacity=0.7 * problem.capacity)
    first = resolve(smaller, options, start).units
    for other in variants(problem):
        resolve(other, options, start)
    assert resolve(smaller, options, start).units.tolist() == first.tolist()


def test_a_start_is_not_kept_when_the_rules_clash():
    rules = [Rule("must_carry", products=[0]), Rule("exclude", products=[0])]
    problem = Problem(margin=[1, 1], demand=1, capacity=5, rules=rules)
    assert resolve(problem, Options(), Solution(np.array([0, 2]))).infeasible


def test_a_product_that_has_become_required_is_carried():
    problem = Problem(margin=[3, 2, -1], demand=2, capacity=9)
    required = changed(problem, rules=[Rule("must_carry", products=[2])])
    assert resolve(required, Options(), run_method(problem, Options())).units[2] == 1
