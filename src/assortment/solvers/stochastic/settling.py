"""The fixed point between stock-outs and the demand that they divert, and what a request is worth there."""

import math

import numpy as np

from assortment.arrays import Floats
from assortment.compiled import compiled
from assortment.solvers.core.diversion import gather, send
from assortment.solvers.stochastic.expiry import expiry_table
from assortment.solvers.stochastic.flows import (
    ARRIVING,
    DIVERTED,
    FINAL_ARRIVING,
    FINAL_SPILL,
    MISSING,
    MISSING_WORTH,
    PASSED_ON,
    SAVING,
    SERVED,
    SOLD,
    SPILL,
    SPILL_WORTH,
    WASTE,
    WORTH,
    sweep,
)
from assortment.solvers.stochastic.shelf import StochasticShelf
from assortment.solvers.stochastic.timing import appraise_in_time, send_in_time
from assortment.solvers.stochastic.waste import find_savings, mix_guests, spoil

MOST_SWEEPS = 60
# The worth of a request follows the spill that it causes through this many products.
APPRAISED_DEPTH = 2


def settle(
    shelf: StochasticShelf, flows: Floats, units: Floats, presence: Floats, pace: float, tolerance: float
) -> float:
    """Sweep from the given flows until they move by less than `tolerance`. Returns the expected profit.

    To value a plan, `pace` is 1 and so is a carried product's `presence`. While prices are sought, a product may be
    partly in the range, and `tolerance` is infinite: each stock then meets the requests that it was chosen for, in one
    sweep, and only afterwards do the requests change.
    """
    return _settle(shelf, expiry_table() if shelf.perishes else None, flows, units, presence, pace, tolerance)


def appraise(shelf: StochasticShelf, flows: Floats) -> None:
    """Work out what one more request, and one more shopper turned away, is worth to the whole shelf."""
    _appraise(shelf, flows)
    if shelf.perishes:
        appraise_in_time(shelf, flows)


@compiled
def _settle(
    shelf: StochasticShelf,
    table: Floats | None,
    flows: Floats,
    units: Floats,
    presence: Floats,
    pace: float,
    tolerance: float,
) -> float:
    """Where `table` is None, numba compiles none of the code for perishables."""
    for i in range(len(units)):
        missing = shelf.products[i].own * (1.0 - presence[i] if units[i] > 0 else 1.0)
        flows[MISSING, 0, i] = pace * missing + (1.0 - pace) * flows[MISSING, 0, i]
    if tolerance < math.inf:
        send(shelf.alpha, shelf.delta, flows[MISSING, 0], flows[DIVERTED, 0])
    products, strata = shelf.products, shelf.strata
    arriving = np.empty(len(units))
    for _ in range(MOST_SWEEPS):
        moved = sweep(products, strata, flows, units, presence, pace)
        if table is not None:
            mix_guests(shelf, flows)
            moved += spoil(table, products, strata, flows, units, presence, pace)
        for k in range(len(strata)):
            if table is not None:
                send_in_time(shelf, flows, k, arriving)
            else:
                send(shelf.beta, shelf.delta, flows[FINAL_SPILL, k], flows[FINAL_ARRIVING, k])
                send(shelf.beta, shelf.delta, flows[SPILL, k], arriving)
            for i in range(len(units)):
                # To first order this is the next sweep, for free.
                flows[SOLD, k, i] += flows[SERVED, k, i] * (arriving[i] - flows[ARRIVING, k, i])
                flows[ARRIVING, k, i] = arriving[i]
        if moved <= tolerance or shelf.delta == 0:
            break
    if table is not None:
        find_savings(table, products, strata, flows, units, presence, pace)
    if tolerance == math.inf:
        send(shelf.alpha, shelf.delta, flows[MISSING, 0], flows[DIVERTED, 0])
    profit = 0.0
    for i in range(len(units)):
        profit -= products[i].storage * units[i]
        for k in range(len(strata)):
            profit += strata[k].chance * products[i].margin * flows[SOLD, k, i]
            if table is not None:
                profit -= strata[k].chance * products[i].waste_cost * flows[WASTE, k, i]
    return profit


@compiled
def _appraise(shelf: StochasticShelf, flows: Floats) -> None:
    products = shelf.products
    for k in range(len(shelf.strata)):
        for depth in range(APPRAISED_DEPTH):
            for i in range(len(products)):
                onward = flows[PASSED_ON, k, i] * flows[SPILL_WORTH, k, i] if depth else 0.0
                flows[WORTH, k, i] = products[i].margin * flows[SERVED, k, i] + onward
                if shelf.perishes:
                    flows[WORTH, k, i] += flows[SAVING, 0, i]
            gather(shelf.beta, shelf.delta, flows[WORTH, k], flows[SPILL_WORTH, k])
        if shelf.has_own_beta:
            gather(shelf.alpha, shelf.delta, flows[WORTH, k], flows[MISSING_WORTH, k])
        else:
            for i in range(len(products)):
                flows[MISSING_WORTH, k, i] = flows[SPILL_WORTH, k, i]
