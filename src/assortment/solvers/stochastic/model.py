"""What a plan is expected to sell, lose and earn."""

import numpy as np

from assortment.arrays import Floats, Ints
from assortment.compiled import compiled
from assortment.options import Options
from assortment.plan import Outcome
from assortment.problem import Problem
from assortment.solvers.core.diversion import gather
from assortment.solvers.stochastic import flows as flow
from assortment.solvers.stochastic.flows import ARRIVING, PRECISE, SOLD, SPILL, no_flows, requests_of
from assortment.solvers.stochastic.risk import blend
from assortment.solvers.stochastic.settling import appraise, settle
from assortment.solvers.stochastic.shelf import StochasticShelf, as_shelf
from assortment.solvers.stochastic.traffic import bad_share


def evaluate(problem: Problem, units: Ints, options: Options) -> Outcome:
    shelf, stock = as_shelf(problem, options), np.array(units, np.float64)
    flows, present = no_flows(shelf), np.ones(problem.size)
    settle(shelf, flows, stock, present, 1.0, PRECISE)
    sales, asked, lost = tally(shelf, flows, stock)
    waste = np.maximum(stock - sales, 0.0) * (shelf.products["life"] <= 1)
    if shelf.perishes:
        waste += np.maximum(shelf.strata["chance"] @ flows[flow.WASTE], 0.0)
    objective = profit = float(problem.margin @ sales - problem.storage_cost @ stock - problem.waste_cost @ waste)
    if options.risk_aversion:
        appraise(shelf, flows)
        blended = blend(shelf.products, shelf.strata.copy(), flows, stock, options.risk_aversion, bad_share(options))
        objective = min(blended, profit)
    return Outcome(profit, objective - problem.cost_of_changes(units > 0), sales, asked, lost, waste)


def shortfall(problem: Problem, units: Ints, outcome: Outcome) -> str:
    if problem.min_fill_rate and (outcome.sales < (problem.min_fill_rate - 1e-9) * outcome.requests).any():
        return "it misses the minimum fill rate"
    return ""


@compiled
def tally(shelf: StochasticShelf, flows: Floats, units: Floats) -> tuple[Floats, Floats, Floats]:
    """Each product's sales, requests while it could be in date, and lost first-choice demand, from settled flows."""
    products, strata, n = shelf.products, shelf.strata, len(units)
    sales, asked, lost = np.zeros(n), np.zeros(n), np.zeros(n)
    steady_served, late_served, found_missing, found_spill = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    spill = np.zeros(n)
    for k in range(len(strata)):
        chance, level = strata[k].chance, strata[k].level
        for i in range(n):
            steady, mean, _ = requests_of(products, strata, flows, k, i)
            spill[i], arriving = flows[SPILL, k, i], flows[ARRIVING, k, i]
            if shelf.perishes:
                spill[i] += flows[flow.EXPIRY_SPILL, k, i]
                arriving += flows[flow.LATE, k, i] if products[i].life < 1 else 0.0
            if units[i] > 0 and mean > flow.NO_REQUESTS:
                sold, own = min(max(flows[SOLD, k, i], 0.0), mean, units[i]), level * products[i].own
                sales[i] += chance * sold
                asked[i] += chance * mean
                steady_served[i] = 1.0 - spill[i] / own if own > 0 else products[i].in_date * sold / mean
                late_sales = sold - steady / products[i].in_date * steady_served[i]
                late_served[i] = min(max(late_sales / max(arriving, 1e-300), 0), 1)
        gather(shelf.alpha, shelf.delta, steady_served, found_missing)
        gather(shelf.beta, shelf.delta, late_served, found_spill)
        for j in range(n):
            if units[j] > 0:
                lost[j] += chance * spill[j] * max(1.0 - found_spill[j], 0.0)
            else:
                lost[j] += chance * level * products[j].own * max(1.0 - found_missing[j], 0.0)
    # The fixed point is not exact to the last digit, but the books must balance.
    unsold, counted = 0.0, 1e-300
    for i in range(n):
        unsold += products[i].own - sales[i]
        counted += lost[i]
    for i in range(n):
        lost[i] = lost[i] / counted * max(unsold, 0.0)
    return sales, asked, lost
