"""Where a plan's shoppers end up, and how each product answers the requests that reach it.

`flows[quantity, stratum, product]` holds the quantities named below. A product that lasts less than a period has
requests only while it is in date, and its period ends there.
"""

import math

import numpy as np

from assortment.arrays import Floats, Records
from assortment.compiled import subroutine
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
# Only a shelf that `perishes` has the rest.
EXPIRY_SPILL = 12  # own demand that finds the product expired
EXPIRY_WORTH = 13  # the profit from a unit of that
LATE = 14  # what arrives from the others' spill after the product's moment of expiry
SAVING = 15  # what expiry adds to the profit from one more request (first stratum only)
WASTE = 16  # of a product that lasts beyond one period
WASTE_VARIANCE = 17  # what that adds to the variance of the shelf's profit
WASTE_SKEW = 18  # and to its third moment
GUEST_EXCESS = 19  # the excess variance of the requests that others send it under this plan (first stratum only)
PERISHABLE_QUANTITIES = 20

# Requests are never quite 0, so that they can be divided by. Fewer than this are none.
NO_REQUESTS = 1e-90
# To value a plan, its flows are settled until they move by less than this share of its sales.
PRECISE = 1e-7


def no_flows(shelf: StochasticShelf) -> Floats:
    return np.zeros((PERISHABLE_QUANTITIES if shelf.perishes else QUANTITIES, len(shelf.strata), len(shelf.products)))


@subroutine
def requests_of(products: Records, strata: Records, flows: Floats, k: int, i: int) -> tuple[float, float, float]:
    """Product i's steady requests in stratum k, all its requests, and their excess variance."""
    product, level = products[i], strata[k].level * products[i].in_date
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
                unmet, slope = walk[UNMET], walk[SLOPE]
                own = strata[k].level * products[i].in_date * products[i].own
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
