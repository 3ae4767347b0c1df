"""What a store expects from ranges near a given one, as linear functions of the range. It guides; it proves nothing."""

from typing import NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.options import Options
from assortment.problem import Problem
from assortment.solvers.deterministic import least_units


class Outlook(NamedTuple):
    """A range is worth about the least of `base + gains @ carried`: one line for each price that space might take."""

    base: Floats
    gains: Floats

    def of(self, ranges: Mask) -> Floats:
        worth: Floats = (self.base + ranges @ self.gains.T).min(axis=-1)
        return worth


def outlook(problem: Problem, options: Options, units: Ints | None) -> Outlook:
    """Around a plan, or with no `units` around what the store would choose for itself."""
    if options.model == "knapsack":
        return Outlook(np.zeros(1), problem.margin[None])
    if options.model == "deterministic":
        carried = _likely_range(problem) if units is None else units > 0
        asked, stock = _demand_and_stock(problem, carried)
        kept = problem.delta * problem.alpha.onward((problem.margin - problem.storage_cost) * carried)
        gains = problem.margin * asked - problem.storage_cost * stock - problem.first_choice * kept
        return Outlook(np.zeros(1), gains[None])
    # The scenario model is near enough to the stochastic one to follow its lead.
    from assortment.solvers.stochastic.ranging import range_lines

    return Outlook(*range_lines(problem, options, units))


def needs_more_than_facings(problem: Problem, options: Options) -> bool:
    return options.model == "deterministic" or (options.model != "knapsack" and problem.min_fill_rate > 0)


def space_row(problem: Problem, options: Options, carried: Mask | None) -> tuple[Floats, float]:
    """Ranges near this one fit if `row @ range ≤ limit`, where stock has to follow demand."""
    carried = _likely_range(problem) if carried is None else carried
    asked, stock = _demand_and_stock(problem, carried)
    if options.model != "deterministic":
        from assortment.solvers.stochastic.ranging import fill_stock

        if options.model == "stochastic":
            stock = fill_stock(problem, options, carried)
        else:
            stock = np.maximum(np.ceil(problem.min_fill_rate * asked), problem.min_stock)
    # A product's shoppers take up room elsewhere when it goes.
    follows = problem.space * carried * (stock > problem.min_stock)
    row = problem.space * stock - problem.delta * problem.first_choice * problem.alpha.onward(follows)
    return row, float(problem.capacity - (problem.space * stock - row) @ carried)


def _demand_and_stock(problem: Problem, carried: Mask) -> tuple[Floats, Floats]:
    """Each product's requests and the stock that covers them, were it carried beside this range."""
    asked = problem.first_choice + problem.delta * problem.alpha.inflow(problem.first_choice * ~carried)
    covering = np.maximum(np.ceil(asked / problem.case_pack) * problem.case_pack, problem.min_stock)
    return asked, np.where(carried, least_units(problem, carried), covering)


def _likely_range(problem: Problem) -> Mask:
    room = problem.space * np.maximum(problem.first_choice, problem.min_stock)
    order = np.argsort(-problem.margin * problem.first_choice / room, kind="stable")
    carried = np.zeros(problem.size, bool)
    carried[order[np.cumsum(room[order]) <= problem.capacity]] = True
    return (carried & problem.constraints.allowed) | problem.constraints.required
