"""The deterministic model (§3): demand is known, and a carried product is stocked to meet all of it.

    requests D_i = K (d_i + δ Σ_{j not carried} α_ji d_j),   u_i ≥ max(f_i, D_i),   profit = Σ p_i D_i − c_i u_i

Stock beyond the least that covers D_i only costs, so it appears only where a space share calls for it.
"""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.plan import Outcome
from assortment.problem import Problem, violation

# Demand of 3.0000000001 units is rounding error, and needs no fourth unit.
ROUNDING = 1e-7


def requests(problem: Problem, carried: Mask) -> Floats:
    """D: the units asked of each carried product, as first or second choice."""
    diverted = problem.alpha.inflow(problem.first_choice * ~carried)
    return (problem.first_choice + problem.delta * diverted) * carried


def least_units(problem: Problem, carried: Mask) -> Ints:
    """The smallest allowed stock that meets all requests."""
    packs = np.ceil((requests(problem, carried) - ROUNDING) / problem.case_pack).astype(np.int64)
    return np.where(carried, np.maximum(problem.min_stock, packs * problem.case_pack), 0)


def evaluate(problem: Problem, units: Ints, options: Options) -> Outcome:
    carried = units > 0
    asked = requests(problem, carried)
    profit = float(problem.margin @ asked - problem.storage_cost @ units)
    kept = problem.delta * problem.alpha.onward(carried.astype(np.float64))
    return Outcome(profit, profit, asked, asked, problem.first_choice * ~carried * np.maximum(1.0 - kept, 0.0))


def restock(problem: Problem, carried: Mask, options: Options) -> Ints | None:
    units = least_units(problem, carried)
    if violation(problem, units) and problem.constraints.per_unit.any():
        # Imported late, as only a space share makes the objective need compiled code.
        from assortment.solvers.deterministic.shelf import as_shelf, stocked

        units = stocked(as_shelf(problem), carried.astype(float))[0].astype(np.int64)
    return None if violation(problem, units) else units


def shortfall(problem: Problem, units: Ints, outcome: Outcome) -> str:
    return "it stocks a carried product below its demand" if (units < outcome.requests - 10 * ROUNDING).any() else ""
