"""Shelves small enough to enumerate, under random rules, and a reading of the rules that shares no code with them."""

import itertools

import numpy as np

from assortment import Rule
from assortment.rule_kinds import KINDS


def random_rule(rng, n, label):
    kind = str(rng.choice(list(KINDS)))
    if KINDS[kind].value is None:
        return Rule(kind, products=[rng.integers(n)], label=label)
    value = int(rng.integers(n)) if KINDS[kind].value == "count" else round(rng.uniform(0.1, 0.9), 1)
    whole_shelf = "space" not in kind and rng.random() < 0.6
    return Rule(kind, value, np.ones(n, bool) if whole_shelf else rng.random(n) < 0.5, label)


def tiny_shelf(seed, most_rules=0, n=4):
    """The arguments of a Problem. Half of the shelves have facings, and half a cost of change."""
    rng = np.random.default_rng(seed)
    shelf = {
        "margin": rng.uniform(-0.2, 3, n),
        "demand": rng.lognormal(-2, 0.8, n) * (rng.random(n) > 0.05),
        "space": rng.choice([0.7, 1.0, 1.1, 1.5, 2.0], n),
        "storage_cost": rng.uniform(0, 0.3, n),
        "min_units": rng.integers(0, 4, n),
        "case_pack": rng.choice([1, 1, 1, 2, 3], n),
        "capacity": round(rng.uniform(3, 13), 1),
        "visits": 15.0,
        "delta": float(rng.choice([0, 0.4, 0.7, 1])),
        "current": rng.random(n) < 0.5,
        "max_products": int(rng.integers(1, n)) if rng.random() < 0.2 else None,
        "rules": [random_rule(rng, n, f"rule {k}") for k in range(rng.integers(most_rules + 1))],
    }
    shelf["units_per_facing"] = rng.choice([1, 2, 3, 4, 5], n) if rng.random() < 0.5 else np.ones(n, int)
    shelf["change_cost"] = rng.uniform(0, 1.5, n) * (rng.random() < 0.5)
    return shelf


def space_taken(shelf, plans):
    """By each product in each plan: its units, and the empty places in its last facing."""
    return (plans + -plans % shelf.get("units_per_facing", 1)) * shelf["space"]


def changes_charged(shelf, plans):
    return (((plans > 0) != shelf.get("current", False)) * shelf.get("change_cost", 0.0)).sum(axis=-1)


def fitting_plans(shelf):
    """One row for each plan within the capacity, the minimum facings, the case packs and max_products."""
    levels = [
        [0] + [u for u in range(max(least, 1), int(shelf["capacity"] / space) + 2) if u % pack == 0]
        for least, space, pack in zip(shelf["min_units"], shelf["space"], shelf["case_pack"], strict=True)
    ]
    plans = np.array(list(itertools.product(*levels)))
    fits = space_taken(shelf, plans).sum(axis=1) <= shelf["capacity"] + 1e-9
    return plans[fits & ((plans > 0).sum(axis=1) <= (shelf["max_products"] or len(levels)))]


def obeying(shelf, plans, rules):
    """The plans that obey the rules."""
    current = False if shelf["current"] is None else shelf["current"]
    for rule in rules:
        members, carried, used = rule.members(plans.shape[1]), plans > 0, space_taken(shelf, plans)
        count, demand = carried[:, members].sum(axis=1), shelf["demand"] * members
        value = rule.value or 0
        over_share = used[:, members].sum(axis=1) - value * used.sum(axis=1)
        # An empty shelf has no shares, so it breaks any rule on them that some other plan could break.
        is_stocked = carried.any(axis=1)
        holds = {
            "must_carry": count == members.sum(),
            "keep": carried[:, members & current].all(axis=1),
            "exclude": count == 0,
            "min_products": count >= value,
            "max_products": count <= value,
            "max_changes": (carried != current)[:, members].sum(axis=1) <= value,
            "min_space_share": (over_share >= -1e-9) & (is_stocked | (value == 0)),
            "max_space_share": (over_share <= 1e-9) & (is_stocked | (value == 1) | ~members.any()),
            "min_demand_coverage": carried @ demand >= value * demand.sum() - 1e-12,
        }
        plans = plans[holds[rule.kind]]
    return plans
