"""The scenario model as a MILP in which the solver can neither withhold stock nor steer shoppers.

A product's first-choice sales are linear in its stock between the kinks K(ω) d. One binary for each stretch between
kinks, and an integer for the place within it, make those sales and the unmet demand exact. Sales to second choices
are at most the stock left over and at most the requests, and the objective pushes them up to the smaller of the two.

Those sales have one variable for each band of neighbouring scenarios. With one scenario a band the MILP is the
model itself. With wider bands it is a relaxation, as the mean of a minimum is at most the minimum of the means.
"""

from typing import Any, NamedTuple

import numpy as np
import pulp

from assortment.arrays import Floats, Ints
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.core.demand import most_requests
from assortment.solvers.pulp_backend import add_facings, add_limits, add_range, cost_of_changes, dot, new_milp
from assortment.solvers.scenario.model import FILL_TOLERANCE, fill_floor
from assortment.solvers.scenario.traffic import Traffic, banded
from assortment.substitution import Substitution


class Stock(NamedTuple):
    """One product's stock: low[k] + step · extra[k], in the one stretch k that is chosen."""

    low: Ints
    high: Ints
    step: int
    chosen: list[Any]
    extra: list[Any]

    def expression(self, at_low: Floats | Ints, at_high: Floats | Ints) -> Any:
        """The function of the stock that is 0 without any, and has these values at the ends of each stretch."""
        per_step = (at_high - at_low) * self.step / np.maximum(self.high - self.low, 1)
        terms = zip([*self.chosen, *self.extra], [*at_low.tolist(), *per_step.tolist()], strict=True)
        return pulp.LpAffineExpression([(variable, rate) for variable, rate in terms if abs(rate) > 1e-12])


def coefficient_count(problem: Problem, traffic: Traffic, bands: int) -> int:
    """Roughly how many coefficients the MILP has."""
    spread = (traffic.visits[-1] - traffic.visits[0]) * problem.demand / problem.stock.step
    stretches = np.minimum(spread, len(traffic.visits)) + 2
    rates = len(problem.beta.rate) + 4 * problem.beta.group.size
    return int(bands * (6 * stretches.sum() + 3 * rates) + len(problem.alpha.rate))


class Formulation:
    """`milp`, its `objective` and each product's `units`, for the bands of scenarios that begin at `starts`."""

    def __init__(self, problem: Problem, options: Options, traffic: Traffic, starts: Ints) -> None:
        self.problem, self.traffic, self.starts = problem, traffic, starts
        self.bands, self.reach = banded(traffic, starts), most_requests(problem, problem.demand)
        self.milp, self.most_units = new_milp(), problem.stock.fitting(problem.limits.room)
        self.carried = add_range(self.milp, problem)
        self.stocks = [self._add_stock(i, int(least)) for i, least in enumerate(fill_floor(problem, traffic))]
        self.units = [stock.expression(stock.low, stock.high) for stock in self.stocks]
        add_limits(self.milp, problem, self.carried, add_facings(self.milp, problem, self.units))
        sales = self._add_sales()
        profits = [dot(problem.margin, sold) - dot(problem.storage_cost, self.units) for sold in sales]
        self.objective = (1 - options.risk_aversion) * dot(self.bands.chance, profits)
        self.objective -= cost_of_changes(problem, self.carried)
        if options.risk_aversion:
            self.objective += options.risk_aversion * self._add_bad_periods(profits, options.risk_tail)

    def start_from(self, units: Ints) -> None:
        for carried, stock, amount in zip(self.carried, self.stocks, units.tolist(), strict=True):
            carried.setInitialValue(int(amount > 0))
            for low, high, chosen, extra in zip(stock.low, stock.high, stock.chosen, stock.extra, strict=True):
                chosen.setInitialValue(int(low <= amount <= high))
                if extra is not None:
                    extra.setInitialValue(int((amount - low) // stock.step * (low <= amount <= high)))

    def _add_stock(self, i: int, least: int) -> Stock:
        problem, milp, step = self.problem, self.milp, int(self.problem.stock.step[i])
        most = self.most_units[i] // step
        if not problem.constraints.has_shares:
            # Only a space share can call for stock that never sells.
            most = min(most, max(least // step, np.ceil(self.traffic.visits[-1] * self.reach[i] / step)))
        kinks = np.floor(self.traffic.visits * problem.demand[i] / step)
        high = np.unique(np.append(np.minimum(kinks, most), most)).astype(np.int64) * step
        high = high[high >= least]
        low = np.append(least, high + step)[:-1]
        chosen = [milp.add_variable(f"stretch_{i}_{k}", 0, 1, pulp.LpInteger) for k in range(len(low))]
        extra: list[Any] = [None] * len(low)
        for k in np.flatnonzero(high > low).tolist():
            steps = int(high[k] - low[k]) // step
            extra[k] = milp.add_variable(f"extra_{i}_{k}", 0, steps, pulp.LpInteger)
            milp += extra[k] <= steps * chosen[k]
        milp += pulp.lpSum(chosen) == self.carried[i]
        return Stock(low, high, step, chosen, extra)

    def _first_choice_sales(self, i: int, units: Ints) -> Floats:
        """By band, for each of the stocks."""
        visits, chance = self.traffic
        sold = chance[:, None] * np.minimum(visits[:, None] * self.problem.demand[i], units)
        return np.add.reduceat(sold, self.starts) / self.bands.chance[:, None]

    def _add_sales(self) -> list[list[Any]]:
        """Each product's sales in each band."""
        problem, milp, visits = self.problem, self.milp, self.bands.visits
        first: list[list[Any]] = [[] for _ in visits]
        for i, stock in enumerate(self.stocks):
            at_low, at_high = self._first_choice_sales(i, stock.low), self._first_choice_sales(i, stock.high)
            for b in range(len(visits)):
                first[b].append(stock.expression(at_low[b], at_high[b]))
        if not problem.delta:
            return first

        missing = [float(own) * (1 - carried) for own, carried in zip(problem.first_choice, self.carried, strict=True)]
        diverted = self._add_inflow("diverted", problem.alpha, missing)
        sales, unfilled = [], [pulp.LpAffineExpression() for _ in self.stocks]
        fill_rate = problem.min_fill_rate - FILL_TOLERANCE / 2
        for b, level in enumerate(visits.tolist()):
            own, most = level * problem.demand, level * (self.reach - problem.demand)
            sold_out = [float(own[j]) * self.carried[j] - first[b][j] for j in range(problem.size)]
            spilled = self._add_inflow(f"spilled_{b}", problem.beta, sold_out)
            sold = []
            for i in range(problem.size):
                asked = problem.delta * (level / (problem.visits or 1.0) * diverted[i] + spilled[i])
                second = self._add_second_choice_sales(i, b, asked, self.units[i] - first[b][i], float(most[i]))
                sold.append(first[b][i] + second)
                unfilled[i] += float(self.bands.chance[b]) * (fill_rate * (float(own[i]) + asked) - sold[i])
            sales.append(sold)
        if problem.min_fill_rate:
            for i, carried in enumerate(self.carried):
                milp += unfilled[i] <= float(problem.visits * self.reach[i]) * (1 - carried)
        return sales

    def _add_second_choice_sales(self, i: int, b: int, asked: Any, left: Any, most: float) -> Any:
        milp = self.milp
        sold = milp.add_variable(f"second_{i}_{b}", 0)
        milp += sold <= asked
        milp += sold <= left
        milp += sold <= most * self.carried[i]
        if self.problem.margin[i] < 0 and len(self.starts) == len(self.traffic.visits):
            # At a loss the objective pushes sales down, so a binary holds them up to the smaller limit.
            runs_out = milp.add_variable(f"runs_out_{i}_{b}", 0, 1, pulp.LpInteger)
            milp += sold >= asked - most * runs_out
            milp += sold >= left - float(self.stocks[i].high.max(initial=0)) * (1 - runs_out)
        return sold

    def _add_inflow(self, name: str, matrix: Substitution, leaving: list[Any]) -> list[Any]:
        """leaving @ matrix, through a variable for each product and each group, which keeps the rows short."""
        left = [self._add_alias(f"{name}_from_{j}", expression) for j, expression in enumerate(leaving)]
        arriving = [pulp.LpAffineExpression() for _ in left]
        for groups, share in zip(matrix.group, matrix.share, strict=True):
            for group in np.unique(groups).tolist():
                inside = groups == group
                # Counted in units, whatever the size of the weights.
                scale = float(matrix.weight @ inside) or 1.0
                sent = self._add_alias(f"{name}_within_{group}", dot(scale * share * inside, left))
                for i in np.flatnonzero(inside).tolist():
                    arriving[i] += float(matrix.weight[i]) * (sent / scale - float(share[i]) * left[i])
        pairs = matrix.pairs().tocoo()
        for j, i, rate in zip(pairs.row.tolist(), pairs.col.tolist(), pairs.data.tolist(), strict=True):
            arriving[i].addterm(left[j], rate)
        return arriving

    def _add_alias(self, name: str, expression: Any) -> Any:
        variable = self.milp.add_variable(name, 0)
        self.milp += variable == expression
        return variable

    def _add_bad_periods(self, profits: list[Any], tail: float) -> Any:
        """CVaR, as Rockafellar and Uryasev write it: a threshold, less the mean fall below it within the tail."""
        threshold = self.milp.add_variable("threshold")
        falls = [self.milp.add_variable(f"fall_{b}", 0) for b in range(len(profits))]
        for fall, profit in zip(falls, profits, strict=True):
            self.milp += fall >= threshold - profit
        return threshold - dot(self.bands.chance / max(tail, self.traffic.chance.min() / 2), falls)
