"""How far a product's mean sales may lie from their forecast, once its stock is fixed."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.explain.stocking import Stocking
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.core.demand import requests_if_carried

# Standard deviations to each end of a 90% interval.
NINETY_PERCENT = 1.645
TINY = 1e-9


class Doubt(NamedTuple):
    """Variances of estimates, each over the estimate's square."""

    demand: Floats
    delta: float
    known_dispersion: Floats  # of a period's demand, were its mean known


class Interval(NamedTuple):
    low: Floats
    median: Floats
    high: Floats


def sales_interval(problem: Problem, stocking: Stocking, products: Mask, doubt: Doubt, options: Options) -> Interval:
    """The 90% interval of these carried products' mean sales. Their mean requests are taken to be lognormal."""
    assert problem.current is not None
    carried = np.flatnonzero(products)
    units, sales = stocking.units[carried], stocking.outcome.sales[carried]
    requests = np.maximum(stocking.outcome.requests[carried], TINY)
    # Today's sales show the shoppers who switch today. Only what the plan alters in that rests on δ.
    altered = requests_if_carried(problem, stocking.carried) - requests_if_carried(problem, problem.current)
    variance = np.log1p(doubt.demand[carried] + doubt.delta * (altered[carried] / requests) ** 2)
    deviations = np.array([[-NINETY_PERCENT], [0.0], [NINETY_PERCENT]])
    factors = np.exp(deviations * np.sqrt(variance) - variance / 2)
    if options.supports.stockouts:
        forecast = _sold(problem, requests[None], problem.dispersion[carried], units)
        factors = _sold(problem, requests * factors, doubt.known_dispersion[carried], units) / forecast
    low, median, high = np.zeros((3, problem.size))
    low[carried], median[carried], high[carried] = sales * factors
    return Interval(np.minimum(low, stocking.outcome.sales), median, np.maximum(high, stocking.outcome.sales))


def _sold(problem: Problem, mean: Floats, dispersion: Floats, units: Ints) -> Floats:
    from assortment.solvers.stochastic.demand import mean_sales  # Loads numba, which only a worker needs.

    return mean_sales(mean, dispersion - 1 + problem.traffic_cv**2 * mean, units)
