"""The scenario model as the shared search sees it. Arrays by scenario and product have one row a scenario."""

import math
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from assortment.arrays import Floats, Ints, Mask, Records
from assortment.compiled import compiled
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.core.diversion import gather, send
from assortment.solvers.core.stock import ROUNDING
from assortment.solvers.scenario.model import fill_floor
from assortment.solvers.scenario.traffic import Traffic, banded, risk_weights
from assortment.solvers.search.menu import Menu
from assortment.substitution import Substitution

# Microseconds: for a call, and for each product or entry in each scenario.
CALL_WORK, PRODUCT_WORK, ENTRY_WORK = 30.0, 0.02, 0.002


class ScenarioShelf(NamedTuple):
    margin: Floats
    storage_cost: Floats
    unit_space: Floats
    demand: Floats
    background: Floats  # demand a visit that is diverted from the products that a shortlist leaves out
    visits: Floats
    delta: float
    alpha: Substitution
    beta: Substitution


class ScenarioForecast:
    """A `search.forecast.Forecast`, for the bands of scenarios that begin at `starts`."""

    def __init__(self, problem: Problem, options: Options, traffic: Traffic, starts: Ints) -> None:
        self.options, self.fill_rate, self.scenarios, self.starts = options, problem.min_fill_rate, traffic, starts
        self.traffic = bands = banded(traffic, starts)
        columns = problem.margin, problem.storage_cost, problem.space, problem.demand, np.zeros(problem.size)
        self.shelf = ScenarioShelf(*columns, bands.visits, problem.delta, problem.alpha, problem.beta)
        self.asked = np.outer(bands.visits, problem.demand)  # of each product, were it carried
        self.served: Floats = np.zeros(self.asked.shape)  # the share of one more request that would be sold
        self.stock_a_request = np.zeros(problem.size)  # the stock that it would add, where the fill rate binds
        self.weight, self.profit, self.objective = risk_weights(bands, options), math.nan, math.nan

    @property
    def work(self) -> float:
        return CALL_WORK + PRODUCT_WORK * self.asked.size

    def of(self, units: Floats) -> Self:
        new, shelf = copy(self), self.shelf
        new.asked = requests_of(shelf, units, np.sign(units))
        new.served = (new.asked < units).astype(float)
        new.stock_a_request = new._stock_a_request(units)
        profits = np.minimum(new.asked, units) @ shelf.margin - shelf.storage_cost @ units
        if self.options.risk_aversion:
            new.weight = risk_weights(self.traffic, self.options, profits)
        new.profit, new.objective = float(self.traffic.chance @ profits), float(new.weight @ profits)
        return new

    def move_towards(self, units: Floats, presence: Floats, pace: float) -> None:
        # Each stock meets the requests that it was chosen for, and only then do the requests change.
        self.served += pace * (presence * (self.asked < units) - self.served)
        self.stock_a_request += pace * (presence * self._stock_a_request(units) - self.stock_a_request)
        self.asked += pace * (requests_of(self.shelf, units, presence) - self.asked)

    def among(self, products: Mask) -> Self:
        new, shelf, at = copy(self), self.shelf, products.nonzero()[0]
        background = shelf.background + shelf.delta * shelf.alpha.inflow(shelf.demand * ~products)
        columns = shelf.margin[at], shelf.storage_cost[at], shelf.unit_space[at], shelf.demand[at], background[at]
        new.shelf = ScenarioShelf(*columns, shelf.visits, shelf.delta, shelf.alpha.among(at), shelf.beta.among(at))
        new.served, new.stock_a_request = self.served.take(at, 1), self.stock_a_request[at]
        new.asked = np.maximum(self.asked.take(at, 1), np.outer(shelf.visits, (shelf.demand + background)[at]))
        return new

    def with_delta(self, delta: float) -> Self:
        new = copy(self)
        new.shelf = self.shelf._replace(delta=delta, background=self.shelf.background * delta / self.shelf.delta)
        return new

    def requests(self) -> Floats:
        mean = self.traffic.chance @ self.asked
        return np.array([mean, np.sqrt(self.traffic.chance @ (self.asked - mean) ** 2), self.asked[-1]])

    def value_levels(self, menu: Menu, space_price: float) -> float:
        shelf, chance = self.shelf, self.traffic.chance
        worth = self.weight[:, None] * shelf.margin * self.served
        if self.fill_rate:
            unsold = shelf.margin * (self.weight @ (1 - self.served))
            worth += np.outer(
                chance, self.stock_a_request * (unsold - shelf.storage_cost - space_price * shelf.unit_space)
            )
        _value_levels(shelf, chance, self.weight, self.asked, *salvage_of(shelf, worth), menu)
        return self.work + ENTRY_WORK * int(menu.start[-1]) * len(chance)

    def floors(self, choices: Records) -> Floats | None:
        if not self.fill_rate:
            return None
        steps = np.ceil((self._stock_to_fill() - ROUNDING) / choices["step"])
        floors: Floats = np.maximum(choices["least"], steps * choices["step"])
        return floors

    def proven_floors(self, problem: Problem, choices: Records) -> Ints:
        return fill_floor(problem, self.scenarios)

    def _stock_to_fill(self) -> Floats:
        """Sales are the least, over s, of all the requests in scenarios before s and the stock in the others."""
        asked = self.traffic.chance[:, None] * self.asked
        before, busier = asked.cumsum(axis=0) - asked, self.traffic.chance[::-1].cumsum()[::-1]
        stock: Floats = ((self.fill_rate * asked.sum(axis=0) - before) / busier[:, None]).max(axis=0)
        return stock

    def _stock_a_request(self, units: Floats) -> Floats:
        if not self.fill_rate:
            return self.stock_a_request
        needed = self._stock_to_fill()
        return (units > 0) * (units < needed + 1) * needed / (self.traffic.chance @ self.asked + 1e-300)


@compiled
def requests_of(shelf: ScenarioShelf, units: Floats, presence: Floats) -> Floats:
    """What each product is asked for in each scenario, or would be if it were carried."""
    n, visits, demand = len(units), shelf.visits, shelf.demand
    requests, leaving, diverted = np.zeros((len(visits), n)), np.zeros(n), np.zeros(n)
    for j in range(n):
        leaving[j] = demand[j] * (1.0 - presence[j])
    send(shelf.alpha, shelf.delta, leaving, diverted)
    for s in range(len(visits)):
        for j in range(n):
            leaving[j] = max(visits[s] * demand[j] - units[j], 0.0) * presence[j]
        send(shelf.beta, shelf.delta, leaving, requests[s])
        for i in range(n):
            requests[s, i] += visits[s] * (demand[i] + shelf.background[i] + diverted[i])
    return requests


@compiled
def salvage_of(shelf: ScenarioShelf, worth: Floats) -> tuple[Floats, Floats]:
    """What shoppers who miss a product earn elsewhere, if one more request of product i is worth worth[s, i].

    Returns the value of one shopper who finds it sold out, by scenario; and of all its shoppers if it is not carried.
    """
    count, n = worth.shape
    if_sold_out, if_missing, overall = np.zeros((count, n)), np.zeros(n), np.zeros(n)
    for s in range(count):
        gather(shelf.beta, shelf.delta, worth[s], if_sold_out[s])
        for j in range(n):
            overall[j] += shelf.visits[s] * worth[s, j]
    gather(shelf.alpha, shelf.delta, overall, if_missing)
    for j in range(n):
        if_missing[j] *= shelf.demand[j]
    return if_sold_out, if_missing


@compiled
def _value_levels(
    shelf: ScenarioShelf,
    chance: Floats,
    weight: Floats,
    asked: Floats,
    if_sold_out: Floats,
    if_missing: Floats,
    menu: Menu,
) -> None:
    entries, start = menu
    visits = shelf.visits
    for i in range(len(if_missing)):
        margin, demand = shelf.margin[i], shelf.demand[i]
        for e in range(start[i], start[i + 1]):
            units = entries[e].units
            if units == 0:
                entries[e].value += if_missing[i]
                continue
            value = -shelf.storage_cost[i] * units
            for s in range(len(visits)):
                sold = min(units, asked[s, i])
                value += weight[s] * margin * sold + if_sold_out[s, i] * max(visits[s] * demand - units, 0.0)
                entries[e].sales += chance[s] * sold
            entries[e].value += value
