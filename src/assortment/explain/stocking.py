"""Units that have been valued, and the ways to get them for a range that is already chosen."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.dispatch import model_of
from assortment.options import Options
from assortment.plan import Outcome, Solution
from assortment.problem import Problem, changed, remembered
from assortment.solvers.core.demand import requests_if_carried

# The steps by which the availability guard gives way.
FILL_RATES = tuple(step / 20 for step in range(1, 20))
# A shelf without a capacity has room for demand plus the first of these many deviations that meets the fill rate.
DEVIATIONS = (1, 1.5, 2, 3, 4, 6, 10, 20)
# Products that fit with this many are taken to have room for the guard, which spares working out their floors.
AMPLE_DEVIATIONS = 1.5


class Stocking(NamedTuple):
    units: Ints
    outcome: Outcome

    @property
    def carried(self) -> Mask:
        return self.units > 0

    @property
    def fill_rate(self) -> Floats:
        """Share of requests served: 0 for a product that is not carried."""
        sales, requests = self.outcome.sales, self.outcome.requests
        served: Floats = np.divide(sales, requests, out=self.carried * 1.0, where=requests > 0)
        return np.minimum(served, 1.0)

    def as_start(self, found: Solution | None = None) -> Solution:
        """To solve again from. That is quicker with the search that `found` holds, if it ended on this range."""
        if found is None or found.units is None or ((found.units > 0) != self.carried).any():
            found = Solution(self.units)
        return found._replace(units=self.units, profit=self.outcome.profit, objective=self.outcome.objective)


class Standing(NamedTuple):
    """How a given range fares on a shelf."""

    stocking: Stocking | None  # None if it cannot fit
    obeys_rules: bool
    is_available: bool  # its units meet the availability guard in full


def valued(problem: Problem, units: Ints, options: Options) -> Stocking:
    key = ("outcome", options, units.tobytes())
    return Stocking(units, remembered(problem, key, lambda: model_of(options).evaluate(problem, units, options)))


def restocked(problem: Problem, carried: Mask, options: Options) -> Stocking | None:
    units = model_of(options).restock(problem, carried, options)
    return None if units is None else valued(problem, units, options)


def without_limits(problem: Problem) -> Problem:
    """The same shelf with nothing to obey but its size."""
    return changed(problem, rules=(), max_products=None, min_fill_rate=0.0)


def highest_fill_rate(least: float, most: float, works: Callable[[float], object]) -> float:
    """The highest up to `most` that works, by bisection. `least`, which is not tried, if none above it does."""
    if most <= least or works(most):
        return max(least, most)
    rates = [least, *(rate for rate in FILL_RATES if least < rate < most)]
    return rates[bisect_left(rates, True, lo=1, key=lambda rate: not works(rate)) - 1]


def affordable_fill_rate(problem: Problem, carried: Mask, options: Options, availability: float) -> float:
    """The highest fill rate, up to `availability`, for which these products alone seem to have the room."""

    def fits(rate: float) -> bool:
        return _least_space(problem, carried, options, rate) <= problem.limits.room

    if space_taken(problem, usual_units(problem, carried, options, AMPLE_DEVIATIONS)) <= problem.limits.room:
        return max(problem.min_fill_rate, availability)
    return highest_fill_rate(problem.min_fill_rate, availability, fits)


def as_it_stands(problem: Problem, carried: Mask, options: Options, availability: float = 0.0) -> Standing:
    """A range with its best units, at the highest fill rate up to `availability` that it has room for.

    `problem` has no guards. A range that cannot obey its rules is still valued.
    """

    @cache
    def stocked(rate: float) -> Stocking | None:
        return restocked(changed(problem, min_fill_rate=rate), carried, options)

    if in_full := stocked(max(problem.min_fill_rate, availability)):
        return Standing(in_full, obeys_rules=True, is_available=True)
    if stocked(problem.min_fill_rate):
        affordable = affordable_fill_rate(problem, carried, options, availability)
        rate = highest_fill_rate(problem.min_fill_rate, affordable, stocked)
        return Standing(stocked(rate), obeys_rules=True, is_available=False)
    if problem.rules or problem.max_products is not None or problem.min_fill_rate:
        return as_it_stands(without_limits(problem), carried, options, availability)._replace(obeys_rules=False)
    return Standing(None, obeys_rules=True, is_available=False)


def usual_units(problem: Problem, carried: Mask, options: Options, deviations: float = 1.0) -> Ints:
    """What a shop would stock without an optimiser: a period's demand plus one standard deviation, in whole cases."""
    if not options.supports.demand:
        return problem.min_stock * carried
    wanted = requests_if_carried(problem, carried)
    spread = np.sqrt(problem.dispersion * wanted + (problem.traffic_cv * wanted) ** 2)
    return problem.stock.covering(wanted + deviations * spread) * carried


def space_taken(problem: Problem, units: Ints) -> float:
    return float(problem.stock.space_of(units).sum())


def _least_space(problem: Problem, carried: Mask, options: Options, fill_rate: float) -> float:
    """About the room that these products need to meet the fill rate."""
    units = model_of(options).least_stock(changed(problem, min_fill_rate=fill_rate), carried, options)
    return space_taken(problem, units * carried)


def space_needed(problem: Problem, carried: Mask, options: Options, availability: float = 0.0) -> float:
    """Room for the usual units, or for as many more deviations as the fill rate takes."""
    rate = max(problem.min_fill_rate, availability)
    # The floors are near enough for a guard, which can give way. The user's own fill rate cannot.
    goes_by_floors = not problem.min_fill_rate
    floors = _least_space(problem, carried, options, rate) if goes_by_floors and rate else 0.0

    def is_enough(space: float) -> bool:
        if goes_by_floors:
            return space >= floors
        roomy = changed(without_limits(problem), capacity=space, min_fill_rate=rate)
        return restocked(roomy, carried, options) is not None

    for deviations in DEVIATIONS:
        needed = space_taken(problem, usual_units(problem, carried, options, deviations))
        if is_enough(needed):
            break
    return needed
