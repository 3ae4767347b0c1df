"""A plan that obeys the capacity and every rule, or the proof that there is none."""

import numpy as np

from assortment.arrays import Ints
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, violation
from assortment.solvers.core.clock import GRACE_SECONDS, Clock
from assortment.solvers.core.highs import NODES_TO_DECIDE, Programme
from assortment.solvers.core.limits import TOLERANCE
from assortment.solvers.feasibility.arithmetic import is_impossible, optional_products

NEAR_ENOUGH = 0.02
# HiGHS's own tolerance is looser than ours. That makes its proofs safe, but now and then a plan needs a second try.
TOLERANCES = (1e-6, TOLERANCE / 2)
UNDECIDED = (
    "No plan that obeys the rules was found, though none is proven impossible. "
    "Loosen the tightest rules, such as a minimum and a maximum space share that lie close together."
)
OUT_OF_TIME = "The time limit passed before a plan that obeys the rules was found. Raise it, or loosen the rules."


def find_feasible(
    problem: Problem, options: Options, prefer: Ints | None = None, floor: Ints | None = None
) -> Solution:
    """Units that obey the shelf's limits, as near to `prefer` as is cheap; without it, as few as is cheap.

    A carried product gets at least `floor` units, and `infeasible` then means that no such plan exists.
    """
    rules, least = problem.constraints, problem.min_stock if floor is None else problem.stock.covering(floor)
    if is_impossible(problem, least):
        return Solution(None, infeasible=True)
    asked = np.zeros(problem.size, np.int64) if prefer is None else prefer
    wanted = problem.stock.covering(np.maximum(asked, least)) * (((asked > 0) | rules.required) & rules.allowed)
    if not violation(problem, wanted):
        return Solution(wanted)

    clock = Clock(options.time_limit).at_least(GRACE_SECONDS)
    for tolerance in TOLERANCES:
        solution = _nearest(problem, least, wanted, tolerance, clock)
        if solution.units is None:
            break
        if not violation(problem, solution.units):
            return solution
    if not violation(problem, least * rules.required):
        return Solution(least * rules.required)
    return solution if solution.infeasible else Solution(None, message=OUT_OF_TIME if clock.is_up else UNDECIDED)


def _nearest(problem: Problem, least: Ints, wanted: Ints, tolerance: float, clock: Clock) -> Solution:
    """Three columns a product: carried, wanted steps kept above the least stock, and steps added beyond those.

    The cost is the space that changes hands, plus a charge for each product that enters or leaves the range.
    """
    rules, stock, programme = problem.constraints, problem.stock, Programme()
    possible = rules.required | optional_products(problem, least)
    first, step = stock.space_of(least), stock.unit_space * stock.step
    most = possible * np.maximum(stock.fitting(problem.limits.room) - least, 0) // stock.step
    keepable = np.minimum(np.maximum(wanted - least, 0) // stock.step, most)
    addable = (most - keepable) * rules.paddable

    scale = first.mean()
    carried = programme.add_columns(np.where(wanted > 0, 1, -1) * (first / scale + 1), rules.required, possible)
    kept = programme.add_steps(step / scale, keepable, carried)
    added = programme.add_steps(-step / scale, addable, carried)
    space = programme.add_facings(stock, (carried, least), (kept, stock.step), (added, stock.step))
    programme.add_limits(problem.limits, carried, *space)

    found = programme.maximise(clock.share(0.5), NEAR_ENOUGH, mip_feasibility_tolerance=tolerance)
    if found.x is None and not found.infeasible:
        first_plan = {"mip_max_improving_sols": 1, "mip_feasibility_tolerance": tolerance}
        found = programme.maximise(clock, NEAR_ENOUGH, NODES_TO_DECIDE, **first_plan)
    if found.x is None:
        return Solution(None, infeasible=found.infeasible)
    x = np.rint(found.x).astype(np.int64)
    return Solution(x[carried] * (least + stock.step * (x[kept] + x[added])))
