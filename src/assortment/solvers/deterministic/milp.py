"""The deterministic model as a MILP (§3.3.2–3.3.4): one variable a product for diverted demand, or one a pair."""

from typing import Any

import numpy as np
import pulp

from assortment.arrays import Floats, Ints
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers import pulp_backend as backend
from assortment.solvers.core.stock import ROUNDING
from assortment.solvers.deterministic.model import evaluate, restock

# Beyond these, PuLP needs minutes and gigabytes merely to write the model down.
MAX_PAIRWISE_PRODUCTS = 400
MAX_COMPACT_PRODUCTS = 20_000
MAX_COMPACT_RATES = 1_000_000


def solve(
    problem: Problem,
    options: Options,
    *,
    start: Ints | None = None,
    node_limit: int | None = None,
    gap: float = backend.GAP,
) -> Solution:
    backend.check_solver(options.solver)
    if refusal := _too_large(problem, options.formulation):
        return Solution(None, message=refusal)
    milp = backend.new_milp()
    most_inflow = problem.alpha.inflow(problem.delta * problem.first_choice)
    paddable = problem.constraints.paddable
    carried, units = backend.add_shelf(milp, problem, np.where(paddable, np.inf, problem.first_choice + most_inflow))
    if options.formulation == "pairwise":
        diverted = _pairwise(milp, problem, carried)
    else:
        diverted = _compact(milp, problem, carried, most_inflow)
    for i, own in enumerate(problem.first_choice.tolist()):
        milp += units[i] >= (own - ROUNDING) * carried[i] + diverted[i]
    profit = backend.dot(problem.margin * problem.first_choice, carried) + backend.dot(problem.margin, diverted)
    profit -= backend.dot(problem.storage_cost, units) + backend.cost_of_changes(problem, carried)

    if start is None and problem.current is not None:
        start = restock(problem, problem.current, options)
    if start is not None:
        for variable, stock in zip(carried, start.tolist(), strict=True):
            variable.setInitialValue(int(stock > 0))
    solution = backend.maximise(milp, profit, units, options, gap=gap, node_limit=node_limit)
    if solution.units is None:
        return solution if start is None else Solution(start, message=f"{solution.message} Nothing was changed.")
    # The first of equals wins: a solver has no liking for the current range, and overstocks where storage is free.
    plans = [start, restock(problem, solution.units > 0, options), solution.units]
    found = [plan for plan in plans if plan is not None]
    best = max(found, key=lambda plan: evaluate(problem, plan, options).objective)
    return solution._replace(units=best)


def _too_large(problem: Problem, formulation: str) -> str:
    n, rates = problem.size, len(problem.alpha.rate)
    if formulation == "pairwise" and n > MAX_PAIRWISE_PRODUCTS:
        return f"The pairwise MILP is limited to {MAX_PAIRWISE_PRODUCTS} products, not {n:,}: use method auto."
    if n > MAX_COMPACT_PRODUCTS or rates > MAX_COMPACT_RATES:
        return (
            f"The MILP is limited to {MAX_COMPACT_PRODUCTS:,} products and {MAX_COMPACT_RATES:,} substitution "
            f"rates, not {n:,} and {rates:,}: use method auto."
        )
    return ""


def _compact(milp: Any, problem: Problem, carried: list[Any], most_inflow: Floats) -> list[Any]:
    """Diverted sales = carried · inflow, which three inequalities say exactly, as the inflow is linear in the range."""
    alpha, leaving = problem.alpha, problem.delta * problem.first_choice
    dropped = [1 - variable for variable in carried]
    inflow = [pulp.LpAffineExpression() for _ in carried]
    for group, share in zip(alpha.group, alpha.share, strict=True):
        for number in np.unique(group).tolist():
            members = np.flatnonzero(group == number).tolist()
            sent, weight = (share * leaving)[members], alpha.weight[members]
            # Measured in units of demand, which keeps the coefficients near 1.
            scale = float(weight.sum()) or 1.0
            pool = milp.add_variable(f"pool_{number}", 0)
            milp += pool == backend.dot(scale * sent, [dropped[j] for j in members])
            for i, own, pull in zip(members, sent.tolist(), weight.tolist(), strict=True):
                inflow[i] += pull / scale * pool - pull * own * dropped[i]
    columns = alpha.pairs().tocsc()
    diverted = []
    for i, most in enumerate(most_inflow.tolist()):
        entries = slice(columns.indptr[i], columns.indptr[i + 1])
        sources = columns.indices[entries]
        inflow[i] += backend.dot(columns.data[entries] * leaving[sources], [dropped[j] for j in sources])
        sales = milp.add_variable(f"diverted_{i}", 0)
        milp += sales <= most * carried[i]
        milp += sales <= inflow[i]
        milp += sales >= inflow[i] - most * dropped[i]
        diverted.append(sales)
    return diverted


def _pairwise(milp: Any, problem: Problem, carried: list[Any]) -> list[Any]:
    """The paper's formulation (5), with z = carried_i · carried_j. It is whole when they are, so it is continuous."""
    flow = problem.alpha.dense() * (problem.delta * problem.first_choice)[:, None]
    diverted = [float(total) * variable for total, variable in zip(flow.sum(axis=0), carried, strict=True)]
    for i, j in np.argwhere(np.triu(flow + flow.T)).tolist():
        both = milp.add_variable(f"both_{i}_{j}", 0, 1)
        milp += both <= carried[i]
        milp += both <= carried[j]
        milp += both >= carried[i] + carried[j] - 1
        diverted[i] -= float(flow[j, i]) * both
        diverted[j] -= float(flow[i, j]) * both
    return diverted
