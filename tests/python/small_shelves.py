"""Random small shelves with random rules, and their true optimum by enumeration."""

import itertools

import numpy as np
import pytest
from scipy import sparse

from assortment import Problem, Rule
from assortment.dispatch import as_plan, run_method
from assortment.substitution import layered
from benchmarks.reference.shelves import make_shelf
from tiny_shelves import changes_charged, obeying, space_taken

KINDS = ("proportional", "random", "dense", "sparse", "layered")


def odd_shelf(seed, n=None, rules=0, shares=False):
    """Any kind of substitution, with case packs, facings, change costs, losses, idle products and twins thrown in."""
    rng = np.random.default_rng(seed)
    n, kind = n or int(rng.integers(2, 12)), KINDS[seed % len(KINDS)]
    shelf = make_shelf(
        n,
        seed,
        substitution=kind if kind in KINDS[:2] else "dense",
        units_per_product=rng.choice([0.5, 4, 20, 5000]),
        fill=rng.choice([0.2, 0.5, 0.8, 1.5]),
        delta=rng.choice([0, 0.3, 0.6, 0.6, 1]),
    )
    shelf["case_pack"] = rng.choice([1, 1, 1, 4, 6], n)
    shelf["margin"] = shelf["margin"] * rng.choice([1, 0, -0.5], n, p=[0.9, 0.05, 0.05])
    shelf["demand"] = shelf["demand"] * (rng.random(n) > 0.05)
    shelf["storage_cost"] = shelf["storage_cost"] * rng.choice([0, 1, 1, 10])
    if rng.random() < 0.2:
        for name in ("margin", "demand", "space", "storage_cost", "min_units", "case_pack"):
            shelf[name][n // 2 :] = shelf[name][: n - n // 2]
    if kind in KINDS[3:]:
        pairs = sparse.csr_array(shelf["substitution"] * (rng.random((n, n)) < 0.3))
        attributes = [(rng.integers(-1, 3, n), 4.0), (rng.integers(0, 2, n), 1.0)]
        rest = 1 - pairs.sum(axis=1)
        shelf["substitution"] = pairs if kind == "sparse" else layered(shelf["demand"], attributes, pairs, rest)
    if rng.random() < 0.3:
        shelf["max_products"] = int(rng.integers(1, n))
    shelf |= {"current": rng.random(n) < 0.5, "rules": [_rule(rng, n, shares) for _ in range(rules)]}
    if rng.random() < 0.5:
        shelf["units_per_facing"] = rng.choice([1, 2, 3, 4, 8, 10], n)
    typical_profit = np.abs(shelf["margin"] * shelf["demand"]).mean() * shelf["visits"]
    return Problem(**shelf, change_cost=rng.choice([0, 0, 0.03, 0.5]) * typical_profit * rng.random(n))


def _rule(rng, n, shares):
    group = rng.random(n) < 0.4
    choices = [
        Rule("must_carry", products=[rng.integers(n)]),
        Rule("exclude", products=[rng.integers(n)]),
        Rule("min_products", int(rng.integers(1, 2 + n // 5)), group),
        Rule("max_products", int(rng.integers(1 + n // 4)), group),
        Rule("max_changes", int(rng.integers(n // 5, 1 + n // 2))),
        Rule("min_demand_coverage", rng.uniform(0.1, 0.6)),
    ]
    if shares:
        choices += 2 * [Rule("min_space_share", rng.uniform(0.1, 0.6), group)]
        choices += 2 * [Rule("max_space_share", rng.uniform(0.1, 0.6), group)]
    return choices[rng.integers(len(choices))]


def allowed(problem, plans):
    """The plans (rows of units) that fit and keep every rule."""
    fits = space_taken(vars(problem), plans).sum(axis=1) <= problem.capacity * (1 + 1e-9)
    few_enough = (plans > 0).sum(axis=1) <= (problem.max_products or problem.size)
    return obeying(vars(problem), plans[fits & few_enough], problem.rules)


def requests(problem, carried):
    own = problem.visits * problem.demand
    return carried * (own + problem.delta * (~carried * own) @ problem.alpha.dense())


def enumerated(problem, model="deterministic", plans=None):
    """The best objective among `plans`, or among all ranges with their least stock; -inf if none is allowed."""
    if plans is None:
        carried = np.array(list(itertools.product([False, True], repeat=problem.size)))
        needed = np.maximum(problem.min_units, requests(problem, carried) - 1e-9 if model == "deterministic" else 1)
        plans = carried * np.ceil(needed / problem.case_pack) * problem.case_pack
    plans = allowed(problem, plans)
    changes = changes_charged(vars(problem), plans)
    if model == "knapsack":
        return ((plans > 0) @ problem.margin - changes).max(initial=-np.inf)
    sales = requests(problem, plans > 0)
    profit = sales @ problem.margin - plans @ problem.storage_cost - changes
    return profit[(plans >= sales - 1e-9).all(axis=1)].max(initial=-np.inf)


def check_against_enumeration(problem, options, within=1e-6, plans=None):
    """Infeasible (None) only if enumeration finds nothing; else a plan that obeys, is as good and has a valid bound."""
    optimum, solution = enumerated(problem, options.model, plans), run_method(problem, options)
    if solution.units is None:
        assert solution.infeasible
        assert optimum == -np.inf
        return None
    plan, noise = as_plan(problem, solution, options), 1e-9 * (1 + abs(optimum))
    changes = changes_charged(vars(problem), plan.units)
    assert plan.profit - changes == pytest.approx(enumerated(problem, options.model, plan.units[None]))
    assert optimum - within * (abs(optimum) + noise) <= plan.profit - changes <= optimum + noise
    assert plan.upper_bound - changes >= optimum - noise
    return plan
