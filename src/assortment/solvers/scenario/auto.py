"""The scenario model's fast method: the shared search, on bands of scenarios and then on the scenarios themselves."""

from dataclasses import replace

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.scenario.bound import upper_bound
from assortment.solvers.scenario.forecast import ScenarioForecast
from assortment.solvers.scenario.traffic import Traffic, band_starts, risk_weights, scenarios_of
from assortment.solvers.search import planning
from assortment.solvers.search.effort import MANY_STEPS
from assortment.solvers.search.replanning import replan

# The search works on this many bands, or on a small shelf on as many as make this many cells of bands × products.
BANDS, CELLS = 12, 600
# The most cells held at once. Beyond it, the last steps too work on (narrow) bands.
MOST_CELLS = 5_000_000
# Sales here bend sharply at every scenario, which makes more local optima than random demand does.
EFFORT = 3.5
# The most products for which the MILP is asked whether a fill rate is out of reach, and the gap at which it stops.
MOST_DECIDED, DECIDING_GAP = 60, 0.05


def solve(problem: Problem, options: Options) -> Solution:
    traffic, clock = scenarios_of(problem, options), Clock(options.time_limit)
    found = solve_at(problem, options, traffic)
    if found.units is None and not found.infeasible and problem.min_fill_rate and problem.size <= MOST_DECIDED:
        # Only the MILP can prove that diverted demand puts the fill rate out of reach. Few runs need to import it.
        from assortment.solvers.scenario.rounds import solve_in_rounds

        return solve_in_rounds(problem, replace(clock.limit(options), solver="HiGHS"), traffic, found, DECIDING_GAP)
    return found


def solve_at(problem: Problem, options: Options, traffic: Traffic) -> Solution:
    """The best plan found for the given scenarios, with a bound."""
    coarse, fine = (_forecast(problem, options, traffic, cells) for cells in (CELLS, MOST_CELLS))
    found = planning.find_plan(problem, options, coarse, certainty=1.0, factor=EFFORT)
    if isinstance(found, Solution):
        return found
    search, plan = found
    plan = search.descend(search.assess(plan.units, fine.among(search.products)), MANY_STEPS)
    if not plan.is_feasible:
        found = planning.find_plan(problem, search.clock.limit(options), fine, certainty=1.0)
        if isinstance(found, Solution):
            return found
        search, plan = found
    units = search.on_shelf(plan.units)
    return Solution(units, upper_bound(problem, options, traffic, coarse, units, search.prices, search.clock))


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    return planning.restock(problem, carried, options, _every_scenario(problem, options), EFFORT)


def resolve(problem: Problem, options: Options, start: Solution) -> Solution:
    return replan(problem, options, start, _every_scenario) or solve(problem, options)._replace(bound=None)


def _every_scenario(problem: Problem, options: Options) -> ScenarioForecast:
    return _forecast(problem, options, scenarios_of(problem, options), MOST_CELLS)


def _forecast(problem: Problem, options: Options, traffic: Traffic, cells: int) -> ScenarioForecast:
    count = max(BANDS, cells // problem.size)
    starts = band_starts(traffic, risk_weights(traffic, options), count, problem.min_fill_rate)
    return ScenarioForecast(problem, options, traffic, starts)
