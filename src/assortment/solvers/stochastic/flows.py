"""Where a plan's shoppers end up: the fixed point between stock-outs and the demand that they divert.

`flows[quantity, stratum, product]` holds the quantities named below.
"""

import math

import numpy as np

from assortment.arrays import Floats, Records
from assortment.compiled import compiled, subroutine
from assortment.solvers.core.diversion import gather, send
from assortment.solvers.stochastic.demand import SLOPE, UNMET, empty_shelf, stocked_to
from assortment.solvers.stochastic.shelf import StochasticShelf

MISSING = 0  # own demand if not carried, at mean traffic (first stratum only)
DIVERTED = 1  # what arrives from the missing products, likewise
SPILL = 2  # own demand that finds the product sold out
FINAL_SPILL = 3  # the rate of that as the period ends
ARRIVING = 4  # what arrives from the others' spill
FINAL_ARRIVING = 5  # the rate of that as the period ends
SOLD = 6
SERVED = 7  # the share of one more request that would be sold
PASSED_ON = 8  # the spill that one more request would cause
WORTH = 9  # the profit from one more request
SPILL_WORTH = 10  # the profit from a unit of spill
MISSING_WORTH = 11  # the profit from a unit of own demand if not carried
QUANTITIES = 12

MOST_SWEEPS = 60
# The worth of a request follows the spill that it causes through this many products.
APPRAISED_DEPTH = 2
# To value a plan, its flows are settled until they move by less than this share of its sales.
PRECISE = 1e-7


def no_flows(shelf: StochasticShelf) -> Floats:
    return np.zeros((QUANTITIES, len(shelf.strata), len(shelf.products)))


@subroutine
def requests_of(products: Records, strata: Records, flows: Floats, k: int, i: int) -> tuple[float, float, float]:
    """Product i's steady requests in stratum k, all its requests, and their excess variance."""
    product, level = products[i], strata[k].level
    own = level * product.own
    steady = own + level * (product.background + flows[DIVERTED, 0, i]) + 1e-100
    mean = steady + flows[ARRIVING, k, i]
    # More traffic is like a longer period, so it moves requests at their final rate.
    final = steady + flows[FINAL_ARRIVING, k, i]
    lumps = own * product.own_excess + (mean - own) * product.guest_excess
    return steady, mean, (lumps + final * final * strata[k].spread) / mean


@subroutine
def time_sold_out(unmet: float, slope: float, steady: float, arriving: float, final_arriving: float) -> float:
    """The share of the steady requests that go unmet.

    Others' spill comes late, when this product is more often sold out, so it bears more than its share of the
    loss. Its rate and the chance of being sold out are each taken to grow as a power of time, fitted to their
    mean and their final value. That leaves a quadratic equation.
    """
    if final_arriving <= arriving or arriving <= 1e-12 * steady or unmet >= slope * (steady + arriving):
        return unmet / (steady + arriving)
    power = final_arriving / arriving - 1.0
    linear = slope * (steady + final_arriving) - unmet * power
    root = math.sqrt(linear * linear + 4.0 * steady * power * unmet * slope)
    return 2.0 * unmet * slope / (linear + root) if linear > 0 else (root - linear) / (2.0 * steady * power)


@subroutine
def sweep(products: Records, strata: Records, flows: Floats, units: Floats, presence: Floats, pace: float) -> float:
    """Let each product answer what now arrives, and move its flows the share `pace` of the way there.

    Returns how far the spill moved, as a share of sales.
    """
    moved, sales = 0.0, 1e-300
    for k in range(len(strata)):
        for i in range(len(units)):
            spill = final_spill = sold = served = passed_on = 0.0
            if units[i] > 0 and presence[i] > 0:
                steady, mean, excess = requests_of(products, strata, flows, k, i)
                walk = stocked_to(empty_shelf(mean, excess), mean, excess, units[i])
                unmet, slope, own = walk[UNMET], walk[SLOPE], strata[k].level * products[i].own
                out = time_sold_out(unmet, slope, steady, flows[ARRIVING, k, i], flows[FINAL_ARRIVING, k, i])
                spill, final_spill, sold, served = own * out, own * slope, mean - unmet, 1.0 - slope
                passed_on = own * out / (unmet + 1e-300) * max(slope - out, 0.0)
            moved += strata[k].chance * abs(spill - flows[SPILL, k, i])
            sales += strata[k].chance * sold
            new, old = pace * presence[i], 1.0 - pace
            flows[SOLD, k, i] = sold
            flows[SPILL, k, i] = new * spill + old * flows[SPILL, k, i]
            flows[FINAL_SPILL, k, i] = new * final_spill + old * flows[FINAL_SPILL, k, i]
            flows[SERVED, k, i] = new * served + old * flows[SERVED, k, i]
            flows[PASSED_ON, k, i] = new * passed_on + old * flows[PASSED_ON, k, i]
    return moved / sales


@compiled
def settle(
    shelf: StochasticShelf, flows: Floats, units: Floats, presence: Floats, pace: float, tolerance: float
) -> float:
    """Sweep from the given flows until they move by less than `tolerance`. Returns the expected profit.

    To value a plan, `pace` is 1 and so is a carried product's `presence`. While prices are sought, a product may be
    partly in the range, and `tolerance` is infinite: each stock then meets the requests that it was chosen for, in one
    sweep, and only afterwards do the requests change.
    """
    for i in range(len(units)):
        missing = shelf.products[i].own * (1.0 - presence[i] if units[i] > 0 else 1.0)
        flows[MISSING, 0, i] = pace * missing + (1.0 - pace) * flows[MISSING, 0, i]
    if tolerance < math.inf:
        send(shelf.alpha, shelf.delta, flows[MISSING, 0], flows[DIVERTED, 0])
    products, strata = shelf.products, shelf.strata
    arriving = np.empty(len(units))
    for _ in range(MOST_SWEEPS):
        moved = sweep(products, strata, flows, units, presence, pace)
        for k in range(len(strata)):
            send(shelf.beta, shelf.delta, flows[FINAL_SPILL, k], flows[FINAL_ARRIVING, k])
            send(shelf.beta, shelf.delta, flows[SPILL, k], arriving)
            for i in range(len(units)):
                # To first order this is the next sweep, for free.
                flows[SOLD, k, i] += flows[SERVED, k, i] * (arriving[i] - flows[ARRIVING, k, i])
                flows[ARRIVING, k, i] = arriving[i]
        if moved <= tolerance or shelf.delta == 0:
            break
    if tolerance == math.inf:
        send(shelf.alpha, shelf.delta, flows[MISSING, 0], flows[DIVERTED, 0])
    profit = 0.0
    for i in range(len(units)):
        profit -= products[i].storage * units[i]
        for k in range(len(strata)):
            profit += strata[k].chance * products[i].margin * flows[SOLD, k, i]
    return profit


@compiled
def appraise(shelf: StochasticShelf, flows: Floats) -> None:
    """Work out what one more request, and one more shopper turned away, is worth to the whole shelf."""
    products = shelf.products
    for k in range(len(shelf.strata)):
        for depth in range(APPRAISED_DEPTH):
            for i in range(len(products)):
                onward = flows[PASSED_ON, k, i] * flows[SPILL_WORTH, k, i] if depth else 0.0
                flows[WORTH, k, i] = products[i].margin * flows[SERVED, k, i] + onward
            gather(shelf.beta, shelf.delta, flows[WORTH, k], flows[SPILL_WORTH, k])
        if shelf.has_own_beta:
            gather(shelf.alpha, shelf.delta, flows[WORTH, k], flows[MISSING_WORTH, k])
        else:
            for i in range(len(products)):
                flows[MISSING_WORTH, k, i] = flows[SPILL_WORTH, k, i]
