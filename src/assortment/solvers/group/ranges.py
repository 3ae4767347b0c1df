"""The ranges that every store's shelf and rules allow, as a small integer programme."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from assortment.arrays import TOLERANCE, Floats, Mask
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.feasibility import find_feasible
from assortment.solvers.group.outlook import Outlook
from assortment.solvers.stochastic.stock import with_range

Row = tuple[Floats, float]

# The search is limited by nodes and not by the clock, so that the same input gives the same range.
NODES_TO_IMPROVE, NODES_TO_DECIDE = 50, 20_000
ROWS_AT_A_TIME = 12
# The outlook is scaled to this size, beside which a product kept as it is today counts for `LOYALTY`.
SCALE, LOYALTY = 1e4, 1e-3
INFEASIBLE = 2


class Ranges:
    """Few of hundreds of stores' rows ever bind, so a row joins the programme only once it is broken.

    Space shares depend on units. A store's units join as variables only once `add_units` is called for it.
    """

    def __init__(self, problems: Sequence[Problem], options: Options) -> None:
        self.problems, self.options, self.size = problems, options, problems[0].size
        self.required, self.allowed = np.zeros(self.size, bool), np.ones(self.size, bool)
        tightest: dict[bytes, Row] = {}
        for problem in problems:
            rules, room = problem.constraints, problem.capacity * (1 + TOLERANCE)
            facings = problem.space * problem.min_stock
            self.required |= rules.required
            self.allowed &= rules.allowed & (facings <= room)
            # The knapsack model stocks the minimum facing, so its space shares depend on the range alone.
            linear = ~rules.per_unit.any(axis=1) | (options.model == "knapsack")
            own = zip(
                (rules.per_product + rules.per_unit * problem.min_stock)[linear], rules.limit[linear], strict=True
            )
            for row, limit in [(facings, room), (np.ones(self.size), rules.max_products), *own]:
                if (key := row.tobytes()) not in tightest or limit < tightest[key][1]:
                    tightest[key] = row, limit
        self.rows = np.array([row for row, _ in tightest.values()])
        self.limits = np.array([limit for _, limit in tightest.values()]) + TOLERANCE / 2
        today = [problem.current for problem in problems if problem.current is not None]
        self._loyalty = LOYALTY * (2 * np.mean(today, axis=0) - 1 if today else -np.ones(self.size))
        self._joined: list[int] = list(range(min(len(self.rows), ROWS_AT_A_TIME)))
        self._with_units: list[Problem] = []

    def allow(self, ranges: Mask) -> Mask:
        """Whether each range obeys all that does not depend on units."""
        within = (ranges >= self.required).all(axis=-1) & (ranges <= self.allowed).all(axis=-1)
        return np.asarray(within & (ranges @ self.rows.T <= self.limits).all(axis=-1))

    def add_units(self, problem: Problem) -> bool:
        """False if that would change nothing."""
        if problem in self._with_units or self.options.model == "knapsack" or not problem.constraints.per_unit.any():
            return False
        self._with_units.append(problem)
        return True

    def best(self, outlook: Outlook, extra: Sequence[Row], nodes: int = NODES_TO_IMPROVE) -> tuple[Mask | None, bool]:
        """The best range found that also obeys `extra`. With none, whether it is proven that there is none."""
        if (self.required & ~self.allowed).any():
            return None, True
        rows = np.vstack([self.rows, *(row for row, _ in extra)])
        limits = np.concatenate([self.limits, [limit for _, limit in extra]])
        size = np.abs(rows).max(axis=1) + 1e-300
        joined = self._joined + list(range(len(self.rows), len(rows)))[-ROWS_AT_A_TIME:]
        while True:
            carried, proven = self._solve(outlook, rows[joined], limits[joined], nodes)
            if carried is None:
                return None, proven
            breach = (rows @ carried - limits) / size
            breach[joined] = 0.0
            broken = [int(r) for r in np.argsort(-breach, kind="stable")[:ROWS_AT_A_TIME] if breach[r] > 0]
            if not broken:
                return carried, False
            joined += broken
            self._joined += [r for r in broken if r < len(self.rows)]

    def is_empty(self) -> bool:
        """True only if it is proven that no range suits every store."""
        indifferent = Outlook(np.zeros(1), np.zeros((1, self.size)))
        while True:
            carried, proven = self.best(indifferent, [], NODES_TO_DECIDE)
            if carried is None:
                return proven
            unsuited = (store for store in self.problems if not _shares_can_hold(store, self.options, carried))
            if not any(self.add_units(store) for store in unsuited):
                return False

    def _solve(self, outlook: Outlook, rows: Floats, limits: Floats, nodes: int) -> tuple[Mask | None, bool]:
        """The variables are the range, its worth, and for each store with units its cases above the minimum."""
        n, stores = self.size, len(self._with_units)
        scale = SCALE / (np.abs(outlook.gains[0]).sum() or 1.0)
        worth = np.concatenate([np.ones(len(outlook.base)), np.zeros(len(rows))])[:, None]
        blocks = [[np.vstack([-scale * outlook.gains, rows]), worth, *[None] * stores]]
        tops, most = [scale * (outlook.base - outlook.base.min()), limits], [np.append(self.allowed, np.inf)]
        for k, store in enumerate(self._with_units):
            rules, room = store.constraints, store.capacity * (1 + TOLERANCE)
            per_unit = np.vstack([store.space, rules.per_unit[rules.per_unit.any(axis=1)]])
            cases = np.floor(np.maximum(room / store.space - store.min_stock, 0) / store.case_pack)
            on_range = sparse.vstack([sparse.csr_array(per_unit * store.min_stock), sparse.diags_array(-cases)])
            on_cases = sparse.vstack([sparse.csr_array(per_unit * store.case_pack), sparse.eye_array(n)])
            blocks.append([on_range, None, *(on_cases if other == k else None for other in range(stores))])
            tops += [np.array([room]), np.zeros(len(per_unit) - 1 + n)]
            most.append(cases)
        matrix = sparse.block_array([[b if b is None else sparse.csr_array(b) for b in row] for row in blocks])
        result = milp(
            -np.concatenate([self._loyalty * outlook.gains.any(), [1.0], np.zeros(n * stores)]),
            constraints=LinearConstraint(matrix, ub=np.concatenate(tops)),
            integrality=np.arange(matrix.shape[1]) != n,
            bounds=Bounds(np.concatenate([self.required, [-np.inf], np.zeros(n * stores)]), np.concatenate(most)),
            options={"node_limit": nodes, "mip_rel_gap": 2e-4, "presolve": n <= 300},
        )
        return (None, result.status == INFEASIBLE) if result.x is None else (result.x[:n] > 0.5, False)


def _shares_can_hold(store: Problem, options: Options, carried: Mask) -> bool:
    if not store.constraints.per_unit.any():
        return True
    return find_feasible(with_range(store, carried), options).units is not None
