"""Units that have been valued, and the ways to get them for a range that is already chosen."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.dispatch import model_of
from assortment.options import Options
from assortment.plan import Outcome, Solution
from assortment.problem import Problem, changed
from assortment.solvers.core.demand import requests_if_carried


class Stocking(NamedTuple):
    units: Ints
    outcome: Outcome

    @property
    def fill_rate(self) -> Floats:
        """Share of requests served: 0 for a product that is not carried."""
        sales, requests = self.outcome.sales, self.outcome.requests
        served: Floats = np.divide(sales, requests, out=(self.units > 0) * 1.0, where=requests > 0)
        return np.minimum(served, 1.0)

    def as_start(self, found: Solution | None = None) -> Solution:
        """To solve again from. That is quicker with the search that `found` holds, if it ended on this range."""
        if found is None or found.units is None or ((found.units > 0) != (self.units > 0)).any():
            found = Solution(self.units)
        return found._replace(units=self.units, profit=self.outcome.profit, objective=self.outcome.objective)


def valued(problem: Problem, units: Ints, options: Options) -> Stocking:
    return Stocking(units, model_of(options).evaluate(problem, units, options))


def restocked(problem: Problem, carried: Mask, options: Options) -> Stocking | None:
    units = model_of(options).restock(problem, carried, options)
    return None if units is None else valued(problem, units, options)


def without_limits(problem: Problem) -> Problem:
    """The same shelf with nothing to obey but its size."""
    return changed(problem, rules=(), max_products=None, min_fill_rate=0.0)


def as_it_stands(problem: Problem, carried: Mask, options: Options) -> tuple[Stocking | None, bool]:
    """A range with its best units, and whether they obey the rules. A range that cannot obey them is still valued."""
    if stocking := restocked(problem, carried, options):
        return stocking, True
    if problem.rules or problem.max_products is not None or problem.min_fill_rate:
        return restocked(without_limits(problem), carried, options), False
    return None, True


def usual_units(problem: Problem, carried: Mask, options: Options, deviations: float = 1.0) -> Ints:
    """What a shop would stock without an optimiser: a period's demand plus one standard deviation, in whole cases."""
    if not options.supports.demand:
        return problem.min_stock * carried
    wanted = requests_if_carried(problem, carried)
    spread = np.sqrt(problem.dispersion * wanted + (problem.traffic_cv * wanted) ** 2)
    return problem.stock.covering(wanted + deviations * spread) * carried


def space_taken(problem: Problem, units: Ints) -> float:
    return float(problem.stock.space_of(units).sum())


def space_needed(problem: Problem, carried: Mask, options: Options) -> float:
    """Room for the usual units, or for as many more deviations as the minimum fill rate takes."""
    for deviations in (1, 1.5, 2, 3, 4, 6, 10, 20):
        needed = space_taken(problem, usual_units(problem, carried, options, deviations))
        if not problem.min_fill_rate:
            break
        if restocked(changed(problem, capacity=needed, rules=(), max_products=None), carried, options):
            break
    return needed
