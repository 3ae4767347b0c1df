"""Simulated annealing on the exact objective, over changes to one, two or three products at once."""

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
)
from assortment.substitution import Substitution

COOLING = 0.01
# Valuing a move exactly takes as long as proposing one, for each this many scenarios × products.
CELLS_A_PROPOSAL = 150
# The estimate that screens moves misses what one changed product does for another, which matters on small
# shelves. So this many moves in n skip the screen.
UNSCREENED = 5


@compiled
def anneal(
    products: Products,
    limits: Limits,
    shoppers: Shoppers,
    units: Floats,
    prices: Floats,
    heat: float,
    effort: float,
    seed: int,
) -> float:
    """Leave the best plan met within all limits in `units`, and return its objective; -inf if none was met.

    `heat` is the first temperature, in money. `effort` is counted in proposals. Limits may be broken on the way,
    at fines that rise while they are.
    """
    np.random.seed(seed)
    margin, demand, storage_cost, least, most, case_pack, required, loyalty = products
    per_product, per_unit, _ = limits
    visits, weight = shoppers.visits, shoppers.weight
    n, rows = len(units), len(prices)
    stock, excess, requests = units.copy(), excess_of(limits, units), requests_of(shoppers, demand, units)
    trial_excess, trial_requests, scratch = excess.copy(), requests.copy(), np.zeros((3, n))
    moved, before = np.zeros(3, np.int64), np.zeros(3)
    value, unfilled = _score(products, shoppers, stock, requests, scratch)
    salvage, stale = requests, np.inf
    valuation = 1 + len(visits) * n / CELLS_A_PROPOSAL
    fines, fill_fine, is_within = np.zeros(rows), 1e-9, unfilled == 0
    for r in range(rows):
        fines[r] = 1.5 * prices[r] + 0.3 * np.sqrt(abs(value) + heat)
        is_within &= excess[r] <= 0
    for i in range(n):
        fill_fine = max(fill_fine, abs(margin[i]) + storage_cost[i])
    best = value if is_within else -np.inf

    spent, next_review, temperature = 0.0, 0.0, heat
    while spent < effort:
        spent += 1
        if spent >= next_review:
            next_review, temperature = spent + 20 + 4 * valuation, heat * COOLING ** (spent / effort)
            for r in range(rows):
                fines[r] = min(fines[r] * 1.25, 1e100) if excess[r] > 0 else max(fines[r] * 0.93, 0.5 * prices[r], 1e-9)
            fill_fine = min(fill_fine * 1.25, 1e100) if unfilled > 0 else max(fill_fine * 0.93, 1e-9)
            if stale > 3 + len(shoppers.beta.rate) / (4 * n):
                salvage, stale = _current_salvage(products, shoppers, stock, requests), 0.0

        for r in range(rows):
            trial_excess[r] = excess[r]
        size, count, estimate = int(1.7 + 1.55 * np.random.random()), 0, fill_fine * unfilled
        for k in range(size):
            i = int(np.random.random() * n)
            for _ in range(int(np.random.random() * 4)):
                i = i if stock[i] > 0 else int(np.random.random() * n)
            old, pack, draw = stock[i], case_pack[i], np.random.random()
            r = int(np.random.random() * rows) if rows > 1 and draw < 0.3 else 0
            if k == size - 1 and draw < (0.7 if k else 0.1) and per_unit[i, r] != 0:
                # Take up, or give up, just what one limit leaves.
                new = old - np.sign(per_unit[i, r]) * pack * np.ceil(trial_excess[r] / abs(per_unit[i, r] * pack))
            else:
                new = _some_stock(old, least[i], pack, requests[int(np.random.random() * len(visits)), i])
            new = min(new, most[i]) if new >= least[i] else least[i] * required[i]
            if new == old or (count > 0 and i == moved[0]) or (count > 1 and i == moved[1]):
                continue
            joining = (new > 0) - 1.0 * (old > 0)
            for r in range(rows):
                trial_excess[r] += per_product[i, r] * joining + per_unit[i, r] * (new - old)
            estimate += loyalty[i] * joining - storage_cost[i] * (new - old)
            estimate += shoppers_value(i, new, margin[i], demand[i], visits, weight, requests, salvage)
            estimate -= shoppers_value(i, old, margin[i], demand[i], visits, weight, requests, salvage)
            moved[count], before[count], stock[i] = i, old, new
            count += 1

        needed, is_within = temperature * np.log(1 - np.random.random()), True
        for r in range(rows):
            needed += fines[r] * (max(trial_excess[r], 0.0) - max(excess[r], 0.0))
            is_within &= trial_excess[r] <= 0
        if count and (estimate > needed or np.random.random() * n < UNSCREENED):
            spent += valuation
            for k in range(count):
                source = trial_requests if k else requests
                _redirect(
                    shoppers, moved[k], demand[moved[k]], before[k], stock[moved[k]], source, trial_requests, scratch
                )
            trial_value, trial_unfilled = _score(products, shoppers, stock, trial_requests, scratch)
            if is_within and trial_unfilled == 0 and trial_value > best + 1e-13 * abs(trial_value):
                best = trial_value
                for i in range(n):
                    units[i] = stock[i]
            if trial_value - value - fill_fine * (trial_unfilled - unfilled) > needed:
                value, unfilled, stale, count = trial_value, trial_unfilled, stale + 1, 0
                requests, trial_requests, excess, trial_excess = trial_requests, requests, trial_excess, excess
        for k in range(count):
            stock[moved[k]] = before[k]
    return best


@compiled
def _some_stock(stock: float, least: float, pack: float, requests: float) -> float:
    """None, the least, enough for the requests, or a step of any size up or down."""
    draw = np.random.random()
    if draw < 0.15 or (stock == 0 and draw < 0.4):
        return least
    if draw < 0.3 or stock == 0:
        return max(least, float(np.rint(requests / pack)) * pack)
    if draw < 0.45:
        return 0.0
    step = pack * int((2 + stock / pack) ** (np.random.random() ** 2))
    return stock + step if draw < 0.725 else stock - step


@compiled
def _redirect(
    shoppers: Shoppers, j: int, demand: float, old: float, new: float, source: Floats, requests: Floats, scratch: Floats
) -> None:
    """Write into `requests` what `source` becomes when product j's stock goes from `old` to `new`."""
    visits, delta = shoppers.visits, shoppers.delta
    if old == 0 or new == 0:
        _write_row(shoppers.alpha, j, scratch[0])
    _write_row(shoppers.beta, j, scratch[1])
    for s in range(len(visits)):
        own = visits[s] * demand
        missing = delta * own * ((new == 0) - 1.0 * (old == 0))
        sold_out = delta * (max(own - new, 0.0) * (new > 0) - max(own - old, 0.0) * (old > 0))
        for i in range(requests.shape[1]):
            requests[s, i] = source[s, i] + missing * scratch[0, i] + sold_out * scratch[1, i]


@compiled
def _write_row(matrix: Substitution, j: int, row: Floats) -> None:
    weight, group, share, _, row_start, target, rate = matrix
    for i in range(len(row)):
        row[i] = 0.0
    for k in range(len(group)):
        own_group, own_share = group[k, j], share[k, j]
        for i in range(len(row)):
            row[i] += own_share * weight[i] * (group[k, i] == own_group)
    for pair in range(row_start[j], row_start[j + 1]):
        row[target[pair]] += rate[pair]
    row[j] = 0.0


@compiled
def _score(
    products: Products, shoppers: Shoppers, stock: Floats, requests: Floats, scratch: Floats
) -> tuple[float, float]:
    """The objective, and the sales that are missing for every product to meet the fill rate."""
    sold, short, fill_rate = scratch[2], scratch[1], shoppers.min_fill_rate
    for i in range(len(stock)):
        sold[i] = short[i] = 0.0
    for s in range(len(requests)):
        weight, chance = shoppers.weight[s], shoppers.chance[s]
        for i in range(len(stock)):
            sold[i] += weight * min(stock[i], requests[s, i])
        if fill_rate > 0:
            for i in range(len(stock)):
                short[i] += chance * (fill_rate * requests[s, i] - min(stock[i], requests[s, i]))
    value = unfilled = 0.0
    for i in range(len(stock)):
        if stock[i] > 0:
            value += products.margin[i] * sold[i] - products.storage_cost[i] * stock[i] + products.loyalty[i]
            unfilled += short[i] * (short[i] > 1e-10)
    return value, unfilled


@compiled
def _current_salvage(products: Products, shoppers: Shoppers, stock: Floats, requests: Floats) -> Floats:
    worth = np.zeros(requests.shape)
    for s in range(len(requests)):
        for i in range(len(stock)):
            worth[s, i] = shoppers.weight[s] * products.margin[i] * (requests[s, i] < stock[i])
    return salvage_of(shoppers, products.demand, worth)
