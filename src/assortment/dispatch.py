"""From a model's and a method's name to a checked and valued plan."""

import math
from importlib import import_module
from typing import Protocol, cast

import numpy as np

from assortment.arrays import Ints, Mask
from assortment.options import Options
from assortment.plan import Outcome, Plan, Solution
from assortment.problem import Problem, violation

OPTIMALITY_TOLERANCE = 1e-6


class Model(Protocol):
    """What each package in `assortment.solvers` offers, beside one module a method."""

    def evaluate(self, problem: Problem, units: Ints, options: Options) -> Outcome:
        """The model's objective: the only place where a plan is valued."""

    def restock(self, problem: Problem, carried: Mask, options: Options) -> Ints | None:
        """The best units found for exactly this range; None if it cannot fit or obey the rules."""

    def shortfall(self, problem: Problem, units: Ints, outcome: Outcome) -> str:
        """Which of the model's own limits the units break; empty if none."""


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
    return solve_with(problem, options)


def solve_with(problem: Problem, options: Options) -> Plan:
    return as_plan(problem, run_method(problem, options), options)


def model_of(options: Options) -> Model:
    # Imported on demand: a run pays for PuLP, numba or scikit-learn only if its method needs them.
    return cast(Model, import_module(f"assortment.solvers.{options.model}"))


def run_method(problem: Problem, options: Options) -> Solution:
    # The two ranking methods serve every model.
    home = options.method if options.method in ("greedy", "ml") else f"{options.model}.{options.method}"
    return cast(Solution, import_module(f"assortment.solvers.{home}").solve(problem, options))


def fault_of(problem: Problem, units: Ints, outcome: Outcome, options: Options) -> str:
    """Which limit the units break, shared or the model's own; empty if none."""
    return violation(problem, units) or model_of(options).shortfall(problem, units, outcome)


def as_plan(problem: Problem, solution: Solution, options: Options, outcome: Outcome | None = None) -> Plan:
    """Check and value a method's units. `outcome` is the model's evaluation of them, if the caller has it already."""
    if solution.units is None:
        if solution.infeasible:
            feasibility = import_module("assortment.solvers.feasibility")
            return no_plan(problem, "infeasible", solution.message or feasibility.explain_clash(problem, options))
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
    served = np.divide(outcome.sales, outcome.requests, out=np.ones(problem.size), where=outcome.requests > 0)
    return Plan(
        units=units,
        profit=outcome.profit,
        status="optimal" if gap is not None and gap <= OPTIMALITY_TOLERANCE else "feasible",
        # With risk aversion the bound is on the blended objective, and says nothing of expected profit.
        upper_bound=None if options.risk_aversion else bound,
        gap=gap,
        expected_sales=outcome.sales,
        expected_lost_sales=outcome.lost,
        fill_rate=np.where(units > 0, np.minimum(served, 1.0), np.nan),
        message=solution.message,
    )


def no_plan(problem: Problem, status: str, message: str) -> Plan:
    unknown = np.full(problem.size, np.nan)
    return Plan(np.zeros(problem.size, np.int64), math.nan, status, None, None, unknown, unknown, unknown, message)
