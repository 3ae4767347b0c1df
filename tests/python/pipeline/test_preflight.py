import pytest

import assortment
from assortment.pipeline.preflight import refusals
from planning_tables import Planner


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"method": "milp"}, "assortment_method"),
        ({"model": "deterministic", "method": "milp", "solver": "Abacus"}, "assortment_solver"),
        ({"model": "knapsack", "risk_aversion": 1}, "assortment_risk_aversion"),
        ({"plan_by": "chain", "method": "ml"}, "assortment_plan_by"),
        ({"package_version": "0.0.0"}, "packages.yml"),
        ({}, None),
    ],
)
def test_a_run_that_cannot_work_is_refused_by_name(settings, named):
    found = refusals(Planner(stores=1).settings(**{"package_version": assortment.__version__} | settings))
    assert [named in message for message in found["refusal"].to_pylist()] == ([True] if named else [])
