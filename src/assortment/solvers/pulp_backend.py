"""What every MILP shares: the choice of solver, the shelf's variables and limits, and an honest result.

PuLP reports "Optimal" for any plan that a solver holds when its time runs out, and keeps no bound.
So a bound is taken from the solver itself, and only where it has proven one.
"""

import inspect
import math
import re
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from assortment.arrays import Floats, Ints
from assortment.options import Options
from assortment.plan import Solution
from assortment.problem import Problem
from assortment.solvers.core import highs

# A solver stops at this relative gap, which is inside the one that `dispatch` calls optimal.
GAP = 5e-7

# Each everyday name, with PuLP's interfaces to it in order of preference, and the package that brings it.
_FAMILIES = {
    "highs": (("HiGHS", "HiGHS_CMD"), "highspy"),
    "cbc": (("COIN_CMD", "PULP_CBC_CMD"), "pulp[cbc]"),
    "gurobi": (("GUROBI", "GUROBI_CMD"), "gurobipy"),
    "xpress": (("XPRESS_PY", "XPRESS"), "xpress"),
    "cplex": (("CPLEX_PY", "CPLEX_CMD"), "cplex"),
    "scip": (("SCIP_PY", "SCIP_CMD"), "pyscipopt"),
    "glpk": (("GLPK_CMD", "PYGLPK"), "glpk"),
}


@cache
def check_solver(name: str) -> str:
    """PuLP's own name for an installed solver. Raises ValueError for one that is unknown or missing."""
    known: dict[str, str] = {solver.lower(): solver for solver in pulp.listSolvers()}
    key = name.strip().lower()
    if key not in known and key not in _FAMILIES:
        raise ValueError(
            f"solver must be HiGHS, CBC, Gurobi, Xpress, CPLEX, SCIP, GLPK or one of PuLP's own names "
            f"({', '.join(known.values())}), not {name!r}"
        )
    interfaces, package = _FAMILIES.get(key, ((key,), ""))
    for interface in interfaces:
        # Interfaces fail in their own ways when a library or a licence is missing.
        with suppress(Exception):
            if _solver(known[interface.lower()]).available():
                return known[interface.lower()]
    remedy = f"install it (pip install '{package}')" if package else "install it"
    raise ValueError(f"solver {name!r} is not installed, or has no licence: {remedy}, or use HiGHS")


def new_milp() -> Any:
    return pulp.LpProblem("shelf", pulp.LpMinimize)


def dot(coefficients: Floats, terms: Sequence[Any]) -> Any:
    """Σ coefficient · term, for variables or expressions, without the zeros."""
    return pulp.lpSum(float(coefficients[i]) * terms[i] for i in np.flatnonzero(coefficients).tolist())


def add_shelf(milp: Any, problem: Problem, most_units: Floats | Ints | None = None) -> tuple[list[Any], list[Any]]:
    """Add the range and the stock under all shared limits, and return them: (carried, units).

    `most_units` is the most that is worth stocking of each product; it is raised to a whole, allowed stock.
    """
    stock = problem.stock
    most = stock.fitting(problem.limits.room)
    if most_units is not None:
        most = np.minimum(most, stock.covering(np.minimum(most_units, most)))
    least, most = stock.least // stock.step, most // stock.step
    carried, units = add_range(milp, problem), []
    for i in range(problem.size):
        packs = milp.add_variable(f"packs_{i}", 0, float(most[i]), pulp.LpInteger)
        milp += packs >= int(least[i]) * carried[i]
        milp += packs <= float(most[i]) * carried[i]
        units.append(int(stock.step[i]) * packs)
    add_limits(milp, problem, carried, add_facings(milp, problem, units))
    return carried, units


def add_range(milp: Any, problem: Problem) -> list[Any]:
    """One binary a product, for a model that builds its own units from them and then calls `add_limits`."""
    return [milp.add_variable(f"carried_{i}", 0, 1, pulp.LpInteger) for i in range(problem.size)]


def add_facings(milp: Any, problem: Problem, units: Sequence[Any]) -> list[Any]:
    """The space that each product's units take."""
    places = list(units)
    for i in np.flatnonzero(problem.stock.per_facing > 1).tolist():
        per_facing = int(problem.stock.per_facing[i])
        places[i] = per_facing * milp.add_variable(f"facings_{i}", 0, None, pulp.LpInteger)
        milp += places[i] >= units[i]
        # Or empty facings would count towards a space share.
        milp += places[i] <= units[i] + per_facing - 1
    return [size * taken for size, taken in zip(problem.space.tolist(), places, strict=True)]


def cost_of_changes(problem: Problem, carried: Sequence[Any]) -> Any:
    return float(problem.drop_cost.sum()) - dot(problem.change_saving, carried)


def add_limits(milp: Any, problem: Problem, carried: Sequence[Any], space: Sequence[Any]) -> None:
    """The capacity and every rule. Minimum facings and case packs are for the caller to keep."""
    rules, limits = problem.constraints, problem.limits
    for i in np.flatnonzero(rules.required).tolist():
        milp += carried[i] >= 1
    for i in np.flatnonzero(~rules.allowed).tolist():
        milp += carried[i] <= 0
    uses = [pulp.lpSum(space), *(pulp.LpAffineExpression() for _ in limits.limit[1:])]
    if rules.has_shares:
        # One variable holds the space used in all, which keeps each share's row as short as its members.
        total = milp.add_variable("space_used", 0)
        milp += total == uses[0]
        uses[1:] = [on_total * total for on_total in limits.on_total[1:].tolist()]
    for i, row, per_product, per_space in limits.terms.tolist():
        uses[row] += per_product * carried[i] + per_space * space[i] if per_space else per_product * carried[i]
    for use, limit in zip(uses, limits.limit.tolist(), strict=True):
        milp += use <= limit


def maximise(
    milp: Any,
    objective: Any,
    units: Sequence[Any],
    options: Options,
    *,
    gap: float = GAP,
    node_limit: int | None = None,
) -> Solution:
    """Solve on one thread, within `options.time_limit`. The bound is on `objective`, its constant included.

    `node_limit` caps the work without the clock, so that the result can be repeated (HiGHS and CBC).
    HiGHS starts from the values given to variables with `setInitialValue`, and fills in the rest.
    """
    name = check_solver(options.solver)
    objective = pulp.lpSum([objective])
    # Solvers differ on the sign and the constant in a bound and in a gap, so each is given a plain minimisation.
    if constant := float(objective.constant):
        objective += constant * milp.add_variable("one", 1, 1) - constant
    milp.setObjective(-objective)
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "solver.log")
        try:
            milp.solve(_solver(name, **_settings(name, options.time_limit, gap, node_limit, log)))
        except Exception as error:  # A solver's own errors, such as a licence's size limit, share no base class.
            return Solution(None, message=f"The solver {options.solver} failed: {error}")
        if milp.status == pulp.LpStatusInfeasible:
            return Solution(None, infeasible=True)
        # For a timed-out Gurobi, PuLP says "Not Solved" even when it holds a plan.
        if milp.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible) and not milp.valid(1e-5):
            return Solution(None, message=f"The solver {options.solver} stopped before it found a plan.")
        lowest = _proven_minimum(milp, name, log, options.time_limit, gap)
    found = np.array([round(pulp.value(stock) or 0.0) for stock in units], np.int64)
    return Solution(found, -lowest if math.isfinite(lowest) else None)


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    """PuLP's HiGHS, with a start, and with a status for a search that a node limit ended."""

    def callSolver(self, lp: Any) -> None:
        given = [variable for variable in lp.variables() if variable.varValue is not None]
        if given:
            columns = np.array([variable.index for variable in given], np.int32)
            lp.solverModel.setSolution(len(given), columns, np.array([v.varValue for v in given], float))
        highs.run(lp.solverModel)

    def findSolutionValues(self, lp: Any) -> tuple[int, int]:
        if highs.is_infeasible(lp.solverModel):
            return pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible
        if not highs.has_solution(lp.solverModel):
            return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
        values = lp.solverModel.getSolution().col_value
        for variable in lp.variables():
            variable.varValue = values[variable.index]
        return pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible


def _solver(name: str, **settings: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return _Highs(msg=False, **settings) if name == "HiGHS" else pulp.getSolver(name, msg=False, **settings)


def _settings(name: str, seconds: float | None, gap: float, node_limit: int | None, log: Path) -> dict[str, Any]:
    wanted = {"timeLimit": seconds, "gapRel": gap, "gapAbs": 0.0, "threads": 1, "maxNodes": node_limit, "logPath": log}
    accepted = inspect.signature(type(_solver(name))).parameters
    settings = {key: str(value) if key == "logPath" else value for key, value in wanted.items() if key in accepted}
    own: dict[str, dict[str, Any]] = {
        "HiGHS": {"mip_max_nodes": node_limit, "mip_feasibility_tolerance": 1e-8},
        "COIN_CMD": {"threads": None},  # CBC's "threads 1" starts a second thread.
        "PULP_CBC_CMD": {"threads": None},
        "GUROBI": {"OutputFlag": 0, "Threads": 1, "logPath": None},
        # PuLP does not pass its time limit on to Xpress, whose own cutoff is looser than the gap.
        "XPRESS_PY": {"options": ["THREADS=1", f"MIPRELCUTOFF={gap}", f"TIMELIMIT={seconds or 1e20}"]},
    }
    return {key: value for key, value in (settings | own.get(name, {})).items() if value is not None}


def _proven_minimum(milp: Any, name: str, log: Path, seconds: float | None, gap: float) -> float:
    """The solver's lower bound, or -inf where it tells none."""
    if name == "HiGHS":
        return float(milp.solverModel.getInfo().mip_dual_bound)
    if name == "GUROBI":
        return float(milp.solverModel.ObjBound)
    if name == "XPRESS_PY":
        return float(milp.solverModel.attributes.bestbound)
    is_cbc = name in ("COIN_CMD", "PULP_CBC_CMD")
    if is_cbc and (printed := re.search(r"^Lower bound:\s+(-?\d+\.\d+)", log.read_text(), re.MULTILINE)):
        return float(printed[1]) - 5e-4  # CBC prints three decimals.
    # Other interfaces may call a timed-out search optimal, or stop at a gap of their own.
    finished = milp.sol_status == pulp.LpSolutionOptimal and (is_cbc or seconds is None)
    if finished and "gapRel" in inspect.signature(type(_solver(name))).parameters:
        value = float(pulp.value(milp.objective) or 0.0)
        return value - gap * abs(value)
    return -math.inf
