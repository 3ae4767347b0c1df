"""Proofs that need only counting and adding up."""

import numpy as np

from assortment.arrays import TOLERANCE, Floats, Ints, Mask
from assortment.problem import Problem


def optional_products(problem: Problem, least: Ints) -> Mask:
    """The products that may be carried, need not be, and fit beside the required ones at `least` units each."""
    rules, need = problem.constraints, problem.space * least
    room = problem.capacity * (1 + TOLERANCE) - need[rules.required].sum()
    fits: Mask = need <= room
    return rules.allowed & ~rules.required & fits


def lowest_total(problem: Problem, least: Ints, per_product: Floats) -> float:
    """No range has a lower `per_product @ carried`."""
    rules, optional = problem.constraints, optional_products(problem, least)
    need = problem.space * least
    room = problem.capacity * (1 + TOLERANCE) - need[rules.required].sum()
    helpful = optional & (per_product < 0)
    fitting = int((np.cumsum(np.sort(need[helpful])) <= room).sum())
    places = max(0, min(fitting, rules.max_products - int(rules.required.sum())))
    return float(per_product[rules.required].sum() + np.sort(per_product[helpful])[:places].sum())


def is_impossible(problem: Problem, least: Ints) -> bool:
    """True only if no plan exists in which each carried product has `least` units or more."""
    rules = problem.constraints
    if (rules.required & ~rules.allowed).any() or rules.required.sum() > rules.max_products:
        return True
    if problem.space @ (least * rules.required) > problem.capacity * (1 + TOLERANCE):
        return True
    return any(
        not per_unit.any() and lowest_total(problem, least, per_product) > limit + 2 * TOLERANCE
        for per_product, per_unit, limit in zip(rules.per_product, rules.per_unit, rules.limit, strict=True)
    )
