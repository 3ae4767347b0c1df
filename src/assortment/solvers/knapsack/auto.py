"""The exact method: dynamic programming, or the deterministic model's branch and bound where rules bind."""

import numpy as np

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, changed, violation
from assortment.solvers.core.clock import GRACE_SECONDS, Clock
from assortment.solvers.core.highs import range_programme
from assortment.solvers.core.limits import TOLERANCE
from assortment.solvers.deterministic.auto import MILP_NODES, MOST_ROWS, search_shelf
from assortment.solvers.deterministic.shelf import DeterministicShelf, as_shelf
from assortment.solvers.deterministic.ties import keep_current
from assortment.solvers.knapsack.exact import best_subset
from assortment.solvers.knapsack.greedy import open_choices
from assortment.solvers.knapsack.model import gains_of, objective_of


def solve(problem: Problem, options: Options) -> Solution:
    clock = Clock(options.time_limit)
    candidates, size, room = open_choices(problem)
    if room < 0:
        return Solution(None, infeasible=True)
    carried = problem.constraints.required.copy()
    carried[candidates], bound = best_subset(gains_of(problem)[candidates], size, room, clock)
    bound += objective_of(problem, problem.constraints.required)
    if not violation(problem, problem.min_stock * carried):
        if problem.current is not None:
            carried = keep_current(_as_shelf(problem), carried.astype(float), problem.current) > 0
        return Solution(problem.min_stock * carried, bound)

    if len(problem.limits.limit) <= MOST_ROWS:
        solution, _ = search_shelf(_as_shelf(problem), problem, options.seed, clock)
        if solution.units is not None or solution.infeasible:
            return solution
    return _ask_highs(problem, clock)


def _ask_highs(problem: Problem, clock: Clock) -> Solution:
    rules, space = problem.constraints, problem.stock.space_of(problem.min_stock)
    programme = range_programme(gains_of(problem), space, problem.limits, rules.required, rules.allowed)
    found = programme.maximise(clock.at_least(GRACE_SECONDS), nodes=MILP_NODES, mip_feasibility_tolerance=TOLERANCE)
    if found.x is None:
        return Solution(None, infeasible=found.infeasible)
    bound = found.bound - float(problem.drop_cost.sum())
    return Solution(problem.min_stock * (found.x[: problem.size] > 0.5), bound if np.isfinite(bound) else None)


def _as_shelf(problem: Problem) -> DeterministicShelf:
    """The deterministic shelf on which each product sells one unit, and nobody substitutes."""
    twin = changed(problem, demand=1.0, visits=1.0, delta=0.0, storage_cost=0.0, rules=(), substitution="proportional")
    twin.constraints = problem.constraints
    return as_shelf(twin, padding=False)
