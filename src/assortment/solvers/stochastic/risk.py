"""The bad periods' mean profit (CVaR), with the profit of each traffic stratum taken as normal."""

import math

import numpy as np

from assortment.arrays import Floats
from assortment.compiled import compiled
from assortment.solvers.stochastic.demand import SOLD_OUT, UNMET, Walk, empty_shelf, stocked_to
from assortment.solvers.stochastic.flows import SOLD, SPILL, SPILL_WORTH, requests
from assortment.solvers.stochastic.traffic import Records


@compiled
def variance_share(walk: Walk, mean: float, excess: float, margin: float, spill: float, spill_worth: float) -> float:
    """What the randomness of one product's requests adds to the variance of the shelf's profit."""
    stock, unmet = walk[0], walk[UNMET]
    unmet_variance = (mean + excess * stock) * walk[SOLD_OUT] + (excess + mean - stock - unmet) * unmet
    covariance = (stock - mean + unmet) * unmet
    sold_variance = mean * (1.0 + excess) - unmet_variance - 2.0 * covariance
    rescued = spill_worth * spill / (unmet + 1e-300)
    variance = margin * margin * sold_variance + 2.0 * margin * rescued * covariance + rescued**2 * unmet_variance
    # The products that receive the spill count its randomness once more.
    return variance - rescued * spill_worth * spill * (1.0 + excess)


@compiled
def blend(products: Records, strata: Records, flows: Floats, units: Floats, aversion: float, tail: float) -> float:
    """The objective, from appraised flows. Its derivatives go to the strata's `weight` and `variance_cost`."""
    margin, deviation = np.zeros(len(strata)), np.zeros(len(strata))
    storage = worst = 0.0
    for i in range(len(units)):
        product = products[i]
        storage += product.storage * units[i]
        worst += min(product.margin, 0.0) * units[i]
        for k in range(len(strata) if units[i] > 0 else 0):
            _, mean, excess = requests(products, strata, flows, k, i)
            walk = stocked_to(empty_shelf(mean, excess), mean, excess, units[i])
            margin[k] += product.margin * flows[SOLD, k, i]
            spill, worth = flows[SPILL, k, i], flows[SPILL_WORTH, k, i]
            deviation[k] += variance_share(walk, mean, excess, product.margin, spill, worth)
    low, high = math.inf, -math.inf
    for k in range(len(strata)):
        deviation[k] = math.sqrt(max(deviation[k], 0.0)) + 1e-9 * abs(margin[k]) + 1e-100
        low, high = min(low, margin[k] - 9.0 * deviation[k]), max(high, margin[k] + 9.0 * deviation[k])
    for _ in range(50):
        edge, below = (low + high) / 2.0, 0.0
        for k in range(len(strata)):
            below += strata[k].chance * _below((edge - margin[k]) / deviation[k])
        low, high = (edge, high) if below < tail else (low, edge)
    expected, bad = 0.0, low
    for k in range(len(strata)):
        z, chance = (low - margin[k]) / deviation[k], strata[k].chance
        density = math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)
        expected += chance * margin[k]
        bad -= chance * deviation[k] * (z * _below(z) + density) / tail
        strata[k].weight = chance * (1.0 - aversion + aversion * _below(z) / tail)
        strata[k].variance_cost = chance * aversion * density / (2.0 * tail * deviation[k])
    if bad < worst or not worst < high:
        bad = worst
        for k in range(len(strata)):
            strata[k].weight, strata[k].variance_cost = strata[k].chance * (1.0 - aversion), 0.0
    return (1.0 - aversion) * expected + aversion * min(bad, expected) - storage


@compiled
def _below(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))
