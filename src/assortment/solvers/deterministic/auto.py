"""The default method: a search for a good range, then branch and bound to improve it and prove its gap.

Effort is counted in array entries visited, not in seconds, so that a plan can be repeated.
"""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from assortment.arrays import Ints
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, changed, violation
from assortment.solvers.core.clock import Clock
from assortment.solvers.deterministic.annealing import Annealer
from assortment.solvers.deterministic.model import evaluate
from assortment.solvers.deterministic.shelf import DeterministicShelf, as_shelf, stocked
from assortment.solvers.deterministic.ties import keep_current
from assortment.solvers.deterministic.tree import Tree
from assortment.solvers.feasibility.search import OUT_OF_TIME

# The tree settles a shelf of this size sooner than the search can start.
TINY = 14
# Annealing and the tree take turns, each with this much work.
TURNS = 12
TURN_WORK, TURN_WORK_PER_PRODUCT = 2e6, 2e3
# With rank-one substitution the tree finds better ranges faster than annealing does.
RANK_ONE_ANNEALS_EVERY = 4
# After this much work, a gap this small is not worth more.
FAIR_WORK, CLOSE_ENOUGH = 1e7, 2e-5
# The MILP is asked when there is no plan, or when stock beyond demand leaves more than this in doubt.
DOUBT = 2e-3
MILP_NODES = 2_000
# The tree's simplex is dense, and its work grows with the cube of the rows. It takes this many, or the second
# figure if it has the seconds to spare.
MOST_ROWS, MOST_ROWS_AT_LEISURE, LEISURE_SECONDS = 60, 250, 10.0


def solve(problem: Problem, options: Options) -> Solution:
    clock = Clock(options.time_limit)
    if len(problem.limits.limit) > (MOST_ROWS_AT_LEISURE if clock.left > LEISURE_SECONDS else MOST_ROWS):
        solution, is_exhausted = _solve_as_scenario(problem, options), False
    else:
        solution, is_exhausted = search_shelf(as_shelf(problem), problem, options.seed, clock)
    if solution.units is None:
        if solution.infeasible:
            return solution
        return Solution(None, message=OUT_OF_TIME) if clock.is_up else _ask_milp(problem, clock.limit(options))
    reached, bound = evaluate(problem, solution.units, options).objective, cast(float, solution.bound)
    if not is_exhausted or bound <= reached + DOUBT * abs(reached) or clock.is_up:
        return solution
    exact = _ask_milp(problem, clock.limit(options), solution.units)
    return solution if exact.units is None else Solution(exact.units, min(bound, exact.bound or bound))


def _solve_as_scenario(problem: Problem, options: Options) -> Solution:
    """This model is the scenario model with one scenario, in which every request must be served."""
    from assortment.solvers.scenario.auto import solve_at
    from assortment.solvers.scenario.traffic import certain

    return solve_at(changed(problem, min_fill_rate=1.0), options, certain(problem.visits))


def _ask_milp(problem: Problem, options: Options, start: Ints | None = None) -> Solution:
    """A short run of the model's MILP on HiGHS."""
    # Imported late: few shelves need PuLP.
    from assortment.solvers.deterministic import milp

    options = replace(options, solver="HiGHS", formulation="compact")
    solution = milp.solve(problem, options, start=start, node_limit=MILP_NODES)
    if solution.units is None or violation(problem, solution.units):
        return Solution(None, infeasible=solution.infeasible, message=solution.message)
    return solution


def search_shelf(shelf: DeterministicShelf, problem: Problem, seed: int, clock: Clock) -> tuple[Solution, bool]:
    """The best plan found with its bound, and whether every range has been accounted for."""
    n = problem.size
    if (shelf.required & ~shelf.allowed).any():
        return Solution(None, infeasible=True), True
    starts = [start.astype(float) for start in (problem.current, shelf.required) if start is not None]
    profit, best = max(((stocked(shelf, start)[1], start) for start in starts), key=lambda pair: pair[0])
    work = TURN_WORK + TURN_WORK_PER_PRODUCT * n
    tree, annealer = Tree(shelf, TURNS * work), Annealer(shelf, seed)
    for turn in range(TURNS):
        is_annealing_turn = shelf.has_local or profit == -math.inf or turn % RANK_ONE_ANNEALS_EVERY == 0
        if is_annealing_turn and (turn > 0 or n > TINY):
            start = annealer.construct(best) if turn == 0 or profit == -math.inf else best
            profit = annealer.anneal(start, best, profit, work)
        if turn == 0 and n > TINY and shelf.has_local:
            near = annealer.linearise(best)
            tree.start_from(near.inflow_prices, near.row_prices)
        profit = tree.explore(best, profit, work)
        is_close = profit > -math.inf and tree.bound(profit) - profit <= CLOSE_ENOUGH * abs(profit)
        if tree.is_finished or (is_close and (turn + 1) * work >= FAIR_WORK) or clock.is_up:
            break
    bound = tree.bound(profit)
    if profit == -math.inf:
        return Solution(None, infeasible=bound == -math.inf), tree.is_finished
    if problem.current is not None:
        best = keep_current(shelf, best, problem.current)
    return Solution(stocked(shelf, best)[0].astype(np.int64), bound), tree.is_finished
