"""Put a price on each limit, and let each product in turn pick its stock (an augmented Lagrangian)."""

import numpy as np

from assortment.arrays import Floats
from assortment.compiled import compiled
from assortment.solvers.scenario.shelf import (
    Limits,
    Products,
    Shoppers,
    excess_of,
    requests_of,
    salvage_of,
    shoppers_value,
    stock_to_fill,
)

HARDENING = 4.0
MOST_HARD_SWEEPS = 24


@compiled
def settle(
    products: Products,
    limits: Limits,
    shoppers: Shoppers,
    units: Floats,
    prices: Floats,
    stiffness: Floats,
    held: int,
) -> None:
    """Move `units` and `prices` towards a balance, one sweep for each `stiffness`, and then inside the limits.

    Stiffness is how fast a price rises with the excess. The product `held` (or none, -1) sits out the first sweeps.
    """
    worth = np.zeros((len(shoppers.visits), len(units)))
    excess, stiff = excess_of(limits, units), 0.0
    for sweep in range(len(stiffness) + MOST_HARD_SWEEPS):
        requests = requests_of(shoppers, products.demand, units)
        is_soft = sweep < len(stiffness)
        if not is_soft and _is_within_limits(shoppers, units, requests, excess):
            return
        _update_worth(products, limits, shoppers, units, prices, requests, 0.5 if sweep else 1.0, worth)
        salvage = salvage_of(shoppers, products.demand, worth)
        stiff = stiffness[min(sweep, len(stiffness) - 1)] if is_soft else stiff * HARDENING
        _sweep(products, limits, shoppers, units, prices, excess, stiff, requests, salvage, held if sweep < 2 else -1)
        if is_soft:
            for r in range(len(prices)):
                prices[r] = max(prices[r] + stiff * excess[r], 0.0)


@compiled
def _is_within_limits(shoppers: Shoppers, units: Floats, requests: Floats, excess: Floats) -> bool:
    within = True
    for r in range(len(excess)):
        within &= excess[r] <= 0
    if shoppers.min_fill_rate > 0:
        for i in range(len(units)):
            within &= not 0 < units[i] < stock_to_fill(i, shoppers.min_fill_rate, shoppers.chance, requests)
    return within


@compiled
def _update_worth(
    products: Products,
    limits: Limits,
    shoppers: Shoppers,
    units: Floats,
    prices: Floats,
    requests: Floats,
    step: float,
    worth: Floats,
) -> None:
    """One more request earns the margin while stock lasts, and leads a product that follows its demand to restock."""
    visits, chance, weight = shoppers.visits, shoppers.chance, shoppers.weight
    for i in range(len(units)):
        margin, asked, next_unit = products.margin[i], 1e-300, -products.storage_cost[i]
        for r in range(len(prices)):
            next_unit -= prices[r] * limits.per_unit[i, r]
        for s in range(len(visits)):
            asked += chance[s] * requests[s, i]
            next_unit += weight[s] * margin * (requests[s, i] >= units[i])
        follows = units[i] > visits[0] * products.demand[i] or shoppers.min_fill_rate > 0
        is_overstocked = next_unit < 0 and units[i] <= products.least[i] and asked < units[i]
        restocking = next_unit * min(units[i] / asked, 2.0) if follows and not is_overstocked else 0.0
        for s in range(len(visits)):
            now = weight[s] * margin * (requests[s, i] < units[i]) + chance[s] * restocking
            worth[s, i] += step * (now - worth[s, i])


@compiled
def _sweep(
    products: Products,
    limits: Limits,
    shoppers: Shoppers,
    units: Floats,
    prices: Floats,
    excess: Floats,
    stiffness: float,
    requests: Floats,
    salvage: Floats,
    held: int,
) -> None:
    margin, demand, storage_cost, least, most, case_pack, required, loyalty = products
    per_product, per_unit, _ = limits
    visits, weight = shoppers.visits, shoppers.weight

    for i in range(len(units)):
        if i == held or most[i] == 0:
            continue
        pack, low = case_pack[i], least[i]
        if shoppers.min_fill_rate > 0:
            low = max(low, np.ceil(stock_to_fill(i, shoppers.min_fill_rate, shoppers.chance, requests) / pack) * pack)
        # The gain has up to three peaks. One lies near the demand, and is climbed until a step of one case fails
        # both ways. The others are the least stock and none, which are tried last.
        stock = units[i] if units[i] > low else max(low, np.rint(requests[len(visits) // 2, i] / pack) * pack)
        best, best_gain, step, misses = stock, -np.inf, pack / 2, 0
        while misses < 4 - required[i]:
            joining = (stock > 0) - 1.0 * (units[i] > 0)
            gain = shoppers_value(i, stock, margin[i], demand[i], visits, weight, requests, salvage)
            gain += loyalty[i] * joining - storage_cost[i] * stock
            for r in range(len(prices)):
                after = excess[r] + per_product[i, r] * joining + per_unit[i, r] * (stock - units[i])
                gain -= max(prices[r] + stiffness * after, 0.0) ** 2 / (2 * stiffness)
            if gain > best_gain:
                best, best_gain, step, misses = stock, gain, 2 * step, misses + 1 if misses >= 2 else 0
            elif abs(step) > pack and misses < 2:
                step = np.sign(step) * max(pack, np.floor(abs(step) / (4 * pack)) * pack)
            else:
                step, misses = -step, misses + 1
            stock = max(best + step, low) if misses < 2 else low * (misses == 2)
        joining = (best > 0) - 1.0 * (units[i] > 0)
        for r in range(len(prices)):
            excess[r] += per_product[i, r] * joining + per_unit[i, r] * (best - units[i])
        units[i] = best
