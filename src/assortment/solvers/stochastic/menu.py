"""Each product's choices of stock, and what each is worth to the shelf if the other products stay as they are."""

import math

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.solvers.stochastic.demand import SLOPE, UNMET, ample_stock, empty_shelf, is_summed, stocked_to
from assortment.solvers.stochastic.flows import (
    ARRIVING,
    FINAL_ARRIVING,
    MISSING_WORTH,
    SPILL_WORTH,
    requests,
    time_sold_out,
)
from assortment.solvers.stochastic.risk import noise_share
from assortment.solvers.stochastic.traffic import Records

# Product i's entries are menu[starts[i]:starts[i + 1]], by rising level. `value` is `worth` less any charge for
# changing the plan, `net` is that less the price of the limits, and `tilt` is how `net` falls as the prices move.
ENTRY = np.dtype([(name, float) for name in ("level", "sold", "worth", "value", "net", "tilt")])

# What the search allows a product: `lowest` to `highest` units, or none unless it is required.
# Its menu is finest around `anchor`.
CHOICES = ("required", "lowest", "highest", "anchor")
CHOICE = np.dtype([(name, float) for name in CHOICES])

RUNG_RATIO = 2.5
MOST_RUNGS = 10


def menu_size(near: int) -> int:
    """The most entries that a product gets."""
    return 2 * (near + MOST_RUNGS) + 7


@compiled
def list_levels(
    products: Records, strata: Records, flows: Floats, choices: Records, near: int, menu: Records, starts: Ints
) -> None:
    """Offer `near` cases to each side of the anchor, and then ever longer strides.

    The strides are the same amounts of space for all products, so that one can give what another takes.
    """
    end, rungs = 0, np.empty(near + MOST_RUNGS)
    for i in range(len(products)):
        product, choice = products[i], choices[i]
        starts[i], pack = end, product.pack
        if not choice.required:
            menu[end].level = 0.0
            end += 1
        if choice.lowest > choice.highest and not choice.required:
            continue
        _, mean, excess = requests(products, strata, flows, len(strata) - 1, i)
        low, anchor = choice.lowest, math.floor(choice.anchor / pack) * pack
        useful = max(math.ceil(ample_stock(mean, excess) / pack) * pack, anchor)
        high = max(low, choice.highest if product.stretches else min(choice.highest, useful))
        anchor = min(max(anchor, low), high)

        case, spread, count = product.space * pack, math.sqrt(mean * (1.0 + excess)), 0
        reach = max(anchor - low, high - anchor) / pack
        while count < min(near, reach):
            rungs[count] = count + 1.0
            count += 1
        if reach > near + 1:
            finest = max(near + 1.0, reach * RUNG_RATIO**-MOST_RUNGS, min(0.05 * spread, 0.01 * anchor) / pack)
            stride = RUNG_RATIO ** float(math.ceil(math.log(finest * case) / math.log(RUNG_RATIO))) / case
            while stride < reach and count < len(rungs):
                rungs[count] = stride
                stride *= RUNG_RATIO
                count += 1
        last = menu[end].level = low
        end += 1
        for step in range(-count, count + 2):
            if step > count:
                level = high if product.stretches or high - last <= pack or count >= near + 3 else last
            else:
                cases = 0.0 if step == 0 else rungs[step - 1] if step > 0 else -rungs[-step - 1]
                level = min(anchor + math.floor(cases) * pack, high)
            if level > last:
                last = menu[end].level = level
                end += 1
        # A fast seller's sales bend sharply at its mean demand, and strides from afar would step over the bend.
        for z in range(3 if 6.0 * spread < mean and abs(anchor - mean) > 1.5 * spread else 0):
            level, at = math.ceil((mean + (z - 0.7) * spread) / pack) * pack, end
            while low < level <= high and menu[at - 1].level > level:
                at -= 1
            if low < level <= high and menu[at - 1].level < level:
                for e in range(end, at, -1):
                    menu[e].level = menu[e - 1].level
                menu[at].level = level
                end += 1
    starts[len(products)] = end


@compiled
def value_levels(products: Records, strata: Records, flows: Floats, menu: Records, starts: Ints) -> float:
    """From appraised flows: a level earns its own sales, and what the shoppers that it turns away buy instead.

    Returns the work done.
    """
    work = 0.0
    for i in range(len(products)):
        product = products[i]
        first, end = starts[i], starts[i + 1]
        for e in range(first, end):
            menu[e].sold = 0.0
            menu[e].worth = product.loyalty - (product.storage + product.idle_cost) * menu[e].level
        if menu[first].level == 0:
            menu[first].worth = 0.0
            for k in range(len(strata)):
                menu[first].worth += strata[k].weight * strata[k].level * product.own * flows[MISSING_WORTH, k, i]
            first += 1
        for k in range(len(strata) if first < end else 0):
            stratum, spill_worth = strata[k], flows[SPILL_WORTH, k, i]
            steady, mean, excess = requests(products, strata, flows, k, i)
            own, arriving, final = stratum.level * product.own, flows[ARRIVING, k, i], flows[FINAL_ARRIVING, k, i]
            walk = empty_shelf(mean, excess)
            work += 0.1 + (end - first) * (0.015 if is_summed(mean, excess) else 0.05)
            for e in range(first, end):
                entry = menu[e]
                walk = stocked_to(walk, mean, excess, entry.level)
                sold, spill = mean - walk[UNMET], own * time_sold_out(walk[UNMET], walk[SLOPE], steady, arriving, final)
                entry.sold += stratum.chance * sold
                entry.worth += stratum.weight * (product.margin * sold + spill_worth * spill)
                if stratum.variance_cost != 0:
                    variance, third = noise_share(walk, mean, excess, product.margin, spill, spill_worth)
                    entry.worth -= stratum.variance_cost * variance + stratum.skew_cost * third
        for e in range(starts[i], end):
            menu[e].value = menu[e].worth
    return work


@compiled
def read_off(menu: Records, starts: Ints, units: Floats, sold: Floats) -> float:
    """The menu's worth for a plan. Its sales go to `sold`."""
    worth = 0.0
    for i in range(len(units)):
        e = starts[i]
        while e + 1 < starts[i + 1] and menu[e].level < units[i]:
            e += 1
        worth, sold[i] = worth + menu[e].worth, menu[e].sold
    return worth


@compiled
def charge_for_change(menu: Records, starts: Ints, sold: Floats, caution: Floats) -> None:
    """A menu is less to be trusted the further it moves sales from where they were when it was made."""
    for i in range(len(sold)):
        for e in range(starts[i], starts[i + 1]):
            menu[e].value = menu[e].worth - caution[i] * (menu[e].sold - sold[i]) ** 2


@compiled
def fill_floors(products: Records, strata: Records, flows: Floats, fill_rate: float) -> Floats:
    """The least stock with which each product would reach the fill rate, at the requests that it now gets."""
    floors = np.empty(len(products))
    for i in range(len(products)):
        pack = products[i].pack
        _, mean, excess = requests(products, strata, flows, len(strata) - 1, i)
        short = products[i].least / pack - 1.0
        enough = short + 1.0 + math.ceil(2.0 * ample_stock(mean, excess) / pack)
        while enough - short > 1:
            cases, spare = float(math.floor((short + enough) / 2.0)), 1e-90
            for k in range(len(strata)):
                _, mean, excess = requests(products, strata, flows, k, i)
                unmet = stocked_to(empty_shelf(mean, excess), mean, excess, cases * pack)[UNMET]
                spare += strata[k].chance * ((1.0 - fill_rate) * mean - unmet)
            short, enough = (short, cases) if spare >= 0 else (cases, enough)
        floors[i] = enough * pack
    return floors
