"""When the search cannot meet the rules by itself: a plan that does, or the proof that there is none."""

import numpy as np

from assortment.arrays import TOLERANCE, Ints
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.stochastic.descent import FILL_MARGIN, Descent
from assortment.solvers.stochastic.flows import no_flows
from assortment.solvers.stochastic.menu import fill_floors
from assortment.solvers.stochastic.shelf import Shelf

FILL_ATTEMPTS = 6
UNDECIDED = (
    "No plan that obeys the rules and the minimum fill rate was found, though none is proven impossible. "
    "Lower the fill rate, loosen the rules or give the shelf more space."
)


def rescue(problem: Problem, search: Descent, prefer: Ints) -> Solution:
    """`search` must be over all of the problem's products."""
    # Imported here because few shelves need it, and it loads HiGHS.
    from assortment.solvers.feasibility import find_feasible

    floors = _certain_floors(problem, search.shelf) if problem.min_fill_rate else problem.min_stock
    for attempt in range(FILL_ATTEMPTS):
        found = find_feasible(problem, search.options, prefer=prefer, floor=floors)
        if found.units is None:
            return found if attempt == 0 else Solution(None, message=UNDECIDED)
        plan = search.assess(found.units.astype(np.float64))
        if plan.floors is None or plan.is_sound:
            return found
        if (mended := search.descend(plan, 0)).is_sound:
            return Solution(mended.units.astype(np.int64))
        floors = np.where(plan.units > 0, np.maximum(floors, plan.floors), floors).astype(np.int64)
    return Solution(None, message=UNDECIDED)


def _certain_floors(problem: Problem, shelf: Shelf) -> Ints:
    """Stock that the fill rate needs in any plan: for a product's own shoppers and those of products surely absent."""
    rules, products = problem.constraints, shelf.products.copy()
    products["own_excess"] = products["guest_excess"] = np.minimum(products["own_excess"], products["guest_excess"])
    absent = ~rules.allowed
    while True:
        products["background"] = problem.delta * problem.alpha.inflow(problem.first_choice * absent)
        floors = fill_floors(products, shelf.strata, no_flows(shelf), problem.min_fill_rate - FILL_MARGIN)
        room = problem.capacity * (1 + TOLERANCE) - (problem.space * floors) @ rules.required
        crowded_out = ~rules.required & ((problem.space * floors > room) | (rules.required.sum() >= rules.max_products))
        if not (crowded_out & ~absent).any():
            return floors.astype(np.int64)
        absent = absent | crowded_out
