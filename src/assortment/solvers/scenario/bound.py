"""An upper bound on the objective, by Lagrangian relaxation.

A product sells to second choices min(requests, stock left over), which is at most θ · requests + (1 − θ) · stock
left over for any θ from 0 to 1. With that, and prices on the limits, the products no longer depend on one another,
and each one's best stock can be found exactly. Any θ and any prices give a bound; subgradient steps lower it.
"""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.compiled import compiled
from assortment.solvers.scenario.shelf import Limits, Products, Shoppers, excess_of, requests_of, salvage_of


@compiled
def upper_bound(
    products: Products,
    limits: Limits,
    bands: Shoppers,
    band_of: Ints,
    visits: Floats,
    weight: Floats,
    reach: Floats,
    prices: Floats,
    overstocked: Mask,
    steps: int,
) -> float:
    """The lowest bound met in so many steps, from a good plan's `prices` and the products that it never sells out.

    The bound is summed over the scenarios (`visits`, `weight`); θ is shared by those in one of the `bands`.
    `reach` is the most that a product can be asked for in a visit.
    """
    margin, demand, storage_cost = products.margin, products.demand, products.storage_cost
    count, n, rows = len(bands.visits), len(reach), len(prices)
    prices, stock = prices.copy(), np.zeros(n)
    # θ is 1 in the quietest bands, up to a share `cover` of the weight, and 0 in the rest.
    # It starts at the newsvendor's fractile, where more stock neither gains nor loses.
    cover, theta, worth = np.zeros(n), np.zeros((count, n)), np.zeros((count, n))
    for i in range(n):
        cost = storage_cost[i]
        for r in range(rows):
            cost += prices[r] * limits.per_unit[i, r]
        cover[i] = 1.0 if overstocked[i] else min(max(1 - cost / max(margin[i], 1e-300), 0.0), 1.0)
    cover_noise, price_noise, lowest = np.zeros(n), np.zeros(rows), np.inf

    for step in range(steps):
        for i in range(n):
            left = cover[i]
            for b in range(count):
                theta[b, i] = min(max(left / max(bands.weight[b], 1e-300), 0.0), 1.0)
                worth[b, i] = bands.weight[b] * max(margin[i], 0.0) * theta[b, i]
                left -= bands.weight[b]
        bound = _relaxed(products, limits, bands, band_of, visits, weight, reach, prices, theta, worth, stock)
        lowest = min(lowest, bound)

        # Each step is measured against the recent size of its own slope.
        pace = 0.1 * 0.03 ** (step / steps)
        requests, excess = requests_of(bands, demand, stock), excess_of(limits, stock)
        for i in range(n):
            b, left = 0, cover[i]
            while b < count - 1 and left >= bands.weight[b] and bands.weight[b + 1] > 0:
                b, left = b + 1, left - bands.weight[b]
            own = bands.visits[b] * demand[i]
            slope = requests[b, i] - max(min(stock[i], bands.visits[b] * reach[i]), own)
            cover_noise[i] += (slope**2 - cover_noise[i]) / min(step + 1, 8)
            cover[i] = min(max(cover[i] - pace * slope / np.sqrt(cover_noise[i] + 1e-300), 0.0), 1.0)
        for r in range(rows):
            price_noise[r] += (excess[r] ** 2 - price_noise[r]) / min(step + 1, 8)
            size = prices[r] + 0.05 * np.sqrt(abs(lowest))
            prices[r] = max(prices[r] + pace * size * excess[r] / np.sqrt(price_noise[r] + 1e-300), 0.0)
    return lowest


@compiled
def _relaxed(
    products: Products,
    limits: Limits,
    bands: Shoppers,
    band_of: Ints,
    visits: Floats,
    weight: Floats,
    reach: Floats,
    prices: Floats,
    theta: Floats,
    worth: Floats,
    stock: Floats,
) -> float:
    """The relaxation's optimum. Its stock is left in `stock`."""
    margin, demand, storage_cost, least, most, case_pack, required, _ = products
    count, salvage = len(visits), salvage_of(bands, demand, worth)
    on_own, on_reach, of_band, total = np.zeros(count), np.zeros(count), np.zeros(count), 0.0
    for s in range(count):
        of_band[s] = weight[s] / max(bands.weight[band_of[s]], 1e-300)
    for r in range(len(prices)):
        total += prices[r] * limits.limit[r]
    for i in range(len(stock)):
        # At stock u the value is  level + slope · u + Σ on_own · min(u, K d) + Σ on_reach · min(u, K reach).
        level, slope = 0.0, -storage_cost[i]
        for r in range(len(prices)):
            level -= prices[r] * limits.per_product[i, r]
            slope -= prices[r] * limits.per_unit[i, r]
        for s in range(count):
            elsewhere = salvage[band_of[s], i] * of_band[s]
            on_reach[s] = weight[s] * max(margin[i], 0.0) * (1 - theta[band_of[s], i])
            on_own[s] = weight[s] * margin[i] - elsewhere - on_reach[s]
            level += elsewhere * visits[s] * demand[i]
            slope += on_own[s] + on_reach[s]
        best, stock[i] = -np.inf if required[i] else salvage[-1, i], 0.0
        low, own, far = least[i], 0, 0
        while low <= most[i]:
            while own < count and visits[own] * demand[i] <= low:
                level, slope, own = level + on_own[own] * visits[own] * demand[i], slope - on_own[own], own + 1
            while far < count and visits[far] * reach[i] <= low:
                level, slope, far = level + on_reach[far] * visits[far] * reach[i], slope - on_reach[far], far + 1
            # The value is linear up to the next kink, so one end of that stretch is its best.
            high = min(most[i], visits[own] * demand[i]) if own < count else most[i]
            high = min(high, visits[far] * reach[i]) if far < count else high
            high = max(low, np.floor(high / case_pack[i]) * case_pack[i])
            end = high if slope > 0 else low
            if level + slope * end > best:
                best, stock[i] = level + slope * end, end
            low = high + case_pack[i]
        total += best
    return total
