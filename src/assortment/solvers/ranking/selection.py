"""The highest-scoring range that obeys the rules, when each product's stock is taken as known."""

from dataclasses import replace

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.problem import Problem

# The LP settles all but this many products, those nearest to its cut; only they go to the MILP.
UNDECIDED = 60
NEAR_ENOUGH = 1e-3
NODES = 50


def select(problem: Problem, worth: Floats, stock: Ints, reserve: Floats, options: Options) -> Mask | None:
    """Maximise the range's worth. `reserve` is held back from the capacity and from each rule's limit."""
    # Imported on demand: a shelf without such rules needs neither.
    from scipy.optimize import linprog

    from assortment.solvers import pulp_backend

    rules = problem.constraints
    if (rules.required & ~rules.allowed).any():
        return None
    rows = np.vstack([np.ones(problem.size), problem.space * stock, rules.per_product + rules.per_unit * stock])
    limits = np.append(rules.max_products, np.append(problem.capacity, rules.limit) - reserve)
    worth = worth / (np.abs(worth).mean() or 1.0)
    bounds = np.column_stack([rules.required, rules.allowed])
    relaxed = linprog(-worth, rows, limits, bounds=bounds, method="highs-ds", options={"presolve": False})
    if relaxed.status != 0:
        return None

    free = np.flatnonzero(rules.allowed & ~rules.required)
    reduced = np.abs(worth + relaxed.ineqlin.marginals @ rows)
    is_whole = np.abs(relaxed.x - 0.5) > 0.5 - 1e-9
    undecided = free[np.lexsort((reduced[free], is_whole[free]))[: UNDECIDED + len(limits)]]
    carried: Mask = relaxed.x > 0.5
    if is_whole.all():
        return carried
    carried[undecided] = False

    milp = pulp_backend.new_milp()
    taken = [milp.add_variable(f"carried_{i}", 0, 1, "Integer") for i in undecided]
    for row, room in zip(rows[:, undecided], limits - rows @ carried, strict=True):
        if row.any():
            milp += pulp_backend.dot(row, taken) <= float(room)
    objective = pulp_backend.dot(worth[undecided], taken)
    options = replace(options, solver="HiGHS")
    found = pulp_backend.maximise(milp, objective, taken, options, gap=NEAR_ENOUGH, node_limit=NODES).units
    if found is None:
        return None
    carried[undecided] = found > 0
    return carried
