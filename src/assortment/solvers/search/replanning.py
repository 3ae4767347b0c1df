"""A quick plan for a shelf that has changed a little, from the search that planned it before."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.search.choices import choices_of, copy_of
from assortment.solvers.search.descent import Search, Trial
from assortment.solvers.search.effort import MANY_STEPS
from assortment.solvers.search.forecast import Forecast
from assortment.solvers.search.planning import Found, new_search

# A step that the menu misjudged by more than this share of the value is followed by another. On fewer products than
# FULL_TOLERANCE_FROM the share is less, as each matters more and a step costs little.
TOLERANCE, FULL_TOLERANCE_FROM = 0.03, 100
SLOTS = 16


class WarmStart(NamedTuple):
    problem: Problem
    found: Found


def replan(
    problem: Problem, options: Options, start: Solution, new_forecast: Callable[[Problem, Options], Forecast]
) -> Solution | None:
    """None if that leads to no feasible plan. If the start's units are allowed here too, the plan is no worse."""
    warm = start.warm_start
    if isinstance(warm, WarmStart) and _can_go_on(warm, problem):
        search, plan = _carried_over(warm, problem, options)
    else:
        search, plan = _from_units(start, problem, options, new_forecast)
    plan = search.descend(plan, MANY_STEPS, tolerance=TOLERANCE * min(problem.size / FULL_TOLERANCE_FROM, 1.0))
    if not plan.is_feasible:
        return None
    units, warm = search.on_shelf(plan.units), WarmStart(problem, Found(search, plan))
    objective = plan.forecast.objective - problem.cost_of_changes(units > 0)
    return Solution(units, profit=plan.forecast.profit, objective=objective, warm_start=warm)


def _can_go_on(warm: WarmStart, problem: Problem) -> bool:
    """The products must be the same ones, and a shortlist holds only under the rules that it was made for."""
    before, search = warm.problem, warm.found.search
    has_same_rules = problem.limits.terms is before.limits.terms
    has_same_shoppers = problem.stock is before.stock and problem.min_fill_rate == before.min_fill_rate
    return (
        has_same_shoppers
        and (before.delta > 0 or problem.delta == 0)
        and (has_same_rules or len(search.choices) == problem.size)
    )


def _carried_over(warm: WarmStart, problem: Problem, options: Options) -> tuple[Search, Trial]:
    before, (old, plan) = warm.problem, warm.found
    if problem.limits.terms is before.limits.terms:
        choices, limits, prices = copy_of(old.choices), old.limits.with_capacity(problem.capacity), old.prices
        if problem.capacity > before.capacity:
            choices["highest"] = (problem.stock.fitting(limits.room) * problem.constraints.allowed)[old.products]
    else:
        choices, limits, prices = choices_of(problem), problem.limits, old.prices[:1]
        choices["centre"] = old.choices["centre"]
    search = Search(choices, limits, old.products, SLOTS, options.seed, Clock(options.time_limit))
    search.prices[: len(prices)] = prices
    if problem.delta == before.delta:
        return search, search.judge(plan.units, plan.forecast, plan.floors)
    return search, search.assess(plan.units, plan.forecast.with_delta(problem.delta))


def _from_units(
    start: Solution, problem: Problem, options: Options, new_forecast: Callable[[Problem, Options], Forecast]
) -> tuple[Search, Trial]:
    rules, search = problem.constraints, new_search(problem, options, SLOTS)
    before = np.zeros(problem.size) if start.units is None else start.units
    units = problem.stock.covering(before).astype(float) * (((before > 0) & rules.allowed) | rules.required)
    return search, search.assess(units, new_forecast(problem, options))
