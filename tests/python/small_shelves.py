"""Random small shelves with random rules, and their true optimum by enumeration. Shares no code with the solvers."""

import itertools

import numpy as np
from scipy import sparse

from assortment import Problem, Rule
from assortment.substitution import layered
from benchmarks.reference.shelves import make_shelf

KINDS = ("proportional", "random", "dense", "sparse", "layered")


def odd_shelf(seed, n=None, rules=0, shares=False):
    """Any kind of substitution, with case packs, losses, idle products and twins thrown in."""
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
    return Problem(**shelf, current=rng.random(n) < 0.5, rules=[_rule(rng, n, shares) for _ in range(rules)])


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


def obeys(problem, units):
    """For each row of units, whether it fits and keeps every rule, read from the rules' own words."""
    carried, used = units > 0, units @ problem.space
    fine = (used <= problem.capacity * (1 + 1e-9)) & (carried.sum(axis=1) <= (problem.max_products or problem.size))
    for rule in problem.rules:
        members = rule.members(problem.size)
        count, space = carried[:, members].sum(axis=1), units[:, members] @ problem.space[members]
        value = rule.value or 0
        fine &= {
            "must_carry": count == members.sum(),
            "exclude": count == 0,
            "min_products": count >= value,
            "max_products": count <= value,
            "max_changes": (carried != problem.current).sum(axis=1) <= value,
            "min_demand_coverage": carried @ problem.demand >= (value - 1e-9) * problem.demand.sum(),
            "min_space_share": space >= (value - 1e-9) * used,
            "max_space_share": space <= (value + 1e-9) * used,
        }[rule.kind]
    return fine


def enumerated(problem, model="deterministic"):
    """The best profit over all ranges, each with its least stock; -inf if none is allowed."""
    carried = np.array(list(itertools.product([0, 1], repeat=problem.size)))
    own = problem.visits * problem.demand
    wanted = own + problem.delta * ((1 - carried) * own) @ problem.alpha.dense()
    needed = np.maximum(problem.min_units, wanted - 1e-9 if model == "deterministic" else 1)
    units = carried * np.ceil(needed / problem.case_pack) * problem.case_pack
    profit = (carried * wanted) @ problem.margin - units @ problem.storage_cost
    profit = profit if model == "deterministic" else carried @ problem.margin
    return profit[obeys(problem, units)].max(initial=-np.inf)
