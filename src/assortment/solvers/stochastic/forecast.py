"""The stochastic model as the shared search sees it."""

import math
from typing import Self

import numpy as np

from assortment.arrays import Floats, Ints, Mask, Records
from assortment.compiled import compiled
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.search.menu import Menu
from assortment.solvers.stochastic import flows as flow
from assortment.solvers.stochastic.demand import SLOPE, UNMET, ample_stock, empty_shelf, is_summed, stocked_to
from assortment.solvers.stochastic.expiry import expiry_table
from assortment.solvers.stochastic.flows import no_flows, requests_of, time_sold_out
from assortment.solvers.stochastic.risk import blend, noise_share
from assortment.solvers.stochastic.settling import appraise, settle
from assortment.solvers.stochastic.shelf import StochasticShelf, as_shelf, shortlisted
from assortment.solvers.stochastic.traffic import bad_share
from assortment.solvers.stochastic.waste import charge_levels, raise_floors

# Flows are settled this far in the search, which leaves an error of about a tenth of it in the profit.
ROUGH = 1e-4
# So that a plan still meets the fill rate when it is valued afresh.
FILL_MARGIN = 2e-6
# Microseconds: for a forecast and a menu, for a product in a stratum of each, and for a level that is summed or not.
FORECAST_WORK, MENU_WORK, FORECAST_CELL_WORK, MENU_CELL_WORK, SUMMED_WORK, GAMMA_WORK = 25, 35, 0.15, 0.1, 0.015, 0.05


def new_forecast(problem: Problem, options: Options) -> "StochasticForecast":
    shelf = as_shelf(problem, options)
    return StochasticForecast(shelf, no_flows(shelf), options, problem.min_fill_rate)


class StochasticForecast:
    """A `search.forecast.Forecast`. Under risk aversion, `strata` holds the objective's derivatives at its plan."""

    def __init__(self, shelf: StochasticShelf, flows: Floats, options: Options, fill_rate: float) -> None:
        self.shelf, self.flows, self.options, self.fill_rate = shelf, flows, options, fill_rate
        self.strata, self.profit, self.objective = shelf.strata, math.nan, math.nan
        self.work = FORECAST_WORK + FORECAST_CELL_WORK * len(shelf.products) * len(shelf.strata)
        self.units: Floats | None = None

    def of(self, units: Floats) -> Self:
        shelf, flows, present = self.shelf, self.flows.copy(), np.sign(units)
        new = type(self)(shelf, flows, self.options, self.fill_rate)
        new.units = units
        new.objective = new.profit = settle(
            shelf, flows, units, present, 1.0, flow.PRECISE if self.fill_rate else ROUGH
        )
        if aversion := self.options.risk_aversion:
            appraise(shelf, flows)
            new.strata = shelf.strata.copy()
            new.objective = blend(shelf.products, new.strata, flows, units, aversion, bad_share(self.options))
        return new

    def move_towards(self, units: Floats, presence: Floats, pace: float) -> None:
        settle(self.shelf, self.flows, units, presence, pace, math.inf)

    def among(self, products: Mask) -> Self:
        shelf, flows = shortlisted(self.shelf, products), self.flows.compress(products, axis=2)
        flows[flow.DIVERTED, 0] = shelf.delta * shelf.alpha.inflow(flows[flow.MISSING, 0])
        return type(self)(shelf, flows, self.options, self.fill_rate)

    def with_delta(self, delta: float) -> Self:
        products, flows, ratio = self.shelf.products, self.flows.copy(), delta / self.shelf.delta
        flows[flow.ARRIVING] *= ratio
        flows[flow.FINAL_ARRIVING] *= ratio
        if self.shelf.perishes:
            flows[flow.LATE] *= ratio
        if products["background"].any():
            products = products.copy()
            products["background"] *= ratio
        return type(self)(self.shelf._replace(products=products, delta=delta), flows, self.options, self.fill_rate)

    def requests(self) -> Floats:
        return _busiest_requests(self.shelf.products, self.strata, self.flows)

    def value_levels(self, menu: Menu, space_price: float) -> float:
        appraise(self.shelf, self.flows)
        work = MENU_WORK + _value_levels(self.shelf.products, self.strata, self.flows, menu)
        if self.shelf.perishes:
            work += charge_levels(expiry_table(), self.shelf.products, self.strata, self.flows, menu)
        return work

    def request_worth(self) -> Floats:
        """The profit from one more request of each product, as of the last menu."""
        worth: Floats = self.strata["chance"] @ self.flows[flow.WORTH]
        return worth

    def floors(self, choices: Records) -> Floats | None:
        if not self.fill_rate:
            return None
        products, fill_rate = self.shelf.products, self.fill_rate + FILL_MARGIN
        floors = _fill_floors(products, self.strata, self.flows, choices, fill_rate)
        if self.shelf.perishes:
            units = floors if self.units is None else self.units
            raise_floors(expiry_table(), products, self.strata, self.flows, choices, units, fill_rate, floors)
        return floors

    def proven_floors(self, problem: Problem, choices: Records) -> Ints:
        """For a product's own shoppers, and those of the products that are surely absent. Expiry only adds to them."""
        if not self.fill_rate:
            return problem.min_stock
        rules, products, still = problem.constraints, self.shelf.products.copy(), no_flows(self.shelf)
        products["own_excess"] = products["guest_excess"] = np.minimum(products["own_excess"], products["guest_excess"])
        absent, is_full = ~rules.allowed, rules.required.sum() >= rules.max_products
        while True:
            products["background"] = problem.delta * problem.alpha.inflow(problem.first_choice * absent)
            floors = _fill_floors(products, self.strata, still, choices, self.fill_rate - FILL_MARGIN)
            need = problem.stock.space_of(floors)
            crowded_out = ~rules.required & (is_full | (need > problem.limits.room - need @ rules.required))
            if not (crowded_out & ~absent).any():
                return floors.astype(np.int64)
            absent = absent | crowded_out


@compiled
def _busiest_requests(products: Records, strata: Records, flows: Floats) -> Floats:
    requests = np.zeros((3, len(products)))
    for i in range(len(products)):
        _, mean, excess = requests_of(products, strata, flows, len(strata) - 1, i)
        requests[0, i], requests[1, i], requests[2, i] = mean, math.sqrt(mean * (1 + excess)), ample_stock(mean, excess)
    return requests


@compiled
def _value_levels(products: Records, strata: Records, flows: Floats, menu: Menu) -> float:
    """From appraised flows. Returns the work done."""
    entries, start = menu
    work = 0.0
    for i in range(len(products)):
        product, first, end = products[i], start[i], start[i + 1]
        if entries[first].units == 0:
            for k in range(len(strata)):
                missing = strata[k].level * product.own
                entries[first].value += strata[k].weight * missing * flows[flow.MISSING_WORTH, k, i]
            first += 1
        if first == end:
            continue
        for e in range(first, end):
            entries[e].value -= product.storage * entries[e].units
        for k in range(len(strata)):
            stratum, spill_worth = strata[k], flows[flow.SPILL_WORTH, k, i]
            steady, mean, excess = requests_of(products, strata, flows, k, i)
            arriving, final_arriving = flows[flow.ARRIVING, k, i], flows[flow.FINAL_ARRIVING, k, i]
            own, walk = stratum.level * product.in_date * product.own, empty_shelf(mean, excess)
            work += MENU_CELL_WORK + (end - first) * (SUMMED_WORK if is_summed(mean, excess) else GAMMA_WORK)
            for e in range(first, end):
                entry = entries[e]
                walk = stocked_to(walk, mean, excess, entry.units)
                sold = mean - walk[UNMET]
                spill = own * time_sold_out(walk[UNMET], walk[SLOPE], steady, arriving, final_arriving)
                entry.sales += stratum.chance * sold
                entry.value += stratum.weight * (product.margin * sold + spill_worth * spill)
                if stratum.variance_cost != 0:
                    variance, third = noise_share(walk, mean, excess, product.margin, spill, spill_worth)
                    entry.value -= stratum.variance_cost * variance + stratum.skew_cost * third
    return work


@compiled
def _fill_floors(products: Records, strata: Records, flows: Floats, choices: Records, fill_rate: float) -> Floats:
    """On the number of steps of stock: widening strides from the last floor, which seldom moves, and then bisection."""
    floors = np.empty(len(products))
    for i in range(len(products)):
        step = choices[i].step
        _, mean, excess = requests_of(products, strata, flows, len(strata) - 1, i)
        short = choices[i].least / step - 1.0
        enough = short + 1.0 + math.ceil(2.0 * ample_stock(mean, excess) / step)
        guess, stride = float(math.floor((choices[i].floor or fill_rate * mean) / step)), 1.0
        while enough - short > 1:
            steps, spare = min(max(guess, short + 1.0), enough - 1.0), 1e-90
            for k in range(len(strata)):
                _, mean, excess = requests_of(products, strata, flows, k, i)
                unmet = stocked_to(empty_shelf(mean, excess), mean, excess, steps * step)[UNMET]
                spare += strata[k].chance * ((1.0 - fill_rate) * mean - unmet)
            short, enough = (short, steps) if spare >= 0 else (steps, enough)
            stride = min(stride, float(math.ceil((enough - short) / 2.0)))
            guess, stride = steps - stride if spare >= 0 else steps + stride, 2.0 * stride
        floors[i] = enough * step
    return floors
