"""Why a plan carries nothing."""

from dataclasses import replace

from assortment.options import Options
from assortment.problem import Problem, changed
from assortment.solvers.feasibility.clash import culprits, limits_in_words, rules_in_words
from assortment.solvers.registry import model_of
from assortment.wording import in_words


def explain_empty(problem: Problem, options: Options) -> str:
    """Names the rules and limits that it takes to keep the shelf empty, or else says that nothing pays."""
    return f"The plan carries nothing: {_reason(problem, options)}."


def _reason(problem: Problem, options: Options) -> str:
    smallest = problem.stock.space_of(problem.min_stock).min()
    if smallest > problem.limits.room:
        return f"the smallest minimum facing takes {smallest:,.6g}, and the capacity is {problem.capacity:,.6g}"
    if not (problem.margin > 0).any():
        return "no product has a margin above 0"
    auto = replace(options, method="auto")
    if not _stays_empty(problem, auto):
        if options.method != "auto":
            return f"method {options.method} found nothing that pays, though auto does"
        return "that is the best range found for the stores that share it, though this one alone would carry some"
    core, limits = culprits(problem, auto, _stays_empty)
    if causes := limits_in_words(core, limits) + ([rules_in_words(core.rules)] if core.rules else []):
        return f"no range was found that makes a profit with {in_words(causes)}"
    if problem.add_cost.any() and not _stays_empty(changed(problem, change_cost=0.0), auto):
        return "no product is expected to earn the change cost of adding it"
    periods = ", once risk_aversion has weighed the bad periods" if options.risk_aversion else ""
    return f"no product is expected to earn more than the storage cost of its least stock{periods}"


def _stays_empty(problem: Problem, options: Options) -> bool:
    units = model_of(options).solve(problem, options).units
    return units is None or not units.any()
