"""The price of shelf space and of each rule: the Lagrange multipliers of a menu's limits."""

import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.stochastic.shelf import Limits
from assortment.solvers.stochastic.traffic import Records

MOST_PASSES = 10
PRECISION = 1e-7
# A price stops at this many times its natural size: by then the menu cannot meet the limit.
HIGHEST = 1e4


@compiled
def set_prices(menu: Records, starts: Ints, limits: Limits, prices: Floats) -> float:
    """Move the prices to where no choice from the menu can promise less, and set each entry's `net`.

    Returns that promise, which bounds the value of any choice within the limits; -inf if there is no such choice.
    """
    per_product, per_unit, limit = limits
    rows, n = per_unit.shape
    stake, least, natural = 1e-100, 0.0, np.zeros(rows)
    for i in range(n):
        top = menu[starts[i + 1] - 1]
        stake += abs(top.value) + abs(menu[starts[i]].value)
        fixed = variable = 0.0
        for r in range(rows):
            natural[r] += abs(per_product[r, i]) + abs(per_unit[r, i]) * top.level
            fixed += prices[r] * per_product[r, i]
            variable += prices[r] * per_unit[r, i]
        worst = math.inf
        for e in range(starts[i], starts[i + 1]):
            menu[e].net = menu[e].value - (fixed + variable * menu[e].level if menu[e].level > 0 else 0.0)
            worst = min(worst, menu[e].value)
        least += worst
    direction, drift = np.zeros(rows), np.zeros(rows)
    promise = math.inf
    for _ in range(MOST_PASSES):
        before, moved = promise, 0
        # One price at a time, and then all along the way that they just went, to cut a zigzag short.
        for line in range(rows + 1):
            if line == rows and moved < 2:
                break
            back, ahead, paid = -math.inf, math.inf, 0.0
            for r in range(rows):
                size = stake / natural[r] if natural[r] > 0 else 0.0
                if line < rows:
                    direction[r] = (0.04 * prices[r] if prices[r] > 0 else 0.1 * size) if r == line else 0.0
                else:
                    direction[r] = drift[r]
                paid += prices[r] * limit[r]
                if direction[r] != 0:
                    to_zero, to_top = -prices[r] / direction[r], max(HIGHEST * size - prices[r], 0.0) / direction[r]
                    back, ahead = max(back, min(to_zero, to_top)), min(ahead, max(to_zero, to_top))
            step, promise = _descend(menu, starts, limits, direction, back, ahead, PRECISION * stake)
            promise += paid
            moved += step != 0
            for r in range(rows):
                prices[r] = max(prices[r] + step * direction[r], 0.0)
                if r == line:
                    drift[r] = step * direction[r]
        if promise < least - 1e-3 * stake:
            for r in range(rows):
                prices[r] = 0.0
            return -math.inf
        if moved == 0 or rows == 1 or before - promise < 30 * PRECISION * stake:
            break
    return promise


@compiled
def _descend(
    menu: Records, starts: Ints, limits: Limits, direction: Floats, back: float, ahead: float, precision: float
) -> tuple[float, float]:
    """The best step from `back` to `ahead` along a direction, found by intersecting tangents, and its promise."""
    per_product, per_unit, limit = limits
    n, income = len(starts) - 1, 0.0
    for r in range(len(limit)):
        income += direction[r] * limit[r]
    for i in range(n):
        fixed = variable = 0.0
        for r in range(len(limit)):
            fixed += direction[r] * per_product[r, i]
            variable += direction[r] * per_unit[r, i]
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            menu[e].tilt = fixed + variable * menu[e].level if menu[e].level > 0 else 0.0
    step, best_step, best = 0.0, 0.0, math.inf
    left = right = left_height = right_height = left_slope = right_slope = 0.0
    for _ in range(50):
        height, slope = step * income, income
        for i in range(n):
            top, tilt = -math.inf, 0.0
            for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                net = menu[e].net - step * menu[e].tilt
                top, tilt = (net, menu[e].tilt) if net > top else (top, tilt)
            height, slope = height + top, slope - tilt
        if height < best:
            best_step, best = step, height
        if slope == 0 or (slope > 0 and step <= back) or (slope < 0 and step >= ahead):
            break
        if slope < 0:
            left, left_height, left_slope = step, height, slope
        else:
            right, right_height, right_slope = step, height, slope
        if right_slope == 0:
            step = min(4.0 * step + 1.0, ahead)
        elif left_slope == 0:
            step = max(4.0 * step - 1.0, back)
        else:
            step = (right_height - left_height + left_slope * left - right_slope * right) / (left_slope - right_slope)
            if best - (left_height + left_slope * (step - left)) <= precision:
                break
    for e in range(starts[n] if best_step != 0 else 0):
        menu[e].net -= best_step * menu[e].tilt
    return best_step, best


@compiled
def take_favourites(
    menu: Records, starts: Ints, limits: Limits, choices: Records, units: Floats, keenness: Floats
) -> None:
    """Let each product take its best entry at the prices, and anchor its next menu on its best stock.

    `keenness` is what that stock earns over not being carried.
    """
    space, spare = limits.per_unit[0], limits.limit[0]
    for i in range(len(units)):
        absent, present = -math.inf, -math.inf
        for e in range(starts[i], starts[i + 1]):
            if menu[e].level == 0:
                absent = menu[e].net
            elif menu[e].net > present:
                present, choices[i].anchor = menu[e].net, menu[e].level
        keenness[i] = present - absent
        units[i] = choices[i].anchor if present > absent else 0.0
        spare -= space[i] * units[i]
    # The product at the margin may be indifferent along a long stride: anchor it where the shelf is just full.
    cheapest, marginal, towards = math.inf, -1, 0.0
    for i in range(len(units)):
        top = -math.inf
        for e in range(starts[i], starts[i + 1]):
            top = max(top, menu[e].net)
        for e in range(starts[i], starts[i + 1]):
            taken = space[i] * (menu[e].level - units[i])
            if taken * spare > 0 and top - menu[e].net < cheapest * abs(taken):
                cheapest, marginal, towards = (top - menu[e].net) / abs(taken), i, menu[e].level
    if marginal >= 0:
        full = units[marginal] + spare / space[marginal]
        if min(units[marginal], towards) < full < max(units[marginal], towards):
            choices[marginal].anchor = full


@compiled
def soft_presence(products: Records, choices: Records, keenness: Floats, softness: float) -> Floats:
    """From 0 to 1 as keenness goes from minus to plus `softness` times the margin that the product turns over."""
    presence = np.empty(len(keenness))
    for i in range(len(keenness)):
        turnover = abs(products[i].margin) * min(products[i].own + products[i].background, choices[i].anchor)
        # A slight lean parts identical twins.
        lean = 0.04 * (i * 0.6180339887 % 1.0 - 0.5)
        presence[i] = min(max(0.5 + lean + 0.5 * keenness[i] / (softness * turnover + 1e-100), 0.0), 1.0)
    return presence
