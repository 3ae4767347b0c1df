"""From a ranking to a range that fits when every carried product's demand is stocked (§3.3.5.3)."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.problem import Problem
from assortment.solvers.core.demand import stock_if_carried

# After this many passes the loop sheds products in doubling batches: with δ near 1 it would otherwise crawl.
PATIENT_PASSES = 100
ROUNDS = 40


def profit_density(problem: Problem, requests: Floats) -> Floats:
    """Each product's profit on this demand, and its saving in changes, for a unit of the space that its stock takes."""
    stock = problem.stock.covering(requests)
    gain = problem.margin * requests - problem.storage_cost * stock + problem.change_saving
    return gain / problem.stock.space_of(stock)


def equilibrium(problem: Problem, ranking: Ints) -> Ints:
    """The ranked products that are carried beside the required ones, in the order in which they joined.

    The first round is the paper's. It stops at the first product that does not fit, so later rounds offer
    what is left of the shelf to those further down.
    """
    carried = problem.constraints.required.copy()
    stock = problem.stock.covering(problem.first_choice)
    chosen, waiting = ranking[:0], ranking
    for _ in range(ROUNDS):
        room = problem.capacity - problem.stock.space_of(stock) @ carried
        waiting = waiting[problem.stock.space_of(stock)[waiting] <= room]
        places = problem.constraints.max_products - int(carried.sum())
        if not len(waiting) or places <= 0:
            break
        joining = _settle(problem, carried, waiting[:places], stock)
        carried[joining] = True
        chosen, waiting = np.concatenate([chosen, joining]), waiting[len(joining) + 1 :]
        stock = stock_if_carried(problem, carried)
    return chosen


def _settle(problem: Problem, carried: Mask, joining: Ints, stock: Ints) -> Ints:
    """Steps 2 to 5: cut the list where the shelf is full, restock for the diverted demand, and repeat."""
    passes = 0
    while True:
        room = problem.capacity - problem.stock.space_of(stock) @ carried
        fitting = int(np.searchsorted(np.cumsum(problem.stock.space_of(stock)[joining]), room, side="right"))
        if fitting == 0 or (passes and fitting == len(joining)):
            return joining[:fitting]
        if passes > PATIENT_PASSES:
            fitting = max(0, min(fitting, len(joining) - 2 ** (passes - PATIENT_PASSES)))
        joining, passes = joining[:fitting], passes + 1
        together = carried.copy()
        together[joining] = True
        stock = stock_if_carried(problem, together)
