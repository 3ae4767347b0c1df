from dataclasses import replace

import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.dispatch import run_method
from assortment.options import Options
from assortment.solvers.pulp_backend import maximise
from assortment.solvers.scenario import evaluate
from assortment.solvers.scenario.formulation import Formulation
from assortment.solvers.scenario.traffic import band_starts, risk_weights, scenarios_of
from assortment.substitution import layered
from benchmarks.reference.shelves import make_shelf
from scenario_oracle import allowed_plans, random_case


def cold_optimum(problem, options, bands):
    """The MILP by itself, with no plan to start from."""
    traffic = scenarios_of(problem, options)
    model = Formulation(problem, options, traffic, band_starts(traffic, risk_weights(traffic, options), bands))
    return maximise(model.milp, model.objective, model.units, options)


@pytest.mark.parametrize("seed", range(30))
def test_the_formulation_is_the_model(seed):
    """Its optimum is enumeration's, so the solver gains nothing by steering shoppers. Wide bands only raise it."""
    shelf, options = random_case(seed, scenarios=8)
    if seed % 3 == 0:
        shelf["margin"][0] = -1.0
        shelf["rules"] = [Rule("must_carry", products=[0])]
    problem, objective = Problem(**shelf), allowed_plans(shelf, options)[1]
    exact = cold_optimum(problem, options, 100)
    assert exact.infeasible == (len(objective) == 0)
    if len(objective):
        assert exact.bound == pytest.approx(objective.max(), abs=1e-4)
        assert evaluate(problem, exact.units, options).objective == pytest.approx(objective.max(), abs=1e-4)
        assert cold_optimum(problem, options, 2).bound >= objective.max() - 1e-6


def test_large_volumes_and_layered_substitution_are_exact_too():
    """Stretches of hundreds of units, and flows within segments, give the value that the model gives the plan."""
    shelf = make_shelf(5, 0, units_per_product=3000, fill=0.8)
    shelf["substitution"] = layered(shelf["demand"], [(np.array([0, 0, 1, 1, 1]), 3.0)])
    problem, options = Problem(**shelf), Options("scenario", scenarios=5)
    exact = cold_optimum(problem, options, 100)
    assert exact.bound == pytest.approx(evaluate(problem, exact.units, options).objective, rel=2e-6)
    assert solve(problem, "scenario", scenarios=5).profit > 0.999 * exact.bound


@pytest.mark.parametrize("seed", range(8))
def test_the_rounds_prove_the_optimum_of_a_small_shelf(seed):
    shelf, options = random_case(seed, most_rules=0, scenarios=200)
    found = run_method(Problem(**shelf), replace(options, method="milp"))
    assert found.bound == pytest.approx(allowed_plans(shelf, options)[1].max(), abs=1e-4)


def test_a_time_limit_returns_a_plan_and_its_true_gap():
    plan = solve(Problem(**make_shelf(40, 0)), "scenario", "milp", time_limit=0.3)
    assert plan.status == "feasible"
    assert 0 < plan.gap < 0.05


def test_refuses_a_shelf_that_it_cannot_build():
    plan = solve(Problem(**make_shelf(20_000, 0)), "scenario", "milp")
    assert plan.status == "failed"
    assert "use method auto" in plan.message
