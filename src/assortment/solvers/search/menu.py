"""The stock levels that each product may choose from."""

import math
from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Record, Records
from assortment.compiled import compiled, subroutine
from assortment.problem import Problem

# What the search allows a product, and what it adds to the model's objective. Units are floats, but always whole.
CHOICE = np.dtype(
    [
        ("required", float),  # 1 if it may not be left out
        ("lowest", float),  # units, if carried. The search narrows these two as it goes
        ("highest", float),
        ("centre", float),  # the units around which its menu is finest
        ("floor", float),  # the units that the forecast demands, if carried
        ("least", float),
        ("step", float),
        ("unit_space", float),
        ("paddable", float),  # 1 if a space share may call for stock that does not sell
        ("carry_bonus", float),  # for being carried; below 0 if that is a change
        ("idle_cost", float),  # for each unit, on top of its storage
        ("stake", float),  # the size of its margin
        ("own", float),  # its first-choice demand
    ]
)
ENTRY = np.dtype(
    [
        ("units", float),
        ("space", float),
        ("sales", float),
        ("value", float),  # to the whole shelf, less `penalty`
        ("penalty", float),  # for lying far from the plan around which the menu was made
        ("reduced", float),  # the value, less what it pays at the limits' prices
        ("slope", float),  # how fast that payment rises along the direction in which the prices are moving
    ]
)

# Tie-breaks. A unit must sell about once in this many periods to be worth shelving, even where storage is free.
IDLE_PERIODS = 1000.0
# A change of range must gain this share of an average product's margin.
CHANGE_COST = 1e-5

# Beyond the nearest steps, a menu moves away from its centre in strides that grow by this ratio.
STRIDE_RATIO, MOST_STRIDES = 2.5, 10
# No stride is shorter than the lesser of these shares of the requests' standard deviation and of the centre.
FINEST_OF_DEVIATION, FINEST_OF_CENTRE = 0.05, 0.01
# Sales bend sharply at the mean requests if those are this many standard deviations or more.
SHARP_BEND = 6.0
# A centre further than this many deviations from such a bend gets levels at these deviations from it.
FAR_FROM_BEND, ACROSS_BEND = 1.5, (-0.7, 0.3, 1.3)


class Menu(NamedTuple):
    """Product i's entries are entries[start[i]:start[i + 1]], by rising units. The first is 0 unless it is required."""

    entries: Records
    start: Ints


def choices_of(problem: Problem) -> Records:
    rules, stock, own = problem.constraints, problem.stock, problem.first_choice
    choices = np.zeros(problem.size, CHOICE)
    choices["required"], choices["paddable"] = rules.required, rules.paddable
    choices["lowest"] = choices["least"] = stock.least
    choices["highest"] = stock.fitting(problem.limits.room) * rules.allowed
    choices["step"], choices["unit_space"] = stock.step, stock.unit_space
    choices["centre"] = choices["own"] = own
    choices["stake"] = stake = np.abs(problem.margin)

    demand = own.sum()
    change_cost = CHANGE_COST * (stake @ own / problem.size or 1.0)
    least_cost = stake * (min(demand / problem.size, 1.0) / IDLE_PERIODS) + change_cost / (1.0 + demand)
    choices["idle_cost"] = idle_cost = np.maximum(least_cost - problem.storage_cost, 0.0)
    if problem.current is not None:
        choices["carry_bonus"] = np.where(problem.current, change_cost + idle_cost * stock.least, -change_cost)
    return choices


def copy_of(choices: Records) -> Records:
    """numpy copies records field by field, which takes ten times as long."""
    return choices.view(float).copy().view(CHOICE)


def new_menu(n: int, most_entries: int) -> Menu:
    return Menu(np.empty(n * most_entries, ENTRY), np.zeros(n + 1, np.int64))


def most_entries(near: int) -> int:
    """Those to each side of the centre, those across the bend, and none, the lowest, the centre and the highest."""
    return 2 * (near + MOST_STRIDES) + len(ACROSS_BEND) + 4


@subroutine
def space_of(choice: Record, units: float) -> float:
    """`StockLevels.space_of`, for one product."""
    return float(choice.unit_space * units)


@subroutine
def tie_break(choice: Record, units: float) -> float:
    return choice.carry_bonus - choice.idle_cost * units if units > 0 else 0.0


@compiled
def list_levels(choices: Records, requests: Floats, near: int, menu: Menu) -> None:
    """Give each product its entries, valued at their tie-breaks alone. `requests` is from `Forecast.requests`."""
    entries, start = menu
    end, distances = 0, np.empty(near + MOST_STRIDES)
    for i in range(len(choices)):
        choice, start[i] = choices[i], end
        if not choice.required:
            entries[end].units = 0.0
            end += 1
        if choice.required or max(choice.lowest, choice.floor) <= choice.highest:
            end = _add_levels(choice, requests[0, i], requests[1, i], requests[2, i], near, distances, entries, end)
        for e in range(start[i], end):
            entry = entries[e]
            entry.space, entry.value = space_of(choice, entry.units), tie_break(choice, entry.units)
            entry.sales = entry.penalty = 0.0
    start[len(choices)] = end


@subroutine
def _add_levels(
    choice: Record,
    mean: float,
    deviation: float,
    ample: float,
    near: int,
    distances: Floats,
    entries: Records,
    end: int,
) -> int:
    """Write one product's levels from entries[end] on, and return the new end."""
    step, low = choice.step, max(choice.lowest, choice.floor)
    centre = math.floor(choice.centre / step) * step
    useful = math.inf if choice.paddable else max(math.ceil(ample / step) * step, centre)
    high = max(low, min(choice.highest, useful))
    centre = min(max(centre, low), high)

    # `near` single steps, then strides. Those take the same space for all products, so one can give what another takes.
    reach, count = max(centre - low, high - centre) / step, 0
    while count < min(near, reach):
        distances[count] = count + 1.0
        count += 1
    if reach > near + 1:
        finest = min(FINEST_OF_DEVIATION * deviation, FINEST_OF_CENTRE * centre) / step
        finest = max(finest, near + 1.0, reach / STRIDE_RATIO**MOST_STRIDES)
        stride = 1.0 / (choice.unit_space * step)
        while stride > finest:
            stride /= STRIDE_RATIO
        while stride < finest:
            stride *= STRIDE_RATIO
        while stride < reach and count < len(distances):
            distances[count] = stride
            stride *= STRIDE_RATIO
            count += 1

    first = end
    entries[first].units = low
    end += 1
    for k in range(-count, count + 1):
        steps = 0.0 if k == 0 else distances[k - 1] if k > 0 else -distances[-k - 1]
        units = min(centre + math.floor(steps) * step, high)
        if units > entries[end - 1].units:
            entries[end].units = units
            end += 1
    is_far_flung = count >= near + 3
    if choice.paddable or is_far_flung or high - entries[end - 1].units <= step:
        end = _insert(high, entries, first, end)
    if mean > SHARP_BEND * deviation and abs(centre - mean) > FAR_FROM_BEND * deviation:
        for deviations in ACROSS_BEND:
            end = _insert(min(math.ceil((mean + deviations * deviation) / step) * step, high), entries, first, end)
    return end


@subroutine
def _insert(units: float, entries: Records, first: int, end: int) -> int:
    """Keep entries[first:end] rising, and return the new end. A level below the first or a repeat is left out."""
    if units <= entries[first].units:
        return end
    at = end
    while entries[at - 1].units > units:
        at -= 1
    if entries[at - 1].units == units:
        return end
    for e in range(end, at, -1):
        entries[e].units = entries[e - 1].units
    entries[at].units = units
    return end + 1


@subroutine
def entry_for(menu: Menu, i: int, units: float) -> int:
    """Product i's first entry with so many units or more, or else its last."""
    e = menu.start[i]
    while e + 1 < menu.start[i + 1] and menu.entries[e].units < units:
        e += 1
    return int(e)


@compiled
def look_up(menu: Menu, units: Floats, sales: Floats) -> float:
    """The menu's value for a plan, before any penalty. Its sales go to `sales`."""
    value = 0.0
    for i in range(len(units)):
        entry = menu.entries[entry_for(menu, i, units[i])]
        value, sales[i] = value + entry.value + entry.penalty, entry.sales
    return value


def penalise_change(menu: Menu, sales: Floats, weight: Floats) -> None:
    """A menu is less to be trusted the further it moves each product's sales from where they were when it was made."""
    entries, counts = menu.entries[: menu.start[-1]], menu.start[1:] - menu.start[:-1]
    penalty = weight.repeat(counts) * (entries["sales"] - sales.repeat(counts)) ** 2
    entries["value"] += entries["penalty"] - penalty
    entries["penalty"] = penalty
