"""The paper's heuristic (§2.4): take products by profit for their space. The LP relaxation is its bound."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, violation
from assortment.solvers.knapsack.model import gains_of, objective_of


def solve(problem: Problem, options: Options) -> Solution:
    rules = problem.constraints
    candidates, size, room = open_choices(problem)
    places = rules.max_products - int(rules.required.sum())
    if room < 0 or places < 0 or (rules.required & ~rules.allowed).any():
        return Solution(None, infeasible=True)
    margin, carried = gains_of(problem)[candidates], rules.required.copy()
    # Density misleads when one large product, or the limit on products, decides; then margin is the better order.
    tries = [fill(np.argsort(-key, kind="stable"), size, room, places) for key in (margin / size, margin)]
    carried[candidates] = max(tries, key=lambda taken: float(margin @ taken))
    units = problem.min_stock * carried
    if violation(problem, units):
        return Solution(None, message="method greedy cannot honour these rules in the knapsack model; use auto")
    return Solution(units, objective_of(problem, rules.required) + relaxed_profit(margin, size, room))


def open_choices(problem: Problem) -> tuple[Ints, Floats, float]:
    """The products worth choosing among (current ones first), their sizes, and the room the required ones leave."""
    rules, size = problem.constraints, problem.stock.space_of(problem.min_stock)
    room = problem.limits.room - float(size @ rules.required)
    candidates = np.flatnonzero(rules.allowed & ~rules.required & (gains_of(problem) > 0) & (size <= room))
    if problem.current is not None:
        candidates = candidates[np.argsort(~problem.current[candidates], kind="stable")]
    return candidates, size[candidates], room


def fill(order: Ints, size: Floats, room: float, places: int) -> Mask:
    """Take each product in turn, if it still fits."""
    taken = np.zeros(len(size), bool)
    for i, needed in zip(order.tolist(), size[order].tolist(), strict=True):
        if needed <= room and places > 0:
            taken[i], room, places = True, room - needed, places - 1
    return taken


def relaxed_profit(margin: Floats, size: Floats, room: float) -> float:
    """The LP's optimum: whole products by density, and a fraction of the first that does not fit."""
    order = np.argsort(-margin / size)
    return float(np.interp(room, np.cumsum(np.append(0.0, size[order])), np.cumsum(np.append(0.0, margin[order]))))
