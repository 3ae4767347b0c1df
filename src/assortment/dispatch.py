"""From a model's and a method's name to a checked and valued plan."""

import math
from dataclasses import replace

import numpy as np

from assortment.options import Options
from assortment.plan import Outcome, Plan, Solution
from assortment.problem import Problem, afresh
from assortment.solvers.feasibility.clash import explain_clash
from assortment.solvers.feasibility.emptiness import explain_empty
from assortment.solvers.registry import fault_of as fault_of
from assortment.solvers.registry import model_of as model_of

OPTIMALITY_TOLERANCE = 1e-6


def solve(
    problem: Problem,
    model: str = "stochastic",
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    solver: str = "HiGHS",
    formulation: str = "compact",
    ml_labels: str = "marginal",
    scenarios: int = 500,
    risk_aversion: float = 0.0,
    risk_tail: float = 0.1,
) -> Plan:
    """Choose the range and the units for one shelf.

    Args:
        model: "stochastic", "scenario", "deterministic" or "knapsack".
        method: "auto", "milp", "greedy" or "ml".
        time_limit: seconds, after which the best plan so far is returned.
        seed: without a time limit, the same problem and seed give the same plan.
        solver: for "milp", any solver that PuLP knows.
        formulation: for the deterministic MILP, "compact" or the paper's "pairwise".
        ml_labels: for "ml", "marginal" or the paper's "tournament".
        scenarios: how many traffic levels the scenario model draws.
        risk_aversion: the weight, 0 to 1, moved from expected profit to the bad periods' profit (CVaR).
        risk_tail: the share of periods that count as bad; 0 is the worst case.
    """
    if not isinstance(problem, Problem):
        raise ValueError(f"problem must be a Problem, not {type(problem).__name__}")
    options = Options(
        model, method, time_limit, seed, solver, formulation, ml_labels, scenarios, risk_aversion, risk_tail
    )
    return solve_with(afresh(problem), options)


def solve_with(problem: Problem, options: Options) -> Plan:
    return as_plan(problem, run_method(problem, options), options)


def run_method(problem: Problem, options: Options) -> Solution:
    # The two ranking methods serve every model. They are imported late, as ml needs scikit-learn.
    if options.method == "greedy":
        from assortment.solvers import greedy

        return greedy.solve(problem, options)
    if options.method == "ml":
        from assortment.solvers import ml

        return ml.solve(problem, options)
    return model_of(options).solve(problem, options)


def resolve(problem: Problem, options: Options, start: Solution) -> Solution:
    """A quick plan, checked and valued, for the shelf of `start` with another capacity, another δ or fewer rules.

    It is quickest when `start` is as the method or `resolve` returned it. The slow methods hand over to auto.
    """
    if options.method == "greedy":
        found = run_method(problem, options)
    else:
        auto = options if options.method == "auto" else replace(options, method="auto")
        found = model_of(options).resolve(problem, auto, start)
    if found.units is None or not math.isnan(found.profit):
        return found
    outcome = model_of(options).evaluate(problem, found.units, options)
    if fault_of(problem, found.units, outcome, options):
        return Solution(None)
    return found._replace(profit=outcome.profit, objective=outcome.objective)


def as_plan(problem: Problem, solution: Solution, options: Options, outcome: Outcome | None = None) -> Plan:
    """Check and value a method's units. `outcome` is the model's evaluation of them, if the caller has it already."""
    if solution.units is None:
        if solution.infeasible:
            return no_plan(problem, "infeasible", solution.message or explain_clash(problem, options))
        return no_plan(problem, "failed", solution.message or "No plan was found, though none is proven impossible.")
    units = np.asarray(solution.units, np.int64)
    outcome = outcome or model_of(options).evaluate(problem, units, options)
    if fault := fault_of(problem, units, outcome, options):
        return no_plan(problem, "failed", f"The plan of method {options.method} was refused: {fault}.")
    bound, gap = solution.bound, None
    if bound is not None:
        gap = (bound - outcome.objective) / max(abs(bound), abs(outcome.objective), 1e-9)
        if gap < -OPTIMALITY_TOLERANCE:
            return no_plan(problem, "failed", f"The bound of method {options.method} is below its own plan's value.")
        bound, gap = max(bound, outcome.objective), max(gap, 0.0)
    sells_today = problem.first_choice.any() if problem.current is None else problem.current.any()
    is_emptied = sells_today and not units.any()
    remarks = [explain_empty(problem, options) if is_emptied else "", solution.message]
    if not options.supports.waste and np.isfinite(problem.shelf_life).any():
        remarks.append(f"The {options.model} model ignores shelf life, and counts no waste.")
    served = np.divide(outcome.sales, outcome.requests, out=np.ones(problem.size), where=outcome.requests > 0)
    return Plan(
        units=units,
        profit=outcome.profit,
        status="optimal" if gap is not None and gap <= OPTIMALITY_TOLERANCE else "feasible",
        # With risk aversion the bound is on the blended objective, and says nothing of expected profit.
        upper_bound=None if bound is None or options.risk_aversion else bound + problem.cost_of_changes(units > 0),
        gap=gap,
        expected_sales=outcome.sales,
        expected_lost_sales=outcome.lost,
        fill_rate=np.where(units > 0, np.minimum(served, 1.0), np.nan),
        message=" ".join(filter(None, remarks)),
        expected_waste=outcome.waste,
    )


def no_plan(problem: Problem, status: str, message: str) -> Plan:
    unknown = np.full(problem.size, np.nan)
    nothing = np.zeros(problem.size, np.int64)
    return Plan(nothing, math.nan, status, None, None, unknown, unknown, unknown, message, unknown)
