"""The bad periods' mean profit (CVaR), from the first three moments of the profit in each traffic stratum."""

import math

import numpy as np

from assortment.arrays import Floats, Records
from assortment.compiled import compiled, subroutine
from assortment.solvers.stochastic.demand import SOLD_OUT, UNMET, Walk, empty_shelf, stocked_to
from assortment.solvers.stochastic.flows import SOLD, SPILL, SPILL_WORTH, WASTE, WASTE_SKEW, WASTE_VARIANCE, requests_of


@subroutine
def noise_share(
    walk: Walk, mean: float, excess: float, margin: float, spill: float, spill_worth: float
) -> tuple[float, float]:
    """What the randomness of one product's requests adds to the variance and the third moment of the shelf's profit.

    Requests N earn margin · N - forgone · L, where L = (N - stock)⁺. The moments of L follow from the identity
    E (N - mean) g(N) = E (mean + excess · N) (g(N + 1) - g(N)).
    """
    unmet, above, rate = walk[UNMET], walk[0] - mean, mean + excess * walk[0]
    square = rate * walk[SOLD_OUT] + (excess - above) * unmet
    cube = rate * (2.0 * unmet + walk[SOLD_OUT]) + excess * (2.0 * square + unmet) - above * square
    rescued = spill_worth * min(spill / (unmet + 1e-300), 1.0)
    forgone, spread, joint = margin - rescued, mean * (1.0 + excess), square + above * unmet
    variance = margin * (margin * spread - 2.0 * forgone * joint) + forgone * forgone * (square - unmet * unmet)
    third = margin * spread * (1.0 + 2.0 * excess) - 3.0 * forgone * (cube + above * (square + joint) - spread * unmet)
    third = margin * (margin * third + 3.0 * forgone * forgone * (cube + above * square - 2.0 * unmet * joint))
    third -= forgone * forgone * forgone * (cube - unmet * (3.0 * square - 2.0 * unmet * unmet))
    # The products that receive the spill count its randomness once more.
    return variance - rescued * spill_worth * spill * (1.0 + excess), third


@compiled
def blend(products: Records, strata: Records, flows: Floats, units: Floats, aversion: float, tail: float) -> float:
    """The objective, from appraised flows. Its derivatives go to the strata."""
    margin, deviation, third = np.zeros(len(strata)), np.zeros(len(strata)), np.zeros(len(strata))
    storage = worst = 0.0
    for i in range(len(units)):
        product = products[i]
        storage += product.storage * units[i]
        worst += min(product.margin, -product.waste_cost) * units[i]
        if units[i] == 0:
            continue
        for k in range(len(strata)):
            _, mean, excess = requests_of(products, strata, flows, k, i)
            walk = stocked_to(empty_shelf(mean, excess), mean, excess, units[i])
            noise = noise_share(walk, mean, excess, product.margin, flows[SPILL, k, i], flows[SPILL_WORTH, k, i])
            margin[k] += product.margin * flows[SOLD, k, i]
            deviation[k] += noise[0]
            third[k] += noise[1]
            if product.waste_cost > 0:
                margin[k] -= product.waste_cost * flows[WASTE, k, i]
                deviation[k] += flows[WASTE_VARIANCE, k, i]
                third[k] += flows[WASTE_SKEW, k, i]

    # The profit at which the bad periods end, were each stratum's profit normal. CVaR hardly moves with it.
    low, high = math.inf, -math.inf
    for k in range(len(strata)):
        deviation[k] = math.sqrt(max(deviation[k], 0.0)) + 1e-9 * abs(margin[k]) + 1e-50
        low, high = min(low, margin[k] - 9.0 * deviation[k]), max(high, margin[k] + 9.0 * deviation[k])
    for _ in range(50):
        edge, below = (low + high) / 2.0, 0.0
        for k in range(len(strata)):
            below += strata[k].chance * _below((edge - margin[k]) / deviation[k])
        low, high = (edge, high) if below < tail else (low, edge)

    expected, bad = 0.0, low
    for k in range(len(strata)):
        stratum, sigma = strata[k], deviation[k]
        z = (low - margin[k]) / sigma
        density = stratum.chance * math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi) / tail
        # Edgeworth's term for the skew, held to the size at which it still makes a distribution.
        skewed = z * third[k] / (6.0 * sigma**3)
        held = min(max(skewed, -1.0 / 3.0), 1.0)
        expected += stratum.chance * margin[k]
        bad -= sigma * (stratum.chance * z * _below(z) / tail + density * (1.0 + held))
        stratum.weight = stratum.chance * (1.0 - aversion + aversion * _below(z) / tail)
        stratum.variance_cost = aversion * density * (1.0 - 2.0 * held if held == skewed else 1.0 + held) / (2 * sigma)
        stratum.skew_cost = aversion * density * z / (6.0 * sigma * sigma) if held == skewed else 0.0
    if bad < worst:
        bad = worst
        for k in range(len(strata)):
            strata[k].weight = strata[k].chance * (1.0 - aversion)
            strata[k].variance_cost = strata[k].skew_cost = 0.0
    return (1.0 - aversion) * expected + aversion * min(bad, expected) - storage


@subroutine
def _below(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))
