"""Whether spill comes before or after its second choice expires, where products do so in the course of a period."""

import numpy as np

from assortment.arrays import Floats, Record, Records
from assortment.compiled import compiled, subroutine
from assortment.solvers.core.diversion import gather, send
from assortment.solvers.stochastic import flows as flow
from assortment.solvers.stochastic.shelf import StochasticShelf

# In a menu, the spill from stock-outs is taken to mount with this power of time. A forecast fits each product's own.
USUAL_POWER = 3


@subroutine
def _next_moment(products: Records, after: float) -> float:
    """The next at which some product expires, or the period's end."""
    moment = 1.0
    for i in range(len(products)):
        if after < products[i].moment < moment:
            moment = products[i].moment
    return moment


@subroutine
def _last_sale(product: Record) -> float:
    return product.moment if product.life < 1.0 else 1.0


@compiled
def send_in_time(shelf: StochasticShelf, flows: Floats, k: int, arriving: Floats) -> None:
    """Send stratum k's spill, of both kinds. `arriving` gets what may still find each product in date."""
    products, n = shelf.products, len(arriving)
    leaving, rate, early, early_rate = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    _spill_by(products, flows, k, 1.0, leaving, rate)
    send(shelf.beta, shelf.delta, leaving, arriving)
    send(shelf.beta, shelf.delta, rate, flows[flow.FINAL_ARRIVING, k])
    moment = _next_moment(products, 0.0)
    while moment < 1.0:
        _spill_by(products, flows, k, moment, leaving, rate)
        send(shelf.beta, shelf.delta, leaving, early)
        send(shelf.beta, shelf.delta, rate, early_rate)
        for i in range(n):
            if products[i].moment == moment:
                flows[flow.LATE, k, i] = arriving[i] - early[i]
                if products[i].life < 1.0:
                    arriving[i], flows[flow.FINAL_ARRIVING, k, i] = early[i], early_rate[i]
        moment = _next_moment(products, moment)


@subroutine
def _spill_by(products: Records, flows: Floats, k: int, time: float, spill: Floats, rate: Floats) -> None:
    """Each product's spill up to a time, and what it would have been at the rate that it has then."""
    for j in range(len(products)):
        product, end = products[j], _last_sale(products[j])
        sold_out, final = flows[flow.SPILL, k, j], flows[flow.FINAL_SPILL, k, j]
        so_far = (time / end) ** max(final / sold_out, 1.0) if time < end and sold_out > 0 else 1.0
        spill[j], rate[j] = so_far * sold_out, so_far * final if time <= end else 0.0
        if time > product.moment:
            expired = flows[flow.EXPIRY_SPILL, k, j] / (1.0 - product.moment)
            spill[j] += expired * (time - product.moment)
            rate[j] += expired * time


@compiled
def appraise_in_time(shelf: StochasticShelf, flows: Floats) -> None:
    """Correct appraised flows: a shopper is worth nothing to a product that is gone when she comes."""
    products, n = shelf.products, len(shelf.products)
    in_time, onward = np.empty(n), np.empty(n)
    for k in range(len(shelf.strata)):
        worth = flows[flow.WORTH, k]
        for i in range(n):
            in_time[i] = worth[i] * products[i].in_date
        gather(shelf.alpha, shelf.delta, in_time, flows[flow.MISSING_WORTH, k])
        moment = 0.0
        while moment < 1.0:
            moment = _next_moment(products, moment)
            for i in range(n):
                in_time[i] = worth[i] * min(_last_sale(products[i]) / moment, 1.0) ** USUAL_POWER
            gather(shelf.beta, shelf.delta, in_time, onward)
            for j in range(n):
                if _last_sale(products[j]) == moment:
                    flows[flow.SPILL_WORTH, k, j] = onward[j]
            for i in range(n):
                in_time[i] = worth[i] * max(_last_sale(products[i]) - moment, 0.0) / (1.0 - moment + 1e-300)
            gather(shelf.beta, shelf.delta, in_time, onward)
            for j in range(n):
                if products[j].moment == moment:
                    flows[flow.EXPIRY_WORTH, k, j] = onward[j]
