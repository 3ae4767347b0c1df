"""An upper bound on the objective, by Lagrangian relaxation.

A product sells to second choices min(requests, stock left over), which is at most θ · requests + (1 − θ) · stock
left over for any θ from 0 to 1. With that, and prices on the limits, the products no longer depend on one another,
and each one's best stock can be found exactly. Any θ and any prices give a bound; subgradient steps lower it.
They move the prices too, as θ and the prices must move together, which a menu does not allow.
"""

import numpy as np

from assortment.arrays import Floats, Ints, Records
from assortment.compiled import compiled
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.core.clock import Clock
from assortment.solvers.core.demand import most_requests
from assortment.solvers.core.facings import best_stock, places
from assortment.solvers.scenario.forecast import ScenarioForecast, requests_of, salvage_of
from assortment.solvers.scenario.model import evaluate_at, fill_floor
from assortment.solvers.scenario.traffic import Traffic, risk_weights
from assortment.solvers.search.choices import choices_of

# The steps are limited so that they visit no more than this many scenarios × products in all.
MOST_STEPS, MOST_CELLS = 40, 50_000_000
# Each step is measured against the mean square of its slope over the last MEMORY steps, and shrinks as they go on.
FIRST_PACE, LAST_PACE, MEMORY = 0.1, 0.003, 8
# A price moves in proportion to itself, plus this share of the objective over the row's use.
PRICE_SEED = 0.05


def upper_bound(
    problem: Problem,
    options: Options,
    traffic: Traffic,
    bands: ScenarioForecast,
    units: Ints,
    prices: Floats,
    clock: Clock,
) -> float:
    """The lowest bound met, from a good plan and its prices. It is summed over the scenarios; a band shares its θ."""
    limits, shelf, choices, n = problem.limits, bands.shelf, choices_of(problem), problem.size
    choices["least"], reach = fill_floor(problem, traffic), most_requests(problem, problem.demand)
    outcome, profits = evaluate_at(problem, units, options, traffic)
    weight = risk_weights(traffic, options, profits)
    band_of = np.repeat(np.arange(len(bands.starts)), np.diff(bands.starts, append=len(weight)))
    band_weight = np.maximum(np.add.reduceat(weight, bands.starts), 1e-300)[:, None]
    below, gain = band_weight.cumsum(axis=0) - band_weight, np.maximum(problem.margin, 0.0)
    space = problem.stock.space_of(np.maximum(problem.min_stock, problem.first_choice))
    sizes = np.abs(limits.terms["per_product"]) + np.abs(limits.terms["per_space"]) * space[limits.terms["product"]]
    sizes = np.bincount(limits.terms["row"], sizes, len(prices)) + np.abs(limits.on_total) * space.sum()
    seed = PRICE_SEED * abs(outcome.objective) / np.where(sizes > 0, sizes, np.inf)

    # θ is 1 in the quietest bands, up to a share `cover` of the weight, and 0 in the rest. It starts at the
    # newsvendor's fractile, where more stock neither gains nor loses, or at 1 for a product that never sells out.
    unit_cost = problem.storage_cost + limits.charges(prices)[1] * problem.space
    stock = units.astype(float)
    never_out = units > requests_of(shelf, stock, np.sign(stock))[-1]
    cover = np.where(never_out, 1.0, np.clip(1 - unit_cost / np.maximum(gain, 1e-100), 0.0, 1.0))
    lowest, squares = np.inf, np.zeros(n + len(prices))
    steps = int(np.clip(MOST_CELLS / (n * len(weight)), 1, MOST_STEPS))
    for step, pace in enumerate(np.geomspace(FIRST_PACE, LAST_PACE, steps)):
        theta = np.clip(cover - below, 0.0, band_weight) / band_weight
        if_sold_out, if_missing = salvage_of(shelf, band_weight * gain * theta)
        per_product, per_space = limits.charges(prices)
        fixed_cost, if_missing = per_product + problem.add_cost, if_missing - problem.drop_cost
        terms = problem.margin, problem.storage_cost, problem.demand, reach, fixed_cost, per_space, if_missing
        bound = _relaxed(choices, terms, traffic.visits, weight, band_of, theta, if_sold_out / band_weight, stock)
        lowest = min(lowest, bound + float(prices @ limits.limit))
        if clock.is_up:
            break
        edge = ((below <= cover) & (band_weight > 1e-300)).cumsum(axis=0).argmax(axis=0)
        asked, visits = requests_of(shelf, stock, np.sign(stock))[edge, np.arange(n)], shelf.visits[edge]
        left_over = np.maximum(np.minimum(stock, visits * reach), visits * problem.demand)
        slope = np.append(asked - left_over, limits.limit - limits.use(stock > 0, problem.stock.space_of(stock)))
        squares += (slope**2 - squares) / min(step + 1, MEMORY)
        move = pace * slope / np.sqrt(squares + 1e-300)
        cover, prices = np.clip(cover - move[:n], 0.0, 1.0), np.maximum(prices - (prices + seed) * move[n:], 0.0)
    return lowest


@compiled
def _relaxed(
    choices: Records,
    terms: tuple[Floats, ...],
    visits: Floats,
    weight: Floats,
    band_of: Ints,
    theta: Floats,
    if_sold_out: Floats,
    stock: Floats,
) -> float:
    """The sum of each product's best value at the prices. Its stock is left in `stock`."""
    margin, storage_cost, demand, reach, fixed_cost, space_price, if_missing = terms
    count, total = len(visits), 0.0
    on_own, on_reach = np.zeros(count), np.zeros(count)
    for i in range(len(stock)):
        # Stock u is worth  level + slope · u + Σ on_own · min(u, K d) + Σ on_reach · min(u, K reach),  less its space.
        level, slope, choice = -fixed_cost[i], -storage_cost[i], choices[i]
        place_cost = space_price[i] * choice.unit_space
        for s in range(count):
            elsewhere = weight[s] * if_sold_out[band_of[s], i]
            on_reach[s] = weight[s] * max(margin[i], 0.0) * (1 - theta[band_of[s], i])
            on_own[s] = weight[s] * margin[i] - elsewhere - on_reach[s]
            level += elsewhere * visits[s] * demand[i]
            slope += on_own[s] + on_reach[s]
        best, stock[i] = -np.inf if choice.required else if_missing[i], 0.0
        low, own, far = choice.least, 0, 0
        while low <= choice.highest:
            while own < count and visits[own] * demand[i] <= low:
                level, slope, own = level + on_own[own] * visits[own] * demand[i], slope - on_own[own], own + 1
            while far < count and visits[far] * reach[i] <= low:
                level, slope, far = level + on_reach[far] * visits[far] * reach[i], slope - on_reach[far], far + 1
            # The value is linear up to the next kink.
            high = min(choice.highest, visits[own] * demand[i]) if own < count else choice.highest
            high = min(high, visits[far] * reach[i]) if far < count else high
            high = max(low, np.floor(high / choice.step) * choice.step)
            units = best_stock(low, high, choice.per_facing, slope, place_cost)
            value = level + slope * units - place_cost * places(units, choice.per_facing)
            if value > best:
                best, stock[i] = value, units
            low = high + choice.step
        total += best
    return total
