"""The ranges that every store's shelf and rules allow, as a small integer programme."""

from collections.abc import Sequence

import numpy as np

from assortment.arrays import Floats, Mask
from assortment.options import Options
from assortment.problem import Problem, with_range
from assortment.solvers.core.clock import GRACE_SECONDS, Clock
from assortment.solvers.core.highs import NODES_TO_DECIDE, Programme
from assortment.solvers.feasibility.search import find_feasible
from assortment.solvers.group.outlook import Outlook

Row = tuple[Floats, float]

ROWS_AT_A_TIME = 12
# The outlook is scaled to this size, beside which a product kept as it is today counts for `LOYALTY`.
SCALE, LOYALTY = 1e4, 1e-3
NEAR_ENOUGH = 2e-4


class Ranges:
    """Few of hundreds of stores' rows ever bind, so a row joins the programme only once it is broken.

    Space shares depend on units. A store's units join as variables only once `add_units` is called for it.
    """

    def __init__(self, problems: Sequence[Problem], options: Options) -> None:
        self.problems, self.options, self.size = problems, options, problems[0].size
        self.clock = Clock(options.time_limit and options.time_limit * len(problems)).at_least(GRACE_SECONDS)
        self.required, self.allowed = np.zeros(self.size, bool), np.ones(self.size, bool)
        tightest: dict[bytes, Row] = {}
        for problem in problems:
            limits, facings = problem.limits, problem.stock.space_of(problem.min_stock)
            self.required |= problem.constraints.required
            self.allowed &= problem.constraints.allowed & (facings <= limits.room)
            # Minimum facings settle a space share only in a model that stocks no more than those.
            is_settled = ~limits.on_space | (not options.supports.demand)
            is_settled[0] = True
            per_product, per_space = limits.only(is_settled).dense()
            for row, limit in zip(per_product + per_space * facings, limits.limit[is_settled], strict=True):
                if (key := row.tobytes()) not in tightest or limit < tightest[key][1]:
                    tightest[key] = row, limit
        self.rows = np.array([row for row, _ in tightest.values()])
        self.limits = np.array([limit for _, limit in tightest.values()])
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
        if problem in self._with_units or not (self.options.supports.demand and problem.constraints.has_shares):
            return False
        self._with_units.append(problem)
        return True

    def best(self, outlook: Outlook, extra: Sequence[Row], nodes: int) -> tuple[Mask | None, bool]:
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
            worst = np.argsort(-breach, kind="stable")[: max(ROWS_AT_A_TIME, len(joined) // 2)]
            broken = [int(r) for r in worst if breach[r] > 0]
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
        """The columns are the range, its worth, and for each store with units its steps of stock above the least."""
        programme, scale = Programme(), SCALE / (np.abs(outlook.gains[0]).sum() or 1.0)
        carried = programme.add_columns(self._loyalty * outlook.gains.any(), self.required, self.allowed)
        worth = programme.add_columns(np.ones(1), -np.inf, np.inf, whole=False)
        lines = programme.add_rows(scale * (outlook.base - outlook.base.min()))
        programme.put(lines, worth, 1.0)
        programme.put(lines[:, None], carried, -scale * outlook.gains)
        programme.put(programme.add_rows(limits)[:, None], carried, rows)
        for store in self._with_units:
            stock, on_space = store.stock, store.limits.only(store.limits.on_space)
            most = np.maximum(stock.fitting(on_space.room) - stock.least, 0) // stock.step
            steps = programme.add_steps(np.zeros(self.size), most, carried)
            space = programme.add_facings(stock, (carried, stock.least), (steps, stock.step))
            programme.add_limits(on_space, carried, *space)
        found = programme.maximise(self.clock, NEAR_ENOUGH, nodes)
        return (None, found.infeasible) if found.x is None else (found.x[carried] > 0.5, False)


def _shares_can_hold(store: Problem, options: Options, carried: Mask) -> bool:
    if not store.constraints.has_shares:
        return True
    return find_feasible(with_range(store, carried), options).units is not None
