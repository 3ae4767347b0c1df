"""An upper bound on the expected profit of any plan, for the shoppers themselves and not just the forecast.

With S(m, u) = E min(N, u) for demand N of mean m, a product's expected sales to its own shoppers, f, and to
diverted ones, x, obey

    f_i ≤ S(λ_i, u_i),    f_i + x_i ≤ S(λ_i + all that could be diverted to i, u_i),    x_i ≤ δ Σ_j α_ji (λ_j - f_j).

Any prices θ ≥ 0 on the last of these, and any on the shelf's limits, leave one concave problem a product.
Varying traffic and lumpier baskets only lower S (Jensen), so the bound leaves out the one and takes the least
of the other.
"""

import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.problem import Problem
from assortment.solvers.stochastic.demand import SOLD_OUT, UNMET, empty_shelf, is_summed, stocked_to
from assortment.solvers.stochastic.menu import ENTRY
from assortment.solvers.stochastic.prices import set_prices
from assortment.solvers.stochastic.shelf import Limits, Shelf
from assortment.solvers.stochastic.traffic import Records

MOST_TANGENTS = 24
# Added to S, in standard deviations, where it is approximated. The error is under a fifth of this.
ALLOWANCE = 0.01


def upper_bound(problem: Problem, shelf: Shelf, limits: Limits, space_price: float, theta: Floats) -> float:
    """The search's price of space and worth of a request, `theta`, make the bound tighter. Any would be valid."""
    own, delta, rules = problem.first_choice, problem.delta, problem.constraints
    theta = np.maximum(theta, 0.0)
    most = own + delta * problem.alpha.inflow(own)
    missing_worth = spill_worth = delta * problem.alpha.onward(theta)
    if problem.beta is not problem.alpha:
        most += delta * problem.beta.inflow(own)
        spill_worth = delta * problem.beta.onward(theta)
    menu, starts = np.empty(problem.size * (MOST_TANGENTS + 3), ENTRY), np.zeros(problem.size + 1, np.int64)
    terms = np.array([np.maximum(most, own), theta, missing_worth, spill_worth, rules.required, rules.allowed])
    _outline(shelf.products, terms, float(problem.dispersion.min() - 1), 0.3 * space_price, menu, starts)
    return set_prices(menu, starts, limits, np.zeros(len(limits.limit)))


@compiled
def _outline(
    products: Records, terms: Floats, least_excess: float, space_price: float, menu: Records, starts: Ints
) -> None:
    """A menu whose convex hull lies above each product's value: the corners where its tangents meet."""
    end = 0
    for i in range(len(products)):
        product, starts[i] = products[i], end
        own, most, spill_worth = product.own, terms[0, i], terms[3, i]
        if not terms[4, i]:
            menu[end].level, menu[end].value = 0.0, own * terms[2, i]
            end += 1
            if not terms[5, i] or product.least > product.most:
                continue
        on_all = max(product.margin - terms[1, i], 0.0)
        on_own = max(product.margin - spill_worth - on_all, 0.0)
        own_spread, most_spread = math.sqrt(own * (1.0 + product.own_excess)), math.sqrt(most * (1.0 + least_excess))
        fixed = own * spill_worth
        fixed += 0.0 if is_summed(own, product.own_excess) else ALLOWANCE * on_own * own_spread
        fixed += 0.0 if is_summed(most, least_excess) else ALLOWANCE * on_all * most_spread
        own_walk, most_walk = empty_shelf(own, product.own_excess), empty_shelf(most, least_excess)
        first, stock, last_stock, last_height, last_slope = end, product.least, 0.0, 0.0, 0.0
        for tangent in range(MOST_TANGENTS + 1):
            flat = last_slope <= product.storage + space_price * product.space + 1e-7 * abs(product.margin)
            last = tangent > 0 and (flat or tangent == MOST_TANGENTS)
            height, slope = fixed + on_own * own + on_all * most, 0.0
            if not last:
                own_walk = stocked_to(own_walk, own, product.own_excess, stock)
                most_walk = stocked_to(most_walk, most, least_excess, stock)
                height -= on_own * own_walk[UNMET] + on_all * most_walk[UNMET]
                slope = on_own * own_walk[SOLD_OUT] + on_all * most_walk[SOLD_OUT]
            if tangent == 0:
                menu[end].level, menu[end].value = stock, height
                end += 1
            elif last_slope > slope * (1.0 + 1e-9):
                corner = last_stock + (height - slope * (stock - last_stock) - last_height) / (last_slope - slope)
                corner = min(max(corner, last_stock), product.most if last else min(stock, product.most))
                menu[end].level, menu[end].value = corner, last_height + last_slope * (corner - last_stock)
                end += 1
            if last or (end > first + 1 and menu[end - 1].level >= product.most):
                break
            if tangent == 0 or last_slope > slope * (1.0 + 1e-9):
                last_stock, last_height, last_slope = stock, height, slope
            # Close steps where either S bends, and one stride across the straight parts.
            mean, spread = (own, own_spread) if stock < own + 2.5 * own_spread else (most, most_spread)
            stock += max(math.floor(max(0.6 * spread, mean - 2.5 * spread - stock) / product.pack), 1) * product.pack
        if product.stretches and menu[end - 1].level < product.most:
            menu[end].level, menu[end].value = product.most, fixed + on_own * own + on_all * most
            end += 1
        for e in range(first, end):
            menu[e].value -= product.storage * menu[e].level
    starts[len(products)] = end
