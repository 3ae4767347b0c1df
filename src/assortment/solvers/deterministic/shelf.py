"""A deterministic shelf as flat arrays, and the value of a range, for the compiled searches."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.compiled import compiled, subroutine
from assortment.problem import Problem
from assortment.solvers.core.diversion import send
from assortment.solvers.core.facings import places
from assortment.solvers.core.stock import ROUNDING
from assortment.substitution import Substitution

# The rows of a range's stock.
UNITS, PLACES = range(2)


class DeterministicShelf(NamedTuple):
    """Every limit is a row of per_product @ carried + per_place @ places(units) ≤ limit. Row 0 is the capacity.

    Rows are scaled so that their terms add up to about 1, and a range (`carried`) is held as 0.0 and 1.0.
    Diverted demand reaches product i as pool_share[i] · L, where the pool L is the sum of `pool_supply`
    over the products not carried, and through the `local` flows, which rank-one substitution lacks.
    Profit, in the searches that read this, is after the cost of changes.
    """

    margin: Floats
    storage_cost: Floats
    first_choice: Floats
    min_stock: Floats
    step: Floats
    per_facing: Floats
    change_saving: Floats
    if_empty: float  # the profit of an empty shelf
    required: Mask
    allowed: Mask
    per_product: Floats
    per_place: Floats
    limit: Floats
    paddable: Ints  # the products of which stock beyond demand could help to meet a space share
    leaving: Floats  # those who try a second choice if the product is not carried
    pool_supply: Floats
    pool_share: Floats
    local: Substitution
    has_local: bool
    has_facings: bool


def as_shelf(problem: Problem, *, padding: bool = True) -> DeterministicShelf:
    n, rules, alpha = problem.size, problem.constraints, problem.alpha
    leaving = problem.delta * problem.first_choice
    pooled = int(len(alpha.group) > 0 and (alpha.group[0] == alpha.group[0, 0]).all())
    local = alpha._replace(group=alpha.group[pooled:].copy(), share=alpha.share[pooled:].copy())

    per_product, per_space = problem.limits.dense()
    per_place = per_space * problem.space
    # A space share's limit is 0, so it needs an allowance for rounding that grows with its terms.
    limit = problem.limits.limit + 1e-13 * np.abs(per_place) @ problem.first_choice * (per_space < 0).any(axis=1)
    stock = np.maximum(problem.min_stock, problem.first_choice - ROUNDING)
    allowed = rules.allowed & (problem.stock.space_of(stock) <= problem.limits.room)
    scale = (np.abs(per_product) + np.abs(per_place) * stock) @ allowed
    scale[scale == 0] = 1.0
    return DeterministicShelf(
        margin=problem.margin,
        storage_cost=problem.storage_cost,
        first_choice=problem.first_choice,
        min_stock=problem.min_stock.astype(np.float64),
        step=problem.stock.step.astype(np.float64),
        per_facing=problem.stock.per_facing.astype(np.float64),
        change_saving=problem.change_saving,
        if_empty=-float(problem.drop_cost.sum()),
        required=rules.required,
        allowed=allowed,
        per_product=per_product / scale[:, None],
        per_place=per_place / scale[:, None],
        limit=limit / scale,
        paddable=np.flatnonzero(rules.paddable & allowed & padding),
        leaving=leaving,
        pool_supply=leaving * alpha.share[0] * alpha.weight.sum() if pooled else np.zeros(n),
        pool_share=alpha.weight / (alpha.weight.sum() or 1.0),
        local=local,
        has_local=bool(leaving.any() and len(local.group) + len(local.rate)),
        has_facings=problem.stock.has_facings,
    )


def stocked(shelf: DeterministicShelf, carried: Floats) -> tuple[Floats, float]:
    """The units for a range of 0s and 1s, and its profit: -inf if it breaks a limit."""
    inflow, stock, excess = np.empty(len(carried)), np.empty((2, len(carried))), np.empty(len(shelf.limit))
    divert(shelf, carried, inflow)
    profit = assess(shelf, carried, inflow, stock, excess)
    is_allowed = (shelf.required <= carried).all() and (carried <= shelf.allowed).all()
    return stock[UNITS], profit if is_allowed and excess.max() <= 0 else -np.inf


@subroutine
def stock_for(requests: float, min_stock: float, step: float) -> float:
    return max(min_stock, float(np.ceil((requests - ROUNDING) / step)) * step)


@compiled
def divert(shelf: DeterministicShelf, carried: Floats, inflow: Floats) -> None:
    """The diverted demand that each product would get if it were carried."""
    pool = 0.0
    for j in range(len(carried)):
        pool += shelf.pool_supply[j] * (1.0 - carried[j])
    for i in range(len(carried)):
        inflow[i] = shelf.pool_share[i] * pool
    if shelf.has_local:
        add_local_inflow(shelf.local, shelf.leaving, carried, inflow)


@compiled
def add_local_inflow(local: Substitution, leaving: Floats, carried: Floats, inflow: Floats) -> None:
    missed, arriving = np.empty(len(carried)), np.empty(len(carried))
    for j in range(len(carried)):
        missed[j] = leaving[j] * (1.0 - carried[j])
    send(local, 1.0, missed, arriving)
    for i in range(len(carried)):
        inflow[i] += arriving[i]


@compiled
def assess(shelf: DeterministicShelf, carried: Floats, inflow: Floats, stock: Floats, excess: Floats) -> float:
    """The profit of a range. Sets its stock, and how far it exceeds each limit."""
    per_product, per_place = shelf.per_product, shelf.per_place
    for i in range(len(carried)):
        stock[UNITS, i] = carried[i] * stock_for(shelf.first_choice[i] + inflow[i], shelf.min_stock[i], shelf.step[i])
    taken = PLACES if shelf.has_facings else UNITS
    if shelf.has_facings:
        for i in range(len(carried)):
            stock[PLACES, i] = places(stock[UNITS, i], shelf.per_facing[i])
    profit, used = shelf.if_empty, 0.0
    for i in range(len(carried)):
        earned = shelf.margin[i] * (shelf.first_choice[i] + inflow[i]) + shelf.change_saving[i]
        profit += carried[i] * earned - shelf.storage_cost[i] * stock[UNITS, i]
        used += per_place[0, i] * stock[taken, i]
    excess[0] = used - shelf.limit[0]
    for r in range(1, len(excess)):
        total = -shelf.limit[r]
        for i in range(len(carried)):
            total += per_product[r, i] * carried[i] + per_place[r, i] * stock[taken, i]
        excess[r] = total
    return profit - _pad(shelf, stock[UNITS], excess) if len(shelf.paddable) else profit


@subroutine
def _pad(shelf: DeterministicShelf, units: Floats, excess: Floats) -> float:
    """Meet space shares with extra stock, greedily, and return its cost. Some plans that exist are missed."""
    per_place, rows, spent = shelf.per_place, len(excess), 0.0
    for _ in range(4 * rows):
        row = 1
        for r in range(2, rows):
            row = r if excess[r] > excess[row] else row
        if excess[row] <= 0:
            break
        chosen, extra, extra_places, least_broken, least_cost = -1, 0.0, 0.0, np.inf, np.inf
        for i in shelf.paddable:
            if units[i] > 0 and per_place[row, i] < 0:
                per_facing = shelf.per_facing[i]
                taken = places(units[i], per_facing)
                # One unit is enough to take the last of the facings that it lacks.
                enough = taken + (np.ceil(excess[row] / -per_place[row, i] / per_facing) - 1) * per_facing + 1
                more = np.ceil(enough / shelf.step[i]) * shelf.step[i] - units[i]
                more_places = places(units[i] + more, per_facing) - taken
                broken, cost = 0.0, more * (shelf.storage_cost[i] + 1e-9 * per_place[0, i])
                for r in range(rows):
                    broken += max(excess[r] + more_places * per_place[r, i], 0.0)
                if broken < least_broken or (broken == least_broken and cost < least_cost):
                    chosen, extra, extra_places, least_broken, least_cost = i, more, more_places, broken, cost
        if chosen < 0 or excess[0] + extra_places * per_place[0, chosen] > 0:
            break
        units[chosen] += extra
        spent += extra * shelf.storage_cost[chosen]
        for r in range(rows):
            excess[r] += extra_places * per_place[r, chosen]
    return spent
