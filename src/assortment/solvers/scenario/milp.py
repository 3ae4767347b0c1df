"""The scenario model through PuLP, starting from the plan of the method auto."""

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.pulp_backend import GAP, check_solver
from assortment.solvers.scenario.auto import solve_at
from assortment.solvers.scenario.formulation import coefficient_count
from assortment.solvers.scenario.rounds import FIRST_BANDS, MOST_COEFFICIENTS, solve_in_rounds
from assortment.solvers.scenario.traffic import scenarios_of

# Without a time limit the search ends at this gap, except on a shelf so small that the optimum is soon proven.
DEFAULT_GAP, SMALL_SHELF = 1e-3, 12


def solve(problem: Problem, options: Options) -> Solution:
    check_solver(options.solver)
    traffic = scenarios_of(problem, options)
    # The risk tail and the fill rate can add three bands.
    if (size := coefficient_count(problem, traffic, FIRST_BANDS + 3)) > MOST_COEFFICIENTS:
        return Solution(
            None,
            message=f"The scenario MILP is limited to {MOST_COEFFICIENTS:,} coefficients, and this shelf needs about "
            f"{size:,}: use method auto.",
        )
    clock, start = Clock(options.time_limit), solve_at(problem, options, traffic)
    if start.infeasible:
        return start
    gap = GAP if options.time_limit or problem.size <= SMALL_SHELF else DEFAULT_GAP
    return solve_in_rounds(problem, clock.limit(options), traffic, start, gap)
