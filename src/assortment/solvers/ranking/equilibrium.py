"""From a ranking to a range that fits when every carried product's demand is stocked (§3.3.5.3)."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.problem import Problem
from assortment.solvers.deterministic import ROUNDING

# After this many passes the loop sheds products in doubling batches: with δ near 1 it would otherwise crawl.
PATIENT_PASSES = 100
ROUNDS = 40


def wanted_if_carried(problem: Problem, carried: Mask) -> Floats:
    """Each product's own demand and what the missing products send it, whether it is carried or not."""
    return problem.first_choice + problem.delta * problem.alpha.inflow(problem.first_choice * ~carried)


def stock_for(problem: Problem, wanted: Floats) -> Ints:
    cases = np.ceil((wanted - ROUNDING) / problem.case_pack).astype(np.int64)
    stock: Ints = np.maximum(problem.min_stock, cases * problem.case_pack)
    return stock


def profit_density(problem: Problem, wanted: Floats) -> Floats:
    """Each product's profit on this demand, for a unit of the space that its stock takes."""
    stock = stock_for(problem, wanted)
    return (problem.margin * wanted - problem.storage_cost * stock) / (problem.space * stock)


def equilibrium(problem: Problem, ranking: Ints) -> Ints:
    """The ranked products that are carried beside the required ones, in the order in which they joined.

    The first round is the paper's. It stops at the first product that does not fit, so later rounds offer
    what is left of the shelf to those further down.
    """
    carried = problem.constraints.required.copy()
    stock = stock_for(problem, problem.first_choice)
    chosen, waiting = ranking[:0], ranking
    for _ in range(ROUNDS):
        room = problem.capacity - problem.space @ (stock * carried)
        waiting = waiting[(problem.space * stock)[waiting] <= room]
        places = problem.constraints.max_products - int(carried.sum())
        if not len(waiting) or places <= 0:
            break
        joining = _settle(problem, carried, waiting[:places], stock)
        carried[joining] = True
        chosen, waiting = np.concatenate([chosen, joining]), waiting[len(joining) + 1 :]
        stock = stock_for(problem, wanted_if_carried(problem, carried))
    return chosen


def _settle(problem: Problem, carried: Mask, joining: Ints, stock: Ints) -> Ints:
    """Steps 2 to 5: cut the list where the shelf is full, restock for the diverted demand, and repeat."""
    passes = 0
    while True:
        room = problem.capacity - problem.space @ (stock * carried)
        fitting = int(np.searchsorted(np.cumsum((problem.space * stock)[joining]), room, side="right"))
        if fitting == 0 or (passes and fitting == len(joining)):
            return joining[:fitting]
        if passes > PATIENT_PASSES:
            fitting = max(0, min(fitting, len(joining) - 2 ** (passes - PATIENT_PASSES)))
        joining, passes = joining[:fitting], passes + 1
        together = carried.copy()
        together[joining] = True
        stock = stock_for(problem, wanted_if_carried(problem, together))
