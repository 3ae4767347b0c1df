"""Hundreds of rules on one shelf. How long they take is for benchmarks/many_rules.py."""

import numpy as np
import pytest

from assortment import Problem, Rule, solve
from assortment.limits import MAX_PRODUCTS, MAX_RULES
from assortment.models import MODELS
from assortment.solvers.deterministic import auto
from benchmarks.reference.families import shelf_with_rules
from small_shelves import allowed


def test_a_rule_takes_room_for_its_members_alone():
    rules = [
        Rule(kind, value, [k, k + 1])
        for k in range(50)
        for kind, value in (("max_products", 1), ("max_space_share", 0.1))
    ]
    problem = Problem(margin=np.ones(10_000), demand=1, capacity=99, rules=[*rules, Rule("must_carry", products=[70])])
    assert len(problem.limits.terms) == 200


@pytest.mark.parametrize(("n", "count", "most"), [(10, MAX_RULES + 1, "2,000"), (MAX_PRODUCTS, 1000, "100")])
def test_too_many_rules_are_refused_but_required_products_are_not_counted(n, count, most):
    shelf = {"margin": np.ones(n), "demand": 1, "capacity": 99}
    with pytest.raises(ValueError, match=f"at most {most} rules on counts and shares, not {count:,}"):
        Problem(**shelf, rules=[Rule("max_products", 1, [0, 1])] * count)
    assert Problem(**shelf, rules=[Rule("must_carry", products=[1])] * count).constraints.required.sum() == 1


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", ["counts", "shares"])
def test_every_model_obeys_a_hundred_rules_however_short_the_time(model, kind):
    problem = shelf_with_rules(300, 100, kind)
    plan = solve(problem, model, time_limit=1e-3, scenarios=20)
    assert len(allowed(problem, plan.units[None])) == 1
    assert plan.profit > 0.6 * plan.upper_bound


def test_beyond_the_rows_that_the_tree_takes_plan_and_bound_agree_with_the_milp(monkeypatch):
    monkeypatch.setattr(auto, "MOST_ROWS_AT_LEISURE", 60)
    problem = shelf_with_rules(140, 70, "counts", delta=0.0)
    plan, exact = solve(problem, "deterministic"), solve(problem, "deterministic", "milp")
    assert 0.999 * exact.profit <= plan.profit <= exact.upper_bound
    assert exact.profit <= plan.upper_bound <= 1.02 * exact.profit
