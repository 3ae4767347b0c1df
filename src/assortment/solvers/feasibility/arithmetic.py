"""Proofs that need only counting and adding up. In each, a carried product has `least` units or more."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.problem import Problem
from assortment.solvers.core.limits import Limits


def optional_products(problem: Problem, least: Ints) -> Mask:
    """The products that may be carried, need not be, and fit beside the required ones."""
    rules, need = problem.constraints, problem.stock.space_of(least)
    fits: Mask = need <= problem.limits.room - need @ rules.required
    return rules.allowed & ~rules.required & fits


def least_excess(problem: Problem, least: Ints, limits: Limits) -> Floats:
    """Every range on this shelf exceeds each row of `limits` by this much or more. -inf for the rows on space."""
    rules, need = problem.constraints, problem.stock.space_of(least)
    room, places = problem.limits.room - need @ rules.required, rules.max_products - int(rules.required.sum())
    excess = limits.use(rules.required, need * rules.required) - limits.limit
    terms = limits.terms
    helpful = terms[optional_products(problem, least)[terms["product"]] & (terms["per_product"] < 0)]
    helpful = helpful[np.lexsort((helpful["per_product"], helpful["row"]))]
    rows, starts = np.unique(helpful["row"], return_index=True)
    for row, own in zip(rows, np.split(helpful, starts)[1:], strict=True):
        fitting = int((np.cumsum(np.sort(need[own["product"]])) <= room).sum())
        excess[row] += own["per_product"][: max(0, min(fitting, places))].sum()
    return np.where(limits.on_space, -np.inf, excess)


def is_impossible(problem: Problem, least: Ints) -> bool:
    """True only if no plan exists."""
    rules = problem.constraints
    if (rules.required & ~rules.allowed).any() or problem.stock.space_of(least) @ rules.required > problem.limits.room:
        return True
    return bool((least_excess(problem, least, problem.limits) > 0).any())
