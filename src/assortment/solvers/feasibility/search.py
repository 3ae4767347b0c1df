"""A plan that obeys the capacity and every rule, or the proof that there is none."""

import highspy
import numpy as np
from scipy import sparse

from assortment.arrays import TOLERANCE, Floats, Ints
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem, violation
from assortment.solvers.feasibility.arithmetic import is_impossible, optional_products

# The search is limited by nodes and not by the clock, so that the same input gives the same plan.
NODES_TO_IMPROVE = 20
NODES_TO_DECIDE = 20_000
NEAR_ENOUGH = 0.02
UNDECIDED = (
    "No plan that obeys the rules was found, though none is proven impossible. "
    "Loosen the tightest rules, such as a minimum and a maximum space share that lie close together."
)


def find_feasible(
    problem: Problem, options: Options, prefer: Ints | None = None, floor: Ints | None = None
) -> Solution:
    """Units that obey the shelf's limits, as near to `prefer` as is cheap; without it, as few as is cheap.

    A carried product gets at least `floor` units, and `infeasible` then means that no such plan exists.
    """
    least = problem.min_stock if floor is None else np.maximum(problem.min_stock, whole_cases(problem, floor))
    if is_impossible(problem, least):
        return Solution(None, infeasible=True)
    rules = problem.constraints
    asked = np.zeros(problem.size, np.int64) if prefer is None else whole_cases(problem, prefer)
    wanted = np.where(((asked > 0) | rules.required) & rules.allowed, np.maximum(asked, least), 0)
    if not violation(problem, wanted):
        return Solution(wanted)

    # HiGHS's own tolerance is looser than ours. That makes its proofs safe, but now and then a plan needs a second try.
    for tolerance in (1e-6, TOLERANCE / 2):
        solution = _nearest(problem, options, least, wanted, tolerance)
        if solution.units is not None and not violation(problem, solution.units):
            return solution
        if solution.units is None:
            break
    if not violation(problem, least * rules.required):
        return Solution(least * rules.required)
    return solution if solution.infeasible else Solution(None, message=UNDECIDED)


def whole_cases(problem: Problem, units: Ints | Floats) -> Ints:
    """Rounded up to the case pack."""
    return np.ceil(units / problem.case_pack).astype(np.int64) * problem.case_pack


def _nearest(problem: Problem, options: Options, least: Ints, wanted: Ints, tolerance: float) -> Solution:
    highs = highspy.Highs()
    for name, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": NEAR_ENOUGH,
        "mip_feasibility_tolerance": tolerance,
        # On a few long rows, presolve takes far longer than the search.
        "presolve": "on" if problem.size <= 300 else "off",
        "mip_heuristic_run_feasibility_jump": False,
        "time_limit": float(max(options.time_limit or np.inf, 1.0)),
    }.items():
        highs.setOptionValue(name, value)
    highs.passModel(_distance_model(problem, least, wanted))
    for nodes in (NODES_TO_IMPROVE, NODES_TO_DECIDE):
        highs.setOptionValue("mip_max_nodes", nodes)
        highs.run()
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            carried, kept, added = np.rint(highs.getSolution().col_value).astype(np.int64).reshape(3, -1)
            return Solution(carried * (least + problem.case_pack * (kept + added)))
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return Solution(None, infeasible=True)
        highs.setOptionValue("mip_max_improving_sols", 1)
    return Solution(None)


def _distance_model(problem: Problem, least: Ints, wanted: Ints) -> highspy.HighsLp:
    """Three columns a product: carried, wanted cases kept above the least stock, and cases added beyond those.

    The objective is the space that changes hands, plus a charge for each product that enters or leaves the range.
    """
    rules, n = problem.constraints, problem.size
    possible = rules.required | optional_products(problem, least)
    first, case = problem.space * least, problem.space * problem.case_pack
    most = possible * np.floor(np.maximum(problem.capacity * (1 + TOLERANCE) - first, 0) / case)
    keepable = np.minimum(np.maximum(wanted - least, 0) // problem.case_pack, most)
    # Only a space share can call for more units than are wanted.
    addable = most - keepable if rules.per_unit.any() else np.zeros(n)

    per_product = np.vstack([np.zeros(n), np.ones(n), rules.per_product])
    per_unit = np.vstack([problem.space, np.zeros(n), rules.per_unit])
    per_case = per_unit * problem.case_pack
    totals = sparse.csr_array(np.hstack([per_product + per_unit * least, per_case, per_case]))
    one, none = sparse.eye_array(n), sparse.csr_array((n, n))
    only_if_carried = sparse.block_array(
        [[sparse.diags_array(-keepable), one, none], [sparse.diags_array(-addable), none, one]], format="csr"
    )[np.flatnonzero(np.concatenate([keepable, addable]))]
    matrix = sparse.vstack([totals, only_if_carried], format="csr")

    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    scale = first.mean()
    model.col_cost_ = np.concatenate([np.where(wanted > 0, -1, 1) * (first + scale), -case, case]) / scale
    model.col_lower_ = np.concatenate([rules.required, np.zeros(2 * n)])
    model.col_upper_ = np.concatenate([possible, keepable, addable])
    model.integrality_ = [highspy.HighsVarType.kInteger] * (3 * n)
    model.row_lower_ = np.full(matrix.shape[0], -np.inf)
    limits = [problem.capacity * (1 + TOLERANCE / 2), rules.max_products]
    model.row_upper_ = np.concatenate([limits, rules.limit, np.zeros(only_if_carried.shape[0])])
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return model
