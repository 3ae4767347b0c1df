"""The scenario model (§4): traffic K is random, and at a given traffic each product's demand is known.

    requests D_i = K d_i + δ Σ_{j not carried} α_ji K d_j + δ Σ_{j carried} β_ji (K d_j − u_j)⁺
    profit       = Σ p_i min(u_i, D_i) − c_i u_i

The objective is the mean profit over the scenarios, blended with that of the worst ones under risk aversion.
"""

from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.scenario import auto
from assortment.solvers.scenario.auto import resolve, restock
from assortment.solvers.scenario.model import evaluate, least_stock, shortfall

__all__ = ["evaluate", "least_stock", "resolve", "restock", "shortfall", "solve"]


def solve(problem: Problem, options: Options) -> Solution:
    if options.method != "milp":
        return auto.solve(problem, options)
    from assortment.solvers.scenario import milp

    return milp.solve(problem, options)
