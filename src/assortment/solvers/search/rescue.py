"""When the search cannot meet the rules by itself: a plan that does, or the proof that there is none."""

import numpy as np

from assortment.arrays import Ints
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.feasibility.arithmetic import is_impossible
from assortment.solvers.feasibility.search import find_feasible
from assortment.solvers.search.descent import Search, raised
from assortment.solvers.search.forecast import Forecast

# Each plan can divert demand, and so raise the floors for the next.
ATTEMPTS = 6
UNDECIDED = (
    "No plan that obeys the rules and stocks enough for its requests was found, though none is proven impossible. "
    "Lower the minimum fill rate, loosen the rules or give the shelf more space."
)


def rescue(problem: Problem, options: Options, search: Search, forecast: Forecast, prefer: Ints) -> Solution:
    """`search` and `forecast` must hold all of the problem's products."""
    floors = forecast.proven_floors(problem, search.choices)
    if is_impossible(problem, floors):
        return Solution(None, infeasible=True)
    if problem.min_fill_rate:
        # The search may have stalled on the floors of a narrow range, which diverts much demand. So start from the
        # lowest floors, and then from the widest range.
        stalled = search.assess(prefer.astype(float), forecast)._replace(floors=floors.astype(float))
        if (mended := search.descend(stalled, 0)).is_feasible:
            return Solution(mended.units.astype(np.int64))
        prefer = floors
    for attempt in range(ATTEMPTS):
        found = find_feasible(problem, search.clock.limit(options), prefer, floors)
        if found.units is None:
            return found if attempt == 0 else Solution(None, message=UNDECIDED)
        plan = search.assess(found.units.astype(float), forecast)
        if plan.floors is None or plan.is_feasible:
            return found
        if (mended := search.descend(plan, 0)).is_feasible:
            return Solution(mended.units.astype(np.int64))
        floors = np.asarray(raised(floors.astype(float), plan), np.int64)
    return Solution(None, message=UNDECIDED)
