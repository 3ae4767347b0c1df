"""A problem as the compiled search sees it, and the sums that its steps share.

Arrays by scenario and product have one row a scenario.
"""

from typing import NamedTuple

import numpy as np

from assortment.arrays import TOLERANCE, Floats, Ints, Mask
from assortment.compiled import compiled
from assortment.problem import Problem
from assortment.solvers.diversion import gather, send
from assortment.solvers.scenario.model import FILL_TOLERANCE, fill_floor
from assortment.solvers.scenario.traffic import Traffic, banded
from assortment.substitution import Substitution

# The share of a product's worth that keeping it as it is now counts for: enough to break a tie, and no more.
LOYALTY = 1e-9


class Products(NamedTuple):
    """Stock is held as floats, which are exact for whole numbers."""

    margin: Floats
    demand: Floats
    storage_cost: Floats
    least: Floats
    most: Floats  # 0 for a product that cannot be carried
    case_pack: Floats
    required: Mask
    loyalty: Floats


class Limits(NamedTuple):
    """carried @ per_product + units @ per_unit ≤ limit, one column a limit. The first is the capacity."""

    per_product: Floats
    per_unit: Floats
    limit: Floats


class Shoppers(NamedTuple):
    visits: Floats
    chance: Floats
    weight: Floats  # in the objective
    delta: float
    min_fill_rate: float
    alpha: Substitution
    beta: Substitution


def as_products(problem: Problem, traffic: Traffic) -> Products:
    rules, least = problem.constraints, fill_floor(problem, traffic)
    most = np.floor(problem.capacity * (1 + TOLERANCE) / (problem.space * problem.case_pack)) * problem.case_pack
    side = 0.0 if problem.current is None else np.where(problem.current, 1.0, -1.0)
    return Products(
        problem.margin,
        problem.demand,
        problem.storage_cost,
        least.astype(float),
        np.where(rules.allowed & (least <= most), np.minimum(most, 2.0**52), 0.0),
        problem.case_pack.astype(float),
        rules.required,
        side * LOYALTY * _worth(problem),
    )


def as_limits(problem: Problem) -> Limits:
    """Each limit is scaled so that half its squared excess is about what that excess could earn."""
    rules, n = problem.constraints, problem.size
    per_product = np.vstack([np.zeros(n), np.ones(n), rules.per_product])
    per_unit = np.vstack([problem.space, np.zeros(n), rules.per_unit])
    limit = np.concatenate([[problem.capacity * (1 + TOLERANCE / 2), rules.max_products], rules.limit])
    limit[1:] += TOLERANCE / 2
    taken = np.abs(per_product + per_unit * np.maximum(problem.min_stock, problem.first_choice))
    matters = taken.any(axis=1) & ((np.arange(len(limit)) != 1) | (rules.max_products < n))
    scale = np.sqrt((taken[matters] > 0) @ _worth(problem)) / taken[matters].sum(axis=1)
    per_product, per_unit = (np.ascontiguousarray(rows[matters].T * scale) for rows in (per_product, per_unit))
    return Limits(per_product, per_unit, limit[matters] * scale)


def as_shoppers(problem: Problem, traffic: Traffic, weight: Floats, starts: Ints) -> Shoppers:
    fill_rate = max(problem.min_fill_rate - FILL_TOLERANCE / 2, 0.0)
    weight = np.add.reduceat(weight, starts)
    return Shoppers(*banded(traffic, starts), weight, problem.delta, fill_rate, problem.alpha, problem.beta)


def _worth(problem: Problem) -> Floats:
    """The size of the money at stake in each product; never 0."""
    worth = np.abs(problem.margin) * problem.first_choice + problem.storage_cost * problem.min_stock
    return worth + (0.01 * float(worth.mean()) or 1.0)


@compiled
def requests_of(shoppers: Shoppers, demand: Floats, units: Floats) -> Floats:
    """What each product is asked for in each scenario, or would be if it were carried."""
    n, visits = len(units), shoppers.visits
    requests, leaving, diverted = np.zeros((len(visits), n)), np.zeros(n), np.zeros(n)
    for j in range(n):
        leaving[j] = demand[j] * (units[j] == 0)
    send(shoppers.alpha, shoppers.delta, leaving, diverted)
    for s in range(len(visits)):
        for j in range(n):
            leaving[j] = max(visits[s] * demand[j] - units[j], 0.0) * (units[j] > 0)
        send(shoppers.beta, shoppers.delta, leaving, requests[s])
        for i in range(n):
            requests[s, i] += visits[s] * (demand[i] + diverted[i])
    return requests


@compiled
def salvage_of(shoppers: Shoppers, demand: Floats, worth: Floats) -> Floats:
    """What shoppers who miss a product earn elsewhere, if one more request of product i is worth worth[s, i].

    A row for each scenario holds the value of one shopper who finds it sold out. A last row holds the value
    of all its shoppers when it is not carried.
    """
    count, n = worth.shape
    salvage, overall = np.zeros((count + 1, n)), np.zeros(n)
    for s in range(count):
        gather(shoppers.beta, shoppers.delta, worth[s], salvage[s])
        for j in range(n):
            overall[j] += shoppers.visits[s] * worth[s, j]
    gather(shoppers.alpha, shoppers.delta, overall, salvage[count])
    for j in range(n):
        salvage[count, j] *= demand[j]
    return salvage


@compiled
def shoppers_value(
    i: int,
    stock: float,
    margin: float,
    demand: float,
    visits: Floats,
    weight: Floats,
    requests: Floats,
    salvage: Floats,
) -> float:
    """Product i's margin on `stock`, and what the shoppers whom it turns away earn elsewhere."""
    sold = elsewhere = 0.0
    for s in range(len(visits)):
        sold += weight[s] * min(stock, requests[s, i])
        elsewhere += salvage[s, i] * max(visits[s] * demand - stock, 0.0)
    return margin * sold + elsewhere if stock > 0 else float(salvage[len(visits), i])


@compiled
def stock_to_fill(i: int, fill_rate: float, chance: Floats, requests: Floats) -> float:
    """The least stock that serves this share of product i's requests."""
    wanted = 0.0
    for s in range(len(chance)):
        wanted += fill_rate * chance[s] * requests[s, i]
    stock, busier = 0.0, 1.0
    for s in range(len(chance)):
        stock = max(stock, wanted / busier)
        wanted -= chance[s] * requests[s, i]
        busier -= chance[s]
    return stock


@compiled
def excess_of(limits: Limits, units: Floats) -> Floats:
    """By how much each limit is exceeded; negative where there is room."""
    excess = np.zeros(len(limits.limit))
    for r in range(len(excess)):
        total = 0.0
        for i in range(len(units)):
            total += limits.per_product[i, r] * (units[i] > 0) + limits.per_unit[i, r] * units[i]
        excess[r] = total - limits.limit[r]
    return excess
