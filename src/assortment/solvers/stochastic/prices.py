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
        fixed = variable = 0.0
        for r in range(rows):
            fixed += prices[r] * per_product[r, i]
            variable += prices[r] * per_unit[r, i]
        worst, richest, level = math.inf, -math.inf, 0.0
        for e in range(starts[i], starts[i + 1]):
            menu[e].net = menu[e].value - (fixed + variable * menu[e].level if menu[e].level > 0 else 0.0)
            worst = min(worst, menu[e].value)
            if menu[e].level > 0 and menu[e].value > richest:
                richest, level = menu[e].value, menu[e].level
        least += worst
        stake += abs(menu[starts[i]].value) + (abs(richest) if level > 0 else 0.0)
        for r in range(rows):
            natural[r] += abs(per_product[r, i]) + abs(per_unit[r, i]) * level
    directions, normal, size = np.zeros((rows, rows)), np.zeros(rows), np.zeros(rows)
    for r in range(rows):
        directions[r, r], size[r] = 1.0, stake / natural[r] if natural[r] > 0 else 1.0
    promise = math.inf
    for _ in range(MOST_PASSES if rows > 1 else 1):
        before = promise
        for line in range(rows):
            direction = directions[line]
            back, ahead, paid, length = -math.inf, math.inf, 0.0, 1e-300
            for r in range(rows):
                length = max(length, abs(direction[r]) / (0.04 * prices[r] + 0.002 * size[r]))
            stop_back = stop_ahead = 0
            for r in range(rows):
                paid += prices[r] * limit[r]
                direction[r] = direction[r] / length if abs(direction[r]) > 1e-12 * length * size[r] else 0.0
                if direction[r] != 0:
                    to_zero, to_top = -prices[r] / direction[r], max(HIGHEST * size[r] - prices[r], 0.0) / direction[r]
                    if min(to_zero, to_top) > back:
                        back, stop_back = min(to_zero, to_top), r
                    if max(to_zero, to_top) < ahead:
                        ahead, stop_ahead = max(to_zero, to_top), r
            step, promise, blocked = _descend(menu, starts, limits, direction, back, ahead, PRECISION * stake, normal)
            promise += paid
            if blocked:
                normal[stop_ahead if blocked > 0 else stop_back] = 1.0
            across = 0.0
            for r in range(rows):
                prices[r] = max(prices[r] + step * direction[r], 0.0)
                across += normal[r] * direction[r]
            # The line ended on a crease. Turn the other directions to run along it, as the dual simplex method would.
            for other in range(rows):
                overlap = 0.0
                for r in range(rows):
                    overlap += normal[r] * directions[other, r]
                for r in range(rows if other != line and across != 0 else 0):
                    directions[other, r] -= overlap / across * direction[r]
        if promise < least - 1e-3 * stake:
            for r in range(rows):
                prices[r] = 0.0
            return -math.inf
        if before - promise < 10 * PRECISION * stake:
            break
    return promise


@compiled
def _descend(
    menu: Records,
    starts: Ints,
    limits: Limits,
    direction: Floats,
    back: float,
    ahead: float,
    precision: float,
    normal: Floats,
) -> tuple[float, float, int]:
    """The best step from `back` to `ahead` along a direction, found by intersecting tangents, and its promise.

    The last result is -1 or 1 if it stopped at an end. If not, `normal` is how the use of the limits jumps there.
    """
    per_product, per_unit, limit = limits
    n, income = len(starts) - 1, 0.0
    for r in range(len(limit)):
        income, normal[r] = income + direction[r] * limit[r], 0.0
    for i in range(n):
        fixed = variable = 0.0
        for r in range(len(limit)):
            fixed += direction[r] * per_product[r, i]
            variable += direction[r] * per_unit[r, i]
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            menu[e].tilt = fixed + variable * menu[e].level if menu[e].level > 0 else 0.0
    step, best_step, best, blocked = 0.0, 0.0, math.inf, 0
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
        blocked = -1 if slope > 0 and step <= back else 1 if slope < 0 and step >= ahead else 0
        if slope == 0 or blocked:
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
    for i in range(n if left_slope < 0 < right_slope and len(limit) > 1 else 0):
        one = other = menu[starts[i]]
        for e in range(starts[i] + 1, starts[i + 1]):
            one = menu[e] if menu[e].net - left * menu[e].tilt > one.net - left * one.tilt else one
            other = menu[e] if menu[e].net - right * menu[e].tilt > other.net - right * other.tilt else other
        # A tie that lasts all along the line is an earlier crease.
        for r in range(len(limit) if one.tilt - other.tilt > 1e-6 * (right_slope - left_slope) else 0):
            carried = (one.level > 0) - (other.level > 0)
            normal[r] += per_product[r, i] * carried + per_unit[r, i] * (one.level - other.level)
    for e in range(starts[n] if best_step != 0 else 0):
        menu[e].net -= best_step * menu[e].tilt
    return best_step, best, blocked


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
