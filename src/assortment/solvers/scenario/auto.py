"""The scenario model's fast method."""

from dataclasses import replace

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, changed
from assortment.rules import Rule
from assortment.solvers.feasibility import find_feasible
from assortment.solvers.feasibility.arithmetic import is_impossible
from assortment.solvers.scenario.model import best_of, evaluate_at, fill_floor, shortfall
from assortment.solvers.scenario.search import Search
from assortment.solvers.scenario.traffic import Traffic, risk_weights, scenarios_of

MOST_REPAIRS = 30
MOST_REWEIGHTINGS = 6
MOST_DECIDED = 60
NO_PLAN = (
    "No plan that obeys the rules and meets the minimum fill rate was found, though none is proven impossible. "
    "Lower the fill rate, relax a rule or give the shelf more space."
)


def solve(problem: Problem, options: Options) -> Solution:
    traffic = scenarios_of(problem, options)
    found = solve_at(problem, options, traffic)
    if found.units is None and not found.infeasible and problem.min_fill_rate and problem.size <= MOST_DECIDED:
        # Only the MILP can prove that diverted demand puts the fill rate out of reach. Few runs need to import it.
        from assortment.solvers.scenario.rounds import solve_in_rounds

        return solve_in_rounds(problem, replace(options, solver="HiGHS"), traffic, found, gap=0.05)
    return found


def solve_at(problem: Problem, options: Options, traffic: Traffic) -> Solution:
    """The best plan found for the given scenarios, with a bound."""
    found, search = _search(problem, options, traffic)
    if search is None:
        return found
    now = None if problem.current is None else _restock_at(problem, problem.current, options, traffic)
    best = best_of(problem, options, traffic, now, found.units)
    return found if best is None else Solution(best, search.bound())


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    return _restock_at(problem, carried, options, scenarios_of(problem, options))


def _restock_at(problem: Problem, carried: Mask, options: Options, traffic: Traffic) -> Ints | None:
    only = [Rule("must_carry", products=carried), Rule("exclude", products=~carried)]
    return _search(changed(problem, rules=[*problem.rules, *only]), options, traffic)[0].units


def _search(problem: Problem, options: Options, traffic: Traffic) -> tuple[Solution, Search | None]:
    """The search is None if the shelf is proven infeasible."""
    floor = fill_floor(problem, traffic)
    if is_impossible(problem, floor):
        return Solution(None, infeasible=True), None
    best, weight = None, risk_weights(traffic, options)
    for attempt in range(MOST_REWEIGHTINGS):
        search = Search(problem, options, traffic, weight)
        units = _within_limits(search, options, search.run())
        best = best_of(problem, options, traffic, best, units, floor * problem.constraints.required)
        if units is None or not options.risk_aversion:
            break
        # A product that sells at a loss can make the busy periods the bad ones.
        outcome, profits = evaluate_at(problem, units, options, traffic)
        if weight @ profits <= outcome.objective + 1e-9 * abs(outcome.objective):
            break
        weight = weight + (risk_weights(traffic, options, profits) - weight) / (attempt + 2)
    if best is not None:
        return Solution(best), search
    plain = find_feasible(problem, options, floor=floor)
    if plain.infeasible:
        return plain, None
    return Solution(best_of(problem, options, traffic, plain.units), message=plain.message or NO_PLAN), search


def _within_limits(search: Search, options: Options, units: Ints) -> Ints | None:
    """The search's plan, repaired if it breaks a limit. Each repair can divert demand, and so call for another."""
    problem, traffic = search.problem, search.traffic
    if search.value > -np.inf and best_of(problem, options, traffic, units) is not None:
        return units
    floor = fill_floor(problem, traffic)
    for attempt in range(MOST_REPAIRS):
        repaired = find_feasible(problem, options, prefer=units, floor=floor).units
        if repaired is None:
            break
        units, outcome = repaired, evaluate_at(problem, repaired, options, traffic)[0]
        if not shortfall(problem, units, outcome):
            return best_of(problem, options, traffic, units, search.polish(units))
        missing = problem.min_fill_rate * outcome.requests - outcome.sales
        floor = np.where(missing > 0, units + np.ceil(missing * 2 ** (attempt / 2)).astype(np.int64), floor)
    return None
