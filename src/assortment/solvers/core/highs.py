"""The way into HiGHS for the solvers' own linear and integer programmes. The method milp goes through PuLP."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from assortment.arrays import Floats, Ints
from assortment.solvers.core.clock import LEAST_SECONDS, Clock
from assortment.solvers.core.limits import Limits
from assortment.solvers.core.stock import StockLevels

# Searches are limited by nodes and not by the clock, so that the same input gives the same plan.
NODES_TO_IMPROVE, NODES_TO_DECIDE = 50, 20_000
# On a few long rows, presolve takes far longer than the search.
MOST_PRESOLVED_COLUMNS = 1000


class Result(NamedTuple):
    x: Floats | None
    prices: Floats  # of the rows, if there is no whole column
    bound: float  # if there is one
    infeasible: bool  # proven


class Programme:
    """Maximise gain @ x, with bounds on the columns and on the rows."""

    def __init__(self) -> None:
        self._columns, self._rows = np.zeros((4, 0)), np.zeros((2, 0))
        self._entries: list[Sequence[Any]] = []

    def add_columns(self, gain: Floats, lower: ArrayLike, upper: ArrayLike, whole: bool = True) -> Ints:
        """Returns their positions."""
        first = self._columns.shape[1]
        self._columns = np.hstack([self._columns, np.broadcast_arrays(gain, lower, upper, whole)])
        return np.arange(first, first + len(gain))

    def add_steps(self, gain: Floats, most: Floats | Ints, carried: Ints) -> Ints:
        """A column a product, for up to `most` steps of stock if it is carried and for none if it is not."""
        steps, some = self.add_columns(gain, 0, most), most > 0
        rows = self.add_rows(np.zeros(np.count_nonzero(some)))
        self.put(rows, steps[some], 1.0)
        self.put(rows, carried[some], -most[some])
        return steps

    def add_facings(self, stock: StockLevels, *units: tuple[Ints, Ints]) -> list[tuple[Ints, Floats]]:
        """From columns and the units that one of each stands for, to columns and the space that one of each takes."""
        uneven = stock.per_facing > 1
        space = [(columns, stock.unit_space * each * ~uneven) for columns, each in units]
        if not stock.has_facings:
            return space
        facings = self.add_columns(np.zeros(len(uneven)), 0, np.where(uneven, math.inf, 0))
        # The empty places are fewer than a facing, or empty facings would count towards a space share.
        empty_places = self.add_rows(stock.per_facing[uneven].astype(float) - 1, lower=0.0)
        self.put(empty_places, facings[uneven], stock.per_facing[uneven])
        for columns, each in units:
            self.put(empty_places, columns[uneven], -each[uneven])
        return [*space, (facings, stock.unit_space * stock.per_facing * uneven)]

    def add_rows(self, upper: Floats, lower: float = -math.inf) -> Ints:
        """Returns their positions."""
        first = self._rows.shape[1]
        self._rows = np.hstack([self._rows, np.broadcast_arrays(lower, upper)])
        return np.arange(first, first + len(upper))

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Add to the matrix. The three broadcast together."""
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, columns, values)])

    def add_limits(self, limits: Limits, carried: Ints, *stock: tuple[Ints, Floats]) -> Ints:
        """Each part of `stock` is a column a product, and the space that one of it takes. Returns the rows."""
        rows, products = self.add_rows(limits.limit), limits.terms["product"]
        term_rows, wholes = rows[limits.terms["row"]], [rows[0]]
        self.put(term_rows, carried[products], limits.terms["per_product"])
        if limits.on_space[1:].any():
            # One column holds the space used in all, which keeps each share's row as short as its members.
            total = self.add_columns(np.zeros(1), 0.0, math.inf, whole=False)
            wholes.append(self.add_rows(np.zeros(1), lower=0.0)[0])
            self.put(wholes[1], total, -1.0)
            self.put(rows[1:], total, limits.on_total[1:])
        for columns, space in stock:
            self.put(term_rows, columns[products], limits.terms["per_space"] * space[products])
            self.put(np.array(wholes)[:, None], columns, space)
        return rows

    def maximise(self, clock: Clock, gap: float = 0.0, nodes: int = NODES_TO_IMPROVE, **own: Any) -> Result:
        """`own` holds further options, by HiGHS's names."""
        highs, model = highspy.Highs(), self._as_model()
        settings = {
            "output_flag": False,
            "threads": 1,
            "time_limit": max(clock.left, LEAST_SECONDS),
            "mip_rel_gap": gap,
            "mip_max_nodes": nodes,
            "presolve": "on" if model.num_col_ <= MOST_PRESOLVED_COLUMNS else "off",
            "mip_heuristic_run_feasibility_jump": False,
        }
        for name, value in (settings | own).items():
            highs.setOptionValue(name, value)
        highs.passModel(model)
        run(highs)
        if not has_solution(highs):
            return Result(None, np.zeros(model.num_row_), math.inf, is_infeasible(highs))
        solution = highs.getSolution()
        return Result(
            np.array(solution.col_value), -np.array(solution.row_dual), -highs.getInfo().mip_dual_bound, False
        )

    def _as_model(self) -> Any:
        gain, lower, upper, whole = self._columns
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csc_array((values, (rows, columns)), shape=(self._rows.shape[1], len(gain)), dtype=float)
        matrix.eliminate_zeros()
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = matrix.shape
        model.col_cost_, model.col_lower_, model.col_upper_ = -gain, lower, upper
        model.row_lower_, model.row_upper_ = self._rows
        if whole.any():
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            model.integrality_ = [kinds[is_whole] for is_whole in whole.astype(int).tolist()]
        model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
        model.a_matrix_.value_ = matrix.data
        return model


def range_programme(
    gain: Floats, space: Floats, limits: Limits, required: ArrayLike, allowed: ArrayLike, whole: bool = True
) -> Programme:
    """Choose a range, when the space that each product would take is known. Its columns and its rows come first."""
    programme = Programme()
    carried = programme.add_columns(gain, required, allowed, whole)
    programme.add_limits(limits, carried, (carried, space))
    return programme


def run(highs: Any) -> None:
    if highs.run() == highspy.HighsStatus.kError:
        # HiGHS refuses to run on one thread while a pool of another size is alive in this thread.
        highs.resetGlobalScheduler(True)
        highs.run()


def has_solution(highs: Any) -> bool:
    return bool(highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)


def is_infeasible(highs: Any) -> bool:
    """No programme here is unbounded."""
    return highs.getModelStatus().name in ("kInfeasible", "kUnboundedOrInfeasible")
