"""Shelves that mix everything awkward: extreme sizes, useless products, twins, and every form of substitution."""

import numpy as np
from scipy import sparse

from assortment.substitution import layered


def odd_substitution(rng, demand):
    n = len(demand)
    pairs = sparse.random_array((n, n), density=0.3, rng=rng).toarray()
    pairs /= np.maximum(pairs.sum(axis=1, keepdims=True), 1e-9)
    similar = layered(demand, [(rng.integers(-1, 3, n), 5.0)], sparse.csr_array(pairs / 2), 0.5)
    return ["proportional", "random", pairs, sparse.csr_array(pairs), similar][rng.integers(5)]


def odd_shelf(seed):
    """The arguments of a Problem, without rules."""
    rng = np.random.default_rng(seed)
    n = int(rng.choice([1, 2, 3, 8, 25]))
    unlike = rng.random() < 0.8
    demand = rng.choice([0.01, 0.5, 5, 70, 50_000]) * rng.lognormal(0, 2 * unlike, n) * (rng.random(n) > 0.1)
    space = rng.choice([1e-3, 1, 500]) * rng.lognormal(0, unlike, n)
    min_units = rng.choice([0, 1, 3, 40], n if unlike else 1) * np.ones(n, int)
    shelf = {
        "margin": rng.choice([0.01, 1, 1e4]) * rng.choice([-1, 0, 1, 1, 2, 5], n) ** (1 if unlike else 0),
        "demand": demand,
        "space": space,
        "storage_cost": rng.choice([0, 0, 0.002, 0.1]),
        "min_units": min_units,
        "case_pack": rng.choice([1, 1, 6, 24], n if unlike else 1) * np.ones(n, int),
        "capacity": rng.choice([0, 0.05, 0.5, 1, 3, 1e6]) * float(space @ np.maximum(demand, min_units)),
        "delta": rng.choice([0, 0.5, 1]),
        "substitution": odd_substitution(rng, demand),
        "stockout_substitution": odd_substitution(rng, demand) if rng.random() < 0.3 else None,
        "dispersion": rng.choice([1, 1, 2, 40]) ** rng.random(n),
        "traffic_cv": rng.choice([0, 0, 0.01, 0.2, 2]),
        "max_products": int(rng.integers(n + 1)) if rng.random() < 0.2 else None,
        "min_fill_rate": rng.choice([0, 0, 0, 0.6, 0.999]),
        "current": rng.random(n) < 0.5 if rng.random() < 0.5 else None,
        "units_per_facing": rng.choice([1, 2, 7, 24, 5000], n) if rng.random() < 0.5 else 1,
    }
    return shelf | {"change_cost": rng.choice([0, 0.01, 100]) * (shelf["current"] is not None)}
