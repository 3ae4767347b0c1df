"""The deterministic model (§3): demand is known, and a carried product is stocked to meet all of it.

    requests D_i = K (d_i + δ Σ_{j not carried} α_ji d_j),   u_i ≥ max(f_i, D_i),   profit = Σ p_i D_i − c_i u_i

Stock beyond the least that covers D_i earns nothing. It appears only where a space share calls for it, or
where it fills a facing at no cost.
"""

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.deterministic.model import evaluate, least_stock, restock, shortfall, topped_up

__all__ = ["evaluate", "least_stock", "resolve", "restock", "shortfall", "solve"]


def solve(problem: Problem, options: Options) -> Solution:
    if options.method == "milp":
        from assortment.solvers.deterministic import milp

        found = milp.solve(problem, options)
    else:
        from assortment.solvers.deterministic import auto

        found = auto.solve(problem, options)
    return found if found.units is None else found._replace(units=topped_up(problem, found.units))


def resolve(problem: Problem, options: Options, start: Solution) -> Solution:
    return solve(problem, options)._replace(bound=None)
