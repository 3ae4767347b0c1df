"""Products that last beyond one period, but not for ever: their waste, and the sales that it costs.

A life spans periods of all kinds of traffic, so this is reckoned once a product, and not in each stratum.
"""

import math

import numpy as np

from assortment.arrays import Floats, Record, Records
from assortment.compiled import compiled, subroutine
from assortment.solvers.core.diversion import send
from assortment.solvers.search.menu import Menu
from assortment.solvers.stochastic import flows as flow
from assortment.solvers.stochastic.demand import UNMET, empty_shelf, stocked_to
from assortment.solvers.stochastic.expiry import expiry
from assortment.solvers.stochastic.flows import requests_of
from assortment.solvers.stochastic.shelf import StochasticShelf

# The worth of a request is the slope over this share of the requests.
NUDGE = 0.01
# Below this share of a product's own demand, its guests are rounding error.
NO_GUESTS = 1e-9
# A fill rate that this stock does not reach is out of reach.
HOPELESS_STOCK = 1e12
# Microseconds for a level of a menu.
LEVEL_WORK = 0.15


@subroutine
def ages(product: Record) -> bool:
    return bool(1.0 < product.life < math.inf)


@compiled
def mix_guests(shelf: StochasticShelf, flows: Floats) -> None:
    """Waste turns on the variance far more than sales do, so it needs the baskets of those who really are diverted."""
    products, strata, n = shelf.products, shelf.strata, len(shelf.products)
    leaving, arriving, guests, lumps = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    for in_lumps in (False, True):
        total = lumps if in_lumps else guests
        for j in range(n):
            leaving[j] = flows[flow.MISSING, 0, j] * (products[j].own_excess if in_lumps else 1.0)
        send(shelf.alpha, shelf.delta, leaving, total)
        for j in range(n):
            spill = 0.0
            for k in range(len(strata)):
                spill += strata[k].chance * (flows[flow.SPILL, k, j] + flows[flow.EXPIRY_SPILL, k, j])
            leaving[j] = spill * (products[j].own_excess if in_lumps else 1.0)
        send(shelf.beta, shelf.delta, leaving, arriving)
        for i in range(n):
            total[i] += arriving[i] + products[i].background * (products[i].background_excess if in_lumps else 1.0)
    for i in range(n):
        has_guests = guests[i] > NO_GUESTS * products[i].own + flow.NO_REQUESTS
        flows[flow.GUEST_EXCESS, 0, i] = max(lumps[i], 0.0) / guests[i] if has_guests else products[i].guest_excess


@subroutine
def _early_requests(products: Records, strata: Records, flows: Floats, k: int, i: int) -> tuple[float, float, float]:
    """Product i's requests in stratum k: those before its moment of expiry, all of them, and their excess variance."""
    steady, mean, excess = requests_of(products, strata, flows, k, i)
    late = steady * (np.ceil(products[i].life) - products[i].life) + flows[flow.LATE, k, i]
    return max(mean - late, 0.0), mean, excess


@subroutine
def _over_life(products: Records, strata: Records, flows: Floats, i: int) -> tuple[float, float, float, float]:
    """The mean requests in a period, the share before the moment of expiry, and their mean and excess over a life."""
    product, mean, early, square = products[i], 0.0, 0.0, 0.0
    for k in range(len(strata)):
        before, asked, excess = _early_requests(products, strata, flows, k, i)
        mean, early = mean + strata[k].chance * asked, early + strata[k].chance * before
        square += strata[k].chance * asked * (asked + 1.0 + excess)
    guests, baskets = mean - product.own, mean + product.own * product.own_excess
    traffic = max(square - mean * mean - baskets - guests * product.guest_excess, 0.0)
    baskets += guests * flows[flow.GUEST_EXCESS, 0, i]
    # In part of a period, the baskets' variance shrinks with the time, and the traffic's with its square.
    share, whole_periods = early / mean, np.ceil(product.life) - 1.0
    over_life = (whole_periods + share) * mean
    variance = (whole_periods + share) * baskets + (whole_periods + share * share) * traffic
    return mean, share, over_life, max(variance / over_life - 1.0, 0.0)


@subroutine
def _expiry_at(table: Floats, life: float, stock: float, mean: float, excess: float) -> tuple[float, float, float]:
    return expiry(table, life, stocked_to(empty_shelf(mean, excess), mean, excess, stock), mean, excess)


@subroutine
def _swings(
    product: Record, waste: float, heap: float, early: float, usual: float, excess: float
) -> tuple[float, float, float]:
    """The waste in a stratum with `early` requests before the expiry, and its part in the profit's variance and skew.

    Each such request saves a unit if any was to expire. For the moments, waste is taken to be `heap` or nothing.
    """
    chance, cost = min(2.0 * waste / (heap + 1.0), 1.0), product.waste_cost
    variance, with_sales = waste * (heap - waste), chance * early * (1.0 + excess)
    third = -(cost**3) * variance * (heap - 2.0 * waste)
    return waste - chance * (early - usual), cost * (cost * variance + 2.0 * max(product.margin, 0) * with_sales), third


@subroutine
def spoil(
    table: Floats, products: Records, strata: Records, flows: Floats, units: Floats, presence: Floats, pace: float
) -> float:
    """After a sweep, take off what expires. Returns how far the spill that this causes moved, as a share of sales."""
    moved, sales = 0.0, 1e-300
    for i in range(len(units)):
        product, is_carried = products[i], units[i] > 0 and presence[i] > 0
        waste = gap = share = mean = 0.0
        heap = 1.0
        if is_carried and ages(product):
            mean, share, over_life, life_excess = _over_life(products, strata, flows, i)
            waste, gap, heap = _expiry_at(table, product.life, units[i], over_life, life_excess)
        for k in range(len(strata)):
            own = strata[k].level * product.own * presence[i] * is_carried
            turned_away = own * (1.0 - product.in_date)
            if ages(product):
                turned_away = gap * (np.ceil(product.life) - product.life) * max(own - flows[flow.SPILL, k, i], 0.0)
                flows[flow.SOLD, k, i] *= 1.0 - gap * (1.0 - share)
                early, _, excess = _early_requests(products, strata, flows, k, i)
                swings = _swings(product, waste, heap, early, share * mean, excess)
                flows[flow.WASTE, k, i], flows[flow.WASTE_VARIANCE, k, i], flows[flow.WASTE_SKEW, k, i] = swings
            change = turned_away - flows[flow.EXPIRY_SPILL, k, i]
            flows[flow.EXPIRY_SPILL, k, i] += pace * change
            moved, sales = moved + strata[k].chance * abs(change), sales + strata[k].chance * flows[flow.SOLD, k, i]
    return moved / sales


@subroutine
def find_savings(
    table: Floats, products: Records, strata: Records, flows: Floats, units: Floats, presence: Floats, pace: float
) -> None:
    """What one more request gains by keeping the stock fresh, less the chance that it finds the stock expired."""
    for i in range(len(units)):
        product, saving = products[i], 0.0
        if units[i] > 0 and presence[i] > 0 and ages(product):
            mean, share, over_life, excess = _over_life(products, strata, flows, i)
            more = NUDGE * max(mean, NUDGE / product.life)
            waste, gap, _ = _expiry_at(table, product.life, units[i], over_life, excess)
            less_waste, less_gap, _ = _expiry_at(table, product.life, units[i], over_life + more * product.life, excess)
            missed = min(mean, units[i]) * (less_gap - gap) / more + gap
            saving = product.waste_cost * (waste - less_waste) / more - product.margin * (1.0 - share) * missed
        flows[flow.SAVING, 0, i] += pace * (presence[i] * saving - flows[flow.SAVING, 0, i])


@compiled
def charge_levels(table: Floats, products: Records, strata: Records, flows: Floats, menu: Menu) -> float:
    """Correct a valued menu for what expires. Returns the work done."""
    entries, start = menu
    work = 0.0
    for i in range(len(products)):
        product, first, end = products[i], start[i] + (entries[start[i]].units == 0), start[i + 1]
        # What its own shoppers would bring the others, if they all found it expired.
        elsewhere = 0.0
        for k in range(len(strata)):
            elsewhere += strata[k].weight * strata[k].level * product.own * flows[flow.EXPIRY_WORTH, k, i]
        if not ages(product):
            for e in range(first, end):
                entries[e].value += (1.0 - product.in_date) * elsewhere
            continue
        mean, share, over_life, life_excess = _over_life(products, strata, flows, i)
        walk = empty_shelf(over_life, life_excess)
        work += LEVEL_WORK * (end - first)
        for e in range(first, end):
            entry = entries[e]
            walk = stocked_to(walk, over_life, life_excess, entry.units)
            waste, gap, heap = expiry(table, product.life, walk, over_life, life_excess)
            lost = gap * (1.0 - share) * entry.sales
            entry.value += gap * (np.ceil(product.life) - product.life) * entry.sales / mean * elsewhere
            entry.sales -= lost
            if waste <= 0:
                continue
            for k in range(len(strata)):
                stratum = strata[k]
                early, _, excess = _early_requests(products, strata, flows, k, i)
                wasted, variance, third = _swings(product, waste, heap, early, share * mean, excess)
                entry.value -= stratum.weight * (product.waste_cost * wasted + product.margin * lost * stratum.level)
                entry.value -= stratum.variance_cost * variance + stratum.skew_cost * third
    return work


@compiled
def raise_floors(
    table: Floats,
    products: Records,
    strata: Records,
    flows: Floats,
    choices: Records,
    units: Floats,
    fill_rate: float,
    floors: Floats,
) -> None:
    """Raise floors that ignore expiry until they allow for the requests that come between it and the next delivery."""
    for i in range(len(products)):
        if not ages(products[i]) or products[i].life % 1.0 == 0:
            continue
        step, short = choices[i].step, floors[i] - choices[i].step
        # The table may let the fill rate dip a little as stock rises, and a plan in such a dip must not pass.
        if units[i] > floors[i] and _fill_rate(table, products, strata, flows, i, units[i]) < fill_rate:
            short = units[i]
        # Stride on until there is enough, and then halve the distance.
        enough, stride = HOPELESS_STOCK, step
        while enough - short > step:
            stock = short + min(stride, step * np.ceil((enough - short) / step / 2.0))
            if _fill_rate(table, products, strata, flows, i, stock) >= fill_rate:
                enough = stock
            else:
                short, stride = stock, 2.0 * stride
        floors[i] = max(enough, floors[i])


@subroutine
def _fill_rate(table: Floats, products: Records, strata: Records, flows: Floats, i: int, stock: float) -> float:
    mean, share, over_life, life_excess = _over_life(products, strata, flows, i)
    if mean < flow.NO_REQUESTS:
        return 1.0
    unmet = 0.0
    for k in range(len(strata)):
        _, asked, excess = requests_of(products, strata, flows, k, i)
        unmet += strata[k].chance * stocked_to(empty_shelf(asked, excess), asked, excess, stock)[UNMET]
    gap = _expiry_at(table, products[i].life, stock, over_life, life_excess)[1]
    return (1.0 - unmet / mean) * (1.0 - gap * (1.0 - share))
