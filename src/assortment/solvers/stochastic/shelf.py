"""A problem in the form that the compiled code reads. Stock levels are floats there, but always whole."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import TOLERANCE, Floats, Ints, Mask
from assortment.compiled import compiled
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.stochastic.traffic import Records, traffic_strata
from assortment.substitution import Substitution

PRODUCT = np.dtype(
    [
        ("margin", float),
        ("own", float),  # first-choice demand at mean traffic
        ("background", float),  # demand diverted from the products that a shortlist leaves out
        ("own_excess", float),  # dispersion - 1
        ("guest_excess", float),  # the same for the demand diverted to it
        ("space", float),
        ("storage", float),
        ("pack", float),
        ("least", float),
        ("most", float),
        ("idle_cost", float),  # the least that a unit is taken to cost, less its storage
        ("loyalty", float),  # the tie-break for carrying it
        ("stretches", float),  # 1 if a space share may call for stock that does not sell
    ]
)

# A unit must sell about once in this many periods to be worth shelving, even where storage is free.
IDLE_PERIODS = 1000.0
# A change of range must gain this share of an average product's margin.
CHANGE_COST = 1e-5


class Shelf(NamedTuple):
    """The products and their shoppers."""

    products: Records
    strata: Records
    alpha: Substitution
    beta: Substitution
    delta: float


class Limits(NamedTuple):
    """per_product @ carried + per_unit @ units ≤ limit. The first row is the capacity."""

    per_product: Floats
    per_unit: Floats
    limit: Floats


def as_shelf(problem: Problem, options: Options) -> Shelf:
    """Enough to value a plan."""
    products = np.zeros(problem.size, PRODUCT)
    products["margin"], products["own"] = problem.margin, problem.first_choice
    products["storage"] = problem.storage_cost
    products["own_excess"] = products["guest_excess"] = excess = problem.dispersion - 1.0
    if problem.delta and excess.min() < excess.max():
        products["guest_excess"] = _guest_excess(problem, excess)
    return Shelf(products, traffic_strata(problem, options), problem.alpha, problem.beta, problem.delta)


def as_search_shelf(problem: Problem, options: Options) -> tuple[Shelf, Limits]:
    """Enough to look for a plan."""
    shelf, rules, n = as_shelf(problem, options), problem.constraints, problem.size
    products, capacity = shelf.products, problem.capacity * (1 + TOLERANCE / 2)
    products["space"], products["pack"], products["least"] = problem.space, problem.case_pack, problem.min_stock
    cases = np.floor(np.minimum(capacity / problem.space, 1e15) / problem.case_pack)
    products["most"] = cases * problem.case_pack * rules.allowed
    stake, demand = np.abs(problem.margin), problem.first_choice.sum()
    change_cost = CHANGE_COST * (stake @ problem.first_choice / n or 1.0)
    floor = stake * (min(demand / n, 1.0) / IDLE_PERIODS) + change_cost / (1.0 + demand)
    products["idle_cost"] = idle_cost = np.maximum(floor - problem.storage_cost, 0.0)
    if problem.current is not None:
        products["loyalty"] = np.where(problem.current, change_cost + idle_cost * problem.min_stock, -change_cost)

    counted = int(rules.max_products < n)
    first = 1 + counted
    per_product, per_unit = np.zeros((2, first + len(rules.limit), n))
    limit = np.full(len(per_unit), rules.max_products + 1e-6)
    per_unit[0], limit[0] = problem.space, capacity
    per_product[1:first] = 1.0
    if len(rules.limit):
        per_product[first:], per_unit[first:] = rules.per_product, rules.per_unit
        limit[first:] = rules.limit + TOLERANCE / 2
        products["stretches"] = (rules.per_unit < 0).any(axis=0)
    return shelf, Limits(per_product, per_unit, limit)


def shortlisted(shelf: Shelf, limits: Limits, kept: Mask) -> tuple[Shelf, Limits]:
    """The same shelf with the other products out of the range for good."""
    positions = np.flatnonzero(kept)
    products = shelf.products.take(positions)
    products["background"] += shelf.delta * shelf.alpha.inflow(shelf.products["own"] * ~kept)[positions]
    alpha = _among(shelf.alpha, positions)
    beta = alpha if shelf.beta is shelf.alpha else _among(shelf.beta, positions)
    narrow = Limits(limits.per_product.take(positions, 1), limits.per_unit.take(positions, 1), limits.limit)
    return Shelf(products, shelf.strata, alpha, beta, shelf.delta), narrow


def spread(units: Floats, kept: Mask) -> Ints:
    """A shortlist's units, among all the products."""
    among_all = np.zeros(len(kept), np.int64)
    among_all[kept] = units
    return among_all


@compiled
def check(products: Records, limits: Limits, units: Floats) -> tuple[float, bool]:
    """A plan's tie-breaks, and whether it is within the limits."""
    tie_breaks, within = 0.0, True
    for i in range(len(units)):
        tie_breaks += products[i].loyalty * (units[i] > 0) - products[i].idle_cost * units[i]
        within = within and units[i] <= products[i].most
    for r in range(len(limits.limit)):
        used = 0.0
        for i in range(len(units)):
            used += limits.per_product[r, i] * (units[i] > 0) + limits.per_unit[r, i] * units[i]
        within = within and used <= limits.limit[r]
    return tie_breaks, within


def _guest_excess(problem: Problem, excess: Floats) -> Floats:
    """Diverted shoppers bring their baskets along. The mix is taken as if every product were missing."""
    guests, lumps = (problem.alpha.inflow(problem.first_choice * by) for by in (1.0, excess))
    if problem.beta is not problem.alpha:
        guests += problem.beta.inflow(problem.first_choice)
        lumps += problem.beta.inflow(problem.first_choice * excess)
    mixed: Floats = np.minimum(np.maximum(lumps / np.maximum(guests, 1e-300), excess.min()), excess.max())
    return mixed


def _among(matrix: Substitution, positions: Ints) -> Substitution:
    layers = matrix.weight[positions], matrix.group.take(positions, 1), matrix.share.take(positions, 1)
    return Substitution(*layers, matrix.group_count, *_pairs_among(*matrix[-3:], positions))


@compiled
def _pairs_among(row_start: Ints, target: Ints, rate: Floats, positions: Ints) -> tuple[Ints, Ints, Floats]:
    rank = np.zeros(len(row_start), np.int64)
    for k in range(len(positions)):
        rank[positions[k]] = k + 1
    new_start = np.zeros(len(positions) + 1, np.int64)
    new_target, new_rate, count = np.empty(len(target), np.int64), np.empty(len(target)), 0
    for k in range(len(positions)):
        for pair in range(row_start[positions[k]], row_start[positions[k] + 1]):
            if rank[target[pair]]:
                new_target[count], new_rate[count] = rank[target[pair]] - 1, rate[pair]
                count += 1
        new_start[k + 1] = count
    return new_start, new_target[:count], new_rate[:count]
