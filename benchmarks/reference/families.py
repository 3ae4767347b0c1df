"""Families of seeded shelves that between them reach every solver. Any revision since 0.1.0 can build them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from assortment import Problem, Rule
from assortment.substitution import layered
from benchmarks.reference.knapsacks import KINDS, make_knapsack
from benchmarks.reference.shelves import make_shelf

# Baskets and traffic as real sales have them.
REAL = {"dispersion": 1.5, "traffic_cv": 0.15}


class Family(NamedTuple):
    seeds: int
    make: Callable[[int], list[Problem]]  # several stores share one range
    options: dict


def learned_substitution(demand, attributes, rng):
    """As estimation makes it: a layer for the category and one for each attribute, and rows that sum to under 1."""
    n = len(demand)
    sizes = (4, 6, max(n // 8, 2), 3, max(n // 4, 2), 2)[:attributes]
    layers = layered(demand, [(rng.integers(size, size=n), 1.0) for size in sizes])
    drawn = np.array([np.bincount(group, demand)[group] - 2 / 3 * demand for group in layers.group])
    return layers._replace(share=rng.dirichlet(np.full(len(drawn), 2.0))[:, None] / drawn)


def shelf(n, seed, form="layers", rules=0, units=None, fill=None, **extras):
    """Volume and tightness vary with the seed. Today's range is that of margins which were somewhat different."""
    rng = np.random.default_rng(seed)
    arguments = make_shelf(
        n,
        seed,
        substitution="proportional" if form == "layers" else form,
        units_per_product=units or (0.5, 3, 20)[seed % 3],
        fill=fill or (0.3, 0.6, 0.9, 1.2)[seed % 4],
    )
    if form == "layers":
        arguments["substitution"] = learned_substitution(arguments["demand"], 2 + seed % 5, rng)
    own = arguments["visits"] * arguments["demand"]
    room = arguments["space"] * np.maximum(1.3 * own, arguments["min_units"])
    order = np.argsort(-arguments["margin"] * rng.lognormal(0, 0.4, n) * own / room)
    current = np.isin(np.arange(n), order[np.cumsum(room[order]) <= arguments["capacity"]])
    brand = rng.integers(4, size=n)
    every_rule = [
        Rule("max_changes", max(n // 10, 4)),
        Rule("min_space_share", 0.3, brand == 0),
        Rule("must_carry", products=np.flatnonzero(current)[:3]),
        Rule("max_products", max(int((current & (brand == 1)).sum()) - 1, 3), brand == 1),
    ]
    return arguments | {"current": current, "rules": every_rule[:rules]} | extras


def shelf_with_rules(n, count, kind, seed=0, **arguments):
    """A rule for each of `count` brands. In turn they set a least and a most, and many of them bind."""
    brands = np.array_split(np.random.default_rng(seed).permutation(n), count)
    if kind == "counts":
        limits = ("min_products", max(n // count // 3, 1)), ("max_products", max(n // count // 3, 1))
    else:
        limits = ("min_space_share", 0.1 / count), ("max_space_share", 2 / count)
    rules = [Rule(*limits[k % 2], brand) for k, brand in enumerate(brands)]
    return Problem(**make_shelf(n, seed, **arguments), rules=rules)


def single(seeds, n, options=None, **arguments):
    return Family(seeds, lambda seed: [Problem(**shelf(n, seed, **arguments))], options or {})


def group(seeds, stores, n, options=None, **arguments):
    def make(seed):
        typical, rng = shelf(n, seed, "proportional", **arguments), np.random.default_rng(seed)
        own = (
            {"demand": size * typical["demand"] * rng.lognormal(0, 0.4, n), "capacity": size * typical["capacity"]}
            for size in rng.uniform(1, 2, stores)
        )
        return [Problem(**typical | differences) for differences in own]

    return Family(seeds, make, options or {})


SCENARIO, DETERMINISTIC, KNAPSACK = ({"model": model} for model in ("scenario", "deterministic", "knapsack"))
FAMILIES = {
    "stochastic: 15 products": single(60, 15, **REAL),
    "stochastic: 40 products": single(60, 40, **REAL),
    "stochastic: 100 products": single(60, 100, **REAL),
    "stochastic: 100, proportional": single(24, 100, form="proportional", **REAL),
    "stochastic: 200, dense": single(12, 200, form="dense"),
    "stochastic: 40, max_changes": single(36, 40, rules=1, **REAL),
    "stochastic: 40, and a space share": single(36, 40, rules=2, **REAL),
    "stochastic: 100, four rules": single(36, 100, rules=4, **REAL),
    "stochastic: 100, fill rate 90%": single(24, 100, min_fill_rate=0.9, **REAL),
    "stochastic: 50, risk aversion": single(12, 50, {"risk_aversion": 0.5}, **REAL),
    "stochastic: 100 fast sellers": single(12, 100, units=500, **REAL),
    "stochastic: 1,500 slow sellers": single(12, 1500, units=0.1, fill=0.03, **REAL),
    "stochastic: 10,000 products": single(3, 10_000),
    "stochastic: 200, 24 shares": Family(4, lambda seed: [shelf_with_rules(200, 24, "shares", seed)], {}),
    "stochastic: 300, 80 counts": Family(3, lambda seed: [shelf_with_rules(300, 80, "counts", seed)], {}),
    "scenario: 15 products": single(24, 15, SCENARIO, traffic_cv=0.15),
    "scenario: 40, steady traffic": single(24, 40, SCENARIO, form="proportional"),
    "scenario: 100 products": single(12, 100, SCENARIO, traffic_cv=0.15),
    "scenario: 40, dense": single(12, 40, SCENARIO, form="dense"),
    "scenario: 100, four rules": single(12, 100, SCENARIO, rules=4, traffic_cv=0.15),
    "scenario: 40, fill rate 95%": single(12, 40, SCENARIO, min_fill_rate=0.95, traffic_cv=0.15),
    "scenario: 40, risk aversion": single(12, 40, SCENARIO | {"risk_aversion": 0.5}, traffic_cv=0.2),
    "scenario: 100 fast sellers": single(8, 100, SCENARIO, units=50_000),
    "scenario: 2,000 products": single(2, 2000, SCENARIO, form="proportional"),
    "deterministic: 150, proportional": single(12, 150, DETERMINISTIC, form="proportional"),
    "deterministic: 150 products": single(12, 150, DETERMINISTIC),
    "deterministic: 100, four rules": single(12, 100, DETERMINISTIC, form="proportional", rules=4),
    "deterministic: 300, 80 counts": Family(3, lambda seed: [shelf_with_rules(300, 80, "counts", seed)], DETERMINISTIC),
    "deterministic: 5,000 products": single(2, 5000, DETERMINISTIC),
    "deterministic: 15, milp": single(3, 15, DETERMINISTIC | {"method": "milp"}, rules=2),
    "knapsack: 20,000 products": Family(
        6, lambda seed: [Problem(**make_knapsack(20_000, seed, KINDS[seed]))], KNAPSACK
    ),
    "knapsack: 200, four rules": single(12, 200, KNAPSACK, rules=4),
    "greedy: 100 products": single(12, 100, {"method": "greedy"}, **REAL),
    "greedy: 100, four rules": single(12, 100, DETERMINISTIC | {"method": "greedy"}, rules=4),
    "ml: 60 products": single(4, 60, DETERMINISTIC | {"method": "ml"}),
    "group: 20 stores": group(8, 20, 60, **REAL),
    "group: 8 stores, four rules": group(8, 8, 40, rules=4, **REAL),
    "group: 8 stores, deterministic": group(32, 8, 40, DETERMINISTIC),
}
