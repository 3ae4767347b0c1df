"""The search behind the method auto: prices for a first plan, kicks to other ranges, and annealing to finish."""

import math
import time

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.scenario.annealing import anneal
from assortment.solvers.scenario.bound import upper_bound
from assortment.solvers.scenario.model import most_requests
from assortment.solvers.scenario.pricing import settle
from assortment.solvers.scenario.shelf import Shoppers, as_limits, as_products, as_shoppers, requests_of
from assortment.solvers.scenario.traffic import Traffic, band_starts

# The search works on this many bands of scenarios, and only its last steps on the scenarios themselves.
BANDS = 12
# If they take this share off the objective, the bands misled, and the kicks are made again without them.
MISLED = 0.002
# The most scenarios × products held at once. Beyond it, the last steps too work on (narrow) bands.
MOST_CELLS = 5_000_000
# Kicks end after this many in a row gain nothing. The more products, the less one matters, and the fewer are made.
PATIENCE = 12
KICKED_PRODUCTS = 4000
# Temperatures, as a share of what a typical product earns.
HEAT, POLISH_HEAT = 0.05, 0.005


class Search:
    """The best plan so far for one shelf, one set of scenarios and their weights in the objective.

    `value` is -inf until a plan within all limits is met.
    """

    def __init__(self, problem: Problem, options: Options, traffic: Traffic, weight: Floats) -> None:
        self.problem, self.traffic, self.weight = problem, traffic, weight
        self.deadline = time.monotonic() + (options.time_limit or math.inf)
        self.rng = np.random.default_rng(options.seed)
        self.products, self.limits = as_products(problem, traffic), as_limits(problem)
        self.starts = band_starts(traffic, weight, max(BANDS, 200 // problem.size), problem.min_fill_rate)
        self.coarse = as_shoppers(problem, traffic, weight, self.starts)
        fine_starts = band_starts(traffic, weight, MOST_CELLS // problem.size, problem.min_fill_rate)
        self.fine = as_shoppers(problem, traffic, weight, fine_starts)
        pack = self.products.case_pack
        self.covering = np.maximum(self.products.least, np.rint(problem.first_choice / pack) * pack)
        self.units, self.value = self.covering * (self.products.most > 0), -math.inf
        self.prices, self.typical_profit = np.zeros(len(self.limits.limit)), 0.0

    def run(self) -> Ints:
        """The best plan found, which breaks a limit if none within them was met."""
        problem, n = self.problem, self.problem.size
        if problem.current is not None and any(rule.kind == "max_changes" for rule in problem.rules):
            self.units *= problem.current | self.products.required
        stiffness = max(2.0, 0.1 * n)
        settle(self.products, self.limits, self.coarse, self.units, self.prices, np.geomspace(0.5, stiffness, 30), -1)
        earnings = np.abs(problem.margin) * np.minimum(self.covering, 2 * problem.first_choice)
        self.typical_profit = float(earnings[self.units > 0].mean() if self.units.any() else earnings.mean())
        self.value = self._anneal(self.coarse, self.units, self.prices, 0.0, 10 * n)
        self._explore(self.coarse, stiffness)
        promised = self._anneal(self.coarse, self.units, self.prices, HEAT, 5000 + 50 * n)
        self.polish(self.units)
        if self.value < promised - MISLED * abs(promised):
            self._explore(self.fine, stiffness)
        return self.units.astype(np.int64)

    def polish(self, start: Ints | Floats) -> Ints:
        """Bring a plan within the limits over all scenarios, and improve it by small moves."""
        self.units, n = start.astype(float), self.problem.size
        if self._anneal(self.fine, self.units, self.prices, 0.0, 0) == -math.inf:
            settle(self.products, self.limits, self.fine, self.units, self.prices.copy(), np.full(1, 100.0 * n), -1)
        self.value = self._anneal(self.fine, self.units, self.prices, POLISH_HEAT, 1000 + 20 * n)
        return self.units.astype(np.int64)

    def bound(self) -> float:
        visits, reach = self.traffic.visits, most_requests(self.problem)
        band_of = np.repeat(np.arange(len(self.starts)), np.diff(self.starts, append=len(visits)))
        steps = 1 if self._is_late() else int(np.clip(10 * MOST_CELLS / (len(reach) * len(visits)), 1, 40))
        overstocked = self.units > requests_of(self.coarse, self.problem.demand, self.units)[-1]
        return upper_bound(
            self.products,
            self.limits,
            self.coarse,
            band_of,
            visits,
            self.weight,
            reach,
            self.prices,
            overstocked,
            steps,
        )

    def _explore(self, shoppers: Shoppers, stiffness: float) -> None:
        """Kick the best plan, let the other products adapt, and keep the result if it is better."""
        open_products, fruitless = np.flatnonzero(self.products.most > 0), 0
        # Rules and a fill rate cut the plans into islands, between which only a kick passes.
        patience = PATIENCE * (4 if self.problem.min_fill_rate else 2 if len(self.prices) > 1 else 1)
        schedule = np.geomspace(stiffness / 2, 2 * stiffness, 5)
        for _ in range(KICKED_PRODUCTS // self.problem.size if len(open_products) else 0):
            if fruitless == patience or self._is_late():
                return
            units, prices = self.units.copy(), self.prices.copy()
            kicked = open_products[self.rng.integers(len(open_products), size=1 + fruitless % 2)]
            for i in kicked:
                units[i] = self._other_role(i, units[i])
            settle(self.products, self.limits, shoppers, units, prices, schedule, int(kicked[0]))
            value = self._anneal(shoppers, units, prices, HEAT * 10 ** self.rng.uniform(-1, 1), 400)
            fruitless += 1
            if value - 1e-12 * abs(value) > self.value:
                self.units, self.prices, self.value, fruitless = units, prices, value, 0

    def _other_role(self, i: int, stock: float) -> float:
        """A product is left out, held at its least stock, or stocked for its demand."""
        least, leaves = self.products.least[i], not self.products.required[i] and self.rng.random() < 0.7
        if stock > 0 and leaves:
            return 0.0
        return float(least if stock > least else self.covering[i])

    def _anneal(self, shoppers: Shoppers, units: Floats, prices: Floats, heat: float, effort: float) -> float:
        # With many products, random losses add up faster than a short run can mend them.
        heat *= self.typical_profit * min(1.0, 20 / self.problem.size)
        effort = 0.0 if self._is_late() else float(effort)
        seed = int(self.rng.integers(2**31))
        return anneal(self.products, self.limits, shoppers, units, prices, float(heat), effort, seed)

    def _is_late(self) -> bool:
        return time.monotonic() > self.deadline
