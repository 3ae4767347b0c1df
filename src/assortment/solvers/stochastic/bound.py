"""An upper bound on the expected profit of any plan, for the shoppers themselves and not just the forecast.

With S(m, u) = E min(N, u) for demand N of mean m, a product's expected sales to its own shoppers, f, and to
diverted ones, x, obey

    f_i ≤ S(λ_i, u_i),    f_i + x_i ≤ S(λ_i + all that could be diverted to i, u_i),    x_i ≤ δ Σ_j α_ji (λ_j - f_j).

Any prices θ ≥ 0 on the last of these, and any on the shelf's limits, leave one concave problem a product.
Varying traffic and lumpier baskets only lower S (Jensen), so the bound leaves out the one and takes the least
of the other.

A product that lasts less than a period has only that share of its requests. One that lasts longer wastes at least
E(u - all that could be asked of it in a life)⁺ in each span of periods that a delivery can stay, which is convex in u.
"""

import math

import numpy as np

from assortment.arrays import Floats, Record, Records
from assortment.compiled import compiled, subroutine
from assortment.problem import Problem
from assortment.solvers.core.demand import most_requests
from assortment.solvers.core.facings import FACING_EDGES
from assortment.solvers.search.choices import change_cost, choices_of
from assortment.solvers.search.descent import Search
from assortment.solvers.search.menu import Menu, in_whole_facings, new_menu
from assortment.solvers.search.prices import set_prices
from assortment.solvers.stochastic.demand import SOLD_OUT, UNMET, empty_shelf, is_summed, stocked_to

MOST_TANGENTS = 24
# Added to S, in standard deviations, where it is approximated. The error is under a fifth of this.
ALLOWANCE = 0.01
# Tangents end where S's slope no longer pays for storage and this share of the search's price of space.
PRICE_SHARE = 0.3
# Within BEND standard deviations of a mean, they are TANGENT_SPACING of one apart.
BEND, TANGENT_SPACING = 2.5, 0.6


def upper_bound(problem: Problem, products: Records, search: Search, theta: Floats) -> float:
    """The search's prices and its worth of a request, `theta`, make the bound tighter. Any would be valid."""
    theta, most = np.maximum(theta, 0.0), most_requests(problem, problem.first_choice)
    missing_worth = spill_worth = problem.delta * problem.alpha.onward(theta * products["in_date"])
    if problem.beta is not problem.alpha or products["in_date"].min() < 1:
        spill_worth = problem.delta * problem.beta.onward(theta)
    # Once every product has expired, spill is worth nothing.
    late_worth = spill_worth * (products["in_date"].max() - products["in_date"])
    menu, terms = (
        new_menu(problem.size, MOST_TANGENTS + 3),
        np.array([most, theta, missing_worth, spill_worth, late_worth]),
    )
    choices, prices = search.choices if search.products.all() else choices_of(problem), search.prices
    _outline(products, choices, terms, float(problem.dispersion.min() - 1), PRICE_SHARE * prices[0], menu)
    if problem.stock.has_facings:
        outline, menu = menu, new_menu(problem.size, (MOST_TANGENTS + 3) * (FACING_EDGES + 1))
        in_whole_facings(choices, outline, menu)
    return set_prices(menu, problem.limits, prices.copy(), search.clock.work_for_a_call)[0]


@compiled
def _outline(
    products: Records, choices: Records, terms: Floats, least_excess: float, space_price: float, menu: Menu
) -> None:
    """A menu whose convex hull lies above each product's value: the corners where its tangents meet."""
    entries, start = menu
    end = 0
    for i in range(len(products)):
        product, choice, start[i] = products[i], choices[i], end
        own, most = product.in_date * product.own, product.in_date * terms[0, i]
        theta, missing_worth, spill_worth, late_worth = terms[1, i], terms[2, i], terms[3, i], terms[4, i]
        if not choice.required:
            end = _append(entries, end, 0.0, product.own * missing_worth, product, choice)
            if choice.least > choice.highest:
                continue

        # The value is `top`, less on_own for each unmet request of its own shoppers and on_most for each of all.
        on_most = max(product.margin - theta, 0.0)
        on_own = max(product.margin - spill_worth - on_most, 0.0)
        own_spread, most_spread = math.sqrt(own * (1.0 + product.own_excess)), math.sqrt(most * (1.0 + least_excess))
        top = product.own * late_worth + own * spill_worth + on_own * own + on_most * most
        top += 0.0 if is_summed(own, product.own_excess) else ALLOWANCE * on_own * own_spread
        top += 0.0 if is_summed(most, least_excess) else ALLOWANCE * on_most * most_spread
        # And less on_left for each unit that is left at the end of a life.
        on_left, over_life = 0.0, 0.0
        if product.waste_cost > 0:
            on_left, over_life = product.waste_cost / np.ceil(product.life), product.life * most
        if not is_summed(over_life, least_excess):
            top += ALLOWANCE * on_left * math.sqrt(over_life * (1.0 + least_excess))
        flat = product.storage + space_price * choice.unit_space + 1e-7 * abs(product.margin)

        own_walk, most_walk = empty_shelf(own, product.own_excess), empty_shelf(most, least_excess)
        life_walk = empty_shelf(over_life, least_excess)
        stock, last_stock, last_height, last_slope = choice.least, 0.0, 0.0, 0.0
        for tangent in range(MOST_TANGENTS + 1):
            # The last tangent is the level one at the top.
            is_last = tangent == MOST_TANGENTS or (tangent > 0 and last_slope <= flat)
            height, slope = top, 0.0
            if not is_last:
                own_walk = stocked_to(own_walk, own, product.own_excess, stock)
                most_walk = stocked_to(most_walk, most, least_excess, stock)
                height -= on_own * own_walk[UNMET] + on_most * most_walk[UNMET]
                slope = on_own * own_walk[SOLD_OUT] + on_most * most_walk[SOLD_OUT]
                if on_left > 0:
                    life_walk = stocked_to(life_walk, over_life, least_excess, stock)
                    height -= on_left * (stock - over_life + life_walk[UNMET])
                    slope -= on_left * (1.0 - life_walk[SOLD_OUT])
            if tangent == 0:
                end = _append(entries, end, stock, height, product, choice)
                last_stock, last_height, last_slope = stock, height, slope
            elif last_slope > slope * (1.0 + 1e-9):
                corner = last_stock + (height - slope * (stock - last_stock) - last_height) / (last_slope - slope)
                corner = min(max(corner, last_stock), choice.highest if is_last else min(stock, choice.highest))
                end = _append(entries, end, corner, last_height + last_slope * (corner - last_stock), product, choice)
                last_stock, last_height, last_slope = stock, height, slope
            if is_last or entries[end - 1].units >= choice.highest:
                break
            # Close steps where either S bends, and one stride across the straight parts.
            mean, spread = (own, own_spread) if stock < own + BEND * own_spread else (most, most_spread)
            stride = max(TANGENT_SPACING * spread, mean - BEND * spread - stock)
            stock += max(math.floor(stride / choice.step), 1) * choice.step
        if choice.paddable and entries[end - 1].units < choice.highest:
            end = _append(entries, end, choice.highest, top, product, choice)
    start[len(products)] = end


@subroutine
def _append(entries: Records, end: int, units: float, value: float, product: Record, choice: Record) -> int:
    entry = entries[end]
    entry.units, entry.space = units, choice.unit_space * units
    entry.value = value - product.storage * units - change_cost(choice, units)
    return end + 1
