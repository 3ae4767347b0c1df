"""The highest-scoring range that obeys the rules, when each product's stock is taken as known."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.core.highs import range_programme

# The LP settles all but this many products, those nearest to its cut; only they go to the MILP.
UNDECIDED = 60
NEAR_ENOUGH = 1e-3


def select(problem: Problem, worth: Floats, stock: Ints, reserve: Floats, clock: Clock) -> Mask | None:
    """Maximise the range's worth. `reserve` is held back from each limit."""
    rules, space = problem.constraints, problem.stock.space_of(stock)
    limits, worth = problem.limits._replace(limit=problem.limits.limit - reserve), worth / (np.abs(worth).mean() or 1.0)
    relaxed = range_programme(worth, space, limits, rules.required, rules.allowed, whole=False).maximise(clock)
    if relaxed.x is None:
        return None
    carried: Mask = relaxed.x[: problem.size] > 0.5
    is_whole = np.abs(relaxed.x[: problem.size] - 0.5) > 0.5 - 1e-9
    if is_whole.all():
        return carried

    per_product, per_space = limits.charges(relaxed.prices[: len(reserve)])
    reduced, free = np.abs(worth - per_product - per_space * space), np.flatnonzero(rules.allowed & ~rules.required)
    undecided = np.zeros(problem.size, bool)
    undecided[free[np.lexsort((reduced[free], is_whole[free]))[: UNDECIDED + len(reserve)]]] = True
    carried &= ~undecided
    left = limits.among(undecided)._replace(limit=limits.limit - limits.use(carried, space * carried))
    found = range_programme(worth[undecided], space[undecided], left, 0, 1).maximise(clock, NEAR_ENOUGH).x
    if found is None:
        return None
    carried[undecided] = found[: undecided.sum()] > 0.5
    return carried
