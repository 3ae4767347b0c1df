"""What a store expects from ranges near a given one, as linear functions of the range. It guides; it proves nothing."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.core.demand import passed_on, requests_if_carried
from assortment.solvers.registry import model_of
from assortment.solvers.search.effort import pricing_rounds
from assortment.solvers.search.planning import new_search
from assortment.solvers.stochastic.forecast import new_forecast

# Another range leaves more or less room for stock, so it is valued at several multiples of today's price of space.
PRICE_FACTORS = np.array([1.0, 0.0, 0.4, 0.65, 0.82, 0.93, 1.07, 1.2, 1.5, 2.2, 4.0])
# A price of nothing has no multiples, so the higher ones also take this share of what the space earns.
SHARE_OF_EARNINGS = 0.1
OPENING_ROUNDS = 3


class Outlook(NamedTuple):
    """A range is worth about the least of `base + gains @ carried`: one line for each price that space might take."""

    base: Floats
    gains: Floats

    def of(self, ranges: Mask) -> Floats:
        worth: Floats = (self.base + ranges @ self.gains.T).min(axis=-1)
        return worth


def outlook(problem: Problem, options: Options, units: Ints | None) -> Outlook:
    """Around a plan, or with no `units` around what the store would choose for itself."""
    if options.supports.stockouts:
        return _from_menu(problem, options, units)
    if not options.supports.demand:
        return Outlook(np.zeros(1), (problem.margin + problem.change_saving)[None])
    carried = _likely_range(problem) if units is None else units > 0
    asked = requests_if_carried(problem, carried)
    own = problem.margin * asked - problem.storage_cost * problem.stock.covering(asked) + problem.change_saving
    return Outlook(np.zeros(1), (own - passed_on(problem, (problem.margin - problem.storage_cost) * carried))[None])


def needs_more_than_facings(problem: Problem, options: Options) -> bool:
    return options.supports.stocks_all_demand or (options.supports.stockouts and problem.min_fill_rate > 0)


def space_row(problem: Problem, options: Options, carried: Mask | None) -> tuple[Floats, float]:
    """Ranges near this one fit if `row @ range ≤ limit`, where stock has to follow demand."""
    carried = _likely_range(problem) if carried is None else carried
    stock = model_of(options).least_stock(problem, carried, options)
    # A product's shoppers take up room elsewhere when it goes.
    elsewhere = passed_on(problem, problem.space * carried * (stock > problem.min_stock))
    return problem.stock.space_of(stock) - elsewhere, float(problem.capacity - elsewhere @ carried)


def _from_menu(problem: Problem, options: Options, units: Ints | None) -> Outlook:
    """From the stochastic model's menu: the scenario model is near enough to follow its lead."""
    search, forecast = new_search(problem, options), new_forecast(problem, options)
    # Only the limits on units are priced: those on the range are the group's business.
    search.limits, search.prices = problem.limits.only(problem.limits.on_space), search.prices[problem.limits.on_space]
    choices = search.choices
    choices["required"] = False
    if units is None:
        search.balance(forecast, pricing_rounds(OPENING_ROUNDS))
        search.make_menu(forecast, forecast.floors(choices))
    else:
        plan = search.assess(units.astype(float), forecast)
        search.survey(plan, plan.floors)
        # The prices are those of this range, while the menu also holds the other products, each near its best stock.
        unbound = choices.copy()
        choices["required"], choices["highest"] = units > 0, choices["highest"] * (units > 0)
        search.survey(plan, plan.floors)
        choices[:] = unbound
        np.copyto(choices["centre"], plan.units, where=units > 0)
        search.make_menu(plan.forecast, plan.floors)

    (entries, start), price = search.menu, search.prices[0]
    room = max(float(problem.space @ problem.first_choice), problem.capacity, 1e-300)
    earnings = float(np.abs(problem.margin) @ problem.first_choice) / room
    space_prices = PRICE_FACTORS * price + SHARE_OF_EARNINGS * earnings * np.maximum(PRICE_FACTORS - 1, 0)
    for_shares = np.repeat(search.limits.charges(search.prices)[1] - price, np.diff(start))
    entries, absent = entries[: start[-1]], entries["value"][start[:-1]]
    reduced = entries["value"] - (space_prices[:, None] + for_shares) * entries["space"]
    reduced[:, start[:-1]] = -np.inf
    gains = np.maximum.reduceat(reduced, start[:-1], axis=1) - absent
    return Outlook(absent.sum() + space_prices * problem.capacity, np.where(np.isfinite(gains), gains, 0.0))


def _likely_range(problem: Problem) -> Mask:
    room = problem.stock.space_of(np.maximum(problem.first_choice, problem.min_stock))
    order = np.argsort(-(problem.margin * problem.first_choice + problem.change_saving) / room, kind="stable")
    carried = np.zeros(problem.size, bool)
    carried[order[np.cumsum(room[order]) <= problem.capacity]] = True
    return (carried & problem.constraints.allowed) | problem.constraints.required
