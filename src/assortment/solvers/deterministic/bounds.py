"""Two upper bounds on the profit of all ranges within a node of the tree.

A node fixes some products (`least` ≤ carried ≤ `most`) and confines the pool, and so confines the
diverted demand of each product to an interval, from `low` to `high`.
"""

import numpy as np

from assortment.arrays import Floats
from assortment.compiled import compiled
from assortment.solvers.core.diversion import gather
from assortment.solvers.core.facings import best_stock, places
from assortment.solvers.core.stock import ROUNDING
from assortment.solvers.deterministic.shelf import DeterministicShelf, divert, stock_for
from assortment.solvers.deterministic.simplex import Program, new_program

# The share of the last direction kept in the next, and of the pace kept when the bound has stopped falling.
MOMENTUM, SLOWING = 0.4, 0.7
# The pace falls after one in this many of the steps gain nothing. `mean_carried` remembers about this many.
PATIENCE, MEMORY = 20, 10
# How much further a step moves the rows' prices than the products'.
ROW_WEIGHT = 4.0


def shelf_program(shelf: DeterministicShelf) -> Program:
    """The fixed parts of the LP: a column a product, then one for each paddable product's extra places.

    Its rows are the shelf's, and last the pool's. An extra facing needs one unit at the least.
    """
    n, rows, paddable = len(shelf.margin), len(shelf.limit), shelf.paddable
    program = new_program(rows + 1, n + len(paddable))
    extra = slice(n, n + len(paddable))
    program.gain[extra] = -(shelf.storage_cost / shelf.per_facing)[paddable] / shelf.per_place[0, paddable]
    program.matrix[:rows, extra] = shelf.per_place[:, paddable] / shelf.per_place[0, paddable]
    program.matrix[rows, :n] = shelf.pool_supply / (shelf.pool_supply.sum() or 1.0)
    return program


@compiled
def relax(
    shelf: DeterministicShelf, program: Program, low: Floats, high: Floats, pool_low: float, pool_high: float
) -> None:
    """Write the LP in which each product sells its most and needs its least stock: tight for narrow intervals.

    The node's fixed products are the program's own bounds. Its value leaves out `shelf.if_empty`.
    """
    gain, matrix, limit, upper = program.gain, program.matrix, program.limit, program.upper
    n, rows = len(low), len(shelf.limit)
    taken, supply = np.empty(n), 0.0
    for i in range(n):
        taken[i] = units = stock_for(shelf.first_choice[i] + low[i], shelf.min_stock[i], shelf.step[i])
        sales = shelf.first_choice[i] + (high[i] if shelf.margin[i] > 0 else low[i])
        gain[i] = shelf.margin[i] * sales - shelf.storage_cost[i] * units + shelf.change_saving[i]
        supply += shelf.pool_supply[i]
    if shelf.has_facings:
        for i in range(n):
            taken[i] = places(taken[i], shelf.per_facing[i])
    for r in range(rows):
        for i in range(n):
            matrix[r, i] = shelf.per_product[r, i] + shelf.per_place[r, i] * taken[i]
        limit[r], upper[len(upper) - rows - 1 + r] = shelf.limit[r], np.inf
    for k in range(len(shelf.paddable)):
        upper[n + k] = shelf.limit[0] * upper[shelf.paddable[k]]
    limit[rows] = 1.0 - pool_low / supply if supply > 0 else 0.0
    upper[-1] = (pool_high - pool_low) / supply if supply > 0 else 0.0


@compiled
def priced_bound(
    shelf: DeterministicShelf,
    least: Floats,
    most: Floats,
    low: Floats,
    high: Floats,
    prices: Floats,
    target: float,
    steps: int,
    mean_carried: Floats,
    reduced: Floats,
) -> tuple[float, int]:
    """A Lagrangian bound, for intervals that stay wide; and the steps taken towards `target`.

    Each product buys its diverted demand at a price, and is paid for what it sends when it is dropped.
    `prices` holds these and then the rows' prices, and is improved in place by subgradient steps.
    """
    n, size = len(low), len(prices)
    trial, slope, direction, weight = prices.copy(), np.empty(size), np.zeros(size), np.empty(size)
    carried, advantage, inflow = np.empty(n), np.empty(n), np.empty(n)
    # The weights put all prices on one scale, so that one step length suits them all.
    revenue, mean_demand = 1e-300, 1e-9
    for i in range(n):
        worth, width = abs(shelf.margin[i]) + shelf.storage_cost[i], high[i] - low[i]
        revenue, mean_demand = revenue + worth * shelf.first_choice[i], mean_demand + shelf.first_choice[i] / n
        weight[i] = worth / (width * np.sqrt(width)) if width > 1e-9 else 0.0
    for r in range(n, size):
        weight[r] = ROW_WEIGHT * revenue / np.sqrt(mean_demand)
    best, pace, stalled = np.inf, 1.0, 0
    for step in range(steps):
        bound = _lagrangian(shelf, least, most, low, high, trial, carried, advantage, slope)
        for i in range(n):
            mean_carried[i] += (carried[i] - mean_carried[i]) / min(step + 1, MEMORY)
        stalled += 1
        if bound < best:
            best, stalled = bound, 0
            for k in range(size):
                prices[k] = trial[k]
            for i in range(n):
                reduced[i] = advantage[i]
        if best <= target:
            return best, step + 1
        if stalled > steps // PATIENCE:
            pace, stalled = pace * SLOWING, 0
        divert(shelf, carried, inflow)
        length = 1e-300
        for k in range(size):
            direction[k] = MOMENTUM * direction[k] + slope[k] + (inflow[k] if k < n else 0.0)
            if k >= n and trial[k] <= 0 and direction[k] > 0:
                direction[k] = 0.0
            length += weight[k] * direction[k] ** 2
        if length < 1e-20 * weight[n]:
            return best, step + 1
        for k in range(size):
            trial[k] -= pace * (bound - target) / length * weight[k] * direction[k]
    return best, steps


@compiled
def _lagrangian(
    shelf: DeterministicShelf,
    least: Floats,
    most: Floats,
    low: Floats,
    high: Floats,
    prices: Floats,
    carried: Floats,
    advantage: Floats,
    slope: Floats,
) -> float:
    """Let each product choose for itself. `slope` is the subgradient, less the inflow that the choices cause."""
    per_product, per_place = shelf.per_product, shelf.per_place
    n, rows = len(low), len(shelf.limit)
    for r in range(rows):
        prices[n + r] = max(prices[n + r], 0.0)
    # Space must cost enough that no space share makes extra stock pay.
    for i in shelf.paddable:
        place_cost = shelf.storage_cost[i] / shelf.per_facing[i]
        for r in range(rows):
            place_cost += prices[n + r] * per_place[r, i]
        prices[n] -= min(place_cost, 0.0) / per_place[0, i]
    bound, pool_price = shelf.if_empty, 0.0
    for r in range(rows):
        bound += prices[n + r] * shelf.limit[r]
        slope[n + r] = shelf.limit[r]
    for i in range(n):
        pool_price += prices[i] * shelf.pool_share[i]
    onward = np.empty(n)
    gather(shelf.local, 1.0, prices[:n], onward)

    for i in range(n):
        own, pack, per_facing, price = shelf.first_choice[i], shelf.step[i], shelf.per_facing[i], prices[i]
        fixed_cost, storage, place_cost = -shelf.change_saving[i], shelf.storage_cost[i], 0.0
        for r in range(rows):
            fixed_cost += prices[n + r] * per_product[r, i]
            place_cost += prices[n + r] * per_place[r, i]
        bought, units = low[i], stock_for(own + low[i], shelf.min_stock[i], pack)
        gain = shelf.margin[i] - price
        if gain > 0:
            # Stock rises in steps, so the best inflow just fills a step below the top one, or is the highest.
            top = stock_for(own + high[i], shelf.min_stock[i], pack)
            if top > units:
                units = best_stock(units, top - pack, per_facing, gain - storage, place_cost)
            bought = min(high[i], units - own + ROUNDING)
            more_places = places(top, per_facing) - places(units, per_facing)
            if gain * (high[i] - bought) > storage * (top - units) + place_cost * more_places:
                bought, units = high[i], top
        taken = places(units, per_facing)
        if_carried = shelf.margin[i] * own + gain * bought - storage * units - place_cost * taken - fixed_cost
        unused = low[i] if price > 0 else high[i]
        if_dropped = shelf.leaving[i] * onward[i] + shelf.pool_supply[i] * pool_price - price * unused
        advantage[i] = if_carried - if_dropped
        carried[i] = most[i] if advantage[i] > 0 else least[i]
        bound += if_carried if carried[i] else if_dropped
        slope[i] = -bought if carried[i] else -unused
        for r in range(rows):
            slope[n + r] -= carried[i] * (per_product[r, i] + per_place[r, i] * taken)
    return bound
